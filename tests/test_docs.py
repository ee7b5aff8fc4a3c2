"""The manual's examples run, its links lead somewhere, and the notebooks read well unrun.

A page's `python` blocks share one namespace, and each `groverkit …` line of its `sh` blocks is run.
`<!-- not run -->` on the line above a fence skips that block.
"""

import json
import re
import shlex
import textwrap
from pathlib import Path
from urllib.parse import unquote

import pytest
from matplotlib import pyplot

import groverkit as gk
from groverkit.cli import main
from groverkit.cli.app import build_app

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
NOTEBOOKS = sorted(ROOT.glob("notebooks/*.ipynb"))
FENCE = re.compile(r"^( *<!-- not run --> *\n)? *```(\w*).*\n((?s:.*?))^ *``` *$", re.MULTILINE)


def each(paths):
    return pytest.mark.parametrize("path", paths, ids=[path.name for path in paths])


def run_examples(text, name):
    namespace = {"__name__": "__main__"}
    for block in FENCE.finditer(text):
        skipped, language, code = block.groups()
        if language == "python" and not skipped:
            above = "\n" * text.count("\n", 0, block.start(3))  # for the page's line numbers
            exec(compile(above + textwrap.dedent(code), name, "exec"), namespace)
        elif language == "sh" and not skipped:
            for line in code.replace("\\\n", " ").splitlines():
                if line.split()[:1] == ["groverkit"]:
                    with pytest.raises(SystemExit) as stop:
                        main(shlex.split(line, comments=True)[1:])
                    assert not stop.value.code, line


def prose(path):
    text = path.read_text("utf-8")
    if path.suffix == ".ipynb":
        cells = json.loads(text)["cells"]
        text = "\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "markdown")
    return FENCE.sub("", text)


def anchors(path):
    headings = re.findall(r"^#+ (.*)", re.sub(r"\]\([^)]*\)", "", prose(path)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(path):
    broken = []
    for link in re.findall(r"\]\(([^)\s]+)", re.sub(r"`[^`\n]*`", "", prose(path))):
        if not re.match(r"[a-z]+:", link):
            file, _, anchor = unquote(link).partition("#")
            target = path.parent / file if file else path
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(link)
    return broken


@each(PAGES)
def test_the_examples_run(path, tmp_path, tmp_path_factory, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path_factory.mktemp("home")))
    monkeypatch.delenv("GROVERKIT_HOME", raising=False)
    try:
        run_examples(path.read_text("utf-8"), str(path))
    finally:
        pyplot.close("all")


@each(PAGES + NOTEBOOKS)
def test_the_links_resolve(path):
    assert broken_links(path) == []


def test_a_faulty_page_is_caught(tmp_path):
    failing = "```python\nx = 0\n```\n\n```python\n1 / x\n```\n"
    with pytest.raises(ZeroDivisionError):
        run_examples(failing, "page")
    with pytest.raises(AssertionError, match="no-such-problem"):
        run_examples("```sh\npip install x\ngroverkit synth no-such-problem\n```\n", "page")
    run_examples("<!-- not run -->\n```python\n1 / 0\n```\n", "page")
    page = tmp_path / "page.md"
    page.write_text("# The `top`\n[a](#the-top) [b](page.md#end) [c](gone.md)\n")
    assert broken_links(page) == ["page.md#end", "gone.md"]


def test_the_reference_pages_list_everything():
    commands = [c.name or c.callback.__name__ for c in build_app().registered_commands]
    commands = [name.replace("_", "-") for name in commands]
    for page, names in {"api": gk.__all__, "plots": gk.plots.__all__, "cli": commands}.items():
        listed = re.findall(r"`([\w-]+)", prose(ROOT / "docs" / f"{page}.md"))
        assert set(names) - set(listed) == set(), page


@each(NOTEBOOKS)
def test_a_notebook_is_stored_run_and_clean(path):
    text = path.read_text("utf-8")
    cells = [cell for cell in json.loads(text)["cells"] if cell["cell_type"] == "code"]
    outputs = [output for cell in cells for output in cell["outputs"]]
    assert [cell["execution_count"] for cell in cells] == list(range(1, len(cells) + 1))
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert not any(o["output_type"] == "error" or o.get("name") == "stderr" for o in outputs)
    assert not any(cell["metadata"] for cell in cells)
    assert len(text) < 200_000

import os
import subprocess
import sys

import pytest

import groverkit as gk
from groverkit.cli import main
from groverkit.cli.options import Problem


def run(capsys, *arguments):
    with pytest.raises(SystemExit) as stop:
        main(arguments)
    return stop.value.code, *capsys.readouterr()


def test_version(capsys):
    assert run(capsys, "--version") == (0, f"groverkit {gk.__version__}\n", "")


def test_help_imports_nothing_heavy():
    script = (
        "import sys, groverkit.cli\n"
        "try: groverkit.cli.main(['--help'])\n"
        "finally: print({'numpy', 'qiskit', 'pydantic', 'matplotlib'} & {*sys.modules})"
    )
    output = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert "synth" in output and output.endswith("set()\n")


def test_an_error_is_one_line_and_exit_2(capsys):
    code, out, err = run(capsys, "convert", "--expr", "a &", "--json")
    assert (code, out) == (2, "")
    assert err.startswith("Error: Line 1") and err.count("\n") == 1


def test_a_warning_is_one_line_on_standard_error(capsys, tmp_path):
    (tmp_path / "f.cnf").write_text("p cnf 1 2\n1 0\n")
    code, out, err = run(capsys, "convert", str(tmp_path / "f.cnf"), "--to", "truth")
    assert (code, out) == (0, "10\n")
    assert err.startswith("Warning: f.cnf: The header") and err.count("\n") == 1


def test_an_interrupt_is_quiet(capsys, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(Problem, "function", interrupt)
    code, out, err = run(capsys, "convert", "sat3")
    assert (code, out, err.strip()) == (130, "", "")


@pytest.mark.parametrize("arguments", [["catalogue"], ["convert", "sat3", "--to", "csv"]])
def test_a_closed_pipe_is_quiet(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "groverkit.cli", *arguments]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, b"")

"""The commands that inspect problems and build no oracle.

`catalogue` lists the problems that ship with groverkit, and `convert` shows how a problem is read
or writes it in another format. `netlist` describes or evaluates a classical circuit from a file,
whose inputs and outputs are *words*: named groups of bits. Each calls `groverkit.formats`, and
hands `report` both a record for `--json` and the same as text.
"""

from __future__ import annotations

from typing import Annotated, Any

import typer

from groverkit.cli.groups import grouped
from groverkit.cli.netlist_options import outputs_of, settings
from groverkit.cli.options import Fix, HighestFirst, Json, Problem, option
from groverkit.cli.output import report
from groverkit.support.checks import one_of
from groverkit.support.errors import GroverkitError
from groverkit.support.summary import Summary


def register(app: typer.Typer) -> None:
    app.command()(catalogue)
    app.command()(convert)
    app.command()(netlist)


def catalogue(
    name: Annotated[
        str | None, typer.Argument(metavar="NAME", help="Print the file of this entry.")
    ] = None,
    as_json: Json = False,
) -> None:
    """List the ready-made problems."""
    from groverkit.formats import ready_made
    from groverkit.formats.loading import load

    files, descriptions = ready_made.catalogue_files(), ready_made.catalogue()
    if name is not None:
        text = files[one_of("catalogue entry", name, files)].read_text("utf-8")
        report(as_json, {"name": name, "file": files[name].name, "text": text}, text.rstrip())
        return
    functions = {entry: load(file) for entry, file in files.items()}
    problems = [
        {"name": n, "num_vars": f.num_vars, "solutions": f.count(), "description": descriptions[n]}
        for n, f in functions.items()
    ]
    table = Summary(
        "Catalogue",
        header=("Name", "Variables", "Solutions", "Problem"),
        rows=tuple(tuple(map(str, problem.values())) for problem in problems),
        notes=("Search one with 'groverkit search NAME'; see it with 'groverkit catalogue NAME'.",),
    )
    report(as_json, {"problems": problems}, table)


@grouped
def convert(
    problem: Problem,
    out: Annotated[
        str | None,
        typer.Option(
            "-o", "--out", metavar="FILE", help="Write .pla (ESOP), .cnf, .truth or .csv."
        ),
    ] = None,
    to: Annotated[
        str | None, option("--to", "FORMAT", "pla, dimacs, truth, csv or tsv; printed without -o.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Show how a problem is read, or write it in another format."""
    from groverkit.formats import export, export_text

    function = problem.function()
    record: dict[str, Any] = {
        "num_vars": function.num_vars,
        "variables": function.variables,
        "read_as": function._size(),
    }
    if function.integers:
        record["integers"] = {i.name: [i.low, i.high] for i in function.integers}
    if out is not None:
        written = export(function, out, format=to)
        report(as_json, {**record, "file": str(written)}, function, f"Wrote {out}.")
    elif to is None:
        report(as_json, record, function)
    elif as_json:
        report(as_json, {**record, "text": export_text(function, to)})
    else:
        print(export_text(function, to), end="")


def netlist(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A Bristol, AIGER or BLIF file.")],
    fix: Fix = None,
    highest_first: HighestFirst = False,
    format: Annotated[str | None, option("--format", "NAME", "bristol, aiger or blif.")] = None,
    encoding: Annotated[str | None, option("--encoding", "NAME", "The file's code page.")] = None,
    as_json: Json = False,
) -> None:
    """List a netlist's words, and with all inputs fixed, give its outputs."""
    from groverkit import formats

    circuit = formats.netlist(file, format=format, encoding=encoding, highest_first=highest_first)
    record = {"inputs": circuit.inputs, "outputs": circuit.outputs}
    if not fix:
        report(as_json, record, circuit)
        return
    fixed = settings("--fix", fix, circuit.inputs)
    # `fixed` holds a range of values for each word, and here each must be a single value.
    if free := [n for n in circuit.inputs if n not in fixed or fixed[n][0] < fixed[n][-1]]:
        raise GroverkitError(
            f"The outputs need one value for every input. Add --fix {free[0]}=VALUE, or to search "
            "for it, run 'groverkit find' with --fix and --equals."
        )
    values = outputs_of(circuit, [fixed[name][0] for name in circuit.inputs])
    digits = {name: (width + 3) // 4 for name, width in circuit.outputs.items()}  # hexadecimal
    lines = [f"{name} = 0x{value:0{digits[name]}x}" for name, value in values.items()]
    report(as_json, {**record, "values": values}, circuit, "\n".join(lines))

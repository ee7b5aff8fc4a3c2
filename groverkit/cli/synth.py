"""The command `groverkit synth`, which builds the oracle of a problem and prints its cost.

It checks the options and the files to write, synthesises the oracle, and then adds what was asked
for: tables of the cost by method or by ancillas, a drawing in text, a circuit file, and a plot of
the tables. Along the way it collects `record`, which `--json` prints, and `shown`, which is printed
otherwise.
"""

from __future__ import annotations

from dataclasses import asdict
from functools import partial
from typing import TYPE_CHECKING, Annotated, Any

import typer

from groverkit.cli.groups import grouped
from groverkit.cli.options import Json, Problem, Synthesis, option
from groverkit.cli.output import report
from groverkit.cli.pictures import PlotWidth, check_plot, write_panels
from groverkit.support.errors import GroverkitError

if TYPE_CHECKING:
    from groverkit.support.summary import Summarised
    from groverkit.synthesis import Oracle

Out = Annotated[
    str | None,
    typer.Option(
        "-o", "--out", metavar="FILE", help="Write the oracle: .qasm, .qasm3, .qpy, .png."
    ),
]


def register(app: typer.Typer) -> None:
    app.command()(synth)


@grouped
def synth(
    problem: Problem,
    synthesis: Synthesis,
    out: Out = None,
    to: Annotated[str | None, option("--to", "FORMAT", "Format of FILE, such as qasm3.")] = None,
    logical: Annotated[
        bool, option("--logical", None, "Write or draw it in multi-controlled gates.")
    ] = False,
    measured: Annotated[
        bool, option("--measured", None, "Write or draw it with ANDs erased by measurement.")
    ] = False,
    draw: Annotated[bool, option("--draw", None, "Print the circuit.")] = False,
    compare: Annotated[bool, option("--compare", None, "List the cost of each method.")] = False,
    tradeoff: Annotated[
        bool, option("--tradeoff", None, "List the cost for each number of ancillas.")
    ] = False,
    plot: Annotated[
        str | None, option("--plot", "FILE", "Draw those lists; by default that of --compare.")
    ] = None,
    plot_width: PlotWidth = None,
    as_json: Json = False,
) -> None:
    """Build a verified oracle with few two-qubit gates, or with few Toffolis."""
    from groverkit.formats import exporting

    if measured and (logical or synthesis.keywords().get("cost") != "toffoli"):
        raise GroverkitError("--measured needs --cost toffoli, and does not go with --logical.")
    # The attribute of `Oracle` that holds the circuit to write or draw.
    form = "measured" if measured else "logical" if logical else "circuit"
    function = problem.function()
    if out is not None:
        exporting.check_target(out, function.source)
        to = exporting.format_for(out, to)
    elif to is not None or (form != "circuit" and not draw):
        flag = "--measured" if measured else "--logical"
        raise GroverkitError(f"--to and {flag} say how to write the oracle. Add -o FILE.")
    check_plot(plot, function.source, out, width=plot_width)
    if plot is not None and not tradeoff:
        compare = True  # the plot needs a table to draw

    from groverkit.synthesis import ancilla_tradeoff, compare_methods

    oracle = synthesis.oracle(function)
    record = _record(oracle)
    shown: list[Summarised | str] = [function, oracle]
    tables = (("methods", compare, compare_methods), ("tradeoff", tradeoff, ancilla_tradeoff))
    comparisons = {}
    for key, wanted, tabulate in tables:
        if wanted:
            comparison = comparisons[key] = tabulate(
                function, kind=oracle.kind, **synthesis.keywords()
            )
            record[key] = [asdict(row) for row in comparison.rows]
            shown.append(comparison)
    if draw and not as_json:
        shown.append(str(getattr(oracle, form).draw("text", fold=100)))
    if out is not None:
        # A format for functions, such as PLA, needs the oracle itself and not one of its circuits.
        whole = form == "circuit" or to in exporting.FUNCTION_FORMATS
        written = exporting.export(oracle if whole else getattr(oracle, form), out, format=to)
        record["file"] = str(written)
        shown.append(f"Wrote {out} ({to}).")
    report(as_json, record, *shown)
    if plot is not None:
        from groverkit import plots

        drawers: dict[str, Any] = {"methods": plots.methods, "tradeoff": plots.ancillas}
        write_panels(
            plot,
            [partial(drawers[key], each) for key, each in comparisons.items()],
            width=plot_width,
        )


def _record(oracle: Oracle) -> dict[str, Any]:
    """Return what `--json` prints of an oracle, with the counts that suit its cost model."""
    counts = ("two_qubit_gates", "one_qubit_gates", "depth")
    if oracle.cost == "toffoli":
        counts = ("toffolis", "t_gates", "toffoli_depth")
    return {
        "num_vars": oracle.num_vars,
        "variables": oracle.function.variables,
        "read_as": oracle.function.summary().facts[1][1],  # the form and size of the input
        "kind": oracle.kind,
        "qubits": oracle.num_qubits,
        "ancillas": oracle.ancillas,
        "cost": oracle.cost,
        **{name: getattr(oracle, name) for name in counts},
        "method": oracle.method,
        "structural": oracle.structural,
        "enumerated": oracle.enumerated,
        "shows_answers": oracle.shows_answers,
        "verification": asdict(oracle.verification),
        "optimality": asdict(oracle.optimality),
    }

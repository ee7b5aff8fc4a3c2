"""The commands `groverkit compile` and `groverkit profiles`.

`compile` builds the oracle and the search, compiles them to a backend's native gates without
running anything, prints the cost, and may write the circuit to a file. `profiles` lists the
hardware profiles, which describe a kind of machine by its gates and connectivity. `@grouped`
spreads parameters such as `problem` into the options that their dataclasses declare.
"""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

import typer

from groverkit.cli.groups import grouped
from groverkit.cli.options import Json, Problem, Synthesis, option
from groverkit.cli.output import report
from groverkit.cli.results import tuning_table
from groverkit.cli.running_options import Backend, Goal, KeepOracle, ProfileName, Searching, Tune
from groverkit.support.errors import GroverkitError
from groverkit.support.summary import Summary

if TYPE_CHECKING:
    from groverkit.compiler import Compiled

Out = Annotated[
    str | None,
    typer.Option(
        "-o", "--out", metavar="FILE", help="Write the circuit: .qasm (OpenQASM 2), .qasm3 or .qpy."
    ),
]


def register(app: typer.Typer) -> None:
    app.command("compile")(compile_search)
    app.command()(profiles)


@grouped
def compile_search(
    problem: Problem,
    searching: Searching,
    synthesis: Synthesis,
    backend: Backend = "aer",
    profile: ProfileName = None,
    separate: Annotated[
        bool, option("--separate", None, "Keep the stages apart, so that bits need no decoding.")
    ] = False,
    tune: Tune = False,
    goal: Goal = None,
    keep_oracle: KeepOracle = False,
    out: Out = None,
    draw: Annotated[bool, option("--draw", None, "Print the circuit.")] = False,
    as_json: Json = False,
) -> None:
    """Compile a search to a backend's native gates, and show its cost beside Qiskit's."""
    from groverkit.compiler import compile
    from groverkit.compiler.build import resolve
    from groverkit.formats import exporting

    function, given = problem.read(synthesis.kind, searching.solutions)
    if out is not None:
        exporting.check_target(out, function.source)
        if (to := exporting.format_for(out)) not in exporting.RUNNABLE_FORMATS:
            raise GroverkitError(
                "Only OpenQASM and QPY keep native gates. Use .qasm, .qasm3 or .qpy."
            )
    resolved, device = resolve(backend, profile, function.num_vars)
    # Without frames, no stage leaves a change of basis for the next one or for the decoder.
    chosen = device.profile.replace(frames=False) if separate else device.profile
    oracle = synthesis.oracle_on(given, resolved, chosen)
    search, _ = searching.on(oracle, resolved, tune, goal, profile=chosen, keep_oracle=keep_oracle)
    compiled = compile(search, resolved, chosen, seed=synthesis.seed or 0, keep_oracle=keep_oracle)

    record = _record(compiled)
    shown: list[Any] = [function, *tuning_table(search), compiled]
    if not compiled.decoder.is_identity:
        shown.append(_decoding(compiled, function.variables))
    if draw and not as_json:
        shown.append(str(compiled.circuit.draw("text", fold=100, idle_wires=False)))
    if out is not None:
        record["file"] = str(exporting.export(compiled.circuit, out, format=to))
        hint = " For OpenQASM 3, end it in .qasm3." if to == "qasm2" else ""
        shown.append(f"Wrote {out} ({to}).{hint}")
    report(as_json, record, *shown)


def profiles(
    name: Annotated[
        str | None, typer.Argument(metavar="[PROFILE]", help="A name, or a TOML file to check.")
    ] = None,
    backends: Annotated[
        bool, option("--backends", None, "List the backends that need no account.")
    ] = False,
    as_json: Json = False,
) -> None:
    """List the hardware profiles, or show and check one."""
    from groverkit import hardware
    from groverkit.hardware.backend_names import offline_names

    if backends:
        report(as_json, {"backends": offline_names()}, "\n".join(offline_names()))
    elif name is not None:
        profile = hardware.Profile.load(name)
        report(as_json, profile.model_dump(), profile)
    else:
        known = hardware.profiles().values()
        rows = tuple(
            (p.name, p.connectivity, " ".join(p.two_qubit_gates + p.one_qubit_gates), p.description)
            for p in known
        )
        table = Summary("Profiles", header=("Name", "Connectivity", "Gates", "For"), rows=rows)
        report(as_json, {"profiles": [p.model_dump() for p in known]}, table)


def _decoding(compiled: Compiled, variables: tuple[str, ...]) -> Summary:
    """Return the table that gives each variable as an XOR of measured bits."""
    from groverkit.formats.readout import Readout

    sums = Readout(variables, compiled.decoder.rows).sums()
    return Summary("Decoding", tuple(zip(variables, sums)))


def _record(compiled: Compiled) -> dict[str, Any]:
    """Return what `--json` prints of a compiled search."""
    names = (
        "iterations two_qubit_gates one_qubit_gates depth qiskit_gates method rebuilt qubits "
        "measured_qubits duration predicted_success rotation_angle xx_angle checked shares_work"
    )
    return {
        "backend": compiled.backend.name,
        "profile": compiled.profile.name,
        "num_vars": compiled.search.num_vars,
        **{name: getattr(compiled, name) for name in names.split()},
        "decoder": compiled.decoder.to_json(),
        "choice": compiled.choice and asdict(compiled.choice),
        "notes": compiled.all_notes,
    }

"""The commands for tables: `lookup`, `invert`, `minimum`, `maximum` and `synth-outputs`.

A *table* here is a list of values, f(0), f(1) and so on, typed on the command line or read from a
file (`Values`). The first four commands search it by Grover's algorithm: `_run` calls the matching
function of `groverkit.algorithms` and prints its result. `minimum` and `maximum` also take an
objective over the integers of a problem. `synth-outputs` runs nothing, and builds the oracle that
computes all bits of f(x).
"""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

from groverkit.cli.algorithms import HiddenMitigate
from groverkit.cli.groups import grouped
from groverkit.cli.options import Ancillas, Effort, Json, ProblemText, Seed, option
from groverkit.cli.output import report, tell
from groverkit.cli.pictures import Plot, PlotWidth, check_plot, write_plot
from groverkit.cli.running_options import Running, Save, check_save
from groverkit.cli.synth import Out
from groverkit.support.checks import one_of, shown
from groverkit.support.errors import GroverkitError

if TYPE_CHECKING:
    from groverkit.logic import BooleanFunction

# With this, Typer leaves -3 among the values instead of taking it for an option.
NEGATIVE_VALUES = {"ignore_unknown_options": True}


@dataclass(frozen=True)
class Values:
    """The arguments that give a table of numbers or Booleans: the values, or their file."""

    words: Annotated[
        list[str] | None,
        typer.Argument(metavar="VALUES", help="Values such as 7,-3,9, or a text, CSV or PLA file."),
    ] = None
    column: Annotated[
        str | None, option("--column", "NAME", "Which column of the file, by name or index from 0.")
    ] = None
    encoding: Annotated[
        str | None, option("--encoding", "NAME", "The file's code page, such as cp1251.")
    ] = None

    @property
    def file(self) -> str | None:
        """The file that holds the values, if one does."""
        words = self.words or []
        return words[0] if len(words) == 1 and os.path.isfile(words[0]) else None

    def problem(self, text: str | None) -> BooleanFunction | None:
        """Return the problem over integers in `text` or in the file; None for a list of values."""
        from groverkit import formats
        from groverkit.formats.objectives import names_problem

        if text is not None and self.words:
            raise GroverkitError("Give either values or --problem, not both.")
        if text is not None:
            return formats.problem(text)
        name = " ".join(self.words or ())
        return formats.load(name, encoding=self.encoding) if names_problem(name) else None

    def read(self) -> list[Any]:
        """Return the values that were typed, or those in the file."""
        from groverkit.formats import load_values
        from groverkit.formats.readers.values.value_lists import typed

        if self.file is not None:
            return load_values(self.file, column=self.column, encoding=self.encoding)
        if self.column is not None:
            raise GroverkitError("--column picks a column of a text or CSV file. Leave it out.")
        return typed(self.words or [])


@dataclass(frozen=True)
class Seeking:
    """The options that all searches of a table share: when to give up, ancillas and the seed."""

    confidence: Annotated[
        float | None, option("--confidence", "P", "How sure to be that nothing was missed.")
    ] = None
    max_queries: Annotated[
        int | None, option("--max-queries", "Q", "Stop rather than use more queries.")
    ] = None
    ancillas: Ancillas = None
    seed: Seed = None


def register(app: typer.Typer) -> None:
    extrema = _extremum("minimum", "least"), _extremum("maximum", "greatest")
    for command in (lookup, invert, *extrema, synth_outputs):
        app.command(context_settings=NEGATIVE_VALUES)(command)


def _run(
    name: str,
    given: Any,
    seeking: Seeking,
    running: Running,
    as_json: bool,
    *wanted: Any,
    **more: Any,
) -> Any:
    """Call `algorithms.<name>(given, *wanted, backend, ...)`, and print and return its result.

    `given` is the table, problem or objective. `wanted` is the value or condition to look for, if
    the algorithm takes one, and `more` holds further keyword arguments.
    """
    from groverkit import algorithms

    options = {key: value for key, value in vars(seeking).items() if value is not None}
    options |= running.keywords()
    result = getattr(algorithms, name)(given, *wanted, running.backend, **options, **more)
    report(as_json, result.to_dict(), result)
    return result


@grouped
def lookup(
    values: Values,
    seeking: Seeking,
    running: Running,
    where: Annotated[
        str | None,
        option("--where", "TEST", "A value, '>= 5', 3..7 or 2,4,8. For Booleans, true by default."),
    ] = None,
    mitigate: HiddenMitigate = False,
    as_json: Json = False,
) -> None:
    """Search a list of numbers or Booleans for a value or a condition."""
    _run("search_table", values.read(), seeking, running, as_json, where)


@grouped
def invert(
    values: Values,
    seeking: Seeking,
    running: Running,
    value: Annotated[str, option("--value", "Y", "The value of f(x), such as 5 or 0b101.")],
    mitigate: HiddenMitigate = False,
    as_json: Json = False,
) -> None:
    """Find an input at which a function or a permutation has a given value."""
    from groverkit.formats.values import number

    if (wanted := number(value)) is None:
        raise GroverkitError(f"--value must be an integer such as 5 or 0b101, not {shown(value)}.")
    _run("invert", values.read(), seeking, running, as_json, wanted)


def _extremum(name: str, adjective: str) -> Callable[..., None]:
    """Return the command `minimum` or `maximum`. They differ only in `name` and their help."""

    def command(
        values: Values,
        seeking: Seeking,
        running: Running,
        text: ProblemText = None,
        objective: Annotated[
            str | None,
            option("--objective", "TERM", "Such as '3*p + q', over a problem's integers."),
        ] = None,
        save: Save = None,
        plot: Plot = None,
        plot_width: PlotWidth = None,
        mitigate: HiddenMitigate = False,
        as_json: Json = False,
    ) -> None:
        check_save(save, values.file)
        check_plot(plot, values.file, running.profile, save, width=plot_width)
        given = values.problem(text)
        if given is None and objective is not None:
            raise GroverkitError("--objective needs its integers. Add --problem or a problem file.")
        if objective is None:
            best = _run(name, values.read() if given is None else given, seeking, running, as_json)
        else:
            best = _run(name, objective, seeking, running, as_json, where=given)
        if save is not None:
            tell(f"Saved {best.save(save)}")
        write_plot(plot, best, width=plot_width)

    command.__name__ = name
    command.__doc__ = f"Find the {adjective} value of a list of numbers, or of an objective."
    return grouped(command)


@grouped
def synth_outputs(
    values: Values,
    words: Annotated[
        list[str] | None,
        typer.Argument(metavar="FUNCTION", help="A file as for synth, or values such as 2,0,3,1."),
    ] = None,
    kind: Annotated[
        str, option("--kind", "boolean|phase|in-place", "The form; in-place needs a permutation.")
    ] = "boolean",
    ancillas: Ancillas = None,
    effort: Effort = "default",
    seed: Seed = None,
    out: Out = None,
    as_json: Json = False,
) -> None:
    """Build one verified oracle for all outputs of a function."""
    from groverkit.formats import catalogue, exporting, load_outputs

    one_of("kind", kind, ("boolean", "phase", "in-place"))
    if out is not None:
        exporting.check_target(out, values.file)
        if exporting.format_for(out) in exporting.FUNCTION_FORMATS:
            raise GroverkitError("This writes a circuit. End the name with .qasm, .qpy or .png.")
    name = " ".join(words or ())
    # A whole file or a catalogue entry is read as a function, and anything else as a list of
    # values.
    problem = values.column is None and (values.file or name in catalogue())
    function = load_outputs(name, encoding=values.encoding) if problem else values.read()

    from groverkit.synthesis import multi_oracle, permutation_oracle

    options: dict[str, Any] = {"ancillas": ancillas, "effort": effort, "seed": seed or 0}
    if kind == "in-place":
        oracle = permutation_oracle(function, **options)
    else:
        oracle = multi_oracle(function, kind=kind, **options)
    written = {} if out is None else {"file": str(exporting.export(oracle, out))}
    lines = [f"Wrote {path}." for path in written.values()]
    report(as_json, oracle.to_dict() | written, oracle.function, oracle, *lines)

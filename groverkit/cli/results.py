"""How the commands print and save what a run returns.

`search`, `experiment` and `retrieve` call `present`. It prints each outcome as JSON (`_record`) or
as text (`_parts`), where a `Result` gets a histogram of its counts in characters. An *outcome* in
`present` is whatever a run or a retrieved job returned: a `Result`, an `Experiment`, or the bare
counts of one step of an algorithm.
"""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any

from groverkit.cli.output import report, tell
from groverkit.support.files import as_path
from groverkit.support.summary import Summarised, Summary

if TYPE_CHECKING:
    from groverkit.execution import Result
    from groverkit.search import Search

_BAR_WIDTH = 30  # characters in the longest bar
_MOST_BARS = 16
_MOST_NAMED = 6  # Boolean variables, up to which each bar also spells out their values


def present(outcome: Any, as_json: bool, save: str | None, *after: Summarised) -> None:
    """Print an outcome or a list of them, and then the summaries in `after`.

    If `save` names a file, write the outcome there too. Several get numbered files: out-1.json and
    so on.
    """
    outcomes = outcome if isinstance(outcome, list) else [outcome]
    records = [_record(each) for each in outcomes]
    record = {"results": records} if isinstance(outcome, list) else records[0]
    report(as_json, record, *(part for each in outcomes for part in _parts(each)), *after)
    if save is None:
        return
    for number, each in enumerate(outcomes, 1):
        path = as_path(save)
        if len(outcomes) > 1:
            path = path.with_stem(f"{path.stem}-{number}")
        if hasattr(each, "save"):
            tell(f"Saved {each.save(path)}")
        else:
            tell("These are one step of an algorithm, not a result: use --json to keep the counts.")


def tuning_table(search: Search) -> list[Summarised]:
    """Return the candidates that a tuned search was chosen from; nothing for any other search."""
    table = getattr(search, "tuning", None)
    return [] if table is None else [table]


def histogram(result: Result) -> Summary:
    """Return bars for all outcomes of a small search, or for the most frequent of a larger one."""
    from groverkit.execution.result import by_frequency
    from groverkit.execution.statistics import measured

    width, counts = len(result.variables), by_frequency(result.counts)
    integers = result.function.integers
    if integers and result.items <= _MOST_BARS:
        # All values within the integers' ranges, and any others that were measured most often.
        valid = {f"{result.domain.item(i):0{width}b}" for i in range(result.items)}
        listed = sorted(valid | {*list(counts)[: _MOST_BARS - len(valid)]})
    elif 1 << width <= _MOST_BARS:
        listed = [f"{x:0{width}b}" for x in range(1 << width)]
    else:
        listed = list(counts)[:_MOST_BARS]
    block = "█" if (sys.stdout.encoding or "").lower().startswith("utf") else "#"
    named = bool(integers) or width <= _MOST_NAMED
    highest, rows = max(counts.values()), []
    for bits, accepted in zip(listed, result.are_solutions(listed)):
        count = counts.get(bits, 0)
        names = [result.describe(bits)] if named else []
        bar = block * round(_BAR_WIDTH * count / highest)
        label = f"{bits} *" if accepted else bits
        rows.append((label, *names, measured(count / result.shots), bar))
    notes = []
    if rest := [count for bits, count in counts.items() if bits not in listed]:
        notes.append(f"{len(rest):,} other outcomes share {measured(sum(rest) / result.shots)}.")
    title = f"Outcomes (* marks a solution; {result.variables[0]} is the rightmost bit)"
    header = ("Bits", "Assignment", "Share", "") if named else ("Bits", "Share", "")
    return Summary(title, (), header, tuple(rows), tuple(notes))


def _parts(outcome: Any) -> list[Summarised | Summary | str]:
    """Return the summaries and sentences to print for an outcome."""
    from groverkit.execution import Result
    from groverkit.experiments import Experiment

    if isinstance(outcome, Experiment):
        return [outcome, outcome.problems()]
    if not isinstance(outcome, Result):
        return [outcome]
    if outcome.solution_count == 0 and outcome.iterations == 0:
        basis = "a classical count" if outcome.counted_classically else "the count that was given"
        return [f"{outcome.verdict} That rests on {basis}."]
    return [outcome, histogram(outcome)]


def _record(outcome: Any) -> dict[str, Any]:
    """Return what `--json` prints for an outcome."""
    from groverkit.execution import Result

    if not isinstance(outcome, Result):
        return dict(outcome.to_dict() if hasattr(outcome, "to_dict") else vars(outcome))
    return {**outcome.to_dict(), "assignments": outcome.assignments}

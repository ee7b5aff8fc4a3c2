"""`plots.counts`: the measured outcomes of one run, as a bar chart.

`_listed` chooses the outcomes that get a bar, and `_labels` names them. Each bar is an outcome's
share of the shots, coloured by whether it is a solution. A short line across it shows its share
without noise, and a dashed line the chance that classical search returns any one solution. The
title gives the success, and `_caveat` adds a line unless the run beat classical search.

`canvas` is the module with the colours and the helpers for text that all plots share.
"""

from __future__ import annotations

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from groverkit.execution import Result
from groverkit.execution.result import by_frequency
from groverkit.execution.statistics import contest, exact, measured
from groverkit.plots import canvas, ticks
from groverkit.plots.sheet import Sheet
from groverkit.support.checks import whole_number
from groverkit.support.words import plural

_LONGEST, _LONGEST_NARROW = 26, 16  # letters in the label of a bar, in a wide and a narrow plot
_LEAST_SLOTS = 6  # the x axis has room for so many bars, so that a few do not come out too wide


def counts(
    result: Result,
    *,
    most: int = 32,
    title: str | bool = True,
    legend: bool = True,
    width: float | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Draw the share of each outcome, with the solutions marked and the levels to compare with.

    The classical level is the chance that classical search returns that very solution. With more
    than `most` possible outcomes, the most frequent solutions and other outcomes are drawn.
    """
    canvas.expect(result, Result, "counts", "Get one from gk.run(search).")
    sheet = Sheet(title, legend, width, ax)
    valid = {bits: n for bits, n in result.counts.items() if _in_range(result, bits)}
    listed = _listed(result, valid, whole_number("most", most, 2, 256))
    shares = [result.counts.get(bits, 0) / result.shots for bits in listed]
    accepted, places = result.are_solutions(listed), range(len(listed))
    ax = sheet.axes(max(7, 0.2 * len(listed) + 1.5), 2.6)

    groups = ((True, canvas.SOLUTION, "Solution"), (False, canvas.OTHER, "Not a solution"))
    for wanted, colour, label in groups:
        if chosen := [i for i in places if accepted[i] == wanted]:
            ax.bar(chosen, [shares[i] for i in chosen], color=colour, label=label)
    ideal = result.ideal_probabilities(listed) or []
    if ideal:
        starts, ends = ([i + side for i in places] for side in (-0.45, 0.45))
        ax.hlines(ideal, starts, ends, canvas.IDEAL, linewidth=2, label="Ideal", zorder=3)
    classical = result.classical / max(1, result.solution_count)
    if result.solution_count:
        label = "Classical, each solution" if result.solution_count > 1 else "Classical"
        ax.axhline(classical, color=canvas.CLASSICAL, linestyle="--", label=label)

    slots = max(len(listed), _LEAST_SLOTS)
    ax.set_xlim((len(listed) - slots) / 2 - 0.7, (len(listed) + slots) / 2 - 0.3)
    ax.set_ylim(0, 1.06 * max(*shares, *ideal, classical) or 1)
    ax.yaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10]))
    ax.yaxis.set_major_formatter(canvas.percentages())
    labels, x_label = _labels(result, listed, _LONGEST_NARROW if sheet.narrow else _LONGEST)
    if rest := [valid[bits] for bits in valid.keys() - listed]:
        share = measured(sum(rest) / result.shots)
        x_label += f"; not drawn: {len(rest):,} more with {share} in all"
    if invalid := result.shots - sum(valid.values()):
        x_label += f"; {measured(invalid / result.shots)} of the shots are out of range"

    def adapt() -> None:
        """Label the bars in one line, or a word to a line, or else upright. Solutions are bold."""
        stacked = [label.replace(" ", "\n") for label in labels]
        few_words = labels[0].count(" ") < 4
        wordings = [labels, stacked, labels] if few_words else [labels, labels]
        ticks.label(ax.xaxis, places, wordings, sheet.size, {i for i in places if accepted[i]})

    sheet.brief |= {"Not a solution": "Other", "Classical, each solution": "Classical, each"}
    rates = f"ideal {exact(result.ideal)}, classical {exact(result.classical)}"
    lines = (
        f"Success {measured(result.success)} ({rates} with as many queries)",
        _caveat(result),
        result.where(),
    )
    return sheet.finish(lines, x_label, f"Share of {plural(result.shots, 'shot')}", "below", adapt)


def _caveat(result: Result) -> str:
    """Return the title's line on why the run is no win over classical search; "" if it is one."""
    if result.winner == "grover" or not result.solution_count:
        return ""
    if result.winner == "classical":
        return "Loses to classical search"
    # The counts may pass the test and still prove nothing, as when noise favours a solution.
    if result.doubt or contest(result.hits, result.shots, result.classical) == "grover":
        return canvas.no_win(result.doubt) or canvas.NO_WIN
    return "Not significantly different from classical search"


def _in_range(result: Result, bits: str) -> bool:
    """Say whether an outcome is an item of the search. Noise can put an integer out of range."""
    return not result.function.integers or int(bits, 2) in result.domain


def _listed(result: Result, valid: dict[str, int], most: int) -> list[str]:
    """Return up to `most` outcomes to draw. `valid` holds the counts of those that are in range.

    If all possible outcomes fit, they are listed in order. Otherwise measured solutions come first,
    and then the most frequent other outcomes, for which a quarter of the bars is kept.
    """
    width, integers = len(result.variables), result.function.integers
    if (size := result.items if integers else 1 << width) <= most:
        return [f"{result.domain.item(i) if integers else i:0{width}b}" for i in range(size)]
    solutions = result.solutions
    known = set(solutions)
    others = [bits for bits in by_frequency(valid) if bits not in known]
    solutions = solutions[: max(3 * most // 4, most - len(others))]
    return solutions + others[: most - len(solutions)] or ["0" * width]


def _labels(result: Result, listed: list[str], longest: int) -> tuple[list[str], str]:
    """Return each bar's label, and the axis's. Long lists of integers leave out their names."""
    if not result.function.integers:
        order = canvas.in_short(result.variables[::-1])
        return [canvas.clipped(bits, _LONGEST) for bits in listed], f"Outcome ({order})"
    named = [result.describe(bits) for bits in listed]
    if max(map(len, named)) <= longest:
        return named, "Outcome"
    values = (" ".join(map(str, result.function.decode(bits).values())) for bits in listed)
    order = canvas.in_short([integer.name for integer in result.function.integers])
    return [canvas.clipped(text, 2 * _LONGEST) for text in values], f"Outcome ({order})"

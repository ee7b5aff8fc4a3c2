"""The counts of a result."""

from __future__ import annotations

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from groverkit.execution import Result
from groverkit.execution.result import by_frequency
from groverkit.execution.statistics import exact, measured
from groverkit.plots import canvas
from groverkit.support.checks import whole_number
from groverkit.support.words import plural


def counts(result: Result, *, most: int = 32, ax: Axes | None = None) -> Figure:
    """Draw the share of each outcome, with the solutions marked and the levels to compare with.

    The classical level is the chance that classical search returns that very solution. With more
    than `most` possible outcomes, the most frequent solutions and other outcomes are drawn.
    """
    canvas.expect(result, Result, "counts", "Get one from gk.run(search).")
    listed = _listed(result, whole_number("most", most, 2, 256))
    shares = [result.counts.get(bits, 0) / result.shots for bits in listed]
    accepted, places = result.are_solutions(listed), range(len(listed))
    labels = [canvas.clipped(bits, 26) for bits in listed]
    ax = canvas.axes(ax, max(7, 0.2 * len(listed) + 1.5), 3.7 + 0.06 * len(labels[0]))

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
        label = "Classical" + ", each solution" * (result.solution_count > 1)
        ax.axhline(classical, color=canvas.CLASSICAL, linestyle="--", label=label)

    slots = max(len(listed), 6)
    ax.set_xlim((len(listed) - slots) / 2 - 0.7, (len(listed) + slots) / 2 - 0.3)
    highest = max(*shares, *ideal, classical)
    ax.set_ylim(0, 1.28 * highest)
    ax.set_yticks([t for t in ax.get_yticks() if t <= min(1, 1.15 * highest)])
    ax.yaxis.set_major_formatter(canvas.percentages())
    crowded = slots * (len(labels[0]) + 1) > 12 * canvas.inches(ax)[0]
    ax.set_xticks(places, labels, rotation=90 * crowded, family="monospace", fontsize=9)
    for tick, solution in zip(ax.get_xticklabels(), accepted):
        tick.set_fontweight("bold" if solution else "normal")

    x = f"Outcome ({canvas.bit_order(result.variables)})"
    if rest := [result.counts[bits] for bits in result.counts.keys() - listed]:
        x += f"; not drawn: {len(rest):,} more with {measured(sum(rest) / result.shots)} in all"
    rates = f"ideal {exact(result.ideal)}, classical {exact(result.classical)}"
    title = (
        f"Success {measured(result.success)} ({rates} with as many queries)",
        result.where(),
    )
    return canvas.finish(ax, title, x, f"Share of {plural(result.shots, 'shot')}", "top")


def _listed(result: Result, most: int) -> list[str]:
    width = len(result.variables)
    if 1 << width <= most:
        return [f"{x:0{width}b}" for x in range(1 << width)]
    solutions = result.solutions
    known = set(solutions)
    others = [bits for bits in by_frequency(result.counts) if bits not in known]
    solutions = solutions[: max(3 * most // 4, most - len(others))]
    return solutions + others[: most - len(solutions)]

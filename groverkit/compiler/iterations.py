"""The number of iterations that does best under noise.

Each iteration raises the ideal success, but lowers the *survival*: the chance that a shot meets no
error. A shot with an error is taken to give random bits. So the best length is the one with the
greatest survival times the ideal lead over chance, which is often shorter than without noise.

`build.py` calls `choose_iterations`, and keeps the `IterationChoice` to show to the user.
"""

from __future__ import annotations

from dataclasses import dataclass

from groverkit.compiler.prediction import chance, predicted_success
from groverkit.search import Search
from groverkit.search.wording import percent
from groverkit.support.summary import Summarised, Summary

_NEIGHBOURS = 3  # rows shown on each side of the choice
_MOST_SCANNED = 20_000  # lengths that are compared; if the last is best, the noiseless one is kept


@dataclass(frozen=True)
class IterationRow:
    """One number of iterations, with its success without and with noise."""

    iterations: int
    ideal: float
    predicted: float


@dataclass(frozen=True)
class IterationChoice(Summarised):
    """The iterations `chosen` under noise, those best without it, and the rows compared."""

    chosen: int
    noiseless: int
    rows: tuple[IterationRow, ...]

    @property
    def note(self) -> str:
        """The choice in a sentence."""
        other = "as" if self.chosen == self.noiseless else f"against {self.noiseless:,}"
        return (
            f"Iterations chosen for this noise: {self.chosen:,}, {other} without noise. The choice "
            "rests on the error rates and the number of solutions; give iterations to overrule it."
        )

    def summary(self) -> Summary:
        rows = tuple(
            (
                f"{row.iterations:,}",
                rounded(row.ideal),
                rounded(row.predicted),
                "chosen" * (row.iterations == self.chosen),
            )
            for row in self.rows
        )
        header = ("Iterations", "Ideal", "Predicted", "")
        return Summary("Iterations under noise", header=header, rows=rows, notes=(self.note,))


def rounded(probability: float) -> str:
    """Return an estimated probability to three figures."""
    return percent(float(f"{probability:.3g}"))


def choose_iterations(search: Search, fixed: float, each: float) -> IterationChoice:
    """Return the best number of iterations under noise, up to the search's own number.

    A circuit of k iterations is taken to have the survival `fixed * each**k`: `fixed` is that of
    the measurements, and `each` that of one iteration. The highest predicted success is chosen,
    except that a length that beats classical search is not given up for a longer one that does not.
    """

    def row(k: int) -> IterationRow:
        resized = search.with_iterations(k)
        return IterationRow(k, resized.ideal_success, predicted_success(resized, fixed * each**k))

    most, by_chance = search.iterations, chance(search)
    best, best_beats_classical, best_lead = min(1, most), False, 0.0
    for k in range(1, min(most, _MOST_SCANNED) + 1):
        survival = fixed * each**k
        if survival <= best_lead:  # no lead exceeds the survival, which only falls from here on
            break
        resized = search.with_iterations(k)
        lead = survival * (resized.ideal_success - by_chance)
        if lead > best_lead:
            beats_classical = by_chance + lead > resized.classical_success
            if beats_classical or not best_beats_classical:
                best, best_beats_classical, best_lead = k, beats_classical, lead
    # If the last length scanned is the best, the peak lies beyond the scan. The noise is then so
    # weak that the noiseless length is kept.
    best = most if best == _MOST_SCANNED else best
    # The table shows the lengths around the choice, and also 0 and the noiseless length.
    near = range(max(0, best - _NEIGHBOURS), min(most, best + _NEIGHBOURS) + 1)
    return IterationChoice(best, most, tuple(map(row, sorted({0, *near, most}))))

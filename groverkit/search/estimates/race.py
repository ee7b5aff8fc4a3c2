"""A search against classical machines that try the items one by one.

The classical side gets as many machines as the quantum side. Its time doubles with each variable,
and that of Grover's search only with every second one. So the slower quantum machine catches up at
some size, unless a limit on depth makes both sides split their work.

`gk.estimate` calls `race` when it is given a `classical_rate`. That compares the two expected times
for the user's problem. To find the *crossover*, it then compares them for 2^n items, from n = 512
downwards until the quantum side loses. The cost of one iteration is held fixed throughout.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_CEILING, Decimal
from typing import Literal

from groverkit.search.estimates.machines import Split
from groverkit.search.wording import duration
from groverkit.support.words import amount, plural

MOST_VARS = 512  # the sizes that are compared
_CENTURY = 3_155_760_000  # seconds


@dataclass(frozen=True)
class Race:
    """The outcome of the comparison.

    `rate` is the items that one classical machine tries in a second, and `seconds` is the classical
    side's expected time. `faster` is the winner at the user's size. Grover's search is faster from
    `crossover` variables on, which is None if it is not even at `MOST_VARS`.
    """

    rate: float
    seconds: Decimal
    faster: Literal["classical", "quantum"]
    crossover: int | None

    def verdict(self, quantum_seconds: Decimal, machines: int) -> str:
        """Return the outcome in plain sentences."""
        who = "One classical machine needs" if machines == 1 else "As many classical machines need"
        times = f"{who} {duration(self.seconds)}, against {duration(quantum_seconds)}."
        winner = "Classical search" if self.faster == "classical" else "Grover's search"
        change = f"Grover's search is faster at no size up to {MOST_VARS} variables"
        if self.crossover is not None:
            change = f"Grover's search is faster from {plural(self.crossover, 'variable')} on"
        parts = [f"{winner} is faster.", times]
        if self.faster == "quantum" and quantum_seconds:
            lead = amount((self.seconds / quantum_seconds).to_integral_value(ROUND_CEILING))
            parts.append(f"With {lead} times as many machines, classical search would catch up.")
        if min(self.seconds, quantum_seconds) > _CENTURY:
            parts.append("Neither would finish within a century.")
        return " ".join([*parts, f"With iterations of this cost, {change}."])


def race(
    rate: float,
    items: int,
    solutions: int,
    chosen: Split,
    split_of: Callable[[int], Split],
    seconds_of: Callable[[int], Decimal],
) -> Race:
    """Compare the `chosen` search of `items` with classical search, and find the crossover.

    A `Split` is a plan for the quantum side: its machines, the iterations of each, and the chance
    of success. `split_of` gives the plan for any number of items, and `seconds_of` the time that
    one machine takes for a number of iterations. `rate` is as in `Race`.
    """

    def classical(size: int, split: Split) -> Decimal:
        """Return the expected seconds: (N + 1) / (t + 1) tries for t solutions, shared out."""
        tries = max(Decimal(1), Decimal(size + 1) / (solutions + 1) / split.machines)
        return tries / Decimal(rate)

    def quantum_wins(size: int, split: Split) -> bool:
        # A search that may miss is repeated until it succeeds; one of no iterations only guesses.
        fair = classical(size, split) * Decimal(split.success)
        return split.iterations > 0 and seconds_of(split.iterations) < fair

    crossover = None
    for n in range(MOST_VARS, solutions.bit_length(), -1):
        if not quantum_wins(1 << n, split_of(1 << n)):
            break
        crossover = n
    wins = quantum_wins(items, chosen)
    return Race(rate, classical(items, chosen), "quantum" if wins else "classical", crossover)

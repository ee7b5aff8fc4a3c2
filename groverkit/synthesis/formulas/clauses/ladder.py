"""Groupings of the same clauses on fewer and fewer ancillas. Each is a *rung* of a ladder.

A *grouping* says which clauses share an ancilla, and which *pairs* of literals have their AND kept
on a wire for several clauses to read (see `grouping.py`). Pairs save gates, but take ancillas.

The first rung is the cheapest that annealing finds. Each later one gives up the pairs that save
least, which frees their wires. The rungs do not depend on the cap on ancillas, which only chooses
among them. So a higher cap never costs more.

`planner.py` calls `ladder` with the clauses, each as its failure: the product that is true where
the clause is false. It then builds programs from the cheapest rungs that fit its ancillas.
"""

from __future__ import annotations

import random
from functools import lru_cache
from typing import NamedTuple

from groverkit.synthesis.formulas.clauses.grouping import Grouping
from groverkit.synthesis.formulas.clauses.implications import needed
from groverkit.synthesis.formulas.program import Sum
from groverkit.synthesis.formulas.selected_products import Term

# The first annealing gets the larger of two budgets, in the units of `Grouping.work`.
_USUAL_WORK = 250_000  # one budget, for a formula of `_USUAL_CLAUSES` clauses or more
_USUAL_CLAUSES = 45  # below this, that budget shrinks with the square of the number of clauses
_WORK_AT_SCALE = 1400  # the other budget is this times the number of clauses to the power 3/4
_MENDING = 0.06  # the share of the first budget that each later annealing gets
_HOT, _WARM = 1.3, 0.4  # the temperatures, in gates, of the first annealing and of the later ones
_RUNG = 0.92  # while pairs are dropped, a rung is noted whenever they fall to this share


class Rung(NamedTuple):
    """Groups that take about `cost` two-qubit gates to compute, with wires for `pairs` pairs."""

    cost: int
    pairs: int
    groups: list[tuple[Term, ...]]


@lru_cache(maxsize=4)
def ladder(failures: Sum, settled: Sum, first: int, work: float, seed: int) -> list[Rung]:
    """Return groupings of the clauses `failures` with ever fewer pairs, the last with none.

    `settled` has the failures that other checks rule out before any group. The wires of pairs get
    provisional numbers from `first` on. `work` multiplies the usual amount of annealing, and `seed`
    fixes its random choices.
    """
    kept = needed(failures, settled)
    grouping, rng, m = Grouping(kept, settled, first), random.Random(seed), len(kept)
    budget = work * max(_USUAL_WORK * min(1, m / _USUAL_CLAUSES) ** 2, _WORK_AT_SCALE * m**0.75)
    grouping.settle(rng)
    grouping.anneal(budget, _HOT, max_pairs=m // 2, rng=rng)
    rungs = [_rung(grouping)]
    # Drop pairs in three stages, and after each let a short annealing adapt the groups.
    for limit in (len(grouping.pairs) // 2, len(grouping.pairs) // 6, 0):
        if len(grouping.pairs) <= limit:
            continue
        for pair in grouping.pairs_by_worth()[: len(grouping.pairs) - limit]:
            grouping.toggle(pair)  # this drops it
            if len(grouping.pairs) <= _RUNG * rungs[-1].pairs:
                rungs.append(_rung(grouping))
        grouping.anneal(_MENDING * budget, _WARM, limit, rng)
        rungs.append(_rung(grouping))
    return rungs


def _rung(grouping: Grouping) -> Rung:
    return Rung(grouping.cost, len(grouping.pairs), grouping.groups())

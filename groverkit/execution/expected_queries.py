"""The queries that it takes, on average, to hold a solution that has been checked.

A search is run until its answer passes the check, and each check is one more query. So a search
of 3 queries that succeeds in half of its shots needs:

>>> of_search(3, 0.5)
8.0

Results and dry runs print this figure beside that of a classical search. If the user gave the
search a starting state of their own, a fair classical rival may use its probabilities too, and
`knowing_the_start` gives that rival's figure.
"""

from __future__ import annotations

import math

from groverkit.search import Search, prior, simulate, theory
from groverkit.support.words import amount

_SAME_WEIGHT = 1e-9  # two probabilities of a start that differ by this share count as equal


def of_search(queries: int, success: float) -> float:
    """Return (queries + 1) / success, which is infinite for a search that never succeeds."""
    return (queries + 1) / success if success > 0 else math.inf


def knowing_the_start(search: Search) -> float | None:
    """Return the expected queries of a classical search that knows the user's starting state.

    It takes the best of three plans: try the inputs blindly, try the likeliest first, or draw each
    try at random as the start would. The result is None if there is no such start, or no solution.
    """
    if not prior.has_prior(search.kit) or not search.solutions:
        return None
    weights = simulate.probabilities(simulate.start(search.kit), search.num_vars)
    solutions = simulate.solutions(search.kit)
    # Trying the likeliest first, it goes through all inputs that are likelier than the likeliest
    # solution, and then searches blindly among those that tie with that solution.
    level = weights[solutions].max()
    margin = _SAME_WEIGHT * level + _SAME_WEIGHT**2
    likelier, tied = int((weights > level + margin).sum()), abs(weights - level) <= margin
    return min(
        theory.classical_queries(search.items, search.solutions),
        likelier + theory.classical_queries(int(tied.sum()), int(tied[solutions].sum())),
        of_search(0, float(weights[solutions].sum())),
    )


def beside_classical(figure: str, classical: float | None) -> tuple[str, str]:
    """Return the labelled line that sets a search's figure beside the classical one."""
    against = "" if classical is None else f"; classical search needs {amount(classical)}"
    return "Expected queries", f"{figure} for a checked solution{against}"

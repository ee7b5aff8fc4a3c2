"""Stages, Grover's search and its variants, and their theory. Nothing here runs on a backend.

The four searches are `Grover`, `Amplification`, `FixedPoint` and `BlockSearch`. They share the
class `Search` in `base.py`, which puts these steps together:

| Step | Files |
|---|---|
| Turn what the user gave into an oracle's circuit | `marker`, `own_circuits/` |
| Count the solutions | `tally` |
| Choose the number of iterations and their angles | `scan`, `exact` |
| Build the init, oracle and amplify stages | `stages`, and `textbook` for drawing |
| Predict the outcome without noise | `ideal`, by `plane` (formulas) or `simulate` (amplitudes) |
| Compare with classical search | `theory`, `prior` |

`estimate` costs a search that is too large to run.
"""

from groverkit.search import theory
from groverkit.search.amplification import Amplification
from groverkit.search.base import Search
from groverkit.search.block_search import BlockSearch
from groverkit.search.estimates.request import estimate
from groverkit.search.fixed_point import FixedPoint
from groverkit.search.grover import Grover
from groverkit.search.theory import classical_success

__all__ = [
    "Amplification",
    "BlockSearch",
    "FixedPoint",
    "Grover",
    "Search",
    "classical_success",
    "estimate",
    "theory",
]

"""Loops that run circuits: finding and counting solutions, and searching tables.

| Call | Defined in | Its method | Its result |
|---|---|---|---|
| `find`, `find_all` | `finding` | `schedule`: random numbers of iterations | `found` |
| `count` | `counting` | `phase_estimation` or `iterative` | `counting` |
| `search_table`, `invert` | `tables` | `schedule`, on a lookup circuit | `entries` |
| `minimum`, `maximum` | `extrema` | `descent`: repeated searches | `entries`, `objectives` |

All run their circuits through `runner.py`, which counts the queries. All results derive from the
`Outcome` in `outcome.py`.
"""

from groverkit.algorithms.counting import Count, count
from groverkit.algorithms.entries import Entry, Extremum
from groverkit.algorithms.extrema import maximum, minimum
from groverkit.algorithms.finding import find, find_all
from groverkit.algorithms.found import Found, FoundAll
from groverkit.algorithms.objectives import Optimum
from groverkit.algorithms.tables import invert, search_table

__all__ = [
    "Count",
    "Entry",
    "Extremum",
    "Found",
    "FoundAll",
    "Optimum",
    "count",
    "find",
    "find_all",
    "invert",
    "maximum",
    "minimum",
    "search_table",
]

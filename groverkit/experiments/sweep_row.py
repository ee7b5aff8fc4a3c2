"""The record of one run of a sweep: a line of its CSV file, or an object in its JSON file.

`sweep_grid.run_point` fills a `Row` from the run's settings and its `Result`, and a `Sweep` holds
the rows. The fields are validated when a file is read, and their order is that of the columns.
"""

from __future__ import annotations

from groverkit.execution.plan import Simulator, Source
from groverkit.execution.statistics import Winner
from groverkit.execution.stored import Count, Positive, Record, Share

VERSION = 1  # of the file format
# Fields that were added within this version, and that older files therefore lack.
LATER_FIELDS = ("expected_queries", "classical_queries", "shares_work", "simulator")


class Row(Record):
    """One run of a sweep. `key` identifies its settings, and `low` to `high` is its interval.

    `expected_queries` is None if no shot gave a solution. Older rows lack the `LATER_FIELDS`.
    """

    problem: str
    size: Positive  # the number of variables
    solution_count: Count
    kind: str  # of the oracle: "phase" or "boolean"
    backend: str
    source: Source  # of the counts, such as "noiseless" or "noise model"
    profile: str | None = None
    noise: str | None = None  # in words; the next five are its rates, if it was a `Noise`
    two_qubit_error: Share | None = None
    one_qubit_error: Share | None = None
    readout_error: Share | None = None
    t1: float | None = None  # in seconds, like t2
    t2: float | None = None
    iterations: Count
    iterations_given: bool  # by the user, and not chosen by the run
    repeat: Count  # numbers the runs of one setting, from 0
    shots: Positive
    success: Share  # of the shots that gave a solution
    low: Share  # the ends of the 95% interval of `success`
    high: Share
    ideal: Share  # the success without noise
    classical: Share  # the success of classical search with as many queries
    predicted: Share | None = None  # the success that the error rates predict
    sso: Share | None = None  # the squared statistical overlap with the ideal distribution
    winner: Winner  # "grover", "classical" or "undecided", by a binomial test
    qubits: Count
    two_qubit_gates: Count
    depth: Count | None = None
    method: str | None = None  # of synthesis
    method_given: bool = False  # by the user, and not chosen as the cheapest
    verified: str | None = None  # how the oracle was checked, in words
    enumerated: bool  # whether synthesis solved the function, so the oracle may hold the answers
    shortcut: bool  # whether the oracle was simulated as one diagonal, and not gate by gate
    expected_queries: float | None = None  # on average, to hold a checked solution
    classical_queries: float | None = None  # the same for classical search
    shares_work: bool | None = None  # whether a query left what it computed in place for the next
    simulator: Simulator | None = None
    seed: Count
    key: str


def seed_of(key: str) -> int:
    """Return the seed of the run with this key: the 12 hexadecimal digits after its letter."""
    return int(key[1:13], 16)

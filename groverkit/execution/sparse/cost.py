"""The work of the sparse simulation, in the units of `aer/work.py`: roughly nanoseconds.

The simulator holds a state as a sum of *terms*, each a product of one-qubit states. It adds up the
prices below as it goes, and gives up when the total passes its budget. Counting work in place of
time makes that decision the same on every machine. `least_work` is a lower estimate, by which a
hopeless run is refused before it starts.

A *link* is a two-qubit gate, and a *fault* is an error that strikes. To *split* a qubit is to give
it a definite bit in every term, and to *join* it is to undo that. Both group the terms in a hash
table. A *trajectory* is the run of one shot through the circuit.

Numba bakes these figures into the kernels, and compiles them anew only when `kernels.py` changes.
"""

from __future__ import annotations

PER_LINK = 200  # for each link, whatever the size of the state
PER_LINKED_TERM = 2  # for each term that a link is applied to
PER_GROUPED_TERM = 24  # for each term, to split or join a qubit
CACHED_TERMS = 1 << 16  # with more, the hash table outgrows the processor's cache
UNCACHED_SLOWER = 3  # the factor by which grouping is then slower
PER_FAULT = 1 << 16  # applying one error, which is done in Python
PER_MEASURED_QUBIT = 1 << 14  # for each qubit in the final measurement, also in Python


def least_work(inputs: int, links: int) -> int:
    """Return the work of a trajectory that never has more terms than its inputs have values.

    Each input is split at least once to be amplified, and once to be measured.
    """
    grouped = PER_GROUPED_TERM * (UNCACHED_SLOWER if 1 << inputs > CACHED_TERMS else 1)
    return (links * PER_LINKED_TERM + 2 * inputs * grouped) << inputs

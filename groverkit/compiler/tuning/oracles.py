"""Two changes that `choice.py` makes to an oracle before it compiles searches with it.

`kept` stops the compiler from building the oracle anew. `blinded` hides where a single solution is,
so that the steps which tuning chooses cannot give it away. Both take and return a `Marker`: an
oracle's circuit, together with its `source`, the `Oracle` that synthesis made.
"""

from __future__ import annotations

from dataclasses import replace

from qiskit import QuantumCircuit

from groverkit.logic import Marked
from groverkit.search.marker import Marker, is_formula


def kept(marker: Marker) -> Marker:
    """Return the oracle flagged as if the user had named its method, so that it is not rebuilt."""
    return replace(marker, source=marker.source and replace(marker.source, method_given=True))


def blinded(marker: Marker) -> Marker:
    """Return the oracle between X gates that move its one solution to 1…1.

    Every marked state is thus tuned as the same one. The oracle is returned as it is if it does not
    have exactly one solution, if that solution is not known already, or if X gates could make a
    valid input an invalid one.
    """
    source, ones = marker.source, (1 << marker.num_vars) - 1
    if source is None or (is_formula(source.function) and not source.enumerated):
        return marker  # finding the solution would mean solving the problem
    if any(integer.size < 1 << integer.width for integer in source.function.integers):
        return marker  # some bit patterns of an integer are not values of it
    if len(states := source.function.solutions()) != 1:
        return marker
    flips = QuantumCircuit(marker.circuit.num_qubits)
    for qubit in range(marker.num_vars):
        if not states[0] >> qubit & 1:
            flips.x(qubit)
    circuit = flips.compose(marker.circuit).compose(flips)
    function = Marked(source.function.variables, frozenset([ones]))
    return replace(
        marker, circuit=circuit, source=replace(source, function=function, _circuit=circuit)
    )

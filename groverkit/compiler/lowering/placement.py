"""Move a routed circuit to the qubits and couplers where it meets the least error.

In: a circuit on a device's couplers. Out: the same circuit on another copy of the graph that its
two-qubit gates form. Each qubit is charged for its gates, its readout and its waits, and each
coupler for its gates. A beam search places the qubits one by one, each beside one already placed.

`portfolio.py` calls `best_placed` on each good draft. `_usage` counts what the circuit does on each
of its qubits, which are called *nodes* here to tell them from the device's qubits. `_errors` has
the device's rates, and `_beam_search` finds a qubit for each node. No gate is added or removed.
"""

from __future__ import annotations

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit

from groverkit.compiler.networks.waiting import LAYER
from groverkit.compiler.prediction import idle_rate
from groverkit.compiler.used_qubits import active_qubits, measured_qubits, moved
from groverkit.hardware.device import Device, Floats, adjacency, breadth_first

_WIDTH, _LEAST_WIDTH = 2000, 20  # partial placements that are kept, at most and at least
_FULL_WIDTH_SIZE = 30  # nodes times neighbours of a qubit, beyond which the beam narrows
_UNIT = 1e-9  # errors are added as whole multiples of this, so that ties fall alike everywhere


class _Usage(NamedTuple):
    """What a circuit does with its nodes."""

    pairs: Counter[tuple[int, int]]  # the two-qubit gates on each pair of nodes, the lower first
    gates: Floats  # the two-qubit gates on each node
    depth: float  # the layers of two-qubit gates


class _Errors(NamedTuple):
    """A device's error rates, as arrays indexed by qubit."""

    couplers: Floats  # of a gate on each pair of qubits, in `_UNIT`; infinite if not coupled
    gate: Floats  # of a one-qubit gate
    readout: Floats  # of a measurement
    idle: Floats  # of a second of waiting
    neighbours: NDArray[np.intp]  # a row for each qubit, padded with -1


def best_placed(circuit: QuantumCircuit, device: Device) -> QuantumCircuit:
    """Return the circuit on the qubits with the least error found, which may be its own."""
    used = active_qubits(circuit)
    usage, errors = _usage(circuit, used), _errors(device)
    measured = np.isin(used, measured_qubits(circuit)).astype(np.float64)
    waits = LAYER * device.gate_seconds * (usage.depth - usage.gates)
    # node_costs[node, qubit] is the error of that node on that qubit, apart from its couplers.
    # A node is taken to have a one-qubit gate before and after each of its two-qubit gates.
    charges = (usage.gates + 1, errors.gate), (measured, errors.readout), (waits, errors.idle)
    node_costs = np.rint(sum(amount[:, None] * rate for amount, rate in charges) / _UNIT)

    places, cost = _beam_search(usage, node_costs, errors)
    present_cost = node_costs[range(len(used)), used].sum() + sum(
        gates * errors.couplers[used[a], used[b]] for (a, b), gates in usage.pairs.items()
    )
    if cost >= present_cost:
        return circuit
    return moved(circuit, {used[node]: qubit for node, qubit in places.items()}, device.num_qubits)


def _usage(circuit: QuantumCircuit, used: tuple[int, ...]) -> _Usage:
    """Count the circuit's two-qubit gates. Node i is its qubit `used[i]`."""
    node_of = {circuit.qubits[q]: i for i, q in enumerate(used)}
    pairs: Counter[tuple[int, int]] = Counter()
    layer, gates = np.zeros((2, len(used)))
    for gate in circuit.data:
        if len(gate.qubits) == 2 and gate.name != "barrier":
            a, b = sorted(node_of[qubit] for qubit in gate.qubits)
            pairs[a, b] += 1
            layer[a] = layer[b] = max(layer[a], layer[b]) + 1
            gates[a] += 1
            gates[b] += 1
    return _Usage(pairs, gates, layer.max())


def _beam_search(
    usage: _Usage, node_costs: Floats, errors: _Errors
) -> tuple[dict[int, int], float]:
    """Return the best qubit found for each node, and the total error; infinite if none fit."""
    num_nodes, num_qubits = node_costs.shape
    # Go breadth first from the busiest node, so that a node is placed after one of its partners.
    partners, order = adjacency(num_nodes, tuple(usage.pairs)), list[int]()
    for node in np.argsort(-usage.gates, kind="stable").tolist():
        order += [] if node in order else breadth_first(partners, node)
    size = max(_FULL_WIDTH_SIZE, num_nodes * errors.neighbours.shape[1])
    width = max(_LEAST_WIDTH, _WIDTH * _FULL_WIDTH_SIZE // size)

    # Each row of `places` is a partial placement: the qubits of the first nodes of `order`.
    places, costs = np.zeros((1, 0), np.intp), np.zeros(1)
    for count, node in enumerate(order):
        # For each row, `options` has the qubits that this node could take, and `total` the costs.
        placed = [other for other in partners[node] if other in order[:count]]
        if placed:
            options = errors.neighbours[places[:, order.index(placed[0])]]
        else:
            options = np.tile(np.arange(num_qubits), (len(places), 1))
        total = costs[:, None] + node_costs[node, options]
        for other in placed:
            gates = usage.pairs[min(node, other), max(node, other)]
            total += gates * errors.couplers[places[:, order.index(other), None], options]
        occupied = (options[:, :, None] == places[:, None, :]).any(axis=2)
        total[(options < 0) | occupied] = np.inf
        best = np.argsort(total, axis=None, kind="stable")[:width]
        best = best[np.isfinite(total.flat[best])]
        places = np.column_stack([places[best // options.shape[1]], options.flat[best]])
        costs = total.flat[best]
    if not len(costs):
        return {}, np.inf
    return dict(zip(order, places[0].tolist())), costs[0]


@lru_cache(maxsize=16)
def _errors(device: Device) -> _Errors:
    """Return the device's rates. A probability p becomes -log(1 - p), so that errors add up."""
    size = device.num_qubits
    couplers = np.full((size, size), np.inf)
    for (a, b), error in device.couplers.items():
        couplers[a, b] = couplers[b, a] = round(-np.log1p(-error) / _UNIT)
    gate, readout = (
        -np.log1p(-np.minimum(device.qubit_errors(names), 0.99))
        for names in (device.profile.one_qubit_gates, ("measure",))
    )
    idle = np.array([idle_rate(device.target, q) for q in range(size)])
    most = max(1, *map(len, device.neighbours))
    neighbours = np.array([(*row, *[-1] * (most - len(row))) for row in device.neighbours])
    return _Errors(couplers, gate, readout, idle, neighbours)

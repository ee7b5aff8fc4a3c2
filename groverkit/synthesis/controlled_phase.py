"""A phase on the state in which all qubits are 1, as a Qiskit circuit with few two-qubit gates.

This is the core of a search's amplify stage, so `search/` and the compiler call it. It uses the
same constructions as the oracles do. A phase of π is the sign flip of one product of all the
qubits, which `long_cubes` builds. Any other angle goes to `products.controlled_phase`. Neighbouring
gates are then cancelled.

>>> controlled_phase(3).num_nonlocal_gates()  # a CCZ
6
"""

from __future__ import annotations

import math

from qiskit import QuantumCircuit

from groverkit.gates import emit
from groverkit.gates.cancel import cancelled
from groverkit.synthesis.algebra.cubes import Cube
from groverkit.synthesis.constructions import products
from groverkit.synthesis.constructions.long_cubes import long_cubes


def controlled_phase(
    num_qubits: int, angle: float = math.pi, *, clean: int = 0, dirty: int = 0
) -> QuantumCircuit:
    """Return the circuit that multiplies |1…1> of the first `num_qubits` by exp(i angle).

    Helper qubits follow, which may make the circuit shorter: first `clean` ones, which must hold 0,
    and then `dirty` ones, which may hold anything. All are given back unchanged.
    """
    total = num_qubits + clean + dirty
    clean_wires = range(num_qubits, num_qubits + clean)
    half_turns = angle / math.pi
    if half_turns % 2 == 1:
        all_ones = Cube(positive=(1 << num_qubits) - 1, negative=0)
        # `long_cubes` may borrow any wire outside the cube, so it needs no list of the dirty ones.
        gates = long_cubes([all_ones], wires=total, clean=clean_wires)
    else:
        gates = products.controlled_phase(
            range(num_qubits), half_turns, clean=clean_wires, dirty=range(clean_wires.stop, total)
        )
    return emit.append(QuantumCircuit(total), cancelled(gates))

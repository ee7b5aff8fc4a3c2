"""The circuit of phase estimation on a search's Grover operator.

`gk.count` runs it to estimate the number of solutions. The Grover operator G is one query followed
by one diffusion. If a share sin²θ of the items are solutions, its eigenvalues are exp(±2iθ), so
measuring their phase gives θ. The circuit has four parts:

1. The search's init stage, and Hadamard gates on `bits` further *counting qubits*.
2. G, G², G⁴ and so on, each controlled by one counting qubit: 2^bits - 1 queries in all.
3. The inverse quantum Fourier transform (QFT) of the counting qubits.
4. Their measurement, which gives a number y with θ close to ±π y / 2^bits, modulo π.

`ideal_probabilities` gives the distribution of y without simulating these gates.
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister
from qiskit.synthesis import synth_qft_full

from groverkit.search import simulate
from groverkit.search.base import Search, check_gates
from groverkit.search.circuits import lowered
from groverkit.search.marker import as_boolean
from groverkit.search.plane import Iterations


class CountingCircuit:
    """Phase estimation with `bits` counting qubits, which follow the qubits of the search.

    A controlled G would be costly if every gate of the oracle needed the control, so only the
    reflections get it. Where the control is 0, an even power of G is then an even number of queries
    in a row, which cancel. G itself has just one query. There the control decides whether the
    Boolean oracle's output is |->, so that the query flips signs, or |+>, so that it does nothing.
    """

    def __init__(self, search: Search, bits: int) -> None:
        self.kit = replace(search.kit, marker=as_boolean(search.kit.marker), _amplifiers={})
        self.bits = bits
        self.queries = (1 << bits) - 1
        self.num_qubits = self.kit.num_qubits + bits

    @cached_property
    def _iteration(self) -> QuantumCircuit:
        """One query and one reflection, which the last qubit controls."""
        kit = self.kit
        circuit = kit.oracle.circuit.copy()
        circuit.add_register(QuantumRegister(1, "control"))
        return circuit.compose(kit.reflection(math.pi, controlled=True))

    @property
    def gates(self) -> int:
        """The number of gates in all iterations, found without laying them out."""
        return self.queries * len(self._iteration.data)

    def circuit(self) -> QuantumCircuit:
        """Return the circuit, which measures the counting qubits."""
        check_gates(self.gates)
        circuit, counting = self.kit.init.circuit.copy(), QuantumRegister(self.bits, "counting")
        system, target = list(circuit.qubits), self.kit.marker.num_vars
        circuit.add_register(counting, ClassicalRegister(self.bits, "meas"))
        circuit.h(counting)
        for power, control in enumerate(reversed(counting)):  # this order spares the QFT's swaps
            if power == 0:
                # Z takes the output to |+>, and CZ takes it back to |-> where the control is 1. The
                # Z on the control supplies a factor of -1 that G has and the reflection lacks. In
                # even powers that factor cancels.
                circuit.z([target, control])
                circuit.cz(control, target)
            for _ in range(2**power):
                circuit.compose(self._iteration, [*system, control], inplace=True, copy=False)
            if power == 0:  # put the output back in |->
                circuit.cz(control, target)
                circuit.z(target)
        transform = lowered(synth_qft_full(self.bits, do_swaps=False, inverse=True), "The QFT")
        circuit.compose(transform, counting, inplace=True)
        circuit.measure(counting, range(self.bits))
        return circuit

    def ideal_probabilities(self) -> NDArray[np.float64]:
        """Return the probability of each reading y without noise.

        It depends only on the overlaps c(d) = <s|G^d|s> of the start |s> with itself after d
        iterations. With M = 2^bits, it is proportional to the sum of (M - |d|) c(d) exp(-2πi dy/M)
        over -M < d < M. The overlaps come from a simulation if that is small, and else from the
        formula c(d) = cos 2dθ.
        """
        size, items = 2**self.bits, self.kit.items
        if simulate.stepwise(self.kit, self.queries):
            images = simulate.states(self.kit, [Iterations(self.queries)])
            sums = [state.sum() for name, state in images if name != "oracle"]
            overlaps = np.array(sums) / math.sqrt(items)
        else:
            theta = math.asin(math.sqrt(simulate.solutions(self.kit).size / items))
            overlaps = np.cos(2 * theta * np.arange(size))
        spectrum = np.fft.fft(overlaps * np.arange(size, 0, -1)).real
        # Negative d give as much as positive d. Doubling counts d = 0 twice, so take that off once.
        weights: NDArray[np.float64] = np.maximum(2 * spectrum - size, 0)
        weights /= weights.sum()
        return weights

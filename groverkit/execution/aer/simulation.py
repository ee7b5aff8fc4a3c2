"""One circuit on Aer: its counts, or the probabilities of its outcomes.

`executor.py` makes a `Simulation` for a noiseless run, and `noise_sources.py` for a noisy one. It
picks Aer's method, and `calls.py` then makes the calls. Without noise the method is a state vector.
With noise it is whichever is estimated to be cheaper: one density matrix for all shots, or a state
vector for each shot with random errors of its own, which is called a *trajectory*.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit
from qiskit.transpiler import Target

from groverkit.compiler.used_qubits import active_qubits, measured_qubits
from groverkit.execution.aer import work
from groverkit.execution.aer.calls import Call, Reading, with_steps
from groverkit.support.child_process import one_child


@dataclass(frozen=True)
class Simulation:
    """A circuit as Aer will run it, with its noise model (None for none) and its device."""

    circuit: QuantumCircuit
    model: Any = None  # an Aer `NoiseModel`
    target: Target | None = None  # the gates and their durations, which decoupling needs
    notes: tuple[str, ...] = ()  # what the noise model leaves out

    def counts(self, simulator: Any, shots: int, seed: int) -> dict[str, int]:
        """Return measured bit strings, bit 0 rightmost."""
        return dict(self._run(simulator, self.circuit, _counts, shots, seed))

    def probabilities(self, simulator: Any, shots: int, seed: int) -> NDArray[np.float64]:
        """Return the probability of each final outcome, before readout error.

        That is exact with a density matrix, and otherwise the mean of `shots` trajectories.
        """
        from qiskit_aer.library import SaveProbabilities

        qubits = measured_qubits(self.circuit)
        # Aer is asked to save the probabilities in place of the measurements.
        circuit = with_steps(self.circuit, [s for s in self.circuit.data if s.name != "measure"])
        circuit.append(SaveProbabilities(len(qubits)), qubits)
        return np.asarray(self._run(simulator, circuit, _weights, shots, seed) / shots, np.float64)

    def method(self, shots: int) -> str:
        """Return Aer's method for this run, or raise if it is out of reach."""
        size = len(active_qubits(self.circuit)), len(self.circuit.data)
        work.check_work(*size, shots, self.model is not None)
        return "statevector" if self.model is None else work.noisy_work(*size, shots)[1]

    def _run(
        self, simulator: Any, circuit: QuantumCircuit, read: Reading, shots: int, seed: int
    ) -> Any:
        """Run `circuit` in pieces, and return the sum of what `read` takes from each result.

        A method that the user set on the simulator is kept.
        """
        method = simulator.options.method
        method = self.method(shots) if method == "automatic" else method
        call = Call(simulator, circuit, self.model, method, active_qubits(circuit))
        with one_child():
            return call.sampled(read, shots, seed)


def _counts(result: Any, _shots: int) -> Counter[str]:
    return Counter(result.get_counts())


def _weights(result: Any, shots: int) -> Any:
    """Return a piece's probabilities times its shots, so that their sum is a weighted one."""
    return shots * np.asarray(result.data()["probabilities"])

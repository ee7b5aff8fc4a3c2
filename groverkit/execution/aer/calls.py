"""A call to Aer, and the way in which it is cut into pieces: by shots, or by gates.

Where each shot takes its own course, as under noise on a state vector, the shots are dealt into
several calls. Where one pass through the gates serves all shots, that pass is cut: each call saves
the state, the next loads it, and the last one measures. `pieces.py` sizes and runs the calls.

`simulation.py` makes a `Call` and asks for `Call.sampled`, which chooses among these ways. Costs
are estimated as *work*, in the units of `work.py`: roughly nanoseconds. A state that is too large
to save and load is not cut at all. It runs as one call in a child process, and a timed sample of
its gates tells the progress display how long that will take.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, Gate, Instruction

from groverkit.execution.aer import pieces, work
from groverkit.support.errors import GroverkitError
from groverkit.support.progress import Advance, progress
from groverkit.support.words import plural

# The methods whose state can be saved and loaded, with Aer's instruction that saves it.
_SAVED = {"statevector": "SaveStatevector", "density_matrix": "SaveDensityMatrix"}
_MOST_RELOADED = 1 << 22  # amplitudes; handing a state back to Aer takes six times its memory
_KRAUS_SLOWER = 3  # how much slower relaxation makes a density matrix than depolarising noise
_TIMED_ONE_IN = 40  # one gate in so many is timed, where the state is too large to hand back
_OTHER_METHODS_QUBITS = 16  # the cost of other methods is guessed as that of a state this wide
# Takes Aer's result and its number of shots, and returns something that can be added up.
Reading = Callable[[Any, int], Any]


@dataclass(frozen=True)
class Call:
    """All that Aer is given, and the qubits that take part."""

    simulator: Any
    circuit: QuantumCircuit
    model: Any  # an Aer `NoiseModel`, or None
    method: str  # Aer's simulation method, such as "statevector"
    qubits: tuple[int, ...]

    def sampled(self, read: Reading, shots: int, seed: int) -> Any:
        """Run all the shots, and return the sum of what `read` takes from each piece's result."""
        width, gates = len(self.qubits), len(self.circuit.data)
        dense, can_save = self.method == "density_matrix", self.method in _SAVED
        if not can_save:
            width = min(width, _OTHER_METHODS_QUBITS)
        if dense:
            one_pass = _KRAUS_SLOWER * work.density_work(width, gates)
        else:
            one_pass = work.noiseless_work(width, gates)
        handover, run = work.handover_work(self.circuit), partial(self._read, read)

        # Under noise on a state vector, each shot draws errors of its own.
        if self.model is not None and not dense:
            each = work.trajectory_work(width, gates)
            return pieces.in_shots(run, shots, seed, fixed=handover, each=each)

        # After a measurement in mid-circuit or the like, each shot takes its own course too.
        if (parts := _gates_and_measurements(self.circuit, dense)) is None:
            return pieces.in_shots(run, shots, seed, fixed=handover, each=one_pass)

        # One pass serves all shots. Cut it only if it is long and its state can be saved.
        whole_call = handover + one_pass
        if not can_save or whole_call * (1 + shots // pieces.MOST_SHOTS) <= pieces.SHORT:
            return pieces.in_shots(run, shots, seed, fixed=whole_call, each=work.PER_SAMPLE)
        body, ending = parts
        label = f"Simulating {plural(shots, 'shot')}"
        unmeasured = replace(self, circuit=with_steps(self.circuit, body))
        amplitudes = 4**width if dense else 2**width

        # The state is too large to load again, so time some gates and then make a single call.
        if amplitudes > _MOST_RELOADED:
            with progress(label) as advance:
                timing_work = whole_call // _TIMED_ONE_IN
                seconds = pieces.carried_out(unmeasured._estimated_seconds, timing_work, advance)
            with progress(label, seconds=seconds) as advance:
                return pieces.carried_out(partial(_whole, run, shots, seed), whole_call, advance)

        # Apply the gates piece by piece, and then draw the shots from the final state.
        reload = work.PER_CALL + amplitudes * work.PER_RELOADED_AMPLITUDE
        each_gate = whole_call // gates
        state = pieces.in_gates(unmeasured._evolve, len(body), label, fixed=reload, each=each_gate)
        run = partial(self._continued(state, ending)._read, read)
        return pieces.in_shots(run, shots, seed, fixed=reload, each=work.PER_SAMPLE)

    def _read(self, read: Reading, shots: int, seed: int) -> Any:
        """Call Aer once, and return what `read` takes from its result."""
        options = {"shots": shots, "seed_simulator": seed, "noise_model": self.model}
        job = self.simulator.run(self.circuit, method=self.method, **options)
        try:
            result = job.result()
        except KeyboardInterrupt:
            if not job.cancel():
                job.result()  # the piece is short, and Aer's thread must not be left busy
            raise
        if not result.success:
            raise GroverkitError(f"Aer could not run the circuit: {result.status}")
        return read(result, shots)

    def _continued(self, state: Any, steps: list[CircuitInstruction]) -> Call:
        """Return a call that takes these steps from a saved state, or from |0…0> for None."""
        if state is not None:  # Aer's own class would check the state, which takes far longer
            load = Instruction(f"set_{self.method}", len(self.qubits), 0, [state])
            steps = [
                CircuitInstruction(load, [self.circuit.qubits[q] for q in self.qubits]),
                *steps,
            ]
        return replace(self, circuit=with_steps(self.circuit, steps))

    def _evolve(self, state: Any, start: int, stop: int) -> Any:
        """Apply the gates from `start` up to `stop` to a saved state, and return the new one."""
        from qiskit_aer import library

        call = self._continued(state, self.circuit.data[start:stop])
        save = getattr(library, _SAVED[self.method])
        call.circuit.append(save(len(self.qubits), label="state"), self.qubits)
        return call._read(lambda result, _: np.asarray(result.data()["state"]), 1, 0)

    def _estimated_seconds(self, _: Advance) -> float:
        """Return the seconds that all the gates will take, from the time of a sample of them."""
        from qiskit_aer.library import SaveAmplitudesSquared

        gates = len(self.circuit.data)
        count = max(1, gates // _TIMED_ONE_IN)
        # Time a call without gates, and one with `count` gates from the middle of the circuit. The
        # first gives the fixed cost, and the difference is scaled up to all gates.
        seconds = []
        for taken in (0, count):
            call = self._continued(None, self.circuit.data[gates // 2 : gates // 2 + taken])
            call.circuit.append(SaveAmplitudesSquared(len(self.qubits), [0]), self.qubits)
            seconds.append(call._read(lambda result, _: float(result.time_taken), 1, 0))
        return float(seconds[0] + max(0.0, seconds[1] - seconds[0]) * gates / count)


def _whole(run: Callable[[int, int], Any], shots: int, seed: int, _: Advance) -> Any:
    """Run all shots in one call, in the form that `pieces.carried_out` takes."""
    return run(shots, seed)


def _gates_and_measurements(
    circuit: QuantumCircuit, dense: bool
) -> tuple[list[CircuitInstruction], list[CircuitInstruction]] | None:
    """Split a circuit into its gates and the measurements that follow them.

    Return None if one pass cannot serve all shots: a qubit is used after it is measured, or some
    instruction is no gate, as a branch is. `dense` says that the state is a density matrix.
    """
    body, ending, read = [], [], set()
    for step in circuit.data:
        waiting = step.name in ("barrier", "delay")
        certain = step.name == "reset" and dense  # a density matrix holds both of its branches
        if step.name in ("measure", "save_probabilities"):
            ending.append(step)
            read.update(step.qubits)
        elif not read.isdisjoint(step.qubits):
            if not waiting:
                return None
        elif waiting or certain or step.is_standard_gate() or isinstance(step.operation, Gate):
            body.append(step)
        else:
            return None
    return body, ending


def with_steps(circuit: QuantumCircuit, steps: list[CircuitInstruction]) -> QuantumCircuit:
    """Return a circuit with the same registers that holds these instructions, unchecked."""
    result = circuit.copy_empty_like()
    for step in steps:
        result._append(step)
    return result

"""What a circuit does to basis states. Every check and every reading of a circuit asks here.

Many states are given at once as columns: bit r of `columns[q]` is qubit q of the rth state. Qubits
past the last column are 0.

A state's *image* is the basis state that it should end in, and the result is its amplitude there.
All states first go through `product_states.py`, which is quick while the wires stay unentangled.
Those that it gives up go to `entangled_states.py`: one by one, or together in one full vector.

The circuit must be *lowered* to one-qubit gates, CX and CZ. A CZ gives each of the four states of
two qubits back, the last with the sign -1:

>>> circuit = QuantumCircuit(2)
>>> _ = circuit.cz(0, 1)
>>> Simulator(circuit).amplitudes([0b1010, 0b1100], size=4).real.round().tolist()
[1.0, 1.0, 1.0, -1.0]

A state that is given up has the amplitude NaN. One that is *astray* ends elsewhere than in its
image, so its amplitude has a modulus other than 1. A *term* is one nonzero amplitude of a state.
"""

from __future__ import annotations

import cmath
from collections.abc import Sequence
from functools import reduce
from operator import or_

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit

from groverkit.gates.emit import HADAMARD
from groverkit.logic import bits
from groverkit.support.errors import GroverkitError
from groverkit.verification.simulation import entangled_states, product_states, state_arrays
from groverkit.verification.simulation.flatten import FlatGate, steps

TOLERANCE = 1e-7  # how far an amplitude may be from the right one
SLOW_WORK = 1 << 23  # gates times terms, for states that get entangled
_DENSE_GAIN = 64  # how many amplitudes of a full vector cost what one term does
_TRIED_FIRST = 4  # states that are followed singly before a full vector is considered
_WHEN_TOO_MANY = 256  # the same, where no full vector fits and not all states can be reached
Amplitudes = NDArray[np.complex128]


class Simulator:
    """A lowered circuit, with a Hadamard before and after it on each of its `outputs`.

    Between those, an oracle that flips an output y by f(x) is the phase oracle of y & f(x).
    `varied` says that a wire takes another state for almost every input.
    """

    def __init__(
        self, circuit: QuantumCircuit, outputs: Sequence[int] = (), *, varied: bool = False
    ) -> None:
        turns = [FlatGate("h", wire, -1, HADAMARD) for wire in outputs]
        self.steps, self.width = [*turns, *steps(circuit), *turns], circuit.num_qubits
        self.phase = float(circuit.global_phase)
        self._varied = varied

    def amplitudes(
        self,
        columns: Sequence[int],
        size: int,
        images: Sequence[int] | None = None,
        *,
        only_quickly: bool = False,
    ) -> Amplitudes:
        """Run distinct basis states, and return each one's amplitude on its expected output.

        There are `size` states. Bit r of `columns[q]` is qubit q of state number r. `images` gives
        the expected outputs in the same way; by default each state should end as it began.

        If a state ends elsewhere with amplitude ε, its result is reduced by about a further ε.
        Otherwise a small error would show only as ε². Once one such state is found, the results of
        others may be NaN. With `only_quickly`, the slow simulation of entangled states is not
        tried, and `Entangled` is raised if it would be needed.
        """
        found = self.attempt(columns, size, images, work=0 if only_quickly else SLOW_WORK)
        if np.isnan(found).any() and not astray(found).any():
            if only_quickly:
                raise product_states.Entangled
            raise GroverkitError(
                f"Cannot simulate this circuit on every input: it entangles them, and has over "
                f"{entangled_states.MAX_DENSE_QUBITS} qubits. Try a smaller instance."
            )
        return found

    def attempt(
        self,
        columns: Sequence[int],
        size: int,
        images: Sequence[int] | None = None,
        *,
        work: int,
        most_states: int = product_states.MAX_STATES,
    ) -> Amplitudes:
        """Return the amplitudes that can be found within a budget, and NaN for the others.

        `columns`, `size` and `images` give the states and their expected outputs, as described in
        `amplitudes`. `work` is the budget for states that get entangled, counted as gates times
        nonzero amplitudes; with 0 they are not followed. `most_states` is the number of distinct
        states of one wire beyond which `product_states.py` gives up inputs.
        """
        columns, images = self._padded(columns), self._padded(columns if images is None else images)
        if self._varied:
            found = state_arrays.amplitudes(self.steps, columns, images, size)
        else:
            found = product_states.amplitudes(self.steps, columns, images, size, most_states)
        if work and np.isnan(found).any() and not astray(found).any():
            self._complete(found, columns, images, work)
        return found * cmath.exp(1j * self.phase)

    def changed(self, state: int) -> int:
        """Return the mask of the qubits that a basis state is seen not to get back."""
        terms, _ = entangled_states.sparse(self.steps, state, SLOW_WORK)
        ends = (end for end, amplitude in (terms or {}).items() if abs(amplitude) > TOLERANCE / 8)
        return reduce(or_, (end ^ state for end in ends), 0)

    def _complete(
        self, found: Amplitudes, columns: Sequence[int], images: Sequence[int], work: int
    ) -> None:
        """Replace the NaNs in `found` by simulating those states with their entanglement.

        States are followed one by one, while the cost so far suggests that the budget will do for
        all. If it will not, one full state vector takes them all, provided that it fits. Otherwise
        the rest stay NaN. One state that is astray ends the work, since the circuit is then wrong.
        """
        rows = np.flatnonzero(np.isnan(found))
        states, ends = _picked(columns, len(found), rows), _picked(images, len(found), rows)
        vector_work = (len(self.steps) << self.width) // _DENSE_GAIN
        # Where a full vector fits, single states may take up to half of its work.
        fits = self.width <= entangled_states.MAX_DENSE_QUBITS and work >= min(
            vector_work, SLOW_WORK
        )
        budget = min(work, vector_work // 2) if fits else work
        spent = 0
        for done, (row, state, end) in enumerate(zip(rows, states, ends), 1):
            terms, used = entangled_states.sparse(self.steps, state, budget - spent)
            if terms is None:
                break
            found[row], spent = entangled_states.overlap(terms, end), spent + used
            if astray(found[row : row + 1])[0] or done == len(rows):
                return
            enough = _TRIED_FIRST if fits else _WHEN_TOO_MANY
            if done >= enough and spent * len(rows) > budget * done:
                break
        if fits:
            found[rows] = entangled_states.dense(self.steps, states, ends, self.width)

    def _padded(self, columns: Sequence[int]) -> list[int]:
        return [*columns, *[0] * (self.width - len(columns))]


def _picked(columns: Sequence[int], size: int, rows: NDArray[np.intp]) -> list[int]:
    """Return some rows of the columns, each as a basis state."""
    chosen = (bits.from_array(bits.to_array(column, size)[rows]) for column in columns)
    return bits.transposed(chosen, len(rows))


def astray(found: Amplitudes) -> NDArray[np.bool_]:
    """Return where a state is known not to end in its image."""
    return np.asarray(abs(abs(found) - 1) > TOLERANCE)


def unsigned(found: Amplitudes, signs: int) -> Amplitudes:
    """Return amplitudes with the expected signs taken off, so that a right one is 1."""
    return np.where(bits.to_array(signs, len(found)), -found, found)


def wrong_rows(found: Amplitudes, signs: int = 0) -> NDArray[np.intp]:
    """Return where the amplitudes are known not to be -1 on the mask `signs` and 1 elsewhere."""
    return np.flatnonzero(abs(unsigned(found, signs) - 1) > TOLERANCE)

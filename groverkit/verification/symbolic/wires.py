"""One qubit's state as a function of signals.

In go the qubit's gates, with a signal for the control of each CZ. Out comes the signal of its bit,
whenever it holds one. Between two Hadamards, a CZ under a adds a to the bit:

>>> from groverkit.gates.emit import HADAMARD
>>> signals = Signals(num_vars=2)
>>> a, b = signals.inputs
>>> wire = Wire(signals, b)
>>> wire.apply(HADAMARD)
>>> wire.reflect(a)
>>> wire.read() is None  # in superposition
True
>>> wire.apply(HADAMARD)
>>> wire.read() == a ^ b
True

A *signal* is a bit that depends on the circuit's inputs, held as a symbol (see `signals.py`).

`reading.py` keeps a `Wire` for each qubit. One-qubit gates are only multiplied up (`apply`). A
controlled gate (`reflect`) waits in a list, until the gates in that list together just flip the bit
or keep it, as those of a whole Toffoli do. The flip is then XORed into the wire's signal.

A `Matrix` is a 2 x 2 gate as four numbers, row by row. A *reflection*, or half turn, is a gate that
is its own inverse, such as Z or X. `flips(gate)` is True if a gate exchanges |0> and |1>, False if
it keeps them, and None if it mixes them.
"""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from groverkit.gates.emit import IDENTITY, Matrix, product
from groverkit.logic import bits
from groverkit.logic.linear import AffineBasis
from groverkit.verification.simulation.links import NOISE, PAULI_Z, adjoint, flips
from groverkit.verification.symbolic.ledger import MAX_TABLE_SIGNALS, Ledger, odd_rows
from groverkit.verification.symbolic.signals import Signals

Reflection = tuple[int, Matrix]
"""A control signal, and the gate that applies where it is 1, moved in front of `own_gates`."""


class Wire:
    """One qubit, whose state is |`value`> with first `window` and then `own_gates` applied to it.

    `value` is a signal, and `own_gates` is the product of the wire's one-qubit gates. The *window*
    lists the controlled gates whose effect cannot yet be written as a change of `value`. Their
    product is kept as one matrix for each value of their controls. Once each of those matrices
    either keeps or exchanges |0> and |1>, the window *closes*: the exchanges are XORed into
    `value`, the phases go to `ledger` if there is one, and the list is emptied.
    """

    def __init__(self, signals: Signals, value: int) -> None:
        self._signals = signals
        self.ledger: Ledger | None = None  # phases are dropped until there is one
        self.restart(value)

    def restart(self, value: int) -> None:
        """Put the wire in the state |value>."""
        self.own_gates, self.value = IDENTITY, value
        self.window: list[Reflection] = []
        self._start = value
        self._history: list[Reflection] = []  # all controlled gates since the restart, for `angle`
        self._span = AffineBasis()  # the window's linearly independent controls
        # The window's matrices; None if it is empty or has too many controls.
        self._table: NDArray[np.complex128] | None = None

    def apply(self, gate: Matrix) -> None:
        """Apply a gate on this wire alone."""
        self.own_gates = product(gate, self.own_gates)

    def read(self) -> int | None:
        """Return the wire's bit, or None if it is in superposition for some input.

        If it holds a bit, `own_gates` is folded into `value`, and its phases go to the ledger.
        """
        gate = self.own_gates
        flipped = None if self.window else flips(gate)
        if flipped is None:
            return None
        if self.ledger:
            self.ledger.add_factor(gate[2] if flipped else gate[0], self.value ^ 1)
            self.ledger.add_factor(gate[1] if flipped else gate[3], self.value)
        self.restart(self.value ^ flipped)
        return self.value

    def reflect(self, control: int, gate: Matrix = PAULI_Z) -> None:
        """Apply a gate that is its own inverse where a signal is 1."""
        # Bit 0 of a signal negates it. A gate under NOT s is the gate always, and again under s.
        if control & 1:
            self.apply(gate)
        if control > 1:  # not a constant
            step = control & ~1, self._moved_to_front(gate)
            self._history.append(step)
            # A plain flip whose phases are not wanted can skip the window.
            if self.window or self.ledger or (flipped := flips(step[1])) is None:
                self._extend(step)
            elif flipped:
                self.value = self._signals.xor(self.value, step[0])

    @property
    def controls(self) -> int:
        """How many independent signals the window depends on, up to just past the limit."""
        return len(self._span.members)

    def angle(self) -> list[tuple[float, int]] | None:
        """Return the state's angle from |0> on the Bloch sphere, as pairs of an angle and a signal.

        The state's angle is, up to its sign, the sum of the listed angles whose signals are 1. An
        even multiple of π means |0>, and an odd multiple |1>. This works only if the state stays on
        one great circle through |0> and |1>, as it does for a qubit that sums rotations about one
        axis. Otherwise the result is None.

        With the one-qubit gates moved to the end, the state starts at the angle 0 or π, meets the
        controlled half turns in order, and is read along a last axis. Follow its angle d from the
        axis that comes next. Two things happen in turn:

        - A half turn whose control is 1 mirrors the circle in its axis, and so takes d to -d.
        - Going on from the axis at the angle α to the one at β adds α - β to d.

        Instead of negating d, we negate all that is added later, which changes only the sign of the
        result. If m is the XOR of the controls so far, a step therefore adds (α - β)(1 - 2m). That
        is α - β everywhere, and 2(β - α) where m is 1.

        Two CZ gates under a, with RY(-0.25) between them and RY(0.25) after, turn by 0.5 if a is 1:

        >>> signals = Signals(num_vars=1)
        >>> wire, a = Wire(signals, 0), signals.inputs[0]
        >>> for turn in -0.25, 0.25:
        ...     cos, sin = math.cos(turn / 2), math.sin(turn / 2)
        ...     wire.reflect(a)
        ...     wire.apply((cos, -sin, sin, cos))
        >>> [round(sum(t for t, s in wire.angle() if s in true), 9) for true in ({1}, {1, a})]
        [0.0, 0.5]
        """
        reading_axis = self._moved_to_front(PAULI_Z)
        axes = _axis_angles([*(gate for _, gate in self._history), reading_axis])
        if axes is None:
            return None
        terms = [(math.pi, self._start), (-axes[0], 1)]  # d at the start; the signal 1 always holds
        mirrored = 0  # the signal m
        for (control, _), axis, next_axis in zip(self._history, axes, axes[1:]):
            mirrored = self._signals.xor(mirrored, control)
            terms += [(axis - next_axis, 1), (2 * (next_axis - axis), mirrored)]
        return terms

    def _moved_to_front(self, gate: Matrix) -> Matrix:
        """Return the gate that does before the wire's own gates what this one does after them."""
        return product(adjoint(self.own_gates), product(gate, self.own_gates))

    def _extend(self, step: Reflection) -> None:
        """Add a step to the window and to its table, and close it if the wire holds a bit again.

        `table[:, :, r]` is the matrix where the independent controls spell r.
        """
        table = self._table if self.window else np.eye(2, dtype=complex)[:, :, None]
        self.window.append(step)
        if table is None:  # too many controls, so this window cannot close
            return
        members = self._span.coordinates(step[0])
        turned = (np.array(step[1]).reshape(2, 2) @ table.reshape(2, -1)).reshape(2, 2, -1)
        if members >= table.shape[2]:  # a new independent control
            table = np.concatenate([table, turned], axis=2)
        else:
            table = np.where(odd_rows(members, self.controls), turned, table)
        if abs(table[0, 0] * table[1, 0]).max() < NOISE:  # no matrix mixes |0> and |1>
            self._close(table)
        else:
            self._table = table if self.controls <= MAX_TABLE_SIGNALS else None

    def _close(self, table: NDArray[np.complex128]) -> None:
        """Empty the window: XOR its flips into the value, and give its phases to the ledger.

        `table` holds the window's matrix for each value of its controls. The controls are sorted
        first, so that the inverse gates, which meet them in another order, make the same signal.
        """
        basis, k = self._span.members, self.controls
        order = sorted(range(k), key=basis.__getitem__)
        # Give each control an axis of the array, the highest bit of r first, and reorder those.
        axes = [0, 1, *(k + 1 - v for v in reversed(order))]
        table = table.reshape([2] * (k + 2)).transpose(axes).reshape(2, 2, -1)
        variables, old = sorted(basis), self.value
        added = self._signals.function(bits.from_array(abs(table[1, 0]) > 0.5), variables)
        self.value = self._signals.xor(old, added)
        if self.ledger:
            self.ledger.add_toggle(old, self.value, variables, table)
        self.window, self._span, self._table = [], AffineBasis(), None


def _axis_angles(half_turns: list[Matrix]) -> list[float] | None:
    """Return the angle of each half turn's axis from the z axis, within a plane that holds all.

    Return None if no plane through the z axis holds them all. The half turn about the axis
    (x, y, z) is the matrix xX + yY + zZ, so its entry 0 is z, and its entry 2 is x + iy.
    """
    # The plane is fixed by the axis that leans furthest from z. Turn all axes about z until that
    # one has y = 0. Then the others must have y = 0 too.
    leaning = max((complex(gate[2]) for gate in half_turns), key=abs)
    turned = [gate[2] * leaning.conjugate() / max(abs(leaning), NOISE) for gate in half_turns]
    if any(abs(xy.imag) > NOISE for xy in turned):
        return None
    return [math.atan2(xy.real, gate[0].real) for xy, gate in zip(turned, half_turns)]

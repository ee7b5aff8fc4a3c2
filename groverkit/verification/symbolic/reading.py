"""Running a circuit on symbols, to read from its gates which inputs it gives the sign -1.

In goes a circuit. Out comes a `Reading`: a formula for the marked inputs, and formulas for the
inputs on which the circuit is no oracle at all. This one puts a XOR b on an ancilla, flips the sign
where that and c are 1, and clears the ancilla:

>>> from qiskit import QuantumCircuit
>>> circuit = QuantumCircuit(4)
>>> _ = circuit.cx([0, 1], 3), circuit.cz(2, 3), circuit.cx([1, 0], 3)
>>> marks, faults = read(Simulator(circuit), n=3, boolean=False)
>>> [x for x in range(8) if marks.evaluate([x & 1, x >> 1 & 1, x >> 2], 1)], faults
([5, 6], [])

The circuit is first split into U, a core, and U undone. It is an oracle if every state that U makes
of an input is only multiplied by the core, so the phases of U do not matter. The core's are added
up, and it must give each wire back as it got it. A circuit without that symmetry is all core.

`check.py` and `signs.py` call `read`, which takes these steps:

1. `mirror` splits the circuit into *links*: CZ gates, each with the one-qubit gates before it.
2. `_Run.outer` applies the links of U. Each `Wire` holds its bit as a *signal*, a symbolic function
   of the inputs for which `^ 1` is NOT. A CZ can be followed if one of its wires holds a bit.
3. `_Run.core` applies the core, and a `Ledger` adds up the phases.
4. `_Run.leave` compares each wire with what it held before the core.
5. `_as_formulas` turns the signals for the sign and the faults into formulas.

Some oracles count by adding up controlled rotations of one qubit. We say that this wire *sums
rotations*. It need not hold a bit when it is read, and `_Run._branch` then gives it an *unknown*: a
new symbol for its bit. A *branch* is the part of the state in which that bit has one of its two
values. At the end, `_over_branches` replaces each unknown by a function of the inputs.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from groverkit.gates.emit import IDENTITY, Matrix
from groverkit.logic.formula import Formula
from groverkit.verification.simulation.links import NOISE, Link, adjoint, mirror
from groverkit.verification.simulation.simulator import Simulator
from groverkit.verification.symbolic.ledger import ANGLE_BITS, Ledger, Unreadable, exact
from groverkit.verification.symbolic.reused_wires import required_sums
from groverkit.verification.symbolic.signals import Signals
from groverkit.verification.symbolic.wires import Reflection, Wire

# A wire that waits on this many independent controls is taken to sum rotations. One with fewer may
# be a Toffoli gate's target.
_SURELY_A_SUM = 4


class Reading(NamedTuple):
    """What a circuit does. On an input where no fault is true, it is the oracle of `marks`."""

    marks: Formula
    faults: list[Formula]


class _SummedAngle(NamedTuple):
    """The angle of a wire that sums rotations, as two signals.

    `superposed` is 1 where the angle is no multiple of π, so that the wire is in superposition.
    Everywhere else the wire holds `bit`, which is 1 for an odd multiple.
    """

    bit: int
    superposed: int


def read(circuit: Simulator, n: int, boolean: bool) -> Reading | None:
    """Return what a circuit does to n inputs, or None if that cannot be followed.

    With `boolean`, wire n is a control that must be 1 for any sign to be flipped.
    """
    signals = Signals(n)
    control = signals.unknown() if boolean else 1
    values = [*signals.inputs, control] if boolean else list(signals.inputs)
    values += [0] * (circuit.width - len(values))  # the ancillas
    run = _Run(signals, values)
    outer, core, last = mirror(circuit.steps, circuit.width)
    try:
        for link in outer:
            run.outer(link)
        run.ledger.add(circuit.phase)
        for link in core:
            run.core(link)
        moved = [run.leave(index, gate) for index, gate in enumerate(last)]
        sign, stray = run.ledger.sign()
        return _as_formulas(signals, sign, signals.any_of([stray, *moved]), control, run.sums)
    except Unreadable:
        return None


class _Entry(NamedTuple):
    """A wire's state when the core first touched it.

    `own_gates`, `window` and `value` are copied from the `Wire`: its one-qubit gates, its
    unresolved controlled gates, and the signal that they act on. `gate` is the one-qubit gate of
    that first link. The copied state includes it already, although it belongs to the core.
    """

    own_gates: Matrix
    window: list[Reflection]
    value: int
    gate: Matrix


class _Run:
    """The wires of a circuit.

    A wire that sums rotations may be in superposition when U uses it as a control. The state is
    then a sum of two branches, and the wire's bit becomes an unknown. It is kept in `sums` with the
    angle that says which branches exist. The core must give the same sign to all that do.
    """

    def __init__(self, signals: Signals, values: Sequence[int]) -> None:
        self.ledger = Ledger(signals)
        self.sums: dict[int, _SummedAngle] = {}
        self._signals = signals
        self._wires = [Wire(signals, value) for value in values]
        self._entries: dict[int, _Entry] = {}

    def outer(self, link: Link) -> None:
        """Apply a link of U, whose phases are dropped."""
        a, b = self._apply_own_gates(link)
        if not _try_cz(a, b) and not (self._branch([a, b]) and _try_cz(a, b)):
            raise Unreadable

    def core(self, link: Link) -> None:
        """Apply a link of the core. A wire that it is the first to touch has its state noted."""
        a, b = self._apply_own_gates(link)
        new = {index: gate for index, gate in link if index not in self._entries}
        for index in new:
            if self._wires[index].controls >= _SURELY_A_SUM:
                self._branch([self._wires[index]])
        if new and a.read() is None and b.read() is None:
            self._branch([self._wires[index] for index in new])
        for index, gate in new.items():
            self._enter(index, gate)
        if not _try_cz(a, b):
            raise Unreadable

    def leave(self, index: int, gate: Matrix) -> int:
        """Apply the last gate of wire `index`, and return the signal for where the core changed it.

        The gates that the wire held when it entered the core are undone, and its bit is compared
        with the one noted then. `Unreadable` is raised if it is left in superposition.
        """
        wire = self._wires[index]
        if index not in self._entries:
            # No link of the core touched this wire. A multiple of the identity is just a phase.
            if abs(gate[0] - gate[3]) + abs(gate[1]) < NOISE:
                self.ledger.add_factor(gate[0])
                return 0
            if wire.controls >= _SURELY_A_SUM:
                self._branch([wire])
            self._enter(index, IDENTITY)
        entry = self._entries[index]
        for matrix in (gate, entry.gate, adjoint(entry.own_gates)):
            wire.apply(matrix)
        for control, reflection in reversed(entry.window):
            wire.reflect(control, reflection)
        if (value := wire.read()) is None:
            raise Unreadable
        return self._signals.xor(value, entry.value)

    def _apply_own_gates(self, link: Link) -> list[Wire]:
        """Apply a link's one-qubit gates, and return its two wires."""
        for index, gate in link:
            self._wires[index].apply(gate)
        return [self._wires[index] for index, _ in link]

    def _enter(self, index: int, gate: Matrix) -> None:
        """Note how the core got a wire, and count its phases from here on."""
        wire = self._wires[index]
        self._entries[index] = _Entry(wire.own_gates, list(wire.window), wire.value, gate)
        wire.ledger = self.ledger

    def _branch(self, wires: Sequence[Wire]) -> bool:
        """Replace one wire's superposition by an unknown bit, and say whether that was possible.

        Only a wire that sums rotations about one axis will do. Of two, we take the one with more
        controls, and then the one with coarser angles, since it is the lower digit of a sum.
        """
        signals, found = self._signals, []
        for k, wire in enumerate(wires):
            if wire.window and (angle := wire.angle()) is not None:
                terms = [(exact(part), signal) for part, signal in angle]
                step = math.gcd(*(units for units, signal in terms if signal > 1))
                coarseness = step & -step  # the largest power of two that divides all the angles
                found.append((min(wire.controls, _SURELY_A_SUM), coarseness, k, terms))
        if found:
            *_, k, terms = max(found)
            # The angle in binary; its top bit is π.
            *low, top = signals.total(terms, ANGLE_BITS + 1)
            angle_signals = _SummedAngle(top, signals.any_of(low))
            self.sums[bit := signals.unknown()] = angle_signals
            wires[k].restart(bit)
        return bool(found)


def _try_cz(a: Wire, b: Wire) -> bool:
    """Apply a CZ if one of its wires holds a bit, and say whether it could be applied."""
    for control, target in ((a, b), (b, a)):
        if (bit := control.read()) is not None:
            target.reflect(bit)
            return True
    return False


def _as_formulas(
    signals: Signals, sign: int, fault: int, control: int, sums: dict[int, _SummedAngle]
) -> Reading:
    """Return the sign and the faults as formulas of the inputs alone, without the unknowns.

    `sign` is the signal for where the phase is -1, and `fault` for where the circuit is no oracle.
    They may depend on two kinds of unknown:

    - The keys of `sums` are the bits that replaced superpositions (see `_over_branches`).
    - `control` is the bit of a Boolean oracle's output wire, and the constant 1 for a phase oracle.
      The marked inputs are read with it at 1. With it at 0, no sign may be flipped at all.
    """
    if sums and fault:
        # Each unknown is given just one value below, so a fault in another branch would be missed.
        raise Unreadable
    # The values without which the sign cannot flip, by the literals of the signals that need them.
    needed = required_sums(signals.formula(sign, {}), signals.literal(sign), {}).known
    marks, fault, replacements = _over_branches(signals, sign, fault, sums, needed)
    faults = []  # a fault whose signal is 0 is never true, needs no proof, and is left out
    if control != 1:
        sign_needs_control = needed.get(signals.literal(control))
        fault_at_zero = signals.any_of([fault, 0 if sign_needs_control else sign])
        formula_at_zero = signals.formula(fault_at_zero, replacements | {control: 0})
        if fault_at_zero:
            faults.append(formula_at_zero)
        replacements[control] = 1
    fault_formula = signals.formula(fault, replacements)
    if fault:
        faults.append(fault_formula)
    return Reading(signals.formula(marks, replacements), faults)


def _over_branches(
    signals: Signals, sign: int, fault: int, sums: dict[int, _SummedAngle], needed: dict[int, bool]
) -> tuple[int, int, dict[int, int]]:
    """Return the signals for the marked and for the faulty inputs, and what replaces each unknown.

    An input is marked if all its branches have their sign flipped. It is faulty if only some have,
    for then the computation cannot be undone. `needed` has the values that `sign` is known to
    require. Suppose that it requires a wire's bit to be 1, and that its other conditions hold:

    ==============  =====================  ============
    Wire's angle    Branches that exist    The input is
    ==============  =====================  ============
    0               0, which is kept       unmarked
    π               1, which is flipped    marked
    in between      both                   faulty
    ==============  =====================  ============

    Where another condition fails, both branches keep their sign, so a superposition does no harm.
    An unknown of which no value is required gets no such allowance: its wire must hold a bit.
    """
    replacements: dict[int, int] = {}
    # The conditions for every branch to be flipped, and those for at least one to be.
    all_flipped, some_flipped, faults = [sign], [sign], [fault]
    for unknown, (wire_bit, superposed) in sums.items():
        if (required := needed.get(signals.literal(unknown))) is None:
            replacements[unknown] = wire_bit
            faults.append(superposed)
        else:
            replacements[unknown] = int(required)  # so `sign` speaks of the branch that can flip
            bit_is_right = wire_bit if required else wire_bit ^ 1
            all_flipped += [superposed ^ 1, bit_is_right]
            some_flipped.append(signals.any_of([superposed, bit_is_right]))
    marks = signals.all_of(all_flipped)
    only_some_flipped = signals.all_of([signals.all_of(some_flipped), marks ^ 1])
    return marks, signals.any_of([*faults, only_some_flipped]), replacements

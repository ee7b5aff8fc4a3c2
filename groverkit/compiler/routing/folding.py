"""A circuit as U, a middle part and U undone, so that only its first half needs routing.

In: circuits. Out: the Pauli rotations of U and of the middle part. Oracles compute, turn a phase
and uncompute. That symmetry is found on Pauli rotations, where it does not matter how the one-qubit
gates were fused or which way round each CX was written. While a rotation that can come first is
undone by one that can come last, the two are taken off and the first joins U.

Here U is one rotation, and the middle part is another:

>>> circuit = QuantumCircuit(2)
>>> _ = circuit.ry(0.3, 1), circuit.rzz(0.5, 0, 1), circuit.ry(-0.3, 1)
>>> folded = fold([circuit], 2)
>>> [round(item.angle, 9) for item in folded.items], folded.outer
([0.3, 0.5], 1)

A *Pauli rotation* turns about a Pauli string: a product of X, Y and Z on some qubits. `paulis.py`
writes any circuit as such rotations followed by one Clifford circuit. Whatever is left of that
Clifford circuit joins the middle part, as rotations by ±π/2. `methods/mirrors.py` calls `fold`.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations

from qiskit import QuantumCircuit

from groverkit.compiler.networks.shapes import mask_of
from groverkit.compiler.routing.commuting import movable
from groverkit.compiler.routing.paulis import Pauli, Rotation, Rotations, Tableau

_REACH = 48  # rotations at each end among which a mirrored pair is sought


@dataclass(frozen=True)
class Folded:
    """A circuit as the rotations `items`, then the Pauli string `flip`, then U undone.

    U is the first `outer` of the items. The other items and `flip` make up the middle part.
    """

    items: tuple[Rotation, ...]
    outer: int
    flip: Pauli


def fold(circuits: Iterable[QuantumCircuit], width: int) -> Folded:
    """Return `circuits`, run in sequence on `width` qubits, as U, a middle part and U undone.

    The result is the same operation, up to a global phase.
    """
    program = Rotations(width, merge=False)
    for circuit in circuits:
        program.add(circuit)
    rest, clifford, outer = program.items, program.clifford, []
    while True:
        first, last = movable(rest, lambda a, b: not a.axis.anticommutes(b.axis), _REACH)
        ends = {rest[j].axis[:2]: j for j in last}  # by the axis without its sign
        for i in first:
            # To undo rotation i at the very end, a partner must turn about the same axis after the
            # Clifford circuit. In the list, where it stands before that circuit, its axis is this:
            wanted = clifford.before(rest[i].axis)
            j = ends.get(wanted[:2], i)
            # The two angles need only cancel up to quarter turns, which are Clifford gates.
            total = rest[i].angle + rest[j].angle * wanted.sign_against(rest[j].axis)
            quarters = total / (math.pi / 2)
            if j > i and abs(quarters - round(quarters)) < 1e-9:
                clifford.quarter_turns(rest[i].axis, round(quarters))
                del rest[j]
                outer.append(rest.pop(i))
                break
        else:
            break
    turns, flip = _as_turns(clifford, width)
    middle = Rotations(width)
    for rotation in (*rest, *turns):
        middle.rotate(*rotation)
    return Folded((*outer, *middle.items), len(outer), flip)


def _as_turns(clifford: Tableau, width: int) -> tuple[list[Rotation], Pauli]:
    """Return a Clifford circuit as rotations by ±π/2, followed by a Pauli string.

    The tableau `clifford`, on `width` qubits, is changed in the process. Rotations are appended to
    it until it maps every string to itself, up to sign. This is O'Meara's factoring of a symplectic
    map into transvections.

    A quarter turn about the string A multiplies by A each string that anticommutes with A, and
    leaves the others. So if P anticommutes with its image Q, the turn about PQ exchanges the two,
    and Q is its own image afterwards. Every string that was its own image commutes with PQ, and
    stays so. Each such turn thus fixes one more independent string, which is why the loop ends. The
    inverses of those turns, in reverse, are the circuit.

    If any string anticommutes with its image, then so does a single X or Z or a product of two, so
    only those are tried. If none does, a turn about PQ for any P that is not its own image fixes
    nothing new, but some string anticommutes with its image afterwards.
    """
    singles = [Pauli(1 << q, 0) for q in range(width)] + [Pauli(0, 1 << q) for q in range(width)]
    axes = []
    while moved := [p for p in singles if clifford.before(p)[:2] != p[:2]]:
        # Choose such an axis PQ on the fewest qubits. If all commute with their images, take any.
        tried = [*moved, *(a.times(b) for a, b in combinations(singles, 2))]
        images = [(p, clifford.before(p)) for p in tried]
        useful = [p.times(image) for p, image in images if p.anticommutes(image)]
        options = useful or [p.times(image) for p, image in images[: len(moved)]]
        axis = Pauli.hermitian(*min(options, key=lambda p: (p.x | p.z).bit_count())[:2])
        clifford.quarter_turns(axis, 1)
        axes.append(axis)
    # What is left only negates strings, so it is a Pauli string: with Z on the qubits whose X is
    # negated, and with X on those whose Z is.
    z, x = (
        mask_of(q for q in range(width) if clifford.before(singles[start + q]).phase)
        for start in (0, width)
    )
    flip = Pauli.hermitian(x, z)
    # The circuit is the string, then the turns undone; moving the string last changes their signs.
    return [
        Rotation(a, math.pi / 2 if a.anticommutes(flip) else -math.pi / 2) for a in axes[::-1]
    ], flip

"""A circuit as links, which is how the swap router and `sharing` see it.

In: circuits of one-qubit gates, CX and CZ. Out: one link for each two-qubit gate, and a last
one-qubit gate for each qubit. A link is a CZ with a change of basis before it on each of its
qubits, and that change undone after it. All one-qubit gates go into these bases. So two links
commute if their bases have the same Z axis on each qubit that they share, however the gates
between them were written.

Two CX gates with the same control commute, but not if one's target is the other's control:

>>> circuit = QuantumCircuit(3)
>>> _ = circuit.cx([0, 0, 2], [1, 2, 1])
>>> first, second, third = Links.of([circuit], 3).forward
>>> first.commutes(second), second.commutes(third)
(True, False)

`Links.of` reads a circuit. For the swap router, `Links.folded` pairs the links of its two halves,
and `Links.blocking` says which links must wait for which. For `sharing.py`, `Links.peeled` finds
the links that are undone exactly. A *basis* is a 2 × 2 unitary matrix.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit
from qiskit.synthesis import OneQubitEulerDecomposer

from groverkit.compiler.routing.commuting import movable

Matrix = NDArray[np.complex128]
_HADAMARD = np.array([[1, 1], [1, -1]], np.complex128) / np.sqrt(2)
_REACH = 24  # gates at each end among which a pair of twins is sought
_TINY = 1e-10  # a matrix entry below this counts as zero
_U_ANGLES = OneQubitEulerDecomposer("U").angles


def is_diagonal(gate: Matrix) -> bool:
    """Say whether a one-qubit gate is diagonal."""
    return bool(abs(gate[0, 1]) < _TINY)


def turn(circuit: QuantumCircuit, qubit: int, old: Matrix, new: Matrix) -> None:
    """Append the gate that takes a qubit from one basis to another, unless they are the same."""
    change = new @ old.conj().T
    if np.abs(change - change[0, 0] * np.eye(2)).max() > 1e-12:
        circuit.u(*_U_ANGLES(change), qubit)


class Link(NamedTuple):
    """A CZ on two `qubits`, each turned into its basis before it and turned back after it.

    A run is a stretch of links in which a qubit keeps its Z axis. `runs` has the number of the run
    that each of the two qubits is in.
    """

    qubits: tuple[int, int]
    bases: tuple[Matrix, Matrix]
    runs: tuple[int, int]

    def commutes(self, other: Link) -> bool:
        """Say whether the order of two links of one circuit is known not to matter."""
        theirs = dict(zip(other.qubits, other.runs))
        return all(theirs.get(qubit, run) == run for qubit, run in zip(self.qubits, self.runs))


@dataclass(frozen=True, eq=False)
class Links:
    """A circuit as the links `forward`, then the links `twins` in reverse, then the gates `last`.

    `twins[i]` is a link near the circuit's end on the same two qubits as `forward[i]`. So only the
    forward links need routing: when the moves are undone in reverse, each twin finds its qubits
    where its partner did. `twins` is empty unless `folded` has filled it. `last` has one one-qubit
    gate for each qubit.
    """

    forward: Sequence[Link]
    twins: Sequence[Link]
    last: Sequence[Matrix]

    @classmethod
    def of(cls, circuits: Iterable[QuantumCircuit], width: int) -> Links:
        """Read circuits of one-qubit gates, CX and CZ in sequence, up to a global phase."""
        # `bases` is the product of each qubit's one-qubit gates so far, and `axes` its basis in its
        # latest link. A CX is a CZ with a Hadamard gate in the basis of its target.
        bases = [np.eye(2, dtype=np.complex128)] * width
        axes, runs, links = list(bases), [0] * width, []
        for circuit in circuits:
            index = {qubit: i for i, qubit in enumerate(circuit.qubits)}
            for gate in circuit.data:
                if len(gate.qubits) == 1:
                    matrix = gate.matrix if gate.is_standard_gate() else gate.operation.to_matrix()
                    bases[index[gate.qubits[0]]] = matrix @ bases[index[gate.qubits[0]]]
                    continue
                a, b = (index[qubit] for qubit in gate.qubits)
                pair = bases[a], {"cx": _HADAMARD @ bases[b], "cz": bases[b]}[gate.name]
                for qubit, basis in zip((a, b), pair):
                    # A new run begins unless the change of basis keeps the Z axis or reverses it.
                    runs[qubit] += bool(np.abs(basis[0] @ axes[qubit].conj().T).min() > _TINY)
                    axes[qubit] = basis
                links.append(Link((a, b), pair, (runs[a], runs[b])))
        return cls(links, (), bases)

    def folded(self) -> Links:
        """Return the same circuit with as many of its closing links as possible made twins.

        Working inwards from both ends, a link that can be moved to the start is paired with one on
        the same qubits that can be moved to the end. Links without a partner come last in
        `forward`.
        """
        rest, outer, twins = list(self.forward), [], []
        while True:
            first, last = movable(rest, Link.commutes, _REACH)
            ends = {frozenset(rest[j].qubits): j for j in last}
            for i in first:
                if (j := ends.get(frozenset(rest[i].qubits), i)) > i:
                    twins.append(rest.pop(j))
                    outer.append(rest.pop(i))
                    break
            else:
                return Links([*outer, *rest], twins, self.last)

    def peeled(self) -> tuple[list[Link], Links]:
        """Return links that the circuit does first and undoes last, and what lies between.

        For the result (outer, middle), the circuit is the links `outer`, then all of `middle` with
        its closing one-qubit gates, and then `outer` in reverse. A link is its own inverse.

        As in `folded`, a link that can be moved to the start is paired with one that can be moved
        to the end. But unlike a twin, the second must undo the first, up to one-qubit gates.
        """
        rest, last, outer = list(self.forward), list(self.last), []
        while True:
            first, final = movable(rest, Link.commutes, _REACH)
            for i, j in ((i, j) for i in first for j in final if i < j):
                if (flipped := _undone(rest[i], rest[j], last)) is not None:
                    # A CZ with one qubit's axis reversed is a CZ and a Z on the other qubit, hence
                    # `flipped[::-1]`. That Z, in the link's basis, joins the closing gates.
                    for qubit, basis, flip in zip(rest[i].qubits, rest[i].bases, flipped[::-1]):
                        if flip:
                            last[qubit] = basis.conj().T @ np.diag([1, -1]) @ basis @ last[qubit]
                    del rest[j]
                    outer.append(rest.pop(i))
                    break
            else:
                return outer, Links(rest, (), last)

    def blocking(self, window: int) -> NDArray[np.int64]:
        """Return, for each forward link, a mask of the later links that must wait for it.

        Bit k of mask i is set if the links i and i + k are not known to commute, or their twins are
        not. Only k below `window` is considered.
        """
        blocks = np.zeros(len(self.forward), np.int64)
        for links in filter(None, (self.forward, self.twins)):
            # Compare every link with the one k places later, all at once. They clash if they share
            # a qubit, and are in different runs on it.
            qubits, runs = np.array([(link.qubits, link.runs) for link in links]).transpose(1, 0, 2)
            for k in range(1, min(window, len(links))):
                shared = qubits[:-k, :, None] == qubits[k:, None, :]
                clash = (shared & (runs[:-k, :, None] != runs[k:, None, :])).any(axis=(1, 2))
                blocks[: len(links) - k] |= clash.astype(np.int64) << k
        return blocks


def _undone(first: Link, final: Link, last: Sequence[Matrix]) -> list[bool] | None:
    """Check whether the link `final` undoes the link `first`, up to one-qubit gates.

    It does if both act on the same qubits and about the same axes, once the circuit's closing
    one-qubit gates `last` are taken into account. Then return, for each qubit of `first`, whether
    the two axes point in opposite directions. Otherwise return None.
    """
    ends = dict(zip(final.qubits, final.bases))
    if ends.keys() != {*first.qubits}:
        return None
    # Moved past `last`, the final link has the basis ends[q] · last[q]†. Each change leads to that
    # from the first link's basis. It keeps the Z axis if it is diagonal, and reverses the axis if
    # it is diagonal once its two rows are exchanged.
    changes = [ends[q] @ (basis @ last[q]).conj().T for q, basis in zip(first.qubits, first.bases)]
    flipped = [is_diagonal(change[::-1]) for change in changes]
    return flipped if all(f or is_diagonal(c) for f, c in zip(flipped, changes)) else None

"""Work that the queries of a block search share, found from the oracle's gates alone.

An oracle computes, flips a sign and uncomputes. What it computed from inputs that a step leaves
alone commutes with that step's diffusion, so undoing it would cancel against the next query
(Briański et al., "Introducing structure to expedite quantum search"). Such gates are held: they
stay done until a diffusion needs their qubits. The gates in the middle, with the sign flip, are
never held.

The oracle is read as *links*: CZ gates with a change of basis on each of their two qubits
(`routing/links.py`). `task.py` calls `shared_stages`, which takes three steps:

1. `Split.of` finds the outer links, which the oracle does first and undoes last.
2. `diffusion_of` builds the diffusion of each block, and finds the outer links held across it.
3. `held_stages` writes each query without the links that are held before or after it.

This oracle joins the wires 1 and 2, flips a sign and undoes the join. A diffusion of wire 0 can
leave the first gate in place, and one of wire 1 cannot:

>>> oracle = QuantumCircuit(3)
>>> _ = oracle.cx(2, 1), oracle.cz(0, 1), oracle.cx(2, 1)
>>> split = Split.of(oracle)
>>> sorted(split.held([0])), sorted(split.held([1]))
([0], [])
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from qiskit import QuantumCircuit

from groverkit.compiler.networks.shapes import mask_of
from groverkit.compiler.routing.links import Link, Links, Matrix, is_diagonal, turn
from groverkit.search import BlockSearch
from groverkit.search.block_amplitudes import Block
from groverkit.search.block_search import BlockKit
from groverkit.search.marker import Marker
from groverkit.search.stages import Stage

_IDENTITY = np.eye(2, dtype=np.complex128)
_MOST_HELPERS = 2  # clean ancillas that a diffusion may take away from the held work


@dataclass(frozen=True, eq=False)
class Split:
    """An oracle as the links `outer`, then `core`, then `outer` in reverse.

    The outer links compute and later uncompute, so they may be held. The core is the rest, which
    includes the sign flip. Elsewhere in this file, `held` is a set of indices into `outer`.
    """

    outer: Sequence[Link]
    core: Links

    @classmethod
    def of(cls, oracle: QuantumCircuit) -> Split:
        """Return a circuit with as many outer links as can be found."""
        return cls(*Links.of([oracle], oracle.num_qubits).peeled())

    def wires(self, held: Collection[int]) -> set[int]:
        """Return the wires of some outer links."""
        return {q for i in held for q in self.outer[i].qubits}

    def step(self, circuit: QuantumCircuit, held: frozenset[int]) -> Diffusion:
        """Return the record of a step whose diffusion is `circuit`, with the links `held`.

        Its gate count covers the diffusion, the core, and twice each outer link that is not held.
        """
        query = 2 * (len(self.outer) - len(held)) + len(self.core.forward)
        return Diffusion(circuit, held, query + circuit.num_nonlocal_gates())

    def held(self, busy: Collection[int]) -> frozenset[int]:
        """Return which outer links can stay done while a diffusion acts on the `busy` wires."""
        return _passing(self.outer, lambda link: not any(q in busy for q in link.qubits))

    def could_cancel(self, block: Block) -> bool:
        """Say whether a diffusion of `block` could fail to keep two queries' cores apart.

        That is so if a link or a one-qubit gate of the core lies where the diffusion has no effect
        on it, so that it could cancel against the next query. It is also so if the block and the
        links that are not held cover at most two wires, since any gates on two wires can be merged.
        """
        links, held = [*self.outer, *self.core.forward], self.held(block)
        if len(_passing(links, lambda link: {*link.qubits}.isdisjoint(block))) > len(held):
            return True
        reach = {*block, *(q for i, link in enumerate(links) if i not in held for q in link.qubits)}
        # Only a multiple of the identity has a trace of size 2, so these qubits have a real gate.
        turned = (q for q, gate in enumerate(self.core.last) if abs(np.trace(gate)) < 2 - 1e-9)
        return len(reach) <= 2 or not reach.issuperset(turned)


@lru_cache(maxsize=4)
def split_of(marker: Marker) -> Split:
    """Return the split of an oracle's own gates."""
    return Split.of(marker.circuit)


def _passing(links: Sequence[Link], allowed: Callable[[Link], bool]) -> frozenset[int]:
    """Return the indices of the `allowed` links that can be moved in front of all the others.

    A link is chosen if it is allowed, and commutes with every earlier link that was not chosen. Two
    links commute on a qubit if they have the same run number there (see `Link`). So `stayed` keeps,
    for each qubit, the run numbers of the links that were not chosen.
    """
    stayed: dict[int, set[int]] = defaultdict(set)
    found = []
    for i, link in enumerate(links):
        places = list(zip(link.qubits, link.runs))
        if allowed(link) and all(stayed[qubit] <= {run} for qubit, run in places):
            found.append(i)
        else:
            for qubit, run in places:
                stayed[qubit].add(run)
    return frozenset(found)


@dataclass(frozen=True)
class Diffusion:
    """One step of a block search, as `Split.step` prices it.

    `circuit` diffuses the step's block, and `held` has the outer links that stay done meanwhile.
    `gates` counts the two-qubit gates of the diffusion and of one query.
    """

    circuit: QuantumCircuit
    held: frozenset[int]
    gates: int


def diffusion_of(kit: BlockKit, block: Block, spare: int, *, hold: bool = True) -> Diffusion:
    """Return the diffusion of `block` that makes its whole step take the fewest gates.

    Clean ancillas make a diffusion cheaper, but no work can be held on an ancilla that it uses, so
    several numbers of them are tried. They are the oracle's own, or up to `spare` further qubits.
    Without `hold`, no link is held.
    """
    split, own = split_of(kit.marker), kit.num_qubits
    held = split.held(block) if hold else frozenset()
    uses = [q for i in held for q in split.outer[i].qubits]
    # The ancillas with the least held work come first. A block of up to three inputs takes none.
    ancillas = sorted([*kit.clean_qubits, *range(own, own + spare)], key=uses.count)
    options = []
    for count in range(min(len(ancillas), _MOST_HELPERS, max(0, len(block) - 3)) + 1):
        circuit = kit.diffused(block, ancillas[:count], own + spare)
        kept = split.held({*block, *ancillas[:count]}) if hold else held
        options.append(split.step(circuit, kept))
    return min(options, key=lambda option: option.gates)


@dataclass(frozen=True)
class SharedStages:
    """A block search's stages, all of one width. `shares` says whether any gate was held.

    `aside` gives, for each step, the mask of the wires that its diffusion must leave as they are.
    """

    stages: tuple[Stage, ...]
    shares: bool = False
    aside: tuple[int, ...] = ()


def shared_stages(search: BlockSearch, spare: int, *, hold: bool) -> SharedStages:
    """Return stages with the same outcomes as the search's, in which no query redoes what is held.

    `spare` is the number of qubits that may be used beyond the oracle's own. One is taken, if some
    block has more than three inputs. Without `hold`, each query is written in full.
    """
    kit, n = search.block_kit, search.num_vars
    spare = min(spare, max(map(len, search.steps), default=0) > 3)
    split, width = split_of(kit.marker), kit.num_qubits + spare
    diffusions = {b: diffusion_of(kit, b, spare, hold=hold) for b in dict.fromkeys(search.steps)}
    init = QuantumCircuit(width).compose(search.init, range(kit.num_qubits))
    steps = [diffusions[block] for block in search.steps]
    stages = Stage("init", init), *held_stages(split, steps, range(n), width)
    taken = {b: split.wires(d.held) for b, d in diffusions.items()}
    aside = tuple(mask_of({*range(n), *taken[block]} - {*block}) for block in search.steps)
    return SharedStages(stages, any(taken.values()), aside)


def held_stages(
    split: Split, steps: Sequence[Diffusion], measured: Collection[int], width: int
) -> Iterator[Stage]:
    """Yield the oracle stage and the amplify stage of each of `steps`, on `width` wires.

    Each query skips the links that the step before left done, and does not undo those that its own
    step holds. If links are still held at the end, a last stage, named "release", undoes those that
    would change the outcomes on the `measured` wires.
    """
    queries: dict[tuple[frozenset[int], ...], QuantumCircuit] = {}
    before = frozenset[int]()
    for step in steps:
        if (before, step.held) not in queries:
            writer = _Writer(split, before, width)
            writer.query(before, step.held)
            queries[before, step.held] = writer.circuit
        yield Stage("oracle", queries[before, step.held])
        yield Stage("amplify", step.circuit)
        before = step.held
    if before:
        writer = _Writer(split, before, width)
        writer.release(before, measured)
        yield Stage("release", writer.circuit)


class _Writer:
    """Writes the links of a `Split` as CZ and one-qubit gates, into `circuit`.

    `bases[q]` is the change of basis that wire q is in at present. It is changed only when the next
    link needs another. Between stages, a wire rests in the basis of its last held link, and in the
    plain basis if it has none. `held` has the links that are done when the writer starts.
    """

    def __init__(self, split: Split, held: Collection[int], width: int) -> None:
        self.split, self.circuit = split, QuantumCircuit(width)
        self.bases = self._resting(held)

    def query(self, before: Collection[int], after: Collection[int]) -> None:
        """Write one query, given the outer links that are held `before` it and `after` it."""
        outer, core = list(enumerate(self.split.outer)), self.split.core
        self._write([*(link for i, link in outer if i not in before), *core.forward])
        # The core's closing one-qubit gates are not written here, but join the next change of
        # basis.
        self.bases = [basis @ gate.conj().T for basis, gate in zip(self.bases, core.last)]
        self._write([link for i, link in outer[::-1] if i not in after])
        for qubit, basis in enumerate(self._resting(after)):
            self._turn(qubit, basis)

    def release(self, held: Collection[int], measured: Collection[int]) -> None:
        """Undo those held links that would change the measured inputs."""

        def unseen(link: Link) -> bool:
            """Say whether the link changes only the phases of measured wires, not their bits."""
            sides = zip(link.qubits, link.bases)
            return all(
                q not in measured or is_diagonal(b) or is_diagonal(b[::-1]) for q, b in sides
            )

        links = [self.split.outer[i] for i in sorted(held)]
        left = _passing(links, unseen)
        self._write([link for i, link in enumerate(links) if i not in left][::-1])
        for qubit in measured:
            self._turn(qubit, _IDENTITY)

    def _resting(self, held: Collection[int]) -> list[Matrix]:
        """Return the basis of each wire between two stages, while these links are held."""
        bases = [_IDENTITY] * len(self.split.core.last)
        for link in (self.split.outer[i] for i in sorted(held)):
            for qubit, basis in zip(link.qubits, link.bases):
                bases[qubit] = basis
        return bases

    def _write(self, links: Sequence[Link]) -> None:
        for link in links:
            for qubit, basis in zip(link.qubits, link.bases):
                self._turn(qubit, basis)
            self.circuit.cz(*link.qubits)

    def _turn(self, qubit: int, basis: Matrix) -> None:
        turn(self.circuit, qubit, self.bases[qubit], basis)
        self.bases[qubit] = basis

"""A quantum state as a sum of terms, each an amplitude times a product of one-qubit states.

Each qubit has a *palette* of up to 16 one-qubit states, and a term holds a *label* for each qubit:
its place in that palette. So a one-qubit gate changes only a palette, however many terms there
are, and a Hadamard that a compiler has left waiting costs nothing.

A diagonal two-qubit gate adds no term if one of its qubits has a definite bit in every term: the
bit says which phase gate the other qubit gets. That holds all through a Toffoli. Otherwise one of
the qubits is first *split* into |0> and |1>, and equal terms are added up, which is where they
interfere. *Joining* undoes a split that is no longer needed.

>>> state = State(np.array([[0.6, 0.8], [1, 0]]))  # (0.6|0> + 0.8|1>) on qubit 0, |0> on qubit 1
>>> state.split(0)
>>> state.terms
2
>>> state.join(0)
>>> state.terms
1
>>> bits, chances = state.measured([0, 1])
>>> bits.tolist(), chances.round(2).tolist()
([0, 1], [0.36, 0.64])
"""

from __future__ import annotations

import copy
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from groverkit.execution.sparse import kernels
from groverkit.execution.sparse.kernels import (
    LABEL_BITS,
    LABELS,
    LABELS_A_WORD,
    TERMS,
    WORK,
    Arrays,
    Complexes,
)
from groverkit.support.jit import Ints

MOST_BYTES = 1 << 30
_FIRST_ROOM = 1 << 10  # the terms that a new state's arrays can hold


class Outgrown(Exception):
    """A state needs more than `MOST_BYTES`."""


class TooSlow(Exception):
    """The work allowed is used up."""


def most_terms(qubits: int) -> int:
    """Return the terms that a state of this many qubits may have and still be split."""
    words = -(-qubits // LABELS_A_WORD)
    # The bytes for each term. A word of labels takes 8, and a complex number 16.
    each = 2 * (8 * words + 16) + (8 * words + 32) + 8  # two terms, a group and its hash slots
    return 1 << (MOST_BYTES // each).bit_length() - 1  # rounded down to a power of two


class State:
    """A sum of terms, which starts as a single product of one-qubit states.

    `qubits` has a row for each qubit, with its amplitudes of |0> and |1>. An operation raises
    `Outgrown` if the state has too many terms to be split within `MOST_BYTES`.
    """

    def __init__(self, qubits: Complexes) -> None:
        palettes = np.zeros((len(qubits), LABELS, 2), np.complex128)
        palettes[:, 0] = qubits
        # One term and no work so far. Each qubit uses only label 0, which is its starting state.
        self.arrays = _allocated(np.array([1, 0]), palettes, np.ones(len(qubits)), _FIRST_ROOM)
        self.arrays.labels[:, 0], self.arrays.amplitudes[0] = 0, 1

    @property
    def terms(self) -> int:
        """The number of terms."""
        return int(self.arrays.tally[TERMS])

    @property
    def room(self) -> int:
        """The number of terms that the arrays can hold."""
        return len(self.arrays.amplitudes)

    @property
    def work(self) -> int:
        """The work done on this state and those it was copied from, as `aer/work.py` counts it."""
        return int(self.arrays.tally[WORK])

    def copy(self) -> State:
        """Return an equal state that shares nothing with this one."""
        twin = copy.copy(self)
        # The least power of two that holds twice the terms.
        twin._move(max(_FIRST_ROOM, 1 << (2 * self.terms - 1).bit_length()))
        return twin

    def make_room(self) -> None:
        """See to it that every term can be split in two."""
        if self.terms > most_terms(len(self.arrays.used)):
            raise Outgrown
        if 2 * self.terms > self.room:
            self._move(2 * self.room)

    def _move(self, room: int) -> None:
        """Move the state into new arrays that have room for this many terms."""
        old, terms = self.arrays, self.terms
        self.arrays = _allocated(old.tally, old.palettes, old.used, room)
        self.arrays.labels[:, :terms] = old.labels[:, :terms]
        self.arrays.amplitudes[:terms] = old.amplitudes[:terms]

    def palette(self, qubit: int) -> Complexes:
        """Return the one-qubit states that a qubit has in some term, a row for each."""
        used = self.arrays.used[qubit] >> np.arange(LABELS) & 1
        return np.asarray(self.arrays.palettes[qubit, used == 1])

    def turn(self, qubit: int, gate: Complexes) -> None:
        """Apply a one-qubit gate."""
        self.arrays.palettes[qubit] = self.arrays.palettes[qubit] @ gate.T

    def split(self, qubit: int) -> None:
        """Write the same state with a definite bit for this qubit in every term."""
        self.make_room()
        kernels.split(self.arrays, qubit)

    def join(self, qubit: int) -> None:
        """Write the same state in fewer terms, if some differ in this qubit alone."""
        self.make_room()
        kernels.join(self.arrays, qubit)

    def decay(self, qubit: int, kept: float, luck: float) -> None:
        """Let a qubit fall from |1> to |0>, or else shrink its |1> by the factor `kept`.

        `luck` is a random number from 0 to 1, which decides between the two as nature would.

        This is amplitude damping. Of the state a|0> + b|1>, the part √(1 - kept²) b|0> has fallen,
        and the part a|0> + kept b|1> has not. One is drawn by its squared length, and normalised.
        """
        chance_of_one = self._chance_of_one(qubit)
        falls = (1 - kept**2) * chance_of_one
        if luck < falls:
            self._weigh(qubit, 0, 1 / np.sqrt(chance_of_one))
            self.turn(qubit, np.array([[0, 1], [1, 0]]))
        else:
            self._weigh(qubit, 1 / np.sqrt(1 - falls), kept / np.sqrt(1 - falls))

    def collapse(self, qubit: int, along: Complexes, luck: float) -> None:
        """Measure whether a qubit is in the state `along`, or in the one orthogonal to that.

        `luck` is a random number from 0 to 1, which picks the result by its probability.
        """
        self.turn(qubit, _to_zero(along))
        if luck < (chance_of_one := self._chance_of_one(qubit)):
            self._weigh(qubit, 0, 1 / np.sqrt(chance_of_one))
        else:
            self._weigh(qubit, 1 / np.sqrt(1 - chance_of_one), 0)
        self.turn(qubit, _to_zero(along).conj().T)

    def _chance_of_one(self, qubit: int) -> float:
        """Split a qubit, and return the probability that it is 1."""
        self.split(qubit)
        # `used` is a mask of the labels that terms have: 0b01 is only |0>, and 0b10 only |1>.
        if self.arrays.used[qubit] != 0b11:
            return float(self.arrays.used[qubit] == 0b10)
        twin = self.copy()
        bits, chances = twin.measured([qubit])
        self.arrays.tally[WORK] = twin.work
        return float(chances @ bits)

    def _weigh(self, qubit: int, zero: float, one: float) -> None:
        """Multiply each term by `zero` or by `one`, according to its bit of a qubit.

        The qubit must have been split, so that it has a definite bit in every term.
        """
        if self.arrays.used[qubit] == 0b11:  # with one bit alone, its factor is 1
            self.arrays.amplitudes[: self.terms] *= np.where(self._labels(qubit), one, zero)
            if zero and one:
                self.join(qubit)
            else:
                self.split(qubit)  # this drops the terms that are now zero

    def measured(self, qubits: Sequence[int]) -> tuple[Ints, NDArray[np.float64]]:
        """Return for each term the number that these qubits spell, and its probability.

        Terms have probabilities only once they are orthogonal, so this splits every qubit whose
        palette is not a basis. The state is of no further use.
        """
        several_labels = self.arrays.used & (self.arrays.used - 1)  # 0 if a mask has just one bit
        for qubit in np.flatnonzero(several_labels).tolist():
            palette = self.palette(qubit)
            orthogonal = len(palette) == 2 and abs(np.vdot(*palette)) ** 2 < kernels.ROUNDING
            if qubit not in qubits and not orthogonal:
                # An unmeasured qubit may be split in any basis. In this one, the terms that have
                # its first state stay single.
                self.turn(qubit, _to_zero(palette[0]))
                self.split(qubit)
        for qubit in qubits:
            self.split(qubit)
        numbers = np.zeros(self.terms, np.int64)
        for place, qubit in enumerate(qubits):
            numbers |= self._labels(qubit) << place
        chances = abs(self.arrays.amplitudes[: self.terms]) ** 2
        return numbers, chances / chances.sum()

    def _labels(self, qubit: int) -> Ints:
        """Return a qubit's label in each term. After a split, that is its bit."""
        word, place = divmod(qubit, LABELS_A_WORD)
        return self.arrays.labels[word, : self.terms] >> place * LABEL_BITS & (LABELS - 1)


def _to_zero(state: Complexes) -> Complexes:
    """Return a gate that turns a one-qubit state into |0>."""
    return np.array([state.conj(), [-state[1], state[0]]])


def _allocated(tally: Ints, palettes: Complexes, used: NDArray[np.generic], room: int) -> Arrays:
    """Return arrays with room for a number of terms, which is a power of two."""
    words = -(-len(used) // LABELS_A_WORD)
    return Arrays(
        tally=tally.astype(np.int64),
        labels=np.empty((words, room), np.int64),
        amplitudes=np.empty(room, np.complex128),
        palettes=palettes.copy(),
        used=used.astype(np.int64),
        group_labels=np.empty((words, room // 2), np.int64),
        group_states=np.empty((room // 2, 2), np.complex128),
        slots=np.empty(room, np.int32),
        new_palette=np.zeros((LABELS, 2), np.complex128),
        new_labels=np.zeros(2 * LABELS, np.int64),
        factors=np.zeros(2 * LABELS, np.complex128),
    )

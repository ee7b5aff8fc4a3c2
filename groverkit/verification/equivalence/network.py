"""A graph of ANDs and XORs in which two formulas are compared.

Its values are signals, as in `symbolic/signals.py`: XORs of atoms, held as integers. Equal ANDs are
held once, so parts that are written alike in both formulas get the same signal and need no proof.
The same goes for the different ways to write one function of two signals:

>>> network = Network(num_vars=2, fair=0, work=0)
>>> a, b = network.inputs
>>> network.all_of([a, b ^ 1]) == network.all_of([a, b]) ^ a
True

An *atom* is an input or an AND, and has one bit of that integer. Bit 0 is the constant 1, so
`b ^ 1` is NOT b, and `b & ~1` drops a negation.

The network proves nothing itself. It keeps what the proofs need: each signal's values on fixed
random inputs, from which `sweeping.py` guesses which signals are equal, and what each signal was
made from, which `cuts.py` follows downwards.
"""

from __future__ import annotations

import random
from collections.abc import Iterable
from functools import reduce

from groverkit.logic.bits import set_bits
from groverkit.logic.conjuncts import conjuncts
from groverkit.verification.symbolic.signals import factors

_LEAST_BLOCK = 256  # random inputs of one density
# A long AND is hardly ever 1 on uniform inputs, so some blocks are mostly 0 or mostly 1. In a block
# of skew k, each bit is the AND of |k| + 1 random bits, negated if k is negative.
_SKEWS = (0, 0, 0, 0, 1, -1, 2, -2, 4, -4, 6, -6)


class Network:
    """Holds each AND once, and each signal's values on some random inputs.

    Atom i is bit i of a signal. Atoms 1 to `num_vars` are the inputs. At least `fair` of the
    random inputs are uniform. `work` is what proofs on this network may still spend.
    """

    def __init__(self, num_vars: int, fair: int, work: int) -> None:
        rng, block = random.Random(0), max(_LEAST_BLOCK, fair // _SKEWS.count(0))
        self.work, self._rows = work, block * len(_SKEWS)
        self._ones = (1 << self._rows) - 1
        self.num_vars = num_vars
        self.inputs = [2 << i for i in range(num_vars)]
        self.operands: list[tuple[int, ...]] = [()] * (num_vars + 1)  # of each atom, by its number
        self._supports = [0, *self.inputs]  # the inputs beneath each atom
        self._samples = {0: 0} | {signal: _random_column(rng, block) for signal in self.inputs}
        self._products: dict[frozenset[int], int] = {}  # the signal of each AND, by its operands
        self._factors: dict[int, frozenset[int]] = {}  # the reverse: the operands of such a signal
        self._parts: dict[int, list[int]] = {}  # the signals that each XOR was first made from
        self._replaced: dict[int, int] = {}  # the signal that an atom was proved equal to
        # The number of each AND of two, by its `_pair_key`.
        self._pairs: dict[frozenset[int], int] = {}

    def sample(self, signal: int) -> int:
        """Return a signal's values on the random inputs."""
        plain = signal & ~1
        if plain not in self._samples:
            atoms = (self._samples[1 << atom] for atom in set_bits(plain))
            self._samples[plain] = reduce(int.__xor__, atoms)
        return self._samples[plain] ^ (self._ones if signal & 1 else 0)

    def rarity(self, signal: int) -> int:
        """Return on how many of the random inputs a signal takes its rarer value."""
        ones = self.sample(signal).bit_count()
        return min(ones, self._rows - ones)

    def support(self, signal: int) -> int:
        """Return the inputs that a signal is made from, as a mask of atoms."""
        return reduce(int.__or__, (self._supports[atom] for atom in set_bits(signal)), 0)

    def xor(self, signals: Iterable[int]) -> int:
        """Return the XOR of signals."""
        signals = list(signals)
        total, parts = reduce(int.__xor__, signals, 0), [signal & ~1 for signal in signals]
        if total & ~1 not in self._samples:
            self._samples[total & ~1] = reduce(int.__xor__, map(self.sample, parts))
            self._parts[total & ~1] = parts
        return total

    def beneath(self, signal: int) -> list[int]:
        """Return the signals that one was first made from. None of them is negated."""
        if signal.bit_count() == 1:
            return [operand & ~1 for operand in self.operands[signal.bit_length() - 1]]
        return self._parts.get(signal) or [1 << atom for atom in set_bits(signal)]

    def all_of(self, signals: Iterable[int]) -> int:
        """Return the AND of signals."""
        operands = factors(signals)
        if operands is None or len(operands) < 2:
            return 0 if operands is None else min(operands, default=1)
        if operands not in self._products:
            found = self._from_pair(*operands) if len(operands) == 2 else None
            self._products[operands] = found = self._atom(operands) if found is None else found
            if found.bit_length() > self.num_vars + 1:  # it holds an AND, not just inputs
                self._factors.setdefault(found, operands)
        return self._products[operands]

    def replace(self, atom: int, signal: int) -> None:
        """Make `all_of` return `signal` from now on, where it would have returned `atom`.

        `atom` is the AND that was made last, and the caller has proved it equal to `signal`.
        """
        operands = self._factors.pop(atom)
        self._products[operands] = self._replaced[atom] = signal

    def conjuncts(self, signals: Iterable[int]) -> list[int]:
        """Flatten nested ANDs all the way, into signals that have the same AND as `signals`."""

        def operands(signal: int) -> list[int] | None:
            if signal == 1:
                return []  # the AND of nothing
            parts = sorted(self._factors.get(signal, ()))
            # Open only into older atoms, so that the walk cannot go round in a circle.
            older = parts and parts[-1].bit_length() < signal.bit_length()
            return parts if older else None

        return conjuncts(signals, operands)

    def _atom(self, operands: frozenset[int]) -> int:
        """Return the signal of a new atom, the AND of `operands`."""
        atom = len(self.operands)
        self.operands.append(tuple(sorted(operands)))
        self._supports.append(reduce(int.__or__, map(self.support, operands)))
        self._samples[1 << atom] = reduce(int.__and__, map(self.sample, operands))
        if len(operands) == 2:
            self._pairs[_pair_key(*operands)] = atom
        return 1 << atom

    def _from_pair(self, u: int, v: int) -> int | None:
        """Return u & v without a new atom, if both are functions of the two operands of an AND.

        Every function of a and b is an XOR of 1, a, b and their AND. This also finds an XOR that
        was written with ANDs.
        """
        # The AND to try is one with the same key, or else the newest atom in u and v.
        atom = self._pairs.get(_pair_key(u, v), max(u, v).bit_length() - 1)
        if len(self.operands[atom]) != 2:
            return None
        a, b = self.operands[atom]
        # List the signals of all 16 functions of a and b, by their truth tables of four bits.
        by_table, both = {0: 0}, self._replaced.get(1 << atom, 1 << atom)
        for table, signal in ((0b1111, 1), (0b1010, a), (0b1100, b), (0b1000, both)):
            by_table |= {rows ^ table: other ^ signal for rows, other in by_table.items()}
        tables = {signal: rows for rows, signal in by_table.items()}
        return by_table[tables[u] & tables[v]] if u in tables and v in tables else None


def _pair_key(a: int, b: int) -> frozenset[int]:
    """Return the set of a, b and their XOR, with negations dropped.

    It serves as a key for the AND of a and b. Two ANDs with the same key differ only by an XOR of
    a, b and 1, so one atom serves for both.
    """
    return frozenset((a & ~1, b & ~1, (a ^ b) & ~1))


def _random_column(rng: random.Random, size: int) -> int:
    """Return one variable's values on all random inputs: a block of `size` bits for each skew."""
    column = 0
    for skew in _SKEWS:
        block = reduce(int.__and__, (rng.getrandbits(size) for _ in range(1 + abs(skew))))
        column = column << size | (block ^ (1 << size) - 1 if skew < 0 else block)
    return column

"""The phase that a circuit gives an input, as a sum of angles on products of signals.

In go entries such as "π/2 where a and b are 1". Out come two signals: where the total is π, and
where it is neither 0 nor π, which no oracle may do. Three quarter turns make a CZ, because
a + b - (a XOR b) = 2ab:

>>> signals = Signals(num_vars=2)
>>> a, b = signals.inputs
>>> ledger = Ledger(signals)
>>> for angle, signal in (math.pi / 2, a), (math.pi / 2, b), (-math.pi / 2, a ^ b):
...     ledger.add(angle, signal)
>>> ledger.sign() == Sign(flipped=signals.all_of([a, b]), stray=0)
True

An *atom* is an input or an AND of earlier signals, and a *signal* is an XOR of atoms. A signal is
held as an integer with one bit for each atom, and with bit 0 for the constant 1 (see `signals.py`).
A *term* is an angle together with the signals that must all be 1 for it to count. An *exact* angle
is a whole number of units of π / `HALF_TURN`.

`reading.py` keeps one `Ledger` for a circuit. The wires report their phases to it as the gates are
run (`add`, `add_factor`, `add_toggle`), and `sign` is called once at the end.
"""

from __future__ import annotations

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groverkit.logic import bits
from groverkit.logic.linear import AffineBasis
from groverkit.verification.simulation.links import NOISE
from groverkit.verification.symbolic.signals import Signals

MAX_TABLE_SIGNALS = 15  # independent signals, over whose values a table is made
ANGLE_BITS = 28  # binary places of an exact angle
HALF_TURN = 1 << ANGLE_BITS  # π, in the units of exact angles
_EXPANSION = 1 << 20  # terms that multiplying out may give
_NO_ANGLE = NOISE / 100  # small enough that many such angles add up to less than the noise

_Terms = dict[frozenset[int], int]
"""Exact angles, each by the signals that must all be 1 for it to count."""


class Sign(NamedTuple):
    """The signals for where the phase is -1, and for where it is neither that nor 1."""

    flipped: int
    stray: int


class Unreadable(Exception):
    """The circuit is not of a form that can be run on symbols. It may still be right."""


def exact(angle: float) -> int:
    """Return an angle in units of π / `HALF_TURN`, which must make it a whole number."""
    units = round(angle / math.pi * HALF_TURN)
    if abs(angle - units * math.pi / HALF_TURN) > NOISE:
        raise Unreadable
    return units % (2 * HALF_TURN)


@lru_cache(maxsize=256)
def odd_rows(members: int, size: int) -> NDArray[np.bool_]:
    """Return the truth table, as an array, of the XOR of some of `size` variables.

    Variable v takes part if bit v of `members` is set.
    """
    columns = bits.variable_tables(size)
    table = reduce(int.__xor__, (columns[v] for v in bits.set_bits(members)), 0)
    return bits.to_array(table, 1 << size)


class Ledger:
    """A running sum of phases, kept as one angle for each product of signals.

    A gate and its inverse add opposite angles to the same products, so they cancel at once.
    """

    def __init__(self, signals: Signals) -> None:
        self._signals = signals
        self._angles: dict[frozenset[int], float] = defaultdict(float)

    def add(self, angle: float, *signals: int) -> None:
        """Add an angle where all the signals are 1."""
        # Negated signals are not stored. An angle where NOT s holds is that angle everywhere, less
        # the same angle where s holds.
        for k, signal in enumerate(signals):
            if signal & 1:
                others = (*signals[:k], *signals[k + 1 :])
                self.add(angle, *others)
                return self.add(-angle, signal ^ 1, *others)
        if 0 not in signals:  # the signal 0 is never 1
            key = frozenset(signals)
            self._angles[key] = math.remainder(self._angles[key] + angle, math.tau)
        return None

    def add_toggle(
        self, old: int, new: int, variables: Sequence[int], table: NDArray[np.complex128]
    ) -> None:
        """Add the phases of a run of gates that changed a wire's bit from signal `old` to `new`.

        The gates were controlled by the signals `variables`. `table[:, :, r]` is their combined
        matrix on the wire when each `variables[v]` equals bit v of r. Each matrix either keeps the
        bit or flips it, and multiplies the state by a phase, which may depend on the old bit.

        Many sets of terms would add up to these phases. We want one that the inverse gates, which
        take `new` back to `old`, cancel term by term. So the phases are added in two parts:

        1. The first matrix that flips the bit serves as a model. Wherever the bit flips, it gets
           the model's angle (`_add_flip`).
        2. What each matrix has beyond that is a table over the controls and the wire's bit
           (`_add_table`). That bit can be read before the gates or after them. We take the smaller
           of the signals `old` and `new`, because the inverse gates then take the same one.

        A Y gate on b under the control a gives the phase i to 0 → 1, and -i to 1 → 0. A second
        one undoes it, and nothing is left in the ledger:

        >>> signals = Signals(num_vars=2)
        >>> a, b = signals.inputs
        >>> ledger = Ledger(signals)
        >>> controlled_y = np.stack([np.eye(2), [[0, -1j], [1j, 0]]], axis=2)
        >>> ledger.add_toggle(b, a ^ b, [a], controlled_y)
        >>> ledger.add_toggle(a ^ b, b, [a], controlled_y)
        >>> ledger.sign()
        Sign(flipped=0, stray=0)
        """
        flipped = abs(table[1, 0]) > 0.5  # for each r, whether its matrix flips the bit
        # angles[bit, r] is the angle that matrix r gives to that old bit.
        off_diagonal, diagonal = table[[1, 0], [0, 1]], table[[0, 1], [0, 1]]
        angles = np.angle(np.where(flipped, off_diagonal, diagonal))
        if flipped.any():
            up, down = angles[:, flipped.argmax()].tolist()
            self._add_flip(old, new, up, down)
            angles -= np.outer([up, down], flipped)
        bit = min(old, new)
        if bit != old:  # index by the new bit, which is the other one wherever the matrix flips
            angles = np.where(flipped, angles[::-1], angles)
        if bit & 1:  # a negated signal, so index by the plain one
            bit, angles = bit ^ 1, angles[::-1]
        self._add_table([*variables, bit], angles.flatten())

    def _add_flip(self, old: int, new: int, up: float, down: float) -> None:
        """Add the angle `up` where a bit goes from 0 to 1, and `down` where it goes from 1 to 0.

        As numbers, old XOR new is 1 for both changes, while new - old is 1 going up and -1 going
        down. So the angle is (up + down) / 2 * (old XOR new) + (up - down) / 2 * (new - old).

        A phase gate that is moved from after a run of gates to before it adds a multiple of
        new - old to the run's angles. That changes only these terms, and not the remaining table.
        """
        self.add((up + down) / 2, old ^ new)
        self.add((up - down) / 2, new)
        self.add((down - up) / 2, old)

    def _add_table(self, variables: Sequence[int], angles: NDArray[np.float64]) -> None:
        """Add `angles[r]` where each signal `variables[v]` equals bit v of r.

        The table is first rewritten in place as one angle for each product of variables, which is
        called the Möbius transform. For one variable x, the table (p, q) is p everywhere plus q - p
        where x is 1. The same subtraction is made for each variable in turn. Entry r is then the
        angle on the product of the variables whose bits are set in r.
        """
        for v in range(len(variables)):
            halves = angles.reshape(-1, 2, 1 << v)  # the middle index is variable v
            halves[:, 1] -= halves[:, 0]
        matters = abs(np.sin(angles / 2)) > _NO_ANGLE  # False for multiples of 2π
        for row in np.flatnonzero(matters).tolist():
            self.add(float(angles[row]), *(variables[v] for v in bits.set_bits(row)))

    def add_factor(self, factor: complex, *signals: int) -> None:
        """Multiply by a number of modulus 1 where all the signals are 1."""
        self.add(cmath.phase(factor), *signals)

    def sign(self) -> Sign:
        """Add up the angles, and return the signals for where the total is π and where it is wrong.

        A total is wrong if it is neither 0 nor π. If few independent signals are involved, the
        total is worked out for each of their values, in a table. Otherwise the terms of angle π,
        each of which just flips the sign, are set aside, and a table is tried for the rest. If that
        fails too, the rest is multiplied out by `_on_atoms` and summed by binary adders made of
        signals.
        """
        signals, terms = self._signals, self._exact_terms()
        if (whole := self._tabulated(terms)) is not None:
            return Sign(whole, 0)
        signs, terms = self._split_off_signs(terms)
        if (top := self._tabulated(terms)) is None:
            more, terms = self._split_off_signs(_on_atoms(terms))
            signs += more
        stray = []
        if top is None:
            weighted = ((angle, signals.all_of(key)) for key, angle in terms.items())
            # The top bit of the total is worth π, and any lower bit is a stray angle.
            *stray, top = signals.total(weighted, ANGLE_BITS + 1)
        return Sign(signals.parity([top, *signs]), signals.any_of(stray))

    def _split_off_signs(self, terms: _Terms) -> tuple[list[int], _Terms]:
        """Return the AND of the signals of each term whose angle is π, and the other terms."""
        signs = [self._signals.all_of(key) for key, angle in terms.items() if angle == HALF_TURN]
        return signs, {key: angle for key, angle in terms.items() if angle != HALF_TURN}

    def _exact_terms(self) -> _Terms:
        """Return the terms with exact angles, leaving out those whose angle is 0.

        Where a term on a single signal has an angle of π or more, π is taken out of it. All those
        are replaced by one term of π on the XOR of their signals, which gives the same phase.
        """
        terms: _Terms = defaultdict(int)
        linear = 0
        for key, angle in self._angles.items():
            terms[key] = exact(angle)
            if len(key) == 1 and terms[key] >= HALF_TURN:
                terms[key] -= HALF_TURN
                linear ^= min(key)
        if linear:
            terms[frozenset([linear])] += HALF_TURN
        return {key: angle for key, angle in terms.items() if angle}

    def _tabulated(self, terms: _Terms) -> int | None:
        """Return the signal for where the terms add up to π, by trying all values of their signals.

        Return None if over `MAX_TABLE_SIGNALS` of the signals are linearly independent, or if some
        total is neither 0 nor π.
        """
        # `members` has each signal as an XOR of the independent ones.
        span, members = AffineBasis(), {}
        for signal in self._oldest_first(signal for key in terms for signal in key):
            members[signal] = span.coordinates(signal)
            if len(span.members) > MAX_TABLE_SIGNALS:
                return None
        size = len(span.members)
        total = np.zeros(1 << size, np.int64)
        for key, angle in terms.items():
            total += angle * np.all([odd_rows(members[signal], size) for signal in key], axis=0)
        if (total % HALF_TURN).any():
            return None
        return self._signals.function(bits.from_array(total & HALF_TURN > 0), span.members)

    def _oldest_first(self, signals: Iterable[int]) -> list[int]:
        return sorted(set(signals), key=self._signals.literal)


def _on_atoms(terms: _Terms) -> _Terms:
    """Rewrite terms so that each is on a product of atoms, without changing the total phase.

    An atom is a single input or AND, whereas a signal may be an XOR of many. Terms on different
    XORs can cancel without that being visible. Once the XORs are multiplied out, the angles on
    equal products are added up, and those that come to 0 are dropped.

    As numbers, a XOR b is a + b - 2ab. So an angle t on a XOR b becomes t on a, t on b, and -2t on
    ab. Each further atom in a product doubles the angle again, and the product is left out once its
    angle is a multiple of 2π. `Unreadable` is raised if this makes over `_EXPANSION` terms.
    """
    totals: dict[int, int] = defaultdict(int)
    work = 0
    for key, angle in terms.items():
        parts = [(0, angle)]  # each a mask m of atoms, and the angle a on their product
        for signal in key:
            before, parts = parts, []
            for atom in (1 << i for i in bits.set_bits(signal)):
                doubled = [(m | atom, -2 * a) for m, a in parts if a % HALF_TURN]
                parts += [*((m | atom, a) for m, a in before), *doubled]
                if work + len(parts) > _EXPANSION:
                    raise Unreadable
        work += len(parts)
        for monomial, part in parts:
            totals[monomial] = (totals[monomial] + part) % (2 * HALF_TURN)
    return {frozenset(1 << i for i in bits.set_bits(m)): a for m, a in totals.items() if a}

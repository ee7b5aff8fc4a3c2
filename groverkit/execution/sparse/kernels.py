"""The inner loops of the sparse simulation, which Numba compiles.

A state is a sum of *terms*, each an amplitude times a product of one-qubit states. Each qubit has a
*palette* of up to 16 one-qubit states, and a term holds a 4-bit *label* for each qubit: the place
of its state in that palette. The labels are packed 15 to a 64-bit *word*, so qubit q has its label
in word q // 15, from bit 4 * (q % 15) up. A qubit has a *definite bit* if all its labels in use
stand for |0> or |1>.

Three kernels change the state's `Arrays`, always called `s`, in place:

- `split` rewrites the state so that a qubit has a definite bit, which can double the terms.
- `join` does the reverse, and merges terms that differ only in that qubit. Both start with
  `_group`, which finds such terms by hashing and adds them up. That is where terms interfere.
- `advance` applies *links*, which are diagonal two-qubit gates. If one qubit has a definite bit,
  the link is just a phase gate on the other, so it changes labels and amplitudes but adds no term
  (`_link`). If neither has, one is split first.

Here is a CZ on |+>|+>, with qubit 0 as the control and h = 1 / √2. A term is written as its
amplitude and its two labels:

    ===============  ============  ============  ==================
    After            Palette of 0  Palette of 1  Terms
    ===============  ============  ============  ==================
    the start        |+>           |+>           1 (0, 0)
    `split` of 0     |0>, |1>      |+>           h (0, 0), h (1, 0)
    `_link`          |0>, |1>      |+>, |->      h (0, 0), h (1, 1)
    a second CZ      |0>, |1>      |+>, |->      h (0, 0), h (1, 0)
    `join` of 0      |+>           |+>, |->      1 (0, 0)
    ===============  ============  ============  ==================

A palette may hold states that no term uses, so a mask of the labels in use goes with it. The
kernels also count their *work*, at the prices in `cost.py`, so that a caller can set a limit.

`state.py` wraps `split` and `join`. The rehearsal, a first run without errors, fills in which
qubits to split and to join at each link. `mix` scrambles an integer for hashing, and `weight`
counts its set bits.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groverkit.execution.sparse import cost
from groverkit.support.jit import Ints, helper, kernel, mix, weight

Complexes = NDArray[np.complex128]

LABEL_BITS = 4
LABELS = 1 << LABEL_BITS
LABELS_A_WORD = 15  # 60 bits, which keeps a word from being negative
MOST_KEPT = LABELS // 2  # the most labels that a qubit may bring to a link, which can double them
ROUNDING = 1e-12  # a probability this small is what rounding leaves of zero
UNDECIDED = -1  # in `Links.controls`: the rehearsal has not yet chosen a side
TERMS, WORK = 0, 1  # the entries of `Arrays.tally`


class Arrays(NamedTuple):
    """A state, and the room in which the kernels work on it."""

    tally: Ints  # the number of terms, and the work done so far
    labels: Ints  # [word, term]: the labels of all qubits
    amplitudes: Complexes  # [term]
    palettes: Complexes  # [qubit, label]: a one-qubit state
    used: Ints  # [qubit]: a mask of the labels that some term has
    # The rest is scratch space. A group is a set of terms that differ in one qubit alone.
    group_labels: Ints  # [word, group]
    group_states: Complexes  # [group]: a one-qubit state, not normalised
    slots: NDArray[np.int32]  # a hash table of groups
    new_palette: Complexes  # [label]: the palette that is being built for one qubit
    new_labels: Ints  # [2 * label + the control's bit]: the target's label after a link
    factors: Complexes  # [the same]: what the link multiplies the amplitude by


class Links(NamedTuple):
    """A circuit as diagonal two-qubit gates, and what the rehearsal learnt of each."""

    qubits: Ints  # [link, side]: the link's two qubits, as side 0 and side 1
    diagonals: Complexes  # [link, bit, bit]: the same whichever qubit comes first
    turns: Complexes  # [link, side]: all one-qubit gates from here to that qubit's next link
    controls: Ints  # [link]: the side to split if neither has a definite bit, or UNDECIDED
    joins: Ints  # [link]: a row of the qubits to join after it, which ends at -1


@helper
def _abs_squared(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@helper
def _labels_of_one(s: Arrays, qubit: int) -> int:
    """Return the mask of a qubit's labels that stand for |1>, or -1 if it has no definite bit."""
    ones = 0
    for label in range(LABELS):
        if s.used[qubit] >> label & 1:
            if _abs_squared(s.palettes[qubit, label, 0]) < ROUNDING:
                ones |= 1 << label
            elif _abs_squared(s.palettes[qubit, label, 1]) >= ROUNDING:
                return -1
    return ones


@helper
def _palette_entry(s: Arrays, known: int, zero: complex, one: complex) -> int:
    """Return the label of the state zero|0> + one|1> in the new palette, up to a factor.

    The first `known` entries are searched. If none matches, the state is normalised and stored as
    entry `known`, and the caller must count that new entry.
    """
    size = _abs_squared(zero) + _abs_squared(one)
    for label in range(known):
        # Two states are multiples of each other if their determinant is zero.
        if (
            _abs_squared(s.new_palette[label, 0] * one - s.new_palette[label, 1] * zero)
            < ROUNDING * size
        ):
            return label
    scale = 1 / np.sqrt(size)
    s.new_palette[known, 0], s.new_palette[known, 1] = zero * scale, one * scale
    return known


@helper
def _along(s: Arrays, label: int, zero: complex, one: complex) -> complex:
    """Return the factor by which zero|0> + one|1> is a multiple of new palette entry `label`.

    The entry has length 1, so the factor is the inner product of the two.
    """
    return complex(
        s.new_palette[label, 0].conjugate() * zero + s.new_palette[label, 1].conjugate() * one
    )


@helper
def _adopt(s: Arrays, qubit: int, used: int) -> None:
    """Make the new palette the qubit's own. `used` is the mask of the labels that terms have."""
    s.used[qubit] = used
    for label in range(LABELS):
        s.palettes[qubit, label, 0] = s.new_palette[label, 0]
        s.palettes[qubit, label, 1] = s.new_palette[label, 1]


@helper
def _group(s: Arrays, qubit: int) -> int:
    """Add up the terms that differ in this qubit alone, and return the number of such groups.

    `s.group_labels` gets each group's labels, with 0 for this qubit. `s.group_states` gets the sum
    of this qubit's states in the group, each times the amplitude of its term. That is to factor out
    what the terms share: a |u>|rest> + b |v>|rest> = (a |u> + b |v>) |rest>.
    """
    terms, words = s.tally[TERMS], len(s.labels)
    # The word that holds this qubit's label, and the label's position in it.
    own, shift = qubit // LABELS_A_WORD, qubit % LABELS_A_WORD * LABEL_BITS
    # The hash table's size is a power of two, and it is at most half full.
    size, groups = 4, 0
    while size < 2 * terms:
        size *= 2
    for slot in range(size):
        s.slots[slot] = -1
    for term in range(terms):
        # Write the term's labels, with this qubit's cleared, as the next group, and hash them.
        digest = 0
        for word in range(words):
            # The mask has the label's four bits in the qubit's own word, and is 0 in the others.
            row = s.labels[word, term] & ~((LABELS - 1) * (word == own) << shift)
            s.group_labels[word, groups] = row
            digest = mix(digest ^ row)
        # Probe the table until a slot is empty or holds a group with the same labels.
        slot = digest & (size - 1)
        while s.slots[slot] >= 0:
            differs = 0
            for word in range(words):
                differs |= s.group_labels[word, s.slots[slot]] ^ s.group_labels[word, groups]
            if not differs:
                break
            slot = (slot + 1) & (size - 1)
        if s.slots[slot] < 0:  # no such group yet, so keep the one just written
            s.slots[slot] = groups
            s.group_states[groups, 0] = s.group_states[groups, 1] = 0
            groups += 1
        group, label = s.slots[slot], s.labels[own, term] >> shift & (LABELS - 1)
        s.group_states[group, 0] += s.amplitudes[term] * s.palettes[qubit, label, 0]
        s.group_states[group, 1] += s.amplitudes[term] * s.palettes[qubit, label, 1]
    slower = cost.UNCACHED_SLOWER if terms > cost.CACHED_TERMS else 1
    s.tally[WORK] += cost.PER_GROUPED_TERM * slower * terms
    return groups


@helper
def _write(s: Arrays, term: int, group: int, qubit: int, label: int, amplitude: complex) -> None:
    """Store term number `term`: the labels of `group`, with `label` for this qubit."""
    for word in range(len(s.labels)):
        s.labels[word, term] = s.group_labels[word, group]
    s.labels[qubit // LABELS_A_WORD, term] |= label << qubit % LABELS_A_WORD * LABEL_BITS
    s.amplitudes[term] = amplitude


@kernel
def split(s: Arrays, qubit: int) -> None:
    """Rewrite the state so that a qubit's palette is |0>, |1>, and its labels are its bits.

    Each group gives a term for each bit whose amplitude has not cancelled. There must be room for
    twice the terms.
    """
    # A probability is negligible in comparison with that of an average term.
    negligible, terms, used = ROUNDING / s.tally[TERMS], 0, 0
    for group in range(_group(s, qubit)):
        for bit in range(2):
            if _abs_squared(s.group_states[group, bit]) > negligible:
                _write(s, terms, group, qubit, bit, s.group_states[group, bit])
                terms, used = terms + 1, used | 1 << bit
    s.tally[TERMS], s.used[qubit] = terms, used
    for bit in range(2):  # label 0 is |0>, and label 1 is |1>
        s.palettes[qubit, bit, bit], s.palettes[qubit, bit, 1 - bit] = 1, 0


@kernel
def join(s: Arrays, qubit: int) -> None:
    """Make one term of each group of terms that differ in this qubit alone.

    The qubit's summed state in each group becomes an entry of its new palette. Nothing changes if
    no terms would merge, or if that takes more than `MOST_KEPT` entries.
    """
    negligible, groups, known, terms = ROUNDING / s.tally[TERMS], _group(s, qubit), 0, 0
    if groups == s.tally[TERMS]:
        return
    # First find all the labels, so that the state is untouched if the palette overflows.
    for group in range(groups):
        zero, one = s.group_states[group, 0], s.group_states[group, 1]
        s.slots[group] = -1  # the hash table has served, and now holds each group's label
        if _abs_squared(zero) + _abs_squared(one) > negligible:
            s.slots[group] = label = _palette_entry(s, known, zero, one)
            known += label == known  # count the entry if it is new
            if known > MOST_KEPT:
                return
    for group in range(groups):
        if s.slots[group] >= 0:
            label, zero, one = s.slots[group], s.group_states[group, 0], s.group_states[group, 1]
            _write(s, terms, group, qubit, label, _along(s, label, zero, one))
            terms += 1
    s.tally[TERMS] = terms
    _adopt(s, qubit, (1 << known) - 1)


@helper
def _link(s: Arrays, links: Links, link: int, side: int, ones: int) -> None:
    """Apply a link whose qubit on `side`, 0 or 1, has a definite bit in every term.

    That qubit is the control. `ones` is the mask of its labels that stand for |1>. The other qubit
    gets a new palette, and the amplitudes take up any phases.

    Where the control's bit is c, the link takes the target's state (u, v) to
    (u * diagonal[c, 0], v * diagonal[c, 1]). So each old label gives at most two new ones.
    """
    control, target, known = links.qubits[link, side], links.qubits[link, 1 - side], 0
    diagonal = links.diagonals[link]
    # First work out, for each label of the target and each bit of the control, the target's new
    # label and the factor for the amplitude. Each term then needs only a look-up.
    for case in range(2 * LABELS):
        label, bit = case >> 1, case & 1
        if s.used[target] >> label & 1:
            zero = s.palettes[target, label, 0] * diagonal[bit, 0]
            one = s.palettes[target, label, 1] * diagonal[bit, 1]
            s.new_labels[case] = new = _palette_entry(s, known, zero, one)
            s.factors[case] = _along(s, new, zero, one)
            known += new == known
    # For each of the two qubits: every term's word that holds its label, and the place in the word.
    control_words = s.labels[control // LABELS_A_WORD]
    control_shift = control % LABELS_A_WORD * LABEL_BITS
    words, shift = s.labels[target // LABELS_A_WORD], target % LABELS_A_WORD * LABEL_BITS
    used = 0
    for term in range(s.tally[TERMS]):
        label = words[term] >> shift & (LABELS - 1)
        # The control's label picks its bit out of the mask `ones`.
        bit = ones >> (control_words[term] >> control_shift & (LABELS - 1)) & 1
        row = np.uint64(2 * label + bit)  # unsigned, so Numba does not test for a negative index
        new = s.new_labels[row]
        words[term] ^= (label ^ new) << shift  # replace the old label by the new
        s.amplitudes[term] *= s.factors[row]
        used |= 1 << new
    _adopt(s, target, used)
    s.tally[WORK] += cost.PER_LINK + cost.PER_LINKED_TERM * s.tally[TERMS]


@kernel
def advance(s: Arrays, links: Links, link: int, stop: int, most_work: int) -> int:
    """Apply the links from `link` up to `stop`, and return the first one that was not applied.

    Each link is followed by its one-qubit gates and its joins. The loop ends early if the arrays
    have no room for twice the terms, or if the state's total work exceeds `most_work`. It also ends
    where one of a link's qubits must be split and `links.controls` does not yet say which.
    """
    while link < stop and 2 * s.tally[TERMS] <= len(s.amplitudes) and s.tally[WORK] <= most_work:
        # Take as the control the side that was chosen before, unless only the other has a definite
        # bit. A mask below 0 means that the qubit has none.
        side = max(links.controls[link], 0)
        ones, others = (
            _labels_of_one(s, links.qubits[link, side]),
            _labels_of_one(s, links.qubits[link, 1 - side]),
        )
        if ones < 0 <= others:
            side, ones = 1 - side, others
        if ones < 0 and links.controls[link] == UNDECIDED:
            break
        # Split the control if it has no definite bit, or else the target if its palette is too full
        # to be doubled. Then look at this link again.
        if ones < 0 or weight(s.used[links.qubits[link, 1 - side]]) > MOST_KEPT:
            split(s, links.qubits[link, side if ones < 0 else 1 - side])
            continue
        if links.controls[link] == UNDECIDED:
            links.controls[link] = side
        _link(s, links, link, side, ones)
        # The one-qubit gates that follow change only the two palettes.
        for side in range(2):
            palette, turn = s.palettes[links.qubits[link, side]], links.turns[link, side]
            for label in range(LABELS):
                zero, one = palette[label, 0], palette[label, 1]
                palette[label, 0] = turn[0, 0] * zero + turn[0, 1] * one
                palette[label, 1] = turn[1, 0] * zero + turn[1, 1] * one
        for qubit in links.joins[link]:
            if qubit >= 0:
                join(s, qubit)
        link += 1
    return link

"""The proof that the circuit of a lookup gives its table. It is small, so it is run on every row.

In go the entries, and the ANDs and the weighted sum that `lookups.py` made of them. Each AND gets a
truth table over the index, and the weights must add up to the entry in every row. Out comes the
lookup's value as a `Form`, the weighted sum of parities in which the proof holds a number.
`terms.py` calls `table_value` for each lookup of a problem, such as `[3, 1, 4, 1][a]`.

The circuit numbers its own signals: 0 is the constant 1, then come the bits of the index, and then
the ANDs. A bit is a set of such signals, which are XORed.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from groverkit.logic.bits import ones, set_bits, variable_tables
from groverkit.synthesis.formulas.arithmetic.claims import TableCircuit
from groverkit.synthesis.formulas.arithmetic.parities import ONE, Parity, xor
from groverkit.synthesis.formulas.arithmetic.proof.bits import BitChecker
from groverkit.synthesis.formulas.arithmetic.proof.forms import Form, form_of
from groverkit.synthesis.formulas.arithmetic.proof.local import require


def table_value(
    checker: BitChecker,
    entries: Sequence[int],
    circuit: TableCircuit,
    index: Sequence[Parity],
    ands: Sequence[Parity],
) -> Form:
    """Check that a lookup's `circuit` gives the table's `entries`, and return its value.

    `index` has the statement's bits for the index, lowest first, and `ands` has its bit for each
    AND of the circuit. `checker` confirms that those bits are defined as those ANDs.
    """
    # For each signal of the circuit so far, its bit in the statement and its truth table.
    signals, tables = [ONE, *index], [ones(len(index)), *variable_tables(len(index))]

    def placed(bits: Iterable[Parity]) -> list[Parity]:
        """Return bits of the circuit in the statement's signals."""
        return [xor(signals[number] for number in bit) for bit in bits]

    def rows(bits: Iterable[Parity]) -> int:
        """Return the rows of the table on which all of some bits are 1."""
        found = (1 << len(entries)) - 1
        for bit in bits:
            column = 0
            for number in bit:
                column ^= tables[number]
            found &= column
        return found

    for pair, bit in zip(circuit.ands, ands, strict=True):
        checker.require_and(bit, placed(pair))
        tables.append(rows(pair))
        signals.append(bit)
    values = [0] * len(entries)
    for bits, weight in circuit.value.items():
        for row in set_bits(rows(bits)):
            values[row] += weight
    require(values == [*entries], "a circuit gives each entry of its table")
    return form_of((placed(bits), weight) for bits, weight in circuit.value.items())

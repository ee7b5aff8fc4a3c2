"""Functions as .truth, DIMACS, PLA and CSV text, which the readers take back.

`exporting.py` calls these, after converting the function to the form that the format needs. For the
AND of a and b, they write:

    .truth    1000                 the truth table, with f(0) rightmost
    DIMACS    `1 0` and `2 0`      a line of literals for each clause, under a header
    PLA       11 1                 a line for each cube, with 1, 0 or - for each variable
    CSV       0,0,0 … 1,1,1        a row for each input, under the names
"""

from __future__ import annotations

import csv
import io
import re
from itertools import product

from groverkit.formats.limits import MAX_BYTES, MAX_CSV_VARS, within
from groverkit.formats.names import numbered, single_words
from groverkit.formats.readers.tables.bit_columns import BUS, FORMULA_STARTS
from groverkit.logic import BooleanFunction, Cnf, Esop

# Names that the CSV reader would take for a divider, a value or Excel's line `sep=`.
_NO_HEADING = re.compile(r"\|*|[0-9].*|true|false|sep=.*", re.I)


def as_truth(function: BooleanFunction) -> str:
    """Return a function's table, in hexadecimal if binary would be too long to read back."""
    table, rows = function.table(), 1 << function.num_vars
    return f"{table:0{rows}b}\n" if rows < MAX_BYTES else f"0x{table:0{rows // 4}x}\n"


def as_dimacs(function: Cnf) -> str:
    """Return a formula as DIMACS."""
    lines = [f"p cnf {function.num_vars} {len(function.clauses) + len(function.xors)}"]
    if function.variables != numbered(function.num_vars, first=1):
        names = enumerate(single_words(function.variables), 1)
        lines[:0] = [f"c var {number} {name}" for number, name in names]
    lines += [" ".join(map(str, (*clause, 0))) for clause in function.clauses]
    # An XOR clause starts with x. An empty one is false, and is written as an empty plain clause.
    lines += ["x" * bool(xor) + " ".join(map(str, (*xor, 0))) for xor in function.xors]
    return "\n".join(lines) + "\n"


def as_pla(function: Esop) -> str:
    """Return an ESOP as a PLA file."""
    count = function.num_vars
    within(len(function.cubes) * (count + 3), MAX_BYTES, "characters", "Write it as DIMACS.")
    rows = []
    for cube in function.cubes:
        symbols = {abs(literal): "01"[literal > 0] for literal in cube}
        if len(symbols) == len(set(cube)):  # else it has both x and NOT x, and is never true
            rows.append("".join(symbols.get(i, "-") for i in range(1, count + 1)) + " 1")
    names = " ".join(single_words(function.variables))
    head = [f".i {count}", ".o 1", f".ilb {names}", ".ob f", f".p {len(rows)}", ".type esop"]
    return "\n".join([*head, *rows, ".e\n"])


def as_csv(function: BooleanFunction, separator: str = ",") -> str:
    """Return every row in counting order. A name that a spreadsheet would run gets a `'`."""
    within(function.num_vars, MAX_CSV_VARS, "variables for a CSV table", "Write a .truth file.")
    names = [" ".join(re.sub(r"[\x00-\x1f#]", " ", name).split()) for name in function.variables]
    # If any name repeats or would be misread, as B[1..0] would for two bits, all become x0, x1, ….
    plain = {name for name in names if not _NO_HEADING.fullmatch(name) and not BUS.fullmatch(name)}
    if len(plain) < len(names):
        names = list(numbered(len(names)))
    names = ["'" + name if name.startswith(FORMULA_STARTS) else name for name in names]
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\n", quoting=csv.QUOTE_ALL).writerow(
        [*names, "output"]
    )
    shape = [2] * function.num_vars
    cells = function.values().astype(int).astype("U1")
    if function.dont_cares:
        cells[function.dont_cares.values()] = "X"
    # The rows count up with variable 0 as the highest bit, whereas `cells` has it as the lowest.
    # Transposing an array with an axis for each variable reverses the bits of the index.
    for row, cell in zip(product("01", repeat=len(shape)), cells.reshape(shape).T.flat):
        text.write(separator.join((*row, cell)) + "\n")
    return text.getvalue()

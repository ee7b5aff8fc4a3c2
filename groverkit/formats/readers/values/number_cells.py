"""Numbers and Booleans as spreadsheets and programs write them: 7, 7.0, 7e+00, 1,200, 2.5.

A comma or a point may mark decimals or thousands, depending on the country. So `decimal_mark` first
looks in the whole list for a cell that settles it, such as 2,5, and `real` reads each cell by that
mark. Without one, 1,200 is twelve hundred, and `doubts` gives a warning.

A *cell* is the text of one entry. `value_lists.py` reads every cell with `real`, or failing that
with `truth`, and `refusal` words the error for one that is neither.

>>> real("1.200", decimal_mark(["1.200", "2,5"])), real("1,200", decimal_mark(["1,200", "7"]))
(Decimal('1200'), 1200)
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal

from groverkit.formats.readers.tables.bit_cells import value_of
from groverkit.formats.values import number
from groverkit.support.checks import shown

# What programs write where they have no number.
MISSING = re.compile(r"[-+]?(nan|inf(inity)?)|n/?a|<na>|null|none|-|\?|\.\.\.", re.I)
# Digits with at most one point or comma, and perhaps an exponent: 2.5, 2,5 or 7e+00.
_DECIMAL = re.compile(r"[-+]?(?:[0-9]{1,50}[.,]?[0-9]{0,50})(?:e[-+]?0?[0-4]?[0-9])?", re.I)
# A whole number in groups of three, such as 1,200,000.00. The groups of the pattern are the number,
# the mark between thousands, and any zeros after a decimal mark.
_GROUPED = re.compile(r"([-+]?[1-9][0-9]{0,2}([,.' ’_])[0-9]{3}(?:\2[0-9]{3}){0,15})([.,]0+)?")
# A number such as 1,200 or 1.200, whose mark could stand for thousands or for decimals.
_EITHER = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")


def whole(cell: str) -> int | None:
    """Return the whole number that a cell spells. In 1,200 and 1.000 the marks are English."""
    cell = cell.removeprefix("'")
    if (plain := number(cell)) is not None:
        return plain
    grouped = _GROUPED.fullmatch(cell)
    if grouped and not (grouped[2] == "." and _EITHER.fullmatch(cell)):
        return int(grouped[1].replace(grouped[2], ""))
    if _DECIMAL.fullmatch(cell):
        value = Decimal(cell.replace(",", "."))
        return int(value) if value == int(value) else None
    return None


def decimal_mark(cells: Sequence[str]) -> str:
    """Return the decimal mark that cells such as 2.5 or 2,5 prove, or nothing if none does."""
    telling = [cell for cell in cells if whole(cell) is None and not _EITHER.fullmatch(cell)]
    fits = (mark for cell in telling for mark in ".," if real(cell, mark) is not None)
    return next(fits, "")


def real(cell: str, mark: str) -> int | Decimal | None:
    """Return the number in a cell, or None if it holds none.

    `mark` is the list's decimal mark, and the other of "." and "," may then group thousands. If
    `mark` is empty, only whole numbers are read.
    """
    if not mark:
        return whole(cell)
    # The names are those of English. Where `mark` is a comma, `point` is "," and `comma` is ".".
    point, comma = re.escape(mark), re.escape("," if mark == "." else ".")
    digits = rf"[0-9]{{0,50}}|[1-9][0-9]{{0,2}}(?:[{comma}' ’_][0-9]{{3}}){{1,15}}"
    shape = rf"[-+]?(?:{digits})(?:{point}[0-9]{{0,50}})?(?:[eE][-+]?[0-9]{{1,2}})?"
    if not re.fullmatch(shape, cell) or not re.match(r"[-+]?[.,]?[0-9]", cell):
        return number(cell)
    return Decimal(re.sub(rf"[{comma}' ’_]", "", cell).replace(mark, "."))


def truth(cell: str) -> bool | None:
    """Return the Boolean that a word such as yes or WAHR spells."""
    return {"0": False, "1": True}.get(value_of(cell) or "") if cell.isalpha() else None


def is_numeric(cell: str) -> bool:
    """Say whether a cell is meant as a number, even one that is refused, such as 2.5 or $7."""
    if re.search(r"[^\W\d_]", cell):
        return number(cell) is not None or bool(_DECIMAL.fullmatch(cell) or MISSING.fullmatch(cell))
    return bool(re.search("[0-9]", cell) or MISSING.fullmatch(cell))


def refusal(cell: str) -> str:
    """Say why a cell is no value, and what to do about it."""
    if not cell or MISSING.fullmatch(cell):
        return f"{shown(cell) if cell else 'an empty cell'} is no value. Fill it in or delete it."
    remedy = "Write the number alone."
    if _EITHER.fullmatch(cell):
        remedy = "Leave out the mark between thousands, or if it is a decimal, add a 0 at its end."
    elif _DECIMAL.fullmatch(cell):
        remedy = "Use one decimal mark in the whole list."
    return f"{shown(cell)} is no number or Boolean that can be read here. {remedy}"


def doubts(cells: Sequence[str], mark: str = "") -> Iterator[str]:
    """Yield a warning for each way in which the numbers in a list could have been meant otherwise.

    These are an ambiguous 1,200 where no decimal `mark` is known, a number that a spreadsheet has
    shortened to 1.23E+15, and bit strings such as 011.
    """
    if not mark and (either := next(filter(_EITHER.fullmatch, cells), None)):
        other = either[:-4] if "," in either else either.replace(".", "")
        hint = f"If it means {other}, write" if either.endswith("000") else "To be sure, write"
        yield f"{shown(either)} is read as {whole(either)}. {hint} the values with digits alone."
    if rounded := next((c for c in cells if re.fullmatch(r"-?\d[.,]\d{2,5}E\+[1-9]\d", c)), None):
        yield f"{shown(rounded)} may have been rounded by a spreadsheet. Save it with all digits."
    bits = all(len(cell) == len(cells[0]) > 1 and not cell.strip("01") for cell in cells)
    if bits and any(cell[0] == "0" for cell in cells):
        yield f"Values such as {max(cells)} are read as decimal. For binary, write 0b{max(cells)}."

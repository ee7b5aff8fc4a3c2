"""Truth tables as CSV, TSV or aligned text, from spreadsheets, Logisim and Logic Friday.

Logisim and Logic Friday are programs for designing logic circuits. `read` takes these steps:

1. `find_grid` finds the header and the rows among the lines.
2. `bit_columns` makes a column of 0, 1 and - (don't care) of each bit, in groups between
   *dividers*, which are empty columns or columns of `|`.
3. Two groups are the inputs and the outputs. Otherwise `column_roles.divide` guesses which are
   which.
4. For each output, `build` files each row's inputs, its *pattern*, in a `Cover` under the output's
   value in that row. The cover refuses rows that conflict, and gives the function.

>>> [(name, build)] = read(Document("and.csv", "a,b,f\\n0,0,0\\n0,1,0\\n1,0,0\\n1,1,1"))
>>> name, build().variables, build().solutions()
('f', ('a', 'b'), [3])
"""

from __future__ import annotations

from functools import partial

from groverkit.formats.limits import MAX_OUTPUTS, within
from groverkit.formats.names import numbered, output_names
from groverkit.formats.readers.document import Document, Outputs, at_line
from groverkit.formats.readers.tables import column_roles, covers
from groverkit.formats.readers.tables.bit_cells import Bits
from groverkit.formats.readers.tables.bit_columns import Column, bit_columns
from groverkit.formats.readers.tables.grid import find_grid
from groverkit.logic import BooleanFunction
from groverkit.support.errors import GroverkitError


def read(document: Document) -> Outputs:
    """Return the outputs: the columns after a divider, or else those that are not inputs."""
    grid = find_grid(document, Bits())
    if grid is None:
        raise GroverkitError("No row of 0 and 1 was found. Give a column to each input and output.")
    lines = [number for number, _ in grid.rows]
    groups = bit_columns(grid)
    columns = [column for group in groups for column in group]
    if len(columns) < 2:
        raise at_line(lines[0], "a table needs an input column and an output column. Add one.")
    if len(groups) == 2:
        inputs, outputs = groups
    else:
        inputs, outputs = column_roles.divide(columns, document.output, document.warn)
    for doubt in grid.doubts:
        document.warn(doubt)
    # The inputs are one column of bit strings, whose heading does not say which end is variable 0.
    if all(column.packed and column.place == inputs[0].place for column in inputs):
        document.warn(
            "The inputs are read with variable 0 leftmost, as the columns of a table are. "
            "For Qiskit's order, with variable 0 rightmost, head their column 'state'."
        )
    within(len(outputs), MAX_OUTPUTS, "outputs")
    variables = tuple(c.name or name for c, name in zip(inputs, numbered(len(inputs))))
    if len(set(variables)) < len(variables):
        raise at_line((grid.header or grid.rows[0])[0], "two inputs have one name. Rename one.")
    patterns = column_roles.patterns(inputs)
    # A minimised export lists product terms alone, so a 0 only says "not in this output". Its
    # signs are an empty column as the divider, dashes in the inputs, and a 1 in each row's outputs.
    minimised = (
        len(groups) == 2
        and any("-" in pattern for pattern in patterns)
        and all("1" in row for row in column_roles.patterns(outputs))
        and "|" not in grid.rows[0][1]
    )
    if not minimised and (missing := covers.uncovered(patterns, len(variables))):
        example = covers.assignment(variables, missing)
        message = f"Rows are missing, such as {example}. They count as unmarked."
        if len(groups) != 2 and len(inputs) > 2:
            message += f" The inputs are taken to be {column_roles.listed(inputs)}; "
            message += f"if that is wrong, {column_roles.DIVIDER_REMEDY}."
        document.warn(message)

    remedy = "Correct one of them" + (", or name the output column." if len(groups) != 2 else ".")

    def build(name: str, column: Column) -> BooleanFunction:
        cover = covers.Cover(variables, name, remedy=remedy)
        sets = {"1": cover.on, "-": cover.free, "0": {} if minimised else cover.off}
        for number, pattern, symbol in zip(lines, patterns, column.symbols):
            sets[symbol].setdefault(pattern, number)
        if not minimised:
            cover.refuse_overlap(cover.on | cover.off, cover.free, "both set and don't care")
        return cover.function(tabulate=True)

    names = [column.name or name for column, name in zip(outputs, output_names(len(outputs)))]
    return [(name, partial(build, name, column)) for name, column in zip(names, outputs)]

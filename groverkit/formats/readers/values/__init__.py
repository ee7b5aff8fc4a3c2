"""Lists of values, typed out or as a column of a table.

`value_lists` is the way in. `value_headings` finds where the values begin, `totals` leaves out rows
that sum up the others, and `number_cells` reads each number.
"""

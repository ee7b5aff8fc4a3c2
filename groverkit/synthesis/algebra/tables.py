"""Operations on truth tables held as integers, with f(x) at bit x.

Variable i is bit i of x. So a OR b, on two variables, is 0b1110. It equals a ⊕ b ⊕ ab, and flipping
a changes it where b is 0:

>>> members(anf(0b1110, 2), 2).tolist(), f"{derivative(0b1110, 2, variable=0):04b}"
([1, 2, 3], '0011')

Throughout, `n` is the number of variables, so a table has 2^n bits. A *mask* is a set of variables,
with bit i for variable i. `variable_tables(n)[i]` is the table of variable i itself, and `ones(n)`
that of the constant 1. With those, one operation on integers treats all inputs at once.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from groverkit.logic.bits import from_array, ones, to_array, variable_tables


def flipped(table: int, n: int, variable: int) -> int:
    """Return the table of the function with one of its input variables negated."""
    # Negating the variable swaps each row where it is 1 with the row `shift` places lower.
    high, shift = table & variable_tables(n)[variable], 1 << variable
    return high >> shift | (table ^ high) << shift


def derivative(table: int, n: int, variable: int) -> int:
    """Return the table of the inputs on which flipping one variable changes the value."""
    return table ^ flipped(table, n, variable)


def product(n: int, positive: int, negative: int = 0) -> int:
    """Return the table of a product of literals, given as two masks of variables."""
    table = ones(n)
    for i, column in enumerate(variable_tables(n)):
        if positive >> i & 1:
            table &= column
        if negative >> i & 1:
            table &= ~column
    return table


def toggled(table: int, n: int, target: int, where: int) -> int:
    """Return the table of f with the variable `target` flipped wherever the table `where` is 1.

    After a gate has done `target ^= where`, this is the same function in terms of what the wires
    hold then. `where` must not depend on `target`.
    """
    return table ^ (where & derivative(table, n, target))


def restricted(table: int, n: int, kept: Sequence[int], fixed: int = 0) -> int:
    """Return the table over the variables `kept`, with the others set as in the input `fixed`.

    Variable j of the result is `kept[j]`.
    """
    # List the old input for each row of the new table. Each kept variable doubles the list.
    inputs = np.array([fixed & ~sum(1 << i for i in kept)])
    for i in kept:
        inputs = np.concatenate([inputs, inputs | 1 << i])
    return from_array(to_array(table, 1 << n)[inputs])


def on_support(table: int, n: int) -> tuple[int, list[int]]:
    """Return the table over the variables that matter, and those variables."""
    used = [i for i in range(n) if derivative(table, n, i)]
    return (table if len(used) == n else restricted(table, n, used)), used


def padded(table: int, n: int, least: int) -> int:
    """Return the table over at least `least` variables. The new ones do not matter."""
    for k in range(n, least):
        table |= table << (1 << k)
    return table


def fixed_variables(table: int, n: int) -> list[int]:
    """Return the variables on which all solutions agree."""
    return [i for i, column in enumerate(variable_tables(n)) if table & column in (0, table)]


def has_fixed_variable(table: int, n: int) -> bool:
    """Say whether all solutions, or all other inputs, agree on some variable."""
    return bool(fixed_variables(table, n) or fixed_variables(table ^ ones(n), n))


def anf(table: int, n: int) -> int:
    """Return the algebraic normal form: bit m says if the product of the variables in m occurs.

    That form is the function as an XOR of products without negations. The transform is its own
    inverse, so it also turns the form back into a truth table.
    """
    for i, column in enumerate(variable_tables(n)):
        table ^= (table << (1 << i)) & column
    return table


def degree(table: int, n: int) -> int:
    """Return the number of variables in the longest product of the algebraic normal form."""
    return int(np.bitwise_count(members(anf(table, n), n)).max(initial=0))


def members(table: int, n: int) -> NDArray[np.int64]:
    """Return the inputs on which the function is 1, in rising order."""
    return np.flatnonzero(to_array(table, 1 << n)).astype(np.int64)


def walsh(values: NDArray[np.int64]) -> NDArray[np.int64]:
    """Return the Walsh transform: for each mask s, the sum over x of values[x] (-1)^(x·s).

    Here x·s is the parity of `x & s`. Each pass handles one variable: it replaces each two entries
    that differ only in that variable by their sum and their difference.
    """
    result, half = values.astype(np.int64), 1
    while half < len(result):
        pairs = result.reshape(-1, 2, half)
        pairs[:, 0], pairs[:, 1] = pairs[:, 0] + pairs[:, 1], pairs[:, 0] - pairs[:, 1]
        half *= 2
    return result


def spectrum(table: int, n: int) -> NDArray[np.int64]:
    """Return the Walsh transform of the table's zeros and ones."""
    return walsh(to_array(table, 1 << n).astype(np.int64))

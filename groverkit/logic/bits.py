"""Truth tables held as integers: bit x is the value at input x.

With two variables, a is 0b1010 and b is 0b1100, so one `&` gives a AND b on all four inputs. A
*column* is the same for any list of inputs: bit r is one variable's value in input number r.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray


def ones(num_vars: int) -> int:
    """Return the table of the constant 1."""
    return (1 << (1 << num_vars)) - 1


@lru_cache(maxsize=32)
def variable_tables(num_vars: int) -> tuple[int, ...]:
    """Return the table of each variable."""
    if num_vars == 0:
        return ()
    half = 1 << (num_vars - 1)
    # A new highest variable doubles each table, and is itself 1 on the upper half.
    return (*(t | t << half for t in variable_tables(num_vars - 1)), ones(num_vars - 1) << half)


def chunks(num_vars: int, together: int) -> Iterator[list[int]]:
    """Yield the variables' columns over all inputs in order, 2^`together` inputs at a time.

    In each chunk, the lowest `together` variables take all their values and the others are fixed.
    """
    low, full = variable_tables(together), ones(together)
    high = num_vars - together
    for top in range(1 << high):
        yield [*low, *(full if top >> i & 1 else 0 for i in range(high))]


def to_array(bits: int, length: int) -> NDArray[np.bool_]:
    """Return the lowest `length` bits of an integer, bit 0 first."""
    packed = np.frombuffer(bits.to_bytes((length + 7) // 8, "little"), np.uint8)
    return np.unpackbits(packed, count=length, bitorder="little").view(np.bool_)


def from_array(values: NDArray[np.bool_] | NDArray[np.uint8]) -> int:
    """Return the integer whose bit i is `values[i]`."""
    return int.from_bytes(np.packbits(values, bitorder="little").tobytes(), "little")


def set_bits(mask: int) -> Iterator[int]:
    """Yield the positions of the ones of a short mask, lowest first."""
    while mask:
        low = mask & -mask  # the lowest one alone
        yield low.bit_length() - 1
        mask ^= low


def transposed(rows: Iterable[int], width: int) -> list[int]:
    """Turn inputs into columns: bit r of column i is bit i of row r."""
    size = (width + 7) // 8
    packed = np.frombuffer(b"".join(row.to_bytes(size, "little") for row in rows), np.uint8)
    if not packed.size:
        return [0] * width
    matrix = np.unpackbits(packed.reshape(-1, size), axis=1, count=width, bitorder="little")
    return [from_array(column) for column in matrix.T]

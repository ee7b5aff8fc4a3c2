"""Choices, division by an unknown and powers, spelt in the few operators of a term graph.

A written term and the graph nodes of its operands go in, and the node of its value comes out.
For example, `a if c else b` becomes `b ^ (-c & (a ^ b))`, since -c is all ones where c is 1.

`term_walks.py` calls `expanded` for each term that the user wrote. Choices go to `choice`, division
by an unknown to `division` (long division), and powers to `_Powers` (square and multiply). Other
operators pass through as they are.

Values here are indices of nodes in a `TermBuilder`. `builder.sum(k, [(2, a), (-1, b)])` is the node
of k + 2 a - b. `builder.value(a)` is a's value if it is constant, and else None.
`builder.narrowed(a, low, high)` drops the top bits that a value in that range does not need.
"""

from __future__ import annotations

from collections.abc import Sequence

from groverkit.logic.term_builder import TermBuilder
from groverkit.logic.term_graph import check_additions
from groverkit.logic.term_node import TermNode

# The most bits of an unknown exponent that index one table of powers of a constant base.
_WINDOW_BITS = 4


def expanded(
    builder: TermBuilder, term: TermNode, operands: Sequence[int], numbers: Sequence[int]
) -> int:
    """Return the node of a written term, given the nodes of its operands and its constants."""
    match term.operator:
        case "call":
            assert term.network is not None
            return builder.call(term.network, operands)
        case "choice":
            return choice(builder, *operands)
        case "divide" | "modulo":
            quotient, remainder = division(builder, *operands)
            node = quotient if term.operator == "divide" else remainder
        case "power":
            node = _Powers(builder, None).power(*operands)
            if term.operands[1].constant:
                return node
        case "congruent":
            base, exponent, modulus = operands
            return _Powers(builder, modulus).power(base, exponent)
        case "bounded":
            (node,) = operands
        case "decimal":
            raise AssertionError("decimals are scaled away before a graph is built")
        case _:
            return builder.add(term.operator, operands, numbers)
    return builder.narrowed(node, term.low, term.high)


def choice(builder: TermBuilder, condition: int, a: int, b: int) -> int:
    """Return a where a condition is 1, and b where it is 0."""
    if (truth := builder.value(condition)) is not None:
        return a if truth else b
    # The choice is b + condition * (a - b), which is cheap if a - b is constant or one side is 0.
    gap = builder.sum(0, [(1, a), (-1, b)])
    if builder.value(gap) is not None or builder.value(b) == 0:
        return builder.sum(0, [(1, b), (1, builder.add("product", [condition, gap]))])
    if builder.value(a) == 0:
        return builder.add("product", [builder.opposite(condition), b])
    change = builder.add("and", [_mask(builder, condition), builder.add("xor", [a, b])])
    return builder.add("xor", [b, change])


def division(builder: TermBuilder, a: int, b: int) -> tuple[int, int]:
    """Return a // b and a % b for a positive b.

    A negative a is first replaced by ~a = -1 - a, which is not negative. If that leaves the
    quotient q and the remainder r, then a leaves ~q and b - 1 - r.
    """
    negative = builder.add("negative", [a])
    signs = _mask(builder, negative)  # an XOR with this is ~ where a is negative
    natural = builder.add("xor", [a, signs])
    most = max(builder.nodes[a].high, ~builder.nodes[a].low)
    quotient, rest = _long_division(builder, builder.narrowed(natural, 0, most), b)
    mirrored = builder.sum(-1, [(1, b), (-1, rest)])
    rest = builder.narrowed(choice(builder, negative, mirrored, rest), 0, builder.nodes[b].high)
    return builder.add("xor", [quotient, signs]), rest


def _long_division(builder: TermBuilder, a: int, b: int) -> tuple[int, int]:
    """Divide numbers that are not negative, with one adder for each bit of the quotient.

    This is non-restoring division. Each step takes down a bit of a and subtracts b. Where that
    goes below 0, the digit is 0 and b is not given back: the next step adds b instead, since
    2 (r + b) - b = 2 r + b. `rest` holds the low bits of r, and `digit` says that r is not below 0.
    """
    # `size` is a power of two above b, and `steps` is the number of bits in the quotient.
    size = 1 << builder.nodes[b].high.bit_length()
    steps = (builder.nodes[a].high // max(builder.nodes[b].low, 1)).bit_length()
    check_additions(steps * size.bit_length())
    rest, digit, digits = builder.add("quotient", [a], [1 << steps]), builder.constant(1), []
    for position in reversed(range(steps)):
        flipped = builder.add("xor", [b, _mask(builder, digit)])  # with `digit` added, b or -b
        parts = [(2, rest), (1, builder.digit(a, position)), (1, flipped), (1, digit)]
        # This is the new r plus `size`, so its top bit says that r is not below 0.
        step = builder.add("remainder", [builder.sum(size, parts)], [2 * size])
        rest, digit = (builder.add(part, [step], [size]) for part in ("remainder", "quotient"))
        digits.append((1 << position, digit))
    # If the last step went below 0, b is given back after all.
    owed = builder.add("product", [builder.opposite(digit), b])
    rest = builder.add("remainder", [builder.sum(0, [(1, rest), (1, owed)])], [size])
    return builder.sum(0, digits), rest


def _mask(builder: TermBuilder, bit: int) -> int:
    """Return -1, which has all bits set, where a bit is 1, and else 0."""
    return builder.sum(0, [(-1, bit)])


class _Powers:
    """Builds powers. With a `modulus`, each factor is reduced before it is multiplied."""

    def __init__(self, builder: TermBuilder, modulus: int | None) -> None:
        self.builder, self.modulus = builder, modulus

    def power(self, base: int, exponent: int) -> int:
        """Square and multiply, from the exponent's highest bit down."""
        builder, bits = self.builder, self.builder.nodes[exponent].width
        number = None if self.modulus is None else builder.value(self.modulus)
        if (known := builder.value(base)) is not None and (number or self.modulus is None):
            return self._of_constant(known, exponent, number)
        if self.modulus is not None:
            check_additions((bits - 1) * builder.nodes[self.modulus].width ** 2)
        result = one = builder.constant(1)
        for position in reversed(range(bits)):
            bit = builder.digit(exponent, position)
            factor = choice(builder, bit, self._reduced(base), one)
            result = self._product(self._product(result, result), factor)
        return result

    def _of_constant(self, base: int, exponent: int, modulus: int | None) -> int:
        """Return the node of a constant `base` to the power of the node `exponent`.

        `base` and `modulus` are plain numbers here. The exponent's bits are cut into *windows* of a
        few bits. Each window indexes a small table of powers, and the entries are multiplied.

        An exponent of several bits gets at least two windows. A single table would list the power
        for every input, which is a classical search.
        """
        builder, low = self.builder, self.builder.nodes[exponent].low
        offset = builder.sum(-low, [(1, exponent)])
        bits = builder.nodes[offset].width
        window = max(1, min(_WINDOW_BITS, (bits + 1) // 2))
        result = builder.constant(1)
        for start in range(0, max(bits, 1), window):
            index = builder.slice(offset, start, window)
            extra = low if start == 0 else 0  # the first table also holds the factor base**low
            exponents = [(k << start) + extra for k in range(1 << window)]
            table = [pow(base, e, modulus) for e in exponents[: builder.nodes[index].high + 1]]
            result = self._product(result, builder.add("lookup", [index], table))
        return result

    def _product(self, a: int, b: int) -> int:
        if self.builder.value(b) == 1:
            return a
        return self.builder.add("product", [self._reduced(a), self._reduced(b)])

    def _reduced(self, node: int) -> int:
        """Return a node's remainder, or the node itself if that would be no narrower."""
        builder, low = self.builder, self.builder.nodes[node].low
        if self.modulus is None:
            return node
        most = builder.nodes[self.modulus].high - 1
        if builder.nodes[node].width - (low < 0) <= most.bit_length():
            return node
        if (number := builder.value(self.modulus)) is not None:
            return builder.add("remainder", [node], [number])
        return division(builder, node, self.modulus)[1]

"""Numbers spelt with the digits 0, 1 and -1, which takes a third fewer nonzero ones than binary.

`adders.py` adds up bits that have integer weights. A bit has to be added in once for each nonzero
digit of its weight, at about one Toffoli each, so it wants the spelling with the fewest. `spelt`
gives one such spelling, the non-adjacent form. A number may have several, and `digit_at` and
`possible_places` tell what the others offer, so that the digits of different weights can be lined
up. All numbers are taken modulo 2^width.

>>> spelt(15, width=8)  # 16 - 1
[(0, -1), (4, 1)]
>>> bin(possible_places(3, width=8))  # 4 - 1, or 2 + 1
'0b111'
"""

from __future__ import annotations

from groverkit.logic.bits import set_bits


def spelt(weight: int, width: int) -> list[tuple[int, int]]:
    """Return a weight modulo 2^width as a shortest sum of terms sign * 2^place.

    Each term is a pair (place, sign), where the sign is 1 or -1. The lowest place comes first.
    """
    # The digit at place k is bit k + 1 of 3w minus that of w, as `nonzero` explains.
    return [(k, 1 if (3 * weight) >> (k + 1) & 1 else -1) for k in set_bits(nonzero(weight, width))]


def nonzero(weight: int, width: int) -> int:
    """Return the mask of the places at which `spelt` gives a weight a digit of 1 or -1.

    For a weight w, they are the bits in which 3w and w differ, moved down by one place, since w =
    (3w - w) / 2.
    """
    return ((3 * weight ^ weight) >> 1) & ((1 << width) - 1)


def digit_at(weight: int, place: int, width: int) -> int:
    """Return the digit that some shortest spelling of a weight has at a place, or 0.

    A digit belongs to a shortest spelling if subtracting it leaves a number with fewer digits.
    """
    count = nonzero(weight, width).bit_count()
    for sign in (1, -1):
        if nonzero(weight - (sign << place), width).bit_count() < count:
            return sign
    return 0


def possible_places(weight: int, width: int) -> int:
    """Return a mask of places at which some shortest spelling of a weight has 1 or -1.

    The top place is left out, since adding bits there takes no AND.
    """
    # Only a place whose binary digit differs from one of its neighbours needs to be tried.
    ends_of_runs = (weight ^ (weight << 1)) | (weight ^ (weight >> 1))
    near = ends_of_runs & ((1 << (width - 1)) - 1)
    return sum(1 << place for place in set_bits(near) if digit_at(weight, place, width))

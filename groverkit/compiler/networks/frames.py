"""Linear frames: what each wire holds after some CX gates.

Wire i of a frame holds the parity, or XOR, of the variables in the mask `frame[i]`. After a CX from
wire 0 onto wire 1, variable 1 is the XOR of both measured bits:

>>> frame = after(identity(2), [(0, 1)])
>>> frame, decoder_of(frame).rows
((1, 3), ((0,), (0, 1)))

The compiler often leaves CX gates in place instead of undoing them. It tracks their effect with
these functions, and `decoder_of` makes the decoder that undoes the last frame on the measured bits.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from groverkit.compiler.decoder import Decoder
from groverkit.logic.bits import set_bits
from groverkit.logic.linear import Span

Frame = tuple[int, ...]


def identity(size: int) -> Frame:
    """Return the frame in which wire i holds variable i."""
    return tuple(1 << i for i in range(size))


def after(frame: Sequence[int], gates: Iterable[tuple[int, int]]) -> Frame:
    """Return the frame after CX gates, each given as control and target."""
    wires = list(frame)
    for control, target in gates:
        wires[target] ^= wires[control]
    return tuple(wires)


def elimination(frame: Sequence[int]) -> list[tuple[int, int]]:
    """Return CX gates that take a frame to the variables themselves, by Gauss's method."""
    wires, gates = tuple(frame), []
    for i in range(len(wires)):
        # Bring variable i onto wire i if it is not there, and then clear it from every other wire.
        holders = [j for j, wire in enumerate(wires) if wire >> i & 1]
        step = [] if i in holders else [(holders[-1], i)]
        step += [(i, j) for j in holders if j != i]
        wires = after(wires, step)
        gates += step
    return gates


def inverse(frame: Sequence[int]) -> Frame:
    """Return, for each variable, the mask of the wires whose parity it is."""
    return after(identity(len(frame)), elimination(frame))


def parities(frames: Sequence[Sequence[int]]) -> NDArray[np.intp]:
    """Return a table of the XORs that sets of wires hold, with a row for each of `frames`.

    The entry in column s is the XOR of `frame[i]` over the wires i in the bit mask s.
    """
    table = np.zeros((len(frames), 1), np.intp)
    for column in np.array(frames).T:
        table = np.hstack([table, table ^ column[:, None]])
    return table


def decoder_of(frame: Sequence[int]) -> Decoder:
    """Return the decoder of the bits measured from the wires of a frame."""
    return Decoder(tuple(tuple(set_bits(row)) for row in inverse(frame)))


def independent(vectors: Iterable[int], count: int) -> list[int]:
    """Return the first `count` of the bit masks `vectors` that are no XOR of earlier ones."""
    span = Span()
    return list(islice((vector for vector in vectors if span.insert(vector)[0]), count))

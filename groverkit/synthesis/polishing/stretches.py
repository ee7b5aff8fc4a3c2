"""Resynthesis of the stretches of a circuit that hold only CX, CZ, X and phase gates.

In goes a circuit, and out comes the same unitary with no more two-qubit gates. Such a stretch, or
*block*, is fully described by its angle on each parity and by what its wires hold at its end. So
`parity_networks` may find a shorter one. For example, CX gates from a onto b, from b onto c and
from a onto b again add a ⊕ b to c. Two CX gates onto c do that too.

Synthesis calls `resynthesised` on its best circuits. It goes through the gates from the start:

1. At the next two-qubit gate, `_split` grows a block as far as it can, and moves the gates on other
   wires out of the way.
2. `_shorter` works out the block's angles, has `parity_networks.improved` search for a circuit with
   the same effect, and keeps the cheaper of the two.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

from groverkit.gates.gate_list import Gate, Gates, cost, x
from groverkit.logic.bits import set_bits
from groverkit.synthesis.algebra.phase_polynomial import Terms, reduced
from groverkit.synthesis.constructions.parity_networks import improved

_LINEAR = ("cx", "cz", "x", "p")  # the gates that a block may hold
_MAX_GATES = 80  # two-qubit gates in a block
_LOOK_AHEAD = 400  # gates among which those of a block are sought


def resynthesised(gates: Sequence[Gate], work: float) -> Gates:
    """Return the same unitary, with each block replaced where a search finds a shorter one.

    `work` scales the size of each search, and is 1 at default effort.
    """
    # `rest` is a stack of the gates still to do, with the next one at its end.
    rest, result = list(reversed(gates)), []
    while rest:
        if rest[-1].control < 0:
            result.append(rest.pop())
            continue
        window = rest[: -_LOOK_AHEAD - 1 : -1]  # the next gates, in the order of the circuit
        del rest[-_LOOK_AHEAD:]
        before, block, after = _split(window)
        result += resynthesised(before, work) + list(_shorter(tuple(block), work))
        rest += reversed(after)
    return result


def _split(window: Gates) -> tuple[Gates, Gates, Gates]:
    """Reorder gates into those before, in and after a block that grows from the first.

    The first gate must have two wires. A later gate goes before the block if it shares no wire with
    the block, or with the gates put after it, so far. Otherwise it joins the block if it can. If it
    cannot, it goes after the block and its wires are `blocked`: no later gate on them can join.
    """
    inside, blocked = _wires(window[0]), 0  # both are masks of wires
    before: Gates = []
    block: Gates = []
    after: Gates = []
    size = 0  # two-qubit gates in the block
    for gate in window:
        wires = _wires(gate)
        if not wires & (inside | blocked):
            before.append(gate)
        elif not wires & blocked and gate.name in _LINEAR and size < _MAX_GATES:
            inside |= wires
            block.append(gate)
            size += gate.control >= 0
        else:
            blocked |= wires
            after.append(gate)
            if not inside & ~blocked:  # the block can grow no further
                after += window[len(before) + len(block) + len(after) :]
                break
    return before, block, after


def _wires(gate: Gate) -> int:
    """Return the mask of a gate's wires. The shifts make a missing wire, which is -1, drop out."""
    return (1 << gate.target + 1 | 1 << gate.control + 1) >> 1


@lru_cache(maxsize=512)  # the circuits that are polished together have many blocks in common
def _shorter(block: tuple[Gate, ...], work: float) -> Sequence[Gate]:
    """Return a circuit with the block's effect and fewer two-qubit gates, or else the block.

    The block is run on symbols, to find which XOR of its inputs each wire holds. That gives
    `terms`, the total angle on each parity, with the global phase at mask 0.
    """
    skeleton = [gate for gate in block if gate.control >= 0]
    if len(skeleton) < 3 or len({gate.target for gate in skeleton}) < 2:
        return block  # too short or too plain to be worth a search
    terms: Terms = defaultdict(float)
    # What each changed wire holds. Bit w + 1 stands for the input of wire w, and bit 0 for XOR 1.
    held: dict[int, int] = {}

    def add(parity: int, angle: float) -> None:
        """Add an angle on a value as in `held`. θ on NOT v is a global θ, and -θ on v."""
        terms[parity >> 1] += -angle if parity & 1 else angle
        terms[0] += angle * (parity & 1)

    for name, target, control, angle in block:
        own = held.get(target, 2 << target)
        other = held.get(control, 2 << control) if control >= 0 else 1  # an X adds 1
        if name == "p":
            add(own, angle)
        elif name == "cz":  # 2ab = a + b - (a XOR b)
            for parity, share in ((own, 0.5), (other, 0.5), (own ^ other, -0.5)):
                add(parity, share)
        else:
            held[target] = own ^ other
    # The search starts from the block's own two-qubit gates. A CZ can only give its parity a
    # multiple of π/2, and the total angle there may be any other, so each CZ is written as two CX.
    only_cx = [g for gate in skeleton for g in _as_cx(gate)]
    # The network has no X gates, so the wires that end up negated get one after it.
    negated = sum((parity & 1) << wire for wire, parity in held.items())
    found = improved(reduced(terms), only_cx, work) + [x(wire) for wire in set_bits(negated)]
    return min(block, found, key=cost)


def _as_cx(gate: Gate) -> Gates:
    """Return a CX as it is, and for a CZ two CX: one forms its parity, and one undoes that."""
    return [gate._replace(name="cx")] * (1 if gate.name == "cx" else 2)

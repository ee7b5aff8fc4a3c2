"""Adding constants and other registers to a register in place, modulo its size.

A *register* is the wires of one integer, lowest bit first. `in_place.py` comes here for
permutations such as [a, b + 3*a + 1]. `additions_in` reads the additions off the terms, and there
are two ways to build them:

- `rippled` makes a ripple-carry adder, with one step, or *rung*, for each bit. Carries are computed
  on the way up and undone on the way down, where the sum bits are written. A carry is held on the
  wire of the added register (Cuccaro and others, arXiv:quant-ph/0410184), or on an ancilla where a
  constant is added. `proves` shows such a circuit right at any width.
- `turned` needs no ancilla. It takes the register to the Fourier basis, where adding is a phase on
  each wire, and back (Draper, arXiv:quant-ph/0008033).

Adding one register of two bits to another:

>>> from groverkit.gates.gate_list import cost
>>> cost(rippled([Addition(range(2), 0, ((1, range(2, 4)),))], first_clean=4))
9
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from qiskit import QuantumCircuit

from groverkit.gates.emit import emitted
from groverkit.gates.gate_list import Gates, conjugated, cx, h, inverse, moved, p, x
from groverkit.logic import MultiOutput
from groverkit.logic.bits import set_bits, transposed
from groverkit.logic.term_graph import TermGraph
from groverkit.synthesis.constructions.products import and_into, controlled_phase
from groverkit.synthesis.formulas.arithmetic.proof import fusing
from groverkit.synthesis.formulas.arithmetic.proof.local import Unproved
from groverkit.verification.outputs import check_permutation
from groverkit.verification.samples import random_inputs
from groverkit.verification.simulation.simulator import Simulator, wrong_rows

# The wires of a rung: the bit that is added to, the carry from below, and the wire that takes the
# carry out. That is the bit of the added register, or an ancilla. Only `_is_adder` uses the probe.
_BIT, _CARRY, _OTHER, _PROBE = range(4)


class Addition(NamedTuple):
    """Add to the `target` wires a constant, and each of some registers times its weight.

    `registers` holds pairs of a weight and the wires of a register.
    """

    target: range
    constant: int
    registers: tuple[tuple[int, range], ...] = ()


class _Rung(NamedTuple):
    """One bit of a ripple-carry adder.

    It adds to `_BIT` the carry and `digit`, a constant 0 or 1. If `digit` is None, it adds the
    carry and the wire `_OTHER`. The `top` rung is that of the highest bit, and passes no carry on.
    """

    digit: int | None
    top: bool

    @property
    def halves(self) -> tuple[Gates, Gates]:
        """The gates before and after the higher bits, which find their carry on the other wire."""
        if self.digit is None:
            # `up` leaves the majority of the three wires, which is the carry out, on `_OTHER`.
            up = [cx(_OTHER, _BIT), cx(_OTHER, _CARRY), *and_into(_BIT, _CARRY, _OTHER)]
            down = [*inverse(up[1:]), cx(_CARRY, _BIT)]
            return ([], [up[0], down[-1]]) if self.top else (up, down)
        # The carry out is bit AND carry for the digit 0. For 1 it is their OR: an AND with its
        # inputs and its result negated.
        negations = [x(_BIT), x(_CARRY)] * self.digit
        up = [*conjugated(negations, and_into(_BIT, _CARRY, _OTHER)), *[x(_OTHER)] * self.digit]
        up = [] if self.top else up
        return up, [*inverse(up), cx(_CARRY, _BIT), *[x(_BIT)] * self.digit]


def additions_in(graph: TermGraph) -> list[Addition] | None:
    """Return the additions that a permutation consists of, or None if it is not of that kind.

    Root k of the graph is the new value of integer k. It must be that integer, plus a constant,
    plus multiples of integers that do not change. The size of each range must be a power of 2.
    """
    wires = [range(i.first, i.first + i.width) for i in graph.integers]
    found = []
    for own, (integer, root) in enumerate(zip(graph.integers, graph.roots)):
        constant, weights = _linear(graph, root, integer.size)
        if integer.size.bit_count() > 1 or weights is None or weights.pop(own, 0) != 1:
            return None
        # A register holds its integer less the low end of its range, so add those ends here.
        constant += sum(weight * graph.integers[k].low for k, weight in weights.items())
        registers = tuple((weight, wires[k]) for k, weight in weights.items() if wires[k])
        if constant % integer.size or registers:
            found.append(Addition(wires[own], constant % integer.size, registers))
    changed = {addition.target for addition in found}
    return None if any(w in changed for a in found for _, w in a.registers) else found


def _linear(graph: TermGraph, root: int, modulus: int) -> tuple[int, dict[int, int] | None]:
    """Write a node, modulo a power of 2, as a constant plus a weighted sum of the integers.

    The weights are keyed by the index of the integer, and are None if the node is no such sum. The
    graph is read from `root` down, and `factors` holds how many times each node counts in the root.
    """
    constant, weights = 0, dict[int, int]()
    factors = {root: 1}
    for index in reversed(range(root + 1)):
        if not (factor := factors.get(index, 0) % modulus):
            continue
        operator, operands, numbers, _, _ = graph.nodes[index]
        parts = list(zip(numbers[1:], operands))
        if operator == "integer":
            weights[numbers[0]] = factor
        elif operator == "sum":
            constant += factor * numbers[0]
        elif operator == "remainder" and numbers[0] % modulus == 0:
            parts = [(1, operands[0])]
        else:
            # An AND with a constant changes nothing if it keeps all the bits below the modulus.
            mask = graph.nodes[operands[-1]]
            is_and_with_constant = (
                operator == "and" and len(operands) <= 2 and mask.low >= mask.high
            )
            if not is_and_with_constant or ~mask.low % modulus:
                return 0, None
            parts = [(1, operands[0])]
        for weight, operand in parts:
            factors[operand] = factors.get(operand, 0) + factor * weight
    return constant, weights


def rippled(additions: Sequence[Addition], first_clean: int) -> Gates:
    """Return the additions as ripples of carries, with ancillas from `first_clean` on."""
    gates = Gates()
    for target, constant, registers in additions:
        if constant:
            # Start at the constant's lowest 1. That wire's old value is the first carry, and the
            # wire itself is flipped last.
            own = target[next(set_bits(constant)) :]
            digits = [constant >> wire - target.start & 1 for wire in own]
            gates += [*_ripple(own[1:], own[0], [], digits[1:], first_clean), x(own[0])]
        for weight, source in registers:
            for shift, negative in _signed_digits(weight, len(target)):
                # Add the register times 2^shift. Its lowest bit enters as the first carry. To
                # subtract, negate the target's bits before and after.
                own = target[shift:]
                added = _ripple(own, source[0], [-1, *source[1:]], [0] * len(own), first_clean)
                gates += conjugated([x(wire) for wire in own] * negative, added)
    return gates


def _ripple(
    wires: Sequence[int], carry: int, others: Sequence[int], digits: Sequence[int], clean: int
) -> Gates:
    """Return a ripple-carry adder onto `wires`, whose first carry is the wire `carry`.

    `wires[k]` gains the wire `others[k]`. Where that is -1 or missing, it gains the constant
    `digits[k]`, and its carry out takes the next ancilla from `clean` on.
    """
    ups, downs = Gates(), list[Gates]()
    for k, wire in enumerate(wires):
        other = others[k] if k < len(others) else -1
        up, down = _Rung(digits[k] if other < 0 else None, k == len(wires) - 1).halves
        if other < 0:
            other, clean = clean, clean + 1
        ups += moved(up, [wire, carry, other])
        downs.append(moved(down, [wire, carry, other]))
        carry = other
    return ups + [gate for down in reversed(downs) for gate in down]


def _signed_digits(weight: int, width: int) -> Iterator[tuple[int, bool]]:
    """Write a weight as few powers of 2: yield each exponent, and whether it is subtracted."""
    for shift in range(width):
        if weight >> shift & 1:
            # A run of ones is cheaper as a difference: 0111 is 1000 - 1.
            negative = weight >> shift & 3 == 3
            weight += 1 << shift if negative else -1 << shift
            yield shift, negative


def turned(additions: Sequence[Addition]) -> Gates:
    """Return the additions in the Fourier basis, with no ancilla.

    After the Fourier transform, adding a number is the phase π · number / 2^j on wire j of the
    target. A constant takes a phase gate, and each bit of a register a controlled phase.
    """
    gates = Gates()
    for target, constant, registers in additions:
        # What each wire of the registers adds when it is 1. The target's bits below `low` do not
        # change.
        weights = {wire: w << k for w, source in registers for k, wire in enumerate(source)}
        low = min(next(set_bits(w)) for w in [*weights.values(), constant] if w)
        transform, turns = Gates(), Gates()
        for j in reversed(range(low, len(target))):
            transform.append(h(target[j]))
            for i in range(low, j):
                transform += controlled_phase([target[i], target[j]], 2.0 ** (i - j))
            turns.append(p(target[j], constant % (2 << j) / (1 << j)))
            for wire, weight in weights.items():
                if angle := weight % (2 << j) / (1 << j):
                    turns += controlled_phase([wire, target[j]], angle)
        gates += conjugated(transform, turns)
    return gates


def proves(circuit: QuantumCircuit, additions: Sequence[Addition], function: MultiOutput) -> bool:
    """Say whether the circuit is proved to compute `function`, which must itself only add.

    1. The circuit must equal the gates of `rippled`.
    2. Each kind of rung must add exactly. By induction over the bits, the circuit then adds some
       constant and some multiples of registers.
    3. Two such sums are equal if they agree on the inputs with at most a single 1. The circuit is
       compared with the function on those, and on some random inputs too.
    """
    n = function.num_vars
    try:
        fusing.check_same(circuit, rippled(additions, n))
    except Unproved:
        return False
    inputs = list({0, *(1 << k for k in range(n)), *random_inputs(n)})
    columns = transposed(inputs, n)
    images = [output.evaluate(columns, (1 << len(inputs)) - 1) for output in function.outputs]
    if wrong_rows(Simulator(circuit).amplitudes(columns, len(inputs), images)).size:
        return False
    return all(_is_adder(_Rung(digit, top)) for digit in (0, 1, None) for top in (False, True))


@cache
def _is_adder(rung: _Rung) -> bool:
    """Check on every input that one rung adds, and passes on the right carry.

    The higher bits only read that carry, so a CX from it onto a probe wire stands in for them.
    """
    wires = [_BIT, _CARRY, _PROBE, _OTHER]  # a constant's other wire is an ancilla, so it is last
    up, down = rung.halves
    gates = moved([*up, *[cx(_OTHER, _PROBE)] * (not rung.top), *down], wires)
    values = []
    for state in range(8 if rung.digit is not None else 16):
        # From the lowest bit, a state holds the bit, the carry, the probe and the other wire. The
        # bit must become the low bit of the total, and the probe must flip by its high bit.
        total = (state & 1) + (state >> 1 & 1) + (state >> 3) + (rung.digit or 0)
        values.append((state & ~1 | total & 1) ^ (total >> 1 << 2) * (not rung.top))
    return check_permutation(emitted(gates, 4, 0), values).ok

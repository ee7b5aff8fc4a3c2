"""From a formula on named bits to a network on words: `k[0]`, `k[1]`, … become the word k.

A *word* is a group of input or output bits that is read as one integer. AIGER and BLIF have no XOR
gate, and spell one with three ANDs or ORs. Those are recognised here and become an XOR again, which
is far cheaper in a circuit.

`wiring.py` calls `in_words` for `gk.netlist`. A `Formula` has only one root, so `listing` holds
several outputs as the operands of an extra last node, whose own value is never used. In a formula,
the literals 1 to n are the inputs, higher ones are the nodes in order, and a negative one is a
negation. A `Port` is a word's name and width.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence

from groverkit.formats.readers.document import Document
from groverkit.logic.formula import Formula, FormulaBuilder, Node
from groverkit.logic.gate_network import GateNetwork, Port
from groverkit.support.checks import shown

_BIT = re.compile(r"(.+)(?:\[([0-9]{1,9})\]|<([0-9]{1,9})>)")


def in_words(
    document: Document, formula: Formula, inputs: Sequence[str], outputs: Sequence[str]
) -> GateNetwork:
    """Return a formula from `listing` as a network of ANDs and XORs on words.

    `inputs` and `outputs` name its bits. They are reordered so that each word's bits lie together,
    lowest first. `document` is the file, for warnings.
    """
    input_ports, input_order = _grouped(document, inputs)
    output_ports, output_order = _grouped(document, outputs)
    builder = FormulaBuilder(len(inputs))
    literals = {old + 1: new for new, old in enumerate(input_order, 1)}  # old literal to new

    def renamed(literal: int) -> int:
        return literals[literal] if literal > 0 else -literals[-literal]

    for name, node in enumerate(formula.nodes[:-1], len(inputs) + 1):
        sign, operands = _as_and(node)
        pair = _xor_operands(formula, operands)
        gate = builder.add("xor" if pair else "and", map(renamed, pair or operands))
        literals[name] = sign * gate
    listed = formula.nodes[-1].operands
    roots = [renamed(listed[place]) for place in output_order]
    *gates, last = listing(builder, roots).pruned().nodes
    return GateNetwork(input_ports, output_ports, tuple(gates), last.operands)


def listing(builder: FormulaBuilder, roots: Sequence[int]) -> Formula:
    """Return a builder's formula with a last node, its root, whose operands are `roots`."""
    nodes = (*builder.build(0).nodes, Node("and", tuple(roots)))
    return Formula(builder.num_vars, nodes, builder.num_vars + len(nodes))


def _as_and(node: Node) -> tuple[int, tuple[int, ...]]:
    """Write an AND or an OR as an AND, and return the sign of its result and its operands.

    The sign is -1 for an OR, since a | b is ~(~a & ~b).
    """
    return (1, node.operands) if node.operator == "and" else (-1, tuple(-k for k in node.operands))


def _xor_operands(formula: Formula, operands: Sequence[int]) -> tuple[int, ...] | None:
    """Return a and b if an AND is ~(a & b) & ~(~a & ~b), which is how these formats write XOR."""
    if len(operands) != 2 or min(map(abs, operands)) <= formula.num_vars:
        return None
    (first_sign, first), (second_sign, second) = (_as_and(formula.node(k)) for k in operands)
    negated = first_sign * operands[0] < 0 and second_sign * operands[1] < 0
    return first if negated and len(first) == 2 and {*first} == {-k for k in second} else None


def _grouped(document: Document, names: Sequence[str]) -> tuple[tuple[Port, ...], list[int]]:
    """Return the words of some bits, and the place among `names` of each of their bits in turn."""
    plain = set(names)
    # For each word, the index that each bit has in its name, and the bit's place among `names`.
    words: dict[str, list[tuple[int, int]]] = defaultdict(list)
    for place, name in enumerate(names):
        if (bit := _BIT.fullmatch(name)) and bit[1] not in plain:
            words[bit[1]].append((int(bit[2] or bit[3]), place))
        else:  # a word of one bit, renamed if its name is taken
            words[f"{name} {place}" if name in words else name].append((0, place))
    for name, bits in words.items():
        bits.sort()
        if [index - bits[0][0] for index, _ in bits] != list(range(len(bits))):
            document.warn(
                f"The bits of {shown(name)} are not numbered one after another, so its "
                f"{len(bits)} bits are taken in rising order, with the gaps closed."
            )
    ports = tuple(Port(name, len(bits)) for name, bits in words.items())
    return ports, [place for bits in words.values() for _, place in bits]

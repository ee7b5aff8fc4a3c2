"""From a graph of terms to a statement. Sums and products stay polynomials until bits are needed.

`translated` takes a problem's `TermGraph`, whose nodes are operations on integers. It returns a
`Statement`, which *defines* new bits by sums and ANDs of earlier ones, and lists the bits that must
be 1. A *polynomial* is a weighted sum of bits and of products of two, and a `Number` is a
polynomial with bounds. `spelt(bits)` is the polynomial whose binary digits are those bits.

Each node becomes a `Number`. A sum or a product only combines its operands' polynomials, and adds
nothing to the statement. A comparison, a division or a bitwise operator needs bits, and defines
them. So all of a * b + c == 5 is one definition: that a sum of seven terms is 0.

>>> import groverkit as gk
>>> statement = translated(gk.problem("a, b, c in 0..3; a * b + c == 5").graph)
>>> [(own.kind, len(own.terms)) for own in statement.definitions.values()]
[('zero', 7)]

Each step leaves a claim in the statement, which `proof/terms.py` checks. A node's claim is a
`Value`: its polynomial, those of its `operands`, and the lists of bits (`words`) and further
numbers (`helpers`) that the proof needs.

A bit is a `Parity`: the set of the numbers of some signals, which are XORed. Signal 0 is the
constant 1, and `ONE` is the set {0}, so `bit ^ ONE` is a negation. The module `words` finds a
number's bits, its sign, or whether it is 0. `combined(c, (k, x))` is the polynomial c + k·x.
"""

from __future__ import annotations

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from groverkit.logic.term_graph import Operation, TermGraph
from groverkit.synthesis.formulas.arithmetic import division, lookups, polynomials, words
from groverkit.synthesis.formulas.arithmetic.claims import InRange, Root, Value
from groverkit.synthesis.formulas.arithmetic.parities import ONE, Parity, signal, xor
from groverkit.synthesis.formulas.arithmetic.polynomials import Polynomial, collected, combined
from groverkit.synthesis.formulas.arithmetic.statement import Statement
from groverkit.synthesis.formulas.arithmetic.words import Number, spelt

# A long polynomial is best added up early, and replaced by its binary digits. It counts as long if
# it has over this many times more bits to add than its result has. The factor depends on its use.
_LONG_FACTOR = 1  # for a number that is about to be multiplied
_LONG_PRODUCT = 2  # for a product that is used twice
_LONG_SUM = 3  # for a sum that is compared twice


class Style(NamedTuple):
    """The choices that a translation leaves open.

    Attributes:
        sharing: A long sum that several conditions use is added up once. That saves gates, but
            holds its bits on ancillas.
        verbatim: An equation is added up and then compared, so that the circuit does not give its
            answer away: see `synthesis/promise.py`.
        whole: A lookup stays one definition, in place of ANDs. A netlist's call always does.
        summed_tables: A lookup becomes a weighted sum of products, in place of bits.
    """

    sharing: bool = True
    verbatim: bool = False
    whole: bool = False
    summed_tables: bool = False


USUAL = Style()


@lru_cache(maxsize=4)
def translated(graph: TermGraph, style: Style = USUAL) -> Statement:
    """Return the statement that all integers are in their ranges and all roots are 1."""
    translator = _Translator(graph, style)
    statement = translator.statement
    roots = [translator.root(index) for index in graph.roots]
    # The claims so far assume that the integers are within their ranges. The proof has to check the
    # tests of those ranges before it assumes that, so their claims go first.
    within_ranges, statement.claims = statement.claims, []
    in_range = [translator.in_range(index) for index in range(len(graph.integers))]
    statement.claims += within_ranges
    required = statement.conjuncts([*in_range, *roots])
    # What fixes an input comes first, so that it simplifies the rest. The inputs are the lowest
    # signals, and `max(bit | ONE)` is the highest in the bit's set, or 0 if that is empty.
    statement.required = sorted(required, key=lambda bit: max(bit | ONE) > statement.num_inputs)
    return statement


class _Translator:
    """Translates all nodes of a graph when it is made. `numbers` has the value of each."""

    def __init__(self, graph: TermGraph, style: Style) -> None:
        self.graph, self.style = graph, style
        self.statement = Statement(sum(field.width for field in graph.integers), style.verbatim)
        self.numbers: list[Number] = []
        uses = Counter(operand for node in graph.nodes for operand in node.operands)
        # Count how often each sum is compared with 0, whatever its constant and its sign.
        tests = (n.operands[0] for n in graph.nodes if n.operator in ("zero", "negative"))
        self._tested = Counter(_shape(graph.nodes[index]) for index in tests)
        for index, node in enumerate(graph.nodes):
            value = self._value(node, [self.numbers[operand] for operand in node.operands])
            self.statement.claims.append(value)
            number = Number.of(value.number, (node.low, node.high))
            shared = style.sharing and node.operator == "product" and uses[index] > 1
            self.numbers.append(self._added_up_if_long(number, _LONG_PRODUCT) if shared else number)

    def root(self, index: int) -> Parity:
        """Return the bit of a node that is 0 or 1."""
        (bit,) = self._bits(self.numbers[index], 1)
        self.statement.claims.append(Root(self.numbers[index].polynomial, bit))
        return bit

    def in_range(self, index: int) -> Parity:
        """Return the bit that says that an integer is not above its range."""
        beyond = self._offset(index, -self.graph.integers[index].size)
        bit = words.negative(self.statement, Number.of(beyond))
        self.statement.claims.append(InRange(bit))
        return bit

    def _bits(self, number: Number, count: int) -> list[Parity]:
        return words.bits_of(self.statement, number, count)

    def _offset(self, index: int, constant: int) -> Polynomial:
        """Return the number that the input bits of integer `index` spell, plus a constant."""
        field = self.graph.integers[index]
        bits = [signal(field.first + k + 1) for k in range(field.width)]
        return combined(constant, (1, spelt(bits)))

    def _value(self, node: Operation, operands: list[Number]) -> Value:
        """Return a node's value, as the claim that the proof will check.

        `node.numbers` are the operator's constants. An "integer" and a "call" have the index of
        their integer or netlist. A "sum" has its constant and then a weight for each operand. A
        division has its divisor, and a "lookup" its entries.
        """
        statement, given = self.statement, [number.polynomial for number in operands]
        match node.operator:
            case "integer":
                return Value(self._offset(node.numbers[0], node.low))
            case "sum":
                return Value(
                    combined(node.numbers[0], *zip(node.numbers[1:], given)), operands=given
                )
            case "product":
                left, right = map(self._factor, operands)
                terms = ((a + b, v * w) for a, v in left.items() for b, w in right.items())
                return Value(collected(terms), operands=[left, right])
            case "abs":  # where x is negative, flip its bits and add 1
                *rest, sign = word = self._bits(operands[0], operands[0].width + 1)
                size = combined(0, (1, spelt([bit ^ sign for bit in rest])), (1, spelt([sign])))
                return Value(size, operands=given, words=[word])
            case "quotient":
                return division.quotient(statement, operands[0], node.numbers[0])
            case "remainder":
                return division.remainder(statement, operands[0], node.numbers[0])
            case "zero":
                return self._zero(node.operands[0])
            case "negative":
                compared = self._compared(node.operands[0])
                bit = words.negative(statement, compared)
                return Value(spelt([bit]), operands=[compared.polynomial], words=[[bit]])
            case "lookup":
                return self._lookup(node, operands[0])
            case "call":
                network = self.graph.networks[node.numbers[0]]
                inputs = [self._bits(n, port.width) for n, port in zip(operands, network.inputs)]
                flat = (bit for word in inputs for bit in word)
                bits = statement.define_whole(network, flat, len(network.roots))
                return Value(spelt(bits), operands=given, words=[*inputs, bits])
        # What remains are the bitwise operators "and", "or" and "xor".
        inputs = [self._bits(number, node.width) for number in operands]
        if node.operator == "or":
            bits = [statement.all(bit ^ ONE for bit in column) ^ ONE for column in zip(*inputs)]
        else:
            bits = list(map(xor if node.operator == "xor" else statement.all, zip(*inputs)))
        return Value(spelt(bits, signed=node.low < 0), operands=given, words=[*inputs, bits])

    def _added_up_if_long(self, number: Number, slack: int) -> Number:
        """Return a number as the sum of its own binary digits if it is long, and else unchanged.

        It is long if the count of bits to add up, by `polynomials.digit_count`, is more than
        `slack` times its width.
        """
        long = polynomials.digit_count(number.polynomial) > slack * number.width
        return words.added_up(self.statement, number) if long else number

    def _factor(self, number: Number) -> Polynomial:
        """Return a factor of a product as a short sum of single bits, which may be negated.

        It must have no products itself, since a term of the result may have only two bits.
        """
        if any(len(bits) > 1 for bits in number.polynomial):
            number = words.added_up(self.statement, number)
        elif len(number.polynomial.keys() - {()}) > number.width + 1:
            number = self._added_up_if_long(number, _LONG_FACTOR)
        terms = number.polynomial
        if () in terms and polynomials.extremes(terms)[0] == 0:  # 1 - x is ~x
            return {(b if w > 0 else (b[0] ^ ONE,)): abs(w) for b, w in terms.items() if b}
        return terms

    def _compared(self, index: int) -> Number:
        """Return the number of node `index`, which is about to be compared with 0.

        If sharing is on, and several comparisons test the same long sum with different constants,
        that sum is added up without its constant, so that they can all use the same bits.
        """
        node, number = self.graph.nodes[index], self.numbers[index]
        if not self.style.sharing or node.operator != "sum" or self._tested[_shape(node)] < 2:
            return number
        sign, constant = 1 if node.numbers[-1] > 0 else -1, node.numbers[0]
        return self._added_up_if_long(number.scaled(sign, -sign * constant), _LONG_SUM).scaled(
            sign, constant
        )

    def _zero(self, index: int) -> Value:
        """Return the value of the test that node `index` is 0.

        A test of the form abs(x) - k becomes two tests of x, which saves computing abs(x).
        """
        node, given = self.graph.nodes[index], [self.numbers[index].polynomial]
        shifted = node.operator == "sum" and node.numbers[1:] == (1,) and node.numbers[0] < 0
        inner = self.graph.nodes[node.operands[0]] if shifted else node
        if shifted and inner.operator == "abs" and not self.style.verbatim:
            x = self.numbers[inner.operands[0]]  # |x| = k just where one of x and -x is k
            tests = [words.zero(self.statement, x.scaled(s, node.numbers[0])) for s in (1, -1)]
            return Value(spelt([xor(tests)]), operands=given, words=[tests], helpers=[x.polynomial])
        number = self._compared(index)
        if self.style.verbatim and words.needs_adding(number):
            constant = number.polynomial.get((), 0)
            number = words.added_up(self.statement, number.scaled(1, -constant)).scaled(1, constant)
        bit = words.zero(self.statement, number)
        return Value(spelt([bit]), operands=[number.polynomial], words=[[bit]])

    def _lookup(self, node: Operation, index: Number) -> Value:
        """Return a table's entry at `index`, by a circuit of `lookups.py` or as one definition."""
        word = self._bits(index, (len(node.numbers) - 1).bit_length())
        if self.style.whole:
            entries = tuple(entry % (1 << node.width) for entry in node.numbers)
            bits = self.statement.define_whole(entries, word, node.width)
            return Value(
                spelt(bits, signed=node.low < 0), operands=[index.polynomial], words=[word, bits]
            )
        build = lookups.table_sum if self.style.summed_tables else lookups.table_circuit
        circuit, signals = build(node.numbers), [ONE, *word]

        def placed(bit: Parity) -> Parity:
            """Return a bit of the table's circuit in the statement's signals."""
            return xor(signals[number] for number in bit)

        for pair in circuit.ands:
            signals.append(self.statement.all(map(placed, pair)))
        entry, ands = polynomials.substituted(circuit.value, placed), signals[1 + len(word) :]
        return Value(entry, operands=[index.polynomial], words=[word, ands], circuit=circuit)


def _shape(node: Operation) -> object:
    """Return a key that is equal for sums that differ only in constant and overall sign."""
    sign = 1 if node.numbers[-1:] > (0,) else -1
    return node.operator, node.operands, tuple(sign * weight for weight in node.numbers[1:])

"""Putting a circuit's formula into the network of the formula that it should equal.

In go the two formulas: a `Reference` holds the function's, and a `Sweep` adds the circuit's node by
node. Out comes a signal for each. Where the two signals are the same number, they are proved equal.

Each node that agrees on random inputs with a node of the reference, or with an XOR of earlier
nodes, is shown equal to that on a cut and replaced by it. So the next proof is small again. This
is known as SAT sweeping. Here a AND (b XOR c) meets (a AND b) XOR (a AND c):

>>> from groverkit.logic.formula import Node
>>> factored = Formula(3, (Node("xor", (2, 3)), Node("and", (1, 4))), root=5)
>>> expanded = Formula(3, (Node("and", (1, 2)), Node("and", (1, 3)), Node("xor", (4, 5))), root=6)
>>> reference = Reference(factored)
>>> Sweep(reference, expanded, known={}).total([expanded.root]) == reference.signal(factored.root)
True

A signal is an XOR of *atoms*, which are inputs and ANDs, and its *sample* is its values on the
random inputs (`network.py`). A *cut* decides a claim from the few ANDs beneath it (`cuts.py`).

As an integer, a signal has a bit for each atom, and bit 0 for the constant 1. So `^ 1` negates it,
and `& ~1` drops a negation. Its *support* is the set of inputs that it is made from.

`proof.py` calls `Sweep.total`, which visits the circuit's nodes from the inputs up. Each new AND
goes through `Reference.all_of`, which looks for an equal XOR of earlier atoms. Each node then goes
through `Reference.merged`, which looks for an equal node of the function.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping

from groverkit.logic.formula import Formula
from groverkit.logic.linear import Span
from groverkit.verification.equivalence.matching import follows, same_conjunction
from groverkit.verification.equivalence.network import Network
from groverkit.verification.symbolic.reused_wires import required_sums

# Nearly constant signals all look alike. So equal samples are a good hint only if the rarer value
# occurs on at least this many of the random inputs.
_MIN_RARITY = 8
_DEEP_CUT, _MEDIUM_CUT, _SHALLOW_CUT, _TINY_CUT = 1500, 300, 60, 10  # the most ANDs in a cut
_MANY_CONJUNCTS = 8  # from which two ANDs are compared condition by condition
_CANDIDATES = 3  # signals that look alike, of which a proof is tried
_FLAT = 8  # nodes that read others, up to which a formula is much like a list of clauses
_MAX_FAILED_PROOFS = 12  # deep proofs that may fail, before only shallow ones are tried
_MAX_ANDS_FOR_XORS = 6000  # ANDs, up to which XORs of them are tried, as that takes quadratic time
# The budget for all proofs, counted as signals in cuts plus conflicts of the SAT solver: a fixed
# part, and a part for each operand in the function's formula.
_WORK, _WORK_PER_OPERAND = 60_000, 60

_Sums = list[tuple[int, ...]]
"""The AND of some XORs of literals."""


class Reference:
    """The function's formula in a `Network`, against which a circuit's formula is matched.

    Its signals are indexed by their values on the random inputs, so that those which may equal a
    new signal are found quickly. `nested` says that more than a few nodes read other nodes, so that
    the formula is not just a list of clauses.
    """

    def __init__(self, formula: Formula) -> None:
        n, nodes = formula.num_vars, formula.nodes
        ands = n + sum(node.operator != "xor" for node in nodes)
        self.nested = sum(max(map(abs, node.operands), default=0) > n for node in nodes) > _FLAT
        seek_xors = self.nested and ands <= _MAX_ANDS_FOR_XORS
        work = _WORK + _WORK_PER_OPERAND * sum(len(node.operands) for node in nodes)
        # With fewer random inputs than atoms, any sample would be an XOR of others by chance.
        uniform_inputs = 2 * ands if seek_xors else 0
        self.network = network = Network(n, uniform_inputs, work)
        self._span = Span() if seek_xors else None  # of the samples, each tagged with its signal
        self._failed_proofs = 0
        self._signals = [0, *network.inputs]  # at the index of each positive literal
        for signal in (1, *network.inputs):
            self._matching_xor(signal)
        for operator, operands in nodes:
            signals = map(self.signal, operands)
            if operator == "xor":
                self._signals.append(network.xor(signals))
            else:
                negated = operator == "or"
                # An OR is the negated AND of its negated operands.
                product = self.all_of((s ^ negated for s in signals), _TINY_CUT)
                self._signals.append(product ^ negated)
        # The formula's signals, normalised.
        self._by_sample: dict[int, list[int]] = defaultdict(list)
        self._by_support: dict[int, dict[int, list[int]]] = {}  # by sample, then by support
        for signal in dict.fromkeys(map(self._normalised, self._signals)):
            self._by_sample[network.sample(signal)].append(signal)
        # The answers of `merged` so far.
        self._merged_into = {signal & ~1: signal & ~1 for signal in self._signals}

    def all_of(self, signals: Iterable[int], most: int = _MEDIUM_CUT) -> int:
        """Return the AND of signals, as an XOR of earlier atoms if it is proved to be one.

        `most` is roughly the largest number of atoms in a cut that the proof may use.
        """
        network, count = self.network, len(self.network.operands)
        found = network.all_of(signals)
        # Only an AND that has just been given a new atom can be replaced.
        if len(network.operands) > count and network.rarity(found) >= _MIN_RARITY:
            other = self._matching_xor(found)
            if other is not None and self._shown_equal(found, other, most):
                network.replace(found, other)
                return other
        return found

    def _matching_xor(self, atom: int) -> int | None:
        """Return the XOR of earlier atoms that is like this one on the random inputs, if any.

        This is Gaussian elimination on the samples. An atom without a match is kept for later ones.
        """
        if self._span is None:
            return None
        rest, signal = self._span.insert(self.network.sample(atom), atom)
        return None if rest else signal ^ atom

    def signal(self, literal: int) -> int:
        """Return the signal of one of the formula's literals."""
        return self._signals[abs(literal)] ^ (literal < 0)

    def resembles(self, signal: int) -> bool:
        """Say whether a signal is very likely one of the formula's."""
        sample = self.network.sample(self._normalised(signal))
        return sample in self._by_sample and self.network.rarity(signal) >= _MIN_RARITY

    def merged(self, signal: int) -> int:
        """Return the formula's own signal that is proved equal to this one, or else this one."""
        plain = signal & ~1
        if plain not in self._merged_into:
            normalised = self._normalised(plain)
            equal = (
                other for other in self._candidates(normalised) if self._equal(normalised, other)
            )
            self._merged_into[plain] = next(equal, normalised) ^ (normalised & 1)
        return self._merged_into[plain] ^ (signal & 1)

    def _normalised(self, signal: int) -> int:
        """Return a signal or its negation: the one that is 0 on the first random input."""
        return signal ^ (self.network.sample(signal) & 1)

    def _candidates(self, signal: int) -> list[int]:
        """Return a few of the formula's signals that agree with this one on the random inputs.

        If there are many, prefer those that depend on the same input variables as it does.
        """
        sample, support = self.network.sample(signal), self.network.support
        alike = self._by_sample.get(sample, [])
        if len(alike) < _CANDIDATES:
            return alike if sample else sorted(alike, reverse=True)
        if sample not in self._by_support:
            self._by_support[sample] = defaultdict(list)
            for other in alike:
                self._by_support[sample][support(other)].append(other)
        return [*self._by_support[sample][support(signal)][-_CANDIDATES:], alike[0]]

    def _equal(self, a: int, b: int) -> bool:
        """Return True if two signals are proved equal. A likely pair gets more work."""
        network = self.network
        telling = network.rarity(a) >= _MIN_RARITY
        likely = telling or network.support(a) == network.support(b)
        # Two long ANDs, or two long ORs once negated, are compared operand by operand.
        for negated in (0, 1) if likely else ():
            ours, theirs = network.conjuncts([a ^ negated]), network.conjuncts([b ^ negated])
            both_long = min(len(ours), len(theirs)) >= _MANY_CONJUNCTS
            if both_long and self._failed_proofs < _MAX_FAILED_PROOFS:
                if same_conjunction(network, ours, theirs):
                    return True
                self._failed_proofs += 1
        return self._shown_equal(a, b, _DEEP_CUT if likely else _SHALLOW_CUT)

    def _shown_equal(self, a: int, b: int, most: int) -> bool:
        """Try to prove a == b on cuts of up to `most` ANDs, or small ones after many failures."""
        most = most if self._failed_proofs < _MAX_FAILED_PROOFS else min(most, _SHALLOW_CUT)
        equal = follows(self.network, [], [a ^ b ^ 1], most)
        if most > _SHALLOW_CUT and not equal:
            self._failed_proofs += 1
        return equal


class Sweep:
    """Adds a circuit's formula to the reference's network, merging the nodes proved equal.

    `known` maps variables and nodes of `formula` to values that may be assumed. An XOR whose first
    operand is known may come from a reused wire (see `symbolic/reused_wires.py`), and that operand
    may be replaced by its value. The signals are therefore valid only where those values hold.
    """

    def __init__(self, reference: Reference, formula: Formula, known: Mapping[int, bool]) -> None:
        self._reference, self._formula, self._known = reference, formula, known
        self._network = reference.network
        self._signals = dict(enumerate(self._network.inputs, 1))
        self._plain: set[int] = set()  # ANDs with no reused wire beneath them

    def total(self, literals: Iterable[int]) -> int:
        """Return the signal of the XOR of some literals."""
        literals = list(literals)
        recipes: dict[int, _Sums] = {}
        # Depth first, without recursion. A node is seen twice: once to list what it needs, and
        # again to make its signal.
        stack = [abs(lit) for lit in literals]
        while stack:
            if (name := stack[-1]) in self._signals:
                stack.pop()
            elif name in recipes:
                self._signals[name] = self._node_signal(name, recipes.pop(name))
            else:
                recipes[name] = self._recipe(name)
                stack += [abs(lit) for part in recipes[name] for lit in part]
        return self._sum(literals)

    def _recipe(self, name: int) -> _Sums:
        """Return the *recipe* of node `name`: tuples of literals, from which its signal is made.

        The literals of each tuple are XORed, and the results are ANDed. For an OR node this gives
        the node's negation. For an XOR node a known first operand is left out, and `_node_signal`
        accounts for it.
        """
        formula = self._formula
        operator, operands = formula.node(name)
        if operator == "xor":
            return [operands[1:] if operands and abs(operands[0]) in self._known else operands]
        if operator == "and" and name not in self._plain:
            found = required_sums(formula, name, self._known)
            if found.cleaned:
                return found.sums
            self._plain.update(other for other, value in found.known.items() if value)
        return [(lit if operator == "and" else -lit,) for lit in operands]

    def _node_signal(self, name: int, sums: _Sums) -> int:
        """Return the signal of a node, once those in its recipe are known."""
        operator, operands = self._formula.node(name)
        if operator != "xor":
            signal = self._reference.all_of(map(self._sum, sums)) ^ (operator == "or")
            return self._reference.merged(signal)
        if sums[0] == operands:  # no operand was left out
            return self._sum(operands)
        first = operands[0]
        # The first operand may be part of the function, and no leftover on a reused wire. Keep it
        # if the whole XOR looks like one of the function's signals.
        if abs(first) in self._signals:
            meant = self._network.xor(map(self._signal, operands))
            if self._reference.resembles(meant):
                return self._reference.merged(meant)
        return self._sum(sums[0]) ^ self._known[abs(first)] ^ (first < 0)

    def _sum(self, literals: Iterable[int]) -> int:
        """Return the merged signal of the XOR of literals whose own signals are made already."""
        return self._reference.merged(self._network.xor(map(self._signal, literals)))

    def _signal(self, literal: int) -> int:
        return self._signals[abs(literal)] ^ (literal < 0)

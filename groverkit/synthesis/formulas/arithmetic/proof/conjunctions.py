"""Reasoning about single cells and about ANDs, given some facts.

A *cell* computes one new bit from a few parities, and a *fact* is a parity that is taken to be 1.
Each check here takes a claim of the planner, and raises `Unproved` unless it holds. There are only
two tools: a truth table over the few parities of one cell, and XORs of facts.

`algebra.py` uses the `Reasoner` for the carries and ANDs of a problem, and `whole.py` calls
`check_sign_flip`. A parity is a set of signals that are XORed, so `bit ^ ONE` is a negation.

For example, where a and a ⊕ b ⊕ 1 are both 1, their XOR b ⊕ 1 is 0. So b is 1, and the AND of those
two bits is the same as that of a and b.

`require` raises `Unproved` unless its first argument is true.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from itertools import combinations

from groverkit.synthesis.formulas.arithmetic.network import Conjunction, Inference, Network
from groverkit.synthesis.formulas.arithmetic.parities import ONE, Facts, Parity, signal, xor
from groverkit.synthesis.formulas.arithmetic.proof import local
from groverkit.synthesis.formulas.arithmetic.proof.local import require
from groverkit.synthesis.formulas.arithmetic.sign_flip import SignFlip


class Reasoner:
    """Checks claims about a network. It trusts the network only for what each cell is.

    It keeps its own `facts`, and never uses those of the planner.
    """

    def __init__(self, network: Network) -> None:
        self.network, self.facts = network, Facts()

    def leaves(self, *bits: Parity) -> list[Parity]:
        """Return bits with the same AND, none of which is itself an AND. Each split is checked."""
        found, seen, waiting = [], set(), list(bits)[::-1]
        while waiting:
            if (bit := waiting.pop()) in seen:
                continue
            seen.add(bit)
            if not (factors := self.network.factors(bit)):
                found.append(bit)
                continue
            # The bit is its newest cell XOR a remaining parity. Compare that with the factors' AND.
            cell = self.network.cells[max(bit)]
            tables, all_rows = local.tables([*cell.operands, bit ^ signal(cell.signal), *factors])
            operands, remaining, product = tables[:3], tables[3], all_rows
            for table in tables[4:]:
                product &= table
            require(local.value(cell, operands) ^ remaining == product, "a bit is its factors' AND")
            waiting += factors[::-1]
        return found

    def check_implies(self, given: Sequence[Parity], goals: Sequence[Parity]) -> None:
        """Check by XORs alone that the goals are 1 where the given bits are."""
        with self.facts.for_now():
            for bit in given:
                self.facts.add(bit)
            require(all(map(self.facts.holds, goals)), "a condition follows from others")

    def check_same(self, first: Sequence[Parity], second: Sequence[Parity]) -> None:
        """Check that two lists of bits have the same AND."""
        self.check_implies(first, second)
        self.check_implies(second, first)

    def check_step(self, step: Inference, is_majority: bool) -> None:
        """Check by a truth table that a step gives the majority of its operands, or their AND."""
        cell = self.network.cells[step.reason] if step.reason else None
        parities = [*(*step.operands, ONE)[:3], step.result]  # an AND of two gets 1 as its third
        parities += [signal(cell.signal), *cell.operands] if cell else []
        (a, b, c, result, *rest), ones = local.tables([*map(self.facts.reduced, parities)])
        # Only those rows can occur on which the cell's signal has the value that its operands give.
        possible = ones ^ rest[0] ^ local.value(cell, rest[1:]) if cell else ones
        wanted = local.majority(a, b, c) if is_majority else a & b & c
        require(len(step.operands) < 4 and not (wanted ^ result) & possible, "a cell is right")

    def conjoined(self, bits: Sequence[Parity], conjunction: Conjunction) -> Parity:
        """Check that the steps of a `conjunction` compute the AND of `bits`, and return it."""
        self.check_same(bits, conjunction.bits)
        waiting = Counter(conjunction.bits)
        for step in conjunction.steps:
            self.check_step(step, is_majority=False)
            for operand in step.operands:
                require(waiting[operand], "a step takes bits that are there")
                waiting[operand] -= 1
            waiting[step.result] += 1
        require([*waiting.elements()] == [conjunction.result], "the steps take all bits")
        return conjunction.result


def check_sign_flip(network: Network, conditions: Sequence[Parity], flip: SignFlip) -> None:
    """Check that the sign is flipped just where all conditions hold.

    The conditions come in groups, and a group is tested by one XOR. That would miss two failures in
    one group. So each pair has a *witness*: a condition of an earlier group that fails wherever
    both do. The first group with a failure then has only one, and its XOR shows it.
    """
    reasoner = Reasoner(network)
    failures = {bit: reasoner.leaves(bit ^ ONE) for bit in (*conditions, ONE)}
    earlier: set[Parity] = set()
    for members, witnesses in flip.groups:
        require(failures.keys() >= set(members), "a group holds conditions")
        for first, second in combinations(members, 2):
            witness = witnesses.get((first, second), ONE)
            require(witness == ONE or witness in earlier, "a witness is tested before")
            reasoner.check_implies(failures[first] + failures[second], failures[witness])
        earlier.update(members)
    require(earlier == set(conditions), "each condition is in a group")
    tests = [xor(bit ^ ONE for bit in group.members) ^ ONE for group in flip.groups]
    # The sign flip tests each group, or else it has a lone condition. That is tested through its
    # negation here, or by phases, which `wiring.check_phases` checks.
    if flip.phases is None and not flip.negated:
        require(flip.tests == tests, "each group is tested")
        return
    require(len(tests) == 1, "there is one condition")
    if flip.negated:
        reasoner.check_same(reasoner.leaves(tests[0] ^ ONE), flip.tests)

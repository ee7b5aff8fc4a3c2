"""The adders method: full adders on variables that the function treats alike.

If only the number of ones among a, b and c matters, a full adder replaces the three by the two bits
of that number, the *sum* and the *carry*. That leaves a table with one variable fewer.

`synthesise` repeats this while `_symmetric_triple` finds three such variables. `task.solve` then
asks all other methods for the sign flip of the smaller table, and the adders are undone. The carry
takes a clean wire, unless the sum does not matter. The majority of seven takes two adders:

>>> import groverkit as gk
>>> majority = gk.truth_table([x.bit_count() > 3 for x in range(128)])
>>> gk.phase_oracle(majority, method="adders", effort="fast").two_qubit_gates
37
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from groverkit.gates.gate_list import Gates, conjugated, cost, cx, cz, x
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.constructions import products
from groverkit.synthesis.method import Method, gates_only
from groverkit.synthesis.task import Task

_SHARE = 0.3  # of the task's work, for each smaller table that is solved


def synthesise(task: Task) -> Iterator[Gates]:
    """Yield the circuit with one adder fewer than is possible, and the one with all adders."""
    if task.table is None or task.num_vars < 4:
        return
    table, wires = task.table, list(range(task.num_vars))  # variable i of `table` is on wires[i]
    adders: Gates = []
    taken: list[int] = []  # the clean wires that hold carries
    stages = []  # a copy of those four after each adder
    while len(wires) > 3 and (found := _symmetric_triple(table, len(wires))):
        n = len(wires)
        (a, b, c), negated = found
        for i in negated:
            table = tables.flipped(table, n, i)
        adders += [x(wires[i]) for i in negated]
        # Keep the rows in which b equals c. The number of ones is then a + 2c, so in the smaller
        # table a stands for the sum and c for the carry.
        table = tables.toggled(table, n, b, tables.product(n, 1 << c))
        table = tables.restricted(table, n, [i for i in range(n) if i != b])
        wire_a, wire_b, wire_c = wires[a], wires[b], wires[c]
        del wires[b]
        sum_index, carry_index = wires.index(wire_a), wires.index(wire_c)
        sum_matters = tables.derivative(table, n - 1, sum_index) != 0
        if not sum_matters:
            adders += _carry_in_place(wire_a, wire_b, wire_c)
        elif len(taken) < task.clean:
            carry = wires[carry_index] = task.clean_wires[len(taken)]
            taken.append(carry)
            adders += _full_adder(wire_a, wire_b, wire_c, carry)
        else:
            break
        table, used = tables.on_support(table, n - 1)
        wires = [wires[i] for i in used]
        stages.append((table, wires[:], adders[:], taken[:]))
    for table, wires, adders, taken in stages[-2:]:  # the last adder may cost more than it saves
        spent = 2 * cost(adders)
        rest = task.solve(table, wires, taken=taken, share=_SHARE, skip=["adders"], spent=spent)
        yield conjugated(adders, rest)


def _carry_in_place(a: int, b: int, c: int) -> Gates:
    """Return gates that leave the carry on wire c, up to phases. It is c ⊕ (a ⊕ c)·(b ⊕ c)."""
    return [cx(c, a), cx(c, b), *products.and_into(a, b, c)]


def _full_adder(a: int, b: int, c: int, carry: int) -> Gates:
    """Return gates that put the sum on wire a and the carry on a clean wire, up to phases."""
    # Wire b first takes b ⊕ c. The carry is a where that is 1, and c where it is 0.
    choose = conjugated(products.tilt([b], carry), [cz(a, carry), cx(c, carry)])
    return [cx(c, b), *choose, cx(b, a)]


def _symmetric_triple(table: int, n: int) -> tuple[tuple[int, int, int], list[int]] | None:
    """Find three of the table's n variables that can be permuted without changing the function.

    Return them, and a list of those among them that have to be negated first. Return None if there
    is no such triple on which an adder would help.
    """
    # Variables can only be swapped if each changes the function on equally many inputs.
    influence = [tables.derivative(table, n, i).bit_count() for i in range(n)]
    for a in range(n - 2):
        needs_negation = {}  # for each variable that can be swapped with a
        for b in (b for b in range(a + 1, n) if influence[b] == influence[a]):
            if _swappable(table, n, a, b):
                needs_negation[b] = False
            elif _swappable(tables.flipped(table, n, b), n, a, b):
                needs_negation[b] = True
        for b, c in combinations(needs_negation, 2):
            negated = [i for i in (b, c) if needs_negation[i]]
            if not _only_product(table, n, (a, b, c), negated):
                return (a, b, c), negated
    return None


def _swappable(table: int, n: int, i: int, j: int) -> bool:
    """Say whether the function stays the same when variables i and j are exchanged."""
    both_flipped = tables.flipped(tables.flipped(table, n, i), n, j)
    only_i_is_set = tables.product(n, positive=1 << i, negative=1 << j)
    return not (table ^ both_flipped) & only_i_is_set


def _only_product(table: int, n: int, triple: tuple[int, int, int], negated: list[int]) -> bool:
    """Say whether only the AND or only the OR of the three matters. An adder is no help then."""
    for i in negated:
        table = tables.flipped(table, n, i)
    a, b, c = triple
    a_matters, others = tables.derivative(table, n, a), 1 << b | 1 << c
    # In an AND, a matters only where b and c are both 1. In an OR, only where both are 0.
    both_one, both_zero = tables.product(n, others, 0), tables.product(n, 0, others)
    return not a_matters & ~both_one or not a_matters & ~both_zero


METHOD = Method("adders", gates_only(synthesise))

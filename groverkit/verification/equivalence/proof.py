"""Comparing what was read from a circuit's gates with the function that it should be.

In go a `Reading` and the function. There are three ways to compare them, and none samples.

| Call | Way | Answer |
|---|---|---|
| `differences` | Truth tables, for few variables | Every input on which they differ |
| `proves` | Piece by piece, at any width | That they are equal, or nothing |
| `solved_differences` | A SAT solver on the whole | An input, that there is none, or nothing |

A `Reading` has the formula `marks` for the inputs whose sign the circuit flips, and `faults`:
formulas for the inputs on which it is no oracle, say because an ancilla is not restored. The
circuit is right if `marks` is the function and no fault is ever true.

`check.py` tries the three in that order. `proves` puts the function into a graph of ANDs and XORs
(a `Reference`), and adds the circuit's formula to it while merging the nodes that are equal (a
`Sweep`). A value in that graph is a *signal*, for which `^ 1` is NOT. Claims about signals are
decided on *cuts*: the few ANDs just beneath them, with all that lies deeper taken as free.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from itertools import product

from groverkit.logic import BooleanFunction, Expression, solver
from groverkit.logic.formula import Formula, FormulaBuilder
from groverkit.logic.function import MAX_TABLE_VARS, default_names
from groverkit.verification.equivalence.matching import follows, same_conjunction
from groverkit.verification.equivalence.sweeping import Reference, Sweep
from groverkit.verification.samples import conflicts_for
from groverkit.verification.symbolic.reading import Reading
from groverkit.verification.symbolic.reused_wires import required_sums

_TABLE_WORK = 1 << 36  # inputs times operands, up to which a truth table is made
_MONOMIAL_WORK = 1 << 22  # products of two monomials, after which `_multiplied_out` gives up
_FAULT_ATOMS = 4000  # the most ANDs in a cut that shows a fault to be impossible
_NO_WORK = -1  # a budget under which no cut is made, so that only linear algebra is tried


def table_of(formula: Formula) -> int | None:
    """Return a formula's truth table, or None if that is out of reach."""
    if formula.num_vars > MAX_TABLE_VARS:
        return None
    builder = FormulaBuilder(formula.num_vars)
    needed = builder.build(_included(builder, formula))
    if sum(len(node.operands) for node in needed.nodes) << formula.num_vars > _TABLE_WORK:
        return None
    return Expression(default_names(formula.num_vars), needed).table()


def differences(reading: Reading, function: BooleanFunction) -> int | None:
    """Return the table of where the reading is not the function's, or None if that is too large."""
    found = 0
    for formula in (reading.marks, *reading.faults):
        if (table := table_of(formula)) is None:
            return None
        found |= (table ^ function.table()) if formula is reading.marks else table
    return found


def proves(reading: Reading, formula: Formula) -> bool:
    """Return True if the reading is shown to be the formula; False decides nothing.

    The two are compared piece by piece, so this does not solve the search problem. First, no fault
    may ever be true. Then `marks` is split into the conditions whose AND it is, and those are
    matched with the formula's own. An ESOP is first tried by multiplying both sides out.
    """
    reference, marks = Reference(formula), reading.marks
    work = reference.network.work
    if not _never(reference, reading.faults):
        return False
    if abs(formula.root) > formula.num_vars and formula.node(formula.root).operator == "xor":
        # Two exclusive sums of short products are equal if they multiply out alike.
        expected = _multiplied_out(formula)
        if expected is not None and expected == _multiplied_out(marks):
            return True
    network, found = reference.network, required_sums(marks, marks.root, {})

    @cache
    def conditions(reused: bool) -> list[int]:
        """Return the signals of the circuit's conditions.

        With `reused`, a value that the conditions fix is taken out of each XOR that starts from it.
        That helps if the circuit added a condition onto a wire that held that value.
        """
        network.work, sweep = work, Sweep(reference, marks, found.known if reused else {})
        return [sweep.total(literals) for literals in found.sums]

    # Try each budget with both forms of the conditions. A formula with many nested nodes gets a
    # quick attempt without cuts first.
    budgets = (_NO_WORK, work) if reference.nested else (work,)
    for spend, reused in product(budgets, (True, False)):
        ours, network.work = conditions(reused), spend
        if same_conjunction(network, ours, [reference.signal(formula.root)]):
            return True
    return False


def is_faultless(reading: Reading) -> bool:
    """Return True if the circuit is shown to be an oracle, whatever it marks."""
    n = reading.marks.num_vars
    if all(table_of(fault) == 0 for fault in reading.faults):
        return True
    nothing = Reference(Formula(n, (), 1))  # a dummy, as there is no function to compare with
    return _never(nothing, reading.faults) or solved_differences(reading, None) == ([], True)


def _never(reference: Reference, formulas: Iterable[Formula]) -> bool:
    """Return True if each of some formulas is shown to be false on every input."""
    signals = (Sweep(reference, formula, {}).total([formula.root]) for formula in formulas)
    return all(follows(reference.network, [], [signal ^ 1], _FAULT_ATOMS) for signal in signals)


def solved_differences(reading: Reading, formula: Formula | None) -> tuple[list[int], bool]:
    """Ask a SAT solver for an input on which a fault is true or `marks` differs from `formula`.

    If `formula` is None, only faults are sought. Return a list of at most one such input, and
    whether the solver finished within its budget. So `([], True)` proves that there is none.
    """
    builder = FormulaBuilder(reading.marks.num_vars)
    faults = [_included(builder, fault) for fault in reading.faults]
    if formula is not None:
        faults.append(builder.add("xor", [_included(builder, f) for f in (reading.marks, formula)]))
    either = builder.build(builder.add("or", faults))
    return solver.solve(either, 1, conflicts_for(either))


def _included(builder: FormulaBuilder, formula: Formula) -> int:
    """Add the nodes that a formula's value depends on, and return its literal."""
    renamed: dict[int, int] = {}
    for name in formula.cone([formula.root]):
        renamed[name] = name
        if name > formula.num_vars:
            operator, operands = formula.node(name)
            renamed[name] = builder.add(operator, [renamed[lit] for lit in operands])
        renamed[-name] = -renamed[name]
    return renamed[formula.root]


def _multiplied_out(formula: Formula) -> frozenset[int] | None:
    """Return a formula as an XOR of monomials, or None if that takes too long.

    A *monomial* is an AND of variables, held as a mask, so the mask 0 is the constant 1 and `^ {0}`
    negates. This form (the algebraic normal form) is the same for all formulas of one function. An
    OR is taken as the negated AND of its negated operands.
    """
    found: dict[int, set[int]] = {}
    work = 0

    def monomials(literal: int) -> set[int]:
        return found[literal] if literal > 0 else found[-literal] ^ {0}

    for name in formula.cone([formula.root]):
        if name <= formula.num_vars:
            found[name] = {1 << (name - 1)}
            continue
        operator, operands = formula.node(name)
        total = set() if operator == "xor" else {0}
        for literal in operands:
            other = monomials(-literal if operator == "or" else literal)
            work += len(other) + len(total) * len(other) * (operator != "xor")
            if work > _MONOMIAL_WORK:
                return None
            if operator == "xor":
                total ^= other
            else:
                total = _product(total, other)
        found[name] = total ^ {0} if operator == "or" else total
    return frozenset(monomials(formula.root))


def _product(first: set[int], second: set[int]) -> set[int]:
    """Return the AND of two XORs of monomials. A monomial that arises twice cancels."""
    total: set[int] = set()
    for a in first:
        for b in second:
            if (both := a | b) in total:
                total.remove(both)
            else:
                total.add(both)
    return total

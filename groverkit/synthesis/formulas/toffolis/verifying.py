"""Checks an oracle that erases ancillas by measurement, given only its circuit and its function.

`groverkit.verify` calls `verified` for such a circuit, which may have been read from a file. The
circuit is run on symbols, which gives the bit that it marks, as a network of ANDs and XORs in an
`Algebra`. That bit is then compared with the function:

- With few variables, by their truth tables (`_by_table`).
- With more, by planning the oracle afresh under the usual options (`_by_recipes`). Each *recipe* of
  the planner writes the function as such a network, and the bit must equal one of them. So a large
  circuit that is right, but was built in some other way, is reported as not proved.
"""

from __future__ import annotations

from itertools import product

from qiskit import QuantumCircuit

from groverkit.logic import BooleanFunction
from groverkit.logic.bits import ones
from groverkit.synthesis.formulas.toffolis.method import RECIPES
from groverkit.synthesis.formulas.toffolis.planning import Options
from groverkit.synthesis.task import EFFORTS
from groverkit.verification.measured.algebra import ONE, Algebra, Bit, Unproved
from groverkit.verification.measured.gadgets import Gadget
from groverkit.verification.measured.reading import marked
from groverkit.verification.verdict import Kind, Verification

_OUTCOMES = "and all outcomes of its measurements"
PROVED = Verification(
    True, "proof", 0, f"for every input {_OUTCOMES}, by a proof that covers its gates"
)
_TABLE_UP_TO = 16  # the most variables for which truth tables are compared


def verified(circuit: QuantumCircuit, function: BooleanFunction, kind: str | None) -> Verification:
    """Check that a circuit is a function's oracle, up to a global sign.

    `kind` is "phase" or "boolean". If it is None, the circuit is read as a phase oracle, and
    failing that as a Boolean one.
    """
    kinds: tuple[Kind, ...] = ("phase", "boolean")
    reasons = []
    for tried in kinds:
        if kind not in (None, tried):
            continue
        algebra = Algebra(function.num_vars)
        try:
            found = marked(algebra, circuit, tried)
        except Unproved as reason:
            reasons.append(reason)
            continue
        compared = _by_table if function.num_vars <= _TABLE_UP_TO else _by_recipes
        return compared(algebra, found, function, tried)
    # A phase oracle that is read as a Boolean one fails at once, so the first reason says more.
    return _not_proved(str(reasons[0]))


def _by_table(algebra: Algebra, found: Bit, function: BooleanFunction, kind: Kind) -> Verification:
    """Compare the truth table of the bit `found` with the function's, and name a wrong input."""
    n = function.num_vars
    wrong = Gadget.of(algebra, [found]).tables()[0] ^ function.table()
    if kind == "phase":  # the opposite function differs only by a global sign
        wrong = min(wrong, wrong ^ ones(n), key=int.bit_count)
    if not wrong:
        return Verification(True, "exhaustive", 1 << n, f"on all {1 << n:,} inputs {_OUTCOMES}")
    x = (wrong & -wrong).bit_length() - 1  # the lowest wrong input
    return Verification(
        False, "exhaustive", 1 << n, f"wrong at {function.describe(x)}", f"{x:0{n}b}"
    )


def _by_recipes(
    algebra: Algebra, found: Bit, function: BooleanFunction, kind: Kind
) -> Verification:
    """Try to show that the bit `found` equals what one of the function's recipes gives.

    In a phase oracle the two may differ by the constant 1, which is a global sign.
    """
    for effort, verbatim, recipes in product(("default", "fast"), (False, True), RECIPES.values()):
        for recipe in recipes(function, Options(kind, EFFORTS[effort], 0, verbatim)):
            difference = found ^ recipe.sign(algebra, function, algebra.inputs)
            if algebra.vanishes(difference & ~ONE if kind == "phase" else difference):
                return PROVED
    return _not_proved("it computes the function, in a way that groverkit does with seed 0")


def _not_proved(what: str) -> Verification:
    return Verification(False, "proof", 0, f"not proved: it could not be shown that {what}")

"""Which of a phase oracle's two signs marks the solutions. A global phase hides that.

The circuit diag(1, -1, -1, -1) marks three inputs, and it is also -1 times the oracle of input 0.
A given number of solutions decides between the two. Without one, the inputs that get -1 are taken,
or the rarer sign if neither sign is real, and the choice comes with a doubt where it may surprise.

`layout_trial.py` has simulated the circuit, and passes on its `Signs`: the phase `factor` that
input 0 gets, and the inputs that are `flipped`, which get minus that factor. Those come as a truth
table in an integer, or as a `Formula` for a wide circuit. `chosen_sign` decides whether the
solutions are the flipped inputs or all the others, and `function_of` makes the function.
"""

from __future__ import annotations

from dataclasses import replace

from groverkit.formats.legend import Legend
from groverkit.logic import BooleanFunction, Expression, TruthTable, bits
from groverkit.logic.formula import Formula
from groverkit.verification.samples import random_inputs
from groverkit.verification.signs import Signs
from groverkit.verification.simulation.simulator import TOLERANCE

_TURN = "The gates z, x, z, x on any one qubit turn the circuit's global sign."


def chosen_sign(found: Signs, solutions: int | None, n: int) -> tuple[bool, str, str]:
    """Decide which inputs of a phase oracle with `n` inputs are the solutions.

    `solutions` is their number, if the user gave it. There are three results:

    - `negated`: True if the solutions are the inputs that are not flipped, input 0 among them.
    - A remark to end the note on how the circuit was read, or "".
    - A warning that the other choice is plausible too, or "".
    """
    factor, share = found.factor, _share(found.flipped, n)
    real = abs(factor.imag) < TOLERANCE
    negated = factor.real < 0 if real else share > 0.5
    marked = 1 - share if negated else share  # the share of solutions under this first choice
    if solutions is not None:
        # The user's count must match a table exactly. A formula's share is only an estimate, so
        # there the nearer of the two choices wins.
        given = solutions / (1 << n)
        opposite_is_nearer = abs(given - (1 - marked)) < abs(given - marked)
        if opposite_is_nearer and (isinstance(found.flipped, Formula) or given == 1 - marked):
            return not negated, f"; its global phase was settled by solutions={solutions:,}", ""
        if isinstance(found.flipped, Formula) or given == marked:
            return negated, "", ""
    # No count was given, or it matches neither sign of a table and so settles nothing. The first
    # choice stands. The search itself warns if the given count differs from the true one.
    count = round(marked * (1 << n)) if isinstance(found.flipped, int) else None
    advice = f"{_remedy(solutions)} {_TURN}"
    if not real:
        which = "the rarer sign" if marked < 0.5 else "the sign that input 0 does not get"
        doubt = f"The circuit has a global phase, so {which} is taken to mark solutions. {advice}"
        return negated, f"; it has a global phase, so {which} marks the solutions", doubt
    if marked <= 0.5:
        return negated, "", ""
    some = "most inputs" if count is None else f"{count:,} of the {1 << n:,} inputs"
    others = "the others" if count is None else f"the other {(1 << n) - count:,}"
    doubt = (
        f"The circuit flips the sign of {some}, and those are taken as the solutions. Up to a "
        f"global sign it is also the oracle of {others}. {advice}"
    )
    return negated, ", with the inputs whose sign it flips as solutions", doubt


def _remedy(solutions: int | None) -> str:
    """Say how to settle the sign. A count in `solutions` is one that fits neither sign."""
    if solutions is None:
        first = "To settle it, give a search the number of solutions, as solutions= (--solutions)"
    else:
        first = f"solutions={solutions:,} fits neither sign. To settle it, correct that number"
    return f"{first}, or give function=."


def function_of(flipped: int | Formula, negated: bool, legend: Legend) -> BooleanFunction:
    """Return the function that is true on the `flipped` inputs, or if `negated` on the others.

    `legend` holds the names of its variables, and any integers that they spell.
    """
    names, integers = legend
    if isinstance(flipped, int):
        table = flipped ^ bits.ones(len(names)) if negated else flipped
        return TruthTable(names, table, integers=integers)
    root = -flipped.root if negated else flipped.root
    return Expression(names, replace(flipped, root=root), integers=integers)


def _share(flipped: int | Formula, n: int) -> float:
    """Return the share of true inputs: exactly for a table, and on a sample for a formula."""
    if isinstance(flipped, int):
        return flipped.bit_count() / (1 << n)
    sample = random_inputs(n)
    ones = (1 << len(sample)) - 1
    return flipped.evaluate(bits.transposed(sample, n), ones).bit_count() / len(sample)

"""Any function as an ESOP or a CNF over the same variables, for the writers.

A function that is written in the form already is kept as written. No variable is ever added,
since that would change the search space. Any other is converted from its truth table, or, if it is
too wide for one, from a list of its solutions. Literal k is variable k from 1, and -k its negation.

An ESOP is an XOR of cubes, which are ANDs of literals, and a CNF is an AND of clauses, which are
ORs. A clause is the negation of a cube on which the function is false, so `to_cnf` looks for cubes
that cover the zeros. A table is an integer with f(x) at bit x. Its lower and upper halves are the
*cofactors*: the function with its last variable set to 0 and to 1. `bits.ones(n)` is the table of n
variables that is true everywhere.

>>> either = TruthTable(("a", "b"), 0b1110)
>>> to_cnf(either).clauses, to_esop(either).cubes
(((1, 2),), ((2,), (1, -2)))
"""

from __future__ import annotations

from groverkit.formats.language.expressions import cubes_of
from groverkit.logic import BooleanFunction, Cnf, Esop, Marked, TruthTable, bits, solver
from groverkit.logic.function import MAX_TABLE_VARS
from groverkit.support.errors import GroverkitError

MAX_TERMS = 200_000  # cubes or clauses in the result
MAX_LISTED_SOLUTIONS = 2_000  # that are searched for, where a function is too wide for a table
_MAX_CONFLICTS = 20_000  # the work that the SAT solver may spend on a problem over integers

Cube = tuple[int, ...]


def to_esop(function: BooleanFunction) -> Esop:
    """Return the function as an XOR of cubes, which is not minimised."""
    if isinstance(function, Esop):
        return function
    n = function.num_vars
    cubes = None if isinstance(function, TruthTable | Marked) else cubes_of(function.formula)
    if cubes is None and n <= MAX_TABLE_VARS:
        cubes = _expansion(function.table(), n)
    elif cubes is None:
        cubes = tuple(_literals(x, n) for x in _few_solutions(function))
    return Esop(function.variables, cubes)


def to_cnf(function: BooleanFunction) -> Cnf:
    """Return the function as clauses, with XOR clauses only where it is written with them."""
    if isinstance(function, Cnf):
        return function
    if not isinstance(function, TruthTable | Marked) and (written := _as_written(function)):
        return written
    n = function.num_vars
    if n <= MAX_TABLE_VARS:
        cubes = _irredundant_cover(function.table() ^ bits.ones(n), n)
    else:
        cubes = _dead_ends(_few_solutions(function), n)
    return Cnf(function.variables, tuple(tuple(-literal for literal in cube) for cube in cubes))


def _as_written(function: BooleanFunction) -> Cnf | None:
    """Return the clauses of a formula that is an AND of ORs and XORs of literals, else None.

    In a formula on n variables, literals up to n are the variables and higher ones are nodes.
    """
    formula, n = function.formula, function.num_vars
    clauses: list[Cube] = []
    xors: list[Cube] = []
    required, seen = [formula.root], set()  # literals that must all be true
    while required:
        if (part := required.pop()) in seen:
            continue
        seen.add(part)
        if abs(part) <= n:
            clauses.append((part,))
            continue
        operator, operands = formula.node(part)
        # By De Morgan, a negated OR is an AND of negated operands, and the other way round.
        signed = operands if part > 0 else tuple(-literal for literal in operands)
        if operator == ("and" if part > 0 else "or"):
            required += reversed(signed)
        elif any(abs(literal) > n for literal in operands):
            return None
        elif operator != "xor":
            clauses.append(signed)
        elif operands:  # to negate an XOR, it is enough to negate one operand
            xors.append((signed[0], *operands[1:]))
        elif part > 0:  # an XOR of nothing is false
            clauses.append(())
    return Cnf(function.variables, tuple(clauses), tuple(xors))


def _expansion(table: int, num_vars: int) -> tuple[Cube, ...]:
    """Return cubes whose XOR is the table, by splitting it on one variable x after another.

    With f0 and f1 the halves where x is 0 and 1, f is ~x f0 ^ x f1 (Shannon), f0 ^ x (f0 ^ f1) or
    f1 ^ ~x (f0 ^ f1) (Davio). The split is taken whose two parts are nearest to constant.
    """
    cubes: list[Cube] = []
    # Each entry is a table still to be split, its number of variables, and the cube that multiplies
    # it.
    waiting: list[tuple[int, int, Cube]] = [(table, num_vars, ())]
    while waiting:
        table, n, cube = waiting.pop()
        if table == bits.ones(n):
            cubes.append(cube)
            _bounded(len(cubes))
        elif table:
            half = 1 << (n - 1)
            low, high = table & bits.ones(n - 1), table >> half
            # The three splits. Each has two parts: a table, and the literal, if any, that
            # multiplies it.
            options = (
                ((low, (-n,)), (high, (n,))),
                ((low, ()), (low ^ high, (n,))),
                ((high, ()), (low ^ high, (-n,))),
            )
            # A guess at the cubes that a table needs: one for each 1, or one for each 0 and the
            # constant.
            weight = {
                t: min(t.bit_count(), half - t.bit_count() + 1) for t in (low, high, low ^ high)
            }
            costs = [weight[first] + weight[second] for (first, _), (second, _) in options]
            best = costs.index(min(costs))
            waiting += [(part, n - 1, (*literal, *cube)) for part, literal in options[best]]
    return tuple(cubes)


def _irredundant_cover(table: int, num_vars: int) -> list[Cube]:
    """Return cubes whose OR is the table, by the recursion of Minato and Morreale."""
    cubes: list[Cube] = []

    def cover(least: int, most: int, n: int, cube: Cube) -> int:
        """Add cubes whose OR covers the table `least` and stays within `most`; return that OR.

        Both tables have n variables, and each new cube is multiplied by `cube`. With x the last
        variable, the cubes that need NOT x come first, then those that need x, and then cubes
        without x for what is still uncovered.
        """
        if not least:
            return 0
        if most == bits.ones(n):
            cubes.append(cube)
            _bounded(len(cubes))
            return most
        half, mask = 1 << (n - 1), bits.ones(n - 1)
        least0, least1, most0, most1 = least & mask, least >> half, most & mask, most >> half
        low = cover(least0 & ~most1, most0, n - 1, (-n, *cube))
        high = cover(least1 & ~most0, most1, n - 1, (n, *cube))
        both = cover(least0 & ~low | least1 & ~high, most0 & most1, n - 1, cube)
        return low | both | (high | both) << half

    cover(table, table, num_vars, ())
    return cubes


def _dead_ends(states: list[int], num_vars: int) -> list[Cube]:
    """Return cubes that cover every input but the given `states`.

    Think of the states as paths in a binary tree that branches on variable 0, then on variable 1,
    and so on. Each branch that leaves those paths holds no state, and is one cube.
    """
    cubes: list[Cube] = [] if states else [()]
    for length in range(1, num_vars + 1):
        prefixes = {x & ((1 << length) - 1) for x in states}
        siblings = {prefix ^ 1 << (length - 1) for prefix in prefixes}
        cubes += [_literals(x, length) for x in sorted(siblings - prefixes)]
        # A long cube counts as several, so that the size of the file is bounded too.
        _bounded(len(cubes) * length // MAX_TABLE_VARS)
    return cubes


def _few_solutions(function: BooleanFunction) -> list[int]:
    """Return all solutions in order, or raise if they are too many or too hard to find."""
    limit = MAX_TERMS if isinstance(function, Marked) else MAX_LISTED_SOLUTIONS
    if function.integers:  # a few lines of arithmetic can be too hard for any solver
        states, complete = solver.solve(function.formula, limit + 1, _MAX_CONFLICTS)
        if not complete and len(states) <= limit:
            raise GroverkitError(
                f"A problem of over {MAX_TABLE_VARS} variables is converted by listing its "
                "solutions, and this one is too hard to solve. Keep it as a .problem file."
            )
    else:
        states = function.solutions(limit + 1)
    if len(states) > limit:
        raise GroverkitError(
            f"A function of over {MAX_TABLE_VARS} variables is converted by listing its solutions, "
            f"and this one has over {limit:,}. Keep it in the form that it has."
        )
    return sorted(states)


def _literals(x: int, num_vars: int) -> Cube:
    """Return the cube that is true on the input x alone."""
    return tuple(i + 1 if x >> i & 1 else -i - 1 for i in range(num_vars))


def _bounded(terms: int) -> None:
    """Raise if so many cubes or clauses are above the limit."""
    if terms > MAX_TERMS:
        raise GroverkitError(
            f"In this form the function is above the limit of {MAX_TERMS:,} terms. "
            "Choose another format."
        )

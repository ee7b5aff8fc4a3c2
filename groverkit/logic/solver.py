"""Solving and counting formulas that are too wide for a truth table."""

from __future__ import annotations

from groverkit.logic.formula import Formula


def tseitin(formula: Formula) -> tuple[list[list[int]], int]:
    """Return clauses with exactly one model for each solution, and their number of variables.

    The first clause asserts the root; the others define the nodes.
    """
    first = formula.num_vars + 1
    top = formula.num_vars + len(formula.nodes)
    clauses = [[formula.root]]
    for name, (operator, operands) in enumerate(formula.nodes, first):
        if operator == "xor" and operands:
            total = operands[0]
            for lit in operands[1:]:
                top += 1
                clauses += [[-top, total, lit], [-top, -total, -lit]]
                clauses += [[top, -total, lit], [top, total, -lit]]
                total = top
            clauses += [[name, -total], [-name, total]]
        else:
            sign = 1 if operator == "and" else -1
            clauses += [[-sign * name, sign * lit] for lit in operands]
            clauses.append([sign * name, *(-sign * lit for lit in operands)])
    return clauses, top


def solve(formula: Formula, limit: int, conflicts: int | None = None) -> tuple[list[int], bool]:
    """Return up to `limit` solutions, and whether they are known to be all there are.

    `conflicts` bounds the solver's total work; without it the solver runs as long as it takes.
    """
    from pysat.solvers import Solver

    found: list[int] = []
    n = formula.num_vars
    with Solver(name="glucose4", bootstrap_with=tseitin(formula)[0]) as solver:
        while True:
            if conflicts is not None:
                solver.conf_budget(max(1, conflicts - solver.accum_stats()["conflicts"]))
            verdict = solver.solve() if conflicts is None else solver.solve_limited()
            if not verdict or len(found) == limit:
                return found, verdict is False
            x = sum(1 << (lit - 1) for lit in solver.get_model()[:n] if lit > 0)
            found.append(x)
            solver.add_clause([-(i + 1) if x >> i & 1 else i + 1 for i in range(n)])


def count(formula: Formula) -> int:
    """Return the exact number of solutions."""
    import pyganak

    few, complete = solve(formula, limit=64)
    if complete:
        return len(few)
    clauses, top = tseitin(formula)
    counter = pyganak.Counter()
    counter.new_vars(top)
    counter.add_clauses(clauses)
    return int(counter.count())

"""A proof that a structural program computes its formula, for formulas too wide to enumerate.

Each distinct step is simulated on all values of its own wires. The steps are then run on symbols,
which gives the final product as an AND of conditions on the inputs. Last, those conditions and the
formula's conjuncts are shown to imply each other, a few neighbours at a time. The formula as a
whole is never solved.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache

from groverkit.logic import bits
from groverkit.logic.formula import Formula, FormulaBuilder, Node
from groverkit.logic.solver import tseitin
from groverkit.synthesis.circuits.gates import Gate
from groverkit.synthesis.structural.program import Product, Program, Step
from groverkit.synthesis.structural.subformulas import conjuncts
from groverkit.synthesis.verification import flatten, product_states

_MAX_STEP_WIRES = 18
_CONFLICTS = 20_000


def proves(program: Program, formula: Formula) -> bool:
    """Return True if the program is proved right, and False if it is wrong or that is undecided."""
    if not all(map(_does_what_it_says, program.steps)):
        return False
    builder = FormulaBuilder(formula.num_vars)
    root = builder.include(Formula(formula.num_vars, formula.nodes, program.root))
    conditions = _conditions(program, formula.num_vars, builder)
    graph = builder.build(root)
    return _equivalent(graph, conditions, conjuncts(graph, root))


def _does_what_it_says(step: Step) -> bool:
    read = [abs(lit) - 1 for product in step.products for lit in product]
    touched = [wire for gate in step.gates for wire in (gate.target, gate.control) if wire >= 0]
    local = {wire: i for i, wire in enumerate(dict.fromkeys([step.target, *read, *touched]))}
    if len(local) > _MAX_STEP_WIRES or step.target in read:
        return False
    products = tuple(
        tuple((local[abs(t) - 1] + 1) * (t // abs(t)) for t in p) for p in step.products
    )
    gates = tuple(
        g._replace(target=local[g.target], control=local.get(g.control, -1))
        for g in step.gates
        if g.target >= 0
    )
    return _toggles_wire_zero(products, gates, len(local))


@lru_cache(maxsize=4096)
def _toggles_wire_zero(products: tuple[Product, ...], gates: tuple[Gate, ...], n: int) -> bool:
    builder = FormulaBuilder(n)
    claim = builder.build(builder.add("xor", [1, *(builder.add("and", p) for p in products)]))
    columns = bits.variable_tables(n)
    try:
        found = product_states.outputs(flatten.from_gates(gates), columns, 1 << n)
    except product_states.Entangled:
        return False
    return found == [claim.evaluate(columns, bits.ones(n)), *columns[1:]]


def _conditions(program: Program, n: int, builder: FormulaBuilder) -> list[int]:
    """Return literals of `builder` whose AND is the program's final product."""
    if program.top is None:
        return [builder.constant(False)]
    # A value is an index into `history`: the wire's earlier value, and the products added to it.
    # Values 1 to n are the inputs, and n + 1 is the constant 0.
    history: list[tuple[int, list[Product]]] = [(0, [])] * (n + 2)
    now: dict[int, int] = defaultdict(lambda: n + 1, {v: v for v in range(1, n + 1)})

    def read(product: Product) -> Product:
        return tuple(sorted((now[abs(t)] * (t // abs(t)) for t in product), key=abs))

    for step in program.steps:
        before, added = now[step.target + 1], [read(product) for product in step.products]
        if history[before][1] == added and before > n + 1:
            now[step.target + 1] = history[before][0]
        else:
            now[step.target + 1] = len(history)
            history.append((before, added))

    known = {n + 1: False}  # what the conditions so far imply
    literals = {v: v for v in range(1, n + 1)}

    def terms(value: int) -> tuple[list[Product], bool]:
        found: list[Product] = []
        while value > n and value not in known:
            value, added = history[value]
            found += added
        constant = (known.get(value, False) + found.count(())) & 1 == 1
        return [product for product in found if product] + [(value,)] * (value <= n), constant

    def literal(root: int) -> int:
        needed, stack = set(), [abs(root)]
        while stack:
            if (value := stack.pop()) not in literals and value not in needed:
                needed.add(value)
                stack += [abs(t) for product in terms(value)[0] for t in product]
        for value in sorted(needed):
            products, constant = terms(value)
            ands = [
                builder.add("and", [literals[abs(t)] * (t // abs(t)) for t in p]) for p in products
            ]
            literals[value] = builder.add("xor", ands) * (-1 if constant else 1)
        return literals[abs(root)] * (root // abs(root))

    conditions = []
    pending = [(lit, False) for lit in reversed(read(program.top))]
    while pending:
        lit, opened = pending.pop()
        products, constant = terms(abs(lit))
        if not opened and abs(lit) > n and len(products) == 1 and constant != (lit > 0):
            pending += [(lit, True), *((t, False) for t in reversed(products[0]))]
            continue
        if not opened:
            conditions.append(literal(lit))
        if abs(lit) > n:
            known.setdefault(abs(lit), lit > 0)
    return conditions


def _equivalent(graph: Formula, conditions: Sequence[int], goals: Sequence[int]) -> bool:
    """Show that the goals imply each condition, and the conditions each goal."""
    supports = {
        lit: frozenset(v for v in graph.cone([lit]) if v <= graph.num_vars)
        for lit in {*conditions, *goals}
    }
    by_corner: dict[tuple[int, int], list[int]] = defaultdict(list)
    for lit, support in supports.items():
        by_corner[min(support, default=0), max(support, default=0)].append(lit)
    given, wanted = set(goals), set(conditions)
    proved: set[int] = set()

    def within(support: frozenset[int]) -> list[int]:
        corners = (
            [(0, 0), *((a, b) for a in support for b in support if a <= b)]
            if len(support) < 64
            else by_corner
        )
        return sorted(
            t for corner in corners for t in by_corner.get(corner, ()) if supports[t] <= support
        )

    for lit in [*conditions, *goals]:
        if lit in proved and lit not in wanted:
            continue
        near = within(supports[lit])
        if lit in wanted:
            wanted.remove(lit)
            proved.add(lit)
            if not _implied(graph, [t for t in near if t in given], [lit]):
                return False
        claims = [t for t in near if t in given and t not in proved]
        proved.update(_implied(graph, [t for t in near if t in proved], claims))
    left = sorted(given - proved)
    return len(left) <= 64 and len(_implied(graph, conditions, left)) == len(left)


def _implied(graph: Formula, premises: Iterable[int], claims: Sequence[int]) -> list[int]:
    """Return the claims that are shown to follow from the premises."""
    from pysat.solvers import Solver

    premises = list(premises)
    if set(claims) <= set(premises):
        return list(claims)
    names = graph.cone([*premises, *claims])
    number = {name: k for k, name in enumerate(names, 1)}

    def local(lit: int) -> int:
        return number[lit] if lit > 0 else -number[-lit]

    inner = (graph.node(name) for name in names if name > graph.num_vars)
    nodes = tuple(Node(operator, tuple(map(local, operands))) for operator, operands in inner)
    clauses = tseitin(Formula(len(names) - len(nodes), nodes, 1))[0][1:]
    found = []
    with Solver(
        name="minisat22", bootstrap_with=clauses + [[local(t)] for t in premises]
    ) as solver:
        for claim in claims:
            solver.conf_budget(_CONFLICTS)
            if solver.solve_limited([-local(claim)]) is False:
                found.append(claim)
    return found

"""Methods for several outputs that hand the work to those for a single output.

Each takes a `MultiRequest` from `build.py`, and yields circuits for the sign (-1)^(b·f(x)). Here x
is the inputs and b the output wires, and b·f(x) is b0·f0(x) ⊕ b1·f1(x) ⊕ …. A *share* is a fraction
of the work that the search for one ordinary oracle gets.

- `separate` builds one oracle for each output.
- `combinations` first replaces outputs by simpler XORs of them. For the outputs g and g ⊕ a, two CX
  gates between the output wires leave the signs of g and of a.
- `joint` treats b·f(x) as one function, so that the outputs can share any work.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from groverkit.gates import emit
from groverkit.gates.gate_list import Gates, conjugated, cost, h, moved
from groverkit.logic import BooleanFunction, Esop
from groverkit.support.threads import side_by_side
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.algebra.cubes import Cube, from_literals
from groverkit.synthesis.build import oracle_for
from groverkit.synthesis.method import Method, gates_only
from groverkit.synthesis.oracle import Oracle
from groverkit.synthesis.outputs.request import MultiRequest, recoded
from groverkit.synthesis.request import Request
from groverkit.synthesis.selection import synthesise
from groverkit.synthesis.tables.esop import method as esop

# `joint` works from one truth table up to this many inputs and outputs together, and from cubes
# beyond. At default effort, a table of more than `_JOINT_IN_FULL_UP_TO` gets only `_JOINT_SHARE`.
_JOINT_TABLE_UP_TO = 10
_JOINT_IN_FULL_UP_TO, _JOINT_SHARE = 8, 0.3
_DENSE_JOINT_SHARE = 0.04  # in its place, if the function seems to have no pattern
_JOINT_CUBES = 400  # the most cubes that `joint` takes on
_SIDE_BY_SIDE_UP_TO = 8  # inputs. Ctrl-C cannot stop a thread, so only brief work gets one.
# Where time is short, the outputs in `combinations` divide one search, but each gets this at least.
_LEAST_COMBINED = 0.27
# `combinations` chooses its XORs by building trial circuits, while the rows of a table times the
# pairs of outputs are at most this. Beyond, it guesses. That seldom wins, so it gets less work.
_PRICED_UP_TO = 12_000
_GUESSED_SHARE = 0.15


def separate(request: MultiRequest) -> Iterator[Gates]:
    """Yield one Boolean oracle for each output. This is the circuit that the others must beat."""

    def built(output: BooleanFunction) -> Oracle:
        own = Request.checked(
            output, "boolean", request.ancillas, False, request.effort, None, request.seed
        )
        return oracle_for(own, False) if request.share == 1 else synthesise(own, request.share)

    jobs = [partial(built, output) for output in request.function.outputs]
    is_brief = request.num_vars <= _SIDE_BY_SIDE_UP_TO and request.effort == "default"
    oracles = side_by_side(jobs) if is_brief else [job() for job in jobs]
    # All oracles use the same ancillas. Hadamards turn the flip of each output into a sign.
    gates, first_ancilla = Gates(), request.output_wires.stop
    for oracle, wire in zip(oracles, request.output_wires):
        wires = [
            *range(request.num_vars),
            wire,
            *range(first_ancilla, first_ancilla + oracle.ancillas),
        ]
        gates += conjugated([h(wire)], moved(emit.from_circuit(oracle.circuit), wires))
    yield gates


def combinations(request: MultiRequest) -> Iterator[Gates]:
    """Yield a sign for each of some simpler XORs of the outputs, borrowing the other outputs.

    `recoded` chooses the XORs. It returns their truth tables, and the CX gates between the output
    wires that go before the signs and are undone after them.
    """
    n, wires, task = request.num_vars, request.output_wires, request.task
    if len(wires) < 2 or not request.tables:
        return

    def sign(table: int, wire: int = n, share: float = 0) -> Gates:
        """Return the sign flip where `table` and `wire` are 1. The defaults give a quick trial."""
        return task.solve(table, range(n), controls=[wire], share=share)

    share = max(1 / len(wires), _LEAST_COMBINED) if request.saves_time else 1
    if task.work and len(wires) ** 2 << n <= _PRICED_UP_TO:
        columns, change = recoded(request.tables, wires, lambda table: cost(sign(table)))
    else:
        share = share if share == 1 else share * _GUESSED_SHARE
        # Guess the cost of a function by the products in its algebraic normal form. `anf` is its
        # own inverse, so it also turns the chosen forms back into truth tables.
        forms = [tables.anf(table, n) for table in request.tables]
        forms, change = recoded(forms, wires, int.bit_count)
        columns = [tables.anf(form, n) for form in forms]
    gates = Gates()
    for table, wire in zip(columns, wires):
        gates += sign(table, wire, share)
        if cost(gates) >= request.bound:
            return
    yield conjugated(change, gates)


def joint(request: MultiRequest) -> Iterator[Gates]:
    """Yield the circuit of b·f(x) as one function of the inputs and the outputs."""
    task = replace(request.task, bound=request.bound)
    if task.num_vars <= _JOINT_TABLE_UP_TO:
        # `rows[b]` is the truth table over x of b·f(x). End to end, they are the table over x and
        # b.
        rows = [0]
        for table in request.tables:
            rows += [row ^ table for row in rows]
        whole = sum(row << (b << request.num_vars) for b, row in enumerate(rows))
        is_slow = task.num_vars > _JOINT_IN_FULL_UP_TO and request.effort == "default"
        # If nothing has got below a gate for every four rows, there is no pattern to be found.
        is_dense = 1 << task.num_vars < 4 * request.bound < math.inf
        share = 1 if not is_slow else _DENSE_JOINT_SHARE if is_dense else _JOINT_SHARE
        yield task.solve(whole, range(task.num_vars), share=share)
        return
    # Too wide for one table: write each output as an ESOP, and AND its wire into each of its cubes.
    cubes = []
    for output, wire in zip(request.function.outputs, request.output_wires):
        own = from_literals(output.cubes) if isinstance(output, Esop) else None
        if own is None and request.tables:
            own = esop.from_table(output.table(), request.num_vars)
        if own is None:
            return
        cubes += [Cube(cube.positive | 1 << wire, cube.negative) for cube in own]
    if len(cubes) <= _JOINT_CUBES:
        yield task.solver(replace(task, cubes=tuple(cubes)))


# The separate oracles are the yardstick that a result reports, so they stay as they are.
SEPARATE = Method("separate", gates_only(separate), as_built=True, polished=False)
COMBINATIONS = Method("combinations", gates_only(combinations))
JOINT = Method("joint", gates_only(joint))

"""Methods that hand the work to those for a single output."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from groverkit.logic import Esop
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.algebra.cubes import Cube, from_literals
from groverkit.synthesis.build import boolean_oracle
from groverkit.synthesis.circuits import emit
from groverkit.synthesis.circuits.gates import Gates, conjugated, cost, h, moved
from groverkit.synthesis.methods import esop
from groverkit.synthesis.multi.job import Job, recoded

_JOINT_TABLE_UP_TO = 10  # inputs and outputs
_JOINT_CUBES = 400
_PRICED_UP_TO = 1 << 15  # rows times pairs of outputs


def separate(job: Job) -> Iterator[Gates]:
    """Yield one Boolean oracle for each output. This is the circuit that the others must beat."""
    gates, first = Gates(), job.output_wires.stop
    for output, wire in zip(job.function.outputs, job.output_wires):
        oracle = boolean_oracle(output, ancillas=job.ancillas, effort=job.effort, seed=job.seed)
        wires = [*range(job.num_vars), wire, *range(first, first + oracle.ancillas)]
        gates += conjugated([h(wire)], moved(emit.from_circuit(oracle.circuit), wires))
    yield gates


def combinations(job: Job) -> Iterator[Gates]:
    """Yield a sign for each of some simpler XORs of the outputs, borrowing the other outputs."""
    n, wires, task = job.num_vars, job.output_wires, job.task
    if len(wires) < 2 or not job.tables:
        return

    def sign(table: int, wire: int = n, share: float = 0) -> Gates:
        return task.solve(table, range(n), controls=[wire], share=share)

    if task.work and len(wires) ** 2 << n <= _PRICED_UP_TO:
        columns, change = recoded(job.tables, wires, lambda table: cost(sign(table)))
    else:
        forms = [tables.anf(table, n) for table in job.tables]
        forms, change = recoded(forms, wires, int.bit_count)
        columns = [tables.anf(form, n) for form in forms]
    gates = Gates()
    for table, wire in zip(columns, wires):
        gates += sign(table, wire, 1)
        if cost(gates) >= job.bound:
            return
    yield conjugated(change, gates)


def joint(job: Job) -> Iterator[Gates]:
    """Yield the circuit of b·f(x) as one function of the inputs and the outputs."""
    task = replace(job.task, bound=job.bound)
    if task.num_vars <= _JOINT_TABLE_UP_TO:
        rows = [0]
        for table in job.tables:
            rows += [row ^ table for row in rows]
        whole = sum(row << (b << job.num_vars) for b, row in enumerate(rows))
        yield task.solve(whole, range(task.num_vars))
        return
    cubes = []
    for output, wire in zip(job.function.outputs, job.output_wires):
        own = from_literals(output.cubes) if isinstance(output, Esop) else None
        if own is None and job.tables:
            own = esop.from_table(output.table(), job.num_vars)
        if own is None:
            return
        cubes += [Cube(cube.positive | 1 << wire, cube.negative) for cube in own]
    if len(cubes) <= _JOINT_CUBES:
        yield task.solver(replace(task, cubes=tuple(cubes)))

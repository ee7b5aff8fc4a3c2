"""`gk.estimate`, the call that costs a search, and the checks of its arguments.

No whole circuit is built, so the search may be far too large to run. The steps are:

1. Cost one query, from an oracle (`counted`) or from the user's numbers (`described`).
2. Add the start and the diffusion (`two_qubit_stages`, or `toffoli_stages` if Toffolis count).
3. Choose the iterations. If they exceed `max_depth`, `split` the search over several machines.
4. With `error_rate`, size the error-corrected machine (`SurfaceCode.hardware`).
5. With `classical_rate`, compare with classical machines (`race`).

>>> found = estimate(num_vars=20, oracle_toffolis=100, error_rate=1e-3)
>>> found.iterations, found.machines
(804, 1)
"""

from __future__ import annotations

from decimal import Decimal
from typing import Any

from groverkit.search.estimates.machines import Split, split, whole
from groverkit.search.estimates.queries import Needs, counted, described
from groverkit.search.estimates.race import race
from groverkit.search.estimates.report import Estimate
from groverkit.search.estimates.stage_costs import (
    Stages,
    toffoli_stages,
    two_qubit_stages,
)
from groverkit.search.estimates.surface_code import CYCLE_TIME, ERROR_BUDGET, SurfaceCode
from groverkit.search.marker import Problem
from groverkit.search.stages import StageKit, item_count
from groverkit.support.checks import real_number, whole_number
from groverkit.support.errors import GroverkitError
from groverkit.support.words import amount


def estimate(
    oracle: Problem | None = None,
    *,
    solutions: int = 1,
    iterations: int | None = None,
    items: int | None = None,
    gate_time: float = 1e-7,
    error_rate: float | None = None,
    cycle_time: float | None = None,
    error_budget: float | None = None,
    max_depth: int | None = None,
    classical_rate: float | None = None,
    num_vars: int | None = None,
    oracle_gates: int | None = None,
    oracle_toffolis: int | None = None,
    oracle_depth: int | None = None,
    ancillas: int | None = None,
    **options: Any,
) -> Estimate:
    """Return the qubits, gates and time of Grover's search, without counting or running anything.

    Args:
        oracle: An oracle, or a function with any of the options that `Grover` takes for it. A
            formula gets a structural oracle, and `error_rate` or `max_depth` sets cost="toffoli".
        solutions: How many solutions to assume.
        iterations: By default the best number.
        items: Search only the inputs below this number.
        gate_time: Without error correction, the seconds that a layer of two-qubit gates takes.
        error_rate: The error of a physical gate. With it, the search runs on a surface code.
        cycle_time: The seconds that a cycle of error correction takes; by default 400 ns.
        error_budget: The chance that a machine's whole run may fail; by default 0.01.
        max_depth: The most layers of Toffolis on one machine. A longer search is split.
        classical_rate: How many items a classical machine tries in a second.
        num_vars: In place of an oracle: its inputs. Give `oracle_gates` or `oracle_toffolis` too.
        oracle_gates: The two-qubit gates of such a phase oracle.
        oracle_toffolis: Its Toffolis. Each is taken to be erased by one measurement.
        oracle_depth: Its layers of those gates, if some run side by side.
        ancillas: Its ancillas, or else the cap for a function's oracle.

    Raises:
        GroverkitError: If an argument is wrong, the error rate is not below the code's threshold,
            or `max_depth` is less than one iteration takes.
    """
    gate_time = real_number("gate_time (in seconds)", gate_time, 1e-15, 1e6)
    code = _surface_code(error_rate, cycle_time, error_budget)
    max_depth = None if max_depth is None else _whole("max_depth", max_depth)
    if classical_rate is not None:
        classical_rate = real_number("classical_rate (items a second)", classical_rate, 1e-9, 1e40)
    needs = Needs(gates=code is None, toffolis=code is not None or max_depth is not None)
    oracle_counts = oracle_gates, oracle_toffolis, oracle_depth
    has_gate_count = oracle_gates is not None or oracle_toffolis is not None
    if oracle is not None and oracle_counts == (None, None, None):
        about = {"num_vars": num_vars, "ancillas": ancillas, "solutions": solutions, "among": items}
        marker, query, by_toffolis = counted(oracle, needs, **about, **options)
    elif oracle is None and num_vars is not None and has_gate_count and not options:
        marker, query, by_toffolis = described(num_vars, ancillas, *oracle_counts, needs)
    else:
        raise GroverkitError(
            "Give either an oracle, or its cost as num_vars= and oracle_gates= or oracle_toffolis= "
            "(with oracle_depth= and ancillas= if you know them)."
        )
    kit = StageKit(marker, item_count(marker, items))
    solutions = whole_number("solutions", solutions, 1, kit.items)
    stages = (toffoli_stages if by_toffolis else two_qubit_stages)(kit, query)
    most = _most_iterations(stages, max_depth)

    def split_of(size: int) -> Split:
        """Return the machines, iterations and success for a search of `size` items."""
        return whole(size, solutions) if most is None else split(size, solutions, most)

    def seconds_of(count: int) -> Decimal:
        """Return the time that one machine takes for `count` iterations."""
        run = stages.after(count)
        if code is None:
            return run.depth * Decimal(gate_time)
        return code.seconds(stages.qubits, run.toffolis, run.measurements)

    chosen = (
        split_of(stages.items)
        if iterations is None
        else _given(stages, solutions, iterations, most)
    )
    run = stages.after(chosen.iterations)
    return Estimate(
        items=kit.items,
        solutions=solutions,
        iterations=chosen.iterations,
        success=chosen.success,
        qubits=stages.qubits,
        two_qubit_gates=None if code else run.gates * chosen.machines,
        depth=None if code else run.depth,
        gate_time=gate_time,
        notes=(*marker.notes, *_notes(stages, kit.items, solutions, chosen)),
        machines=chosen.machines,
        toffolis=run.toffolis * chosen.machines if by_toffolis else None,
        toffoli_depth=run.toffoli_depth if by_toffolis else None,
        _code=code,
        _hardware=code.hardware(stages.qubits, run.toffolis, run.measurements) if code else None,
        _race=race(classical_rate, kit.items, solutions, chosen, split_of, seconds_of)
        if classical_rate
        else None,
    )


def _surface_code(
    error_rate: float | None, cycle_time: float | None, error_budget: float | None
) -> SurfaceCode | None:
    """Return the checked assumptions about error correction, or None if it was not asked for."""
    if error_rate is not None:
        cycle_time = CYCLE_TIME if cycle_time is None else cycle_time
        budget = ERROR_BUDGET if error_budget is None else error_budget
        return SurfaceCode.checked(error_rate, cycle_time, budget)
    if (cycle_time, error_budget) != (None, None):
        raise GroverkitError(
            "cycle_time and error_budget belong to error correction. Give error_rate= "
            "(--error-rate) too, such as 1e-3."
        )
    return None


def _whole(name: str, value: float) -> int:
    """Return a checked whole number. A float such as 1e12 is taken too, as people write those."""
    return whole_number(
        name, int(value) if isinstance(value, float) and value.is_integer() else value
    )


def _most_iterations(stages: Stages, max_depth: int | None) -> int | None:
    """Return how many iterations one machine may make; None if there is no limit."""
    layers = stages.iteration.toffoli_depth
    if max_depth is None or not layers:
        return None
    if max_depth < layers:
        raise GroverkitError(
            f"One iteration takes {layers:,} layers of Toffolis, and max_depth is {max_depth:,}. "
            f"Allow at least {layers}; NIST's limits are 2**40 to 2**96."
        )
    return max_depth // layers


def _given(stages: Stages, solutions: int, iterations: int, most: int | None) -> Split:
    """Return the search with the user's own number of iterations."""
    count = whole_number("iterations", iterations)
    if most is not None and count > most:
        raise GroverkitError(
            f"max_depth allows {amount(most)} iterations, not {amount(count)}. Leave iterations "
            "out, and the search is split over machines."
        )
    return whole(stages.items, solutions, count)


def _notes(stages: Stages, items: int, solutions: int, chosen: Split) -> list[str]:
    """Return notes on a search that was widened beyond its `items`, or split over machines."""
    notes = []
    if stages.items != items:
        notes.append(
            f"So that the start needs no rotations, the search covers {amount(stages.items)} "
            "inputs. Those beyond the items are taken to be no solutions."
        )
    if chosen.machines > 1:
        alone = whole(stages.items, solutions).iterations
        growth = Decimal(chosen.machines * chosen.iterations) / alone
        times = amount(growth if growth < 100 else round(growth))
        notes.append(
            f"The limit on depth splits the search over {amount(chosen.machines)} machines. "
            f"Together they do {times} times the work of one machine without a limit."
        )
    return notes

"""Try every method on a search, and keep the cheapest native circuit.

`build.py` calls `cheapest`, which takes these steps:

1. `_ranked` gets Qiskit's circuit as the baseline, and then the drafts of each of the `METHODS`.
2. `_lowered` places those with nearly the fewest two-qubit gates on the best qubits, and writes
   them in native gates. Any that has more two-qubit gates than Qiskit's is dropped.
3. `_rank` sorts the rest by their predicted error.
4. The first that does not fail the last check, a simulation, wins.

A search for a single marked state is ranked as the search for 1…1, so that all states get the same
two-qubit gates. The real state is put in before step 4 (see `one_state.py`).
"""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

from groverkit.compiler.draft import Draft
from groverkit.compiler.last_check import last_check
from groverkit.compiler.lowering.placement import best_placed
from groverkit.compiler.lowering.pulses import fewest_pulses
from groverkit.compiler.lowering.transpiler import in_native_gates
from groverkit.compiler.methods import (
    held_trees,
    level_three,
    mirrors,
    parities,
    pauli_rotations,
    swaps,
    trees,
)
from groverkit.compiler.networks.waiting import waiting_cost
from groverkit.compiler.one_state import for_all_ones, for_state
from groverkit.compiler.prediction import error_budget
from groverkit.compiler.task import CompileTask
from groverkit.compiler.used_qubits import compacted
from groverkit.hardware.device import Device
from groverkit.support.errors import GroverkitError, warn

METHODS = (
    trees.drafts,
    held_trees.drafts,
    parities.drafts,
    mirrors.drafts,
    pauli_rotations.drafts,
    swaps.drafts,
    level_three.further_drafts,
)
"""Each takes the task and the fewest two-qubit gates so far, and yields drafts."""

_LOWERED = 4  # drafts of one method that are placed and compared
_LOWERED_WORK = 1500  # small drafts: up to twice as many, within this total of two-qubit gates
# A draft is lowered only if its two-qubit gates are at most this many times the fewest so far.
_SLACK = 1.15  # lowering merges gates on the same pair of qubits, so a longer draft may still win
_SLACK_IF_WAITS_COUNT = 1.25  # where idle qubits decay, more gates in fewer layers may be better
_SLACK_IF_ANY_ANGLE = 1.35  # where two-qubit gates can have any angle, lowering merges the most
_RESERVE = 3  # best drafts that are kept, in case the last check fails one


class Winner(NamedTuple):
    """The best native `draft`, whether it was `checked`, and the two-qubit gates of Qiskit's."""

    draft: Draft
    checked: bool
    qiskit_gates: int


class _Ranking(NamedTuple):
    """The `best` native drafts in order, and Qiskit's."""

    best: tuple[Draft, ...]
    baseline: Draft


def cheapest(task: CompileTask) -> Winner:
    """Return the best native circuit that does not fail the last check."""
    state = task.marked  # None unless the search is for a single marked state
    best, baseline = _ranked(task) if state is None else _ranked_for_any_state(_AnyState.of(task))
    for draft in (*best, baseline):
        draft = draft if state is None else for_state(draft, task, state)
        if task.device.profile.is_ion:
            draft = replace(draft, circuit=fewest_pulses(draft.circuit))
        outcome = last_check(draft.circuit, draft.decoder, task.search.circuit)
        if outcome != "failed":
            return Winner(draft, outcome == "passed", baseline.cost)
        warn(f"The method '{draft.method}' failed its check and was left out. Please report this.")
    raise GroverkitError(
        f"No circuit for {task.device.name} gave the outcomes of this search. Please report this. "
        "Until it is mended, transpile search.circuit with Qiskit."
    )


@dataclass(frozen=True)
class _AnyState:
    """A search for one marked state as a cache key, which leaves out that state.

    Only `key` is compared. So searches that differ only in their state share one ranking.
    """

    task: CompileTask = field(compare=False)
    key: Hashable

    @classmethod
    def of(cls, task: CompileTask) -> _AnyState:
        """Return the key of a task: all that its search for 1…1 depends on."""
        search = task.search
        # The oracle as the user gave it. Its `source` is the `Oracle`, with its limits on ancillas.
        asked = search._plain_kit.marker
        assert asked.source is not None
        oracle = asked.num_vars, asked.kind, asked.source.ancillas, asked.source.ancilla_cap
        schedule = search._steps, task.blocks  # the iterations' angles, and what each diffuses
        return cls(task, key=(oracle, *schedule, task.device, task.seed, task.survival))


@lru_cache(maxsize=16)
def _ranked_for_any_state(search: _AnyState) -> _Ranking:
    return _ranked(for_all_ones(search.task))


def _ranked(task: CompileTask) -> _Ranking:
    """Run every method, and return the best few native drafts together with Qiskit's."""
    device, baseline = task.device, level_three.baseline(task)
    slack = _SLACK_IF_WAITS_COUNT if waiting_cost(device) else _SLACK
    slack = _SLACK_IF_ANY_ANGLE if device.profile.any_angle else slack
    found = [baseline]
    for method in METHODS:
        bound = min(draft.cost for draft in found)
        drafts = sorted(method(task, bound), key=lambda draft: draft.cost)
        least = min([bound, *(draft.cost for draft in drafts)])
        count = min(2 * _LOWERED, max(_LOWERED, _LOWERED_WORK // (least + 1)))
        for draft in drafts[:count]:
            if draft.cost <= slack * least:
                found.append(_lowered(draft, device))
    # Qiskit's circuit competes too, once it has been moved to the best qubits like the others.
    if baseline.cost <= _SLACK * min(draft.cost for draft in found):
        found.append(_lowered(baseline, device))
    qiskit_gates = min(draft.cost for draft in found if draft.method == baseline.method)
    close = [draft for draft in found[1:] if draft.cost <= qiskit_gates]  # found[0] is the baseline
    if device.profile.is_ion:
        # `_rank` compares ions' drafts by their two-qubit gates, and only on a tie by their total
        # rotation angle. That angle is slow to work out, so drop the drafts that cannot win.
        fewest = min((draft.cost for draft in close), default=0)
        close = [draft for draft in close if draft.cost == fewest]
    return _Ranking(tuple(sorted(close, key=lambda d: _rank(d, task))[:_RESERVE]), baseline)


def _lowered(draft: Draft, device: Device) -> Draft:
    """Return the draft in native gates, on the best qubits unless all qubits are alike."""
    circuit = draft.circuit if device.virtual else best_placed(draft.circuit, device)
    return replace(draft, circuit=in_native_gates(circuit, device), unlowered=circuit)


def _rank(draft: Draft, task: CompileTask) -> tuple[float, ...]:
    """Return a sort key for a native draft, which is least for the best one.

    For trapped ions, that is the number of XX gates and then the total angle of all rotations.
    Elsewhere it is the expected errors, then the two-qubit gates, then all gates. Real numbers are
    rounded, so that ties are broken alike on every machine.
    """
    circuit, device = draft.circuit, task.device
    if device.profile.is_ion:
        angles = (
            abs(gate.params[0]) for gate in fewest_pulses(circuit).data if gate.name in ("r", "rxx")
        )
        return draft.cost, round(sum(angles), 6)
    if task.survival:
        survival = task.survival(compacted(circuit)[0] if device.virtual else circuit)
        errors = -math.log(survival) if survival else math.inf
    else:
        errors = error_budget(circuit, device.target).errors or 0.0
    return round(errors, 9), draft.cost, len(circuit.data)

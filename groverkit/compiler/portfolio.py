"""Try every method on a search, and keep the cheapest native circuit."""

from __future__ import annotations

from dataclasses import replace

from groverkit.compiler import by_parities, by_paulis, by_qiskit, by_trees
from groverkit.compiler.check import differs
from groverkit.compiler.device import Device
from groverkit.compiler.native import in_native_gates
from groverkit.compiler.placement import best_placed
from groverkit.compiler.plan import Draft, Plan
from groverkit.compiler.prediction import estimate
from groverkit.compiler.pulses import fewest_pulses
from groverkit.support.errors import warn

METHODS = (by_trees.drafts, by_parities.drafts, by_paulis.drafts, by_qiskit.further_drafts)
"""Each takes the plan and the fewest two-qubit gates so far, and yields drafts."""

_FINISHED = 3  # drafts of one method that are placed and compared


def cheapest(plan: Plan) -> tuple[Draft, int]:
    """Return the best native circuit, and the two-qubit gates of Qiskit's own."""
    baseline = by_qiskit.baseline(plan)
    found = [baseline]
    for method in METHODS:
        bound = min(draft.cost for draft in found)
        drafts = sorted(method(plan, bound), key=lambda draft: draft.cost)[:_FINISHED]
        # Lowering joins gates on one pair, most of all where they can have any angle.
        slack = 1.3 if plan.device.profile.any_angle else 1.05
        most = slack * min([bound, *(draft.cost for draft in drafts)])
        found += [_finished(draft, plan.device) for draft in drafts if draft.cost <= most]
    if baseline.cost == min(draft.cost for draft in found):
        found.append(_finished(baseline, plan.device))
    for draft in sorted(found, key=lambda draft: _rank(draft, plan.device)):
        if draft is baseline or not differs(draft.circuit, draft.decoder, plan.search.circuit):
            break
        warn(f"The method '{draft.method}' failed its check and was left out. Please report this.")
    return draft, baseline.cost


def _finished(draft: Draft, device: Device) -> Draft:
    circuit = draft.circuit if device.virtual else best_placed(draft.circuit, device)
    circuit = in_native_gates(circuit, device)
    return replace(draft, circuit=fewest_pulses(circuit) if device.profile.is_ion else circuit)


def _rank(draft: Draft, device: Device) -> tuple[float, ...]:
    """Two-qubit gates; then for ions the total angle, then calibrated error, then all gates."""
    circuit, turning = draft.circuit, ("r", "rxx") if device.profile.is_ion else ()
    angle = sum(abs(gate.params[0]) for gate in circuit.data if gate.name in turning)
    survival = estimate(circuit, device.target).survival or 0.0
    return draft.cost, round(angle, 6), -float(f"{survival:.9g}"), len(circuit.data)

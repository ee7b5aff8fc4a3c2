"""From a search or a circuit to a `Parcel` for one platform. `executor.py` calls this.

`prepare_search` takes one of three ways:

- A long noiseless search takes the *shortcut*, and gets no circuit. Its counts will be drawn from
  the exact distribution, which comes from applying the oracle as a diagonal matrix on the inputs.
- On a *free* platform, a noiseless simulator without couplers, the search's own circuit runs.
- Anywhere else, or under a profile, the search is compiled to native gates.

The `Plan` in the ticket records which way was taken and what it costs. `prepare_circuit` does the
same for a ready-made circuit, and `calibrations` makes the extra circuits of readout mitigation.
"""

from __future__ import annotations

import math
from typing import Any

from qiskit import ClassicalRegister, QuantumCircuit, transpile

from groverkit.compiler.build import compile_under, lower
from groverkit.compiler.used_qubits import active_qubits, measured_qubits
from groverkit.execution import mitigation, reach
from groverkit.execution.aer.work import check_work, noiseless_work
from groverkit.execution.backend_kinds import Platform
from groverkit.execution.counts_to_results import Parcel, Ticket
from groverkit.execution.plan import Choice, Plan, search_fields
from groverkit.execution.settings import Settings
from groverkit.search import Search
from groverkit.search.simulate import check_size
from groverkit.support.errors import GroverkitError

SHORTCUT_NOTE = (
    "The circuit was not simulated gate by gate: the verified oracle was applied as one diagonal "
    "on the inputs, which gives the same distribution."
)
# Above this estimated work, in the units of `aer/work.py` (about nanoseconds), take the shortcut.
_GATE_BY_GATE_WORK = 1 << 32
_SINGLE_SHOT_WORK = 1 << 25  # algorithms take single shots by the hundred
_ONE_QUBIT = "id x y z h s sdg t tdg sx sxdg p r rx ry rz u"
_ANY_AER_RUNS = frozenset(f"{_ONE_QUBIT} cx cz ecr rzz rxx measure reset barrier".split())


def check_reach(
    item: Search | QuantumCircuit, on: Platform, settings: Settings, shots: int
) -> None:
    """Refuse, before anything is compiled or counted, what this machine cannot simulate."""
    reach.check_suppression(on, settings)
    if on.simulator is None or not isinstance(item, Search):
        return
    if _takes_shortcut(item, on, settings, shots):
        check_size(item.num_vars)
    else:
        # Under noise the compiler may choose fewer iterations, so only one is sure to be run.
        adapts = on.noise is not None and not item.iterations_given and item.iterations > 1
        gates = (item.with_iterations(1) if adapts else item).gates
        reach.check_size(reach.Size(item.num_vars, item.num_qubits, gates), on, settings, shots)


def prepare_search(
    search: Search, on: Platform, settings: Settings, shots: int, *, judged: bool
) -> Parcel:
    """Return the parcel of a search, compiled as far as the platform needs.

    If `judged`, its ticket gets a `Plan`, so that the counts can be compared with classical search.
    Only then are the solutions counted.
    """
    shortcut = _takes_shortcut(search, on, settings, shots)
    fields: dict[str, Any] = {"qubits": search.num_qubits, "shortcut": shortcut}  # of the plan
    asked = search  # the compiler may return another search, such as one with fewer iterations
    circuit, decoder, notes = None, None, []
    if shortcut:
        unused = " The profile was therefore not applied." if settings.profile else ""
        notes += [SHORTCUT_NOTE + unused, *search.kit.marker.warn_if_sampled()]
    elif on.free and settings.profile is None:
        circuit = _for_aer(search.circuit)
    else:
        how: dict[str, Any] = {"survival": on.survival, "keep_oracle": settings.keep_oracle}
        compiled = compile_under(search, on.backend, settings.profile, **how)
        notes += compiled.notes
        fields |= {"rebuilt": compiled.rebuilt, "shares_work": compiled.shares_work}
        search, circuit, decoder = compiled.search, compiled.circuit, compiled.decoder.to_json()
        fields |= {"qubits": len(compiled.qubits), "profile": compiled.profile.name}
        if judged and on.source != "noiseless":
            fields["predicted"] = compiled.predicted_success
        if compiled.choice:
            rows = compiled.choice.rows
            fields["choices"] = [
                Choice(iterations=r.iterations, predicted=r.predicted) for r in rows
            ]
    if settings.suppression and on.source != "noiseless":
        notes.append(f"Run with {' and '.join(settings.suppression)}.")
    plan = None
    if judged:
        gates = search.two_qubit_gates if circuit is None else circuit.num_nonlocal_gates()
        plan = Plan(
            **search_fields(search),
            **fields,
            two_qubit_gates=gates,
            depth=None if circuit is None else circuit.depth(),
            backend=on.name,
            source=on.source,
            noise=on.noise_text,
            # A result's verdict says itself that there is no solution.
            notes=tuple(note for note in asked.notes if not note.startswith("There is no sol")),
        )
    measured = () if circuit is None else measured_qubits(circuit)
    ticket = Ticket(decoder=decoder, measured=measured, plan=plan, notes=tuple(notes))
    return Parcel(ticket, circuit, search)


def prepare_circuit(circuit: QuantumCircuit, on: Platform, settings: Settings) -> Parcel:
    """Bring a measured circuit into the platform's gates, with all its bits in one register."""
    if "measure" not in circuit.count_ops() or circuit.parameters:
        raise GroverkitError("A circuit to run needs measurements, and values for its parameters.")
    flat = QuantumCircuit(circuit.qubits, ClassicalRegister(circuit.num_clbits, "meas"))
    flat.compose(circuit, inplace=True)
    if on.free and settings.profile is None:
        native = _for_aer(flat)
    else:
        if on.simulator is not None and on.noise is None:
            check_work(len(active_qubits(flat)), len(flat.data), 1, noisy=False)
        native = lower(flat, on.backend, settings.profile)
    return Parcel(Ticket(measured=measured_qubits(native)), native)


def calibrations(parcels: list[Parcel], on: Platform) -> list[Parcel]:
    """Return the two readout calibrations of each distinct list of measured qubits.

    One sets those qubits to 0 and one sets them to 1, which shows how often each is misread.
    """
    flip = QuantumCircuit(1)  # becomes an X gate, in the gates that the backend offers
    offered = on.backend.target
    if "x" in offered:
        flip.x(0)
    elif "r" in offered:
        flip.r(math.pi, 0, 0)
    else:
        flip.x(0)
        flip = transpile(
            flip, basis_gates=[g for g in (*sorted(_ANY_AER_RUNS), "u3") if g in offered]
        )
    circuits = {parcel.ticket.measured: parcel.circuit for parcel in parcels}
    return [
        Parcel(
            Ticket(measured=qubits, prepared=value),
            mitigation.calibration_circuit(circuit, qubits, value, flip),
        )
        for qubits, circuit in circuits.items()
        for value in (0, 1)
    ]


def _takes_shortcut(search: Search, on: Platform, settings: Settings, shots: int) -> bool:
    """Say whether to skip the circuit: as the user chose, or else if its gates would take long."""
    if on.source != "noiseless" or settings.shortcut is not None:
        return bool(settings.shortcut)
    if search.function is None or on.simulator.options.method not in ("automatic", "statevector"):
        return False
    budget = _SINGLE_SHOT_WORK if shots == 1 else _GATE_BY_GATE_WORK
    return noiseless_work(search.num_qubits, search.gates) > budget


def _for_aer(circuit: QuantumCircuit) -> QuantumCircuit:
    """Return the circuit in gates that Aer knows, without optimising it."""
    if _ANY_AER_RUNS.issuperset(circuit.count_ops()):
        return circuit
    basis = [*sorted(_ANY_AER_RUNS - {"barrier"}), "if_else"]
    return transpile(circuit, basis_gates=basis, optimization_level=0)

"""Hashes of the functions, oracles, searches, noise models and backends in a sweep.

A saved sweep resumes by *keys*: each run is stored under a hash of its settings, which also gives
its seed. `sweep_axes` calls the `of_…` functions here for settings that are objects. Each reduces
its object to plain data that is the same in every process, and hashes that as JSON (`digest`).

None of these hashes may change between releases, or the runs in users' files would no longer be
recognised.
"""

from __future__ import annotations

import hashlib
import json
from typing import Any

from qiskit import QuantumCircuit
from qiskit.transpiler import Target

from groverkit.execution.stored_function import StoredFunction
from groverkit.logic import BooleanFunction
from groverkit.search import Search
from groverkit.synthesis import Oracle


def digest(data: Any) -> str:
    """Return a short hash of plain data."""
    return hashlib.sha256(_text(data).encode()).hexdigest()[:20]


def of_function(function: BooleanFunction) -> str:
    """Return the digest of a function as it was written."""
    # A function without integers is hashed without that field, as in the first saved sweeps.
    unused = set() if function.integers else {"integers"}
    return digest(StoredFunction.of(function).model_dump(exclude=unused))


def of_oracle(oracle: Oracle) -> str:
    """Return the digest of an oracle's function and gates."""
    return digest([of_function(oracle.function), _gates(oracle.circuit)])


def of_search(search: Search) -> str:
    """Return the digest of a search's function, its stages, and what a compiler may change."""
    assert search.source is not None
    stages = [([_gates(stage.circuit) for stage in run], times) for run, times in search.repeats]
    freedom = [search.iterations_given, search.source.enumerated, search.source.method_given]
    return digest([of_function(search.source.function), search.items, stages, freedom])


def _gates(circuit: QuantumCircuit) -> list[tuple[str, list[int], list[float]]]:
    """Return each gate's name, qubits and rounded angles. Adding 0.0 turns -0.0 into 0.0."""
    return [
        (
            gate.name,
            [circuit.find_bit(qubit).index for qubit in gate.qubits],
            [round(float(angle), 9) + 0.0 for angle in gate.params],
        )
        for gate in circuit.data
    ]


def errors_of(model: Any) -> list[dict[str, Any]]:
    """Return the errors of an Aer `NoiseModel`, in an order that may depend on the process."""
    return [{k: v for k, v in error.items() if k != "id"} for error in model.to_dict()["errors"]]


def of_model(model: Any) -> str:
    """Return the digest of an Aer `NoiseModel`."""
    return digest(sorted(errors_of(model), key=_text))


def of_target(target: Target) -> str:
    """Return the digest of a backend's gates and calibration."""
    gates = {
        name: sorted(
            (qubits or (), _text(properties and (properties.error, properties.duration)))
            for qubits, properties in by_qubits.items()
        )
        for name, by_qubits in target.items()
    }
    lifetimes = [qubit and (qubit.t1, qubit.t2) for qubit in target.qubit_properties or ()]
    return digest([target.num_qubits, target.dt, gates, lifetimes])


def _text(data: Any) -> str:
    """Return JSON with sorted keys. Arrays become lists, and other objects their `str`."""
    return json.dumps(data, sort_keys=True, default=lambda v: getattr(v, "tolist", v.__str__)())

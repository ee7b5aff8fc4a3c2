"""Small problems, and what Qiskit's own simulation says of a search's circuit."""

from functools import cache

import numpy as np
from qiskit.quantum_info import Statevector

import groverkit as gk

KINDS = ("phase", "boolean")


def marked(n, states):
    return gk.marked(sorted(states), num_vars=n)


@cache
def oracle(kind, n, *states):
    build = gk.phase_oracle if kind == "phase" else gk.boolean_oracle
    return build(marked(n, states), effort="fast")


def final_state(search):
    return Statevector(search.circuit.remove_final_measurements(inplace=False))


def checked_success(search):
    """Return the circuit's success, having checked each prediction against the circuit."""
    real = final_state(search).probabilities(range(search.num_vars))
    np.testing.assert_allclose(search.ideal_probabilities(), real, atol=1e-9)
    np.testing.assert_allclose(search.ideal_probabilities_of(range(real.size)), real, atol=1e-9)
    success = sum(p for x, p in enumerate(real) if search.accepts(x))
    assert abs(search.ideal_success - success) < 1e-9
    assert search.two_qubit_gates == search.circuit.num_nonlocal_gates()
    assert search.queries == sum(stage.name == "oracle" for stage in search.stages)
    return success


def forbid_counting(monkeypatch):
    """Make any classical count or solve of a function fail the test."""

    def refuse(*_, **__):
        raise AssertionError("solved classically")

    for owner in (gk.BooleanFunction, gk.Marked):
        monkeypatch.setattr(owner, "count", refuse)
        monkeypatch.setattr(owner, "solutions", refuse)

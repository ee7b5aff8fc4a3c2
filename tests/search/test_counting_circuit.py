import numpy as np
import pytest
from qiskit.quantum_info import Statevector

import groverkit as gk
from groverkit.search import simulate
from groverkit.search.counting_circuit import CountingCircuit
from tests.search.reference import KINDS, oracle


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("t", "items"), [(0, 8), (1, 8), (4, 8), (7, 8), (8, 8), (2, 5), (7, 6)])
def test_the_circuit_the_shortcut_and_the_closed_form_agree(kind, t, items, monkeypatch):
    counting = CountingCircuit(gk.Grover(oracle(kind, 3, *range(t)), 0, items=items), 3)
    circuit = counting.circuit().remove_final_measurements(inplace=False)
    real = Statevector(circuit).probabilities(range(circuit.num_qubits)[-3:])
    theta = gk.theory.angle(items, min(t, items))
    waves = (np.exp(sign * 2j * theta * np.arange(8)) for sign in (1, -1))
    expected = sum(np.abs(np.fft.fft(wave) / 8) ** 2 for wave in waves) / 2
    np.testing.assert_allclose(real, expected, atol=1e-9)
    np.testing.assert_allclose(counting.ideal_probabilities(), expected, atol=1e-9)
    monkeypatch.setattr(simulate, "_STEPWISE_WORK", 0)
    np.testing.assert_allclose(counting.ideal_probabilities(), expected, atol=1e-9)

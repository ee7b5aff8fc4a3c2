from math import acosh, cos, cosh, sqrt

import numpy as np
import pytest
from qiskit import QuantumCircuit
from qiskit.circuit.random import random_circuit
from qiskit.quantum_info import Operator

import groverkit as gk
from groverkit.search.exact import exact_steps
from tests.search.reference import KINDS, checked_success, marked, oracle


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("t", range(1, 17))
def test_exact_circuits_cannot_miss(kind, t):
    search = gk.Grover(oracle(kind, 4, *range(t)), exact=True)
    assert checked_success(search) == pytest.approx(1, abs=1e-9)
    assert search.iterations <= gk.theory.best_iterations(16, t) + 1
    assert search.queries == search.iterations * (1 if t <= 4 else 2)
    assert search.classical_success == gk.classical_success(16, t, search.queries)


def test_exact_angles_for_every_size():
    for items in range(1, 70):
        for t in range(1, items + 1):
            state, start = np.full(items, items**-0.5, complex), np.full(items, items**-0.5)
            for repeat, mark, turn in exact_steps(items, t, None):
                for _ in range(repeat):
                    state[:t] *= np.exp(1j * mark)
                    state += (np.exp(1j * turn) - 1) * (start @ state) * start
            assert np.linalg.norm(state[t:]) < 1e-7


def test_exact_search_with_other_counts_of_items_and_iterations():
    search = gk.Grover(oracle("phase", 4, 9), exact=True, items=11)
    for k in (search.iterations, 4, 7):
        assert checked_success(search.with_iterations(k)) == pytest.approx(1, abs=1e-9)
    with pytest.raises(gk.GroverkitError, match="at least 3"):
        search.with_iterations(1)
    with pytest.raises(gk.GroverkitError, match="no solution"):
        gk.Grover(oracle("phase", 3), exact=True)


@pytest.mark.parametrize("kind", KINDS)
def test_fixed_point_holds_for_every_count_above_the_bound(kind):
    for t in range(2, 17):
        search = gk.FixedPoint(oracle(kind, 4, *range(t)), min_solutions=2, success=0.95)
        assert search.ideal_success >= 0.95
        assert (search.iterations, search.queries) == (3, 6)
        if t % 5 == 2:
            checked_success(search)


def test_fixed_point_follows_the_chebyshev_polynomial_and_never_overshoots():
    search, delta = gk.FixedPoint(marked(4, [3]), success=0.99), 0.1
    assert search.with_iterations(search.iterations - 1).ideal_success < 0.99
    assert "not assured" in str(search.with_iterations(1))
    for k in range(search.iterations, 30):
        x = cosh(acosh(1 / delta) / (2 * k + 1)) * sqrt(15 / 16)
        expected = 1 - (delta * cos((2 * k + 1) * np.arccos(x))) ** 2
        assert search.with_iterations(k).ideal_success == pytest.approx(expected, abs=1e-9)
        assert expected >= 0.99


def test_fixed_point_says_when_the_bound_is_wrong():
    assert "there are fewer" in str(gk.FixedPoint(oracle("boolean", 4, 3), min_solutions=4))


@pytest.mark.parametrize("seed", range(12))
def test_amplification_is_the_product_of_its_matrices(seed):
    rng = np.random.default_rng(seed)
    width, k = 3 + seed % 2, 1 + seed % 3
    mark, turn = (np.pi, np.pi) if seed < 3 else rng.uniform(-3, 3, 2)
    subset = [0, 2] if seed % 3 == 0 else range(width)
    prepare = random_circuit(width, 3, max_operands=2, seed=seed)
    search = gk.Amplification(
        oracle(KINDS[seed // 2 % 2], 3, 2, 5),
        k,
        prepare=prepare,
        oracle_angle=mark,
        diffusion_angle=turn,
        diffuse=subset,
    )
    a, x = Operator(prepare).data, np.arange(2**width)
    s_f = np.diag(np.exp(1j * mark * np.isin(x % 8, [2, 5])))
    s_0 = np.diag(np.exp(1j * turn * (x & sum(1 << q for q in subset) == 0)))
    state = np.linalg.matrix_power(-a @ s_0 @ a.conj().T @ s_f, k) @ a[:, 0]
    expected = (np.abs(state) ** 2).reshape(-1, 8).sum(axis=0)
    np.testing.assert_allclose(search.ideal_probabilities(), expected, atol=1e-9)
    checked_success(search)


def test_diffusion_on_a_subset_searches_within_blocks():
    search = gk.Amplification(oracle("phase", 4, 1, 6, 11, 12), diffuse=[0, 1])
    assert (search.iterations, checked_success(search)) == (1, pytest.approx(1))
    assert {search.amplify.find_bit(q).index for g in search.amplify for q in g.qubits} == {0, 1}


def test_default_iterations_of_amplification():
    prepare = QuantumCircuit(1)
    prepare.ry(2 * np.arcsin(0.05), 0)
    assert gk.Amplification(oracle("phase", 1, 1), prepare=prepare).iterations == 15
    hopeless = gk.Amplification(oracle("phase", 1, 1), prepare=QuantumCircuit(1))
    assert hopeless.iterations == 0 and "No solution has any amplitude" in str(hopeless)
    slow = gk.Amplification(oracle("boolean", 4, 3), oracle_angle=1.0, diffusion_angle=1.0)
    rates = [slow.with_iterations(k).ideal_success for k in range(10)]
    assert slow.iterations == np.argmax(rates) > 3
    assert "chosen by a classical simulation" in str(slow)


@pytest.mark.parametrize(
    ("variant", "options", "words"),
    [
        (gk.FixedPoint, {"success": 1}, "exact=True"),
        (gk.FixedPoint, {"min_solutions": 0}, "min_solutions"),
        (gk.FixedPoint, {"iterations": 10**9}, "limit"),
        (gk.Amplification, {"oracle_angle": 180}, "radians"),
        (gk.Amplification, {"diffuse": []}, "one or more"),
        (gk.Amplification, {"diffuse": 1}, "one or more"),
        (gk.Amplification, {"diffuse": [3]}, "from 0 to 2"),
        (gk.Amplification, {"prepare": QuantumCircuit(2)}, "at least"),
        (gk.Amplification, {"prepare": QuantumCircuit(3), "items": 5}, "Leave out items"),
    ],
)
def test_bad_arguments(variant, options, words):
    with pytest.raises(gk.GroverkitError, match=words):
        variant(oracle("phase", 3, 5), **options)

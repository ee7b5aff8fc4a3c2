"""The searches and circuit passes that the methods are made of."""

import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from qiskit import QuantumCircuit
from qiskit.quantum_info import Operator

from groverkit.gates import emit
from groverkit.gates.cancel import cancelled
from groverkit.gates.gate_list import Gate, conjugated, cost, cx, p
from groverkit.synthesis.algebra import lifts, tables
from groverkit.synthesis.algebra.cubes import pseudo_kronecker
from groverkit.synthesis.constructions.parity_networks import network
from groverkit.synthesis.polishing.stretches import resynthesised
from groverkit.synthesis.tables.esop import exorlink
from tests.synthesis.reference import assert_oracle, plainly, table_values

wires = st.permutations(range(4))
gates = st.lists(
    st.builds(lambda name, w: Gate(name, w[0], w[1]), st.sampled_from(["cx", "cx", "cz"]), wires)
    | st.builds(lambda name, w: Gate(name, w[0]), st.sampled_from(["x", "h"]), wires)
    | st.builds(
        Gate,
        st.sampled_from(["p", "ry"]),
        st.integers(0, 3),
        st.just(-1),
        st.sampled_from([0.25, -0.25, 0.5, 1]),
    ),
    max_size=30,
)


@given(gates)
def test_passes_keep_the_unitary_and_add_no_gate(sequence):
    expected = Operator(plainly(sequence, 4))
    assert Operator(emit.append(QuantumCircuit(4), sequence)) == expected
    for shorter in (cancelled(sequence), resynthesised(sequence, 0.2)):
        assert cost(shorter) <= cost(sequence)
        assert Operator(plainly(shorter, 4)) == expected


@pytest.mark.parametrize("seed", range(4))
def test_a_minimised_esop_is_the_same_function(seed):
    table = random.Random(seed).getrandbits(64)
    start = pseudo_kronecker(table, 6, 10_000)
    cubes = exorlink.minimised(start, [1] * 7, 3000, seed)
    assert len(cubes) <= len(start)
    for cube in cubes:
        table ^= tables.product(6, *cube)
    assert table == 0


@pytest.mark.parametrize("n", [5, 7])
def test_a_thinned_spectrum_gives_the_same_signs(n):
    table = random.Random(n).getrandbits(1 << n)
    table ^= table.bit_count() & 1
    terms = lifts.sparse_terms(table, n, 500, 0)
    assert len(terms) < np.count_nonzero(tables.spectrum(table, n))
    assert_oracle(plainly(network(terms, 0.1), n), table_values(table, n), "phase")


def test_a_network_restores_its_wires():
    sequence = network({0b111: 0.25, 0b110: 0.25}, 1)
    assert cost(sequence) == 4
    expected = conjugated([cx(1, 2)], [p(2, 0.25), *conjugated([cx(0, 2)], [p(2, 0.25)])])
    assert Operator(plainly(sequence, 3)) == Operator(plainly(expected, 3))

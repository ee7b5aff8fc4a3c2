"""CZ gates that polishing takes out of a circuit, and the decoder that chooses them."""

import random
from graphlib import CycleError
from itertools import combinations, product

import numpy as np
import pytest
from qiskit.quantum_info import Operator

from groverkit.gates.cancel import cancelled
from groverkit.gates.gate_list import conjugated, cost, cx, cz, h, inverse, p, phase, x
from groverkit.synthesis.algebra.cubes import Cube
from groverkit.synthesis.algebra.decoding import lightest
from groverkit.synthesis.constructions import products
from groverkit.synthesis.polishing.exchanges import exchanges
from groverkit.synthesis.polishing.ordering import Addition, Order
from groverkit.synthesis.polishing.signs import absorbed
from groverkit.synthesis.polishing.survey import surveyed
from groverkit.synthesis.tables.rewriting.lowering import chain
from groverkit.synthesis.tables.rewriting.steps import SIGN, Rewrite
from tests.synthesis.reference import plainly


def saving(gates, inputs, wires=None):
    """Return the gates that `absorbed` saves, checked on all inputs with clean ancillas."""
    shorter = absorbed(gates, inputs, 1, 0)
    before, after = (Operator(plainly(own, wires or inputs)).data for own in (gates, shorter))
    assert np.allclose(before[:, : 1 << inputs], after[:, : 1 << inputs])
    return cost(gates) - cost(shorter)


def test_a_cz_is_absorbed_by_a_wire_that_holds_its_product():
    assert saving([cz(0, 1), *conjugated(products.and_into(0, 1, 2), [cz(2, 3)])], 4) == 1


@pytest.mark.parametrize("negative", range(4))
def test_two_cz_gates_are_absorbed_by_exchanging_the_controls_of_a_toffoli_gate(negative):
    out, back = chain([Rewrite(2, Cube(3 ^ negative, negative))], 0)
    assert saving([cz(0, 2), cz(1, 2), *out, cz(2, 3), *back], 4) == 2
    assert saving([cz(0, 2), *out, cz(2, 3), *back], 4) == 0


def test_four_cz_gates_become_one_between_values_that_meet_only_in_another_order():
    first, second = (conjugated([cx(a, a + 1)], [cz(a + 1, 4)]) for a in (0, 2))
    square = [cz(a, b) for a, b in product((0, 1), (2, 3))]  # (a ⊕ b)(c ⊕ d)
    assert saving(square + first + second, 5) == 3


def test_a_circuit_that_entangles_its_wires_is_left_alone():
    gates = [cz(0, 1), cz(0, 1), h(0), cx(0, 1), cx(0, 1), h(0)]
    assert absorbed(gates, 2, 1, 0) == gates


def test_additions_that_need_opposite_orders_are_refused():
    gates = [cx(0, 1), cx(0, 1), cx(2, 3), cx(2, 3)]
    stays = {(stay.wire, stay.start): stay for stay in surveyed(gates, 4).stays}
    pairs = [(stays[1, -1], stays[3, 3]), (stays[3, -1], stays[1, 1])]
    order = Order([[gate] for gate in gates])
    assert all(order.can_meet(*pair) for pair in pairs)
    assert not order.can_meet(stays[1, -1], stays[1, 0])
    with pytest.raises(CycleError):
        order.with_added([Addition([cz(1, 3)], pair) for pair in pairs])


def random_oracle(rng, inputs, wires):
    """Return toggles of every kind and CZ gates in turn, and then the toggles undone."""
    steps = []
    for _ in range(rng.randint(2, 5)):
        target, *others = rng.sample(range(wires), 4)
        negative = rng.getrandbits(wires)

        def cube(chosen, negative=negative):
            mask = sum(1 << wire for wire in chosen)
            return Cube(mask & ~negative, mask & negative)

        toggles = [
            Rewrite(target, Cube(1 << others[0], 0)),
            Rewrite(target, cube(others[:2]), rng.choice((0, 0, 1, 2, 7))),
            Rewrite(target, cube(others[:1]), 0, cube(others[1:])),
        ]
        steps.append(rng.choice(toggles))
        steps += [Rewrite(SIGN, cube(rng.sample(range(wires), 2))) for _ in range(rng.randrange(5))]
    out, back = chain(steps, 0)
    flips = [x(wire) for wire in range(inputs) if rng.random() < 0.3]
    return cancelled([phase(0.25), *flips, *out, *back, *inverse(flips)])


def test_absorbing_keeps_every_sign_of_random_circuits():
    rng = random.Random(0)
    savings = [saving(random_oracle(rng, 4, 5), 4, 5) for _ in range(60)]
    assert min(savings) == 0 and sum(own > 0 for own in savings) > 30


def test_each_exchange_adds_just_the_sign_that_it_names():
    rng, count = random.Random(1), 0
    for _ in range(15):
        gates = [gate for gate in random_oracle(rng, 4, 4) if gate.name != "phase"]
        before = Operator(plainly(gates, 4)).data
        for replacements, sign in exchanges(gates, surveyed(gates, 4)):
            changed = [new for at, old in enumerate(gates) for new in replacements.get(at, [old])]
            signs = [1 - 2 * (sign >> row & 1) for row in range(16)]
            assert cost(changed) == cost(gates)
            assert np.allclose(Operator(plainly(changed, 4)).data, before * signs)
            count += sign != 0
    assert count > 10


@pytest.mark.parametrize("seed", range(6))
def test_the_decoder_finds_what_brute_force_does(seed):
    rng = random.Random(seed)
    word, counted, *code = (rng.getrandbits(rng.choice((20, 70, 140))) for _ in range(12))
    code += [code[0] ^ code[1], ~counted & 0xFFFF]  # a dependent row, and one that counts nothing
    reachable = {word}
    for row in code:
        reachable |= {other ^ row for other in reachable}
    found = lightest(word, code, counted, 500, seed)
    assert found in reachable
    assert (found & counted).bit_count() == min((own & counted).bit_count() for own in reachable)


def test_a_value_that_an_exchange_would_change_gives_no_sign():
    between = [h(2), cz(0, 2), h(2), p(2, 1), h(2), cx(1, 2), cz(0, 2), h(2)]
    assert saving([cz(2, 0), cz(2, 1), cz(0, 3), cz(2, 3), *between], 4) < 3


def test_absorbing_keeps_the_unitary_of_any_gates_on_one_moving_wire():
    rng, saved = random.Random(2), 0
    turns = [[h(2)], [h(2), p(2, 1), h(2)], [h(2), h(2)], [x(2)], []]
    for _ in range(100):
        gates = [cz(*pair) for pair in rng.sample(list(combinations(range(4), 2)), 4)] + [h(2)]
        for control in rng.choice([(0, 1, 0), (0, 1, 3, 1, 0)]):
            gates += [rng.choice((cx, cz))(control, 2), *rng.choice(turns)]
        saved += saving([*gates, h(2)], 4)
    assert saved > 30

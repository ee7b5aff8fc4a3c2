"""The steps of a rewriting as gates, and the searches that choose them."""

import random
from itertools import product

import numpy as np
import pytest

import groverkit as gk
from groverkit.gates.cancel import cancelled
from groverkit.gates.gate_list import cost, moved, width
from groverkit.logic.bits import variable_tables
from groverkit.synthesis.algebra import lifts, tables
from groverkit.synthesis.algebra.cubes import Cube
from groverkit.synthesis.constructions.parity_networks import network
from groverkit.synthesis.tables import minimal
from groverkit.synthesis.tables.parity.method import sum_of_solutions
from groverkit.synthesis.tables.rewriting import degrees, restarts, states
from groverkit.synthesis.tables.rewriting.beams import Limits, Stop
from groverkit.synthesis.tables.rewriting.lowering import chain
from groverkit.synthesis.tables.rewriting.reuse import assigned
from groverkit.synthesis.tables.rewriting.search import search
from groverkit.synthesis.tables.rewriting.simplicity import MAX_VARS, Weights
from groverkit.synthesis.tables.rewriting.steps import BOTH, EMPTYING, SIGN, Rewrite
from tests.synthesis.reference import assert_oracle, plainly, table_values

WEIGHTS = Weights((3, 5, 11, 17, 29, 37, 53, 67, 83, 101), crowding=5)


@pytest.mark.parametrize(("extras", "negative"), list(product(range(16), range(4))))
def test_the_signs_that_a_toffoli_gate_leaves(extras, negative):
    forward, back = chain([Rewrite(2, Cube(3 ^ negative, negative), extras)], 0)
    signs = []
    for x in range(8):
        a, b, t = (x ^ negative) & 1, (x ^ negative) >> 1 & 1, x >> 2
        parts = a & b, t & (a ^ b), a & b & t, t
        signs.append(sum(part for k, part in enumerate(parts) if extras >> k & 1) % 2)
    assert cost(forward + back) == (8 if extras & 4 else 6)
    assert_oracle(plainly(forward + back, 3), signs, "phase")


def test_a_cx_and_its_undoing_give_a_cz_for_free():
    forward, back = chain([Rewrite(1, Cube(1, 0), 1)], 0)
    assert cost(forward + back) == 2
    assert_oracle(plainly(forward + back, 2), [0, 0, 0, 1], "phase")


@pytest.mark.parametrize(("extras", "negative"), list(product(range(4), (0, 1, 8))))
def test_toffoli_gates_with_a_sign_between_them_merge_on_the_way_back(extras, negative):
    first, second = Rewrite(2, Cube(0b11, 0)), Rewrite(2, Cube(0b1001 ^ negative, negative), extras)
    forward, back = chain([first, Rewrite(SIGN, Cube(0b10100, 0)), second], 0)
    signs = []
    for x in range(32):
        a, d, t = (x ^ negative) & 1, (x ^ negative) >> 3 & 1, x >> 2 & 1 ^ (x & 3 == 3)
        signs.append(t & x >> 4 ^ extras & a & d ^ extras >> 1 & t & (a ^ d))
    assert (cost(cancelled(forward)), cost(cancelled(back))) == (3 + 1 + 3, 4)
    assert_oracle(plainly(forward + back, 5), signs, "phase")


@pytest.mark.parametrize(("extras", "negative"), list(product((0, BOTH), range(8))))
@pytest.mark.parametrize("selector", [0, 1])
def test_a_nested_toggle_takes_five_gates_and_joins_a_bundle(extras, negative, selector):
    literal, unless = (Cube(mask & ~negative, mask & negative) for mask in (0b100, 0b011))
    nested, read = Rewrite(3, literal, extras, unless), Rewrite(SIGN, Cube(0b11000, 0))
    forward, back = chain([nested, Rewrite(3, Cube(1 << selector | 0b10000, 0)), read], 0)
    signs = []
    for x in range(32):
        flips = (x ^ negative) >> 2 & 1 and (x ^ negative) & 3 != 3
        target = x >> 3 & 1 ^ flips ^ x >> selector & x >> 4
        signs.append(target & x >> 4 ^ extras & flips)
    assert cost(cancelled(back)) == 5 + 1
    assert_oracle(plainly(forward + back, 5), signs, "phase")


def measure(values, order=0):
    if len(values) == 1:
        return int(values[0]) * WEIGHTS.orders[order]
    low, high = values[::2], values[1::2]
    return measure(low, order) + measure(high, order) + measure(low ^ high, order + 1)


def searched(table, n, clean, controls=0, width=4):
    limits = Limits(controls, clean, n + bool(clean), width, effort=10**7, bound=45)
    return search(Stop.first(table, n), limits, WEIGHTS)


def function_of(stop, n):
    """Return the table of the sign that a stop's steps and its own table give together."""
    held, every = dict(enumerate(variable_tables(n))), tables.product(n, 0)

    def value(cube):
        found = every
        for wire in cube.wires:
            found &= held[wire] ^ every * (cube.negative >> wire & 1)
        return found

    sign = 0
    for target, cube, extras, unless in stop.steps:
        assert not extras  # no such signs are to be had under a control
        change = value(cube) & ~(value(unless) if unless.support else 0)
        if target == SIGN:
            sign ^= change
        else:
            held[target] = held.get(target, 0) ^ change
    for x in range(1 << n):
        row = sum((held.get(wire, 0) >> x & 1) << i for i, wire in enumerate(stop.wires))
        sign ^= (stop.table >> row & 1) << x
    return sign


@pytest.mark.parametrize(("n", "clean"), [(5, 3), (7, 0), (8, 1)])
def test_each_stop_is_the_same_function_and_is_measured_right(n, clean):
    table = random.Random(n).getrandbits(1 << n)
    table ^= table.bit_count() & 1 ^ 1
    found = searched(table, n, clean)
    assert n > 5 or (found.route[-1].columns[states.FILLED] and found.endings)
    for stop in found.stops[::-6] + [ending.stop for ending in found.endings]:
        size = len(stop.wires)
        expected = measure(np.array(table_values(stop.table, size))) << MAX_VARS - size
        assert stop.columns[states.MEASURE] == expected
        forward, back = chain(stop.steps, 0)
        rest = network(lifts.from_units(-tables.spectrum(stop.table, size), stop.table & 1))
        circuit = plainly(forward + moved(rest, stop.wires) + back, stop.columns[states.FRESH])
        assert_oracle(circuit, table_values(table, n), "phase")


@pytest.mark.parametrize("seed", range(8))
def test_a_search_under_a_control_keeps_the_function(seed):
    rng, n = random.Random(seed), 6 + seed % 4
    table = 0
    for _ in range(3):
        wires, negative = sum(1 << w for w in rng.sample(range(n), n - 2)), rng.getrandbits(n)
        table |= tables.product(n, wires & ~negative, wires & negative)
    found = searched(table, n, clean=n, controls=1)
    assert len(found.route) > 2
    assert {function_of(stop, n) for stop in found.route} == {table}


def test_a_nested_toggle_leaves_its_sign_only_where_there_is_no_control():
    a, b, c, t, d, e = variable_tables(6)
    nested = c & ~(a & b)
    table = (t ^ nested) & d & e ^ nested

    def signed(controls):
        endings = searched(table, 6, 6, controls, width=64).endings
        assert endings
        return any(s.extras and s.unless.support for own in endings for s in own.stop.steps)

    assert signed(0) and not signed(1)


@pytest.mark.parametrize("seed", range(3))
def test_an_ending_costs_no_more_than_the_search_says(seed):
    table = random.Random(seed).getrandbits(64)
    for total, stop in searched(table, 6, 6, width=64).endings:
        steps, kept, _ = assigned(stop.steps, 6, stop.wires, range(6, 12))
        forward, back = chain(steps, 0)
        rest = moved(minimal.circuit(stop.table, len(kept)), kept)
        assert cost(cancelled(forward + rest + back)) <= total


@pytest.mark.parametrize("odd", [0, 1])
def test_toggles_lower_the_degree_of_a_dense_table(odd):
    table = random.Random(4).getrandbits(256)
    table ^= table.bit_count() & 1 ^ odd
    stops = degrees.lowered(table, 8, 0.3)
    assert {function_of(stop, 8) for stop in stops} == {table}
    last = stops[-1].table
    assert tables.degree(last ^ odd << sum_of_solutions(last, 8), 8) == 5


def test_wires_that_drop_out_make_room_for_more_ancillas():
    best = searched(1 << 77, 8, 8, width=16).endings[0]
    assert best.stop.columns[states.FILLED] >= 3 and best.total <= 36


def test_a_search_goes_on_from_a_stop():
    table = random.Random(1).getrandbits(64)
    middle = searched(table, 6, 6, controls=1).route[5]
    limits = Limits(1, 6, 8, width=8, effort=10**7, bound=90)
    route = search(middle, limits, Weights((1, 2, 4, 8))).route
    assert route[0][:3] == middle[:3] and route[-1].cost > middle.cost
    assert function_of(route[-1], 6) == table


def test_a_search_goes_on_from_a_stop_with_more_wires_than_its_slots():
    table = random.Random(3).getrandbits(256)
    found = search(Stop.first(table, 8), Limits(0, 0, 7, width=2, effort=10**6, bound=8), WEIGHTS)
    assert found.stops[0].table == table and found.stops[-1].steps


def test_a_higher_cap_starts_from_the_route_of_a_lower_one():
    problem = restarts.Problem(random.Random(2).getrandbits(64), 6, 0)
    totals = [restarts.pool(problem, clean, 0.1, lowest=0).total for clean in (0, 1, 2, 6)]
    assert totals == sorted(totals, reverse=True) and totals[-1] < totals[0]


def test_alternating_ands_and_ors_take_five_gates_a_variable():
    f = gk.expression("a & (b | c & (d | e & (f | g)))")
    oracle = gk.phase_oracle(f, method="rewriting")
    assert oracle.two_qubit_gates <= 5 * 7 - 9
    assert_oracle(oracle.circuit, f.values(), "phase")


def product_and_cz(wire, cube, partner):
    return [Rewrite(wire, cube), Rewrite(SIGN, Cube(1 << wire | 1 << partner, 0))]


def lowered_chain(steps, n, clean):
    """Return the gates of a chain on so many clean wires, checked against its steps."""
    found = assigned(steps, n, [], range(n, n + clean))
    out, back = chain(found.steps, 0)
    wanted = function_of(Stop.first(0, n)._replace(steps=steps), n)
    assert_oracle(plainly(cancelled(out + back), n + clean), table_values(wanted, n), "phase")
    return cancelled(out + back)


@pytest.mark.parametrize("negative", [0, 0b000001, 0b000110, 0b001111])
def test_each_refill_that_keeps_a_wire_of_the_product_saves_two_gates(negative):
    path = [0b0011, 0b0110, 0b1100]  # ab, bc and cd
    steps = []
    for k, mask in enumerate(path):
        cube = Cube(mask & ~(negative >> k), mask & negative >> k)
        steps += product_and_cz(6 + k, cube, 4 + k % 2)
    assert cost(lowered_chain(steps, 6, clean=1)) == 7 + 5 + 5


def test_a_wire_is_not_emptied_once_a_toggle_has_read_it_or_changed_its_product():
    fill, read = product_and_cz(5, Cube(0b11, 0), 3)
    later = product_and_cz(6, Cube(0b110, 0), 4)
    for between in (Rewrite(4, Cube(1 << 5, 0)), Rewrite(1, Cube(1 << 4, 0))):
        steps = [fill, between, read, *later]
        assert assigned(steps, 5, [], [5, 6]).taken == [5]
        assert cost(lowered_chain(steps, 5, clean=2)) == 7 + 2 + 7
    assert assigned([fill, read], 5, kept=[5], clean=[5]).taken == [5]


def test_searches_that_refill_ancillas_are_exact_and_keep_to_the_cap():
    rng, refills = random.Random(0), 0
    for clean in (1, 2, 7) * 4:
        table = 0
        for wires in (sum(1 << w for w in rng.sample(range(7), 3)) for _ in range(6)):
            negative = rng.getrandbits(7)
            table ^= tables.product(7, wires & ~negative, wires & negative)
        for total, stop in searched(table, 7, clean, width=32).endings[::6]:
            steps, kept, _ = assigned(stop.steps, 7, stop.wires, range(7, 7 + clean))
            out, back = chain(steps, 0)
            gates = cancelled(out + moved(minimal.circuit(stop.table, len(kept)), kept) + back)
            assert cost(gates) <= total
            assert_oracle(plainly(gates, max(width(gates), 7)), table_values(table, 7), "phase")
            refills += any(step.extras == EMPTYING for step in steps)
    assert refills > 3


def test_products_that_share_a_variable_in_turn_refill_one_ancilla():
    f = gk.expression("a&b&c ^ a&d&e ^ d&f&g ^ b&f&h ^ c&e&h")
    oracle = gk.phase_oracle(f)
    assert oracle.two_qubit_gates <= 7 + 4 * 5
    assert_oracle(oracle.circuit, f.values(), "phase")

"""Terms keep their meaning as sums of bits, and the proof of that refuses every wrong step."""

import itertools
import random
from dataclasses import replace

import pytest

import groverkit as gk
from groverkit.logic import term_builder
from groverkit.synthesis.formulas.arithmetic import division, lookups, polynomials, words
from groverkit.synthesis.formulas.arithmetic.parities import ONE, ZERO, signal
from groverkit.synthesis.formulas.arithmetic.proof.terms import is_translation
from groverkit.synthesis.formulas.arithmetic.statement import Statement
from groverkit.synthesis.formulas.arithmetic.translation import Style, _Translator, translated
from tests import random_language
from tests.random_conditions import random_term

pytestmark = pytest.mark.filterwarnings("ignore::groverkit.GroverkitWarning")

KNOWN = {"all_different": lambda *values: len(set(values)) == len(values)}
STYLES = [Style(), Style(sharing=False, summed_tables=True), Style(verbatim=True, whole=True)]
X = signal(1)


@pytest.fixture(autouse=True)
def forget_faulty_statements():
    translated.cache_clear()
    yield
    translated.cache_clear()


def holds(statement, x):
    """Work a statement out on Python's integers."""
    values = [1, *(x >> k & 1 for k in range(statement.num_inputs))]

    def bit(parity):
        return sum(values[number] for number in parity) % 2

    while own := statement.definitions.get(len(values)):
        total = sum(weight * all(map(bit, bits)) for bits, weight in own.terms) % (1 << own.width)
        if own.kind == "table":
            row = sum(bit(operand) << k for k, operand in enumerate(own.operands))
            total = own.source[row % len(own.source)]
        total = {"zero": total == 0, "sign": total >> max(own.width - 1, 0)}.get(own.kind, total)
        values += [total >> k & 1 for k in range(len(own.signals))]
    return all(map(bit, statement.required))


def neighbours(f, planted):
    centre = sum(planted[i.name] - i.low << i.first for i in f.integers)
    return [centre, *(centre ^ 1 << k for k in range(f.num_vars))]


@pytest.mark.parametrize("seed", range(30))
def test_a_planted_solution_and_its_neighbours(seed):
    rng = random.Random(seed)
    lows = {name: rng.choice([0, 0, 1, -37]) for name in "abc"}
    sizes = {name: rng.choice([256, 200, 512]) for name in lows}
    planted = {name: lows[name] + rng.randrange(sizes[name]) for name in lows}
    term = random_term(rng, list(lows), 2)
    value = int(eval(term, KNOWN, planted))
    condition = f"({term}) {rng.choice(['==', '==', '==', '<=', '>', '!='])} {value}"
    ranges = [f"{name} in {lows[name]}..{lows[name] + sizes[name] - 1}" for name in lows]
    f = gk.problem("\n".join([*ranges, condition]))
    statement = translated(f.graph, STYLES[seed % 3])
    assert is_translation(statement, f.graph), condition
    for x in neighbours(f, planted):
        values = f.decode(x)
        valid = all(values[i.name] <= i.high for i in f.integers)
        assert holds(statement, x) == (valid and bool(eval(condition, KNOWN, values))), condition


@pytest.mark.parametrize("seed", range(30))
def test_the_whole_language_is_translated_and_proved(seed):
    problem = random_language.random_problem(seed, depth=1, bits=5)
    f, table = (
        gk.problem(random_language.as_text(*problem)),
        random_language.reference_table(*problem),
    )
    statement = translated(f.graph, STYLES[seed % 3])
    assert is_translation(statement, f.graph)
    assert sum(holds(statement, x) << x for x in range(1 << f.num_vars)) == table


# Each has 32 variables or more, and a few solutions, one of which is given.
WIDE = "p, q in 0..65535; "
PLANTED = {"p": 65521, "q": 65519}
PRODUCT = WIDE + f"p * q == {65521 * 65519}"
ORDER = WIDE + f"3 * p + 6 * q >= {3 * 65521 + 6 * 65519}; p < 65522; 2 * q <= {2 * 65519}"
MODULAR = WIDE + f"p * q % 65497 == {24 * 22}; (p + 3 * q) // 7 == {(65521 + 3 * 65519) // 7}"
BITS = WIDE + f"(p + q) % 65536 ^ p == {65504 ^ 65521}; p & q == 65505; abs(q - p) * 3 == 6"
RANGES = "p in 0..65521; q in 0..65519; p + q >= 131040"
TABLE = BITS + "; S = [6, 11, 0, 4, 13, 3, 15, 8]; S[p % 8] + S[q % 8] == 19"


def shifted(polynomial, by):
    return polynomials.combined(by, (1, polynomial))


def wrong_entry(circuit):
    return circuit._replace(value=shifted(circuit.value, 1))


# Each fault is a problem, a function of the translation, and what is done to that one's result.
FAULTS = {
    "never zero": (PRODUCT, words, "zero", lambda bit: ZERO),
    "claimed never zero": (PRODUCT, words, "_zero", lambda c: c._replace(bit=ZERO, tested=None)),
    "constant off by two": (PRODUCT, words, "_divided", lambda f: (f[0].scaled(1, 2), f[1])),
    "too few bits tested": (PRODUCT, words, "_deciding_bits", lambda width: min(width, 4)),
    "factor": (PRODUCT, _Translator, "_factor", lambda terms: dict([*terms.items()][1:])),
    "input": (PRODUCT, _Translator, "_offset", lambda polynomial: shifted(polynomial, -1)),
    "node": (PRODUCT, _Translator, "_value", lambda v: v._replace(number=shifted(v.number, 2))),
    "root": (PRODUCT, _Translator, "root", lambda bit: bit ^ ONE),
    "sign": (ORDER, words, "negative", lambda bit: bit ^ X),
    "rounding": (ORDER, words, "_divided", lambda f: (f[0].scaled(1, 1), f[1])),
    "own bounds": (ORDER, polynomials, "extremes", lambda ends: (ends[0], min(ends[1], -1))),
    "lost condition": (ORDER, Statement, "conjuncts", lambda bits: bits[1:]),
    "lost range": (RANGES, _Translator, "in_range", lambda bit: ONE),
    "folding": (MODULAR, division, "_folded", lambda number: number.scaled(1, 1)),
    "digits": (MODULAR, division, "_digits", lambda count: count - 1),
    "quotient": (MODULAR, division, "_long_division", lambda f: (shifted(f[0], 1), f[1])),
    "added up": (MODULAR, words, "added_up", lambda number: number.scaled(1, 1)),
    "bits": (BITS, words, "bits_of", lambda bits: [bits[0] ^ X, *bits[1:]]),
    "columns": (BITS, words, "_columns", lambda columns: columns and columns[::-1]),
    "matches": (BITS, words, "_matches", lambda bits: bits and [bits[0] ^ ONE, *bits[1:]]),
    "test of a sum": (BITS, words, "_sum_test", lambda f: (f[0], f[1] and f[1] ^ ONE)),
    "and": (BITS, Statement, "all", lambda bit: bit ^ X),
    "table": (TABLE, lookups, "table_circuit", wrong_entry),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_wrong_step_of_a_wide_translation_is_refused(name, monkeypatch):
    text, owner, attribute, spoil = FAULTS[name]
    f, right = gk.problem(text), getattr(owner, attribute)
    inputs = neighbours(f, PLANTED)
    assert f.num_vars > 30 and f(inputs[0]) and is_translation(translated(f.graph), f.graph)
    wrong = 0
    for first in range(4):  # the fault sets in after so many calls
        calls = itertools.count()

        def faulty(*arguments, first=first, calls=calls):
            return spoil(right(*arguments)) if next(calls) >= first else right(*arguments)

        monkeypatch.setattr(owner, attribute, faulty)
        statement = translated.__wrapped__(f.graph)
        if any(holds(statement, x) != f(x) for x in inputs):
            wrong += 1
            assert not is_translation(statement, f.graph)
    assert wrong


def test_a_bound_that_is_too_tight_is_refused_for_any_operator():
    graph = gk.problem(TABLE + "; p * q % 65497 < 999; (p | q) // 7 > 5").graph
    assert len({node.operator for node in graph.nodes}) == 12
    for index, node in {node.operator: (k, node) for k, node in enumerate(graph.nodes)}.values():
        for tight in (node._replace(high=node.high - 1), node._replace(low=node.low + 1)):
            nodes = (*graph.nodes[:index], tight, *graph.nodes[index + 1 :])
            faulty = replace(graph, nodes=nodes)
            assert not is_translation(translated(graph), faulty), tight


def test_a_faulty_rule_for_bounds_gives_no_oracle(monkeypatch):
    right = term_builder.bounds_of

    def faulty(operator, ranges, numbers):
        low, high = right(operator, ranges, numbers)
        return (low, high - 999_999) if operator == "product" else (low, high)

    monkeypatch.setattr(term_builder, "bounds_of", faulty)
    f = gk.problem(PRODUCT)
    assert not is_translation(translated(f.graph), f.graph)


def test_a_lost_test_gives_an_error_and_no_empty_oracle(monkeypatch):
    monkeypatch.setattr(words, "zero", lambda statement, number: ZERO)
    with pytest.raises(gk.GroverkitError, match="its proof does not hold"):
        gk.phase_oracle(gk.problem(PRODUCT), structural=True)


def test_a_wide_proof_admits_nothing():
    f = gk.problem("a, b in 0..16383; a + b == 4001")
    oracle = gk.phase_oracle(f, structural=True, effort="fast")
    assert str(oracle.verification) == "for every input, by a proof that covers its gates"
    assert gk.verify(oracle.circuit, f) == oracle.verification


@pytest.mark.parametrize("length", [3, 5, 16, 37, 64])
def test_each_form_of_a_table_gives_every_entry(length):
    rng = random.Random(length)
    entries = [rng.randint(-9, 40) for _ in range(length)]
    text = f"i in 0..{length - 1}; v in -9..40; S = {entries}; S[i] == v"
    f = gk.problem(text)
    for style in STYLES:
        statement = translated(f.graph, style)
        assert is_translation(statement, f.graph)
        for i, entry in enumerate(entries):
            x = i + (entry + 9 << f.integers[1].first)
            assert holds(statement, x) and not holds(statement, x ^ 1 << f.integers[1].first)

import numpy as np
import pytest
import sympy
from pysat.formula import CNF, WCNF, CNFPlus
from qiskit import QuantumCircuit
from qiskit.circuit.library import BitFlipOracleGate, PhaseOracleGate
from qiskit.quantum_info import Operator
from sympy.logic import boolalg

import groverkit as gk
from groverkit.formats.python_objects import as_function

a, b, c = sympy.symbols("a b c")


def test_predicates():
    assert gk.function(lambda x: x * x % 15 == 1, num_vars=4).solutions() == [1, 4, 11, 14]
    assert gk.function(lambda x: x & 2, variables="p q").solutions() == [2, 3]
    assert gk.truth_table(lambda *bits: sum(bits) == 2, 3).solutions() == [3, 5, 6]
    named = gk.function(lambda door, armed: door and not armed)
    assert (named.variables, named.solutions()) == (("door", "armed"), [1])


def test_arrays():
    assert as_function(np.arange(8) % 3 == 0).solutions() == [0, 3, 6]
    assert gk.function(np.array([[0.0], [1.0]])).solutions() == [1]


@pytest.mark.parametrize(
    "formula",
    [
        c & ~a | b,
        (a >> b) ^ c,
        boolalg.Equivalent(a, b, c),
        boolalg.ITE(a, b, c),
        boolalg.Xnor(a, b, c),
        boolalg.Nand(a, boolalg.Nor(b, c)),
        sympy.true,
        b,
    ],
)
def test_sympy(formula):
    points = [{s: bool(x >> i & 1) for i, s in enumerate((a, b, c))} for x in range(8)]
    function = gk.expression(formula, variables=[a, b, c])
    assert list(function.values()) == [bool(formula.subs(point)) for point in points]


def test_pysat_keeps_unused_variables():
    formula = CNF(from_clauses=[[1], [-2]])
    formula.nv = 3
    assert gk.cnf(formula) == gk.function(formula) == as_function(formula)
    assert as_function(formula).solutions() == [1, 5]


@pytest.mark.parametrize(
    ("text", "order"),
    [("z & ~a | b", None), ("not a & b", None), ("a & ~b ^ c", ["c", "unused", "a", "b"])],
)
def test_a_qiskit_gate_keeps_its_own_order_and_precedence(text, order):
    gate = PhaseOracleGate(text, var_order=order)
    assert list(gk.function(gate).values()) == list(np.diag(Operator(gate).data).real < 0)
    assert gk.function(BitFlipOracleGate(text, var_order=order)) == gk.function(gate)


def at_most_one():
    formula = CNFPlus()
    formula.append([[1, 2], 1], is_atmost=True)
    return formula


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: gk.function(lambda x: True), "num_vars"),
        (lambda: gk.function(lambda x: None, 2), "returned None"),
        (lambda: gk.function(lambda x: ~x, 2), "not a"),
        (lambda: gk.function(lambda p, q: p, 3), "takes 2 arguments"),
        (lambda: gk.function(lambda x: True, 40), "limit"),
        (lambda: gk.function(a + b), "not Boolean"),
        (lambda: gk.function((a > 1) & b), "not Boolean"),
        (lambda: gk.function(a & b, variables=["a"]), "not among"),
        (lambda: gk.function(a & sympy.Symbol("a", real=True)), "Two different symbols"),
        (lambda: gk.function(WCNF()), "plain CNF"),
        (lambda: gk.function(at_most_one()), "plain CNF"),
        (lambda: gk.function(PhaseOracleGate("a + b")), "Use names"),
        (lambda: gk.function(QuantumCircuit(1)), "PhaseOracleGate"),
        (lambda: as_function("a & b"), "gk.expression"),
        (lambda: as_function(lambda x: True), "gk.function"),
    ],
)
def test_errors(make, message):
    with pytest.raises(gk.GroverkitError, match=message):
        make()

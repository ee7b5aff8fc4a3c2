import numpy as np
import pytest

import groverkit as gk


@pytest.mark.parametrize(
    "make",
    [
        lambda: gk.marked(["011", "101"]),
        lambda: gk.marked("011, |101⟩"),
        lambda: gk.marked({3, 5}, num_vars=3),
        lambda: gk.marked(np.array([3, 5, 3]), variables="a b c"),
        lambda: gk.marked(["0x3", "0b101"]),
        lambda: gk.truth_table("00010100"),
        lambda: gk.truth_table("0001 0100"),
        lambda: gk.truth_table(0x28, num_vars=3),
        lambda: gk.truth_table("0x28"),
        lambda: gk.truth_table("0b00101000"),
        lambda: gk.truth_table([0, 0, 0, 1, 0, 1, 0, 0]),
        lambda: gk.truth_table(list("00010100")),
        lambda: gk.truth_table(np.isin(np.arange(8), [3, 5])),
        lambda: gk.truth_table(gk.marked(["011", "101"])),
        lambda: gk.esop("a&c ^ a&b"),
        lambda: gk.esop([[1, 3], [1, 2]], num_vars=3),
        lambda: gk.cnf([[1], [2, 3], [-2, -3]]),
        lambda: gk.cnf([[1]], xors=[[2, 3]]),
        lambda: gk.cnf(np.array([[1, 1], [2, 3], [-2, -3]])),
        lambda: gk.expression("a & (b ^ c)"),
    ],
)
def test_every_spelling_of_one_function(make):
    function = make()
    assert (function.num_vars, function.solutions()) == (3, [3, 5])


def test_declared_variables_keep_their_qubits():
    assert gk.cnf([[1]], num_vars=3).solutions() == [1, 3, 5, 7]
    assert gk.expression("a", variables=["z", "a"]).solutions() == [2, 3]
    assert gk.esop("1", num_vars=2).count() == 4


def test_no_terms():
    assert gk.cnf([], num_vars=2).count() == 4
    assert gk.cnf([[]], num_vars=2).count() == 0
    assert gk.esop([], num_vars=2).count() == 0
    assert gk.marked([], num_vars=2).count() == 0


def test_literals_name_their_variables():
    assert gk.cnf([[1], [-2]]).describe(1) == "x1=1 x2=0"


def test_dont_cares_are_unmarked():
    function = gk.truth_table("01-*")
    assert (function.solutions(), function.dont_cares.solutions()) == ([1], [2, 3])


def test_wide_formulas_need_no_table():
    function = gk.cnf([[i, -(i + 1)] for i in range(1, 500)])
    assert function(0) and function(0b111) and not function(0b10)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: gk.marked([3]), "num_vars"),
        (lambda: gk.marked([8], num_vars=3), "0 to 7"),
        (lambda: gk.marked([True], num_vars=3), "whole number"),
        (lambda: gk.marked(["01", "011"]), "has 3 bits"),
        (lambda: gk.marked(["012"]), "not a state"),
        (lambda: gk.marked(None), "list of states"),
        (lambda: gk.marked([0], num_vars=10**9), "limit"),
        (lambda: gk.truth_table("010"), "power of two"),
        (lambda: gk.truth_table([]), "power of two"),
        (lambda: gk.truth_table("e8"), "0x"),
        (lambda: gk.truth_table("0x1x"), "not hexadecimal"),
        (lambda: gk.truth_table(8), "num_vars"),
        (lambda: gk.truth_table(256, num_vars=3), "does not fit"),
        (lambda: gk.truth_table("0001", num_vars=3), "2 variables, not 3"),
        (lambda: gk.truth_table([3, 5]), "gk.marked"),
        (lambda: gk.truth_table([0, float("nan")]), "nan"),
        (lambda: gk.truth_table([[0, 1], [1]]), "flat"),
        (lambda: gk.truth_table(np.eye(2)), "shape"),
        (lambda: gk.truth_table({0, 1}), "no order"),
        (lambda: gk.cnf([1, 2]), "clause 1 as a list"),
        (lambda: gk.cnf([[1, 0]]), "count from 1"),
        (lambda: gk.cnf([[1.5]]), "1.5"),
        (lambda: gk.cnf([[4]], num_vars=3), "literal 4"),
        (lambda: gk.cnf([[10**12]]), "limit"),
        (lambda: gk.cnf([[1]], num_vars=2, variables=["a"]), "Leave one"),
        (lambda: gk.cnf([[1]], variables=["a", "a"]), "Rename"),
        (lambda: gk.cnf([[1]], variables={"a", "b"}), "list of names"),
        (lambda: gk.expression(5), "Expected an expression"),
    ],
)
def test_bad_arguments(make, message):
    with pytest.raises(gk.GroverkitError, match=message):
        make()

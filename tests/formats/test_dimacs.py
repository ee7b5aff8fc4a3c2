import random

import pytest

import groverkit as gk

pytestmark = pytest.mark.filterwarnings("error::groverkit.support.errors.GroverkitWarning")


@pytest.mark.parametrize(
    ("text", "solutions"),
    [
        ("p cnf 3 0", list(range(8))),
        ("c one\np  cnf 3\t2 \nc two\n -3 0\n2 -1 0 c three\n%\n0\n", [0, 2, 3]),
        ("p cnf 3 2\n-3\n0 2\n-1\n0\n", [0, 2, 3]),
        ("P CNF 3 2\n-3 0 2 -1 0", [0, 2, 3]),
        ("p cnf 3 3\n3 -3 0\n-2 -2 0\n1 0", [1, 5]),
        ("p cnf 3 1\nx1 2 3 0", [1, 2, 4, 7]),
        ("p cnf 3 2\nx-1\n2 0 x 3 0", [4, 7]),
    ],
)
def test_layouts(load, text, solutions):
    function = load(text)
    assert (function.num_vars, function.solutions()) == (3, solutions)


@pytest.mark.parametrize(
    ("text", "warning", "solutions"),
    [
        ("-1 0\n2 0", "no 'p cnf' header", [2]),
        ("p cnf 1 2\n-1 0\n2 0", "line 3 uses variable 2", [2]),
        ("p cnf 2 5\n-1 0\n2 0", "5 clauses, but there are 2", [2]),
        ("p cnf 2 2\n-1 0\n2", "line 3.*cut short", [2]),
        ("p cnf 2\n-1 0\n0", "Line 3 has an empty clause", []),
        ("p cnf 2 1\n-1 0\n%\n2 0", "line 3 ends", [0, 2]),
        ("c ind 1 0\np cnf 2 1\n-1 0", "projection", [0, 2]),
        ("Puzzle 7\n\np cnf 2 1\n-1 0", "title", [0, 2]),
    ],
)
def test_warnings(load, text, warning, solutions):
    with pytest.warns(gk.GroverkitWarning, match=warning):
        assert load(text).solutions() == solutions


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p cnf 2 1\n\n1 or 2 0", "Line 3: 'or'"),
        ("p cnf 20 1\n1_0 0", "'1_0'"),
        ("p cnf 2 1\n1 x2 0", "'x2'"),
        ("p cnf 2 2\n1 2\n-1 2", "no clause ends with 0"),
        ("p cnf 2\n1 2\n-1 2", "no clause ends with 0"),
        ("p wcnf 2 1 9\n9 1 0", "must read 'p cnf"),
        ("p cnf 2 1\n1 0\np cnf 2 1\n2 0", "Line 3: a second header"),
        ("p cnf 0 0", "no variables"),
        ("p cnf 999999999 1\n1 0", "limit"),
        ("p cnf 2 1\n999999999 0", "Line 2.*limit"),
    ],
)
def test_errors(load, text, message):
    with pytest.raises(gk.GroverkitError, match=message):
        load(text)


def test_names(load):
    assert load("c var 2 door\np cnf 2 0").variables == ("x1", "door")


def test_line_breaks_never_matter(load):
    rng = random.Random(2)
    for _ in range(30):
        clauses = [[rng.choice((-1, 1)) * rng.randint(1, 5) for _ in range(3)] for _ in range(8)]
        words = [literal for clause in clauses for literal in (*clause, 0)]
        body = "".join(f"{word}{rng.choice([' ', chr(9), chr(10)])}" for word in words)
        expected = [
            x
            for x in range(32)
            if all(any((x >> abs(k) - 1 & 1) == (k > 0) for k in clause) for clause in clauses)
        ]
        assert load("p cnf 5 8\n" + body).solutions() == expected

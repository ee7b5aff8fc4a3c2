import random

import pytest

import groverkit as gk

pytestmark = pytest.mark.filterwarnings("error::groverkit.support.errors.GroverkitWarning")


def sets(function):
    return function.solutions(), function.dont_cares.solutions() if function.dont_cares else []


@pytest.mark.parametrize(
    ("kind", "on", "free"),
    [
        ("f", [1], []),
        ("fd", [1], [3]),
        ("fr", [1], [0, 3]),
        ("fdr", [1], [0, 3]),
        ("r", [0, 1, 3], []),
        ("dr", [0, 1], [3]),
    ],
)
def test_types(load, kind, on, free):
    assert sets(load(f".i 2\n.o 1\n.type {kind}\n10 1\n01 0\n11 -\n.e")) == (on, free)


def test_random_covers_against_their_definition(load):
    rng = random.Random(3)
    for _ in range(150):
        kind = rng.choice(["f", "fd", "fr", "fdr", "esop"])
        symbols = "01" if kind == "esop" else "01-~"
        rows = [("".join(rng.choices("0011-", k=4)), rng.choice(symbols)) for _ in range(5)]
        text = f".i 4\n.o 1\n.type {kind}\n" + "".join(f"{p} {s}\n" for p, s in rows)
        said = [
            [s for p, s in rows if all(c in ("-", str(x >> i & 1)) for i, c in enumerate(p))]
            for x in range(16)
        ]
        if "r" in kind and any("0" in here and "1" in here for here in said):
            with pytest.raises(gk.GroverkitError, match="conflict"):
                load(text)
            continue
        free = [
            x
            for x, here in enumerate(said)
            if ("d" in kind and "-" in here) or ("r" in kind and not {"0", "1"} & {*here})
        ]
        ones = [here.count("1") % 2 if kind == "esop" else "1" in here for here in said]
        assert sets(load(text)) == ([x for x in range(16) if ones[x] and x not in free], free)


def test_a_long_list_of_inputs(load):
    rows = "".join(f"{x:09b}"[::-1] + f" {'1-0'[x % 3]}\n" for x in range(512))
    assert sets(load(".i 9\n.o 1\n" + rows)) == (list(range(0, 512, 3)), list(range(1, 512, 3)))


def test_symbols_are_counted_and_phase_is_not_applied(load):
    text = ".I 3\n.O 2\n.ilb p<0> q\n r\n.ob u v\n.phase 00\n0|2 1\n4 ~ # wraps\nx10 04\n.END"
    assert load(text, output="u").solutions() == [4, 6]
    assert load(text, output=1).solutions() == [2, 3]
    assert load(text, output="V").variables == ("p<0>", "q", "r")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (".i 2\n.o 1\n.p 4\n10 1", "4 cubes, but there are 1"),
        (".i 2\n.o 1\n.ilb a\n10 1", "2 different names"),
        ("10 1\n", "assumed"),
        ("My gate\n.i 2\n.o 1\n10 1", "title"),
        (".i 2\n.o 1\n10 1\n.e\n11 1", "Line 5"),
        (".i 2\n.o 1\n#.phase 0\n10 1", "complemented"),
    ],
)
def test_warnings(load, text, warning):
    with pytest.warns(gk.GroverkitWarning, match=warning):
        assert load(text).solutions() == [1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (".i 3\n.o 1\n101 1\n10 1\n111 1", "Line 4.*3 input"),
        (".i 2\n.o 1\n1a 1", "Line 3"),
        (".i 2\n.o 1\n1~ 1", "input symbol"),
        (".i 2\n.o 1\n.type fr\n1- 1\n-1 0", "Line 4 and line 5.*x0=1 x1=1"),
        (".i 2\n.o 1\n.type fr\n11 3", "no agreed meaning"),
        (".i 2\n.o 1\n.type xor", "unknown .type"),
        (".i 2\n.i 3\n.o 1", "disagrees with line 1"),
        (".mv 3 2 4", "not supported"),
        (".i 999999999\n.o 1", "limit"),
        (".i 1\n.o 999999999", "limit"),
    ],
)
def test_errors(load, text, message):
    with pytest.raises(gk.GroverkitError, match=message):
        load(text)

import random
from itertools import product

import pytest

import groverkit as gk

pytestmark = pytest.mark.filterwarnings("error::groverkit.support.errors.GroverkitWarning")


def table(rule, count=3):
    return [bool(rule(*bits[::-1])) for bits in product((0, 1), repeat=count)]


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("a | b ^ c & ~a", lambda a, b, c: a | (b ^ (c & 1 - a))),
        ("not a & b or c", lambda a, b, c: (not a and b) or c),
        ("a AND NOT b Or c", lambda a, b, c: (a and not b) or c),
        ("!a && b || c", lambda a, b, c: (not a and b) or c),
        ("¬a ∧ b ∨ c", lambda a, b, c: (not a and b) or c),
        ("a'b + c", lambda a, b, c: (not a and b) or c),
        ("a’·b + c", lambda a, b, c: (not a and b) or c),
        ("(a + b)'c", lambda a, b, c: not (a or b) and c),
        ("a(b ⊕ c)", lambda a, b, c: a and b != c),
        ("[a + b](b + c'')", lambda a, b, c: (a or b) and (b or c)),
        ("a => b => c", lambda a, b, c: not a or not b or c),
        ("a | b -> c", lambda a, b, c: c or not (a or b)),
        ("a → b ↔ c", lambda a, b, c: (a <= b) == c),
        ("(a & b) >> c", lambda a, b, c: c or not (a and b)),
        ("(a << b) & (b != c)", lambda a, b, c: a >= b and b != c),
        ("(a == b) nand c", lambda a, b, c: not (a == b and c)),
        ("a ? b : c", lambda a, b, c: b if a else c),
        ("ITE(a, b, Not(c))", lambda a, b, c: b if a else not c),
        ("Xnor(a, b, c)", lambda a, b, c: not a ^ b ^ c),
        ("Nor(a, b) or (c)", lambda a, b, c: not (a or b) or c),
        ("Equal(a, b, c)", lambda a, b, c: a == b == c),
        ("1 ^ a & True ^ (b | 0) & c", lambda a, b, c: 1 ^ a ^ (b & c)),
        ("f = a &  # first\n b | c;", lambda a, b, c: a & b | c),
    ],
)
def test_spellings(text, rule):
    assert list(gk.expression(text).values()) == table(rule)


@pytest.mark.parametrize("count", range(1, 8))
def test_counting_calls(count):
    names = ", ".join("abcdefg"[:count])
    majority, one = (gk.expression(f"{call}({names})") for call in ("Majority", "OneHot"))
    assert list(majority.values()) == table(lambda *bits: 2 * sum(bits) > count, count)
    assert list(one.values()) == table(lambda *bits: sum(bits) == 1, count)


def test_random_expressions_agree_with_python_and_with_their_printed_form():
    rng = random.Random(1)

    def grow(depth):
        if depth == 0:
            return rng.choice(["a", "b", "c", "~a", "~c"])
        text = f"{grow(depth - 1)} {rng.choice('&|^')} {grow(rng.randrange(depth))}"
        return rng.choice([text, f"({text})", f"~({text})"])

    for _ in range(200):
        text = grow(3)
        function = gk.expression(text, variables="a b c")
        assert list(function.values()) == table(eval(f"lambda a, b, c: ({text}) & 1")), text
        printed = function.summary().facts[1][1]
        assert gk.expression(printed, variables="a b c").table() == function.table()


def test_variable_order():
    assert gk.expression("x10 & x2 & b & A & v[10] & v[9]").variables == (
        ("A", "b", "v[9]", "v[10]", "x2", "x10")
    )
    assert gk.expression("x₂ & x1").variables == ("x1", "x2")
    assert gk.expression("f(c, b, a) = a & ~c").solutions() == [4, 6]


def test_plus_and_runs_of_letters():
    assert gk.expression("a + b").solutions() == [1, 2, 3]
    assert gk.esop("a + b").solutions() == [1, 2]
    assert gk.expression("ab | c").variables == ("ab", "c")
    assert gk.expression("AB' + C", variables="A,B,C").solutions() == [1, 4, 5, 6, 7]
    assert gk.esop("ab' + c").cubes == ((1, -2), (3,))
    assert gk.esop("x1x2 ⊕ x10 ⊕ 1").cubes == ((1, 2), (3,), ())
    assert gk.esop("red & hot ^ wet").variables == ("hot", "red", "wet")


@pytest.mark.parametrize("text", ["AB + CD", "ab | a & b", "x1x2 + x3", "a v b"])
def test_likely_misspellings_give_a_warning(text):
    with pytest.warns(gk.GroverkitWarning, match="is read as"):
        gk.expression(text)


@pytest.mark.parametrize(
    "text", ["a ^ a", "~(a & b) ^ c", "a & 0 ^ b", "a & 1 & (b & ~c)", "~(a ^ b) ^ ~1", "a & ~a"]
)
def test_esop_text_means_what_the_expression_means(text):
    assert gk.esop(text).table() == gk.expression(text).table()


@pytest.mark.parametrize("text", ["a | b", "a & (b ^ c)", "a & ~(b & c)"])
def test_esop_refuses_other_shapes(text):
    with pytest.raises(gk.GroverkitError, match="not an XOR of products"):
        gk.esop(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("a &", "stops short"),
        ("a & (b | ", "column 5.*never closed"),
        ("(a]", "no opening bracket"),
        ("a & | b", "column 5.*cannot stand"),
        ("a adn b", "between 'a' and 'adn'"),
        ("Foo(a, b)", "between 'Foo'"),
        ("a | b\nc | d", "Line 2.*operator"),
        ("a - b", "'-' is not"),
        ("a & 2", "'2' is not"),
        ("ā + b", "is not a name"),
        ("a & b >> c", "Add brackets"),
        ("a == b && c", "Add brackets"),
        ("Implies(a)", "2 operands"),
        ("f(a) = a & b", "not among the declared"),
        ("f = a\ng = f & b", "is an output"),
        ("f = a\ng = b", "several outputs"),
        ("__import__('os').getcwd()", "Line 1"),
        pytest.param("(" * 100_000 + "a" + ")" * 100_000, "nested.*limit", id="deep"),
        pytest.param("".join(f"f{i} = a\n" for i in range(2_000)), "outputs.*limit", id="many"),
        pytest.param("a|" * 1_000_001, "characters.*limit", id="long"),
    ],
)
def test_errors(text, message):
    with pytest.raises(gk.GroverkitError, match=message):
        gk.expression(text)


def test_long_and_deep_expressions():
    flat = gk.expression(" ^ ".join(f"x{i}" for i in range(10_000)))
    assert flat(1 << 9_999) and not flat(3)
    assert gk.expression("~(a & " * 2_000 + "b" + ")" * 2_000).solutions() == [0, 2, 3]
    assert gk.expression("~" * 10_001 + "a").solutions() == [0]


def test_files(load):
    assert load("x | 1").variables == ("x",)
    assert load("# rule\nsum = a ^ b\ncarry = a & b\n", output="carry").solutions() == [3]
    assert load("ab + c", "parity.esop").solutions() == [3, 4, 5, 6]
    with pytest.warns(gk.GroverkitWarning, match="title"):
        assert load("Door logic\n\na & ~b\n").solutions() == [1]
    with pytest.raises(gk.GroverkitError, match="Line 2"):
        load("a and b\nc or d\n")

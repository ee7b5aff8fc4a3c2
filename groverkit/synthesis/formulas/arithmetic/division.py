"""Quotients and remainders by a constant.

`translation.py` calls `quotient` and `remainder` for `//` and `%`. In goes a `Number`: a weighted
sum of bits and of their products, with bounds. The sums and comparisons that are needed are added
to the `Statement`, the problem at the level of bits. Out comes a `Value`, which has the result and
the intermediate numbers by which the proof checks it. `spelt(bits)` is the number with those bits.

A power of 2 only selects bits. Any other divisor takes long division: for each digit of the
quotient, a comparison and a subtraction. Those are dear, so a remainder first *folds* its number,
which replaces each weight by the nearest one to 0 with the same remainder. Modulo 7, the weights 1,
2, 4, 8, 16 and 32 of a 6-bit number become 1, 2, -3, 1, 2 and -3. The range shrinks from 0..63 to
-6..6, and the quotient from four digits to one:

>>> from groverkit.synthesis.formulas.arithmetic.parities import signal
>>> number = Number.of(spelt([signal(k) for k in range(1, 7)]))
>>> folded = _folded(number, 7)
>>> (folded.low, folded.high), _digits(number, 7), _digits(folded, 7)
((-6, 6), 4, 1)
"""

from __future__ import annotations

from groverkit.synthesis.formulas.arithmetic import polynomials, words
from groverkit.synthesis.formulas.arithmetic.claims import Subtraction, Value
from groverkit.synthesis.formulas.arithmetic.parities import ONE
from groverkit.synthesis.formulas.arithmetic.polynomials import Polynomial, collected, combined
from groverkit.synthesis.formulas.arithmetic.statement import Statement
from groverkit.synthesis.formulas.arithmetic.words import Number, spelt

_ADDITIONS_PER_BIT = 1.5  # full adders for each digit of the quotient and each bit of the divisor
_FOLDS = 2  # how many times in a row a number may be added up and folded


def quotient(statement: Statement, number: Number, divisor: int) -> Value:
    """Return the value of `number // divisor`."""
    if divisor.bit_count() == 1:
        shift = divisor.bit_length() - 1
        bits = words.bits_of(statement, number, max(number.width, shift + 1))
        whole, rest = spelt(bits[shift:], number.low < 0), spelt(bits[:shift])
    else:
        whole, rest = _long_division(statement, number, divisor)
    return Value(whole, operands=[number.polynomial], helpers=[whole, rest])


def remainder(statement: Statement, number: Number, divisor: int) -> Value:
    """Return the value of `number % divisor`."""
    if divisor.bit_count() == 1:
        bits = words.bits_of(statement, number, divisor.bit_length() - 1)
        return Value(spelt(bits), operands=[number.polynomial], words=[bits])
    stages = min(_foldings(statement, number, divisor), key=lambda own: _additions(own, divisor))
    whole, rest = _long_division(statement, stages[-1], divisor)
    helpers = [*(stage.polynomial for stage in stages), whole, rest]
    return Value(rest, operands=[number.polynomial], helpers=helpers)


def _foldings(statement: Statement, number: Number, divisor: int) -> list[list[Number]]:
    """Return the ways to shrink a number before long division, for `remainder` to choose from.

    Each is a list of stages that starts with `number`, and all have its remainder. A stage is the
    one before it, either folded or added up into binary digits. A product has many terms, and
    folded weights have many digits, so it often pays to add up first. The sums that the chosen list
    does not use are defined, but get no gates.
    """
    found = [[number], [number, _folded(number, divisor)]]
    for start in found[:]:
        for _ in range(_FOLDS):
            total = words.added_up(statement, start[-1])
            start = [*start, total, _folded(total, divisor)]
            found.append(start)
    return found


def _additions(stages: list[Number], divisor: int) -> float:
    """Estimate the full adders of a folding, and of the long division after it."""
    added = stages[::-2]  # the stages that get added up: the last, and every second one before it
    adders = sum(max(0, polynomials.digit_count(own.polynomial) - own.width / 2) for own in added)
    return adders + _ADDITIONS_PER_BIT * divisor.bit_length() * _digits(stages[-1], divisor)


def _folded(number: Number, divisor: int) -> Number:
    """Return the number with each weight replaced by the nearest to 0 with the same remainder."""
    terms = number.polynomial.items()
    return Number.of(collected((bits, polynomials.centred(w, divisor)) for bits, w in terms))


def _digits(number: Number, divisor: int) -> int:
    """Return how many binary digits of the quotient long division has to find."""
    return (number.high // divisor - number.low // divisor).bit_length()


def _long_division(
    statement: Statement, number: Number, divisor: int
) -> tuple[Polynomial, Polynomial]:
    """Return the quotient and the remainder, after taking off a multiple to start from 0."""
    skipped = number.low // divisor
    rest, digits = number.scaled(1, -skipped * divisor), []
    for position in reversed(range(_digits(number, divisor))):
        rest, step = words.added_up(statement, rest), divisor << position
        # The digit is 1 where `rest - step` is not negative, and there the step is taken off.
        digits.append(words.negative(statement, rest.scaled(1, -step)) ^ ONE)
        statement.claims.append(Subtraction(rest.polynomial, step, digits[-1]))
        rest = Number(combined(0, (1, rest.polynomial), (-step, spelt(digits[-1:]))), 0, step - 1)
    return combined(skipped, (1, spelt(digits[::-1]))), rest.polynomial

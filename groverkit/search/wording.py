"""Formatting and stock sentences that the summaries of searches, runs and estimates share.

>>> percent(0.945), percent(1 - 2e-9), duration(7200)
('94.5%', '1 - 2e-09', '2 hours')
"""

from __future__ import annotations

from decimal import Decimal

from groverkit.support.words import amount

# For a plain search of a problem that also has an objective, which the search ignores.
OBJECTIVE_NOTE = (
    "A solution here only meets the conditions. For the best value of the objective, use "
    "gk.minimum or gk.maximum (groverkit minimum or maximum)."
)
# For a circuit in which the compiler cancelled gates between one query and the next.
SHARED_WORK = "The queries share work, which a black-box oracle would not allow."
_UNITS = (  # each with its length in seconds
    ("years", Decimal(31_557_600)),
    ("days", Decimal(86_400)),
    ("hours", Decimal(3_600)),
    ("s", Decimal(1)),
    ("ms", Decimal("1e-3")),
    ("µs", Decimal("1e-6")),
    ("ns", Decimal("1e-9")),
)


def percent(probability: float) -> str:
    """Return a probability, with its distance from 0 or 1 where a percentage would hide that."""
    if 0 < probability < 1e-5:
        return f"{probability:.3g}"
    if 1e-15 < 1 - probability < 1e-6:
        return f"1 - {1 - probability:.2g}"
    return f"{100 * probability:.6g}%"


def duration(seconds: float | Decimal) -> str:
    """Return a time in the largest unit that it fills."""
    value = Decimal(seconds)
    # The factor lets a time that falls short of a unit only by rounding count as that unit.
    unit, size = next((u for u in _UNITS if value * Decimal("1.0001") >= u[1]), _UNITS[-1])
    count = value / size
    return f"{count:.2e} {unit}" if count >= 10**6 else f"{amount(count)} {unit}"


def origin(method: str, enumerated: bool) -> str:
    """Say which synthesis method made an oracle, and whether it evaluated every input to do so.

    Such an *enumeration* has already found the solutions classically. The method "custom" is a
    user's own circuit, of which this is not known unless the user said so.
    """
    if method == "custom" and not enumerated:
        return "custom: your own circuit"
    return f"{method}, {'from an' if enumerated else 'with no'} enumeration"


def no_comparison(doubt: str) -> str:
    """Return the sentence for a search whose lead over classical search would prove nothing."""
    return f"This cannot be compared with classical search: {doubt}."

"""Numbers of any size, as a person wants to read them."""

from __future__ import annotations

from decimal import Decimal


def amount(value: float | Decimal) -> str:
    """Return a count or a mean in full if it is short, else to four figures."""
    if value >= 10**15:
        return f"{Decimal(value):.3e}"
    return f"{value:,.1f}".removesuffix(".0")


def percent(probability: float) -> str:
    """Return a probability, never rounded to 0% or 100% unless it is that."""
    if 0 < probability < 1e-5:
        return f"{probability:.3g}"
    if 1e-15 < 1 - probability < 1e-6:
        return f"1 - {1 - probability:.2g}"
    return f"{100 * probability:.6g}%"

"""Numbers as messages and summaries print them, alone or with a noun.

>>> amount(1234.56), amount(2**60), plural(3, "query")
('1,234.6', '1.153e+18', '3 queries')
"""

from __future__ import annotations

from decimal import Decimal


def amount(value: float | Decimal) -> str:
    """Return a count or a mean in full if it is short, else to four figures."""
    if value >= 10**15:
        return f"{Decimal(value):.3e}"
    return f"{value:,.1f}".removesuffix(".0")


def plural(number: float, noun: str) -> str:
    """Return a number with its noun, as in "1 query" and "1,024 queries"."""
    text = amount(number)
    if text == "1":
        return f"1 {noun}"
    return f"{text} {noun[:-1]}ies" if noun.endswith("ry") else f"{text} {noun}s"

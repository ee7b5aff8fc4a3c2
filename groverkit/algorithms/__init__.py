"""Loops that run circuits: finding and counting solutions whose number is unknown."""

from groverkit.algorithms.counting import Count, count
from groverkit.algorithms.finding import find, find_all
from groverkit.algorithms.found import Found, FoundAll

__all__ = ["Count", "Found", "FoundAll", "count", "find", "find_all"]

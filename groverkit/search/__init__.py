"""Stages, Grover's search and its variants, and their theory. Nothing here runs on a backend."""

from groverkit.search import theory
from groverkit.search.base import Search
from groverkit.search.grover import Grover
from groverkit.search.theory import classical_success

__all__ = ["Grover", "Search", "classical_success", "theory"]

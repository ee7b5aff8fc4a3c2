"""Text, files and other libraries' objects to Boolean functions, and back."""

from groverkit.formats.constructors import cnf, esop, expression, function, marked, truth_table
from groverkit.formats.reading import load, load_outputs
from groverkit.formats.ready_made import catalogue

__all__ = [
    "catalogue",
    "cnf",
    "esop",
    "expression",
    "function",
    "load",
    "load_outputs",
    "marked",
    "truth_table",
]

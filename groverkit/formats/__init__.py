"""Text, files and other libraries' objects to Boolean functions, and back."""

from groverkit.formats.constructors import cnf, esop, expression, function, marked, truth_table

__all__ = ["cnf", "esop", "expression", "function", "marked", "truth_table"]

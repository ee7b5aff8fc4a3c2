"""Text, files and other libraries' objects to Boolean functions, and back."""

from groverkit.formats.constructors import cnf, esop, expression, function, marked, truth_table
from groverkit.formats.reading import load, load_outputs
from groverkit.formats.ready_made import catalogue
from groverkit.formats.writing import export, export_text

__all__ = [
    "catalogue",
    "cnf",
    "esop",
    "export",
    "export_text",
    "expression",
    "function",
    "load",
    "load_outputs",
    "marked",
    "truth_table",
]

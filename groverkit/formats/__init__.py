"""Text, files and other libraries' objects to Boolean functions, and back.

This package holds the calls by which a user states a problem, and those that write one out.

| From or to | Start at | Helped by |
|---|---|---|
| Lists, strings and arrays | `constructors` | `values`, `names` |
| Other libraries' objects | `python_objects` | `programs` |
| A Python function | `predicates` | `predicate_code`, `predicate_checks` |
| Conditions on integers | `problems`, `objectives` | `language/` |
| A function with integer values | `integer_tables`, `term_outputs` | |
| Reading a file | `loading`, `netlists` | `readers/`, `ready_made` |
| Writing a file | `exporting` | `writers/`, `legend`, `readout`, `own_gates` |

`limits` has the size limits that they share.
"""

from groverkit.formats.constructors import cnf, esop, expression, function, marked, truth_table
from groverkit.formats.exporting import export, export_text
from groverkit.formats.loading import load, load_outputs, load_values
from groverkit.formats.netlists import netlist
from groverkit.formats.problems import all_different, integer, lookup, problem
from groverkit.formats.ready_made import catalogue

__all__ = [
    "all_different",
    "catalogue",
    "cnf",
    "esop",
    "export",
    "export_text",
    "expression",
    "function",
    "integer",
    "load",
    "load_outputs",
    "load_values",
    "lookup",
    "marked",
    "netlist",
    "problem",
    "truth_table",
]

"""Grover search on Qiskit, with verified oracles of few two-qubit gates.

The names in `__all__` are the public interface. They load on first use, which keeps
`import groverkit` and `groverkit --help` quick.

The loading is done by the module's `__getattr__`, which imports the packages in `_LAYERS` until one
exports the name. Type checkers cannot follow that, so they get the same names as ordinary imports.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

__all__ = [
    "Amplification",
    "BlockSearch",
    "BooleanFunction",
    "BreakEven",
    "Cnf",
    "Comparison",
    "Compiled",
    "Count",
    "DryRun",
    "Entry",
    "Esop",
    "Experiment",
    "Expression",
    "Extremum",
    "FixedPoint",
    "Found",
    "FoundAll",
    "Grover",
    "GroverkitError",
    "GroverkitWarning",
    "Job",
    "Lookup",
    "Marked",
    "MultiOracle",
    "MultiOutput",
    "Netlist",
    "Noise",
    "Optimality",
    "Optimum",
    "Oracle",
    "Problem",
    "Profile",
    "Result",
    "Search",
    "Sweep",
    "Term",
    "TruthTable",
    "Verification",
    "all_different",
    "ancilla_tradeoff",
    "boolean_oracle",
    "break_even",
    "catalogue",
    "classical_success",
    "cnf",
    "compare_methods",
    "compile",
    "count",
    "dry_run",
    "esop",
    "estimate",
    "export",
    "export_text",
    "expression",
    "find",
    "find_all",
    "function",
    "integer",
    "invert",
    "jobs",
    "load",
    "load_outputs",
    "load_values",
    "lookup",
    "marked",
    "maximum",
    "maximum_of",
    "minimum",
    "minimum_of",
    "multi_oracle",
    "netlist",
    "oracle_from_circuit",
    "permutation_oracle",
    "phase_oracle",
    "plots",
    "power",
    "problem",
    "profiles",
    "retrieve",
    "rotl",
    "rotr",
    "run",
    "search_table",
    "show_progress",
    "submit",
    "sweep",
    "theory",
    "three_qubit_experiment",
    "truth_table",
    "tune",
    "verify",
    "where",
]

# Lowest first, so that a name loads no layer above its own.
_LAYERS = (
    "support",
    "logic",
    "formats",
    "synthesis",
    "search",
    "hardware",
    "compiler",
    "execution",
    "algorithms",
    "experiments",
)

if TYPE_CHECKING:
    from groverkit import plots
    from groverkit.algorithms import (
        Count,
        Entry,
        Extremum,
        Found,
        FoundAll,
        Optimum,
        count,
        find,
        find_all,
        invert,
        maximum,
        minimum,
        search_table,
    )
    from groverkit.compiler import Compiled, compile
    from groverkit.execution import DryRun, Job, Result, dry_run, jobs, retrieve, run, submit
    from groverkit.experiments import (
        BreakEven,
        Experiment,
        Sweep,
        break_even,
        sweep,
        three_qubit_experiment,
        tune,
    )
    from groverkit.formats import (
        all_different,
        catalogue,
        cnf,
        esop,
        export,
        export_text,
        expression,
        function,
        integer,
        load,
        load_outputs,
        load_values,
        lookup,
        marked,
        netlist,
        problem,
        truth_table,
    )
    from groverkit.hardware import Noise, Profile, profiles
    from groverkit.logic import (
        BooleanFunction,
        Cnf,
        Esop,
        Expression,
        Lookup,
        Marked,
        MultiOutput,
        Netlist,
        Problem,
        Term,
        TruthTable,
        maximum_of,
        minimum_of,
        power,
        rotl,
        rotr,
        where,
    )
    from groverkit.search import (
        Amplification,
        BlockSearch,
        FixedPoint,
        Grover,
        Search,
        classical_success,
        estimate,
        theory,
    )
    from groverkit.support import GroverkitError, GroverkitWarning, show_progress
    from groverkit.synthesis import (
        Comparison,
        MultiOracle,
        Optimality,
        Oracle,
        Verification,
        ancilla_tradeoff,
        boolean_oracle,
        compare_methods,
        multi_oracle,
        oracle_from_circuit,
        permutation_oracle,
        phase_oracle,
        verify,
    )
else:  # hidden from type checkers, which would otherwise accept any misspelt name

    def __getattr__(name):
        from groverkit.support.versions import naming_old_packages

        if name == "plots":
            with naming_old_packages():
                return import_module("groverkit.plots")
        if name in __all__:
            for layer in _LAYERS:
                with naming_old_packages():  # blames an outdated dependency, if the import fails
                    module = import_module(f"groverkit.{layer}")
                if name in module.__all__:
                    # Once it is a global, Python finds the name without calling this function.
                    return globals().setdefault(name, getattr(module, name))
        raise AttributeError(f"module 'groverkit' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]

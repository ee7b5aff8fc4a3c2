"""`permutation_oracle`, the call that makes a permutation in place: |x> -> |f(x)>.

The permutation comes as a list, as a Python function, or as terms that give the new value of each
integer, such as [a, b + a]. It takes one of two ways:

- Up to `MAX_PERMUTED_BITS`, its values are listed and checked to be one-to-one. `permutations.py`
  builds circuits from the list. If the permutation only adds, `additions.py` builds some too. The
  one with the fewest two-qubit gates is polished, and checked on every input.
- A wider one must be terms that only add. `_wide` builds it from `additions.py` alone, which needs
  no list of values.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import cast

from groverkit.formats.integer_tables import (
    MAX_INDEX_BITS,
    Mapped,
    as_outputs,
    index_bits,
    tabulated,
)
from groverkit.formats.limits import within
from groverkit.formats.term_outputs import Terms, bit_outputs, terms_in
from groverkit.gates.cancel import cancelled
from groverkit.gates.emit import emitted
from groverkit.gates.gate_list import Gates, cost, width
from groverkit.logic import MultiOutput
from groverkit.logic.term_builder import TermBuilder
from groverkit.logic.term_graph import TermGraph
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError
from groverkit.support.progress import progress
from groverkit.support.words import plural
from groverkit.synthesis.outputs import additions, permutations
from groverkit.synthesis.outputs.additions import Addition
from groverkit.synthesis.outputs.build import checked_options, polished
from groverkit.synthesis.outputs.oracle import MultiOracle
from groverkit.synthesis.outputs.request import engine
from groverkit.verification.check import passed
from groverkit.verification.outputs import check_permutation
from groverkit.verification.verdict import Verification

MAX_PERMUTED_BITS = 12  # the widest permutation that is built from a list of its values
_PERMUTATION_ANCILLAS = 3  # more gain little, and each doubles the work of the check
_ADDITIONS_ONLY = (
    "Wider ones must add constants and multiples of unchanged integers, as [a, b + 3*a + 1] does, "
    "on ranges whose sizes are powers of 2. For any other term, use gk.multi_oracle."
)


def permutation_oracle(
    permutation: Mapped | Terms,
    *,
    num_vars: int | None = None,
    ancillas: int | None = None,
    effort: str = "default",
    seed: int = 0,
) -> MultiOracle:
    """Return a verified oracle |x> -> |f(x)>, which needs no ancilla.

    `permutation` is given as for `multi_oracle`, and holds each of 0 to N - 1 once. If N is no
    power of two, the inputs from N on stay as they are. Terms give the new value of each integer
    in turn, which wraps around within its range.

    Args:
        permutation: A list with f(x) at position x, a Python function of x, or terms.
        num_vars: The bits of x, for a Python function.
        ancillas: A hard cap on the scratch qubits.
        effort: How hard to look for a cheap circuit: "fast", "default" or "max".
        seed: The same seed gives the same circuit.
    """
    cap, effort, seed = checked_options(ancillas, effort, seed)
    if graph := terms_in(permutation, num_vars):
        function = bit_outputs(_offsets(graph), [integer.width for integer in graph.integers])
        n, sums = function.num_vars, additions.additions_in(graph)
        if sums is not None and n > MAX_PERMUTED_BITS:
            return _wide(function, graph, sums, cap)
        within(n, MAX_PERMUTED_BITS, "bits for a permutation in place", _ADDITIONS_ONLY)
        values = _tabulated(function, graph)
    else:
        values = tabulated(permutation, num_vars)
    _check_one_to_one(values)
    n = within(index_bits(len(values)), MAX_PERMUTED_BITS, "bits for a permutation in place")
    values += range(len(values), 1 << n)  # the inputs past the end of the list stay as they are
    if not graph:
        # Without terms, `function` and `sums` are still to be found. Keep the user's own outputs if
        # they fit, and see whether the list just adds a constant modulo 2^n.
        has_outputs = isinstance(permutation, MultiOutput) and len(permutation.outputs) == n
        function = cast(MultiOutput, permutation) if has_outputs else as_outputs(values, None)
        adds_constant = all(value == (x + values[0]) % (1 << n) for x, value in enumerate(values))
        sums = [Addition(range(n), values[0])] if adds_constant and values[0] else None
    clean = _PERMUTATION_ANCILLAS if cap is None else min(cap, _PERMUTATION_ANCILLAS)
    task = engine(n, clean, effort, seed)
    with progress("Synthesising the permutation"):
        found = [*_added(sums, n, cap), *permutations.circuits(values, task)]
        name, gates = _cheapest([(name, cancelled(gates)) for name, gates in found])
        gates = polished(gates, task.work)
        circuit = emitted(gates, n, 0)
        verification = passed(check_permutation(circuit, values), name)
    return MultiOracle(function, "in-place", name, verification, None, circuit)


def _added(sums: Sequence[Addition] | None, n: int, cap: int | None) -> list[tuple[str, Gates]]:
    """Return circuits for some additions on n wires, each as (name of its method, gates).

    "ripple" is left out if it needs more than `cap` ancillas. "fourier" needs none, but is left out
    where it is too wide to check on every input. `sums` is None if the permutation is no addition.
    """
    if sums is None:
        return []
    ripples = additions.rippled(sums, n)
    found = [("ripple", ripples)] if cap is None or width(ripples) <= n + cap else []
    return found + ([("fourier", additions.turned(sums))] if n <= MAX_INDEX_BITS else [])


def _wide(
    function: MultiOutput, graph: TermGraph, sums: Sequence[Addition], cap: int | None
) -> MultiOracle:
    """Return the verified oracle of additions on more than `MAX_PERMUTED_BITS` wires."""
    n = function.num_vars
    if not (found := _added(sums, n, cap)):
        needed = plural(width(additions.rippled(sums, n)) - n, "ancilla")
        raise GroverkitError(
            f"This addition on {n} bits needs {needed}. Allow them, or leave the cap out."
        )
    name, gates = _cheapest(found)
    circuit = emitted(gates, n, 0)
    if n <= MAX_INDEX_BITS:
        verification = check_permutation(circuit, _tabulated(function, graph))
    else:
        message = "for every input, by induction over the bits of each addition"
        verification = Verification(additions.proves(circuit, sums, function), "proof", 0, message)
    return MultiOracle(function, "in-place", name, passed(verification, name), None, circuit)


def _offsets(graph: TermGraph) -> TermGraph:
    """Return a graph with a root for each integer: the number that its qubits are to hold.

    Qubits hold an integer's distance from the low end of its range. So that number is the new value
    less the low end, modulo the size of the range.
    """
    if len(graph.roots) != len(graph.integers):
        names = ", ".join(integer.name for integer in graph.integers)
        raise GroverkitError(
            f"A permutation needs the new value of each of {names}, in that order, but has "
            f"{plural(len(graph.roots), 'term')}. Give a list, or in text a line for each."
        )
    builder = TermBuilder(graph.integers)
    offsets = [
        builder.add("remainder", [builder.sum(-integer.low, [(1, root)])], [integer.size])
        for integer, root in zip(graph.integers, builder.include(graph))
    ]
    return builder.build(offsets)


def _tabulated(function: MultiOutput, graph: TermGraph) -> list[int]:
    """Return the image of each input. One with an integer above its range stays as it is."""
    values = tabulated(function, None)
    # Only a range whose size is no power of 2 leaves bit patterns unused.
    partial = [integer for integer in graph.integers if integer.size.bit_count() > 1]
    return [x if any(i.value(x) > i.high for i in partial) else y for x, y in enumerate(values)]


def _check_one_to_one(values: Sequence[int]) -> None:
    """Raise an error that names the first fault, unless the values are 0 to N - 1, once each."""
    counts = Counter(values)
    for x, value in enumerate(values):
        if counts[value] > 1 or not 0 <= value < len(values):
            fault = "occurs more than once" if counts[value] > 1 else "is out of range"
            raise GroverkitError(
                f"This is no permutation of 0 to {len(values) - 1}: f({x}) = {shown(value)} "
                f"{fault}. Any function has the form that keeps x, from gk.multi_oracle."
            )


def _cheapest(found: Sequence[tuple[str, Gates]]) -> tuple[str, Gates]:
    """Return the pair of a name and a circuit that has the fewest two-qubit gates."""
    return min(found, key=lambda item: cost(item[1]))

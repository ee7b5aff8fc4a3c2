"""Exact counts of the solutions of a formula, or of clauses over the variables 1 to `top`.

Each counter raises `TimeoutError` at its deadline, a reading of `time.monotonic`.

`solver.py` chooses among three counters. `by_ganak` calls Ganak, an exact counter that is an
optional dependency. `by_evaluation` tries every input, and `by_components` is our own slower
stand-in for Ganak. A *model* is an assignment that satisfies all clauses.
"""

from __future__ import annotations

import sys
import time
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from importlib.util import find_spec

from groverkit.logic import bits
from groverkit.logic.formula import Formula
from groverkit.support.child_process import ChildEnded, Unsent, one_child
from groverkit.support.errors import GroverkitError
from groverkit.support.progress import Advance

_Clauses = frozenset[frozenset[int]]
_MOST_REMEMBERED = 5_000_000  # clauses, over all the parts whose counts are kept
_CHUNK_VARS = 18  # `by_evaluation` tries 2^18 inputs at a time


class Uncounted(GroverkitError):
    """The solutions could not be counted."""


def has_ganak() -> bool:
    """Say whether pyganak is installed. It has no wheel for Windows or for older Linux."""
    return find_spec("pyganak") is not None


def out_of_time(seconds: float) -> Uncounted:
    """Return the error for a count that was given up."""
    return _given_up(f"in {seconds:g} s")


def _given_up(limit: str) -> Uncounted:
    hint = " The extra 'counting' adds a much faster counter, on Linux with glibc 2.34 or later."
    slow = hint if sys.platform == "linux" and not has_ganak() else ""
    return Uncounted(f"The solutions of this formula could not be counted {limit}.{slow}")


def by_ganak(clauses: Sequence[Sequence[int]], top: int, deadline: float) -> int:
    """Count with Ganak. It cannot be interrupted, so it gets a process that can be ended."""
    try:
        with one_child() as child:
            return child.call(partial(_ganak, clauses, top), deadline=deadline)
    except Unsent:
        # The work could not be handed to a child process, so count in this one.
        return by_components(clauses, top, deadline)
    except ChildEnded as ended:
        raise _given_up(f"because the counter stopped with status {ended.status}") from None


def _ganak(clauses: Sequence[Sequence[int]], top: int, _: Advance) -> int:
    import pyganak

    counter = pyganak.Counter()
    counter.new_vars(top)
    counter.add_clauses(clauses)
    return int(counter.count())


def by_evaluation(formula: Formula, deadline: float) -> int:
    """Count by trying every input, many at a time."""
    low = min(formula.num_vars, _CHUNK_VARS)
    ones, total = bits.ones(low), 0
    for columns in bits.chunks(formula.num_vars, low):
        if time.monotonic() > deadline:
            raise TimeoutError
        total += formula.evaluate(columns, ones).bit_count()
    return total


def by_components(clauses: Sequence[Sequence[int]], top: int, deadline: float) -> int:
    """Count by branching on variables. Parts that share none are counted apart, and only once.

    This is the component caching of Sang, Bacchus, Beame, Kautz and Pitassi (SAT 2004).
    """
    known: dict[_Clauses, int] = {}
    remembered = 0

    def models(rest: Iterable[frozenset[int]], variables: int) -> int:
        """Count the models of the clauses `rest`, over that many `variables`."""
        settled = _propagated(rest)
        if settled is None:
            return 0
        remaining, forced = settled
        parts = _components(remaining)
        free = variables - forced - sum(size for _, size in parts)
        total = 1 << free  # a variable in no clause may take either value
        for part, size in parts:
            if total:
                total *= branched(part, size)
        return total

    def branched(part: _Clauses, size: int) -> int:
        """Count a part with `size` variables, by setting the most used one to 1 and then to 0."""
        nonlocal remembered
        if part not in known:
            remembered += len(part)
            if time.monotonic() > deadline:
                raise TimeoutError
            if remembered > _MOST_REMEMBERED:
                raise _given_up("within the memory set aside for that")
            uses = Counter(abs(lit) for clause in part for lit in clause)
            chosen = max(sorted(uses), key=uses.__getitem__)
            known[part] = sum(models([*part, frozenset([v])], size) for v in (chosen, -chosen))
        return known[part]

    try:
        sets = map(frozenset, clauses)
        # A clause with both x and NOT x always holds, and is left out.
        return models([c for c in sets if not any(-lit in c for lit in c)], top)
    except RecursionError:
        raise _given_up("because it is too deeply interlocked") from None


def _propagated(clauses: Iterable[frozenset[int]]) -> tuple[list[frozenset[int]], int] | None:
    """Set the variables that clauses of one literal force, and repeat (unit propagation).

    Return the clauses that remain and the number of variables set, or None at a contradiction.
    """
    rest, fixed = list(clauses), 0
    while all(rest):  # an empty clause cannot be satisfied
        units = {lit for clause in rest if len(clause) == 1 for lit in clause}
        if not units:
            return rest, fixed
        false = {-lit for lit in units}
        if false & units:
            break
        rest = [clause - false for clause in rest if units.isdisjoint(clause)]
        fixed += len(units)
    return None


def _components(clauses: Sequence[frozenset[int]]) -> list[tuple[_Clauses, int]]:
    """Split clauses into groups that share no variable, each with its number of variables."""
    holders = defaultdict(list)  # for each variable not visited yet, the clauses that hold it
    for clause in clauses:
        for lit in clause:
            holders[abs(lit)].append(clause)
    parts = []
    while holders:
        stack, part, size = holders.popitem()[1], set[frozenset[int]](), 1
        while stack:
            part.add(clause := stack.pop())
            for lit in clause:
                size += abs(lit) in holders
                stack += holders.pop(abs(lit), [])
        parts.append((frozenset(part), size))
    return parts

"""The gating method: move a task's one control onto a few inputs, so that f itself needs none.

The task is the sign of y·f(x), where y is the control, such as the output of a Boolean oracle. To
*gate* an input is to replace it by a copy that takes a set value wherever y is 0. Let x' be x with
a few inputs gated, and let the *remainder* g be f with those inputs at their set values. Then

    y·f(x) = f(x') ⊕ ¬y·g(x).

If g is simple, the sign of y·f therefore costs little more than that of f. For f = a·h with any h,
setting a to 0 leaves g = 0. So one Toffoli gate puts y·a on a clean wire, and the circuit for f
reads that wire in place of a: 6 two-qubit gates more in all.

An input may also be set to the value of another input, its *leader*, or to the negation of that.

1. `_on_table` or `_on_cubes` chooses inputs and values that leave a remainder with few products.
2. For a few such choices, `synthesise` asks the other methods for y·g. It takes the choice whose
   copies and remainder cost least together, and X gates around y turn its y·g into ¬y·g.
3. `_gated` makes the copies, asks the other methods for f, and undoes the copies.

`task.tries(k)` and `task.scaled(k)` size the searches. Both are k at default effort, and at least
one. The first grows with the square root of `task.work`, and the second in proportion to it.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from groverkit.gates.gate_list import Gates, conjugated, cost, x
from groverkit.logic.bits import ones, variable_tables
from groverkit.synthesis.algebra import tables
from groverkit.synthesis.algebra.cubes import Cube, merged
from groverkit.synthesis.method import Method, gates_only
from groverkit.synthesis.tables.parity import method as parity
from groverkit.synthesis.tables.rewriting.lowering import chain
from groverkit.synthesis.tables.rewriting.steps import Rewrite
from groverkit.synthesis.task import Task

# Prices, in two-qubit gates
_PER_INPUT = 6  # making and undoing the copy of one input
_PER_LEADER = 2  # added to that for an input that has a leader
_PER_PRODUCT = 5  # a guess for each product of two or more variables in the remainder

_MIN_VARS = 5
_REWRITING_BELOW = 8  # on fewer variables, the rewriting method finds such circuits by itself
_SMALL_UP_TO = 10  # the most variables of a table that counts as small. Only those get leaders.
_MAX_LITERALS = 4000  # in all cubes together, if the choice is made on cubes
_KEPT_ON_CUBES = 4  # how many choices, those with the most settings, `_on_cubes` returns

_MAX_WIDTH = 200  # choices that the beam search keeps at default effort
_BEAM_ROWS = 1 << 19  # limits the beam's width × the variables × the rows of the table
_LEADER_NARROWING = 5  # leaders multiply the moves, so the beam is this many times narrower

# Gating is given up if the copies and the remainder cost more than this fraction of the best
# circuit known, since f itself has still to be paid for.
_MAX_OVERHEAD = 0.35

# Shares of the task's work
_REMAINDER_SHARE = 0.02  # for each remainder that is tried
_MAIN_SHARE = 0.5  # for f itself
_UNLIKELY_SHARE = 0.1  # for f where gating seldom wins: see `_share`

_NO_LEADER = -1


class _Setting(NamedTuple):
    """Where the control is 0, the input `wire` is `value`, XOR the input `leader` if it has one."""

    wire: int
    value: int
    leader: int = _NO_LEADER


class _Choice(NamedTuple):
    """The inputs to gate, and the remainder that they leave, as a table or else as cubes."""

    settings: tuple[_Setting, ...]
    table: int | None
    cubes: list[Cube] | None = None

    @property
    def price(self) -> int:
        """The two-qubit gates that make and undo the settings."""
        leaders = sum(setting.leader != _NO_LEADER for setting in self.settings)
        return _PER_INPUT * len(self.settings) + _PER_LEADER * leaders


def synthesise(task: Task) -> Iterator[Gates]:
    """Yield one circuit, for the best choice of inputs to gate, if it may beat the task's bound."""
    if task.controls != 1 or not task.clean or task.num_vars < _MIN_VARS:
        return
    if task.table is not None and _is_left_to_rewriting(task, task.table):
        return
    # Each gated input takes a clean wire and part of the overhead that is allowed.
    most_inputs = int(min(task.clean, _MAX_OVERHEAD * task.bound / _PER_INPUT, task.num_vars))
    if task.table is not None and task.num_vars <= parity.MAX_VARS:
        if task.bound < math.inf and tables.has_fixed_variable(task.table, task.num_vars):
            return  # `affine` makes that variable a second control, which comes to the same price
        choices = _on_table(task, task.table, most_inputs)
    elif task.cubes and sum(cube.degree for cube in task.cubes) <= _MAX_LITERALS:
        choices = _on_cubes(task.cubes, most_inputs)
    else:
        return
    best: tuple[int, _Choice, Gates] | None = None  # the overhead, its choice, and the gates of y·g
    wires = range(task.num_vars)
    # Try a handful of choices, from the most settings down. Fewer settings tend to leave a dearer
    # remainder, so stop once the overhead has doubled.
    for choice in choices[::-1][: 4 + task.tries(2)]:
        remainder = task.solve(
            choice.table, wires, cubes=choice.cubes, share=_REMAINDER_SHARE, skip=["gating"]
        )
        overhead = choice.price + cost(remainder)
        if best is None or overhead < best[0]:
            best = overhead, choice, remainder
        if overhead > 2 * best[0]:
            break
    if best is None:
        return
    overhead, choice, remainder = best
    if overhead <= _MAX_OVERHEAD * task.bound:
        (control,) = task.control_wires
        yield conjugated([x(control)], remainder) + _gated(task, choice.settings, overhead)


def _is_left_to_rewriting(task: Task, table: int) -> bool:
    """Say whether a table is so small or sparse that rewriting finds such circuits by itself.

    That takes some work to search with. And the task may only be left if it has a circuit already.
    """
    n = task.num_vars
    small_and_sparse = n <= _SMALL_UP_TO and table.bit_count() <= 2 * n
    return (n < _REWRITING_BELOW or small_and_sparse) and task.work > 0 and task.bound < math.inf


def _gated(task: Task, settings: Sequence[_Setting], spent: int) -> Gates:
    """Return gates that flip the sign by f(x'), with x' as the top of this file defines it.

    Each input in `settings` gets a clean wire, which holds that input where the control is 1, and
    its set value where the control is 0. The circuit for f reads those wires in place of the
    inputs. `spent` is the number of two-qubit gates that the caller needs besides that circuit.
    """
    wires = list(range(task.num_vars))  # where the circuit for f reads each input
    control = 1 << task.num_vars  # as a mask
    taken = task.clean_wires[: len(settings)]
    # Each step XORs a cube onto a copy. A leader may be gated itself by a later setting, so the
    # settings are taken from last to first.
    steps = []
    for (wire, value, leader), copy in zip(reversed(settings), taken):
        if value:  # copy ^= y·¬input, which the last step negates
            steps.append(Rewrite(copy, Cube(positive=control, negative=1 << wire)))
        else:  # copy ^= y·input
            steps.append(Rewrite(copy, Cube(positive=control | 1 << wire, negative=0)))
        if leader != _NO_LEADER:  # copy ^= ¬y·leader
            steps.append(Rewrite(copy, Cube(positive=1 << wires[leader], negative=control)))
        if value:  # copy ^= 1
            steps.append(Rewrite(copy, Cube(0, 0)))
        wires[wire] = copy
    forward, back = chain(steps, controls=0)
    share = _share(task)
    inner = task.solve(
        task.table, wires, cubes=task.cubes, controls=[], taken=taken, share=share, spent=spent
    )
    return forward + inner + back


def _share(task: Task) -> float:
    """Return the share of the work for f itself.

    With only one or two clean wires, gating seldom wins on a table, unless that is large and so
    dense that the best circuit so far takes a gate for every other row.
    """
    if task.clean > 2 or task.table is None:
        return _MAIN_SHARE
    is_large_and_dense = task.num_vars > _SMALL_UP_TO and 2 * task.bound > 1 << task.num_vars
    return _MAIN_SHARE if is_large_and_dense else _UNLIKELY_SHARE


def _on_table(task: Task, table: int, most: int) -> list[_Choice]:
    """Return the best choices of 1, 2, … and up to `most` settings, found by a beam search.

    Each round adds one setting, in every possible way, to each choice that was kept, and keeps
    those with the lowest `score`. The result ends with the best choice of the last round.
    """
    n = task.num_vars
    with_leaders = bool(task.work) and n <= _SMALL_UP_TO
    full_width = min(_MAX_WIDTH, (_BEAM_ROWS >> n) / n)
    width = task.scaled(full_width / (_LEADER_NARROWING if with_leaders else 1))
    singles = sum(1 << (1 << i) for i in range(n))  # the bits of a normal form for single variables
    columns = [*variable_tables(n), 0]  # the table of each variable, and 0 at index _NO_LEADER

    def score(choice: _Choice) -> int:
        """Guess the two-qubit gates of the settings and of the remainder under the control."""
        # One bit for each product of the remainder's algebraic normal form, except the constant
        form = tables.anf(choice.table or 0, n) & ~1
        products, variables = (form & ~singles).bit_count(), (form & singles).bit_count()
        return choice.price + _PER_PRODUCT * products + variables  # a variable takes one CZ

    beam, found = [_Choice((), table)], list[_Choice]()
    for _ in range(most):
        extended: dict[tuple[int, int], _Choice] = {}  # one for each remainder and price
        for settings, remainder, _ in beam:
            assert remainder is not None
            free = sorted({*range(n)} - {setting.wire for setting in settings})
            for k, wire in enumerate(free):
                wire_matters = tables.derivative(remainder, n, wire)
                for leader in (_NO_LEADER, *free[:k]) if with_leaders else (_NO_LEADER,):
                    for value in (0, 1):
                        # The remainder changes where the input matters and is not at its set value.
                        set_value = columns[leader] ^ (ones(n) if value else 0)
                        after = remainder ^ (wire_matters & (columns[wire] ^ set_value))
                        choice = _Choice((*settings, _Setting(wire, value, leader)), after)
                        extended.setdefault((after, choice.price), choice)
        beam = sorted(extended.values(), key=score)[:width]
        found += beam[: task.tries(2)][::-1]
        if score(beam[0]) < beam[0].price + _PER_INPUT:
            break  # the remainder costs less than one more setting would
    return found


def _on_cubes(cubes: Sequence[Cube], most: int) -> list[_Choice]:
    """Choose up to `most` settings greedily for an XOR of cubes, and return the last few choices.

    Setting an input so that a literal is false removes all cubes with that literal. Each round
    takes the setting whose removed cubes have the most literals in all.
    """
    settings, found = tuple[_Setting, ...](), list[_Choice]()
    for _ in range(most):
        removed = Counter[tuple[int, int]]()  # literals, for each input and value
        for cube in cubes:
            for wire in cube.wires if cube.degree > 1 else ():
                falsifying_value = cube.negative >> wire & 1
                removed[wire, falsifying_value] += cube.degree
        if not removed:
            break
        wire, value = max(removed, key=removed.__getitem__)
        settings += (_Setting(wire, value),)
        # Cubes whose literal on that input is false vanish, and the others lose that literal.
        bit = 1 << wire
        alive = (cube for cube in cubes if not (cube.negative if value else cube.positive) & bit)
        cubes = merged(Cube(cube.positive & ~bit, cube.negative & ~bit) for cube in alive)
        found = [*found, _Choice(settings, None, cubes)][-_KEPT_ON_CUBES:]
    return found


METHOD = Method("gating", gates_only(synthesise))

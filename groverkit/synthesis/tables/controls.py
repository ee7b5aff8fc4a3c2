"""The controls method: replace many controls by one or two wires that hold their AND.

A task's *controls* are wires that must all be 1 for the sign to flip. For the sign of a·b·c·g, with
the controls a, b and c and any function g, Toffoli gates put a·b·c on a clean wire t. `task.solve`
then asks all other methods for the sign of t·g, and the Toffoli gates are undone.

Tasks with many controls come from other methods. For example, `affine` turns the variables on which
all solutions agree into controls.
"""

from __future__ import annotations

from collections.abc import Iterator

from groverkit.gates.gate_list import Gates, conjugated, cost
from groverkit.synthesis.constructions import products
from groverkit.synthesis.method import Method, gates_only
from groverkit.synthesis.task import Task

# The shares of the task's work that the two smaller problems get
_MAIN_SHARE = 0.8  # for the one with the fewest controls that the clean wires allow
_SIDE_SHARE = 0.3  # for the one with two controls, if a single control is possible too


def synthesise(task: Task) -> Iterator[Gates]:
    """Yield a circuit with the controls reduced to two wires, and one with them reduced to one.

    Going from three or more controls to two takes one clean wire, and going on to one takes
    another.
    """
    if task.controls < 2 or not task.clean or not task.num_vars:
        return
    first, last = task.clean_wires[0], task.clean_wires[-1]
    # After `to_pair`, the AND of the two wires in `pair` is the AND of all controls. It has no
    # gates if there are only two controls.
    to_pair, pair = products.gathered(task.control_wires, first, 2)
    taken = [first] if to_pair else []
    has_wire_left = last not in taken
    if to_pair:
        yield _around_rest(
            task, to_pair, pair, taken, _SIDE_SHARE if has_wire_left else _MAIN_SHARE
        )
    if has_wire_left:
        to_single = to_pair + products.toggle(pair, last)
        yield _around_rest(task, to_single, [last], [*taken, last], _MAIN_SHARE)


def _around_rest(
    task: Task, gathering: Gates, controls: list[int], taken: list[int], share: float
) -> Gates:
    """Return `gathering`, the sign flip under the new `controls`, and `gathering` undone.

    `taken` lists the clean wires that `gathering` writes to. The search for the sign flip gets
    `share` of the task's work.
    """
    rest = task.solve(
        task.table,
        range(task.num_vars),
        cubes=task.cubes,
        controls=controls,
        taken=taken,
        share=share,
        skip=["controls"],
        spent=2 * cost(gathering),
    )
    return conjugated(gathering, rest)


METHOD = Method("controls", gates_only(synthesise))

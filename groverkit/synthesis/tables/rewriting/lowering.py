"""From a chain of toggles and sign flips to gates.

A Toffoli gate t ^= a·b is a CZ between b and t, inside two Hadamards on t that a controls. That
takes 3 gates, and a is called the *selector*. Toggles of one target with the same selector form a
*bundle*: the controlled Hadamards between them cancel, so each further one takes 1 gate.

>>> from groverkit.gates.cancel import cancelled
>>> from groverkit.gates.gate_list import cost
>>> out, back = chain([Rewrite(3, Cube(0b011, 0)), Rewrite(3, Cube(0b101, 0))], controls=0)
>>> cost(cancelled(out)), cost(cancelled(back))
(4, 4)
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from groverkit.gates.gate_list import Gates, conjugated, inverse, p
from groverkit.gates.paulis import X, Y, Z, exchanging, pauli
from groverkit.synthesis.algebra.cubes import Cube
from groverkit.synthesis.algebra.phase_polynomial import cube_terms
from groverkit.synthesis.constructions import products
from groverkit.synthesis.constructions.parity_networks import network
from groverkit.synthesis.tables.esop.tree_gates import toggle_gates
from groverkit.synthesis.tables.rewriting.reuse import Assigned, assigned
from groverkit.synthesis.tables.rewriting.steps import (
    BOTH,
    CROSS,
    EMPTYING,
    OWN,
    SIGN,
    TRIPLE,
    Rewrite,
)
from groverkit.synthesis.task import Task

if TYPE_CHECKING:
    from groverkit.synthesis.tables.rewriting.beams import Stop


class _Toggle(NamedTuple):
    """A toggle that has been made, the mask of its selector, and gates whose inverse undoes it."""

    step: Rewrite
    selector: int
    gates: Gates


def around(task: Task, stop: Stop, rest: Gates) -> Gates:
    """Return the steps of a stop on a task's wires, then `rest`, then the toggles undone.

    A `Stop` is a point that the search reached: some steps, and the truth table that they leave.
    `rest` is a circuit for the sign of that table.
    """
    controls = sum(1 << wire for wire in task.control_wires)
    forward, back = chain(placed(task, stop).steps, controls)
    return forward + rest + back


def placed(task: Task, stop: Stop) -> Assigned:
    """Return the steps of a stop on a task's wires, and the wires of its table's variables."""
    return assigned(stop.steps, task.num_vars, stop.wires, task.clean_wires)


def chain(steps: Sequence[Rewrite], controls: int) -> tuple[Gates, Gates]:
    """Return the gates of the steps, and the gates that later undo the toggles among them.

    `controls` is a mask of wires, and the sign flips apply only where all of those are 1. It must
    be 0 if a step has `extras`, the sign flips that come with a toggle (see `steps.py`).
    """
    forward: Gates = []
    pending: list[_Toggle] = []  # those that are not undone yet
    steps = [part for step in steps for part in _apart(step)]
    for step, selector in zip(steps, _selectors(steps)):
        target, cube, extras, _ = step
        if target == SIGN:
            forward += _phase(Cube(cube.positive | controls, cube.negative), 1)
        elif extras == EMPTYING:
            forward += _emptying([own for own in pending if own.step.target == target], selector)
            pending = [own for own in pending if own.step.target != target]
        else:
            if extras:
                assert not controls
                made, undone = _mismatched(step, selector)
            else:
                made = undone = (
                    _selected(step, selector) if selector else toggle_gates(target, cube)
                )
            forward += made
            pending.append(_Toggle(step, selector, undone))
    return forward, _undoing(pending)


def _undoing(toggles: list[_Toggle]) -> Gates:
    return inverse([gate for toggle in toggles for gate in toggle.gates])


def _emptying(toggles: list[_Toggle], selector: int) -> Gates:
    """Return gates that undo the toggles of a clean wire, and end in the bundle of `selector`."""
    first = toggles[0]
    if selector == first.selector:
        return _undoing(toggles)
    # A lone Toffoli gate may be undone with its other selector. The sign that this leaves is on
    # the wire's value before the gate, which is 0.
    return inverse(_mismatched(first.step._replace(extras=CROSS), first.selector)[0])


def _apart(step: Rewrite) -> list[Rewrite]:
    """Return a step with the Z on its target as a step of its own."""
    if not step.extras & OWN:
        return [step]
    return [Rewrite(SIGN, Cube(1 << step.target, 0)), step._replace(extras=step.extras ^ OWN)]


def _phase(cube: Cube, angle: float) -> Gates:
    return network(dict(cube_terms(cube, angle)))


def _mismatched(step: Rewrite, selector: int) -> tuple[Gates, Gates]:
    """Return two circuits for a toggle: one to make it, and one whose inverse will undo it.

    Both flip the target in the same way, but they leave different phases. The difference is the
    sign flips that `step.extras` asks for. `selector` is the mask of the step's selector wire.
    """
    target, cube, extras, unless = step
    if cube.degree == 1 and not unless.support:
        plain = toggle_gates(target, cube)
        return [p(cube.wires[0], 0.5), p(target, 0.5), *plain, p(target, -0.5)], plain
    other = _selected(step, cube.support ^ selector if extras & CROSS else selector)
    turn = bool(extras & BOTH) + bool(extras & TRIPLE) / 2
    made = _phase(cube, 0.5 * bool(extras & TRIPLE)) + conjugated([p(target, turn)], other)
    for wire in cube.wires if extras & CROSS else ():
        if cube.negative & ~(1 << wire):  # a negated selector leaves this literal's sign
            made = _phase(Cube(cube.positive & 1 << wire, cube.negative & 1 << wire), 1) + made
    return made, _selected(step, selector)


def _selected(step: Rewrite, selector: int) -> Gates:
    """Return a toggle in the bundle of a selector, which is given as a mask.

    Between the controlled Hadamards, a Z flips the target where the selector is 1, an X where it is
    0, and a Y everywhere.
    """
    target, cube, _, unless = step
    if unless.support:
        inside = _nested(step, selector)
    else:
        axis = Z if cube.positive & selector else X if cube.negative & selector else Y
        inside = _controlled(axis, target, cube, cube.support & ~selector)
    return conjugated(products.tilt([selector.bit_length() - 1], target), inside)


def _nested(step: Rewrite, selector: int) -> Gates:
    """Return the gates of a nested toggle that stand between the selector's controlled Hadamards.

    The selector is one of the two wires of `step.unless`. Where the literal of `step.cube` is true,
    the gates apply one of two Pauli gates to the target. If the other literal of `unless` is false,
    that is a Y, which always flips the target. If it is true, that is an X or a Z, whichever flips
    the target only where the selector's literal is false. A second pair of controlled Hadamards,
    under that other wire, chooses between the two.
    """
    target, cube, _, unless = step
    sparing, other = (X, Z) if unless.positive & selector else (Z, X)
    second = unless.support ^ selector
    centre = _controlled(sparing if unless.negative & second else other, target, cube, cube.support)
    choice = conjugated(products.tilt([second.bit_length() - 1], target), centre)
    return conjugated(exchanging(other, target), choice)


def _controlled(axis: int, target: int, cube: Cube, wire: int) -> Gates:
    """Return the Pauli gate `axis` on `target`, applied where one literal of `cube` is true.

    `wire` is a mask with the bit of that literal's wire. If it is 0, the gate always applies.
    """
    negated = bool(cube.negative & wire)
    return pauli(axis, target, wire.bit_length() - 1) + pauli(axis * negated, target)


@dataclass
class _Bundle:
    """The mask of the wires that can be the selector of all its toggles so far."""

    selectors: int = 0


def _selectors(steps: Sequence[Rewrite]) -> list[int]:
    """Return for each step the mask of the selector of its bundle, or 0 if it lies in none.

    A sign that reads the target interrupts a bundle on the way out, but not on the way back.
    """
    bundles: list[_Bundle] = []
    opened: dict[int, _Bundle] = {}  # by target
    interrupted = 0  # the mask of the wires whose bundle has been interrupted on the way out
    earlier: dict[int, list[int]] = defaultdict(list)  # the toggles of each target, by index
    for at, step in enumerate(steps):
        target, cube, extras, _ = step
        if target == SIGN:
            bundles.append(_Bundle())
            interrupted |= cube.support
            continue
        if extras == EMPTYING:  # it ends by undoing the first toggle, whose bundle so opens again
            first, *others = earlier.pop(target)
            is_lone = not others and not steps[first].unless.support
            opened[target] = _Bundle(steps[first].selectors) if is_lone else bundles[first]
            bundles.append(opened[target])
            continue
        earlier[target].append(at)
        bundle, changed, choices = opened.get(target, _Bundle()), 1 << target, step.selectors
        if bundle.selectors & choices:
            bundle.selectors &= choices
        elif choices or extras or interrupted & changed:
            bundle = _Bundle(choices)
        bundles.append(bundle)
        opened[target] = bundle
        interrupted = interrupted & ~changed | changed * bool(extras)
        for wire, other in list(opened.items()):
            if step.reads >> wire & 1 or other.selectors == changed:
                del opened[wire]
            else:
                other.selectors &= ~changed
    return [bundle.selectors & -bundle.selectors for bundle in bundles]

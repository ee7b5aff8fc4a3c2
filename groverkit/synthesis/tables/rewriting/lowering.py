"""From the steps of the rewriting method to gates.

In goes a *chain*: a list of toggles and sign flips, as `Rewrite` records. Out come two lists of
gates. The *way out* makes all the steps, and the *way back* undoes the toggles. `around` puts a
circuit for the rest of the function between the two.

A Toffoli gate t ^= a·b is a CZ between b and t, inside two Hadamards on t that a controls. That
takes 3 gates, and a is called the *selector*. Toggles of one target with the same selector form a
*bundle*: the controlled Hadamards between them cancel, so each further one takes 1 gate. These
circuits leave stray phases, which the way back takes off again. If the way out uses a slightly
different circuit, a sign is left on purpose. A step names such signs in its `extras`.

`chain` first has `_selectors` choose a selector for each toggle, so that bundles are long. It then
writes each toggle by `_selected`, or by `_mismatched` if it has extras. A step marked EMPTYING
undoes the toggles of an ancilla on the way out already, so that it can be used again.

Here t ^= a·b and t ^= a·c share the selector a, and take 4 gates each way:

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
    """Return a stop's steps on a task's wires, the wires of its table, and the ancillas in use."""
    return assigned(stop.steps, task.num_vars, stop.wires, task.clean_wires)


def chain(steps: Sequence[Rewrite], controls: int) -> tuple[Gates, Gates]:
    """Return the gates of the steps, and the gates that later undo the toggles among them.

    `controls` is a mask of wires, and the sign flips apply only where all of those are 1. It must
    be 0 if a step has `extras`, the sign flips that come with a toggle (see `steps.py`).
    """
    forward: Gates = []
    pending: list[_Toggle] = []  # those that are not undone yet
    steps = [part for step in steps for part in _with_z_apart(step)]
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
            elif selector:
                made = undone = _selected(step, selector)
            else:  # a CX or an X outside any bundle
                made = undone = toggle_gates(target, cube)
            forward += made
            pending.append(_Toggle(step, selector, undone))
    return forward, _undoing(pending)


def _undoing(toggles: list[_Toggle]) -> Gates:
    """Return the gates that undo some toggles, the last one first."""
    return inverse([gate for toggle in toggles for gate in toggle.gates])


def _emptying(toggles: list[_Toggle], selector: int) -> Gates:
    """Return gates that undo the toggles of a clean wire, and end in the bundle of `selector`."""
    first = toggles[0]
    if selector == first.selector:
        return _undoing(toggles)
    # A lone Toffoli gate may be undone with its other selector. The sign that this leaves is on
    # the wire's value before the gate, which is 0.
    return inverse(_mismatched(first.step._replace(extras=CROSS), first.selector)[0])


def _with_z_apart(step: Rewrite) -> list[Rewrite]:
    """Return a step as it is or, if its extras include a Z on its target, that Z and the rest."""
    if not step.extras & OWN:
        return [step]
    return [Rewrite(SIGN, Cube(1 << step.target, 0)), step._replace(extras=step.extras ^ OWN)]


def _phase(cube: Cube, angle: float) -> Gates:
    """Return gates that apply the phase π·angle where a cube is true."""
    return network(dict(cube_terms(cube, angle)))


def _mismatched(step: Rewrite, selector: int) -> tuple[Gates, Gates]:
    """Return two circuits for a toggle: one to make it, and one whose inverse will undo it.

    Both flip the target in the same way, but they leave different phases. The difference is the
    sign flips that `step.extras` asks for. `selector` is the mask of the step's selector wire.
    """
    target, cube, extras, unless = step
    if cube.degree == 1 and not unless.support:
        # S gates on a and t before a CX, and S† on a ⊕ t after it, give the sign of a·t.
        plain = toggle_gates(target, cube)
        return [p(cube.wires[0], 0.5), p(target, 0.5), *plain, p(target, -0.5)], plain
    # For t ^= a·b, taking the other control as the selector gives CROSS, the sign of t·(a ⊕ b).
    toggle = _selected(step, cube.support ^ selector if extras & CROSS else selector)
    # Z gates on t around the toggle give BOTH, the sign of a·b. S and S† give ±i there, depending
    # on t, and a further phase of i on a·b turns that into TRIPLE, the sign of t·a·b.
    z_angle = 1 if extras & BOTH else 0
    s_angle = 0.5 if extras & TRIPLE else 0.0
    made = _phase(cube, s_angle) + conjugated([p(target, z_angle + s_angle)], toggle)
    if extras & CROSS:
        for wire in cube.wires:
            bit = 1 << wire
            if cube.negative & ~bit:  # a negated selector leaves the sign of the other literal
                made = _phase(Cube(cube.positive & bit, cube.negative & bit), 1) + made
    return made, _selected(step, selector)


def _selected(step: Rewrite, selector: int) -> Gates:
    """Return a toggle in the bundle of a selector, which is given as a mask.

    Between the controlled Hadamards, a Z flips the target where the selector is 1, an X where it is
    0, and a Y everywhere. The last serves for a CX, which does not read the selector.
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

    A nested toggle is t ^= c·¬(a·b), where c is `step.cube` and a·b is `step.unless`.

    The selector is one of the two wires of `step.unless`. Where the literal of `step.cube` is true,
    the gates apply one of two Pauli gates to the target. If the other literal of `unless` is false,
    that is a Y, which always flips the target. If it is true, that is an X or a Z, whichever flips
    the target only where the selector's literal is false. A second pair of controlled Hadamards,
    under that other wire, chooses between the two. With a as the selector, the Z that c controls
    becomes, from the inside out:

        a  b   Hadamards under b   Z and Y exchanged   Hadamards under a   t flips
        0  0   Z                   Y                   Y                   yes
        1  0   Z                   Y                   Y                   yes
        0  1   X                   X                   X                   yes
        1  1   X                   X                   Z                   no
    """
    target, cube, _, unless = step
    # `sparing` flips the target only where the selector's literal is false. `tilt` is a controlled
    # Hadamard, and `exchanging` turns the Pauli gate `other` into a Y.
    sparing, other = (X, Z) if unless.positive & selector else (Z, X)
    second = unless.support ^ selector
    centre = _controlled(sparing if unless.negative & second else other, target, cube, cube.support)
    choice = conjugated(products.tilt([second.bit_length() - 1], target), centre)
    return conjugated(exchanging(other, target), choice)


def _controlled(axis: int, target: int, cube: Cube, wire: int) -> Gates:
    """Return the Pauli gate `axis` on `target`, applied where one literal of `cube` is true.

    `wire` is a mask with the bit of that literal's wire. If it is 0, the gate always applies.
    """
    gates = pauli(axis, target, wire.bit_length() - 1)
    if cube.negative & wire:  # a second one, with no control, leaves it where the wire is 0
        gates += pauli(axis, target)
    return gates


@dataclass
class _Bundle:
    """The mask of the wires that can be the selector of all toggles of a bundle so far.

    Those toggles share this one object, so a later toggle narrows the choice for the earlier ones.
    """

    selectors: int = 0


def _selectors(steps: Sequence[Rewrite]) -> list[int]:
    """Return for each step the mask of the selector of its bundle, or 0 if it lies in none.

    A toggle joins the open bundle of its target if they have a possible selector in common. A
    bundle is closed when a toggle reads its target, or changes its last possible selector. A sign
    that reads the target only interrupts it on the way out, since the way back has no signs.
    """
    bundles: list[_Bundle] = []  # that of each step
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
            # A lone Toffoli gate may be undone with either selector, whichever it was made with.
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
        # Otherwise it is a plain CX, which lies inside the open bundle.
        bundles.append(bundle)
        opened[target] = bundle
        interrupted = interrupted | changed if extras else interrupted & ~changed
        for wire, other in list(opened.items()):
            if step.reads >> wire & 1 or other.selectors == changed:
                del opened[wire]
            else:
                other.selectors &= ~changed
    return [bundle.selectors & -bundle.selectors for bundle in bundles]  # the lowest choice

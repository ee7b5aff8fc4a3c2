"""Signs that cost nothing, from exchanging the two controls of a Toffoli gate.

The cheap Toffoli gate t ^= a·b has three two-qubit gates on t, controlled by a, b and a. It also
leaves a stray sign, on t·b·¬a. With the controls in the order b, a, b, it flips t just as before,
but the stray sign is on t·a·¬b. So making that exchange flips the sign by t·(a ⊕ b), which would
otherwise take two CZ gates.

In goes a circuit with its *survey*, which says what every wire holds on every input, just before
each two-qubit gate. A wire that is in a basis state on all inputs has a *stay* there, whose
`column` is the truth table of what it holds. The stay's `value` is the same for a table and its
negation (see `survey.py`).

Out come such exchanges, each with the table of the sign that it adds. `signs.py` chooses among
them. They are found without knowing how the circuit was built. `exchanges` looks on each wire for
gates whose controls run a, b, a or a, b, c, b, a. `_exchange` then runs the wire through those
gates in both forms, and accepts the second if it only changes signs.

>>> from groverkit.synthesis.constructions.products import toggle
>>> from groverkit.synthesis.polishing.survey import surveyed
>>> gates = toggle([0, 1], 2)
>>> [f"{found.sign:08b}" for found in exchanges(gates, surveyed(gates, 3))]  # t·(a ⊕ b)
['01100000']
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from groverkit.gates.emit import matrix
from groverkit.gates.gate_list import Gate, Gates
from groverkit.gates.paulis import X, Z, pauli
from groverkit.synthesis.polishing.survey import Stay, Survey
from groverkit.verification.simulation.qubit_states import State, image

_LENGTHS = (3, 5)  # two-qubit gates of a Toffoli gate, and of a toggle by c·(a OR b)
_NOISE = 1e-9  # in an amplitude or an angle
_PAULIS = {"cx": matrix("x", 0), "cz": (1, 0, 0, -1)}  # what each does to its target


class Exchange(NamedTuple):
    """The gates that replace some of a circuit's, by their index, and the sign that this adds."""

    replacements: dict[int, Gates]
    sign: int


def exchanges(gates: Sequence[Gate], survey: Survey) -> Iterator[Exchange]:
    """Yield exchanges that share no gate, so that any choice of them can be made together."""
    on_wire: dict[int, list[int]] = defaultdict(list)  # the index of each gate on a wire
    for at, gate in enumerate(gates):
        for wire in {gate.target, gate.control} - {-1}:
            on_wire[wire].append(at)
    starts = {stay.start for stay in survey.stays}
    for wire, own in on_wire.items():
        joint = [k for k, at in enumerate(own) if at in survey.moments]  # its two-qubit gates
        free_from = 0  # the first of those that no exchange has taken
        for first in range(len(joint)):
            for length in _LENGTHS:
                if first >= free_from and first + length <= len(joint):
                    run = own[joint[first] : joint[first + length - 1] + 1]
                    # An exchange would change a value that the wire holds part of the way through,
                    # and `signs.py` may rely on that value.
                    is_hidden = starts.isdisjoint(run[:-1])
                    if is_hidden and (found := _exchange(gates, survey, wire, run)):
                        free_from = first + length
                        yield found


def _exchange(gates: Sequence[Gate], survey: Survey, wire: int, run: list[int]) -> Exchange | None:
    """Return the exchange of the outer two controls in a run of gates on a wire, if there is one.

    `run` has the index of each gate. It starts and ends with a two-qubit gate. At each of those,
    `wire` must be the target and in superposition, and the control must be in a basis state.
    """
    controls: dict[int, Stay] = {}  # of each two-qubit gate
    for at in run:
        if at in survey.moments:
            gate, stays = gates[at], survey.moments[at].stays
            other = gate.control if gate.target == wire else gate.target
            if wire in stays or other not in stays or (gate.name == "cx" and gate.target != wire):
                return None
            controls[at] = stays[other]
    values = [stay.value for stay in controls.values()]
    a, b = list(controls.values())[:2]
    if values != values[::-1] or a.value == b.value:
        return None
    columns = {at: stay.column for at, stay in controls.items()}
    # If the Toffoli gate negates just one of its controls, both are negated as they change places.
    for negation in (0, survey.every):
        exchanged, replacements = dict(columns), {}
        for at, stay in controls.items():
            if stay.value not in (a.value, b.value):
                continue
            # The gate's control changes from a to b, or from b to a. `source` has to supply it.
            exchanged[at] ^= a.column ^ b.column ^ negation
            source = survey.moments[at].stays.get(b.wire if stay.value == a.value else a.wire)
            if source is None or source.column not in (exchanged[at], exchanged[at] ^ survey.every):
                return None  # the other control is changed in the meantime
            axis = X if gates[at].name == "cx" else Z
            replacements[at] = pauli(axis, wire, source.wire)
            if source.column != exchanged[at]:  # P under NOT c is P under c, and then P
                replacements[at] += pauli(axis, wire)
        steps = {at: gates[at] for at in run}
        sign = _difference(steps, survey.moments[run[0]].states[wire], columns, exchanged)
        if sign is not None:
            return Exchange(replacements, sign)
    return None


def _difference(
    steps: dict[int, Gate], states: dict[State, int], old: dict[int, int], new: dict[int, int]
) -> int | None:
    """Return the inputs whose sign changes if a wire's gates get other controls.

    Return None if more than signs would change. `steps` are the gates by index, and `states` maps
    each state that the wire starts in to its mask of inputs. `old` and `new` have, for each
    two-qubit gate, the mask of the inputs on which its control is 1.
    """
    groups = list(states.items())  # split until all inputs of a group take the same way
    for column in {*old.values(), *new.values()}:
        halves = ((state, mask & half) for state, mask in groups for half in (column, ~column))
        groups = [(state, mask) for state, mask in halves if mask]
    sign = 0
    for state, mask in groups:
        old_state, old_angle = _end(steps, state, mask, old)
        new_state, new_angle = _end(steps, state, mask, new)
        # The states must be equal, and the phases a whole number of half turns apart.
        half_turns = (old_angle - new_angle) / math.pi
        distance = sum(abs(u - v) for u, v in zip(old_state, new_state))
        if distance + abs(math.remainder(half_turns, 1)) > _NOISE:
            return None
        if round(half_turns) % 2:
            sign |= mask
    return sign


def _end(
    steps: dict[int, Gate], state: State, inputs: int, controls: dict[int, int]
) -> tuple[State, float]:
    """Return the state and the phase in which a wire ends, if it starts in `state`.

    `controls` is as `old` in `_difference`. Each control is the same on all of the mask `inputs`.
    """
    total = 0.0
    for at, gate in steps.items():
        if at not in controls:
            state, angle = image(matrix(gate.name, gate.angle), state)
        elif controls[at] & inputs:
            state, angle = image(_PAULIS[gate.name], state)
        else:
            continue
        total += angle
    return state, total

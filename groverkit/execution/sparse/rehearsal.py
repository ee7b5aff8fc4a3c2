"""A run without errors, which learns how to keep the terms of a state few.

The sparse simulator holds a state as a sum of *terms*, each a product of one-qubit states. A *link*
is a diagonal two-qubit gate. It can be applied only if one of its qubits is |0> or |1> in every
term. To *split* a qubit is to rewrite the state in that way, which can double the terms. To *join*
it is to merge the terms that differ in it alone. Before any shot is run, `rehearse` answers two
questions for each link, and writes the answers into the `Links`:

- If neither qubit has a definite bit, which one should be split? The one that leaves fewer terms.
- Which qubits can be joined afterwards? Routing entangles qubits for a moment, as in the middle
  of a swap, and their splits would pile up if they were never undone.

For example, take two CZ gates on |+>|+>. The first needs a split, and leaves the two terms
|0>|+> + |1>|->. No join helps, since they differ in both qubits. The second leaves |0>|+> + |1>|+>,
and joining the first qubit makes that one term again. So the rehearsal notes a side to split for
the first link, and a join for the second. Shots then follow those notes without trying anything.

The answers must hold for noisy shots too. An ideal search starts with its inputs in |+…+>, which is
a single term, but an error soon spoils that. So the rehearsal starts with all 2^n values of the n
inputs as separate terms, each with a random phase, so that they have no pattern to merge by.

That needs to know which qubits are the inputs. A compiled circuit tells only where they are
measured, and routing may have moved them. So there are two guesses at the starting state:
`_start_in_place` and `_start_from_the_end`. A wrong one makes the terms multiply. `rehearse`
therefore runs `_learnt` from each in turn on a budget of *work*, the simulator's count of its own
cost, and raises the budget until one of them finishes.

Any answers give the right state: poor ones merely cost time and memory.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from groverkit.execution.sparse import kernels
from groverkit.execution.sparse.kernels import UNDECIDED, WORK, Complexes, Links
from groverkit.execution.sparse.noisy_circuit import MOST_JOINS, NoisyCircuit
from groverkit.execution.sparse.state import Outgrown, State, TooSlow

_FIRST_WORK = 16  # for each link and each value of the inputs: what a good guess seldom exceeds
_MORE_WORK = 4  # the factor by which the work allowed grows when no guess has finished
_RECENT = 6  # the latest qubits, which are offered a join when the terms have grown


def rehearse(circuit: NoisyCircuit, most_work: int) -> NoisyCircuit:
    """Run the circuit without errors, and return a copy that holds what was learnt.

    The copy says which qubits to split and to join at each link, and has its `clean_states` and
    `clean_terms` filled in. Raise `TooSlow` if one trajectory would take more than `most_work`, and
    `Outgrown` if the state is too large under both guesses at where the inputs start.
    """
    input_values = 1 << len(circuit.measured)
    allowed = _FIRST_WORK * (len(circuit.links.qubits) + 1) * input_values
    guesses = [_start_in_place, _start_from_the_end]
    while guesses:
        allowed = min(allowed, most_work)
        for guess in guesses.copy():
            try:
                return _learnt(guess(circuit, allowed), circuit, allowed)
            except Outgrown:
                guesses.remove(guess)
            except TooSlow:
                continue
        if guesses and allowed == most_work:
            raise TooSlow
        allowed *= _MORE_WORK
    raise Outgrown


def _start_in_place(circuit: NoisyCircuit, _most_work: int) -> State:
    """Return a starting state with the inputs on the measured qubits. This needs no budget."""
    return _with_random_inputs(circuit.start, circuit.measured)


def _start_from_the_end(circuit: NoisyCircuit, most_work: int) -> State:
    """Return a starting state that is found by running the circuit backwards.

    At the end, the inputs are on the measured qubits, and we guess that all others are in |0>. The
    inverse circuit carries such a state back, and so brings the inputs to wherever they start.
    """
    all_zero = np.tile([1, 0j], (len(circuit.start), 1))
    state = _with_random_inputs(all_zero, circuit.measured)
    inverse = replace(circuit, links=_inverse_links(circuit.links, state))
    _learnt(state, inverse, most_work)  # only its effect on `state` is wanted
    for qubit, start in enumerate(circuit.start):
        # A qubit with the same state in all terms is no input, so it can have its true start.
        if len(state.palette(qubit)) == 1:
            state.arrays.palettes[qubit] = start
    state.arrays.tally[WORK] = 0
    return state


def _with_random_inputs(qubits: Complexes, inputs: list[int]) -> State:
    """Return a state whose `inputs` take all their values, each with a random phase.

    `qubits` has a row of two amplitudes for each qubit, which gives the states of the others.
    """
    even = qubits.copy()
    even[inputs] = np.sqrt(0.5)  # the state |+>
    state = State(even)
    for qubit in inputs:
        state.split(qubit)
    phases = np.exp(2j * np.pi * np.random.default_rng(0).random(state.terms))
    state.arrays.amplitudes[: state.terms] *= phases
    return state


def _inverse_links(links: Links, end: State) -> Links:
    """Return the links of the inverse circuit, and apply its first one-qubit gates to `end`.

    `Links` stores with each link the *turns* that follow it: one gate on each of its qubits. If a
    qubit meets link 1, turn A, link 2 and turn B, then in the inverse it meets B†, link 2†, A† and
    link 1†. So each link takes the inverse turn of the link before it on that qubit, or the
    identity if there is none. No link is left to take B†, which is why `end` is changed in place.
    """
    turns, inverse_turns = np.empty_like(links.turns), links.turns.conj().swapaxes(2, 3)
    # For each qubit, the inverse of the turn after its latest link so far.
    previous = np.tile(np.eye(2, dtype=np.complex128), (len(end.arrays.used), 1, 1))
    for link, pair in enumerate(links.qubits):
        turns[-1 - link] = previous[pair]
        previous[pair] = inverse_turns[link]
    for qubit, turn in enumerate(previous):
        end.turn(qubit, turn)
    # The last two fields are still blank, so their order does not matter.
    qubits, diagonals = links.qubits[::-1].copy(), links.diagonals[::-1].conj().copy()
    return Links(qubits, diagonals, turns, links.controls, links.joins)


def _learnt(state: State, circuit: NoisyCircuit, most_work: int) -> NoisyCircuit:
    """Take `state` through the links, choosing the qubits to split and to join at each.

    Return a copy of the circuit with those choices, and with the unentangled qubit states and the
    peak number of terms that were seen. `state` is changed in place. Raise `TooSlow` if its work
    exceeds `most_work`.
    """
    blank, clean_states, peak = circuit.links, np.zeros_like(circuit.clean_states), 0
    links = blank._replace(controls=blank.controls.copy(), joins=blank.joins.copy())
    input_terms = 1 << len(circuit.measured)  # so few terms are not worth a join
    recent: list[int] = []  # the qubits of the latest links, the newest first
    for link, pair in enumerate(links.qubits.tolist()):
        before = state.terms
        state.make_room()
        # The kernel stops short of the link if it lacks work, room, or the choice of a side.
        while kernels.advance(state.arrays, links, link, link + 1, most_work) == link:
            if state.work > most_work:
                raise TooSlow
            if links.controls[link] == UNDECIDED:
                links.controls[link] = _side_to_split(state, pair)
            state.make_room()
        # Try joining the link's own qubits, and if the state has grown, the latest others too.
        recent = list(dict.fromkeys([*reversed(pair), *recent]))[:_RECENT]
        joined = _joined(state, recent if state.terms > before else recent[:2], input_terms)
        links.joins[link, : len(joined)] = joined
        peak = max(peak, state.terms)
        for side, qubit in enumerate(pair):
            # A qubit that has the same state in all terms is not entangled.
            if int(state.arrays.used[qubit]).bit_count() == 1:
                clean_states[link, side] = state.palette(qubit)[0]
    return replace(circuit, links=links, clean_states=clean_states, clean_terms=peak)


def _side_to_split(state: State, pair: list[int]) -> int:
    """Return which qubit of a pair, 0 or 1, leaves fewer terms when it is split.

    On a tie, take the qubit that is more evenly |0> and |1>, as an input is after a Hadamard.
    """

    def badness(side: int) -> tuple[int, float]:
        trial = state.copy()
        trial.split(pair[side])
        # How far the chance of 0 is from a half, in the most lopsided of the qubit's states.
        bias = abs(abs(state.palette(pair[side])[:, 0]) ** 2 - 0.5).max()
        return trial.terms, round(float(bias), 6)

    return min((0, 1), key=badness)


def _joined(state: State, qubits: list[int], enough: int) -> list[int]:
    """Try to join each of `qubits` in turn, and return those whose join removed terms.

    Stop once the state has at most `enough` terms, or `MOST_JOINS` joins have helped.
    """
    helped: list[int] = []
    for qubit in qubits:
        before, work = state.terms, state.work
        if before <= enough or len(helped) == MOST_JOINS:
            break
        state.join(qubit)
        if state.terms < before:
            helped.append(qubit)
        else:
            state.arrays.tally[WORK] = work  # no shot will repeat this attempt
    return helped

"""The errors of some shots, and the state that each list of errors leads to.

A `NoisyCircuit` is a list of *links* (two-qubit gates), and of *sites* between them where an error
may strike. `histories` draws which errors each shot meets. A `Follower` then simulates one such
history, which is called a *trajectory*: it applies the links up to an error, applies the error, and
goes on. It returns the outcomes that can be measured, from which `sampling.py` draws.

Shots with the same Pauli errors share one trajectory, so all those without an error cost as much as
one. The others start from a copy of the error-free state, where their first error strikes. *Work*
is the simulator's count of its own cost, roughly in nanoseconds (see `cost.py`).
"""

from __future__ import annotations

import math
from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from groverkit.execution.sparse import cost, garbage, kernels
from groverkit.execution.sparse.noisy_circuit import NoisyCircuit
from groverkit.execution.sparse.state import State, TooSlow
from groverkit.support.jit import Ints

# The matrices I, X, Y and Z.
_PAULIS = np.array([[[1, 0], [0, 1]], [[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])
_PIECE = 1 << 27  # the work between two looks at the limit, which is how Ctrl-C gets through


class Fault(NamedTuple):
    """An error that happened in one shot, at the site `circuit.sites[site]`.

    For a Pauli error, `draw` is the index of the Pauli in `Channel.paulis`. For a decay, it is the
    random number from 0 to 1 that decides whether the qubit falls (see `State.decay`).
    """

    site: int
    draw: float


History = tuple[Fault, ...]
"""All the errors of one shot, in order."""


class Ending(NamedTuple):
    """The final state of a trajectory, as the measured outcome and the probability of each term.

    Several terms may have the same outcome. `exact` is False if ancillas that errors had left dirty
    were measured early, which is an approximation (see `garbage.py`).
    """

    outcomes: Ints
    chances: NDArray[np.float64]
    exact: bool


def histories(circuit: NoisyCircuit, shots: int, rng: np.random.Generator) -> Counter[History]:
    """Draw the errors of some shots, and return how many shots have each history.

    Errors are rare, so this goes by site and not by shot: it draws how many shots each site
    strikes, and then which ones.
    """
    faults: dict[int, list[Fault]] = {}  # by the number of the shot
    often = rng.binomial(shots, circuit.chances)
    for site in np.flatnonzero(often).tolist():
        paulis, times = circuit.sites[site].channel.paulis, often[site]
        draws = rng.choice(len(paulis), times, p=paulis) if paulis else rng.random(times)
        for shot, draw in zip(rng.choice(shots, times, replace=False).tolist(), draws.tolist()):
            faults.setdefault(shot, []).append(Fault(site, draw))
    return Counter(map(tuple, faults.values())) + Counter({(): shots - len(faults)})


class Follower:
    """Simulates one history of errors after another, on a circuit returned by `rehearse`.

    It keeps the error-free state up to the first error of the latest history, and starts the next
    history from there if it can. So histories are cheapest in sorted order. It raises `TooSlow`
    once its `work` passes `most_work`, which another thread may lower to stop it.
    """

    def __init__(self, circuit: NoisyCircuit, most_work: float = math.inf) -> None:
        self.work, self.most_work = 0, most_work
        self._circuit = circuit
        self._clean, self._clean_until = State(circuit.start), 0

    def ending(self, history: History, rng: np.random.Generator) -> Ending:
        """Return how a history ends. The random numbers serve only to measure garbage."""
        circuit, exact = self._circuit, True
        # The link before which each error strikes, and then the end of the circuit.
        stops = [*(circuit.sites[f.site].position for f in history), len(circuit.links.qubits)]
        if stops[0] < self._clean_until:
            self._clean, self._clean_until = State(circuit.start), 0
        while self._clean_until < stops[0]:
            self._clean_until = self._advance(self._clean, self._clean_until, stops[0])
        state = self._clean.copy()
        for fault, link, stop in zip(history, stops, stops[1:]):
            self._strike(state, fault)
            while link < stop:
                link = self._advance(state, link, stop)
                if garbage.is_very_large(state, circuit):
                    exact &= not garbage.measure(state, circuit, link, rng)
        outcomes, chances = state.measured(circuit.measured)
        # The copy began with the work of the error-free state, which is not this history's.
        self.work += state.work - self._clean.work + cost.PER_MEASURED_QUBIT * len(circuit.start)
        return Ending(outcomes, chances, exact)

    def _strike(self, state: State, fault: Fault) -> None:
        """Apply one error to the state.

        The state has already been through the one-qubit gates that follow the error, `rest`. So
        these are undone, the error is applied, and they are done again.
        """
        site = self._circuit.sites[fault.site]
        for place, (qubit, entries) in enumerate(zip(site.qubits, site.rests)):
            rest = np.array(entries, np.complex128).reshape(2, 2)
            state.turn(qubit, rest.conj().T)
            if site.channel.paulis:
                pauli = (int(fault.draw) >> 2 * place) & 3  # two bits for each qubit
                state.turn(qubit, _PAULIS[pauli])
            else:
                state.decay(qubit, site.channel.kept, fault.draw)
            state.turn(qubit, rest)
        self.work += cost.PER_FAULT

    def _advance(self, state: State, link: int, stop: int) -> int:
        """Apply links from `link` towards `stop`, and return the first that was not applied.

        One call does a bounded amount of work, so the caller repeats it until `stop` is reached.
        """
        if self.work + state.work > self.most_work:
            raise TooSlow
        state.make_room()
        return kernels.advance(state.arrays, self._circuit.links, link, stop, state.work + _PIECE)

"""Compile the most promising proposals, and rank the candidates that this gives.

A *proposal* is a search whose errors a model has estimated. Compiling it makes it a *candidate*.
Its *merit* measures it by the user's goal, and its *standing* says whether it beats classical
search (`goals.py`). Compiling is slow, so an `Admission` lets in only a few proposals, and only if
they might beat the best candidate so far. `choice.py` shows the whole procedure.

A proposal's `errors` is the expected number of harmful errors in a shot, so a shot meets none with
the chance exp(-errors). A search's *length* is its number of queries. A *family* is a list of
proposals that are made of the same kinds of step, and differ in their length. One `Entrants` holds
the one family of Grover's search, and another all the families of block searches.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from qiskit import QuantumCircuit
from qiskit.providers import BackendV2

from groverkit.compiler.build import ProfileLike, compile_under
from groverkit.compiler.compiled import Compiled
from groverkit.compiler.prediction import Survival
from groverkit.compiler.tuning.goals import Goal, Prospect, Standing
from groverkit.compiler.tuning.proposals import Family, Proposal, errors_of
from groverkit.compiler.tuning.table import Candidate
from groverkit.compiler.used_qubits import readout_of
from groverkit.search import BlockSearch, Search
from groverkit.search.block_amplitudes import Block
from groverkit.search.marker import Marker

_OF_A_FAMILY = 2  # the most proposals of one family that are shortlisted
_WORK = 900  # two-qubit gates compiled for one `Entrants` in a round, after which it gets no more
# With several solutions, a block search's success depends on where they lie. Its lead over chance
# is divided by this, so that it replaces Grover's search only if it is clearly better.
_MARGIN = 1.05


@dataclass(frozen=True)
class Bench:
    """Where a search is to run, and how a circuit fares there.

    `name` is what the user calls the `backend`. `survival` stands in for its calibration if it is
    given. `seconds` returns the device time that one shot of a native circuit takes.
    """

    backend: BackendV2
    name: str
    profile: ProfileLike
    survival: Survival | None
    seconds: Callable[[QuantumCircuit], float]

    def compiled(self, search: Search) -> Compiled:
        """Return the search as a run there compiles it."""
        return compile_under(search, self.backend, self.profile, survival=self.survival)


class Admission(NamedTuple):
    """The rule that decides which proposals are compiled.

    At most `most` proposals are shortlisted, and each must have more than the fraction `share` of
    the best proposal's merit. A proposal is then compiled only if it would beat the candidates so
    far with its estimated errors multiplied by `optimism`.
    """

    most: int
    share: float
    optimism: float


class Entrants(NamedTuple):
    """Some `families` of proposals, and the `rule` that admits them to be compiled."""

    families: Sequence[Family]
    rule: Admission


class Contest:
    """Compiles proposals on a `bench`, and keeps the candidates that they become.

    The first candidate is `grover`, Grover's search as compiled there. It also sets the scale of
    the estimated times.
    """

    def __init__(self, bench: Bench, goal: Goal, grover: Compiled) -> None:
        self.bench, self.goal, self.grover = bench, goal, grover
        self._marker: Marker = grover.search.kit.marker
        self._fixed_seconds = bench.seconds(readout_of(grover.circuit))  # of a shot without gates
        self._gate_seconds = bench.seconds(grover.circuit) - self._fixed_seconds
        steps = (tuple(range(grover.search.num_vars)),) * grover.iterations
        first = Proposal(steps, grover.search.ideal_success, errors_of(grover))
        self._found = {steps: self._candidate(first, grover)}

    def ranking(self, groups: Sequence[Entrants]) -> tuple[Candidate, ...]:
        """Compile what is promising, and return all candidates, the best first.

        `groups` has the entrants for Grover's search, and those for block searches if any.
        """
        # The first round is open to all proposals. If the candidate with the most merit is then no
        # clear win, a second round admits only the proposals that promise one.
        for least in (Standing.NO_WIN, Standing.CLEAR_WIN):
            for entrants in groups:
                self._enter(entrants, least)
            leader = max(map(self._prospect, self._found.values()), key=self.goal.merit)
            if self.goal.standing(leader) == Standing.CLEAR_WIN:
                break
        ranked = sorted(self._found.values(), key=lambda c: self.goal.rank(self._prospect(c)))
        return tuple(ranked[::-1])

    def _enter(self, entrants: Entrants, least: Standing) -> None:
        """Compile the most promising of the proposals whose standing is `least` or better."""
        goal, work = self.goal, 0
        rivals = map(self._prospect, self._found.values())
        to_beat = max((goal.merit(r) for r in rivals if goal.standing(r) >= least), default=0.0)
        for proposal in self._shortlist(entrants, least):
            at_best = replace(proposal, errors=entrants.rule.optimism * proposal.errors)
            new = proposal.steps not in self._found
            if new and work <= _WORK and goal.merit(self._estimate(at_best)) > to_beat:
                compiled = self.bench.compiled(self._search(proposal.steps))
                self._found[proposal.steps] = self._candidate(proposal, compiled)
                work += compiled.two_qubit_gates

    def _shortlist(self, entrants: Entrants, least: Standing) -> list[Proposal]:
        """Return the few proposals with the most merit, the best first and none twice.

        Each must have the standing `least` or better. A family may enter only its best few lengths.
        """
        goal, merits = self.goal, dict[Proposal, float]()
        for family in entrants.families:
            prospects = {proposal: self._estimate(proposal) for proposal in family}
            eligible = {
                proposal: goal.merit(prospect)
                for proposal, prospect in prospects.items()
                if goal.standing(prospect) >= least
            }
            for proposal in sorted(eligible, key=lambda p: -eligible[p])[:_OF_A_FAMILY]:
                merits[proposal] = eligible[proposal]
        bar = entrants.rule.share * max(merits.values(), default=0.0)
        distinct: dict[tuple[Block, ...], Proposal] = {}
        for proposal in sorted(merits, key=lambda p: -merits[p]):
            if merits[proposal] > bar:
                distinct.setdefault(proposal.steps, proposal)
        return list(distinct.values())[: entrants.rule.most]

    def _search(self, steps: tuple[Block, ...]) -> Search:
        """Return the search with these steps, which is Grover's if each diffuses all inputs."""
        if all(len(block) == self._marker.num_vars for block in steps):
            return self.grover.search.with_iterations(len(steps))
        return BlockSearch(self._marker, steps)

    def _candidate(self, proposal: Proposal, compiled: Compiled) -> Candidate:
        """Return the candidate that a proposal becomes once it is compiled.

        Its ideal success is taken from the proposal, so it does not depend on where the solutions
        are.
        """
        chance, steps, ideal = self.goal.chance, proposal.steps, proposal.ideal
        return Candidate(
            steps=steps,
            plain=not isinstance(compiled.search, BlockSearch),
            two_qubit_gates=compiled.two_qubit_gates,
            ideal=ideal,
            predicted=chance + (ideal - chance) * (compiled.survival or 0.0),
            classical=self.goal.classical(len(steps)),
            shares_work=compiled.shares_work,
            seconds=self.bench.seconds(compiled.circuit),
        )

    def _estimate(self, proposal: Proposal) -> Prospect:
        """Return the success and the duration that the model expects of a proposal.

        The time of its gates is that of Grover's circuit, scaled by the ratio of their errors.
        """
        chance, scale = self.goal.chance, proposal.errors / (errors_of(self.grover) or 1.0)
        success = chance + (proposal.ideal - chance) * math.exp(-proposal.errors)
        seconds = self._fixed_seconds + scale * self._gate_seconds
        return Prospect(len(proposal.steps), success, seconds)

    def _prospect(self, candidate: Candidate) -> Prospect:
        """Return the figures by which a compiled candidate is ranked, after `_MARGIN`."""
        doubt = _MARGIN if self.goal.solutions > 1 and not candidate.plain else 1.0
        success = self.goal.chance + (candidate.predicted - self.goal.chance) / doubt
        return Prospect(candidate.queries, success, candidate.seconds)

"""The two methods for `cost="toffoli"`: one follows the formula, and one the function's values.

In goes a `Job`, from `oracles.py`, and out comes at most one candidate. The methods differ only in
their *recipes*, each of which is one way to write the function in ANDs and XORs. Both then go
through `_cheapest`:

1. Following a recipe gives a *network*: the ANDs that need a wire, and the *terms*, which are the
   products whose XOR says where the sign flips.
2. `_splittings` offers ways to cut the network into parts that take turns on the same ancillas.
3. A `Schedule` groups the ANDs of each part into *blocks* that fit the cap on ancillas. A block
   erases some of its ANDs early, at the price of computing them again later.
4. The plan with the fewest Toffolis wins, and of equal ones that with the fewest ancillas.

For a AND b AND c AND d, one Toffoli puts the AND of two inputs on an ancilla. A CCZ on that and the
other two flips the sign, and a measurement erases the ancilla. So the cost is two Toffolis and one
ancilla.

The candidate holds reversible programs and no gates, since `lowering.py` writes the circuits. Its
evidence is a `Derivation`, which can prove those circuits right.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from qiskit import QuantumCircuit

from groverkit.logic import BooleanFunction, Marked, TruthTable
from groverkit.synthesis.formulas.program import Program
from groverkit.synthesis.formulas.toffolis import planning
from groverkit.synthesis.formulas.toffolis.blocks import Block, Schedule, toffolis_of, wires_of
from groverkit.synthesis.formulas.toffolis.network import (
    Network,
    apart,
    outlined,
    term_by_term,
    toffolis_in,
    unshared,
)
from groverkit.synthesis.formulas.toffolis.ordering import in_rounds
from groverkit.synthesis.formulas.toffolis.placement import placed
from groverkit.synthesis.formulas.toffolis.planning import Options
from groverkit.synthesis.formulas.toffolis.recipes import Recipe
from groverkit.synthesis.method import Candidate, Method, by_name
from groverkit.verification.measured.algebra import Algebra, Unproved, require
from groverkit.verification.measured.gadgets import Gadget
from groverkit.verification.measured.reading import marked
from groverkit.verification.verdict import Kind

_CAP_PRECISION = 64  # a cap that a refusal suggests is sought to about one part in so many
_COMPARED_UP_TO = 12  # variables, up to which the proof is backed by a truth table
_REGROUPED_UP_TO = 5_000  # a network with more ANDs is split in only one way


class Job(NamedTuple):
    """A function, how to plan for it, and the cap on ancillas."""

    function: BooleanFunction
    options: Options
    ancillas: int | None


@dataclass(frozen=True)
class Derivation:
    """The recipe that a circuit follows, and the Toffolis and ancillas that were planned for it."""

    function: BooleanFunction
    kind: Kind
    recipe: Recipe
    cost: tuple[int, int]

    def proves(self, circuit: QuantumCircuit) -> bool:
        """Say whether a circuit, measured or unitary, is shown to be the function's oracle.

        The recipe is followed afresh, with each of its choices checked, and the circuit is run on
        the same symbols. The two bits that say where the sign flips must be equal.
        """
        algebra = Algebra(self.function.num_vars)
        try:
            wanted = self.recipe.sign(algebra, self.function, algebra.inputs)
            algebra.landmarks.clear()
            found = marked(algebra, circuit, self.kind)
            require(algebra.vanishes(found ^ wanted), "the circuit has the function's sign")
        except Unproved:
            return False
        small = self.function.num_vars <= _COMPARED_UP_TO
        return not small or Gadget.of(algebra, [found]).tables() == [self.function.table()]


def recipes_of_formula(function: BooleanFunction, options: Options) -> Sequence[Recipe]:
    """Return the recipes of the method "formula"."""
    listed = isinstance(function, Marked | TruthTable)
    return () if listed else planning.from_formula(function, options)


def recipes_of_values(function: BooleanFunction, options: Options) -> Sequence[Recipe]:
    """Return the recipes of the method "table"."""
    return planning.from_values(function, options) if has_values(function) else ()


def has_values(function: BooleanFunction) -> bool:
    """Say whether a function's values are given, or within reach. A formula is never solved."""
    return isinstance(function, Marked | TruthTable) or function.num_vars <= planning.MAX_TABLE_VARS


RECIPES = {"formula": recipes_of_formula, "table": recipes_of_values}


def _cheapest(
    recipes_of: Callable[[BooleanFunction, Options], Sequence[Recipe]], job: Job
) -> Iterator[Candidate]:
    """Yield the cheapest plan among a method's recipes, or nothing if none fits the cap."""
    function, options, cap = job
    kind = options.kind
    networks = [
        (planning.network_of(recipe, function, kind), recipe)
        for recipe in recipes_of(function, options)
    ]
    best: Candidate | None = None
    least = math.inf, math.inf  # the Toffolis and the ancillas of `best`
    first_ancilla = function.num_vars + (kind == "boolean")
    for network, recipe in sorted(networks, key=lambda pair: pair[0].toffolis(kind)):
        for parts in _splittings(network, cap is not None):
            if sum(part.toffolis(kind) for part in parts) > least[0]:
                continue  # it loses even before the cap adds any Toffolis
            plans = [
                (schedule, blocks)
                for schedule in map(Schedule, parts)
                if (blocks := schedule.within(cap)) is not None
            ]
            if len(plans) < len(parts):
                continue  # some part does not fit
            toffolis = sum(
                toffolis_of(blocks) + toffolis_in(schedule.network.terms, kind)
                for schedule, blocks in plans
            )
            cost = toffolis, max((wires_of(blocks) for _, blocks in plans), default=0)
            if cost < least:
                programs, least = partial(_programs, plans, first_ancilla), cost
                evidence = Derivation(function, kind, recipe, cost)
                best = Candidate([], programs, evidence, partial(outlined, network))
    if best:
        yield best


def _programs(plans: Sequence[tuple[Schedule, list[Block]]], first_ancilla: int) -> list[Program]:
    """Return a reversible program for each part of a network, from its blocks."""
    return [placed(schedule, blocks, first_ancilla) for schedule, blocks in plans]


def _splittings(network: Network, capped: bool) -> Iterator[list[Network]]:
    """Yield ways to split a network into parts that take turns on the same wires.

    The XOR of the parts' signs is the network's sign. If `capped` says that there is a cap on
    ancillas, a small network is also split in ways that compute shared ANDs again, which takes more
    Toffolis but may take fewer wires.
    """
    parts = apart(network)  # these share no AND
    ordered = [in_rounds(part) or part for part in parts]  # a cipher's ANDs go round by round
    yield ordered
    if len(network.ands) > _REGROUPED_UP_TO:
        return
    if any(part.rounds for part in ordered):
        yield parts
    if capped:
        if len(network.terms) > len(parts):
            yield term_by_term(network)
        yield [unshared(part) for part in term_by_term(network)]


def working_cap(job: Job, names: Sequence[str]) -> int | None:
    """Return a cap on ancillas that would work, for the refusal of a job whose own cap is too low.

    The cap is doubled until one of the named methods has a plan, and then lowered by bisection. It
    is None if the job has no cap, or if none of those methods has a recipe.
    """
    function, options, low = job
    networks = (
        planning.network_of(recipe, function, options.kind)
        for name in names
        for recipe in RECIPES[name](function, options)
    )
    ways = [[*map(Schedule, parts)] for network in networks for parts in _splittings(network, True)]
    if low is None or not ways:
        return None

    def fits(cap: int) -> bool:
        return any(all(schedule.fits(cap) for schedule in way) for way in ways)

    while not fits(high := 2 * low + 1):
        low = high
    while high - low > 1 + high // _CAP_PRECISION:
        middle = (low + high) // 2
        low, high = (low, middle) if fits(middle) else (middle, high)
    return high


METHODS = by_name(
    *(
        Method[Job](
            name,
            partial(_cheapest, recipes_of),
            evaluates=name == "table",
            as_built=True,
            has_evidence=True,
        )
        for name, recipes_of in RECIPES.items()
    )
)

"""A search of any width from its own gates, routed by swaps and bridges.

Either each stage is routed up to its middle and mirrored, or the search is routed from end to end.
Nothing is known of the oracle but its circuit, and that it leaves its ancillas in |0>.

A *swap* exchanges the qubits on two coupled wires, and a *bridge* does a gate across the wire
between its qubits (`routing/swap_beam.py`). To *mirror* a stage is to repeat the routing of its
first half backwards, which returns every qubit to its place. Many *seatings*, which say where the
qubits start, are compared by a quick routing, and the best few get a slow one.

The router sees each two-qubit gate as a *link* (`routing/links.py`), and a link's *twin* is its
counterpart in the second half of the stage. `drafts`, which the portfolio calls, cuts the search
into *sections*, as a rule one for each stage, and makes a `Router` for each distinct one.
`_mirrored` and `_whole` are the two ways to route. Both get their seatings from `_seatings`.
"""

from __future__ import annotations

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from qiskit import QuantumCircuit

from groverkit.compiler.draft import Draft
from groverkit.compiler.networks.and_gates import Product
from groverkit.compiler.networks.frames import identity
from groverkit.compiler.networks.shapes import regions
from groverkit.compiler.routing.links import Links
from groverkit.compiler.routing.seating import Seating, routed_width
from groverkit.compiler.routing.sections import Section, assembled, sections_of, worth_routing
from groverkit.compiler.task import CompileTask

if TYPE_CHECKING:
    from groverkit.compiler.routing.swap_beam import Router, Routing

_MOST_LINKS = 60_000  # two-qubit gates that are routed in one piece
# Work is counted in links, times the beam's width.
_SEATING_WORK = 300_000  # for comparing seatings
_FINAL_WORK = 120_000  # for the slow routing of one section
# If the routers of Pauli rotations apply, and some draft has fewer than this many times the gates
# of the unrouted search, swaps are not tried, since they are unlikely to do better.
_LEAST_GROWTH = 1.4
_LEAST_MIRRORED = 0.75  # share of the oracle's links with a twin, for mirroring alone to do
_QUICK, _WIDEST = 3, 256  # the beam's width while seatings are compared, and at most
_SHAPES = 4  # of the device's regions, that are tried
_TRIES_A_START, _ROUND_TRIPS = 24, 5  # tries for each random start, and routings there and back
_LEADERS = 8  # best seatings that are varied
_FINALISTS = 3  # seatings that are routed with a wide beam


def drafts(task: CompileTask, bound: int) -> Iterator[Draft]:
    """Yield drafts of the search that are routed by swaps and bridges.

    A Grover search is first routed stage by stage, with each stage mirrored. Routing from end to
    end is tried for other searches, and where too few of the oracle's links have a mirror image,
    unless barriers must keep the stages apart. `bound` is the fewest two-qubit gates found so far.
    """
    if task.device.complete or not worth_routing(task, bound, _MOST_LINKS):
        return
    if routed_width(task) and bound < _LEAST_GROWTH * task.gates:
        return
    from groverkit.compiler.routing.swap_beam import Router

    search, width = task.search, task.wires + task.ancillas
    sections, few_twins = sections_of(task), True
    circuits = {section: _circuits(task, section) for section in dict.fromkeys(sections)}
    if task.steps:
        clean = range(task.wires, width)
        routers = {
            section: Router(Links.of(parts, width).folded(), clean)
            for section, parts in circuits.items()
        }
        yield from _mirrored(task, sections, routers, bound)
        links = routers[sections[0]].links
        few_twins = len(links.twins) < _LEAST_MIRRORED * len(links.forward)
    if few_twins and not task.fenced and task.gates <= _MOST_LINKS:
        start = [search.init] if task.steps else []
        links = Links.of(
            [*start, *(circuit for section in sections for circuit in circuits[section])], width
        )
        yield from _whole(task, Router(links, range(width)), bound)


def _circuits(task: CompileTask, section: Section) -> Sequence[QuantumCircuit]:
    """Return a section's circuits; for the amplify stage, a cheaper one on spare qubits if any."""
    if not (task.steps and section.reflection):
        return section.circuits
    inputs, clean = range(task.search.num_vars), range(task.wires, task.wires + task.ancillas)
    circuit = QuantumCircuit(clean.stop)
    # With no tree given, this is the multi-controlled phase for fully coupled qubits.
    Product(task.device, (*inputs,), (*clean,), None, 0).reflect(circuit, section.reflection.angle)
    return [min(*section.circuits, circuit, key=QuantumCircuit.num_nonlocal_gates)]


def _mirrored(
    task: CompileTask, sections: list[Section], routers: dict[Section, Router], bound: int
) -> Iterator[Draft]:
    """Yield drafts in which each section is routed once, and returns its qubits."""
    from groverkit.compiler.routing.swap_replay import write_routing

    amplify, reflection = next((routers[s], s.reflection) for s in sections if s.amplifies)
    queries = 2 if task.phased and not task.frames else 1  # oracle sections in an iteration

    def amplify_gates(seating: Seating) -> int:
        """Return the gates of the amplify stage: as an AND tree if one fits, or else routed."""
        if tree := seating.tree(task, reflection):
            return tree.cost
        routing = _routed(amplify, seating, _QUICK, bound)
        return 2 * (len(amplify.pairs) + routing.added) if routing else bound

    # Seatings are judged by the oracle's moves, each made twice, and by the amplify stage.
    for seating in _seatings(task, routers[sections[0]], bound, 2 * queries, amplify_gates):
        written, tree = {}, seating.tree(task, reflection)
        for section, router in routers.items():
            if section.amplifies and tree:
                continue
            if (routing := _best_routing(router, seating, bound)) is None:
                break
            written[section] = circuit = task.blank()
            write_routing(circuit, seating.qubits, seating.shape, router, routing, mirror=True)
        else:
            yield assembled(task, seating, sections, written, "mirrored swaps")


def _whole(task: CompileTask, router: Router, bound: int) -> Iterator[Draft]:
    """Yield drafts that are routed from end to end, and measured wherever the inputs end up."""
    from groverkit.compiler.routing.swap_replay import write_routing

    n = task.search.num_vars
    for seating in _seatings(task, router, bound, 1, lambda _: 0):
        if routing := _best_routing(router, seating, bound):
            circuit = task.blank()
            write_routing(circuit, seating.qubits, seating.shape, router, routing, mirror=False)
            inputs = [seating.qubits[wire] for wire in routing.end[:n]]
            yield replace(
                Draft.measuring(circuit, inputs, identity(n), "swaps"), shares=task.shares
            )


def _routed(router: Router, seating: Seating, beam: int, bound: int) -> Routing | None:
    """Route from a seating with a beam of this width, or return None after too many moves."""
    # Each wire holds a single qubit here, so sorting the wires by it gives each qubit's wire.
    start = sorted(range(seating.shape.size), key=seating.frame.__getitem__)
    limit = min(2 * bound + 100, 40 * len(router.pairs))
    return router.run(seating.shape, start, beam, limit)


def _best_routing(router: Router, seating: Seating, bound: int) -> Routing | None:
    """Route with a narrow, a middling and a wide beam, and return what adds the fewest gates."""
    wide = min(_WIDEST, max(2 * _QUICK, _FINAL_WORK // (len(router.pairs) + 1)))
    found = (_routed(router, seating, beam, bound) for beam in {_QUICK, wide // 4 + 1, wide})
    return min(filter(None, found), default=None)


def _seatings(
    task: CompileTask, router: Router, bound: int, times: int, rest: Callable[[Seating], int]
) -> list[Seating]:
    """Return the few seatings that cost the least, the best first.

    A seating's cost is `times` the gates that a quick run of `router` adds, plus `rest(seating)`,
    the gates of the rest of an iteration. `bound`, the fewest two-qubit gates found so far, limits
    the moves of each run.

    The first seatings come from routing the links forwards and then backwards, and starting again
    where the qubits end up (Li, Ding and Xie, arXiv:1809.02573). The later ones are variants of the
    best, with two qubits exchanged.
    """
    from groverkit.compiler.routing.swap_beam import Router

    rng, links = random.Random(task.seed), router.links
    width = len(links.last)
    backwards = Router(Links(links.forward[::-1], (), links.last), clean=range(0))
    places = regions(task.device, width)[:_SHAPES]
    # As many quick routings as the work allows, but no more than a few for each pair of wires.
    tries = max(8, min(6 * width**2, _SEATING_WORK // (_QUICK * (len(links.forward) + 60))))
    scores: dict[Seating, int] = {}
    best: list[Seating] = []

    def tried(seating: Seating) -> Routing | None:
        """Route quickly from a seating, and enter it in `best` if it is among the cheapest."""
        routing = _routed(router, seating, _QUICK, bound)
        if routing and seating not in scores:
            own = times * routing.added
            if len(best) < _LEADERS or own < scores[best[-1]]:
                scores[seating] = own + rest(seating)
                best[:] = sorted([seating, *best], key=scores.__getitem__)[:_LEADERS]
        return routing

    for attempt in range(max(1, tries // _TRIES_A_START)):
        (shape, qubits), start = places[attempt % len(places)], rng.sample(range(width), width)
        for _ in range(_ROUND_TRIPS):
            frame = tuple(1 << qubit for qubit in sorted(range(width), key=start.__getitem__))
            there = tried(Seating(shape, qubits, frame))
            back = there and backwards.run(shape, there.end, _QUICK, 2 * bound + 100)
            if not back:
                break
            start = back.end
    # Vary one of the best seatings, chosen from fewer and fewer of them as the tries run out.
    for attempt in range(tries * 2 // 3 if best else 0):
        seating = rng.choice(best[: 1 + _LEADERS * (tries - attempt) // tries])
        tried(seating.exchanged(*seating.some_wires(rng)))
    return best[:_FINALISTS]

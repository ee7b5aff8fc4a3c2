"""Where on a device to put the inputs and ancillas of an AND tree."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache

from groverkit.compiler.and_tree import Role, cheapest_ladder
from groverkit.compiler.device import Device
from groverkit.compiler.shapes import central_qubits

Layout = dict[int, Role]
_LAYOUTS = 3  # kept for each number of ancillas


def best_layout(device: Device, inputs: int, ancillas: int) -> Layout | None:
    """Return qubits on which the AND of `inputs` is cheap, with at most `ancillas` clean ones."""
    if device.complete:
        size = min(device.num_qubits, inputs + ancillas)
        return {q: "input" if q < inputs else "clean" for q in range(size)}
    found = _layouts(device, inputs, ancillas)
    return found[0] if found else None


@lru_cache(maxsize=256)
def _layouts(device: Device, inputs: int, ancillas: int) -> list[Layout]:
    """Grow the best layouts of one input fewer. The cheapest comes first, then the smallest."""
    if inputs == 1:
        return [{qubit: "input"} for qubit in central_qubits(device, 4)]
    scored = {}
    for smaller in _layouts(device, inputs - 1, ancillas):
        for layout in _grown(device.neighbours, smaller):
            key = frozenset(layout.items())
            if len(layout) <= inputs + ancillas and key not in scored:
                ladder = cheapest_ladder(device.neighbours, layout)
                scored[key] = (ladder.total if ladder else math.inf, len(layout)), layout
    kept: dict[int, dict[object, Layout]] = {}
    result = []
    for (cost, size), layout in sorted(scored.values(), key=lambda entry: entry[0]):
        group, form = kept.setdefault(size, {}), _form(device.neighbours, layout)
        if cost < math.inf and len(group) < _LAYOUTS and form not in group:
            group[form] = layout
            result.append(layout)
    return result


def _form(neighbours: Sequence[Sequence[int]], layout: Mapping[int, Role]) -> object:
    """Return a value that most layouts share only with their copies elsewhere on the device."""
    colour = {q: (role, len(neighbours[q])) for q, role in layout.items()}
    return tuple(
        sorted(
            (colour[q], *sorted(colour[r] for r in neighbours[q] if r in layout)) for q in layout
        )
    )


def _grown(neighbours: Sequence[Sequence[int]], layout: Layout) -> Iterator[Layout]:
    """Yield layouts with one more input: beside any qubit, or by making an input the AND of two."""

    def free(qubit: int, taken: Mapping[int, Role]) -> list[int]:
        """Return the neighbours that can be added without closing a ring."""
        unused = (other for other in neighbours[qubit] if other not in taken)
        return [q for q in unused if sum(r in taken for r in neighbours[q]) == 1][:3]

    def forks(qubit: int, base: Layout) -> Iterator[Layout]:
        for first in free(qubit, base):
            taken: Layout = {**base, qubit: "clean", first: "input"}
            for second in (*(q for q in free(qubit, taken) if q > first), *free(first, taken)):
                yield {**taken, second: "input"}

    for qubit, role in layout.items():
        for other in free(qubit, layout):
            yield {**layout, other: "input"}
        if role == "input":
            yield from forks(qubit, layout)
            for other in free(qubit, layout):
                yield from forks(other, {**layout, qubit: "clean", other: "clean"})

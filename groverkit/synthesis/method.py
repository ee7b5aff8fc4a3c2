"""What a synthesis method is, and what it hands back. All methods have this one shape.

A `Method` is a record of a `build` function, and of flags that tell the rest of synthesis how to
treat it. Each method's own file ends with such a record, and `portfolio.py` lists them.
`selection.py` calls `Method.candidates` on each, and keeps the cheapest `Candidate`. If that brings
`Evidence`, its final circuit is proved from it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, Protocol, TypeVar

from qiskit import QuantumCircuit

from groverkit.gates.cancel import cancelled
from groverkit.gates.gate_list import Gates
from groverkit.synthesis.formulas.outline import Outline
from groverkit.synthesis.formulas.program import Program

Job = TypeVar("Job")
"""What a method is given. That is a `Task`, except for several outputs and for few Toffolis."""


class Evidence(Protocol):
    """What a method knows of how it built a circuit, from which that circuit can be proved."""

    def proves(self, circuit: QuantumCircuit) -> bool:
        """Say whether this very circuit is proved to be the oracle. Nothing may be sampled."""


class Candidate(NamedTuple):
    """One exact circuit for a task.

    Attributes:
        gates: The sign flip, on the task's wires. A plan for few Toffolis leaves this empty, since
        its circuits are written from `logical`.
        logical: Makes the reversible programs that a drawing shows. Without it, an ESOP is drawn.
        evidence: If it is given, the candidate is refused unless this proves its final circuit.
        outline: Makes a summary of what the gates compute, from which `promise.py` learns whether
        they give the answers away. It is needed only where `logical` would not show that, or is
        dear to make.
    """

    gates: Gates
    logical: Callable[[], Sequence[Program]] | None = None
    evidence: Evidence | None = None
    outline: Callable[[], Outline] | None = None


@dataclass(frozen=True)
class Method(Generic[Job]):
    """A way to build oracles, with all that the rest of synthesis needs to know about it.

    Attributes:
        name: What users pass as `method=`.
        build: Yields any number of candidates for a job: none if the method does not apply.
        evaluates: Whether it needs the function's values. If not, it follows the formula.
        most_ancillas: Set if it has no use for more than a few ancillas.
        as_built: Its gates are left exactly as they are. Otherwise neighbours are cancelled.
        polished: Whether the passes of `polishing/` may rewrite its best circuits.
        has_evidence: Whether its candidates carry their own proof.
        claims: Says that a job is its own. The other methods that follow the formula would take
            long on it and gain little, so they then run only if the user names them.
    """

    name: str
    build: Callable[[Job], Iterator[Candidate]]
    evaluates: bool = True
    most_ancillas: int | None = None
    as_built: bool = False
    polished: bool = True
    has_evidence: bool = False
    claims: Callable[[Job], bool] | None = None

    def candidates(self, job: Job) -> Iterator[Candidate]:
        """Yield the method's candidates, ready to be compared."""
        for found in self.build(job):
            yield found if self.as_built else found._replace(gates=cancelled(found.gates))


def gates_only(build: Callable[[Job], Iterable[Gates]]) -> Callable[[Job], Iterator[Candidate]]:
    """Return the `build` of a method that has nothing to hand back but gates."""
    return lambda job: map(Candidate, build(job))


def by_name(*methods: Method[Job]) -> dict[str, Method[Job]]:
    """Return methods by their names, in order."""
    return {method.name: method for method in methods}

"""`Oracle`, the result of synthesis: a verified circuit, and what is known about it.

Nothing is built here. `selection.py`, `formulas/toffolis/oracles.py` and `custom.py` make oracles,
and this file holds their circuits, counts their gates and prints their summary. An oracle has up to
three circuits:

- `circuit` is unitary, in one-qubit gates, CX and CZ. It comes from the base class `Costed`.
- `logical` has multi-controlled gates, for reading. It is made on first use.
- `measured` erases ancillas by measurement. Only an oracle made for few Toffolis has it.

An oracle is *enumerated* if the methods were allowed to evaluate or solve the function, so that its
gates may simply list the answers. It is *structural* if it had to be built from the formula alone.
Its `exposure` says whether the answers can be read off it even so. `notes` passes either warning on
to the result of a search.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from qiskit import QuantumCircuit

from groverkit.formats.legend import Legend
from groverkit.gates.clifford_t import T_PER_TOFFOLI, TOFFOLIS, toffolis_among
from groverkit.logic import BooleanFunction, Marked, TruthTable
from groverkit.support.errors import GroverkitError
from groverkit.support.summary import Summary
from groverkit.support.words import plural
from groverkit.synthesis.costed import Costed
from groverkit.synthesis.formulas.exposure import Exposure
from groverkit.verification.verdict import Kind, Verification

CostModel = Literal["two-qubit", "toffoli"]
"""What an oracle is made to have few of."""

ENUMERATED_NOTE = "This oracle is enumerated, so it may hold the answers"
SHOWN_NOTE = "The answers can be read off this oracle, so a search with it proves nothing."


class NotCounted(GroverkitError, AttributeError):
    """An oracle has no count of Toffolis. It is an `AttributeError` so that `hasattr` works."""


def enumerated_note(function: BooleanFunction) -> str:
    """Return the note on an enumerated oracle, with the way to avoid that where there is one."""
    if isinstance(function, Marked | TruthTable):
        return f"{ENUMERATED_NOTE}."
    return f"{ENUMERATED_NOTE}; structural=True (--structural) avoids that."


@dataclass(frozen=True)
class Optimality:
    """What is proved about the oracle's cost: none of the circuits `among` goes below the bound.

    The cost is in two-qubit gates, or in Toffolis if the oracle was made for those. `minimal` says
    that this oracle needs no more than the bound.
    """

    minimal: bool
    lower_bound: int
    among: str

    def __str__(self) -> str:
        if self.minimal:
            return f"proved minimal among {self.among}"
        if self.lower_bound > 0:
            return f"not proved minimal; at least {self.lower_bound} among {self.among}"
        return "not proved minimal"


@dataclass(frozen=True, eq=False, repr=False)
class Oracle(Costed):
    """A verified oracle. Its qubits are the inputs, a Boolean oracle's output, then ancillas.

    `ancilla_cap` and `method_given` record what was asked for, so that whatever builds the oracle
    anew can keep to it.
    """

    function: BooleanFunction
    kind: Kind
    method: str
    structural: bool
    enumerated: bool
    verification: Verification
    optimality: Optimality
    _circuit: QuantumCircuit | Callable[[], QuantumCircuit]
    _make_logical: Callable[[], QuantumCircuit] = field(repr=False)
    ancilla_cap: int | None = None
    method_given: bool = False
    exposure: Exposure = field(default_factory=Exposure)
    _measured: QuantumCircuit | None = None

    def _labelled(self, circuit: QuantumCircuit) -> QuantumCircuit:
        """Attach to a circuit the metadata that says what its input qubits stand for."""
        circuit.metadata = Legend.of(self.function).metadata()
        return circuit

    @property
    def logical(self) -> QuantumCircuit:
        """The same oracle in X and multi-controlled X or Z. Each call returns a copy."""
        return self._logical.copy()

    @cached_property
    def _logical(self) -> QuantumCircuit:
        return self._labelled(self._make_logical())

    @property
    def cost(self) -> CostModel:
        """What the oracle was made to have few of."""
        return "two-qubit" if self._measured is None else "toffoli"

    @property
    def measured(self) -> QuantumCircuit:
        """The circuit that erases its ANDs by measurement. Each call returns a copy.

        Whatever the outcomes, it equals `circuit` up to a global sign. It needs `cost="toffoli"`.
        """
        # Qiskit 2.6 panics when an `if_test` is deleted from the result of `copy()`.
        circuit = self._counted.copy_empty_like()
        circuit.global_phase = 0
        circuit.compose(self._counted, inplace=True)
        return self._labelled(circuit)

    @property
    def toffolis(self) -> int:
        """The number of CCX and CCZ gates in `measured`."""
        return toffolis_among(self._counted.count_ops())

    @property
    def t_gates(self) -> int:
        """The T gates of `measured`, at four for each Toffoli. It has no other rotations."""
        return T_PER_TOFFOLI * self.toffolis

    @cached_property
    def toffoli_depth(self) -> int:
        """The most Toffolis on any path through `measured`."""
        return int(self._counted.depth(lambda item: item.name in TOFFOLIS))

    @property
    def _measurements(self) -> int:
        return int(self._counted.count_ops().get("measure", 0))

    @property
    def _counted(self) -> QuantumCircuit:
        """The measured circuit, in which Toffolis are counted. Raises if there is none."""
        if self._measured is None:
            raise NotCounted(
                "This oracle was not made for few Toffolis, so it has no count of them and no "
                f"measured form. Make one with gk.{self.kind}_oracle(oracle.function, "
                "cost='toffoli'), or with --cost toffoli."
            )
        return self._measured

    @property
    def num_qubits(self) -> int:
        """The number of qubits in all."""
        return int((self._unitary if self._measured is None else self._measured).num_qubits)

    @property
    def num_vars(self) -> int:
        """The number of inputs."""
        return self.function.num_vars

    @property
    def ancillas(self) -> int:
        """The number of qubits that start and end in |0>."""
        return self.num_qubits - self.num_vars - (self.kind == "boolean")

    @property
    def shows_answers(self) -> bool:
        """Whether the answers can be read off the circuit, although it is not enumerated."""
        return self.exposure.shows_answers

    @property
    def notes(self) -> tuple[str, ...]:
        """What any search with this oracle must admit."""
        if self.enumerated:
            return (enumerated_note(self.function),)
        return (SHOWN_NOTE,) if self.shows_answers else ()

    def _cost_facts(self, registers: str, remark: str = "") -> tuple[tuple[str, str], ...]:
        if self.cost == "two-qubit":
            return super()._cost_facts(registers, remark)
        return (
            ("Toffolis", f"{self.toffolis:,}"),
            ("T gates", f"{self.t_gates:,}"),
            ("Toffoli depth", f"{self.toffoli_depth:,}"),
            *self._other_facts(registers),
        )

    def summary(self) -> Summary:
        output = ", 1 output" if self.kind == "boolean" else ""
        unsolved = "no: built from the formula alone"
        if self.shows_answers:
            unsolved = "no, but the answers can be read off the circuit"
        if self.method == "custom":
            unsolved = "not known: your own circuit"
        facts = (
            *self._cost_facts(plural(self.num_vars, "input") + output),
            ("Verified", str(self.verification)),
            ("Optimality", str(self.optimality)),
            ("Enumerated", "yes" if self.enumerated else unsolved),
        )
        return Summary(f"{self.kind.capitalize()} oracle", facts, notes=self.notes)

    def __repr__(self) -> str:
        if self.cost == "toffoli":
            cost = f"{plural(self.toffolis, 'Toffoli')} on {self.num_qubits} qubits"
        else:
            cost = f"{self.two_qubit_gates} two-qubit gates on {self.num_qubits} qubits"
        return (
            f"<{self.kind} oracle of {plural(self.num_vars, 'variable')}: {cost}, by {self.method}>"
        )

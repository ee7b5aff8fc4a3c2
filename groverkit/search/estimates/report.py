"""`Estimate`, the result of `gk.estimate`: the cost of a search, and its printed summary.

`request.py` works out the figures, and this file only presents them. An estimate always has the
qubits, iterations and success. Its three private fields are set only if the user asked for more:

- With `error_rate`, `_code` holds the assumptions about the surface code, and `_hardware` the
  error-corrected machine that they lead to.
- With `classical_rate`, `_race` holds the comparison with classical machines.

Times are kept as `Decimal`, since they may be too large for a float.
"""

from __future__ import annotations

from dataclasses import dataclass, fields
from decimal import Decimal
from typing import Any

from groverkit.gates.clifford_t import T_PER_TOFFOLI
from groverkit.search import theory
from groverkit.search.estimates.race import Race
from groverkit.search.estimates.surface_code import MODEL, Hardware, SurfaceCode
from groverkit.search.wording import duration, percent
from groverkit.support.summary import Summarised, Summary
from groverkit.support.words import amount, plural

# The properties that `to_dict` lists after the fields.
_DERIVED = (
    "seconds",
    "classical_queries",
    "t_gates",
    "code_distance",
    "physical_qubits",
    "factory_qubits",
    "classical_seconds",
    "faster",
    "crossover_vars",
)


@dataclass(frozen=True, repr=False)
class Estimate(Summarised):
    """The cost of one shot. What was not asked for, or cannot be known, is None.

    Gates are counted over all iterations and all `machines`. Qubits, iterations, depths and time
    are those of one machine. `depth` counts the layers of two-qubit gates, stage after stage.
    Two-qubit gates are not counted under error correction, where they are nearly free.
    """

    items: int
    solutions: int
    iterations: int
    success: float
    qubits: int
    two_qubit_gates: int | None
    depth: int | None
    gate_time: float
    notes: tuple[str, ...] = ()
    machines: int = 1
    toffolis: int | None = None
    toffoli_depth: int | None = None
    _code: SurfaceCode | None = None
    _hardware: Hardware | None = None
    _race: Race | None = None

    @property
    def t_gates(self) -> int | None:
        """The T gates that the Toffolis take, four for each."""
        return None if self.toffolis is None else T_PER_TOFFOLI * self.toffolis

    @property
    def code_distance(self) -> int | None:
        """The distance of the surface code that keeps the data within the error budget."""
        return None if self._hardware is None else self._hardware.distance

    @property
    def physical_qubits(self) -> int | None:
        """The physical qubits of one machine, its factories of magic states included."""
        return None if self._hardware is None else self._hardware.qubits

    @property
    def factory_qubits(self) -> int | None:
        """How many of the physical qubits are in factories."""
        return None if self._hardware is None else self._hardware.factory_qubits

    @property
    def seconds(self) -> float:
        """The run time on the surface code, or else at `gate_time` a layer.

        It is infinite past the range of a float, where the printed summary still has it.
        """
        return float(self._seconds)

    @property
    def _seconds(self) -> Decimal:
        if self._hardware is not None:
            return self._hardware.seconds
        return (self.depth or 0) * Decimal(self.gate_time)

    @property
    def classical_queries(self) -> float:
        """How many items a classical search by queries expects to try."""
        return theory.classical_queries(self.items, self.solutions)

    @property
    def classical_seconds(self) -> float | None:
        """The time that as many classical machines expect to need, at `classical_rate` each."""
        return None if self._race is None else float(self._race.seconds)

    @property
    def faster(self) -> str | None:
        """Which side expects to find a solution first: "classical" or "quantum"."""
        return None if self._race is None else self._race.faster

    @property
    def crossover_vars(self) -> int | None:
        """From how many variables on Grover's search is faster, with iterations of this cost."""
        return None if self._race is None else self._race.crossover

    def to_dict(self) -> dict[str, Any]:
        """Return every figure by its name."""
        names = [field.name for field in fields(self) if not field.name.startswith("_")]
        return {name: getattr(self, name) for name in (*names, *_DERIVED)}

    def summary(self) -> Summary:
        several = self.machines > 1
        each = " on each machine" if several else ""
        facts = [
            ("Items", amount(self.items)),
            ("Solutions assumed", amount(self.solutions)),
            *([("Machines", amount(self.machines))] if several else []),
            ("Oracle queries", amount(self.iterations) + each),
            ("Classical queries", amount(Decimal(self.items + 1) / (self.solutions + 1))),
            ("Ideal success", percent(self.success)),
            ("Qubits" if self._code is None else "Logical qubits", amount(self.qubits) + each),
            *self._gate_facts(each),
            *self._time_facts(each),
        ]
        if self._race is not None:
            facts.append(("Classical rate", f"{amount(self._race.rate)} items a second{each}"))
        verdict = (self._race.verdict(self._seconds, self.machines),) if self._race else ()
        notes = (*self.notes, self._assumptions(), _BLIND_SEARCH_NOTE)
        return Summary("Estimate for a Grover search", tuple(facts), notes=notes, answer=verdict)

    def _gate_facts(self, each: str) -> list[tuple[str, str]]:
        """Return the summary's lines on gates. `each` is empty if there is one machine."""
        in_all = " in all" if each else ""
        facts = []
        if self.two_qubit_gates is not None:
            facts += [("Two-qubit gates", amount(self.two_qubit_gates) + in_all)]
            facts += [("Two-qubit depth", amount(self.depth or 0))]
        if self.toffolis is not None:
            facts += [("Toffolis", amount(self.toffolis) + in_all)]
            facts += [("T gates", amount(self.t_gates or 0) + in_all)]
            facts += [("Toffoli depth", amount(self.toffoli_depth or 0))]
        return facts

    def _time_facts(self, each: str) -> list[tuple[str, str]]:
        """Return the lines on run time and error correction. `each` follows a machine's figure."""
        time = duration(self._seconds)
        if self._code is None or self._hardware is None:
            return [("Run time", f"{time}, at {duration(self.gate_time)} a layer")]
        machine = self._hardware
        factories = f"{amount(machine.factory_qubits)} in {plural(machine.factories, 'factory')}"
        return [
            ("Code distance", amount(machine.distance)),
            ("Physical qubits", f"{amount(machine.qubits)}{each} ({factories})"),
            ("Run time", f"{time}, at {duration(self._code.cycle_time)} a cycle"),
        ]

    def _assumptions(self) -> str:
        """Return the note on what kind of machine the figures are for."""
        if self._code is not None:
            return (
                f"This is the surface code as in {MODEL}, with physical errors of "
                f"{self._code.error_rate:g} and a {percent(self._code.error_budget)} chance that a "
                "machine's run fails. It does one Toffoli at a time."
            )
        # At this error a gate, a machine expects one fault in its run.
        error = 1 / Decimal(max(1, (self.two_qubit_gates or 0) // self.machines))
        return (
            "This is one shot on all-to-all qubits with no error correction, so the error of a "
            f"gate must be well below {error:.1e}. error_rate= (--error-rate) adds correction."
        )

    def __repr__(self) -> str:
        gates = f"{amount(self.two_qubit_gates or 0)} two-qubit gates"
        if self.toffolis is not None:
            gates = plural(self.toffolis, "Toffoli")
        where = f"{self.qubits} qubits"
        if self.machines > 1:
            where = f"{amount(self.machines)} machines of {where}"
        return f"<Estimate: {gates} on {where}, {duration(self._seconds)}>"


_BLIND_SEARCH_NOTE = (
    "The classical figures are for trying items blindly: a solver that uses the problem's "
    "structure may need far less."
)

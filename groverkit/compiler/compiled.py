"""`Compiled`, the record that `compile` returns: a native circuit, its decoder and its figures.

`build.py` fills in the fields. The properties count the circuit's gates and qubits, `notes` words
the caveats, and `summary` lays all of it out as the table that is printed. Nothing is compiled
here.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field

from qiskit import QuantumCircuit
from qiskit.providers import BackendV2

from groverkit.compiler.decoder import Decoder
from groverkit.compiler.iterations import IterationChoice, rounded
from groverkit.compiler.lowering.transpiler import schedule
from groverkit.compiler.prediction import predicted_success
from groverkit.compiler.used_qubits import active_qubits, measured_qubits
from groverkit.formats.readout import Readout
from groverkit.hardware.profile import Profile
from groverkit.logic.function import default_names
from groverkit.search import Search
from groverkit.search.wording import SHARED_WORK, no_comparison
from groverkit.support.summary import Summarised, Summary

_MOST_LISTED = 16  # qubits that a summary names


@dataclass(frozen=True, eq=False, repr=False)
class Compiled(Summarised):
    """A native circuit, and the decoder of its measured bits.

    - `search` is the search that was compiled. If noise decided its iterations, `choice` holds the
      comparison of lengths. Otherwise `choice` is None.
    - `method` names the compiler method whose circuit won.
    - `qiskit_gates` is the fewest two-qubit gates that Qiskit's level 3 gave the same search.
    - `survival` is the estimated chance that a shot meets no error, and `duration` is the seconds
      that a shot takes. Both are None without a calibration.
    - `rebuilt` says that the queries were made anew from the oracle's function, so the oracle's own
      method and cost do not describe them.
    - `shares_work` says that what one query computed stays in place for the next.
    - `checked` says that the circuit was small enough to be simulated and compared with its search.
    """

    search: Search
    backend: BackendV2
    profile: Profile
    decoder: Decoder
    method: str
    qiskit_gates: int
    survival: float | None
    duration: float | None
    choice: IterationChoice | None
    _circuit: QuantumCircuit = field(repr=False)
    _asked: Search | None = None  # the search as the user gave it, if noise then set its length
    rebuilt: bool = False
    shares_work: bool = False
    checked: bool = False
    _finishing_note: str = ""  # a note on the provider's own transpiler passes, if there is one

    def __post_init__(self) -> None:
        # The circuit carries its variables' names and its decoder, so that an export can be read.
        function = self.search.function
        names = function.variables if function else default_names(self.search.num_vars)
        self._circuit.metadata = Readout(names, self.decoder.rows).metadata()

    @property
    def circuit(self) -> QuantumCircuit:
        """The circuit, with one classical register "meas". Each call returns a copy."""
        return self._circuit.copy()

    def scheduled(self) -> QuantumCircuit:
        """Return the circuit with its waits as delays, which a noise model needs to see them."""
        return self.circuit if self.duration is None else schedule(self._circuit, self.backend)

    def decode(self, bits: str) -> str:
        """Return the assignment that a measured bit string stands for, variable 0 rightmost."""
        return self.decoder(bits)

    @property
    def iterations(self) -> int:
        """The number of iterations in the circuit."""
        return self.search.iterations

    @property
    def two_qubit_gates(self) -> int:
        """The number of native two-qubit gates."""
        return int(self._circuit.num_nonlocal_gates())

    @property
    def one_qubit_gates(self) -> int:
        """The number of native one-qubit gates, RZ included."""
        singles = (gate.name for gate in self._circuit.data if len(gate.qubits) == 1)
        return sum(name not in ("measure", "reset", "delay", "barrier") for name in singles)

    @property
    def depth(self) -> int:
        """The depth, counting all gates and the measurement."""
        return int(self._circuit.depth())

    @property
    def qubits(self) -> tuple[int, ...]:
        """The backend's qubits that take part."""
        return active_qubits(self._circuit)

    @property
    def measured_qubits(self) -> tuple[int, ...]:
        """The backend's qubit behind each classical bit."""
        return measured_qubits(self._circuit)

    @property
    def rotation_angle(self) -> float | None:
        """For trapped ions, the sum of |θ| over the pulses R(θ, φ), in radians."""
        return self._total_angle("r") if self.profile.is_ion else None

    @property
    def xx_angle(self) -> float | None:
        """For trapped ions, the sum of |χ| over the gates XX(χ) = RXX(2χ), in radians."""
        return self._total_angle("rxx") / 2 if self.profile.is_ion else None

    def _total_angle(self, name: str) -> float:
        return math.fsum(abs(gate.params[0]) for gate in self._circuit.data if gate.name == name)

    @property
    def predicted_success(self) -> float | None:
        """The success expected under the backend's noise. It needs the number of solutions."""
        if self.survival is None or self.search.function is None:
            return None
        return predicted_success(self.search, self.survival)

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader must know of the compilation, beyond `search.notes`. Results keep it."""
        notes = [self.choice.note] if self.choice else []
        if self._finishing_note:
            notes.append(self._finishing_note)
        if self.rebuilt:
            notes.append(
                f"The oracle was rebuilt for the device as {self.method}. keep_oracle=True "
                "(--keep-oracle) runs its own gates."
            )
        if self.shares_work:
            # "frames = false" is the line of a profile's file that keeps the stages apart.
            notes.append(
                f"{SHARED_WORK} Each query keeps its sign flip, but what it computed from inputs "
                "that a step leaves alone stays computed. frames = false (--separate) keeps each "
                "query whole."
            )
        if not self.checked:
            notes.append(
                "The compiler's last check was not done: the circuit is too large to simulate and "
                "compare with its search. What is said of the oracle's verification holds for the "
                "oracle before it was compiled."
            )
        return tuple(notes)

    @property
    def all_notes(self) -> tuple[str, ...]:
        """`notes`, then those of the search as it was asked for, before noise set its length."""
        notes = list(self.notes)
        if not self.decoder.is_identity:
            notes.append("The measured bits are parities of the variables: decode them.")
        return (*notes, *(self._asked or self.search).notes)

    def summary(self) -> Summary:
        # Name the kinds of two-qubit gate that occur, in the profile's order: "12 CZ and RZZ".
        used = {gate.name for gate in self._circuit.data if len(gate.qubits) == 2} - {"barrier"}
        listed = dict.fromkeys([*self.profile.two_qubit_gates, *sorted(used)])
        gates = " and ".join(name.upper() for name in listed if name in used)
        count = f"{self.two_qubit_gates:,} {gates.replace('RXX', 'XX')}".strip()
        facts = [
            ("Profile", self.profile.name + ("" if self.profile.frames else ", separate stages")),
            ("Iterations", f"{self.iterations:,}"),
            ("Two-qubit gates", f"{count} (Qiskit's level 3: {self.qiskit_gates:,})"),
            ("One-qubit gates", f"{self.one_qubit_gates:,}"),
            ("Depth", f"{self.depth:,}"),
            ("Qubits", f"{len(self.qubits)}: {_listed(self.qubits)}"),
            ("Measured", _listed(self.measured_qubits)),
            ("Method", self.method),
            ("Oracle", "rebuilt from its function" if self.rebuilt else "its own gates, routed"),
            ("Last check", "same outcomes as the search" if self.checked else "not done"),
        ]
        if self.rotation_angle is not None and self.xx_angle is not None:
            pulses, pairs = self.rotation_angle / math.pi, self.xx_angle / math.pi
            facts.insert(4, ("Rotation angle", f"{pulses:,.2f}π in R, {pairs:,.2f}π in XX"))
        if self.duration is not None:
            facts.append(("Duration", f"{self.duration * 1e6:,.1f} µs a shot"))
        if (predicted := self.predicted_success) is not None:
            ideal, classical = self.search.ideal_success, self.search.classical_success
            beside = f"ideal {rounded(ideal)}, classical {rounded(classical)}"
            facts.append(("Predicted success", f"{rounded(predicted)} ({beside})"))
        # `search.doubt` is a reason, if any, why beating classical search would prove nothing here.
        # `no_comparison` makes a sentence of it, which is needed only beside a predicted success.
        doubts = [no_comparison(self.search.doubt)] if predicted and self.search.doubt else []
        table = self.choice.summary() if self.choice else Summary("")
        title = f"{self.search.title} compiled for {self.backend.name}"
        return Summary(title, tuple(facts), table.header, table.rows, (*doubts, *self.all_notes))

    def __repr__(self) -> str:
        cost = f"{self.two_qubit_gates} two-qubit gates on {len(self.qubits)} qubits"
        return f"<search compiled for {self.backend.name}: {cost}, by {self.method}>"


def _listed(qubits: tuple[int, ...]) -> str:
    """Return the first few qubits as text, with an ellipsis if there are more."""
    shown = ", ".join(map(str, qubits[:_MOST_LISTED]))
    return shown + ", …" if len(qubits) > _MOST_LISTED else shown

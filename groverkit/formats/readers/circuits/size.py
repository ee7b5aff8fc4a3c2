"""How large a circuit will be, counted before it is built.

A short file can describe a vast circuit: by one wide register, or by forty gates that each call
the one before twice. Qiskit would build either without a pause for Ctrl-C.

So each reader of circuits first adds up a file's registers and gate calls in a `Size`, which raises
as soon as a total passes its limit. For each gate that the file defines, `defined_by` works out
once how many gates a call of it stands for, as an `Expansion`.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from groverkit.formats.limits import MAX_ORACLE_VARS, within
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

MAX_BITS = 999_999  # qubits, and likewise classical bits
MAX_GATES = 2_000_000
MAX_DEPTH = 50  # of gates defined by other gates
_QUBITS_OF_A_GATE = 3  # how many further qubits each gate may account for


class Expansion(NamedTuple):
    """How many gates one call stands for, and through how many levels of definitions."""

    gates: int = 1
    depth: int = 0

    def times(self, factor: int) -> Expansion:
        """Return the expansion of so many calls in a row."""
        return self._replace(gates=self.gates * factor)


def defined_by(calls: Iterable[Expansion]) -> Expansion:
    """Return the expansion of a gate whose body makes these calls, or raise if it is too large.

    The gate itself counts as one, since opening an empty gate is work too.

    >>> twice = defined_by([Expansion(), Expansion()])
    >>> defined_by([twice, twice])
    Expansion(gates=7, depth=2)
    """
    body = list(calls)
    depth = shallow_enough(1 + max((call.depth for call in body), default=0))
    return Expansion(few_enough_gates(1 + sum(call.gates for call in body)), depth)


def shallow_enough(depth: int) -> int:
    """Return how deep definitions are nested, or raise if that is above the limit."""
    return within(depth, MAX_DEPTH, "levels of gates within gates", "Write the inner gates out.")


def few_enough_gates(gates: int) -> int:
    """Return a number of gates, or raise if it is above the limit."""
    return within(gates, MAX_GATES, "gates once each is written out", "Give a smaller circuit.")


def few_enough_bits(bits: int, what: str = "qubits") -> int:
    """Return a number of qubits or bits, or raise if it is above the limit."""
    if bits > MAX_BITS:
        number = f"{bits:,}" if bits < 10**18 else shown(bits)
        raise GroverkitError(f"It has {number} {what}. Keep below a million.")
    return bits


class Size:
    """The running totals of a file's qubits, classical bits and gates, statement by statement.

    `own` has the expansion of each gate that the file defines, and `registers` the width of each
    quantum register.
    """

    def __init__(self) -> None:
        self.own: dict[str, Expansion] = {}
        self.registers: dict[str, int] = {}
        self.qubits = self.bits = self.gates = 0

    def add_qubits(self, name: str, count: int) -> None:
        self.registers[name] = count
        self.qubits = few_enough_bits(self.qubits + count)

    def add_bits(self, count: int) -> None:
        self.bits = few_enough_bits(self.bits + count, "classical bits")

    def add_gates(self, count: int) -> None:
        self.gates = few_enough_gates(self.gates + count)

    def check_idle(self) -> None:
        """Raise if the whole file has more qubits than any oracle's inputs and its gates explain.

        Qiskit takes seconds to make so many, even if nothing is done with them.
        """
        most = MAX_ORACLE_VARS + _QUBITS_OF_A_GATE * self.gates
        remedy = "Declare only those that the gates use."
        within(max(self.qubits, self.bits), most, "qubits or bits for so few gates", remedy)

    def expansion(self, name: str) -> Expansion:
        """Return what one call of a gate stands for."""
        return self.own.get(name, Expansion())

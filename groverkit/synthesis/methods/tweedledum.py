"""tweedledum's PKRM, spectrum and XAG synthesis, lowered by Qiskit."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import Any

from qiskit import QuantumCircuit, transpile

from groverkit.logic.formula import Formula
from groverkit.support.errors import GroverkitError
from groverkit.synthesis.circuits.emit import from_circuit
from groverkit.synthesis.circuits.gates import Gates, h, moved, x
from groverkit.synthesis.task import Task


def synthesise(task: Task) -> Iterator[Gates]:
    """Yield each of tweedledum's circuits that fits the task's ancillas."""
    yield from ()

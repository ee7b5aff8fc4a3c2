"""A native circuit and its noise, in the form that the kernels run.

Every native two-qubit gate is a diagonal one, a *link*, between one-qubit gates. CX, for example,
is CZ between two Hadamards on the target. All one-qubit gates between two links of a qubit become
one *turn*, which is applied straight after the first link.

An error may strike in the middle of a turn. Its *site* keeps the rest of that turn, R. Since the
state has been through R already, the error E is applied as R E R†, which comes to the same.

`noisy_circuit` takes a Qiskit circuit and a source of errors, and returns a `NoisyCircuit`. It
walks the circuit backwards and keeps, for each qubit, the product of its one-qubit gates from there
to its next link. That product is the R of any error on the way, and becomes a turn when a link is
reached. What is left at the start, applied to |0>, is the qubit's starting state. A `Matrix` is the
four entries of a 2×2 matrix, row by row.
"""

from __future__ import annotations

import cmath
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, Gate
from qiskit.utils.units import apply_prefix

from groverkit.compiler.used_qubits import active_qubits, measured_qubits
from groverkit.execution.sparse.channels import Channel, Errors, Misreading, Unsupported
from groverkit.execution.sparse.kernels import UNDECIDED, Complexes, Links
from groverkit.gates.emit import HADAMARD, IDENTITY, Matrix, product

MOST_JOINS = 4  # the qubits whose terms the rehearsal may have merged after one link
_MOST_MEASURED = 62  # an outcome is one integer
_X: Matrix = (0, 1, 1, 0)


class Site(NamedTuple):
    """A place where the error `channel` may happen: just before the link numbered `position`.

    `qubits` are the qubits that it strikes, numbered as in the simulated state. For each of them,
    `rests` has the product of the one-qubit gates between the error and that qubit's next link, or
    the end of the circuit. The module's docstring calls this product R.
    """

    position: int
    channel: Channel
    qubits: Sequence[int]
    rests: Sequence[Matrix]


@dataclass(frozen=True)
class NoisyCircuit:
    """A circuit ready to simulate: its `start`, its `links`, and the `sites` of its errors.

    `start` has a row for each qubit, with its state before its first link. The rehearsal, a first
    run without errors, fills in the last two fields.

    `measured` lists the qubits that are read, in the order of the classical bits, and `misreadings`
    has their readout errors. `notes` says what was approximated or left out of the noise.
    """

    start: Complexes
    links: Links
    sites: list[Site]
    measured: list[int]
    misreadings: list[Misreading]
    notes: tuple[str, ...]
    clean_states: Complexes  # [link, side]: the qubit's state after it, or zeros if it is entangled
    clean_terms: int = 0  # the most terms that the state had in that run

    @cached_property
    def chances(self) -> NDArray[np.float64]:
        """The chance of an error at each site."""
        return np.array([site.channel.chance for site in self.sites], np.float64)


class _Form(NamedTuple):
    """A two-qubit gate as one-qubit gates, then a diagonal, then one-qubit gates."""

    before: tuple[Matrix, Matrix]
    diagonal: Matrix
    after: tuple[Matrix, Matrix]


def noisy_circuit(circuit: QuantumCircuit, errors: Errors) -> NoisyCircuit:
    """Return a circuit as links and error sites. It must measure only at its end.

    Raise `Unsupported` if the sparse simulation cannot take its gates or its noise.
    """
    # A place is a qubit's number in the circuit, by which its errors are looked up. A wire is its
    # number in the simulated state, which leaves out the unused qubits.
    places = {qubit: place for place, qubit in enumerate(circuit.qubits)}
    wires = {place: wire for wire, place in enumerate(active_qubits(circuit))}
    after, turns = cache(errors.after), [IDENTITY] * len(wires)
    pairs, diagonals, link_turns, sites = [], [], [], []
    position = circuit.num_nonlocal_gates()  # the number of the next link, counting down
    for step in reversed(_gates_and_waits(circuit)):  # backwards, so that `turns` holds each R
        qubits = tuple([places[qubit] for qubit in step.qubits])
        seconds = _seconds(step, errors.tick) if step.name == "delay" else 0.0
        for channel in reversed(after(step.name, qubits, seconds)):
            struck = [wires[qubit] for qubit in channel.qubits]
            sites.append(Site(position, channel, struck, [turns[wire] for wire in struck]))
        if len(qubits) == 2:
            form, pair = _form(step.name, *step.params), [wires[qubit] for qubit in qubits]
            pairs.append(pair)
            diagonals.append(form.diagonal)
            link_turns.append([product(turns[wire], last) for wire, last in zip(pair, form.after)])
            turns[pair[0]], turns[pair[1]] = form.before
            position -= 1
        elif step.name != "delay":
            wire = wires[qubits[0]]
            turns[wire] = product(turns[wire], tuple(step.matrix.ravel().tolist()))
    links = Links(
        qubits=np.array(pairs[::-1], np.int64).reshape(-1, 2),
        diagonals=np.array(diagonals[::-1], np.complex128).reshape(-1, 2, 2),
        turns=np.array(link_turns[::-1], np.complex128).reshape(-1, 2, 2, 2),
        controls=np.full(len(pairs), UNDECIDED, np.int64),
        joins=np.full((len(pairs), MOST_JOINS), -1, np.int64),
    )
    start = np.array([(turn[0], turn[2]) for turn in turns], np.complex128)  # column 0
    read = measured_qubits(circuit)
    misreadings = [errors.misreading(qubit) for qubit in read]
    measured = [wires[qubit] for qubit in read]
    unknown = np.zeros((len(pairs), 2, 2), np.complex128)
    return NoisyCircuit(start, links, sites[::-1], measured, misreadings, errors.notes, unknown)


def _gates_and_waits(circuit: QuantumCircuit) -> list[CircuitInstruction]:
    """Return the gates, and the delays between a qubit's first gate and its measurement."""
    steps, started, read = [], set(), set()
    for step in circuit.data:
        if step.name == "measure":
            read.update(step.qubits)
        elif step.name == "delay":
            if step.qubits[0] in started and step.qubits[0] not in read:
                steps.append(step)
        elif step.name != "barrier":
            gate = step.is_standard_gate() or isinstance(step.operation, Gate)
            if not gate or step.matrix is None or len(step.qubits) > 2 or read & {*step.qubits}:
                raise Unsupported("use a circuit of native gates that measures only at its end")
            started.update(step.qubits)
            steps.append(step)
    if not len(measured_qubits(circuit)) == circuit.num_clbits <= _MOST_MEASURED:
        raise Unsupported(f"measure into every classical bit, and at most {_MOST_MEASURED}")
    return steps


def _seconds(delay: CircuitInstruction, tick: float | None) -> float:
    """Return the length of a delay in seconds. `tick` is the length of the device's unit, dt."""
    length, unit = delay.params[0], delay.operation.unit
    return float(length * (tick or 0.0) if unit == "dt" else apply_prefix(length, unit))


@lru_cache(maxsize=1024)
def _form(name: str, angle: float = 0.0, *_: float) -> _Form:
    """Return a native two-qubit gate as a diagonal between one-qubit gates, up to a phase."""
    # The changes of basis: none, a Hadamard on the second qubit, or one on both.
    plain, second, both = (IDENTITY, IDENTITY), (IDENTITY, HADAMARD), (HADAMARD, HADAMARD)
    if name in ("cz", "cx"):
        basis = plain if name == "cz" else second
        return _Form(basis, (1, 1, 1, -1), basis)
    if name in ("rzz", "rxx"):
        basis, odd = plain if name == "rzz" else both, cmath.exp(1j * angle)
        return _Form(basis, (1, odd, odd, 1), basis)
    if name == "ecr":  # a quarter turn about ZX, and then X on the first qubit
        return _Form(second, (1, 1j, 1j, 1), (_X, HADAMARD))
    raise Unsupported("use a noise model on the gates CX, CZ, ECR, RZZ or RXX")

"""Noiseless simulation of a search, with the verified oracle applied as one diagonal.

The oracle's circuit is not run. It is known to flip the sign of the solutions and to give its
ancillas back, so we hold only the amplitudes of the inputs, and multiply those of the solutions.
Grover's diffusion is a reflection of each amplitude about their mean. Only where a user's own stage
reaches further qubits is the whole circuit simulated gate by gate.

`states` is the way in. It takes the search's `StageKit` and its iterations, and yields the state
vector after each stage. Bit i of an index into that vector is qubit i, and the inputs are the
lowest bits. `probabilities` turns a state into the distribution of the measured inputs. These serve
the predictions of a search, its plots and the choice of its iterations. `check_size` refuses a
state that would not fit in memory.
"""

from __future__ import annotations

import cmath
import math
import os
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit
from qiskit.quantum_info import Statevector

from groverkit.logic.function import MAX_TABLE_VARS
from groverkit.search.plane import Iterations, check_length
from groverkit.search.stages import StageKit
from groverkit.support.errors import GroverkitError

State = NDArray[Any]
_COPIES = 3  # a state, a temporary and the probabilities
_BYTES_AN_AMPLITUDE = 16
# The limits for following every amplitude of a search that also has a closed form:
_STEPWISE_WORK = 1 << 29  # amplitudes times iterations
_STEPWISE_ITERATIONS = 10_000


def stepwise(kit: StageKit, iterations: int) -> bool:
    """Say whether a uniform search is small enough to follow every amplitude at every stage.

    In a uniform search all solutions share one amplitude, and all other items another. So if this
    is False, the caller can use the formula for those two instead.
    """
    work = iterations << kit.marker.num_vars
    return work <= _STEPWISE_WORK and iterations <= _STEPWISE_ITERATIONS


def check_size(qubits: int, copies: int = _COPIES) -> None:
    """Raise unless this many states of this many qubits can be held."""
    needed, memory = (copies * _BYTES_AN_AMPLITUDE) << qubits, _memory()
    if qubits > MAX_TABLE_VARS or needed > memory:
        limit = f"The limit is {MAX_TABLE_VARS} qubits"
        if qubits <= MAX_TABLE_VARS:
            limit = f"This machine has {_bytes(memory)}"
        raise GroverkitError(
            f"Simulating the 2^{qubits} amplitudes of this search needs about {_bytes(needed)} of "
            f"memory. {limit}. Use a smaller problem, or gk.estimate (groverkit estimate) for the "
            "cost and success of this one without running it."
        )


def _memory() -> int:
    """Return the bytes of memory that this machine has, or 8 GiB if it does not say."""
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, ValueError):  # Windows
        return 8 << 30


def _bytes(size: int) -> str:
    units = ("bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB")
    power = (size.bit_length() - 1) // 10
    if power >= len(units):
        return f"2^{size.bit_length() - 1} bytes"
    return f"{size / 1024**power:,.0f} {units[power]}"


def simulated_qubits(kit: StageKit) -> int:
    """Return how many qubits the simulation holds. The inputs are the first of them."""
    own = (stage.num_qubits for stage in (kit.own_init, kit.own_amplify) if stage is not None)
    return int(max([len(kit.prepared_qubits), *own]))


def solutions(kit: StageKit) -> NDArray[np.intp]:
    """Return the solutions in rising order: the marked inputs that are items of the search."""
    marked = _marked(kit)
    return marked if kit.domain.whole else marked[kit.domain.mask()[marked]]


def _marked(kit: StageKit) -> NDArray[np.intp]:
    """Return all inputs whose sign an iteration flips, whether they are items or not."""
    check_size(simulated_qubits(kit))
    values = kit.marker.known_function("Simulation").values().copy()
    values[list(kit.excluded)] = False
    return np.flatnonzero(values)


def states(kit: StageKit, steps: Sequence[Iterations]) -> Iterator[tuple[str, State]]:
    """Yield the name of each stage, "init", "oracle" or "amplify", and the state after it.

    The array may be changed in place by the next stage, so copy it to keep it.
    """
    width = simulated_qubits(kit)
    check_size(width)
    check_length(steps)
    if width > len(kit.prepared_qubits):
        yield from _gate_by_gate(kit, steps)
        return
    marked = _marked(kit)
    state = _prepared(kit) if kit.own_init is None else Statevector(kit.own_init).data
    if not (kit.uniform and all(step.standard for step in steps)):
        state = state.astype(np.complex128)  # only plain Grover amplitudes are sure to stay real
    amplify = _amplifier(kit)
    yield "init", state
    for step in steps:
        mark, turn = _phase(step.oracle_angle), 1 - _phase(step.diffusion_angle)
        for _ in range(step.repeat):
            # Each row is one value of the qubits past the inputs, and each column one input.
            state.reshape(-1, 1 << kit.marker.num_vars)[:, marked] *= mark
            yield "oracle", state
            state = amplify(state, turn)
            yield "amplify", state


def start(kit: StageKit) -> State:
    """Return the state after init."""
    return next(states(kit, ()))[1]


def probabilities(state: State, num_vars: int) -> NDArray[np.float64]:
    """Return the probability of each value of the inputs."""
    result: NDArray[np.float64] = (np.abs(state) ** 2).reshape(-1, 1 << num_vars).sum(axis=0)
    result /= result.sum()
    return result


def _phase(angle: float) -> complex:
    """Return exp(i angle). At π it is a real -1, so that a real state stays real."""
    return -1.0 if angle == math.pi else cmath.exp(1j * angle)


def _prepared(kit: StageKit) -> State:
    """Return |s>, the state that is reflected about: the user's, or else even over the items."""
    if kit.prepare is not None:
        return np.asarray(Statevector(kit.prepare).data)
    return np.where(kit.domain.mask(), kit.items**-0.5, 0.0)


def evolved(state: State, circuit: QuantumCircuit) -> State:
    """Return the state after a circuit on all its qubits."""
    return np.ascontiguousarray(Statevector(state).evolve(circuit).data)


def _amplifier(kit: StageKit) -> Callable[[State, complex], State]:
    """Return a function that applies the amplify stage, in the cheapest way that fits the search.

    It takes the state and `turn`, which is 1 - exp(i angle) for the diffusion's angle, and so 2 for
    Grover's. Unless the user changed it, the stage is the operator turn |s><s| - 1.
    """
    if kit.own_amplify is not None:
        return lambda state, _: evolved(state, kit.own_amplify)
    if kit.diffuse is not None:
        # Undo the preparation, turn the states in which the diffused qubits are 0, and redo it.
        mask, undo = sum(1 << qubit for qubit in kit.diffuse), kit.preparation.inverse()
        zero = (np.arange(1 << undo.num_qubits) & mask) == 0
        return lambda state, turn: evolved(
            evolved(state, undo) * (turn * zero - 1), kit.preparation
        )
    if kit.prepare is not None:
        start = _prepared(kit)
        return lambda state, turn: turn * np.vdot(start, state) * start - state

    is_item = True if kit.domain.whole else kit.domain.mask()

    def about_the_mean(state: State, turn: complex) -> State:
        shift = turn * state.sum(where=is_item) / kit.items
        np.negative(state, out=state)
        np.add(state, shift, out=state, where=is_item)
        return state

    return about_the_mean


def _gate_by_gate(kit: StageKit, steps: Sequence[Iterations]) -> Iterator[tuple[str, State]]:
    """Simulate every qubit, since a user's stage reaches beyond the inputs."""
    state = Statevector(kit.init.circuit).data
    yield "init", state
    for step in steps:
        for _ in range(step.repeat):
            for name, circuit in kit.iteration(step):
                state = evolved(state, circuit)
                yield name, state

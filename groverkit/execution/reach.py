"""The refusal of a simulation that is out of reach, from its size alone and before any slow work.

`check_size` is called before a search is compiled, and even before its oracle is built. It gets the
numbers of qubits and gates, and raises if the run would not fit in memory or would take over about
an hour. Time is estimated as *work*, in the units of `aer/work.py`.

There are two simulators. Aer holds every amplitude, so its cost follows from the size. The sparse
one, for noisy runs only, holds just the *terms* (summands) that the state has: about 2^n for n
inputs, and more with each error that a shot meets. Its true cost is known only once the circuit is
compiled. So a noisy run that Aer cannot do is refused only if even a hopeful estimate for the
sparse simulator is too large.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

from groverkit.execution.aer import work
from groverkit.execution.backend_kinds import Platform
from groverkit.execution.settings import Settings
from groverkit.execution.sparse.cost import least_work
from groverkit.hardware.noise_rates import Noise
from groverkit.support.errors import GroverkitError

# A state of n inputs has 2^n terms, and needs room to double within the bound of `sparse/state.py`.
MOST_SPARSE_INPUTS = 22
SUPPRESSION_REMEDY = "leave out twirling and decoupling, which only Aer simulates"
_GATES_PER_TWO_QUBIT_GATE = 5  # at least one gate in so many acts on two qubits
_NO_CLEAN_SHOTS = 3  # with this many errors on average, only one shot in twenty has none
_ERRORS_A_DOUBLING = 4  # in the catalogue's searches, one to three errors double the terms
_MOST_DOUBLINGS = 2  # `sparse/garbage.py` may shrink a state that has grown more than this
_LEAST_DEVICE_ERROR = 1e-3  # of a two-qubit gate


@dataclass(frozen=True)
class Size:
    """What decides a simulation's cost: the qubits in superposition, all qubits, and the gates.

    `at_least` says that these are lower bounds, as they are before the oracle is built.
    """

    inputs: int
    qubits: int
    gates: int
    at_least: bool = False


def check_size(size: Size, on: Platform, settings: Settings, shots: int) -> None:
    """Raise if no simulator could take these shots of the circuit, gate by gate."""
    # A user who chose one of Aer's methods may reach sizes that these estimates know nothing of.
    if on.simulator is None or on.simulator.options.method != "automatic":
        return
    noisy, ancillas = on.noise is not None, size.qubits > size.inputs
    try:
        work.check_work(
            size.qubits, size.gates, shots, noisy, at_least=size.at_least, ancillas=ancillas
        )
    except GroverkitError as refusal:
        # Aer cannot do it. Let that refusal stand unless the sparse simulator has a chance.
        if not noisy:
            raise
        if size.inputs > MOST_SPARSE_INPUTS:  # if the inputs alone are too many, say that
            work.check_work(size.inputs, size.gates, 1, noisy, at_least=True, ancillas=False)
            raise
        errors = _least_errors(size, settings)
        if not ancillas and errors > _NO_CLEAN_SHOTS:  # the sparse simulation has nothing to save
            raise
        if (least := _least_sparse_work(size, errors, shots)) > work.MAX_WORK:
            few_would_do = _least_sparse_work(size, errors, 1) <= work.MAX_WORK
            fewer = "variables, shots" if few_would_do else "variables"
            remedy = f"Use fewer {fewer} or iterations, or less noise."
            figures = size.qubits, size.gates, least
            raise work.too_slow(
                *figures, f"{remedy} {work.DRY_RUN}", noisy=True, at_least=True
            ) from None
        if settings.suppression:
            raise with_remedy(refusal, SUPPRESSION_REMEDY) from None


def check_suppression(on: Platform, settings: Settings) -> None:
    """Raise if a simulated device lacks the gates that IBM's Sampler twirls and decouples with."""
    own_noise = on.noise is not None and not isinstance(settings.noise, Noise)
    if settings.suppression and own_noise and not {"rz", "sx", "x"} <= set(on.backend.target):
        raise GroverkitError(
            "Decoupling and twirling need the gates RZ, SX and X, and their durations. Use a "
            "backend that has them, such as 'fake_fez', or gk.Noise on 'aer'."
        )


def with_remedy(refusal: GroverkitError, remedy: str) -> GroverkitError:
    """Return Aer's refusal, with what would let the sparse simulation take the circuit."""
    return GroverkitError(f"{refusal} To simulate any number of ancillas, {remedy}.")


def _least_errors(size: Size, settings: Settings) -> float:
    """Return a low estimate of the errors that a shot meets on its two-qubit gates, on average.

    A user's own Aer model may have no errors there, so it counts as 0.
    """
    noise, rate = settings.noise, 0.0
    if noise is None:
        rate = _LEAST_DEVICE_ERROR
    elif isinstance(noise, Noise):
        rate = noise.gate_error(2)
    return rate * min(size.gates // _GATES_PER_TWO_QUBIT_GATE, work.MAX_WORK)


def _least_sparse_work(size: Size, errors: float, shots: int) -> int:
    """Return a hopeful estimate of the sparse simulation's work.

    Only shots that meet an error add to it, and their states are taken to grow slowly.
    """
    doublings = min(size.qubits - size.inputs, int(errors / _ERRORS_A_DOUBLING), _MOST_DOUBLINGS)
    each = least_work(size.inputs, size.gates // _GATES_PER_TWO_QUBIT_GATE) << doublings
    faulty_shots = int(shots * -math.expm1(-errors))  # a shot is clean with the chance exp(-errors)
    return (1 + faulty_shots) * each  # all clean shots share one run

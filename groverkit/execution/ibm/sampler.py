"""IBM's client-side Sampler: its options, the shots that it really takes, and its local mode.

The Sampler is the class of IBM's client that runs circuits. It can *suppress* errors in two ways.
*Twirling* puts random Pauli gates around two-qubit gates and measurements, so one circuit is run as
several random *variants* that share the shots. *Decoupling* fills the waits of idle qubits with
pulses.

`sampler_options` translates groverkit's settings for a real job. `simulate` gives the same options
to a Sampler on Aer, so that a simulation has the gates that a device would get.

All variants get equally many shots, so twirling may round the total up:

>>> twirled(1000), shots_run(Settings(twirling=True), 1000)
((16, 64), 1024)
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from qiskit import QuantumCircuit
from qiskit.exceptions import QiskitError

from groverkit.execution.aer.simulation import Simulation
from groverkit.execution.settings import Settings
from groverkit.hardware.ibm_failures import quoted
from groverkit.support.errors import GroverkitError

_MOST_VARIANTS = 32
_LEAST_SHOTS_A_VARIANT = 64


def twirled(shots: int) -> tuple[int, int]:
    """Return how many random variants of a circuit twirling runs, and the shots of each.

    This is the Sampler's own rule, but for few shots, which it would round up to 64 of one variant.
    There each shot gets a variant of its own, so an algorithm spends no query that it does not use.
    """
    if shots <= _MOST_VARIANTS:
        return shots, 1
    each = max(_LEAST_SHOTS_A_VARIANT, math.ceil(shots / _MOST_VARIANTS))
    return math.ceil(shots / each), each


def shots_run(settings: Settings, shots: int) -> int:
    """Return the shots that each circuit really gets when this many are asked for."""
    return math.prod(twirled(int(shots))) if settings.twirling else int(shots)


def sampler_options(
    settings: Settings, circuits: Sequence[QuantumCircuit], shots: int
) -> dict[str, Any]:
    """Return the Sampler's options for these circuits."""
    options: dict[str, Any] = {}
    if settings.max_seconds:
        options["max_execution_time"] = settings.max_seconds
    if settings.decoupling:
        options["dynamical_decoupling"] = {"enable": True, "sequence_type": settings.decoupling}
    if settings.twirling:
        variants, each = twirled(int(shots))
        options["twirling"] = {
            "enable_gates": True,
            "enable_measure": True,
            "num_randomizations": variants,
            "shots_per_randomization": each,
        }
        if any("rzz" in circuit.count_ops() for circuit in circuits):
            options["twirling"]["group"] = "local_pauli"  # the Paulis that commute with any RZZ
    return options


@contextmanager
def suppression_errors(settings: Settings, *also: type[Exception]) -> Iterator[None]:
    """Turn the Sampler's failures to twirl or decouple into a `GroverkitError`.

    They come before anything is sent. `also` lists further exceptions to treat as such failures.
    """
    from qiskit.transpiler import TranspilerError
    from samplomatic.exceptions import BuildError  # type: ignore[import-untyped,unused-ignore]

    try:
        yield
    except (BuildError, TranspilerError, *also) as error:
        raise GroverkitError(
            f"IBM's Sampler cannot apply {' and '.join(settings.suppression)} to this circuit: "
            f"{quoted(error)} Use a backend with IBM's gates, such as 'fake_fez', or leave it out."
        ) from None


def simulate(simulation: Simulation, settings: Settings, shots: int, seed: int) -> dict[str, int]:
    """Run under a noise model through the Sampler, which really decouples and twirls."""
    from qiskit_aer import AerSimulator
    from qiskit_ibm_runtime import Sampler

    if simulation.target is None or not {"rz", "sx", "x"} <= set(simulation.target):
        raise GroverkitError(
            "Decoupling and twirling need the gates RZ, SX and X, and their durations. Use a "
            "backend that has them, such as 'fake_fez', or gk.Noise on 'aer'."
        )
    circuit = simulation.circuit
    per_variant = twirled(shots)[1] if settings.twirling else shots
    simulator = AerSimulator(
        target=simulation.target,
        noise_model=simulation.model,
        method=simulation.method(per_variant),
    )
    options = sampler_options(settings, [circuit], shots) | {"simulator": {"seed_simulator": seed}}
    with suppression_errors(settings, QiskitError):
        result = Sampler(mode=simulator, options=options).run([circuit], shots=shots).result()
    return raw_counts(result[0])


def raw_counts(pub_result: Any) -> dict[str, int]:
    """Return the counts in the Sampler's result for one circuit, with any twirling undone."""
    return {bits: int(count) for bits, count in pub_result.data.meas.get_counts().items()}

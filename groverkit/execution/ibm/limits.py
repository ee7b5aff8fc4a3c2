"""IBM's limits on one job, and an estimate of its time on the quantum processor (QPU).

IBM's Sampler would send a job that is bound to fail. So a submission, and a dry run too, first call
`check_job`, which refuses too many shots or gates, and circuits that the device cannot run.
`qpu_seconds` estimates the time, and `overrun` warns if the job would be stopped before its end.
"""

from __future__ import annotations

from collections.abc import Sequence

from qiskit import QuantumCircuit
from qiskit.exceptions import QiskitError
from qiskit.providers import BackendV2

from groverkit.compiler.prediction import error_budget
from groverkit.execution.settings import MAX_SHOTS
from groverkit.hardware.ibm_failures import quoted
from groverkit.support.checks import is_a
from groverkit.support.errors import GroverkitError
from groverkit.support.words import plural

MAX_TWO_QUBIT_GATES = 5_000_000
MAX_SECONDS = 3 * 3600
# IBM's rule of thumb: a fixed cost for a job, then each shot's circuit and the reset after it.
_JOB_SECONDS = 2.0
_RESET_SECONDS = 250e-6


def check_job(
    circuits: Sequence[QuantumCircuit], backend: BackendV2, shots: int, asked: int | None = None
) -> None:
    """Raise unless the device can run this job. Twirling may have rounded `asked` up to `shots`."""
    from qiskit.primitives.containers.sampler_pub import SamplerPub
    from qiskit_ibm_runtime.utils import validate_isa_circuits, validate_rzz_pubs

    if len(circuits) * shots > MAX_SHOTS:
        rounded = "" if asked in (None, shots) else f" (twirling rounds {asked:,} up)"
        raise GroverkitError(
            f"{plural(len(circuits), 'circuit')} of {shots:,} shots{rounded} are more than the "
            f"{MAX_SHOTS:,} shots that IBM takes in one job. Use fewer shots, or batch=True for a "
            "job each."
        )
    if (gates := max(c.num_nonlocal_gates() for c in circuits)) > MAX_TWO_QUBIT_GATES:
        raise GroverkitError(
            f"A circuit has {gates:,} two-qubit gates, and IBM takes {MAX_TWO_QUBIT_GATES:,}. "
            "Use fewer iterations."
        )
    try:
        # IBM's own checks: only native gates, RZZ angles in range, and no faulty qubit or coupler.
        validate_isa_circuits(circuits, backend.target)
        validate_rzz_pubs([SamplerPub.coerce(circuit) for circuit in circuits])
        for circuit in circuits:
            backend.check_faulty(circuit)
    except (QiskitError, ValueError) as error:
        raise GroverkitError(
            f"Nothing was submitted, because a circuit does not fit {backend.name}: "
            f"{quoted(error)} Leave the profile out, or choose another backend."
        ) from None


def qpu_seconds(circuits: Sequence[QuantumCircuit], backend: BackendV2, shots: int) -> float | None:
    """Estimate a job's QPU time; None where the backend gives no durations."""
    length = sum(error_budget(circuit, backend.target).duration or 0.0 for circuit in circuits)
    if not length:
        return None
    known = backend.configuration() if is_a(backend, "IBMBackend", "FakeBackendV2") else None
    reset = float(getattr(known, "default_rep_delay", None) or _RESET_SECONDS)
    return _JOB_SECONDS + shots * (length + len(circuits) * reset)


def overrun(seconds: float | None, max_seconds: int | None) -> str | None:
    """Return a warning if a job of this estimated QPU time would be stopped before its end."""
    if seconds is None or seconds <= (max_seconds or MAX_SECONDS):
        return None
    limit, remedy = f"max_seconds={max_seconds}", "Raise max_seconds, or use fewer shots."
    if seconds > MAX_SECONDS:
        limit, remedy = "IBM's limit of three hours", "Use fewer shots, or several jobs."
    return (
        f"This job needs about {seconds:,.1f} s of QPU time, which is more than {limit}, so IBM "
        f"is likely to stop it with no result. {remedy}"
    )

"""The user's IBM Quantum account: its service, its instances and its backends.

`ibm_service` connects through IBM's own client, which finds the user's key. `ibm_backend` opens a
device by name for `backend_names.py`, and `instances` tells the code for jobs where to look. An
*instance* is an allotment of QPU time within an account, and its CRN is IBM's identifier for it.

Every request goes through `Patience.ask`, which limits its time, repeats it after a failure that
may pass, and words any error as "Could not ..." followed by its first argument.
"""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from json import JSONDecodeError
from typing import TYPE_CHECKING

from groverkit.hardware.ibm_failures import ACCOUNT_HELP, MISREAD, hide, ibm_errors, quoted
from groverkit.hardware.ibm_requests import Patience
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError

if TYPE_CHECKING:
    from qiskit.providers import BackendV2
    from qiskit_ibm_runtime import QiskitRuntimeService

LEAST_BUSY = ("ibm", "least_busy", "ibm_least_busy")  # names that ask for the shortest queue
_CONNECTING_SECONDS = 10.0  # it takes several requests, so even a short timeout allows this


def ibm_service(patience: Patience | None = None) -> QiskitRuntimeService:
    """Connect with the environment's variables, or else the saved account."""
    from qiskit_ibm_runtime import QiskitRuntimeService

    def connect() -> QiskitRuntimeService:
        with _account_faults():
            return QiskitRuntimeService()

    patience = patience or Patience()
    service = patience.ask("connect to IBM Quantum", connect, grace=_CONNECTING_SECONDS)
    hide((service.active_account() or {}).get("token", ""))  # keep the key out of error messages
    return service


def has_account() -> bool:
    """Say whether an account is set up, without connecting."""
    from qiskit_ibm_runtime import QiskitRuntimeService

    with ibm_errors("read the saved IBM Quantum account"), _account_faults():
        return bool(os.environ.get("QISKIT_IBM_TOKEN") or QiskitRuntimeService.saved_accounts())


def instances(service: QiskitRuntimeService, patience: Patience) -> dict[str, str]:
    """Return the name of each of the account's instances, by its CRN. Each has its own jobs."""
    return patience.ask(
        "list the account's instances",
        lambda: {each["crn"]: each.get("name") or each["crn"] for each in service.instances()},
    )


@contextmanager
def _account_faults() -> Iterator[None]:
    """Explain a failure to read the saved account. Failures of the network pass through."""
    from requests import RequestException

    try:
        yield
    except RequestException:
        raise
    except (*MISREAD, OSError) as error:
        fault = quoted(error)
        if isinstance(error, JSONDecodeError):
            fault = (
                f"~/.qiskit/qiskit-ibm.json is damaged at line {error.lineno}. Mend or remove it."
            )
        raise GroverkitError(
            f"The IBM Quantum account is not usable: {fault} {ACCOUNT_HELP}"
        ) from None


def ibm_backend(name: str, *, min_qubits: int = 1, fractional: bool = False) -> BackendV2:
    """Return a device by name, or for a name in `LEAST_BUSY` the one with the shortest queue.

    The least busy device is chosen among those with `min_qubits`. `fractional` asks for IBM's gates
    of any angle, such as RZZ.
    """
    service = ibm_service()
    doing = f"open the backend {shown(name)}"
    return calibrated(Patience().ask(doing, lambda: _open(service, name, min_qubits, fractional)))


def calibrated(backend: BackendV2) -> BackendV2:
    """Return a device with its calibration loaded. The client would fetch it at first use."""
    Patience().ask(f"load the calibration of {backend.name}", lambda: backend.target)
    return backend


def _open(service: QiskitRuntimeService, name: str, min_qubits: int, fractional: bool) -> BackendV2:
    """Ask the client for the device. If it finds none, work out why, and raise with that."""
    from qiskit.providers.exceptions import QiskitBackendNotFoundError
    from qiskit_ibm_runtime.exceptions import IBMInputValueError
    from requests import exceptions

    try:
        if name in LEAST_BUSY:
            return service.least_busy(min_qubits, use_fractional_gates=fractional)
        return service.backend(name, use_fractional_gates=fractional)
    except IBMInputValueError as error:
        if not (fractional and "fractional" in str(error)):
            raise
        raise GroverkitError(
            f"{name} has no fractional gates, which this profile needs. Leave the profile out, "
            "or use 'least_busy' for a device that has them."
        ) from None
    except QiskitBackendNotFoundError:
        pass
    service.usage()  # the client reports a lost connection as no backend; this does not
    offered = {b.name: b.configuration().n_qubits for b in service.backends()}
    if name in offered:  # so it was a request that failed, which the client kept to itself
        raise exceptions.ConnectionError
    wanted = f"named {shown(name)}"
    if name in LEAST_BUSY:
        wanted = f"online with {min_qubits} qubits" + " and fractional gates" * fractional
    sizes = ", ".join(f"{each} ({qubits} qubits)" for each, qubits in offered.items())
    raise GroverkitError(
        f"This IBM Quantum account has no backend {wanted}. It offers "
        f"{sizes or 'none: check its instance and plan'}."
    )

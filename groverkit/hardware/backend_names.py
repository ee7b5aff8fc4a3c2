"""From a backend's name to the backend.

Every call that takes a backend passes it through `resolve_backend`. A `BackendV2` is returned as it
is. In a name, case does not matter and "-" stands for "_". There are four sorts:

- "aer" is Qiskit's simulator.
- "fake_fez" and the like are offline copies of IBM's devices, with a stored calibration.
- "fake_ion" is groverkit's model of a trapped-ion computer.
- A name that starts with "ibm" or "least_busy" is a real device, opened through the user's account.

>>> needs_account("IBM-Fez"), needs_account("fake_fez")
(True, False)
"""

from __future__ import annotations

from difflib import get_close_matches
from functools import cache
from importlib import import_module

from qiskit.providers import BackendV2

from groverkit.hardware.ion_backend import FakeIon
from groverkit.support.checks import is_a, shown
from groverkit.support.errors import GroverkitError


def needs_account(backend: object) -> bool:
    """Say whether this is the name of something on IBM's service."""
    return isinstance(backend, str) and _plain(backend).startswith(("ibm", "least_busy"))


def resolve_backend(
    backend: str | BackendV2, *, min_qubits: int = 1, fractional: bool = False
) -> BackendV2:
    """Return the backend itself, or the one of this name.

    Offline backends are made once and shared, so do not change their options. `min_qubits` and
    `fractional`, which asks for gates of any angle, matter only to names that need an IBM account.
    """
    if isinstance(backend, BackendV2):
        if is_a(backend, "IBMBackend"):
            # Called for its effect: it fetches the calibration, which the backend then keeps.
            import_module("groverkit.hardware.ibm_account").calibrated(backend)
        return backend
    if not isinstance(backend, str):
        is_class = isinstance(backend, type) and issubclass(backend, BackendV2)
        hint = f" Make an instance: {backend.__name__}()." if is_class else ""
        raise GroverkitError(
            f"backend must be a name such as 'aer' or 'fake_fez', or a Qiskit BackendV2, not "
            f"{shown(backend)}.{hint}"
        )
    if needs_account(backend):
        account = import_module("groverkit.hardware.ibm_account")
        return account.ibm_backend(_plain(backend), min_qubits=min_qubits, fractional=fractional)
    return _offline(_plain(backend))


def offline_names() -> list[str]:
    """Return the names of the backends that need no account."""
    return ["aer", *sorted(["fake_ion", *_fakes()])]


def _plain(name: str) -> str:
    return name.strip().lower().replace("-", "_")


@cache
def _offline(name: str) -> BackendV2:
    """Return the simulator or fake of this name, or raise with the nearest name."""
    if name in ("aer", "aer_simulator"):
        from qiskit_aer import AerSimulator

        return AerSimulator()
    if name == "fake_ion":
        return FakeIon()
    if name in _fakes():
        return _fakes()[name]()
    as_fake = f"fake_{name.removeprefix('fake').lstrip('_')}"  # so "fez" suggests "fake_fez"
    near = get_close_matches(as_fake, offline_names(), n=1, cutoff=0.8)
    near = near or get_close_matches(name, offline_names(), n=1, cutoff=0.65)
    hint = f" Did you mean {near[0]!r}?" if near else ""
    raise GroverkitError(
        f"Unknown backend {shown(name)}.{hint} Use 'aer', a noise model such as 'fake_fez' or "
        "'fake_ion' (`groverkit profiles --backends` lists them), or an IBM device such as "
        "'ibm_fez'."
    )


@cache
def _fakes() -> dict[str, type[BackendV2]]:
    """Return the classes of IBM's fake backends, by the backend's name."""
    from qiskit_ibm_runtime import fake_provider

    classes = (value for value in vars(fake_provider).values() if isinstance(value, type))
    return {name: cls for cls in classes if (name := getattr(cls, "backend_name", None))}

"""Telling what kind of backend a run has, and which simulator and noise will stand in for it.

`executor.py` calls `platform_for` with the user's backend and options, and gets a `Platform`. Its
`source` is one of four kinds:

- "device": a machine on IBM's service.
- "noise model": Aer or a fake, simulated here with noise. A *fake* is an offline copy of a device's
  couplers and calibration, such as "fake_fez".
- "noiseless": the same, where there is no noise to apply.
- "backend": any other provider's backend, which runs circuits through its own `run`.

Options that make no sense for the kind, such as added noise on a real device, are refused here.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from qiskit.providers import BackendV2

from groverkit.compiler.prediction import Survival
from groverkit.execution.aer.noise_sources import Calibrated, Modelled, calibration_in
from groverkit.execution.plan import Source
from groverkit.execution.settings import Settings
from groverkit.hardware.backend_names import needs_account, resolve_backend
from groverkit.hardware.calibration import is_calibrated
from groverkit.hardware.device import target_of
from groverkit.hardware.noise_rates import Noise
from groverkit.hardware.target_backend import TargetBackend
from groverkit.support.checks import is_a
from groverkit.support.errors import GroverkitError, warn

_FAKES = ("FakeBackendV2", "GenericBackendV2", "FakeIon")  # names of base classes


@dataclass(frozen=True)
class Platform:
    """A backend, and all that is needed to compile for it and to run on it.

    Attributes:
        name: The backend's name, as results show it.
        source: Which of the four kinds it is.
        backend: What the compiler compiles for.
        simulator: The Aer simulator that runs the circuits; None if the backend runs them itself.
        noise: The noise to simulate, if any.
        noise_text: A description of noise that the user put in place of the backend's own.
        free: True for a noiseless simulator without couplers, which needs no compiling.
        survival: Estimates the chance that a circuit meets no harmful error. It is set only where
            the backend's calibration would misjudge that: under the user's own noise, twirling or
            decoupling.
    """

    name: str
    source: Source
    backend: BackendV2
    simulator: Any = None
    noise: Calibrated | Modelled | None = None
    noise_text: str | None = None
    free: bool = False
    survival: Survival | None = None


def on_ibm(backend: object) -> bool:
    """Say whether this backend, or name of one, is on IBM's service."""
    return needs_account(backend) or is_a(backend, "IBMBackend")


def platform_for(given: str | BackendV2, settings: Settings, width: int) -> Platform:
    """Resolve a backend for circuits of `width` qubits, and check the settings against it."""
    if on_ibm(given) and settings.noise is not None:
        raise GroverkitError("A device has its own noise. Leave noise out, or use 'aer' or a fake.")
    # IBM offers RZZ at any angle, a "fractional" gate, only if that is asked for on connecting.
    fractional = settings.profile is not None and "rzz" in settings.profile.two_qubit_gates
    backend = resolve_backend(given, min_qubits=width, fractional=fractional)
    if on_ibm(backend):
        platform = Platform(backend.name, "device", backend)
    elif is_a(backend, "AerSimulator", *_FAKES):
        platform = _simulated(backend, settings.noise)
    elif settings.noise is not None or settings.suppression:
        raise GroverkitError(
            f"Noise, decoupling and twirling cannot be added to {backend.name}. Use 'aer', a fake "
            "backend or an IBM device."
        )
    else:
        platform = Platform(backend.name, "backend", backend)
    if platform.source == "noiseless" and (settings.suppression or settings.mitigate):
        warn("There is no noise to suppress or mitigate on this backend, so nothing is done.")
    if settings.shortcut and platform.source != "noiseless":
        raise GroverkitError(
            "The shortcut has no gates for noise to act on. Use it on 'aer' alone."
        )
    return replace(platform, survival=_survival(platform, settings))


def _survival(on: Platform, settings: Settings) -> Survival | None:
    """Return the function for `Platform.survival`, or None where the calibration will do."""
    if on.source == "noiseless" or not (on.noise_text or settings.suppression):
        return None
    noise = on.noise or Calibrated(on.backend.target)
    return partial(noise.survival, twirling=settings.twirling, decoupling=settings.decoupling)


def _simulated(backend: BackendV2, noise: Any) -> Platform:
    """Return the platform for an Aer simulator or a fake.

    `noise` is the user's `Noise`, Aer `NoiseModel` or None. It takes the place of the backend's own
    noise, which is the model in a simulator's options, or the calibration of a fake.
    """
    default_aer = resolve_backend("aer")
    is_aer = is_a(backend, "AerSimulator")
    simulator = backend if is_aer else default_aer
    name = "aer" if backend is default_aer else backend.name
    if is_aer and noise is None and backend.options.noise_model is not None:
        noise = None if backend.options.noise_model.is_ideal() else backend.options.noise_model
    # The gates and couplers to keep to. None means that any two qubits can interact.
    device = None if is_aer and backend.coupling_map is None else target_of(backend)
    if is_aer:  # Aer builds its target anew whenever it is asked, so compile for a fixed one
        backend = default_aer if device is None else TargetBackend(name, device)
    if isinstance(noise, Noise):
        rates = Calibrated(device, noise)
        return Platform(name, "noise model", backend, simulator, rates, noise.describe())
    if noise is not None and not noise.is_ideal():
        # A model that was made from a device has errors only on that device's couplers.
        if device is None and (device := calibration_in(noise)) is not None:
            backend = TargetBackend(name, device)
        model = Modelled(noise, device)
        return Platform(name, "noise model", backend, simulator, model, "an Aer NoiseModel")
    if noise is None and not is_aer and is_calibrated(device):
        return Platform(name, "noise model", backend, simulator, Calibrated(device))
    return Platform(name, "noiseless", backend, simulator, free=device is None)

"""The options of a run, checked once.

`Options` lists the keyword arguments as users write them. `Settings.of` checks them and brings each
into one form, which the rest of the package can trust: a number as `noise` becomes a `Noise`, the
name of a profile becomes a `Profile`, and `decoupling=True` becomes "XY4".

>>> Settings.of({"decoupling": True, "twirling": True}).suppression
('dynamical decoupling (XY4)', 'Pauli twirling')
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, TypedDict

from groverkit.compiler.build import ProfileLike
from groverkit.hardware import Profile
from groverkit.hardware.noise_rates import Noise, as_noise
from groverkit.support.checks import is_a, one_of, shown, whole_number
from groverkit.support.errors import GroverkitError

MAX_SHOTS = 10_000_000  # also the most that IBM takes in one job, over all its circuits
SEQUENCES = ("XX", "XpXm", "XY4")  # the pulse sequences of dynamical decoupling that IBM offers
_LONGEST_JOB_SECONDS = 3 * 3600  # IBM's limit


class Options(TypedDict, total=False):
    """What `run`, `submit`, `dry_run` and the experiments take beside the backend and shots."""

    noise: Any
    profile: ProfileLike
    decoupling: str | bool | None
    twirling: bool
    mitigate: bool
    max_seconds: int | None
    shortcut: bool | None
    keep_oracle: bool


@dataclass(frozen=True)
class Settings:
    """`Options` in their checked form."""

    noise: Any = None  # a `Noise` or an Aer `NoiseModel`, in place of the backend's noise
    profile: Profile | None = None  # None lets the backend decide
    decoupling: str | None = None  # the pulses with which to fill the waits of idle qubits
    twirling: bool = False  # put random Pauli gates around two-qubit gates and measurements
    mitigate: bool = False  # also correct the counts for readout error
    max_seconds: int | None = None  # the most QPU time that an IBM job may use
    shortcut: bool | None = None  # apply the oracle as one diagonal; None decides by the cost
    keep_oracle: bool = False  # forbid the compiler to rebuild the oracle from its function

    @classmethod
    def of(cls, options: Options) -> Settings:
        """Check a user's options."""
        for name in options:
            # "shots" and "seed" are listed only so that the error can suggest them.
            one_of("option", name, ["shots", "seed", *Options.__annotations__])
        given: dict[str, Any] = {name: v for name, v in options.items() if v is not None}
        for name in given.keys() & {"twirling", "mitigate", "shortcut", "keep_oracle"}:
            given[name] = flag(name, given[name])
        if "noise" in given:
            given["noise"] = checked_noise(given["noise"])
        if "profile" in given:
            given["profile"] = Profile.load(given["profile"])
        if "max_seconds" in given:
            given["max_seconds"] = whole_number(
                "max_seconds", given["max_seconds"], 1, _LONGEST_JOB_SECONDS
            )
        if sequence := given.pop("decoupling", None):
            spelt = {name.lower(): name for name in SEQUENCES} | {"true": "XY4"}
            sequence = spelt.get(str(sequence).lower(), sequence)
            given["decoupling"] = one_of("decoupling sequence", sequence, SEQUENCES)
        return cls(**given)

    @property
    def suppression(self) -> tuple[str, ...]:
        """The kinds of error suppression that are switched on, in words."""
        decoupling = (f"dynamical decoupling ({self.decoupling})",) if self.decoupling else ()
        twirling = ("Pauli twirling",) if self.twirling else ()
        return (*decoupling, *twirling)


def flag(name: str, value: object) -> bool:
    """Return `value`, or raise unless it is True or False."""
    if value not in (True, False):
        raise GroverkitError(f"{name} must be True or False, not {shown(value)}.")
    return bool(value)


def checked_shots(shots: object) -> int:
    """Return a valid number of shots."""
    return whole_number("shots", shots, 1, MAX_SHOTS)


def checked_noise(noise: object) -> Any:
    """Return a `Noise` or an Aer `NoiseModel`."""
    noise = as_noise(noise)
    if isinstance(noise, Noise) or is_a(noise, "NoiseModel"):
        return noise
    raise GroverkitError(
        "noise must be a gk.Noise, a two-qubit error rate or an Aer NoiseModel, not "
        f"{shown(noise)}. For a device's noise, give its fake as the backend, such as 'fake_fez'."
    )

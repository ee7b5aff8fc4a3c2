"""Noise as a few plain rates, the same on every qubit.

A user gives a `Noise`, or just a number, as `noise=` to simulate a device that need not exist. This
file checks and describes the rates. `execution/aer/small_targets.py` turns them into a made-up
calibration for the simulators, using `gate_error`.

>>> as_noise(0.01).describe()
'two-qubit error 1%, one-qubit error 0.1%'
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from numbers import Real

from groverkit.hardware.calibration import undisturbed
from groverkit.support.checks import real_number
from groverkit.support.errors import GroverkitError
from groverkit.support.summary import Summarised, Summary

_WORST = {"two_qubit": 0.75, "one_qubit": 0.5, "readout": 0.5}  # each erases all information
_SHORTEST, _LONGEST = 1e-9, 1e6  # the range of any time, in seconds


@dataclass(frozen=True, kw_only=True)
class Noise(Summarised):
    """Depolarising, relaxation and readout rates. Times are in seconds.

    Attributes:
        two_qubit: Depolarising error of a two-qubit gate, as the average gate infidelity that
            device calibrations quote.
        one_qubit: The same for a one-qubit gate. RZ is free, as on hardware.
        readout: Probability that a measured bit is flipped.
        t1: Relaxation time. It acts during gates and while a qubit is idle.
        t2: Dephasing time, at most twice `t1` and by default equal to it.
        one_qubit_time: Duration of a one-qubit gate.
        two_qubit_time: Duration of a two-qubit gate.
    """

    two_qubit: float = 0.0
    one_qubit: float = 0.0
    readout: float = 0.0
    t1: float | None = None
    t2: float | None = None
    one_qubit_time: float = 32e-9
    two_qubit_time: float = 68e-9

    def __post_init__(self) -> None:
        if self.t2 is None:
            object.__setattr__(self, "t2", self.t1)
        for name, value in list(vars(self).items()):
            if name in _WORST:
                value = real_number(f"The {name} error rate", value, 0, _WORST[name])
            # The other fields are times. `t1` and `t2` may be None, for no relaxation. The two gate
            # times may not, so they are checked even then, which refuses None.
            elif value is not None or name.endswith("time"):
                value = real_number(f"{name}, in seconds,", value, _SHORTEST, _LONGEST)
            object.__setattr__(self, name, value)
        if self.t1 and self.t2 and self.t2 > 2 * self.t1:
            raise GroverkitError(
                f"t2 cannot exceed twice t1. Lower it from {self.t2:g} to at most {2 * self.t1:g}."
            )

    def scaled(self, factor: float) -> Noise:
        """Return this noise `factor` times as strong: rates multiplied, T1 and T2 divided."""
        factor = real_number("factor", factor, 0, 1e15)
        rates = {name: min(most, getattr(self, name) * factor) for name, most in _WORST.items()}
        t1, t2 = (
            min(_LONGEST, max(_SHORTEST, time / factor)) if time and factor else None
            for time in (self.t1, self.t2)
        )
        return replace(self, t1=t1, t2=t2, **rates)

    def gate_error(self, qubits: int) -> float:
        """Return the average infidelity of a gate: its depolarising error, then relaxation."""
        error, time = (
            (self.one_qubit, self.one_qubit_time)
            if qubits == 1
            else (self.two_qubit, self.two_qubit_time)
        )
        size = 1 << qubits  # the dimension of the gate's state space
        # The process fidelity under relaxation alone.
        relaxed = undisturbed([(self.t1 or math.inf, self.t2 or math.inf)] * qubits, time)
        # The chance that depolarising replaces the state by the fully mixed one.
        mixed = error * size / (size - 1)
        # A fully mixed result has the process fidelity 1 / size². The last factor turns the process
        # infidelity of the whole into an average infidelity.
        return (1 - (1 - mixed) * relaxed - mixed / size**2) * size / (size + 1)

    def describe(self) -> str:
        """Return the rates that are set, on one line."""
        rates = ((name.replace("_", "-"), getattr(self, name)) for name in _WORST)
        parts = [f"{name} error {100 * rate:.3g}%" for name, rate in rates if rate]
        parts += [f"T{i} {1e6 * t:.4g} µs" for i, t in enumerate((self.t1, self.t2), 1) if t]
        return ", ".join(parts) or "no errors"

    def summary(self) -> Summary:
        times = f"{1e9 * self.one_qubit_time:g} ns and {1e9 * self.two_qubit_time:g} ns"
        return Summary("Noise", (("Rates", self.describe()), ("Gate times", times)))


def as_noise(value: object) -> object:
    """Turn a number into gate errors: that rate on two qubits, and a tenth of it on one."""
    if isinstance(value, Real):
        rate = real_number("The error rate", value, 0, _WORST["two_qubit"])
        return Noise(two_qubit=rate, one_qubit=rate / 10)
    return value

"""A backend that only describes a device, and cannot run anything.

A `Target` is Qiskit's table of a device's gates, with their errors and durations. Aer's noise
models and groverkit's compiler both take a whole backend, so a target that was made or cut down
here is wrapped in a `TargetBackend`. `FakeIon` extends it with a `run` that works.
"""

from __future__ import annotations

from typing import Any

from qiskit.providers import BackendV2, Options
from qiskit.transpiler import Target


class TargetBackend(BackendV2):  # type: ignore[misc]
    """A target in the form that Aer and the compiler ask for. It runs nothing."""

    def __init__(self, name: str, target: Target, description: str | None = None) -> None:
        super().__init__(name=name, description=description)
        self._target = target

    @property
    def target(self) -> Target:
        """The gates, with their errors and durations."""
        return self._target

    @property
    def max_circuits(self) -> None:
        """A job may hold any number of circuits."""
        return None

    @classmethod
    def _default_options(cls) -> Options:
        return Options()

    def run(self, run_input: Any, **options: Any) -> Any:
        raise TypeError("This backend only describes a device.")

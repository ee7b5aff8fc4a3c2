"""Functions with several outputs."""

from __future__ import annotations

from dataclasses import dataclass

from groverkit.logic.function import BooleanFunction
from groverkit.support.errors import GroverkitError
from groverkit.support.summary import Summarised, Summary
from groverkit.support.words import plural


@dataclass(frozen=True)
class MultiOutput(Summarised):
    """Named Boolean functions of the same variables. Output j is bit j of the value."""

    names: tuple[str, ...]
    outputs: tuple[BooleanFunction, ...]

    def __post_init__(self) -> None:
        if not self.outputs or len(self.names) != len(self.outputs):
            raise GroverkitError("Give at least one output, and one name for each output.")
        if any(output.variables != self.variables for output in self.outputs):
            raise GroverkitError("All outputs must be functions of the same variables.")

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the inputs."""
        return self.outputs[0].variables

    @property
    def num_vars(self) -> int:
        """The number of inputs."""
        return len(self.variables)

    def __call__(self, x: int | str) -> int:
        """Return all outputs at x, as an integer."""
        return sum(output(x) << j for j, output in enumerate(self.outputs))

    def summary(self) -> Summary:
        facts = (("Variables", ", ".join(self.variables)), ("Outputs", ", ".join(self.names)))
        return Summary(f"Function with {plural(len(self.outputs), 'output')}", facts)

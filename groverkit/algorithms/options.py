"""The options of `find`, `find_all` and `count`: for the oracle, and for running it.

These calls take one `method=` and one set of `**options`, which serve several parts of groverkit.
`split_method` and `split_options` check their names and sort them by the part that they go to.

>>> split_method("iterative", own=("phase", "iterative"))
('iterative', None)
>>> split_options({"effort": "fast", "shortcut": False}, synthesis_method=None)
({'effort': 'fast'}, {'shortcut': False})
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from groverkit.execution.settings import Options
from groverkit.logic import BooleanFunction
from groverkit.support.checks import one_of
from groverkit.synthesis import portfolio
from groverkit.synthesis.roles import Qubits


class ProblemOptions(Options, total=False):
    """The options of `run`, and those with which `Grover` takes a circuit or a function."""

    inputs: Qubits | None
    output: Qubits | None
    num_vars: int | None
    function: BooleanFunction | None
    kind: str | None
    ancillas: int | None
    structural: bool | None
    effort: str
    dont_cares: bool
    cost: str


def split_options(
    options: Mapping[str, Any], synthesis_method: str | None
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the options for building the oracle, and those for running circuits.

    A `synthesis_method` joins the first as "method". An unknown name raises an error.
    """
    oracle: dict[str, Any] = {} if synthesis_method is None else {"method": synthesis_method}
    running = {}
    for name, value in options.items():
        # "shots" is no option here, but is passed on so that the `Runner` can say why not.
        if name in Options.__annotations__ or name == "shots":
            running[name] = value
        elif one_of("option", name, ProblemOptions.__annotations__) and value is not None:
            oracle[name] = value
    return oracle, running


def split_method(method: object, own: Sequence[str]) -> tuple[str, str | None]:
    """Return the algorithm's method and the synthesis method, of which `method` names one.

    If it is one of the algorithm's `own` methods, the synthesis method is None and left to
    groverkit. If it is a synthesis method, the algorithm uses its default, the first of `own`.
    """
    name = one_of("method", method, [*own, *portfolio.METHODS, *portfolio.OPTIONAL])
    return (name, None) if name in own else (own[0], name)

"""The decorator `grouped`, which lets commands share whole groups of options.

Typer makes one option of each parameter of a command, so a dozen shared options would have to be
repeated in every signature. Instead they are the fields of a dataclass, which a command takes as
one parameter:

    @grouped
    def synth(problem: Problem, synthesis: Synthesis, as_json: Json = False) -> None:
        oracle = synthesis.oracle(problem.function())

`grouped` returns a wrapper whose signature lists every field of `Problem` and `Synthesis`, and then
`as_json`. When Typer calls the wrapper, it packs the values into the dataclasses and calls `synth`.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable
from dataclasses import is_dataclass
from functools import wraps
from typing import Any, get_type_hints


def grouped(command: Callable[..., None]) -> Callable[..., None]:
    """Let a command take dataclasses of options, which Typer sees field by field.

    Where the command has a parameter named like a field, its own declaration serves both.
    """
    own = _parameters(command)
    groups: dict[str, Any] = {
        name: p.annotation for name, p in own.items() if is_dataclass(p.annotation)
    }
    fields = {name: _parameters(group) for name, group in groups.items()}
    # The wrapper's parameters: each group is replaced by its fields, in place.
    flat: dict[str, inspect.Parameter] = {}
    for name, parameter in own.items():
        flat |= fields.get(name, {name: parameter})
    # Where a name occurs twice, the command's own declaration wins.
    flat |= {name: parameter for name, parameter in own.items() if name not in groups}

    @wraps(command)
    def run(**given: Any) -> None:
        built = {n: group(**{key: given[key] for key in fields[n]}) for n, group in groups.items()}
        command(**{name: built[name] if name in built else given[name] for name in own})

    # Typer reads the signature and the type hints. Both must be the wrapper's, so the link back to
    # the command that `wraps` made is removed.
    vars(run)["__signature__"] = inspect.Signature(list(flat.values()))
    run.__annotations__ = {name: parameter.annotation for name, parameter in flat.items()}
    del vars(run)["__wrapped__"]
    return run


def _parameters(target: Any) -> dict[str, inspect.Parameter]:
    """Return the parameters of a function or dataclass: keyword-only, with evaluated types."""
    hints = get_type_hints(target, include_extras=True)
    return {
        name: parameter.replace(annotation=hints[name], kind=parameter.KEYWORD_ONLY)
        for name, parameter in inspect.signature(target).parameters.items()
    }

"""What a predicate's compiled code mentions. Its source is not needed, and may not exist.

A *predicate* is a user's Python function that says whether an input is a solution. `inspected`
walks through its bytecode, constants, closure and globals, and through the user's functions that it
calls. `predicate_checks.py` takes what is found as a hint of a mistake, such as the string "101" in
a function that is given integers.
"""

from __future__ import annotations

import dis
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import islice, pairwise
from types import BuiltinMethodType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

_MOST_OBJECTS = 5_000  # that the whole walk collects
_MOST_ITEMS = 100  # that it takes from any one object, such as a long list


@dataclass
class Code:
    """The names and values that a predicate uses, with those of the user's functions it calls.

    `inverts` says that it has a `~`, and `tests_inverse` that `and`, `or`, `not` or `if` takes one.
    """

    names: set[str] = field(default_factory=set)
    values: list[Any] = field(default_factory=list)
    inverts: bool = False
    tests_inverse: bool = False

    def has_bit_string(self, width: int | None = None) -> bool:
        """Say whether it holds a string of 0 and 1, of this width if one is given."""
        texts = (value for value in self.values if isinstance(value, str) and value)
        return any(not text.strip("01") and width in (None, len(text)) for text in texts)

    def numbers(self) -> list[int]:
        """Return the integers that it holds."""
        return [value for value in self.values if type(value) is int]


def inspected(predicate: object) -> Code:
    """Return what a predicate mentions, as far as a bounded walk finds it."""
    code = Code(values=[predicate])
    seen, module = {id(predicate)}, None
    for value in code.values:  # the list grows on the way, so this is a breadth-first walk
        if isinstance(value, FunctionType):
            # Only functions from the first function's module count as the user's own.
            module = module or value.__module__
            if value.__module__ != module:
                continue
            _read(value.__code__, code)
        for part in islice(_parts(value), _MOST_ITEMS):
            if id(part) not in seen and len(seen) < _MOST_OBJECTS:
                seen.add(id(part))
                code.values.append(part)
    return code


def _nested(body: CodeType) -> Iterator[CodeType]:
    """Yield a function's code, and that of the lambdas and functions defined inside it."""
    yield body
    for constant in body.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _read(outer: CodeType, code: Code) -> None:
    """Record in `code` the global and attribute names in some bytecode, and its uses of `~`."""
    for body in _nested(outer):
        code.names.update(body.co_names)
        steps = [i.opname for i in dis.get_instructions(body) if i.opname != "COPY"]
        for step, following in pairwise(steps):
            if step == "UNARY_INVERT":
                code.inverts = True
                # The next instruction takes the truth of the result, or jumps on it.
                code.tests_inverse |= following in ("TO_BOOL", "UNARY_NOT") or "_IF_" in following


def _parts(value: Any) -> Iterator[Any]:
    """Yield the objects that a function, a container or a callable object refers to."""
    if isinstance(value, FunctionType):
        yield from value.__defaults__ or ()
        for cell in value.__closure__ or ():
            with suppress(ValueError):  # not assigned yet
                yield cell.cell_contents
        for body in _nested(value.__code__):
            yield from body.co_consts
            yield from (value.__globals__[n] for n in body.co_names if n in value.__globals__)
    elif isinstance(value, list | tuple | set | frozenset | dict):
        yield from value
    elif isinstance(value, partial):
        yield from (value.func, *value.args, *value.keywords.values())
    elif isinstance(value, MethodType):
        yield from (value.__func__, value.__self__)
    elif isinstance(value, BuiltinMethodType):
        yield value.__self__
    elif not isinstance(value, type | ModuleType) and hasattr(type(value), "__dict__"):
        yield vars(type(value)).get("__call__")
        yield from getattr(value, "__dict__", {}).values()

"""The names of an oracle's inputs, which travel with its circuit and in its files.

A Qiskit circuit has no names for single qubits. So an oracle's circuit carries a `Legend` in its
`metadata`, and an exported OpenQASM file carries it in comments. When such a circuit comes back as
a user's oracle, the legend says which qubits are inputs and what they are called. Both forms may
have been edited, so one that makes no sense is ignored.

>>> Legend(("a", "b")).comments()
['// Variables, from qubit 0: a b']
>>> Legend.from_comments("// Variables, from qubit 0: a b").variables
('a', 'b')
"""

from __future__ import annotations

import json
import re
from typing import Any, NamedTuple

from groverkit.formats.names import single_words
from groverkit.logic import BooleanFunction
from groverkit.logic.integers import IntegerField, laid_out
from groverkit.support.errors import GroverkitError

_KEY = "groverkit"  # in a circuit's metadata
_NAMES = "// Variables, from qubit 0: "  # starts the comment that lists the names for people
_IN_FULL = "// groverkit: "  # starts the comment that holds the whole legend as JSON


class Legend(NamedTuple):
    """The variables from qubit 0 on, and the integers that they spell.

    Each integer is stored as its name, `low` and `high`: the least and the greatest value that it
    may take. From these, `laid_out` works out again which variables are its bits.
    """

    variables: tuple[str, ...]
    integers: tuple[IntegerField, ...] = ()

    @classmethod
    def of(cls, function: BooleanFunction) -> Legend:
        """Return the legend of a function."""
        return cls(function.variables, function.integers)

    @classmethod
    def from_metadata(cls, metadata: Any) -> Legend | None:
        """Return the legend in a circuit's metadata, or None if it holds none that makes sense."""
        try:
            entry = metadata[_KEY]
            names = tuple(entry["variables"])
            rows = ((str(name), int(low), int(high)) for name, low, high in entry["integers"])
            integers = laid_out(rows)
        except (KeyError, TypeError, ValueError, OverflowError, GroverkitError):
            return None
        spelt = tuple(name for integer in integers for name in integer.variables)
        plain = all(isinstance(name, str) for name in names) and len(set(names)) == len(names)
        if not names or not plain:
            return None
        return cls(names, integers if spelt == names else ())  # their bits must be the variables

    @classmethod
    def from_comments(cls, text: str) -> Legend | None:
        """Return the legend in the comments of an OpenQASM file, if there is one."""
        in_full, names = (re.search(f"^{start}(.*)", text, re.M) for start in (_IN_FULL, _NAMES))
        try:
            entry = json.loads(in_full[1]) if in_full else None
        except (ValueError, RecursionError):
            entry = None
        listed = {"variables": names[1].split() if names else (), "integers": ()}
        return cls.from_metadata({_KEY: entry or listed})

    def metadata(self) -> dict[str, Any]:
        """Return the legend as a circuit's metadata."""
        integers = [[integer.name, integer.low, integer.high] for integer in self.integers]
        return {_KEY: {"variables": list(self.variables), "integers": integers}}

    def comments(self) -> list[str]:
        """Return the legend as lines of OpenQASM: one for people, and an exact one if needed."""
        names = " ".join(single_words(self.variables)).encode("ascii", "backslashreplace").decode()
        lines = [_NAMES + names]
        if self.integers or tuple(names.split()) != self.variables:  # that line does not say it all
            lines.append(_IN_FULL + json.dumps(self.metadata()[_KEY]))
        return lines

"""A user's circuit of gates as a Python function, which can be called on numbers and on terms.

A *word* is an input or output number of a fixed width. A call puts the words in order and checks
that they fit. On numbers, it runs the gates. On unknowns, it makes one "call" term that stands for
all output bits side by side. Either way, `_cut` then splits that value into the output words.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

from groverkit.logic.gate_network import GateNetwork, Port
from groverkit.logic.term import Term, as_term
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError
from groverkit.support.summary import Summarised, Summary
from groverkit.support.words import plural

_MOST_LISTED = 24  # words in a summary or a message


@dataclass(frozen=True, repr=False)
class Netlist(Summarised):
    """A circuit from `gk.netlist`. Call it with a number or a term for each input word.

    Words are given in order or by name. The result is the output word, or a tuple if there are
    several: numbers if all inputs are numbers, and else terms for `gk.problem`.
    """

    network: GateNetwork
    name: str = ""

    @property
    def inputs(self) -> dict[str, int]:
        """The number of bits in each input word, in order."""
        return dict(self.network.inputs)

    @property
    def outputs(self) -> dict[str, int]:
        """The number of bits in each output word, in order."""
        return dict(self.network.outputs)

    def __call__(self, /, *words: Any, **named: Any) -> Any:
        given = self._in_order(words, named)
        terms = [_fitting(word, port) for word, port in zip(given, self.network.inputs)]
        joined: Any  # all outputs, side by side
        if any(isinstance(word, Term) for word in given):
            joined = Term("call", terms, network=self.network)
        else:
            joined = self.network.evaluate([term.low for term in terms])
        widths = [port.width for port in self.network.outputs]
        starts = accumulate(widths, initial=0)
        results = tuple(_cut(joined, start, width) for start, width in zip(starts, widths))
        return results[0] if len(results) == 1 else results

    def summary(self) -> Summary:
        kinds = Counter(gate.operator for gate in self.network.gates if gate.operands)
        facts = (
            ("Inputs", listed_words(self.network.inputs)),
            ("Outputs", listed_words(self.network.outputs)),
            ("Gates", f"{kinds['and']:,} AND, {kinds['xor']:,} XOR"),
        )
        return Summary(f"Netlist {self.name}".strip(), facts)

    def __repr__(self) -> str:
        inputs, outputs = map(listed_words, (self.network.inputs, self.network.outputs))
        return f"<Netlist from {inputs} to {outputs}>"

    def _in_order(self, words: Sequence[Any], named: Mapping[str, Any]) -> list[Any]:
        """Return the positional and named arguments of a call, in the order of the input words."""
        ports = self.network.inputs
        rest = [port.name for port in ports[len(words) :]]
        if len(words) > len(ports) or named.keys() != set(rest):
            strays = [name for name in named if name not in rest]
            fault = (
                f"{shown(strays[0])} is given twice or is not among them"
                if strays
                else f"it was given {len(words) + len(named)}"
            )
            raise GroverkitError(
                f"The netlist takes {plural(len(ports), 'input')}, {listed_words(ports)}, but "
                f"{fault}. Give a number or a term for each."
            )
        return [*words, *(named[name] for name in rest)]


def listed_words(ports: Sequence[Port]) -> str:
    """Return words with their widths, as in `key (16 bits), start (1 bit)`."""
    texts = [f"{name} ({plural(width, 'bit')})" for name, width in ports[:_MOST_LISTED]]
    more = len(ports) - len(texts)
    return ", ".join(texts) + (f" and {more:,} more" if more else "")


def _fitting(word: object, port: Port) -> Term:
    """Return an argument as a term, and raise unless its bounds fit the width of its input."""
    if isinstance(word, bytes | bytearray):
        raise GroverkitError(
            f"The input {shown(port.name)} takes a number. Give int.from_bytes(data, 'big')."
        )
    term = as_term(word)
    term.require_computable()
    if term.low < 0 or term.high >> port.width:
        raise GroverkitError(
            f"The input {shown(port.name)} has {plural(port.width, 'bit')}, but its value "
            f"{'is' if term.constant else 'can be'} {shown(min(term.low, 0) or term.high)}. "
            f"Check the order of the inputs, or keep it within 0..2**{port.width} - 1."
        )
    return term


def _cut(joined: Term | int, start: int, width: int) -> Term | int:
    """Return the `width` bits of a number or a term from bit `start` up."""
    if isinstance(joined, int):
        return joined >> start & (1 << width) - 1
    return Term("remainder", [Term("quotient", [joined], [1 << start])], [1 << width])

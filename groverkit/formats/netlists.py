"""The call that opens a netlist as a function of words.

A *netlist* is a file that lists logic gates and their wiring, and a *word* is a group of its input
or output bits, read as one integer. A reader in `readers/netlists/` gives a `GateNetwork`, which is
wrapped as a `Netlist` that users can call on numbers and on unknown integers.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import accumulate

from groverkit.formats.loading import opened
from groverkit.formats.readers.detect import detect
from groverkit.formats.readers.document import Document
from groverkit.formats.readers.netlists import aiger, blif, bristol
from groverkit.logic import Netlist
from groverkit.logic.formula import Node
from groverkit.logic.gate_network import GateNetwork, Port
from groverkit.support.checks import one_of
from groverkit.support.errors import GroverkitError

_READERS: dict[str, Callable[[Document], GateNetwork]] = {
    "bristol": bristol.network,
    "aiger": aiger.network,
    "blif": blif.network,
}


def netlist(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    encoding: str | None = None,
    highest_first: bool = False,
) -> Netlist:
    """Return the circuit in a Bristol, AIGER or BLIF file, as a function on numbers and terms.

    Bits named `k[0]`, `k[1]`, … form the word k. The first bit of a word is its lowest, or with
    `highest_first` its highest. `format` and `encoding` are those of `load`.
    """
    with opened(path, encoding) as document:
        name = _format(document) if format is None else one_of("format", format, _READERS)
        network = _READERS[name](document)
    return Netlist(_mirrored(network) if highest_first else network, document.name)


def _format(document: Document) -> str:
    """Return the name of a netlist's format, or raise if the document is no netlist.

    A file that starts with two numbers is a Bristol circuit, however damaged the rest is.
    """
    first = next(document.lines(comment="#"), (0, ""))[1].split()
    if bristol.recognises(document) or (len(first) == 2 and "".join(first).isdecimal()):
        return "bristol"
    if (name := detect(document)) not in _READERS:
        raise GroverkitError(
            f"This is no netlist in the Bristol, AIGER or BLIF format, but reads as {name!r}. "
            "Open it with gk.load, or give the format."
        )
    return name


def _mirrored(network: GateNetwork) -> GateNetwork:
    """Return a network with the bits of each word in the opposite order."""
    # Literal k is input bit k - 1, and -k its negation. Higher ones are gates, and keep their
    # numbers.
    variables = {old + 1: new for new, old in enumerate(_backwards(network.inputs), 1)}

    def renamed(literals: Sequence[int]) -> tuple[int, ...]:
        return tuple(variables.get(k, k) if k > 0 else -variables.get(-k, -k) for k in literals)

    gates = tuple(Node(operator, renamed(operands)) for operator, operands in network.gates)
    roots = renamed([network.roots[place] for place in _backwards(network.outputs)])
    return replace(network, gates=gates, roots=roots)


def _backwards(ports: Sequence[Port]) -> list[int]:
    """Return the places of all bits, with each word reversed: widths 2 and 3 give 1 0 4 3 2."""
    ends = accumulate(port.width for port in ports)
    return [end - 1 - k for end, port in zip(ends, ports) for k in range(port.width)]

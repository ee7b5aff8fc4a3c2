"""The options `--fix` and `--equals`, which turn a netlist into a search problem.

A netlist is a classical circuit from a file, such as a cipher. Its inputs and outputs are *words*:
named groups of bits, read as integers. `--fix text=0x2b --equals out=0x91` asks for the values of
the other inputs, such as a key, for which `out` is 0x91.

`settings` parses either option. `netlist_problem` then makes an unknown integer of each input that
is not fixed, calls the netlist on those, and requires the outputs to have the values wanted.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from groverkit.support.checks import one_of, shown
from groverkit.support.errors import GroverkitError, warn

if TYPE_CHECKING:
    from groverkit.logic import Netlist, Problem

# A number in hexadecimal, binary or decimal; and `[word=]low[..high]`, with a group for each part.
_NUMBER = r"(0[xX][0-9a-fA-F_]+|0[bB][01_]+|0|[1-9][0-9_]{0,999})"
_SETTING = re.compile(rf"(?:(.+?)\s*=\s*)?{_NUMBER}(?:\s*\.\.\s*{_NUMBER})?")


def settings(flag: str, texts: Sequence[str], widths: Mapping[str, int]) -> dict[str, range]:
    """Return the range of values that an option allows each word that it names.

    `texts` holds what `flag` was given, and `widths` the bits of each word. If there is only one
    word, its name may be left out.

    >>> settings("--fix", ["key=0..255,text=0x2b"], {"key": 16, "text": 8})
    {'key': range(0, 256), 'text': range(43, 44)}
    """
    found: dict[str, range] = {}
    for text in (part.strip() for whole in texts for part in whole.split(",")):
        parts = _SETTING.fullmatch(text)
        if not parts or "__" in text.rpartition("=")[2] or (not parts[1] and len(widths) > 1):
            raise GroverkitError(
                f"{flag} takes a word and its value, such as {next(iter(widths))}=0x2b, not "
                f"{shown(text)}. Start hexadecimal with 0x and binary with 0b."
            )
        name = one_of(f"word for {flag}", parts[1] or next(iter(widths)), widths)
        low, high = (int(end.replace("_", ""), 0) for end in (parts[2], parts[3] or parts[2]))
        if name in found:
            raise GroverkitError(f"{flag} sets {shown(name)} twice. Keep one.")
        if high < low or high >> widths[name]:
            raise GroverkitError(
                f"{shown(name)} has {widths[name]} bits, so it cannot be {shown(text)}. Give a "
                f"value, or a range from low to high, within 0..2**{widths[name]} - 1."
            )
        # As many zeros and ones as the word has bits were probably meant as bits.
        if re.fullmatch(f"[01]{{{widths[name]}}}", parts[2]) and widths[name] > 1:
            warn(f"{parts[2]} is read as a decimal number. For bits, write 0b{parts[2]}.")
        found[name] = range(low, high + 1)
    return found


def outputs_of(netlist: Netlist, words: Sequence[object]) -> dict[str, object]:
    """Call a netlist on its input words, numbers or terms, and return its outputs by name."""
    results = netlist(*words)
    return dict(zip(netlist.outputs, results if isinstance(results, tuple) else [results]))


def netlist_problem(netlist: Netlist, fix: Sequence[str], equals: Sequence[str]) -> Problem:
    """Return the problem of finding the free inputs for which the outputs are as in `equals`.

    If the netlist has a single output bit, `equals` may be empty, and that bit must then be 1.
    """
    from groverkit.formats import integer, problem
    from groverkit.logic.term import Term, as_term

    if not equals and sum(netlist.outputs.values()) > 1:
        raise GroverkitError(
            f"Say what the netlist is to give, as in --equals {next(iter(netlist.outputs))}=0x2b. "
            "'groverkit netlist FILE' lists its words."
        )
    fixed = settings("--fix", fix, netlist.inputs)
    wanted = settings("--equals", equals or ["1"], netlist.outputs)
    spans = {name: fixed.get(name, range(1 << width)) for name, width in netlist.inputs.items()}
    words = [
        integer(name, span[0], span[-1]) if span[0] < span[-1] else span[0]
        for name, span in spans.items()
    ]
    if not (free := [word for word in words if isinstance(word, Term)]):
        raise GroverkitError(
            "All inputs are fixed, so there is nothing to search. Leave one free, or to see the "
            "outputs, run 'groverkit netlist' with the same --fix."
        )
    outputs = outputs_of(netlist, words)
    return problem([as_term(outputs[n]).isin(span) for n, span in wanted.items()], integers=free)

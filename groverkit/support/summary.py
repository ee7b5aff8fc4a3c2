"""One summary of an object serves `print`, notebooks and the command line.

A class that users look at, such as an oracle or a result, derives from `Summarised` and writes one
method, `summary`. That returns a `Summary`: the content as plain strings, with no layout.
`Summary.text` lays it out for a terminal, and `Summary.html` for a notebook.

>>> print(Summary("Search", facts=(("Qubits", "3"), ("Iterations", "2")), notes=("A note.",)))
Search
  Qubits      3
  Iterations  2
- A note.
"""

from __future__ import annotations

import re
import textwrap
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from html import escape

WIDTH = 100  # of printed sentences
Facts = tuple[tuple[str, str], ...]  # pairs of a label and its value


@dataclass(frozen=True)
class Summary:
    """Plain text in this order: a title, the `answer`, labelled facts, a table and notes.

    `details` are further facts, which only the fuller view shows.
    """

    title: str
    facts: Facts = ()
    header: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    notes: tuple[str, ...] = ()
    answer: tuple[str, ...] = ()
    details: Facts = ()

    def in_full(self) -> Summary:
        """Return the fuller view, with the details among the facts."""
        return replace(self, facts=self.facts + self.details, details=())

    def text(self) -> str:
        """Return the summary as aligned lines."""
        table = (self.header, *self.rows) if self.rows else ()
        answer = [line for part in self.answer for line in wrapped(part)]
        notes = [line for note in self.notes for line in wrapped(note, "- ")]
        return "\n".join([self.title, *answer, *_aligned(self.facts), *_aligned(table), *notes])

    def html(self) -> str:
        """Return the summary as HTML, with all its text escaped. A click opens the details."""
        parts = [f"<b>{escape(self.title)}</b>", *(f"<p>{escape(own)}</p>" for own in self.answer)]
        if self.facts:
            parts.append(_labelled(self.facts))
        if self.rows:
            parts.append(_table([_cells("th", self.header), *(_cells("td", r) for r in self.rows)]))
        if self.notes:
            parts.append(f"<ul>{''.join(f'<li>{escape(note)}</li>' for note in self.notes)}</ul>")
        if self.details:
            parts.append(f"<details><summary>Details</summary>{_labelled(self.details)}</details>")
        # These classes stop notebooks from typesetting a "$" in a user's name as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'

    def __str__(self) -> str:
        return self.text()

    def _repr_html_(self) -> str:
        return self.html()


class Summarised(ABC):
    """An object that shows its `summary()` when printed and in a notebook."""

    @abstractmethod
    def summary(self) -> Summary:
        """Return what a person wants to know about this object."""

    def details(self) -> Summary:
        """Return the fuller view, with the figures that `print` leaves out. Print it to read it."""
        return self.summary().in_full()

    def __str__(self) -> str:
        return self.summary().text()

    def _repr_html_(self) -> str:
        return self.summary().html()


def wrapped(text: str, bullet: str = "", width: int = WIDTH) -> list[str]:
    """Return text as lines, broken between sentences where that is enough.

    >>> wrapped("It is short. This one is too long for a line.", "- ", 24)
    ['- It is short.', '  This one is too long', '  for a line.']
    """
    room, lines = width - len(bullet), list[str]()
    for sentence in re.split(r"(?<=\.) ", text):
        if lines and len(lines[-1]) + 1 + len(sentence) <= room:
            lines[-1] += f" {sentence}"
        else:
            lines += textwrap.wrap(sentence, room, break_long_words=False, break_on_hyphens=False)
    return [(" " * len(bullet) if k else bullet) + line for k, line in enumerate(lines)]


def _labelled(facts: Facts) -> str:
    """Return facts as an HTML table, with each label at the head of its row."""
    return _table([_cells("th", [label]) + _cells("td", [value]) for label, value in facts])


def _aligned(rows: tuple[tuple[str, ...], ...]) -> list[str]:
    """Return rows as indented lines, with each column padded to its widest cell."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    return [("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows]


def _cells(tag: str, cells: tuple[str, ...] | list[str]) -> str:
    return "".join(f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in cells)


def _table(rows: list[str]) -> str:
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"

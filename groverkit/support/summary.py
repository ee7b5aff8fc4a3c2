"""One summary of an object serves `print`, notebooks and the command line."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from html import escape


@dataclass(frozen=True)
class Summary:
    """A title, labelled facts, an optional table and notes. Everything is plain text."""

    title: str
    facts: tuple[tuple[str, str], ...] = ()
    header: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()
    notes: tuple[str, ...] = ()

    def text(self) -> str:
        """Return the summary as aligned lines."""
        table = (self.header, *self.rows) if self.rows else ()
        return "\n".join([self.title, *_aligned(self.facts), *_aligned(table), *self.notes])

    def html(self) -> str:
        """Return the summary as HTML, with all its text escaped."""
        parts = [f"<b>{escape(self.title)}</b>"]
        if self.facts:
            rows = (_cells("th", [label]) + _cells("td", [value]) for label, value in self.facts)
            parts.append(_table(list(rows)))
        if self.rows:
            parts.append(_table([_cells("th", self.header), *(_cells("td", r) for r in self.rows)]))
        parts += [f"<p>{escape(note)}</p>" for note in self.notes]
        # These classes stop notebooks from typesetting a "$" in a user's name as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


class Summarised(ABC):
    """An object that shows its `summary()` when printed and in a notebook."""

    @abstractmethod
    def summary(self) -> Summary:
        """Return what a person wants to know about this object."""

    def __str__(self) -> str:
        return self.summary().text()

    def _repr_html_(self) -> str:
        return self.summary().html()


def _aligned(rows: tuple[tuple[str, ...], ...]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return [("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows]


def _cells(tag: str, cells: tuple[str, ...] | list[str]) -> str:
    return "".join(f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in cells)


def _table(rows: list[str]) -> str:
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"

"""The catalogue: the files in `groverkit.oracles`, each described by its first line.

The catalogue is the set of example problems that ship with groverkit. An entry's name is its file's
name without the extension, and `gk.load` accepts that name in place of a path. `catalogue` lists
the entries for users, and prints as a table.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from importlib import resources
from pathlib import Path

from groverkit.support.summary import Summarised, Summary


class Catalogue(Summarised, Mapping[str, str]):
    """The names that `load` accepts, each with a line about the problem."""

    def __init__(self, descriptions: Mapping[str, str]) -> None:
        self._descriptions = dict(descriptions)

    def __getitem__(self, name: str) -> str:
        return self._descriptions[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._descriptions)

    def __len__(self) -> int:
        return len(self._descriptions)

    def __repr__(self) -> str:
        return str(self)

    def summary(self) -> Summary:
        return Summary("Catalogue", header=("Name", "Problem"), rows=tuple(self.items()))


def catalogue() -> Catalogue:
    """Return the ready-made problems, as a mapping from name to description."""
    descriptions = {}
    for name, file in catalogue_files().items():
        first_line = file.read_text("utf-8").split("\n")[0]
        descriptions[name] = first_line[1:].strip()  # without the sign that starts a comment
    return Catalogue(descriptions)


def catalogue_files() -> dict[str, Path]:
    """Return the file of each entry."""
    files = sorted(Path(str(file)) for file in resources.files("groverkit.oracles").iterdir())
    return {f.stem: f for f in files if f.is_file() and not f.name.startswith(("_", "."))}

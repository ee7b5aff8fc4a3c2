"""The catalogue: the files in `groverkit.oracles`, each described by its first line."""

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
    files = catalogue_files().items()
    return Catalogue({n: file.read_text("utf-8").split("\n")[0][1:].strip() for n, file in files})


def catalogue_files() -> dict[str, Path]:
    """Return the file of each entry."""
    files = sorted(Path(str(file)) for file in resources.files("groverkit.oracles").iterdir())
    return {f.stem: f for f in files if f.is_file() and not f.name.startswith(("_", "."))}

"""Telling the user when an installed Qiskit package is too old for groverkit.

Installing a provider's package can replace Qiskit by an older version. groverkit would then fail on
some missing name, far from the cause. So the package and the command line make their imports inside
`naming_old_packages`, which compares the installed versions with `NEEDED` and says what to upgrade.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from groverkit.support.errors import GroverkitError, warn

NEEDED = {"qiskit": "2.6", "qiskit-aer": "0.17.2", "qiskit-ibm-runtime": "0.52.1"}


class TooOld(GroverkitError, ImportError):
    """An import failed, and a package is older than groverkit needs."""


@contextmanager
def naming_old_packages() -> Iterator[None]:
    """Wrap some imports. If they fail and a package is too old, raise `TooOld` to say so.

    If they work although a package is too old, warn once.
    """
    try:
        yield
    except (ImportError, AttributeError) as error:
        if advice := _advice():
            raise TooOld(advice) from error
        raise
    if "qiskit" in sys.modules:
        _warn_once()


@cache
def _warn_once() -> None:
    if advice := _advice():
        warn(advice)


def _advice() -> str:
    """Say what is too old and what to do, or return "" if nothing is."""
    for package, needed in NEEDED.items():
        if (installed := _installed(package)) and _numbers(installed) < _numbers(needed):
            return (
                f"groverkit needs {package} {needed} or newer, and {installed} is installed. Run: "
                f'pip install --upgrade "{package}>={needed}". If a provider needs the older one, '
                "give it an environment of its own, and hand it OpenQASM from gk.export."
            )
    return ""


def _installed(package: str) -> str:
    """Return the version of a package that is loaded, or else installed; "" if there is none."""
    from importlib import metadata

    if loaded := getattr(sys.modules.get(package.replace("-", "_")), "__version__", None):
        return str(loaded)
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return ""


def _numbers(version: str) -> list[int]:
    """Return a version as numbers that compare in order: "2.6.0rc1" gives [2, 6, 0]."""
    return [int(number) for number in re.findall("[0-9]+", version)[:3]]

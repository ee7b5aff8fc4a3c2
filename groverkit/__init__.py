"""Grover search on Qiskit, with verified oracles of few two-qubit gates.

The names in `__all__` are the public interface. They load on first use, which keeps
`import groverkit` and `groverkit --help` quick.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_PACKAGES = "support logic formats synthesis search compiler execution algorithms".split()


def __getattr__(name: str) -> Any:
    if name == "plots":
        return import_module("groverkit.plots")
    if not name.startswith("_") and name not in [*_PACKAGES, "cli", "oracles", "transpile_profiles"]:
        for package in _PACKAGES:
            module = import_module(f"groverkit.{package}")
            if name in getattr(module, "__all__", ()):
                return getattr(module, name)
    raise AttributeError(f"module 'groverkit' has no attribute {name!r}")

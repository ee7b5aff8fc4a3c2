"""The `groverkit` command. Its modules import the layers inside their commands, for a quick start."""

from groverkit.cli.app import main

__all__ = ["main"]

"""The `groverkit` command. Each command imports the layers itself, so that help comes at once."""

from groverkit.cli.app import main

__all__ = ["main"]

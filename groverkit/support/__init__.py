"""What every layer needs: errors, argument checks, summaries, progress and atomic files."""

from groverkit.support.errors import GroverkitError, GroverkitWarning

__all__ = ["GroverkitError", "GroverkitWarning"]

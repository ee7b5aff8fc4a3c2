"""From a search, a backend and a profile to a native circuit and its decoder."""

from groverkit.compiler.build import compile
from groverkit.compiler.compiled import Compiled
from groverkit.compiler.profile import Profile, profiles

__all__ = ["Compiled", "Profile", "compile", "profiles"]

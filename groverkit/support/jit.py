"""Numba, for the few inner loops that need it. A function that it compiles is a *kernel*.

The kernels that build circuits use integers only, so every machine builds the same circuit. Those
of the sparse simulator use floats. Kernels allocate nothing: their callers pass the arrays, which
keeps compilation short.

`@kernel` marks a function that Python calls, and `@helper` one that only kernels call. The rest of
this file is small tools that the searches share: a hash, a random number generator whose state is
an array of one integer, the acceptance rule of simulated annealing, and operations on masks.

Numba renews a kernel's copy on disk only when the kernel's own file changes. After editing a helper
or a constant in another file, delete the `.nbi` and `.nbc` files in the kernel's `__pycache__`.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit
from numba.core import event
from numba.core.types.misc import unliteral
from numba.extending import intrinsic
from numpy.typing import NDArray

from groverkit.support.progress import notice

Ints = NDArray[np.int64]
_F = TypeVar("_F", bound=Callable[..., Any])


class _FirstUse(event.Listener):  # type: ignore[misc]
    """Explains the wait when the first kernel has to be compiled."""

    said = False

    def on_start(self, started: event.Event) -> None:
        module = started.data["dispatcher"].py_func.__module__
        if not self.said and module.startswith("groverkit."):
            self.said = True
            notice(
                "Compiling a part of groverkit's optimiser. Each part is compiled only once for "
                "each installation."
            )

    def on_end(self, ended: event.Event) -> None:
        pass


event.register("numba:compile", _FirstUse())


def kernel(function: _F) -> _F:
    """Compile a function on its first call, and keep the result on disk where that is possible."""
    # `nogil` lets threads run kernels side by side. `_nrt=False` leaves out Numba's memory
    # management, and the NumPy error model its checks for division by zero.
    try:
        return cast(_F, njit(cache=True, nogil=True, _nrt=False, error_model="numpy")(function))
    except RuntimeError:  # no folder to write to
        return cast(_F, njit(nogil=True, _nrt=False, error_model="numpy")(function))


def helper(function: _F) -> _F:
    """Compile a function that only kernels call."""
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
    compiled = njit(_nrt=False, **options)(function)
    # Numba would compile it once more for each constant that a caller passes. So when it looks up
    # the version for a call, each constant is replaced by its plain type.
    typed = compiled.get_call_template
    compiled.get_call_template = lambda args, keywords: typed([*map(unliteral, args)], keywords)
    return cast(_F, compiled)


def generator(seed: int) -> Ints:
    """Return the state of a random number generator, which `draw` reads and updates."""
    return np.array([(seed * 0x9E3779B97F4A7C15 + 1) % 2**63], np.int64)


def lowest(scores: Ints, count: int) -> Ints:
    """Return the positions of the `count` lowest scores, in order, ties by position."""
    # A key holds a score and its position, so that no two are equal and any sort gives one order.
    keys = scores * len(scores) + np.arange(len(scores))
    if count < len(keys):
        keys = np.partition(keys, count)[:count]
    return np.sort(keys) % max(len(scores), 1)


@helper
def mix(value: int) -> int:
    """Return a hash of 62 bits, which is not negative, by shifts and odd multipliers."""
    value = (value ^ (value >> 31)) * 0x3F58476D1CE4E5B9
    value = (value ^ (value >> 29)) * 0x14D049BB133111EB
    return (value ^ (value >> 32)) & 0x3FFFFFFFFFFFFFFF


@helper
def draw(state: Ints, bound: int) -> int:
    """Return a random number below `bound`."""
    # A linear congruential step, of which 31 high bits are then scaled to the range.
    state[0] = state[0] * 6364136223846793005 + 1442695040888963407
    return (((state[0] >> 33) & 0x7FFFFFFF) * bound) >> 31  # type: ignore[no-any-return]


@helper
def tolerates(state: Ints, loss: int, heat: int) -> bool:
    """Say whether simulated annealing takes a step that makes its result worse by `loss`.

    The probability is about 2^(-loss / heat), in integers only: each whole `heat` in the loss has
    to survive the toss of a coin, and the remainder one more draw.
    """
    if loss <= 0:
        return True
    while loss > heat:
        if draw(state, 2):
            return False
        loss -= heat
    return draw(state, 2 * heat) >= loss


@intrinsic  # type: ignore[untyped-decorator]
def _count_ones(_: object, mask: Any) -> Any:
    """Give Numba the signature of `weight` for the type `mask`, and LLVM's instruction for it."""
    return mask(mask), lambda context, builder, signature, values: builder.ctpop(values[0])


weight = cast(Callable[[int], int], _count_ones)
"""The number of ones of an integer, for kernels only. It compiles to one instruction."""


@helper
def random_bit(state: Ints, mask: int) -> int:
    """Return one of the ones of a mask, chosen at random, as a mask."""
    for _ in range(draw(state, weight(mask))):
        mask &= mask - 1  # clear the lowest one
    return mask & -mask  # the lowest that is left

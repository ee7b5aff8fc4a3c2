"""Why no method met a request, and what would.

`selection.py` calls `refusal` for the text of its error when no method gave a circuit.

The usual cause is too low a cap on ancillas. We then find a cap that works by building under higher
ones: first doubling it, and then halving the gap. On large arithmetic each try takes seconds, so
there we try only the quick methods, at their least effort, and stop once the gap is small.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from groverkit.logic import Marked
from groverkit.support.words import plural
from groverkit.synthesis import portfolio
from groverkit.synthesis.method import Method
from groverkit.synthesis.request import MAX_DENSE_VARS, MAX_LISTED, Request
from groverkit.synthesis.task import OutOfReach, Task

_LARGE = 250  # nodes above which a formula is large: about those of a product of 7-bit integers
_CLOSE = 0.03  # the share by which a large problem's cap may be above one that fails


def refusal(request: Request) -> str:
    """Return the error message for a request that no method met, with a remedy if there is one."""
    task, method = request.task, request.method
    if cap := _roughly_least_cap(request):
        return (
            f"This problem needs about {plural(cap, 'ancilla')} to be built gate by gate, and the "
            f"cap is {request.ancillas}. Allow {cap}, or leave the cap out for fewer gates."
        )
    if task.formula is not None and (cap := _working_cap(request, task, request.methods)):
        how = f"by the method {method!r}" if method else "gate by gate"
        return (
            f"This formula needs at least {plural(cap, 'ancilla')} to be built {how}, and the cap "
            f"is {request.ancillas}. Allow {cap}, or leave the cap out for fewer gates."
        )
    if method:
        return (
            f"The method {method!r} does not apply to this problem with these options. Leave the "
            "method out, or see which ones apply with compare_methods (--compare)."
        )
    if task.formula is not None:
        return (
            f"No method could build this formula of {request.function.num_vars} variables, with "
            "any number of ancillas. This is a fault in groverkit: please report it."
        )
    listed = f", or up to {MAX_LISTED:,} marked states" * isinstance(request.function, Marked)
    return (
        f"This function of {task.num_vars} variables has too many solutions and no pattern to use: "
        f"the limit for such a table is {MAX_DENSE_VARS} variables{listed}. Give the problem as a "
        "CNF, an ESOP or an expression, with structural=True (--structural)."
    )


def _roughly_least_cap(request: Request) -> int | None:
    """Return a cap that works for a large problem over integers, and is not far above the least.

    It is None for any other problem, or if no cap is found. The cap is sought at the least effort,
    and then confirmed at the effort of the request.
    """
    task = request.task
    if task.formula is None or len(task.formula.nodes) <= _LARGE or not request.function.integers:
        return None
    # The methods that bring their own proof are those for integers, which are the quick ones here.
    quick = [method for method in request.methods if method.has_evidence]
    cap = _working_cap(request, replace(task, work=0), quick, _CLOSE)
    return cap if cap and _builds(replace(task, clean=cap), quick) else None


def _working_cap(
    request: Request, task: Task, methods: Sequence[Method[Task]], slack: float = 0
) -> int | None:
    """Return a cap on ancillas under which one of the methods builds the task.

    The request's own cap is taken to fail. The result is within 1, or within the share `slack`, of
    a cap that fails. It is None if the request has no cap, or if no cap is enough.
    """
    if request.ancillas is None:
        return None
    plenty = replace(request, ancillas=None).task.clean
    low = high = request.ancillas  # `low` always fails, and after the first loop `high` works
    while high == low or not _builds(replace(task, clean=high), methods):
        if high >= plenty:
            return None
        low, high = high, min(plenty, 2 * high + 2)
    while high - low > max(1, slack * high):
        middle = (low + high) // 2
        works = _builds(replace(task, clean=middle), methods)
        low, high = (low, middle) if works else (middle, high)
    return high


def _builds(task: Task, methods: Sequence[Method[Task]]) -> bool:
    """Say whether any of the methods gives a circuit for a task."""
    for method in portfolio.entrants(task, methods):
        with suppress(OutOfReach):
            if next(method.build(task), None) is not None:
                return True
    return False

"""What a user's own stages know of the answer. To be fair, classical search gets the same.

A start that favours the solutions is a *prior*, and classical search can use its probabilities too.
`informed_success` gives the rate that it then reaches. A user's stage may also hold the answer in a
way that no probabilities show. Then no comparison is fair, and `doubt` says why.

`Search` calls both for its summary. Each takes the search's `StageKit`, in which `prepare`,
`own_init` and `own_amplify` are the user's circuits, or None. For example, if the start gives the
one solution a higher probability than any other input, classical search tries that input first, and
its success is 1.

The module `simulate` supplies the noiseless states on which these are judged.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from groverkit.search import simulate, theory
from groverkit.search.stages import StageKit

_ROUNDING = 1e-9


def has_prior(kit: StageKit) -> bool:
    """Say whether the search starts from a state that the user chose."""
    return kit.prepare is not None or kit.own_init is not None


def informed_success(kit: StageKit, queries: int) -> float:
    """Return the success of a classical search that knows the probabilities of the start.

    It either tries the likeliest inputs first, or draws each try at random as the start would,
    whichever is better. It has `queries` + 1 tries, since its last guess needs no query.
    """
    weights = simulate.probabilities(simulate.start(kit), kit.marker.num_vars)
    solutions = simulate.solutions(kit)
    drawn = 1 - max(0.0, 1 - float(weights[solutions].sum())) ** (queries + 1)
    return max(drawn, _likeliest_first(weights, solutions, queries))


def _likeliest_first(
    weights: NDArray[np.float64], solutions: NDArray[np.intp], queries: int
) -> float:
    """Return the success of trying the likeliest inputs first, and equal ones in random order."""
    if not solutions.size:
        return 0.0
    # All inputs that are likelier than the likeliest solution are tried in vain. The queries that
    # are left go to a blind search among the inputs that tie with that solution.
    level = weights[solutions].max()
    margin = _ROUNDING * level + _ROUNDING**2
    before, tied = int((weights > level + margin).sum()), abs(weights - level) <= margin
    if before > queries:
        return 0.0
    return theory.classical_success(int(tied.sum()), int(tied[solutions].sum()), queries - before)


def doubt(kit: StageKit, iterations: int) -> str | None:
    """Return why a lead over classical search would prove nothing, or None if it would count."""
    if iterations and kit.own_amplify is not None and not _is_diffusion(kit):
        return "your own amplify stage is not Grover's diffusion, and may hold the answer"
    # A reflection about the start itself makes no use of the start's phases. Any other does.
    uses_phases = kit.own_init is not None or (kit.prepare is not None and kit.diffuse is not None)
    if iterations and uses_phases and not _has_no_phases(kit):
        return "your own start has phases or uses further qubits, and these may hold the answer"
    return None


def _is_diffusion(kit: StageKit) -> bool:
    """Say whether the user's amplify stage is Grover's diffusion.

    The two are compared on one random state. Any other stage passes that with probability zero.
    """
    assert kit.own_amplify is not None
    n, width = kit.marker.num_vars, kit.own_amplify.num_qubits
    rng, inside = np.random.default_rng(0), kit.domain.mask()
    inputs = (rng.normal(size=1 << n) + 1j * rng.normal(size=1 << n)) * inside
    inputs /= np.linalg.norm(inputs)
    reflected = (2 * inputs[inside].mean() - inputs) * inside
    rest = _other_qubits(kit, width)
    after = simulate.evolved(np.kron(rest, inputs), kit.own_amplify)
    return bool(abs(np.vdot(np.kron(rest, reflected), after)) > 1 - _ROUNDING)


def _has_no_phases(kit: StageKit) -> bool:
    """Say whether the start is no more than the square roots of its inputs' probabilities."""
    state = simulate.start(kit)
    roots = np.sqrt(simulate.probabilities(state, kit.marker.num_vars))
    rest = _other_qubits(kit, len(state).bit_length() - 1)
    return bool(abs(np.vdot(np.kron(rest, roots), state)) > 1 - _ROUNDING)


def _other_qubits(kit: StageKit, width: int) -> NDArray[np.float64]:
    """Return the state that the qubits after the inputs should have between stages.

    `width` counts all qubits, with the inputs. A Boolean oracle's output is in |->, and the others
    are in |0>.
    """
    rest = np.zeros(1 << width - kit.marker.num_vars)
    if len(rest) > 1 and kit.marker.kind == "boolean" and kit.prepare is None:
        rest[:2] = 0.5**0.5, -(0.5**0.5)
    else:
        rest[0] = 1
    return rest

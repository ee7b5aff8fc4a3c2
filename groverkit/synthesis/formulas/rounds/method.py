"""The synthesis method "rounds", which computes ciphers and hash functions in place.

In goes a task whose function is a problem over integers. Out comes at most one candidate, with the
evidence for its proof. `synthesise` takes these steps:

1. `translated` writes the problem as *cells*, which here are XORs, S-boxes and additions on single
   bits, and lists the bits that must be 1 on a solution.
2. `scheduled` orders the cells and turns them into *moves*. A move is a cell together with the
   values, no longer needed, whose wires its results take over.
3. `_fitted` brings the moves under the cap on ancillas, and gives them wires and gates.
4. `_sign_flip` builds the gates that flip the sign where the required bits are all 1.

Steps 2 to 4 are repeated for each *policy*, which is a rule for ordering the cells, and the circuit
with the fewest two-qubit gates wins.

Take S[x ^ k] == 5, where S is a permutation. CX gates put x ^ k on the wires of one of its
operands, and the S-box turns those same wires into S[x ^ k]. The sign flips where they spell 5, and
all of it is undone. No intermediate value needs a wire of its own.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator
from functools import partial

from groverkit.gates.gate_list import Gates, moved
from groverkit.logic.problem import Problem
from groverkit.support.progress import progress
from groverkit.synthesis.constructions.products import controlled_phase
from groverkit.synthesis.formulas.rounds.boxes import box_steps
from groverkit.synthesis.formulas.rounds.claims import is_cipher
from groverkit.synthesis.formulas.rounds.moves import Move
from groverkit.synthesis.formulas.rounds.placement import Placed, ancillas, placed
from groverkit.synthesis.formulas.rounds.proof import Rounds
from groverkit.synthesis.formulas.rounds.scheduling import POLICIES, scheduled
from groverkit.synthesis.formulas.rounds.tidying import tidied
from groverkit.synthesis.formulas.rounds.translation import Cipher, translated
from groverkit.synthesis.method import Candidate, Method
from groverkit.synthesis.task import Task
from groverkit.verification.check import is_sign_flip


def synthesise(task: Task) -> Iterator[Candidate]:
    """Yield the circuit of a problem that is made of rounds, if the ancillas suffice."""
    f = task.function
    if not isinstance(f, Problem) or (cipher := translated(f.graph)) is None:
        return
    too_few_wires = len(cipher.required) > cipher.num_vars + task.clean
    likely_gates = 2 * len(cipher.cells)  # one for each cell, and one to undo it
    if too_few_wires or likely_gates > task.bound:
        return
    options = []
    with progress("Planning the rounds", len(POLICIES), "order") as advance:
        for policy in POLICIES:
            placement = _fitted(cipher, scheduled(cipher, policy), task)
            if placement and (middle := _sign_flip(placement, task)):
                options.append(Rounds(f.graph, task.controls, cipher.rows, placement, middle))
            advance()
    if options:
        best = min(options, key=lambda option: (option.two_qubit_gates(), option.placed.wires))
        # The gates number their wires as variables, output, ancillas. Map that order to the task's
        # wires.
        wires = [*task.names, *task.control_wires, *task.clean_wires]
        yield Candidate(moved(best.gates(), wires), lambda: [best.placed.program()], best)


def _fitted(cipher: Cipher, moves: list[Move], task: Task) -> Placed | None:
    """Return the moves with wires and gates, or None if they do not fit the task's ancillas.

    If they need too many, `tidied` undoes temporary values early, from some move on, to free their
    wires. That costs gates, so we bisect for the latest move at which it can start. If ancillas are
    left over instead, the adders use them to save gates.
    """

    def too_wide(start: int) -> bool:
        return ancillas(tidied(moves, cipher.required, start)) > task.clean

    spare = task.clean - ancillas(moves)
    if spare < 0:
        if too_wide(0):
            return None
        latest = bisect_left(range(len(moves)), True, lo=1, key=too_wide) - 1
        moves = tidied(moves, cipher.required, latest)
    steps_of = partial(box_steps, work=task.work, seed=task.seed)
    return placed(cipher, moves, task.clean_wires.start, steps_of, spare - 1)  # one for the sign


def _sign_flip(placement: Placed, task: Task) -> Gates | None:
    """Return gates that flip the sign where the tested wires and any output wire are all 1.

    They use one clean ancilla if one is left, and otherwise borrow wires that are in use. In that
    case the result is None unless the verifier can show that the gates are right.
    """
    wires = [*placement.tested, *range(len(task.names), task.clean_wires.start)]
    clean = [*placement.clean, *range(placement.wires, task.clean_wires.stop)][:1]
    dirty = [wire for wire in range(min(placement.wires, 2 * len(wires))) if wire not in wires]
    gates = controlled_phase(wires, 1, clean, dirty)
    return gates if clean or is_sign_flip(gates, wires) else None


def claims(task: Task) -> bool:
    """Say whether a task is a cipher, on which the other methods for formulas would waste time."""
    return isinstance(task.function, Problem) and is_cipher(task.function.graph)


# The proof follows the gates one by one, so they must stay as they are built.
METHOD = Method(
    "rounds",
    synthesise,
    evaluates=False,
    as_built=True,
    polished=False,
    has_evidence=True,
    claims=claims,
)

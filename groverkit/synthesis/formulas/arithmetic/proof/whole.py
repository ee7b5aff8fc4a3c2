"""The proof that the blocks of a plan fit together, and that each is right.

A *block* computes conditions, flips the sign where they hold, and undoes its work. Under a cap on
ancillas, inner plans first store the AND of some conditions on a wire, a *flag* (see
`planning.py`).

`conjunction` follows what each wire holds, as the set of the statement's bits whose AND it is. If a
flag holds {A}, and the block tests B under that flag's control, it returns {A, B}. The caller
compares that with what the problem requires. A step that is wrong raises `Unproved`.

The *statement* is the problem at the level of bits. A block's `Job` names the bits of it that the
block tests (`required`), the computed signals that it finds on flags (`held`), and its wires.
`_check_block` hands the parts of one block to `algebra.py`, `conjunctions.py` and `wiring.py`.
"""

from __future__ import annotations

from collections.abc import Mapping

from groverkit.synthesis.formulas.arithmetic.blocks import Block
from groverkit.synthesis.formulas.arithmetic.parities import ONE, ZERO, Parity, signal
from groverkit.synthesis.formulas.arithmetic.planning import NestedBlock
from groverkit.synthesis.formulas.arithmetic.proof import algebra, conjunctions, wiring
from groverkit.synthesis.formulas.arithmetic.proof.local import require
from groverkit.synthesis.formulas.arithmetic.statement import Statement
from groverkit.verification.check import is_sign_flip


def conjunction(
    plan: NestedBlock,
    statement: Statement,
    holding: Mapping[int, frozenset[Parity]],
    clean: set[int],
) -> frozenset[Parity]:
    """Check a plan, and return the bits whose AND says where it flips the sign.

    `holding` maps each wire in use to the set of bits whose AND it holds. `clean` are the wires
    that hold 0. A check that fails raises `Unproved`.
    """
    holding, clean = dict(holding), set(clean)
    for wire, inner in plan.flags:
        require(wire in clean, "a flag starts clean")
        clean.remove(wire)
        # The inner plan flips the sign under the flag's control, which between Hadamards toggles
        # the flag. There the flag gets a negative signal, which no bit of the statement has.
        own = frozenset({signal(-1 - wire)})
        found = conjunction(inner, statement, holding | {wire: own}, clean)
        require(own <= found, "a flag controls its plan")
        holding[wire] = found - own
    job = plan.block.job
    require(clean.issuperset(job.clean), "the ancillas are clean")
    require(holding.keys() >= {*job.wires, *job.controls}, "the block reads wires that are set")
    every = [*job.wires, *job.controls, *job.clean]
    require(len(set(every)) == len(every), "each wire has one role")
    given = [*range(1, statement.num_inputs + 1), *job.held]
    wanted = [frozenset(statement.conjuncts([signal(number)])) for number in given]
    require([holding[wire] for wire in job.wires] == wanted, "the wires hold what the block reads")
    _check_block(plan.block, statement)
    return frozenset(job.required).union(*(holding[wire] for wire in job.controls))


def _check_block(block: Block, statement: Statement) -> None:
    """Raise `Unproved` unless a block flips the sign just where its job asks for that.

    This checks the cells, the gates of the first half, and the sign flip in the middle. The second
    half needs no check, because it is built as the inverse of the first.
    """
    job, built, flip, forward = block.job, block.built, block.flip, block.forward
    require(built.network.num_inputs == len(job.wires), "the network has the job's inputs")
    algebra.check_conditions(statement, job.required, job.held, built)
    conjunctions.check_sign_flip(built.network, built.conditions, flip)
    outcome = wiring.followed(forward, built.network)
    wires = outcome.wires
    if flip.phases is not None:
        require(not job.controls and not block.middle, "the phases are the whole sign")
        wiring.check_phases(outcome, flip.groups[0].condition, built.network)
        return
    found = [wires[wire] ^ (ONE if negated else ZERO) for wire, negated in forward.tests]
    require(found == flip.tests and not forward.phases, "the tested wires hold the conditions")
    tested = [*(block.wires[wire] for wire, _ in forward.tests), *job.controls]
    # The wires of each multi-controlled Z. A negated test takes a second one on the controls alone,
    # and if those two are the same, they cancel.
    groups = [tested, list(job.controls)] if flip.negated else [tested]
    expected = [] if groups[1:] == groups[:1] else groups
    require([group for group, _ in block.middle] == expected, "the flips test")
    busy = {block.wires[wire] for wire in wires}
    for group, gates in block.middle:
        touched = {wire for gate in gates for wire in (gate.target, gate.control)}
        spare = [wire for wire in job.clean if wire in touched and wire not in busy]
        require(len(set(group)) == len(group) and is_sign_flip(gates, group, spare), "a sign flip")

"""A problem's adders as a textbook draws them: X gates with any number of controls.

In goes a `Statement`, and out comes a `Program` for the oracle's logical circuit, which is the one
shown to users. It is built by the same steps as the real circuit, but with adders only. Each
majority or AND is then written as products of wires, in place of Hadamards and phase gates.

Those steps give *cells*, which are the majorities and ANDs, and a *move* for each: the CX gates
that come first, and the wires over which its operands are then spread. `A`, `B` and `C` are masks
for the three operands, so `move.wires(A ^ B)` are the wires whose XOR is that of the first two. A
bit is a set of signals that are XORed, and it is negated if it holds 0. `ONE` is the set {0}, so
the set difference `bit - ONE` drops any negation. In a `Program`, the literal k is qubit k - 1, and
-k is its negation.
"""

from __future__ import annotations

from itertools import product

from groverkit.synthesis.formulas.arithmetic import cx_schedule, lowering
from groverkit.synthesis.formulas.arithmetic.cell_builder import Strategy, built
from groverkit.synthesis.formulas.arithmetic.parities import ONE
from groverkit.synthesis.formulas.arithmetic.sign_flip import cheapest_flip
from groverkit.synthesis.formulas.arithmetic.statement import Statement
from groverkit.synthesis.formulas.arithmetic.wire_demands import A, B, C, Move
from groverkit.synthesis.formulas.program import Program, Step


def drawn(statement: Statement, outputs: int) -> Program:
    """Return the program of an oracle, whose ancillas follow its inputs and `outputs`."""
    n = statement.num_inputs
    made = built(statement, statement.required, (), Strategy(0), 0)
    flip = cheapest_flip(made.network, made.conditions, controlled=True)  # so it uses no phases
    listed = lowering.instructions(flip)
    moves, _, wires = cx_schedule.scheduled([own.demand for own in listed], n, cx_schedule.GREEDY)

    def qubit(wire: int) -> int:
        """Return the qubit of a wire of the schedule, which leaves no room for the outputs."""
        return wire + outputs * (wire >= n)

    def literals(move: Move, mask: int, negated: bool) -> list[int]:
        """Return literals whose XOR is the bit that `mask` names. The first takes any negation."""
        found = [qubit(wire) + 1 for wire in move.wires(mask)]
        return [-found[0], *found[1:]] if negated and found else found

    steps: list[Step] = []
    tests: list[int] = []
    for (demand, cell, _), move in zip(listed, moves):
        steps += [Step(qubit(target), ((qubit(control) + 1,),)) for control, target in move.gates]
        if cell is None:  # a bit that the sign flip tests
            tests += literals(move, A, 0 in demand.parities[0])
            continue
        masks = (A, B, C) if cell.kind == "and" else (A ^ B, A ^ C)
        factors = [literals(move, mask, 0 in cell.combination(mask)) for mask in masks]
        # Multiply the factors out, and drop the products that hold a literal and its negation.
        toggles = [sorted({*chosen}, key=abs) for chosen in product(*factors)]
        toggles = [toggle for toggle in toggles if len({*map(abs, toggle)}) == len(toggle)]
        if cell.kind == "majority":
            # It is a ^ (a ^ b)(a ^ c), and the schedule has the target take `shift` as well.
            rest = cell.operands[0] ^ (cell.combination(move.way.shift) - ONE)
            toggles += [[literal] for literal in literals(move, A ^ move.way.shift, 0 in rest)]
            toggles += [[]] * (rest == ONE)
        steps.append(Step(qubit(move.target), tuple(map(tuple, toggles))))
    # An empty product is 1, so one more in the signs negates the test.
    return Program(tuple(steps), (tuple(tests), *[()] * flip.negated), wires + outputs)

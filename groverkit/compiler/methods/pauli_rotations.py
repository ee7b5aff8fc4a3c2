"""A small search as Pauli rotations, routed from end to end with no Clifford gate undone.

Swaps, bridges and the CX gates of neighbouring stages all merge into the moves of one search.
Nothing is known of the oracle but its circuit. This wins where a user's oracle is small and has
many Clifford gates. For the user's circuit in `benchmarks/hardware.py` it takes 36 gates on
`fake_fez`, and the next best method 54. `held_trees` shortens its circuits with `routed` too.

A *Pauli rotation* turns about a product of X, Y and Z on several qubits (`routing/paulis.py`). A
*move* is a two-qubit Clifford gate on a coupler, and `routing/pauli_beam.py` finds moves that bring
each rotation in turn onto one qubit. A *seating* says where the qubits start.

`drafts`, which the portfolio calls, takes the best seatings of `mirrors.py`. For each, `_program`
writes the whole search as rotations followed by one Clifford circuit. `routed` finds the moves for
the rotations. The Clifford circuit is not run at all: it only decides what must be measured.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from qiskit import QuantumCircuit

from groverkit.compiler.draft import Draft
from groverkit.compiler.methods.mirrors import seatings
from groverkit.compiler.networks.frames import elimination, identity
from groverkit.compiler.networks.shapes import Shape, mask_of
from groverkit.compiler.routing.pauli_replay import Replay
from groverkit.compiler.routing.paulis import Pauli, Rotations, X, Z
from groverkit.compiler.routing.seating import Seating, routed_width
from groverkit.compiler.routing.sections import worth_routing
from groverkit.compiler.task import CompileTask
from groverkit.compiler.used_qubits import moved

_MOST_WIRES = 12  # this method is tried only up to so many qubits
_MOST_GATES = 5000  # and only if some other method needed at most so many two-qubit gates
_MOST_PARITIES = 4  # inputs, up to which an amplify stage is one rotation for each set of them
_WORK = 100_000  # gates, times couplers, times the beam's width
_WIDEST = 256  # the most states that the beam search keeps
_FINALISTS = 3  # seatings that are routed


def drafts(task: CompileTask, bound: int) -> Iterator[Draft]:
    """Yield the search routed from its most promising seatings."""
    width, n = routed_width(task), task.search.num_vars
    if task.fenced or width is None or width > _MOST_WIRES or bound > _MOST_GATES:
        return
    if not worth_routing(task, bound, _MOST_GATES):
        return
    for seating in seatings(task, width)[:_FINALISTS]:
        program = _program(task, seating)
        if len(program.items) < task.search.queries:
            return  # some queries are all Clifford gates, and would vanish from the circuit
        read = [program.clifford.image(q, Z) for q in range(n)]
        shape, qubits = seating.shape, seating.qubits
        breadth = min(_WIDEST, max(2, _WORK // (bound * len(shape.edges))))
        if draft := routed(task, shape, qubits, program, read, breadth, bound):
            yield replace(draft, shares=task.shares)


def routed(
    task: CompileTask,
    shape: Shape,
    qubits: tuple[int, ...],
    program: Rotations,
    read: list[Pauli],
    breadth: int,
    bound: int,
) -> Draft | None:
    """Route the rotations of `program` from end to end, and return the measured draft.

    Wire i of `shape` is the device's qubit `qubits[i]`. `read` has, for each variable, the Pauli
    string whose measurement gives it, written as it is before the program's Clifford gates.
    `breadth` is the number of states that the beam search keeps. Return None if the rotations take
    more than about `bound` two-qubit gates, or if no way to measure is found.
    """
    from groverkit.compiler.routing.pauli_beam import Beam  # loads Numba

    beam = Beam([item.axis for item in program.items], shape.size, advice=read)
    frame = identity(shape.size)
    if (moves := beam.run(shape, frame, breadth, bound + 2)) is None:
        return None
    replay = Replay(task.blank(), qubits, frame)
    replay.rotations(program.items, moves)
    return replay.measure(shape, read + _known(task, program), len(read))


def _program(task: CompileTask, seating: Seating) -> Rotations:
    """Return the whole search as Pauli rotations on the seating's wires.

    Between stages, the wires hold the XORs in `seating.frame`. The CX gates `unseat` take them to
    the search's own qubits, for a stage that is given as a circuit, and `seat` takes them back.
    Both are Clifford gates, so they only change the axes of the rotations. The program ends
    unseated, with variable i on wire i.
    """
    width, reflections = len(seating.frame), iter(task.reflections)
    program, wires = Rotations(width), {qubit: w for w, qubit in enumerate(seating.qubits)}
    unseat = QuantumCircuit(width)
    for gate in elimination(seating.frame):
        unseat.cx(*gate)
    seat = unseat.inverse()
    for stage in task.stages:
        reflection = next(reflections, None) if stage.name == "amplify" else None
        inputs = mask_of(seating.wires(task, "input", reflection.aside)) if reflection else 0
        if task.blocks and stage.name == "oracle":
            program.fence()
        if task.steps and stage.name == "init":
            program.add(moved(seating.start(task), wires, width))
        elif reflection and inputs.bit_count() <= _MOST_PARITIES:
            # A phase on |+…+> is a rotation about the product of X on each non-empty set of inputs.
            angle = -reflection.angle / (1 << inputs.bit_count() - 1)
            for parity in sorted(
                (s for s in range(1, inputs + 1) if not s & ~inputs), key=int.bit_count
            ):
                program.rotate(program.clifford.before(Pauli(parity, 0)), angle)
        elif reflection and (tree := seating.tree(task, reflection)):
            circuit = task.blank()
            tree.reflect(circuit, reflection.angle)
            program.add(moved(circuit, wires, width))
        else:
            for part in (unseat, stage.circuit, seat):
                program.add(part)
    program.add(unseat)
    return program


def _known(task: CompileTask, program: Rotations) -> list[Pauli]:
    """Return Pauli strings whose measurement at the end gives +1, whatever the oracle marks.

    They are Z on each ancilla, which is back in |0>, and -X on an output that stays in |->.
    Multiplying by them changes no outcome, but may make a variable cheaper to measure.
    """
    if not task.steps:
        return []
    known = [program.clifford.image(q, Z) for q in range(task.search.num_vars, program.width)]
    if task.boolean and not task.phased:
        minus_one = Pauli(0, 0, phase=2)
        known[0] = program.clifford.image(task.search.num_vars, X).times(minus_one)
    return known

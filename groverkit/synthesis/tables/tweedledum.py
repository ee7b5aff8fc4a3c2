"""Methods that run tweedledum, an optional library for reversible logic synthesis.

They call three of its algorithms:

- `pkrm` writes the table as an XOR of products (a pseudo-Kronecker Reed-Muller form).
- `spectrum` puts phases on parities, with angles from the table's Walsh transform.
- `xag` computes a graph of XOR and AND gates on ancillas.

Each hands the function to tweedledum (`_table`, `_network`) and translates the circuit that comes
back (`_gates`). Gates with many controls are broken into two-qubit gates by groverkit's own
constructions, so that the counts can be compared with those of the other methods. `_kicked_back`
turns a circuit that flips an output bit into a sign flip, and `_rephased` restores the global
phase.

`spectrum` and `xag` get the function alone, and return a circuit that flips an output bit. `pkrm`
can write a sign flip directly, so it needs no output and no `_kicked_back`. It gets the task's
controls as further variables instead: `task.size` counts the variables and the controls, and
`task.signs` is the table over all of them, true where the function is and all controls are 1.

tweedledum has no type annotations, so its objects are `Any`. `library` is the imported package.
"""

from __future__ import annotations

import cmath
import math
import sys
from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Any

from groverkit.gates.gate_list import Gates, conjugated, cx, h, p, phase, x
from groverkit.logic import Esop
from groverkit.logic.formula import Formula
from groverkit.logic.function import default_names
from groverkit.support.errors import GroverkitError
from groverkit.synthesis.algebra.cubes import Cube
from groverkit.synthesis.constructions import products
from groverkit.synthesis.constructions.long_cubes import long_cubes, negations
from groverkit.synthesis.method import Method, gates_only
from groverkit.synthesis.tables.esop import method as esop
from groverkit.synthesis.task import Task
from groverkit.verification.simulation import product_states
from groverkit.verification.simulation.flatten import from_gates

_MAX_TABLE_VARS = 16
# The angles of tweedledum's fixed phase gates, in eighths of a full turn, which is π/4
_EIGHTHS = {"std.t": 1, "std.s": 2, "std.sdg": -2, "std.tdg": -1}


def synthesise(task: Task) -> Iterator[Gates]:
    """Yield each of tweedledum's circuits that fits the task's ancillas."""
    for method in (pkrm, spectrum, xag):
        yield from method(task)


def pkrm(task: Task) -> Iterator[Gates]:
    """Yield one multi-controlled Z for each cube of a pseudo-Kronecker form."""
    library = _library()
    if task.table == 0 or (task.table == 1 and not task.num_vars):  # a constant function
        # Leave it to groverkit's own methods, as a function of no wires under the task's controls.
        yield task.solve(task.table, [])
    elif task.table is not None and task.num_vars <= _MAX_TABLE_VARS:
        table = _table(library, task.signs, task.size)
        circuit = library.synthesis.pkrm_synth(table, {"pkrm_synth": {"phase_esop": True}})
        yield _rephased(_gates(library, circuit, range(task.size), task, task.clean_wires), task)


def spectrum(task: Task) -> Iterator[Gates]:
    """Yield a parity network on the Rademacher-Walsh spectrum."""
    library = _library()
    if task.table is not None and 1 < task.num_vars <= _MAX_TABLE_VARS:
        circuit = library.synthesis.spectrum_synth(_table(library, task.table, task.num_vars))
        for gates in _kicked_back(library, circuit, range(task.num_vars), task):
            yield _rephased(gates, task)


def xag(task: Task) -> Iterator[Gates]:
    """Yield the formula as an XOR-AND graph, with an ancilla for each AND."""
    library = _library()
    formula, inputs = task.formula, task.names  # `names` has the wire of each variable
    if formula is None:  # make one from an XOR of products
        if not task.num_vars or (cubes := esop.minimised(task, task.seed)) is None:
            return
        terms = tuple(cube.literals for cube in cubes)
        formula, inputs = (
            Esop(default_names(task.num_vars), terms).formula,
            tuple(range(task.num_vars)),
        )
    circuit = library.synthesis.xag_synth(_network(library, formula))
    yield from _kicked_back(library, circuit, inputs, task)


def _library() -> Any:
    """Import tweedledum and return it, or raise an error that says how to install it."""
    try:
        import tweedledum.classical
        import tweedledum.ir
        import tweedledum.synthesis
    except ImportError as error:
        version = "{}.{}".format(*sys.version_info)
        raise GroverkitError(
            "This method needs tweedledum, which is not installed. Its last release works only on "
            f"Python 3.10, and this is {version}. Install groverkit with the extra [tweedledum] "
            "under Python 3.10, or leave the method out."
        ) from error
    return tweedledum


def _table(library: Any, table: int, n: int) -> Any:
    """Return a table of n variables as tweedledum's `TruthTable`."""
    result = library.classical.TruthTable(n)
    library.classical.create_from_binary_string(result, f"{table:0{1 << n}b}")
    return result


def _network(library: Any, formula: Formula) -> Any:
    """Return a formula as tweedledum's `LogicNetwork`.

    It is built node by node, because tweedledum's DIMACS reader fails on all but tiny files. `pi`
    and `po` are tweedledum's words for a primary input and a primary output.
    """
    network = library.classical.LogicNetwork()
    signals = {v: network.create_pi() for v in range(1, formula.num_vars + 1)}

    def signal(lit: int) -> Any:
        return signals[lit] if lit > 0 else network.create_not(signals[-lit])

    for name in formula.cone([formula.root]):
        if name not in signals:
            operator, operands = formula.node(name)
            join = getattr(network, f"create_{operator}")
            neutral = network.get_constant(operator == "and")  # 1 for AND, 0 for OR and XOR
            signals[name] = reduce(join, map(signal, operands), neutral)
    network.create_po(signal(formula.root))
    return network


def _kicked_back(library: Any, circuit: Any, inputs: Sequence[int], task: Task) -> Iterator[Gates]:
    """Yield the sign flip made from tweedledum's Boolean oracle `circuit`, if the task has room.

    `inputs` are the wires of its input qubits. If the task has no control, the output qubit is a
    clean wire put in the state |->, so that flipping it flips the sign. Otherwise it is the first
    control, between two Hadamard gates.
    """
    wires = [*inputs, *task.control_wires, *task.clean_wires]
    if circuit.num_qubits() <= len(wires):
        output = wires[len(inputs)]
        gates = _gates(library, circuit, wires, task, wires[circuit.num_qubits() :])
        yield conjugated([h(output)] if task.controls else [x(output), h(output)], gates)


def _gates(
    library: Any, circuit: Any, wires: Sequence[int], task: Task, clean: Sequence[int]
) -> Gates:
    """Translate tweedledum's `circuit` into one-qubit and two-qubit gates.

    Its qubit i is put on `wires[i]`. `clean` lists wires that hold 0 throughout, of which a gate
    with many controls may use one.
    """
    gates: Gates = []
    for item in circuit:
        kind, qubits = item.kind(), item.qubits()
        *controls, target = (wires[qubit.uid()] for qubit in qubits)
        # The mask of the controls that act on 0. A target's polarity means nothing to tweedledum.
        negative = sum(1 << wires[q.uid()] for q in qubits[:-1] if q.polarity() == q.negative)
        cube = Cube(sum(1 << wire for wire in (*controls, target)) ^ negative, negative)
        if kind == "ext.parity" or (kind == "std.x" and len(controls) == 1):
            # The XOR of the controls goes onto the target.
            gates += conjugated(negations(cube), [cx(control, target) for control in controls])
        elif kind in ("std.x", "std.z"):
            # A controlled Z is the sign flip of `cube`, and Hadamard gates turn it into an X.
            flip = long_cubes([cube], task.clean_wires.stop, clean[:1])
            gates += conjugated([h(target)] if kind == "std.x" else [], flip)
        elif kind == "std.rx":
            turn = products.rotation(controls, target, library.ir.rotation_angle(item) / math.pi)
            gates += conjugated([*negations(cube), h(target)], turn)
        elif kind == "std.p":
            gates.append(p(target, library.ir.rotation_angle(item) / math.pi))
        elif kind == "std.h" or kind in _EIGHTHS:
            gates.append(h(target) if kind == "std.h" else p(target, _EIGHTHS[kind] / 4))
        else:
            raise GroverkitError(
                f"tweedledum used a gate {kind!r} that is unknown here. Use 1.1.1."
            )
    return gates


def _rephased(gates: Gates, task: Task) -> Gates:
    """Return `gates` with the right global phase, which tweedledum does not keep.

    They are simulated on the input of all zeros, whose amplitude has to become (-1)^f(0).
    """
    zeros = [0] * task.clean_wires.stop
    amplitude = product_states.amplitudes(from_gates(gates), zeros, zeros, 1)[0]
    return [
        *(g for g in gates if g.name != "phase"),
        phase((task.signs & 1) - cmath.phase(amplitude) / math.pi),
    ]


# Another tool's circuits stay its own, so they are not polished.
METHODS = (
    Method("tweedledum", gates_only(synthesise), polished=False),
    Method("tweedledum-pkrm", gates_only(pkrm), polished=False),
    Method("tweedledum-spectrum", gates_only(spectrum), polished=False),
    Method("tweedledum-xag", gates_only(xag), polished=False),
)

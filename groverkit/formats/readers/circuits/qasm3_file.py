"""Reading OpenQASM 3, for `readers/circuit_file.py`.

Qiskit's importer refuses or misreads some valid programs. So `read` parses the text into a syntax
tree, rewrites that, and only then has Qiskit build the circuit:

1. `write_out` replaces constants by their values, and unrolls loops.
2. `_rename_own_gates` keeps the file's own gates apart from the standard library's.
3. Gates that are called but never defined are supplied, from Amazon Braket's dialect (`braket.py`)
   and from the standard library `stdgates.inc`.
4. `check_size` refuses a program that would be too large to build.
5. `_number_parameters` works round the importer's mixing up of a gate's arguments.
6. After the import, `_with_declared_names` gives the registers the names that the file gave them.
"""

from __future__ import annotations

import io
from collections.abc import Callable
from contextlib import redirect_stderr
from itertools import islice

import openqasm3
import qiskit_qasm3_import
from openqasm3 import ast
from qiskit import QuantumCircuit, QuantumRegister, qasm3

from groverkit.formats.readers.circuits import braket
from groverkit.formats.readers.circuits.qasm3_loops import write_out
from groverkit.formats.readers.circuits.qasm3_size import check_size, nodes, number

_LIBRARY = {gate.name for gate in qasm3.STDGATES_INC_GATES}


def read(code: str, warn: Callable[[str], None]) -> QuantumCircuit:
    """Return the circuit in a text without comments. `warn` is called with each warning."""
    with redirect_stderr(io.StringIO()):  # the parser prints what it also raises
        program = openqasm3.parse(code)
    program.statements = [s for s in program.statements if not braket.is_idle_pragma(s)]
    write_out(program, warn)
    undefined = _rename_own_gates(program)
    has_library = any(isinstance(statement, ast.Include) for statement in program.statements)
    program.statements[:0] = braket.definitions(undefined)
    if undefined and not has_library:
        program.statements.insert(0, ast.Include("stdgates.inc"))
        if _drop_final_measurements(program):
            warn(
                "It includes no library of gates, so it is read as Amazon Braket's, and without "
                "the measurements that Braket adds at the end. To be rid of this, delete them."
            )
    check_size(program)
    _number_parameters(program)
    return _with_declared_names(program, qiskit_qasm3_import.convert(program))


def _rename_own_gates(program: ast.Program) -> set[str]:
    """Let a file's own `swap` stand beside the library's. Return the gates left undefined.

    A call means the file's gate from its definition on, so the body may still use the library's.
    """
    own: dict[str, str] = {}  # each gate defined so far, and the name that it gets
    undefined = set()
    for statement in program.statements:
        for call in nodes(statement):
            if isinstance(call, ast.QuantumGate):
                if call.name.name not in own:
                    undefined.add(call.name.name)
                call.name.name = own.get(call.name.name, call.name.name)
        if isinstance(statement, ast.QuantumGateDefinition):
            name = statement.name.name
            statement.name.name = own[name] = f"own {name}" if name in _LIBRARY else name
    return undefined - {"U"}  # U is built into the language


def _drop_final_measurements(program: ast.Program) -> bool:
    """Take the measurements off the end of a program, and say whether there were any."""
    count = len(program.statements)
    while isinstance(program.statements[-1], ast.QuantumMeasurementStatement):
        program.statements.pop()
    return len(program.statements) < count


def _number_parameters(program: ast.Program) -> None:
    """Rename the parameters of each gate so that they sort as they are listed.

    Qiskit's importer hands out a call's arguments in the alphabetical order of the parameters, and
    so would swap those of `gate turn(theta, phi)`.
    """
    for statement in program.statements:
        if isinstance(statement, ast.QuantumGateDefinition) and len(statement.arguments) > 1:
            names = {old.name: f"{k:09} {old.name}" for k, old in enumerate(statement.arguments)}
            inside = list(nodes([statement.arguments, statement.body]))
            gates = {id(node.name) for node in inside if isinstance(node, ast.QuantumGate)}
            for node in inside:
                if isinstance(node, ast.Identifier) and id(node) not in gates:
                    node.name = names.get(node.name, node.name)


def _with_declared_names(program: ast.Program, circuit: QuantumCircuit) -> QuantumCircuit:
    """Return the circuit with a register for each declaration of qubits, named as in the file.

    The importer gives `qubit anc;` no register, and renames one that starts with a capital.
    """
    declared = [s for s in program.statements if isinstance(s, ast.QubitDeclaration)]
    aliases = {s.target.name for s in program.statements if isinstance(s, ast.AliasStatement)}
    if {s.qubit.name for s in declared} <= {register.name for register in circuit.qregs}:
        return circuit
    named = QuantumCircuit(circuit.qubits, circuit.clbits, *circuit.cregs)
    qubits = iter(circuit.qubits)
    for declaration in declared:
        own = list(islice(qubits, number(declaration.size)))
        named.add_register(QuantumRegister(name=declaration.qubit.name, bits=own))
    named.add_register(*(register for register in circuit.qregs if register.name in aliases))
    named.compose(circuit, copy=False, inplace=True)
    return named

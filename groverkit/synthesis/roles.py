"""Which qubits of a user's circuit are the inputs and the output.

`custom.py` and `search/own_circuits/` use this for the arguments `inputs=` and `output=`:

- `named` and `indices` turn what the user gave into qubit indices, or raise an error that says what
  could be given. A `role` is the name of the argument, for those messages.
- `order` and `arranged` put the qubits in an oracle's order: inputs, output, then the rest.
- `label`, `labels` and `written` turn indices back into names, for messages.

>>> circuit = QuantumCircuit(QuantumRegister(1, "out"), QuantumRegister(3, "v"))
>>> named(circuit, inputs="v", output=0, kind=None)
([1, 2, 3], 0)
>>> indices(circuit, "v[2],0-1", "inputs"), label(circuit, 3)
([3, 0, 1], 'v[2]')
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import TypeAlias

from qiskit import QuantumCircuit, QuantumRegister
from qiskit.circuit import Qubit

from groverkit.gates.emit import blank
from groverkit.support.checks import shown
from groverkit.support.errors import GroverkitError, warn
from groverkit.support.words import plural

_Part: TypeAlias = QuantumRegister | Qubit | str | int
Qubits: TypeAlias = _Part | Iterable[_Part]

_LISTED_QUBITS = 8  # in a message, a longer run of consecutive qubits is written as a range
_LISTED_REGISTERS = 12  # the most registers that an error offers


def indices(circuit: QuantumCircuit, given: Qubits, role: str) -> list[int]:
    """Return the qubits that registers, their names, qubits, labels like "v[0]" or indices mean.

    Text may list several, as in "a,b" or "0-2,5".
    """
    parts: list[object] = [given]
    if isinstance(given, Iterable) and not isinstance(given, str | QuantumRegister):
        parts = list(given)
    found = [index for part in parts for index in _part(circuit, part, role)]
    if not found:
        raise GroverkitError(f"{role}= names no qubit. {_choices(circuit)}")
    index, times = Counter(found).most_common(1)[0]
    if times > 1:
        raise GroverkitError(f"{role}= names {label(circuit, index)} twice. Name each qubit once.")
    return found


def named(
    circuit: QuantumCircuit, inputs: Qubits | None, output: Qubits | None, kind: str | None
) -> tuple[list[int] | None, int | None]:
    """Return the indices of the inputs and of the output, each None if it was not given."""
    ins = None if inputs is None else indices(circuit, inputs, "inputs")
    # A lone number other than 0 was probably meant as a count of qubits.
    if ins and isinstance(inputs, Integral | str) and str(inputs).isdecimal() and ins[0]:
        warn(
            f"inputs={inputs} names qubit {ins[0]} alone. For the first {inputs} qubits give "
            f"inputs=range({inputs}) (--inputs 0-{ins[0] - 1}), and for that one inputs=[{inputs}]."
        )
    if output is None:
        return ins, None
    if kind == "phase":
        raise GroverkitError("A phase oracle has no output. Leave out output= or kind=.")
    out, *more = indices(circuit, output, "output")
    if more:
        raise GroverkitError(
            f"output= names {len(more) + 1} qubits, and an oracle has one output. Name that "
            f"qubit alone, as in output={label(circuit, out)!r}."
        )
    if ins is not None and out in ins:
        raise GroverkitError(
            f"{label(circuit, out)} is in both inputs= and output=. Take it out of inputs=."
        )
    return ins, out


def mismatch(inputs: int, num_vars: int | None) -> GroverkitError:
    """Return the error for a number of inputs that is not the number of variables."""
    return GroverkitError(
        f"The circuit has {plural(inputs, 'input')}, but the variables number {num_vars}. "
        "Name one qubit for each variable in inputs=."
    )


def order(width: int, inputs: Sequence[int], output: int | None) -> list[int]:
    """Return the qubits in an oracle's order: the inputs, the output if any, then the others."""
    first = [*inputs, *([] if output is None else [output])]
    return [*first, *sorted(set(range(width)) - set(first))]


def arranged(circuit: QuantumCircuit, inputs: Sequence[int], output: int | None) -> QuantumCircuit:
    """Return the circuit with its qubits in an oracle's order."""
    outputs, qubits = int(output is not None), order(circuit.num_qubits, inputs, output)
    result = blank(len(inputs), outputs, len(qubits) - len(inputs) - outputs)
    result.add_bits(circuit.clbits)
    new_places = sorted(range(len(qubits)), key=qubits.__getitem__)  # the inverse of `qubits`
    result.compose(circuit, new_places, inplace=True)
    return result


def label(circuit: QuantumCircuit, index: int) -> str:
    """Return a qubit's name as `indices` reads it, such as "v[2]", "out" or "5"."""
    for register, place in circuit.find_bit(circuit.qubits[index]).registers:
        return str(register.name) if register.size == 1 else f"{register.name}[{place}]"
    return str(index)


def labels(circuit: QuantumCircuit, qubits: Sequence[int], most: int = 6) -> str:
    """Return the names of some qubits for a message, cut short if they are many."""
    return ", ".join([label(circuit, q) for q in qubits[:most]] + ["…"] * (len(qubits) > most))


def written(circuit: QuantumCircuit, qubits: Sequence[int]) -> str:
    """Return qubits as a user would give them: as registers if they are whole, else as numbers."""
    owners = (found for q in qubits for found in circuit.find_bit(circuit.qubits[q]).registers[:1])
    names = list(dict.fromkeys(register.name for register, _ in owners))
    whole = bool(names) and [q for name in names for q in _part(circuit, name, "")] == list(qubits)
    if (
        not whole
        and len(qubits) > _LISTED_QUBITS
        and list(qubits) == list(range(qubits[0], qubits[-1] + 1))
    ):
        return f"range({qubits[0]}, {qubits[-1] + 1})"
    parts = names if whole else list(qubits)
    return repr(parts[0] if len(parts) == 1 else parts)


def _part(circuit: QuantumCircuit, part: object, role: str) -> list[int]:
    """Return the indices of the qubits that one item of `inputs=` or `output=` names.

    Text is tried as a register's name, a list with commas, a number or a range ("2", "0-2" or
    "0..2"), and a label such as "v[1]". Numbers in text may have up to nine digits. A negative
    integer counts from the last qubit.
    """
    width = circuit.num_qubits
    if isinstance(part, str):
        registers = {register.name: register for register in circuit.qregs}
        name, _, place = part.removesuffix("]").partition("[")
        if part in registers:
            part = registers[part]
        elif "," in part:
            return [q for piece in part.split(",") for q in _part(circuit, piece.strip(), role)]
        elif span := re.fullmatch(r"([0-9]{1,9})(?:(?:-|\.\.)([0-9]{1,9}))?", part):
            low, high = (_part(circuit, int(end or span[1]), role)[0] for end in span.groups())
            return list(range(low, high + 1))
        elif (
            name in registers
            and place.isdecimal()
            and len(place) < 10
            and int(place) < registers[name].size
        ):
            part = registers[name][int(place)]
    if isinstance(part, Integral) and not isinstance(part, bool) and -width <= int(part) < width:
        return [int(part) % width]
    if isinstance(part, QuantumRegister | Qubit):
        qubits = [part] if isinstance(part, Qubit) else list(part)
        if set(qubits) <= set(circuit.qubits):
            return [circuit.find_bit(qubit).index for qubit in qubits]
    raise GroverkitError(
        f"{role}= names {shown(part)}, which is not in the circuit. {_choices(circuit)}"
    )


def _choices(circuit: QuantumCircuit) -> str:
    """Return the sentence of an error that says how this circuit's qubits can be named."""
    names = ", ".join(repr(register.name) for register in circuit.qregs[:_LISTED_REGISTERS])
    registers = f"a register ({names}), or " if names else ""
    return f"Give {registers}a list of qubit numbers from 0 to {circuit.num_qubits - 1}."

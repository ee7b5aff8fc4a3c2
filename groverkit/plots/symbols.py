"""The gates of a drawn circuit: reading them from Qiskit, lining them up, and drawing them.

`stages.py` calls `columns_of` for each stage of a search. That reduces each gate to a `Symbol`,
which is only what a picture needs, and packs the symbols into columns from the left. `draw` later
puts one symbol on the axes. Lengths are in *columns*, the width of a plain gate.

>>> circuit = QuantumCircuit(3)
>>> _ = circuit.h(0), circuit.h(2), circuit.cx(0, 1)
>>> [[symbol.name for symbol in column] for column in columns_of(circuit, most=10)]
[['H', 'H'], ['X']]

`canvas` is the module with the colours and the helpers for text that all plots share.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import groupby
from numbers import Real
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.patches import Rectangle
from qiskit import QuantumCircuit
from qiskit.circuit import AnnotatedOperation, ControlledGate, ControlModifier, PowerModifier

from groverkit.plots import canvas

ROW = 1.35  # the distance between wires, in columns
POINTS = 42  # the font size if a column were one inch wide; text measured at it is in columns
_SMALL = 0.8  # the size of an angle beside that of a name
_NAMES = {"sdg": "S†", "tdg": "T†", "sx": "√X", "sxdg": "√X†", "measure": "M", "id": "I"}
# How the names of gates start that say nothing. Such a gate is replaced by the gates inside it.
_UNNAMED = ("circuit-", "circuit_", "mcmt")
# Gates that stay a box, since their definition is only a long list of elementary gates.
_OPAQUE = ("diagonal", "unitary")


class Symbol(NamedTuple):
    """A gate as it is drawn: its `name` and `angles`, as text, on its `targets`.

    `controls` maps each control qubit to the value that it must have. A CNOT is an "X" with one.
    """

    name: str
    angles: str
    targets: tuple[int, ...]
    controls: Mapping[int, bool]

    @property
    def qubits(self) -> tuple[int, ...]:
        """All the qubits that it touches."""
        return (*self.controls, *self.targets)

    @property
    def width(self) -> float:
        """Its width in columns, with the gap to the next."""
        name, angles = canvas.length(self.name, POINTS), canvas.length(self.angles, POINTS)
        return max(1, max(name, _SMALL * angles) + 0.3)


def columns_of(circuit: QuantumCircuit, most: int) -> list[list[Symbol]] | None:
    """Return a circuit's gates in columns, or None if that takes more than `most` columns.

    Each gate goes into the first column after all earlier gates on the wires that it spans.
    """
    free = [0] * circuit.num_qubits  # the first free column on each wire
    columns: list[list[Symbol]] = []
    for symbol in _symbols(circuit, range(circuit.num_qubits)):
        low, high = min(symbol.qubits), max(symbol.qubits) + 1
        column = max(free[low:high])
        if column >= most:
            return None
        free[low:high] = [column + 1] * (high - low)
        if column == len(columns):
            columns.append([])
        columns[column].append(symbol)
    return columns


def _symbols(circuit: QuantumCircuit, wires: Sequence[int], sole: bool = True) -> Iterator[Symbol]:
    """Yield a symbol for each gate of a circuit whose qubits are drawn on `wires`.

    A subcircuit without a name is opened, and its gates are yielded. A named one stays one box,
    unless it is all that the oracle holds, where the box would show nothing. `sole` says that each
    circuit around this one had only a single gate.
    """
    gates = [gate for gate in circuit.data if gate.name not in ("barrier", "delay") and gate.qubits]
    sole = sole and len(gates) == 1 and circuit.name == "oracle"
    for gate in gates:
        qubits, name = [wires[circuit.find_bit(qubit).index] for qubit in gate.qubits], gate.name
        symbol = _symbol(gate.operation, qubits, {})
        whole = sole and not (gate.is_standard_gate() or symbol.controls or name in _OPAQUE)
        opened = whole or (name.startswith(_UNNAMED) and not gate.label)
        if opened and (inner := getattr(gate.operation, "definition", None)) is not None:
            yield from _symbols(inner.copy(circuit.name), qubits, sole)
        else:
            yield symbol


def _symbol(gate: Any, qubits: list[int], controls: dict[int, bool]) -> Symbol:
    """Return the symbol of a Qiskit operation on `qubits`, adding its controls to `controls`.

    Controls, powers and inverses are peeled off, until the plain gate inside gives the name.
    """

    def controlled(by: Any) -> None:
        """Move the control qubits of a gate or modifier from `qubits` to `controls`."""
        for place in range(by.num_ctrl_qubits):
            controls[qubits.pop(0)] = bool(by.ctrl_state >> place & 1)

    qubits, powers = list(qubits), ""
    if isinstance(gate, AnnotatedOperation):
        for modifier in reversed(gate.modifiers):
            if isinstance(modifier, ControlModifier):
                controlled(modifier)
            else:
                power = f"^{modifier.power:g}" if isinstance(modifier, PowerModifier) else "†"
                powers = power + powers
        inner = _symbol(gate.base_op, qubits, controls)
        return inner._replace(name=inner.name + powers)
    angles = gate.params if len(gate.params) <= 4 else ()  # more are data, such as a diagonal's
    base = gate.base_gate if isinstance(gate, ControlledGate) else None
    if base is not None and gate.num_qubits == gate.num_ctrl_qubits + base.num_qubits:
        controlled(gate)
        gate = base
    standard = gate.name.capitalize() if len(gate.name) <= 4 else gate.name
    name = "gate" if gate.name.startswith(_UNNAMED) else _NAMES.get(gate.name, standard)
    words = ", ".join(angle_text(float(angle)) for angle in angles if isinstance(angle, Real))
    return Symbol(canvas.clipped(gate.label or name, 14), words, tuple(qubits), controls)


def angle_text(angle: float) -> str:
    """Return an angle as a simple fraction of π if it is one, else in radians."""
    turns = Fraction(angle / math.pi).limit_denominator(1024)
    if abs(turns * math.pi - angle) > 1e-10:
        return f"{angle:.3g}".replace("-", "\N{MINUS SIGN}")
    top, bottom = abs(turns.numerator), turns.denominator
    if not top:
        return "0"
    sign = "\N{MINUS SIGN}" if turns < 0 else ""
    multiple = f"{top}π" if top > 1 else "π"
    return f"{sign}{multiple}/{bottom}" if bottom > 1 else f"{sign}{multiple}"


def draw(
    ax: Axes, symbol: Symbol, x: float, rows: Mapping[int, float], size: float, logical: bool
) -> None:
    """Draw a gate at `x` and at font `size`. `rows` holds the y of each qubit.

    A controlled Z is a box in a `logical` (textbook) drawing, and otherwise a dot like its control.
    """
    ink: dict[str, Any] = {"color": canvas.INK, "markeredgewidth": size / 10, "zorder": 3}
    heights, targets = [rows[q] for q in symbol.qubits], sorted(rows[q] for q in symbol.targets)
    if len(heights) > 1:
        ax.plot([x, x], [min(heights), max(heights)], color=canvas.INK, lw=size / 10, zorder=1.5)
    for qubit, value in symbol.controls.items():
        ax.plot(x, rows[qubit], "o", ms=0.55 * size, mfc=canvas.INK if value else "white", **ink)
    # Targets that are drawn as matplotlib markers, a character each. "o" under "+" makes ⊕.
    markers = {"Swap": "x"}
    if symbol.controls:
        markers |= {"X": "o+"} | ({} if logical else {"Z": "."})
    for marker in markers.get(symbol.name, ""):
        face = canvas.INK if marker == "." else "white"
        for y in targets:
            ax.plot(x, y, marker, ms=(0.7 if marker == "x" else 1.1) * size, mfc=face, **ink)
    if symbol.name not in markers:  # a box for each group of neighbouring wires

        def wires_skipped(numbered: tuple[int, float]) -> int:
            """Count the wires between the first target and this one that are no targets."""
            index, y = numbered
            return round((y - targets[0]) / ROW) - index

        for _, group in groupby(enumerate(targets), wires_skipped):
            _draw_box(ax, symbol, x, [y for _, y in group], size)


def _draw_box(ax: Axes, symbol: Symbol, x: float, wires: list[float], size: float) -> None:
    """Draw a white box over the wires at these y, with the gate's name above any angles."""
    width, half = symbol.width - 0.14, 0.62 if symbol.angles else 0.43
    area = (x - width / 2, wires[0] - half), width, wires[-1] - wires[0] + 2 * half
    ax.add_patch(Rectangle(*area, fc="white", ec=canvas.INK, lw=size / 15, zorder=2))
    middle = (wires[0] + wires[-1]) / 2
    centred: dict[str, Any] = {"ha": "center", "va": "center_baseline"}
    ax.text(
        x, middle - 0.29 * bool(symbol.angles), canvas.literal(symbol.name), size=size, **centred
    )
    if symbol.angles:
        ax.text(x, middle + 0.31, symbol.angles, size=_SMALL * size, **centred)

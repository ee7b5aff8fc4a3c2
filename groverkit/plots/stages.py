"""A search's circuit with its stages boxed.

Qiskit's drawer can neither title a box, nor mark a repetition, nor name a wire in plain text, so
the few kinds of gate that a stage holds are drawn here.
"""

from __future__ import annotations

from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from qiskit import QuantumCircuit

from groverkit.plots import canvas
from groverkit.search import Search
from groverkit.search.stages import Stage
from groverkit.support.errors import GroverkitError
from groverkit.support.words import amount, plural

_MOST_QUBITS = 64
_MOST_BOXES = 6  # between init and measure
_MOST_COLUMNS = 64  # in all; beyond that, the longest stages are drawn closed
_CLOSED, _NARROWEST = 7, 4  # the width of a closed box, and the least of an open one, in columns
_ROW = 1.35  # the distance between wires, in columns
_INCHES, _LEAST_INCHES = 0.24, 0.17  # of a column: in a figure of our own, and in a user's
_COLOURS = {"init": canvas.GREEN, "oracle": canvas.ORANGE, "amplify": canvas.SKY}
_SYMBOLS = {"sdg": "S†", "tdg": "T†", "sx": "√X", "sxdg": "√X†", "measure": "M"}


@dataclass
class _Box:
    """A stage. `gates` holds each one's column, name and qubits, and is None if it is closed."""

    stage: Stage
    gates: list[tuple[int, str, list[int]]] | None

    @property
    def columns(self) -> int:
        return max((column + 1 for column, _, _ in self.gates or ()), default=0)

    @property
    def width(self) -> float:
        return _CLOSED if self.gates is None else max(_NARROWEST, self.columns + 0.4)


def circuit(search: Search, *, ax: Axes | None = None) -> Figure:
    """Draw the stages of a search as boxes, with an iteration that repeats drawn once.

    A stage shows its gates, without their angles, if they fit. Otherwise it shows their number.
    """
    remedy = "Make one with gk.Grover(oracle). To draw any other circuit, use gk.export."
    canvas.expect(search, Search, "circuit", remedy)
    if search.num_qubits > _MOST_QUBITS:
        raise GroverkitError(
            f"A circuit is drawn with up to {_MOST_QUBITS} qubits, not {search.num_qubits:,}. "
            "Print the search for its cost."
        )
    measure = QuantumCircuit(search.num_qubits, search.num_vars)
    measure.measure(range(search.num_vars), range(search.num_vars))
    repeats = search.repeats
    count = 1 + _MOST_BOXES // len(repeats[-1][0])
    kept = (*repeats[:count], ((Stage("measure", measure),), 1))
    runs = [([_Box(s, _laid_out(s.circuit)) for s in stages], times) for stages, times in kept]
    boxes = [box for run, _ in runs for box in run]
    room = canvas.inches(ax)[0] / _LEAST_INCHES if isinstance(ax, Axes) else _MOST_COLUMNS
    for box in sorted(boxes, key=lambda box: -box.columns):
        if box.columns > _CLOSED and sum(each.width for each in boxes) > room:
            for alike in (each for each in boxes if each.stage.name == box.stage.name):
                alike.gates = None

    bottom = _ROW * (search.num_qubits - 1) + 0.8
    width, height = sum(box.width + 0.5 for box in boxes) + 0.5, bottom + 4.5
    ax = canvas.axes(ax, max(6, _INCHES * width + 1.2), _INCHES * height + 1.1)
    size = min(10, 37 * min(have / need for have, need in zip(canvas.inches(ax), (width, height))))
    left = 0.5
    for run, times in runs:
        start = left
        for box in run:
            _draw_box(ax, box, left, bottom, size)
            left += box.width + 0.5
        if times > 1:
            ends, level = [start, start, left - 0.5, left - 0.5], bottom + 0.7
            ax.plot(ends, [level - 0.4, level, level, level - 0.4], color=canvas.INK, linewidth=1)
            words = f"{amount(times)} times"
            ax.text(sum(ends) / 4, level + 0.3, words, ha="center", va="top", size=size + 1)

    wires = [_ROW * qubit for qubit in range(search.num_qubits)]
    ax.hlines(wires, 0, width, canvas.INK, linewidth=0.7, zorder=1)
    ax.set_yticks(wires, _wire_names(search), fontsize=size + 1)
    ax.set(xlim=(0, width), ylim=(bottom + 2, -2.5), xticks=[], aspect="equal")
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)
    omitted = sum(times for _, times in repeats[count:])
    title = (
        f"{search.title}: {amount(search.two_qubit_gates)} two-qubit gates",
        f"Not drawn: {plural(omitted, 'later iteration')} with other angles" * bool(omitted),
    )
    return canvas.finish(ax, title, "Stages in order", "Qubit")


def _wire_names(search: Search) -> list[str]:
    wires = search.init
    places = (wires.find_bit(qubit).registers[0] for qubit in wires.qubits)
    names = [register.name + str(index) * (register.size > 1) for register, index in places]
    if search.function is not None:
        names[: search.num_vars] = search.function.variables
    return [canvas.literal(canvas.clipped(name, 16)) for name in names]


def _laid_out(stage: QuantumCircuit) -> list[tuple[int, str, list[int]]] | None:
    """Put each gate in the first column where the wires that it spans are free."""
    free, gates = [0] * stage.num_qubits, []
    for gate in stage.data:
        qubits = [stage.find_bit(qubit).index for qubit in gate.qubits]
        low, high = min(qubits), max(qubits) + 1
        column = max(free[low:high])
        if column >= _MOST_COLUMNS or (len(qubits) > 1 and gate.name not in ("cx", "cz")):
            return None
        free[low:high] = [column + 1] * (high - low)
        gates.append((column, gate.name, qubits))
    return gates


def _draw_box(ax: Axes, box: _Box, left: float, bottom: float, size: float) -> None:
    name, middle = box.stage.name, left + box.width / 2
    colour, closed = _COLOURS.get(name, canvas.GREY), box.gates is None
    area = (left, -0.8), box.width, bottom + 0.8
    if closed:
        ax.add_patch(Rectangle(*area, color="white", zorder=2))
    ax.add_patch(Rectangle(*area, facecolor=(colour, 0.22), edgecolor=colour, zorder=2 * closed))
    ax.text(middle, -1.1, name, ha="center", size=size + 1, weight="bold")
    if closed:
        words = f"{box.stage.circuit.num_nonlocal_gates():,}\ntwo-qubit\ngates"
        ax.text(middle, (bottom - 0.8) / 2, words, ha="center", va="center", size=size + 1)
    for column, gate, qubits in box.gates or ():
        _draw_gate(ax, gate, middle + column - (box.columns - 1) / 2, qubits, size)


def _draw_gate(ax: Axes, name: str, x: float, qubits: list[int], size: float) -> None:
    rows = [_ROW * qubit for qubit in qubits]
    if len(rows) == 1:
        corner = x - 0.43, rows[0] - 0.43
        ax.add_patch(Rectangle(corner, 0.86, 0.86, fc="white", ec=canvas.INK, lw=0.6, zorder=2))
        symbol = _SYMBOLS.get(name, name.capitalize())
        small = size * (1 if len(symbol) == 1 else 0.85)
        ax.text(x, rows[0], symbol, ha="center", va="center_baseline", size=small)
        return
    ax.plot([x, x], rows, "o-", color=canvas.INK, linewidth=1, markersize=0.55 * size)
    if name == "cx":
        for marker in "o+":
            ax.plot(x, rows[1], marker, color=canvas.INK, mfc="white", markersize=1.2 * size)

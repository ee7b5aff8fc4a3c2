"""`plots.circuit`: a search's circuit, with a coloured box around each stage.

Qiskit's drawer can neither title a box, nor mark a repetition, nor name a wire in plain text, so
the circuit is drawn here:

1. `_runs` turns each stage (init, oracle, amplify) into a `Box` of gate symbols. Stages that repeat
   together make a `Run`, which is drawn once, over a bracket that says how often.
2. For a textbook drawing, `drafts` adds other versions, in which the oracle is a labelled *block*
   for each of its conditions. Each block writes to a *check* qubit that exists only in the picture.
3. `folding.fold` picks the most detailed version that fits, and breaks it into rows. To save room
   it may *close* a box, which then shows only its number of gates.
4. `_draw` draws the rows. Steps 3 and 4 are repeated whenever the size of the axes changes.

Three Grover iterations make three runs:

    [init]   [oracle] [amplify]   [measure]
             └──── 3 times ───┘

A `Sheet` supplies the axes, and fits the title and labels around them.

A *lowered* stage is in one- and two-qubit gates, as it runs. The unit of both axes is a *column*,
the width of a plain gate, and y grows downwards.

`canvas` is the module with the colours and the helpers for text that all plots share.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from groverkit.execution.settings import flag
from groverkit.plots import canvas, folding, symbols
from groverkit.plots.conditions import drafts
from groverkit.plots.folding import GAP, Box, Folded, Run
from groverkit.plots.sheet import Sheet
from groverkit.plots.symbols import POINTS, ROW, Symbol
from groverkit.search import Search
from groverkit.search.stages import Stage
from groverkit.search.textbook import Textbook
from groverkit.support.errors import GroverkitError
from groverkit.support.words import amount, plural

_MOST_QUBITS = 64
_MOST_BOXES = 8  # between init and measure
_MOST_COLUMNS = 80  # of one stage
_WIDEST, _TALLEST = 12, 7  # inches, where the size is ours to choose
_FOR_BLOCKS = 1.3  # times that height, where the oracle's conditions need qubits of their own
# Lengths, in columns.
_OVERHANG = 0.8  # of a box, above its first wire and below its last
_BRACKET_DROP = 1.35  # from the last wire down to the bracket of a run that repeats
_ORACLE = ("oracle", *drafts.PARTS)
_COLOURS = {"init": canvas.GREEN, "amplify": canvas.SKY} | dict.fromkeys(_ORACLE, canvas.ORANGE)
# The caption under a drawing that has blocks.
_BLOCKS = (
    "a block flips its check qubit where its condition holds (the lowered oracle shares gates and "
    "ancillas among the conditions)"
)


def circuit(
    search: Search,
    *,
    logical: bool = False,
    title: str | bool = True,
    legend: bool = True,
    width: float | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Draw the stages of a search as boxes, with an iteration that repeats drawn once.

    A stage shows its one- and two-qubit gates if they fit, and otherwise their number. With
    `logical`, it is drawn as in a textbook: in multi-controlled gates, and without idle ancillas.
    A structural oracle with too many gates then has a labelled block for each condition or group.
    """
    remedy = "Make one with gk.Grover(oracle). To draw any other circuit, use gk.export."
    canvas.expect(search, Search, "circuit", remedy)
    sheet = Sheet(title, legend, width, ax)
    always = _qubits_always_drawn(search, flag("logical", logical))
    textbook = Textbook(search) if logical else None
    runs, omitted = _runs(search, textbook, always)

    names = _wire_names(search, textbook.num_qubits if textbook else 0)
    instead: list[list[Run]] = []  # the versions with the oracle in blocks
    if logical and (oracle := search.kit.marker.source) and drafts.follows_conditions(oracle):
        # The version with gates keeps its oracle open only if that is short enough to follow.
        runs, instead = drafts.if_short(runs), drafts.drafts(runs, oracle, len(names))
        names += [f"check{number}" for number in range(drafts.MOST_BLOCKS)]

    # Fold once for the largest figure allowed, to learn how wide the figure has to be.
    labels = [names[wire] for wire in always] + (names[-1:] if instead else [])
    margin = 0.45 + max(canvas.length(label, 9) for label in labels)  # inches, left of the wires
    # Allow at least the height of one row at full scale, with room for four more wires as margins.
    tallest = max(_TALLEST, folding.LARGEST * ROW * (len(always) + 4))
    tallest *= _FOR_BLOCKS if instead else 1
    folded = folding.fold(runs, instead, always, _WIDEST - margin, tallest)
    across = folded.scale(_WIDEST - margin, tallest) * folded.size[0]  # inches of the drawing
    ax = sheet.axes(max(5, across + margin), tallest, rigid=True)
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)
    ax.set_xticks([])
    drawn: list[Artist] = []

    def adapt() -> None:
        """Erase the drawing, fold it for the present size of the axes, and draw it again."""
        nonlocal folded
        while drawn:
            drawn.pop().remove()
        before = set(ax.get_children())
        # `sheet.height` is None if the axes have a fixed height. Otherwise we may choose it.
        room = (sheet.inches[0], sheet.inches[1] if sheet.height is None else tallest)
        folded = folding.fold(runs, instead, always, *room)
        if sheet.height is not None:
            sheet.height = folded.scale(*room) * folded.size[1]
        _draw(ax, folded, (room[0], sheet.height or room[1]), names, logical)
        drawn.extend(each for each in ax.get_children() if each not in before)
        for each in drawn:
            each.set_in_layout(False)  # the drawing follows the axes, and must not resize them

    cost = plural(search.two_qubit_gates, "two-qubit gate")
    lowered = f"; lowered, it has {cost} on {plural(search.num_qubits, 'qubit')}"
    title_lines = (
        f"{search.title} as a textbook draws it{lowered}" if logical else f"{search.title}: {cost}",
        f"Not drawn: {plural(omitted, 'later iteration')}" if omitted else "",
    )

    def caption() -> str:
        """Return the x label, which also serves as the legend of the drawing."""
        boxes = textbook.boxes.items() if textbook else ()
        words = [f"{name} is {meaning}" for name, meaning in boxes]
        if folded.has_stairs:  # the version that was picked has blocks
            words.append(_BLOCKS)
        return "; ".join(["Stages in order", *words]) if sheet.legend else "Stages in order"

    return sheet.finish(title_lines, caption, "Qubit", None, adapt)


def _qubits_always_drawn(search: Search, logical: bool) -> set[int]:
    """Return the qubits that get a wire even if they are idle, and raise if they are too many.

    As a rule that is all of them. A textbook drawing has only the inputs and any output.
    """
    n = search.num_vars
    without_ancillas = n + 1 if search.kind == "boolean" else n
    count = without_ancillas if logical else search.num_qubits
    if count > _MOST_QUBITS:
        other = (
            "Give logical=True to leave out the ancillas, or print" if n < _MOST_QUBITS else "Print"
        )
        raise GroverkitError(
            f"A circuit is drawn with up to {_MOST_QUBITS} qubits, not {count:,}. "
            f"{other} the search for its cost."
        )
    return set(range(count))


def _runs(search: Search, textbook: Textbook | None, always: set[int]) -> tuple[list[Run], int]:
    """Return the runs from init to measure, and the number of iterations that they leave out.

    The stages are those of the `textbook` if there is one. A search whose iterations differ has a
    run for each, so only the first few are drawn, and one closed box stands for the others.
    """
    repeats = search.repeats  # such as ((init,), 1), ((oracle, amplify), 3)
    stages_in_iteration = len(repeats[-1][0])
    count = 1 + _MOST_BOXES // stages_in_iteration  # the runs to draw, of which init is the first
    shown = textbook.repeats(count) if textbook else repeats[:count]
    runs = []
    for (stages, times), (lowered_stages, _) in zip(shown, repeats):
        boxes = [_box(stage, lowered, always) for stage, lowered in zip(stages, lowered_stages)]
        runs.append(Run(boxes, times))
    if omitted := sum(times for _, times in repeats[count:]):
        words = plural(omitted, "later iteration").replace(" ", "\n")
        runs.append(Run([Box("…", None, words, tuple(always))], 1))
    meters = [Symbol("M", "", (q,), {}) for q in range(search.num_vars)]
    runs.append(Run([Box("measure", [meters])], 1))
    return runs, omitted


def _box(stage: Stage, lowered: Stage, always: set[int]) -> Box:
    """Return the box of a stage. It is closed from the start if the stage is too large to draw.

    When closed, it shows the two-qubit gates of `lowered`, the same stage as it runs, and covers
    those qubits of `always` that these act on.
    """
    gates = lowered.circuit
    acted_on = {gates.find_bit(qubit).index for gate in gates.data for qubit in gate.qubits}
    words = plural(gates.num_nonlocal_gates(), "two-qubit gate").replace(" ", "\n")
    columns = symbols.columns_of(stage.circuit.copy(stage.name), _MOST_COLUMNS)
    box = Box(stage.name, columns, words, tuple(acted_on & always or always))
    return box if len(box.used) <= _MOST_QUBITS else Box(box.name, None, words, box.qubits)


def _wire_names(search: Search, qubits: int) -> list[str]:
    """Return a label for each qubit: its variable's name, or else its register's and its index.

    If `qubits` is more than the search has, the further ones are named as ancillas.
    """
    wires = search.init
    # Every stage has the search's registers. A register of one qubit needs no index.
    places = (wires.find_bit(qubit).registers[0] for qubit in wires.qubits)
    names = [register.name + str(index) * (register.size > 1) for register, index in places]
    ancillas = len(search.kit.clean_qubits)
    names += [f"anc{ancillas + i}" for i in range(qubits - len(names))]
    if search.function is not None:
        names[: search.num_vars] = search.function.variables
    return [canvas.literal(canvas.clipped(name, 16)) for name in names]


def _draw(
    ax: Axes, folded: Folded, room: tuple[float, float], names: Sequence[str], logical: bool
) -> None:
    """Draw all rows, with their wires and brackets, in axes that measure `room` in inches."""
    scale = folded.scale(*room)  # inches for each column
    size = POINTS * scale  # of the font
    top = folding.ABOVE  # the y of the first wire in the current row
    ticks: list[float] = []
    for row in folded.rows:
        # `left` moves along the row, and `level` is the y of a bracket.
        wire_y = {wire: top + ROW * place for place, wire in enumerate(folded.wires)}
        left, level = GAP, max(wire_y.values()) + _BRACKET_DROP
        for run in row:
            start = left
            for box in run.boxes:
                _draw_box(ax, box, left, wire_y, size, logical)
                left += box.width + GAP
            if run.times > 1:
                ends = [start, start, left - GAP, left - GAP]
                ax.plot(ends, [level - 0.3, level, level, level - 0.3], color=canvas.INK, lw=0.8)
                words = f"{amount(run.times)} times" + ", continued" * run.continued
                ax.text(sum(ends) / 4, level + 0.2, words, ha="center", va="top", size=size)
        ax.hlines(list(wire_y.values()), 0, left, canvas.INK, linewidth=size / 14, zorder=1)
        ticks += wire_y.values()
        top += folded.height_of(row)
    ax.set_yticks(ticks, [names[wire] for wire in folded.wires] * len(folded.rows), fontsize=size)
    # Give both axes the same scale, and centre the drawing in any height that is left over.
    across, down = (inches / scale for inches in room)
    spare = (down - folded.size[1]) / 2
    ax.set(xlim=(0, across), ylim=(down - spare, -spare))


def _draw_box(
    ax: Axes, box: Box, left: float, wire_y: dict[int, float], size: float, logical: bool
) -> None:
    """Draw one stage from x = `left` on, at font `size`. `wire_y` holds the y of each wire."""
    colour, middle = _COLOURS.get(box.name, canvas.GREY), left + box.width / 2
    top, bottom = min(wire_y.values()) - _OVERHANG, max(wire_y.values()) + _OVERHANG
    ax.text(middle, top - 0.3, box.name, ha="center", size=size, weight="bold")
    tint: dict[str, Any] = {"facecolor": (colour, 0.22), "edgecolor": colour, "lw": size / 10}
    if box.columns is not None:  # an open box, which has gates, or blocks in its `stairs`
        ax.add_patch(Rectangle((left, top), box.width, bottom - top, zorder=0, **tint))
        if box.stairs:
            box.stairs.draw(ax, middle - box.stairs.width / 2, wire_y, size)
        starts = accumulate(box.widths, initial=middle - sum(box.widths) / 2)
        for column, start, width in zip(box.columns, starts, box.widths):
            for symbol in column:
                symbols.draw(ax, symbol, start + width / 2, wire_y, size, logical)
        return
    # A closed box is white underneath its tint, to hide the wires.
    top, bottom = wire_y[min(box.qubits)] - _OVERHANG, wire_y[max(box.qubits)] + _OVERHANG
    area = (left, top), box.width, bottom - top
    ax.add_patch(Rectangle(*area, color="white", zorder=2))
    ax.add_patch(Rectangle(*area, zorder=2, **tint))
    words = box.words if len(box.qubits) > 1 else box.words.replace("\n", " ", 1)
    ax.text(middle, (top + bottom) / 2, words, ha="center", va="center", size=size)

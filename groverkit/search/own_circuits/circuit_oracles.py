"""Reading from a user's circuit what kind of oracle it is, and of which function.

`marker.as_marker` calls `read_oracle` for every circuit that is given to a search. A circuit does
not say which of its qubits are the inputs, the output and the ancillas. One choice of those roles
is a *layout*, and layouts are tried until one fits:

1. `layouts.declared` gives the layout that the arguments and the registers' names point to.
2. `layout_trial` runs the circuit in it, and finds either a function or a fault.
3. After a fault, `guide` proposes other layouts from the qubits that were seen to change.
4. If none fits, the same is done with the qubits that look like `scratch` as ancillas, and last
   with `rounded_angles` made exact.

For example, `ccx(0, 1, 2)` is first tried as a phase oracle of three inputs. It changes qubit 2,
so it is then tried, and read, as the Boolean oracle of `x0 & x1` with that qubit as its output.

A circuit that is too wide to simulate is taken on trust, with no function.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

from qiskit import QuantumCircuit
from qiskit.circuit import Instruction

from groverkit.formats.legend import Legend
from groverkit.formats.python_objects import as_function
from groverkit.logic import BooleanFunction
from groverkit.search.circuits import lowered
from groverkit.search.own_circuits import whole_search
from groverkit.search.own_circuits.guide import Guide
from groverkit.search.own_circuits.layout_trial import Fault, Subject
from groverkit.search.own_circuits.layouts import Layout, declared
from groverkit.search.own_circuits.rounded_angles import with_exact_angles
from groverkit.search.own_circuits.scratch import scratch_qubits
from groverkit.search.own_circuits.start import Start
from groverkit.support.errors import GroverkitError, warn
from groverkit.synthesis import Oracle, roles
from groverkit.synthesis.custom import as_circuit
from groverkit.synthesis.roles import Qubits

_REMEDY = (
    "An oracle gives its inputs back, and its ancillas in |0>, so undo whatever it computes on the "
    "way. If the qubits have other roles, name them with inputs= and output= (--inputs, --output)."
)
_LIKE_A_SEARCH = "It starts with qubits in superposition, as a whole search does."


class Read(NamedTuple):
    """What was made of a user's circuit.

    `circuit` has its qubits in the order inputs, output, ancillas, and `layout` says which of the
    user's qubits those are. `oracle` is the verified oracle with its function, or None if the
    circuit was too wide to be read. `notes` tell the user how it was read.
    """

    circuit: QuantumCircuit
    layout: Layout
    oracle: Oracle | None
    notes: tuple[str, ...]


def read_oracle(
    given: QuantumCircuit | Instruction,
    function: BooleanFunction | None,
    kind: str | None,
    num_vars: int | None,
    inputs: Qubits | None,
    output: Qubits | None,
    solutions: int | None,
    start: Start | None = None,
) -> Read:
    """Return a circuit as an oracle, or raise with the reasons why it is none.

    `function`, `kind`, `num_vars`, `inputs` and `output` are what the user said about it, or None.
    `solutions` is their number, which tells which of two signs marks them. `start` is the user's
    first stage, which may load data into ancillas. A warning is given where another reading is
    plausible too.
    """
    circuit = as_circuit(given)
    whole_search.refuse_measured(circuit)
    plain = lowered(circuit, "The oracle")
    input_qubits, output_qubit = roles.named(circuit, inputs, output, kind)
    # If the user did not say how many inputs there are, the circuit may. One that groverkit
    # exported has a legend, which names its variables, and Qiskit's oracles hold their expression.
    legend = Legend.from_metadata(circuit.metadata)
    inputs_unknown = input_qubits is None and num_vars is None
    if function is None and inputs_unknown and hasattr(given, "boolean_expression"):
        function = as_function(given)
    if function is not None:
        num_vars = function.num_vars
    elif legend and inputs_unknown and len(legend.variables) <= plain.num_qubits:
        num_vars = len(legend.variables)
    first = declared(circuit, input_qubits, output_qubit, kind, num_vars)
    inputs_known = input_qubits is not None or num_vars is not None
    guide = Guide(circuit, first, kind, inputs_known, output_named=output_qubit is not None)
    labelled = input_qubits is not None or output_qubit is not None
    subject = Subject(circuit, plain, function, legend, solutions, labelled)

    found = _first_fit(subject, guide, start)
    if isinstance(found, Read):
        return found
    exact, rounding = with_exact_angles(circuit)
    if rounding:
        subject = replace(subject, written=exact, plain=lowered(exact, "The oracle"))
        if isinstance(again := _first_fit(subject, guide, start), Read):
            warn(rounding)
            return again._replace(notes=(*again.notes, "Its rounded angles were made exact."))
    raise _no_oracle(subject, found)


def _first_fit(subject: Subject, guide: Guide, start: Start | None) -> Read | list[str]:
    """Return the circuit as read in the first layout that fits, or else a sentence on each fault.

    `subject` simulates the circuit in a layout, and `guide` proposes layouts. There are up to two
    *origins* to start from: the declared layout, and that one with the scratch qubits as ancillas.
    Only the failure of an origin brings further layouts to try. If none fits, but one was too wide
    to simulate, that one is taken on trust.
    """
    circuit, first = subject.written, guide.first
    scratch = [] if guide.inputs_known else scratch_qubits(circuit, first.inputs)
    too_wide, faults = [], []
    for origin in (first, first.without(scratch)) if scratch else (first,):
        waiting = [origin]
        for layout in waiting:  # the list grows when the origin fails
            ancillas = layout.ancillas(circuit.num_qubits)
            with_data = layout._replace(loaded=start.loaded(circuit, ancillas) if start else ())
            found = subject.tried(with_data) if guide.is_readable(layout) else None
            if found is None:
                too_wide.append(with_data)
                break
            if isinstance(found, Fault):
                if layout is origin or layout.output is not None:
                    faults.append(found.words)
                if layout is origin:
                    waiting += guide.alternatives(layout, found.changed)
            elif not guide.is_empty(layout, found):
                unsearched = "" if guide.inputs_known else _searched_data(circuit, layout, start)
                for doubt in filter(None, (guide.doubt(layout, scratch), found.doubt, unsearched)):
                    warn(doubt)
                note = f"The circuit was read as {layout.words()}{found.remark}."
                notes = (note, *_data_note(circuit, with_data))
                return Read(found.oracle.circuit, with_data, found.oracle, notes)
    return _on_trust(subject, guide, too_wide[0], scratch) if too_wide else faults


def _on_trust(subject: Subject, guide: Guide, layout: Layout, scratch: list[int]) -> Read:
    """Accept a circuit that is too wide to simulate, after the few checks that need only a look."""
    if not all(math.isfinite(angle) for gate in subject.plain.data for angle in gate.params):
        raise GroverkitError("An angle in the oracle is infinite or not a number. Correct it.")
    if doubt := guide.doubt(layout._replace(loaded=()), scratch):
        warn(doubt)
    if whole_search.starts_like_a_search(subject.written):
        warn(f"The circuit is too wide to check. {_LIKE_A_SEARCH} {whole_search.ORACLE_ALONE}")
    note = (
        f"The circuit was taken on trust as {layout.words()}. Give function= to have it verified."
    )
    notes = (note, *_data_note(subject.written, layout))
    return Read(layout.arranged(subject.plain), layout, None, notes)


def _searched_data(circuit: QuantumCircuit, layout: Layout, start: Start | None) -> str:
    """Return a warning if `init` loads data into qubits that were only guessed to be inputs.

    The reflection about a prepared state leaves such qubits alone, but Grover's diffusion does not.
    """
    if start is None or start.name != "init":
        return ""
    data = [qubit for qubit in start.fixed_registers(circuit) if qubit in layout.inputs]
    if not 0 < len(data) < len(layout.inputs):
        return ""
    return (
        f"init leaves {roles.labels(circuit, data)} in fixed bits, but they are searched as "
        f"inputs. If they hold the oracle's data, give {layout.without(data).arguments(circuit)}; "
        f"to search them too, give {layout.arguments(circuit)}."
    )


def _data_note(circuit: QuantumCircuit, layout: Layout) -> list[str]:
    """Return a note on the data that the user's first stage loads, or none if it loads nothing."""
    note = (
        f"Your start sets {roles.labels(circuit, layout.loaded)} to 1, and the oracle was read "
        "with that data. Each query loads it and clears it again."
    )
    return [note] if layout.loaded else []


def _no_oracle(subject: Subject, faults: list[str]) -> GroverkitError:
    """Return the error for a circuit that fits no layout, with its first two faults."""
    whose = "no oracle" if subject.function is None else "not the oracle of the function"
    sentences = [f"The circuit is {whose}.", *faults[:2]]
    # A fault with these words means an oracle of another function. The advice below would not help.
    if all(" it is wrong at " not in fault for fault in faults[:2]):
        if whole_search.starts_like_a_search(subject.written):
            sentences.insert(1, f"{_LIKE_A_SEARCH} {whole_search.ORACLE_ALONE}")
        sentences.append(_REMEDY)
    return GroverkitError(" ".join(sentences))

"""Bringing a user's `init=`, `amplify=` and `prepare=` onto the qubits of a search.

A search has its qubits in the order inputs, output, ancillas, and the user's oracle may have had
another. The user's stages have to be reordered to match. Two things are done here:

1. Find the stage's *seats*: for each qubit of the search, which qubit of the stage it is. If the
   user's oracle has the ancilla first and then two inputs, a stage on the same three qubits has the
   seats [1, 2, 0]. `part_on(stage, seats)` then reorders the gates.
2. Allow for *loaded* data: ancillas that the first stage sets to |1> for the oracle to read, such
   as a plaintext. The search keeps all ancillas in |0> between stages, and each query sets and
   clears those in `marker.loaded` itself. So the first stage must no longer set them.

Take an oracle on a plaintext qubit and then two key qubits, and an init stage of X on the first and
H on the others. In the search the key comes first, so the H gates move to its qubits 0 and 1. The X
is dropped, since each query loads the plaintext on qubit 2 for itself.

Three numberings meet here. A *place* is a qubit of the search. `marker`, the search's oracle, lists
its `ancillas` and the `loaded` ones as places, and `marker.order` gives each place's qubit in the
user's oracle. The seats give each place's qubit in the user's stage. A `Start` holds a first
`stage`, and its `value` for a qubit is the bit that the stage leaves there, or None if that is not
definite. `joined_groups` gives, for each qubit, all those that gates connect it to.

`Grover` calls `own_init` and `own_amplify`, and `Amplification` calls `preparation_seats`. The
`_warn_of` functions catch stages that probably do not do what their author meant.
"""

from __future__ import annotations

from typing import NamedTuple

from qiskit import QuantumCircuit

from groverkit.search.circuits import lowered, narrowed
from groverkit.search.marker import Marker
from groverkit.search.own_circuits.start import (
    Start,
    joined_groups,
    part_on,
    register_qubits,
    same_registers,
    shared_qubits,
)
from groverkit.support.errors import GroverkitError, warn
from groverkit.synthesis import roles
from groverkit.synthesis.custom import as_circuit

# For each qubit of a search in turn, the user's number of it in a stage, or None if that lacks it.
Seats = list[int | None]


class OwnStage(NamedTuple):
    """A reordered stage, in two forms: `lowered` to run, and as `written` by the user, to draw.

    The first has one-qubit gates, CX and CZ, and only the input qubits if it touches no others.
    """

    lowered: QuantumCircuit
    written: QuantumCircuit


def own_init(given: QuantumCircuit, start: Start, marker: Marker) -> OwnStage:
    """Return the user's init stage on the search's qubits, without the data that it loads.

    `given` is the user's circuit, and `start` knows the bit that it leaves on each qubit. A warning
    names any ancilla that is left neither in |0> nor loaded with data.
    """
    seats = _checked_seats(start.stage, marker, "init")
    # The stage's qubit for each ancilla of the search, or None where the stage has none.
    ancillas = {place: q for place, q in enumerate(seats) if place in marker.ancillas}
    not_zero = [
        qubit
        for place, qubit in ancillas.items()
        if qubit is not None and place not in marker.loaded and start.value(qubit) != 0
    ]
    if not_zero:
        warn(
            f"init does not leave {roles.labels(start.stage, not_zero)} in |0>, as the oracle's "
            "function assumes, so the search may mark other inputs than its solutions. To search "
            "such qubits too, give the oracle as a circuit and add them to inputs=."
        )
    # The ancillas that end as the oracle expects them: in |0>, or loaded.
    settled = {place for place, qubit in ancillas.items() if qubit not in not_zero}

    def unloaded(stage: QuantumCircuit) -> QuantumCircuit:
        """Reorder a form of the stage, and make it leave the loaded ancillas in |0>.

        Where gates connect a loaded ancilla only to ancillas that end in a definite bit, all those
        gates are dropped. Any other loaded ancilla is cleared by an X at the end.
        """
        placed = part_on(stage, seats)
        groups = joined_groups(placed)
        dropped: set[int] = set()
        for place in marker.loaded:
            if settled.issuperset(groups[place]):
                dropped.update(groups[place])
        # A seat of None keeps the qubit, but none of its gates.
        placed = part_on(placed, [None if q in dropped else q for q in range(len(seats))])
        return _with_x_gates(placed, sorted(set(marker.loaded) - dropped))

    return OwnStage(narrowed(unloaded(start.stage), marker.num_vars), unloaded(as_circuit(given)))


def own_amplify(given: QuantumCircuit, marker: Marker) -> OwnStage:
    """Return the user's amplify stage on the search's qubits.

    A loaded ancilla that it touches gets an X before and after, so that the stage sees the data.
    """
    stage = lowered(given, "amplify")
    seats = _checked_seats(stage, marker, "amplify")
    used = {stage.find_bit(qubit).index for gate in stage.data for qubit in gate.qubits}
    touched = [place for place in marker.loaded if place < len(seats) and seats[place] in used]

    def with_data(circuit: QuantumCircuit) -> QuantumCircuit:
        loading = _with_x_gates(QuantumCircuit(len(seats)), touched)
        return _with_x_gates(loading.compose(part_on(circuit, seats)), touched)

    return OwnStage(narrowed(with_data(stage), marker.num_vars), with_data(as_circuit(given)))


def preparation_seats(start: Start, marker: Marker) -> Seats:
    """Return the qubits of `prepare` that a search needs: the inputs, then its work qubits.

    Work qubits are those that the preparation has beyond the inputs, and the oracle does not see
    them. If `prepare` is written on the qubits of the user's oracle, an output or ancilla becomes a
    work qubit only if gates connect it to an input or another work qubit. The rest are left out.
    """
    stage, n = start.stage, marker.num_vars
    if stage.num_qubits < n:
        raise GroverkitError(
            f"prepare has {stage.num_qubits} qubits. Give it at least the oracle's {n} inputs."
        )
    seats = _seats_from_oracle(stage, marker)
    if seats is None:
        _warn_of_unseen_data(start, marker)
        return list(range(stage.num_qubits))
    _warn_of_entangled_data(start, [seats[place] for place in marker.ancillas])
    # The inputs, and the qubits of the stage that the oracle does not have.
    needed = set(range(stage.num_qubits)) - set(seats[n:])
    # Of the oracle's output and ancillas, which are `seats[n:]`, keep those connected to these.
    groups = joined_groups(stage)
    work = [q for q in seats[n:] if q is not None and not needed.isdisjoint(groups[q])]
    beyond_oracle = sorted(needed.difference(seats))
    return [*seats[:n], *work, *beyond_oracle]


def _seats_from_oracle(stage: QuantumCircuit, marker: Marker) -> Seats | None:
    """Return the seats of a stage that is written on the qubits of the user's oracle, or None.

    It counts as written so if it shares several registers with that oracle, by name and size. It
    also does if it is as wide as that oracle, unless that is just the number of inputs.
    """
    if marker.registers is None:  # the oracle was not given as a circuit
        return None
    _warn_of_lone_register(stage, marker.registers, marker.order[: marker.num_vars])
    shares_registers = len(same_registers(stage, marker.registers)) > 1
    if stage.num_qubits == marker.num_vars and not shares_registers:
        return None
    # Go from each place to its qubit in the user's oracle, and from there to that in the stage.
    to_oracle = shared_qubits(stage, marker.registers)
    to_stage = {oracle_qubit: stage_qubit for stage_qubit, oracle_qubit in to_oracle.items()}
    return [to_stage.get(oracle_qubit) for oracle_qubit in marker.order] if to_stage else None


def _checked_seats(stage: QuantumCircuit, marker: Marker, name: str) -> Seats:
    """Return the seats of an init or amplify stage, and raise if its width does not fit.

    Unlike `prepare`, these cannot add qubits to the search. Unless the stage matches the user's
    oracle, it must have just the inputs or all the qubits, in the search's order.
    """
    seats = _seats_from_oracle(stage, marker)
    if seats is not None and set(seats).issuperset(range(stage.num_qubits)):
        return seats
    inputs, width = marker.num_vars, marker.circuit.num_qubits
    if stage.num_qubits not in (inputs, width):
        raise GroverkitError(
            f"{name} has {stage.num_qubits} qubits. Give it the oracle's {inputs} inputs"
            + (f", or all its {width} qubits." if width > inputs else ".")
        )
    return list(range(stage.num_qubits))


def _with_x_gates(circuit: QuantumCircuit, qubits: list[int]) -> QuantumCircuit:
    for qubit in qubits:
        circuit.x(qubit)
    return circuit


def _warn_of_lone_register(
    stage: QuantumCircuit, oracle: QuantumCircuit, inputs: tuple[int, ...]
) -> None:
    """Warn if a stage's only register is named like one of the oracle's that holds no inputs.

    Such a stage goes on the inputs, whatever its name. "q" is Qiskit's default and means nothing.
    """
    twins = same_registers(stage, oracle)
    named = len(stage.qregs) == 1 and twins and twins != ["q"]
    if named and set(inputs).isdisjoint(register_qubits(oracle, twins[0])):
        warn(
            f"Your stage has only the register {twins[0]}, which holds no inputs of the oracle, "
            "but it is applied to the inputs. To load data, write it on all the oracle's "
            "registers, with Hadamard gates on the inputs. Otherwise, rename it."
        )


def _warn_of_unseen_data(start: Start, marker: Marker) -> None:
    """Warn if `prepare` sets a work qubit to 1, which was probably meant for the oracle to read."""
    if marker.ancillas and (marker.source is None or marker.source.method == "custom"):
        work = range(marker.num_vars, start.stage.num_qubits)
        if ones := [qubit for qubit in work if start.value(qubit) == 1]:
            warn(
                f"prepare sets {roles.labels(start.stage, ones)} to 1. That is read as a work "
                "qubit, which the oracle does not see. To load data for the oracle, give that as a "
                f"circuit, and prepare on all its {marker.circuit.num_qubits} qubits."
            )


def _warn_of_entangled_data(start: Start, ancillas: Seats) -> None:
    """Warn if `prepare` leaves ancillas of the oracle in no definite bit, which cannot be loaded.

    Naming their register "work" says that this is intended.
    """
    labelled = {q: roles.label(start.stage, q) for q in ancillas if q is not None}
    shared = [qubit for qubit, label in labelled.items() if label.partition("[")[0] != "work"]
    if unsettled := [qubit for qubit in shared if start.value(qubit) is None]:
        warn(
            f"prepare leaves {roles.labels(start.stage, unsettled)} neither in |0> nor in |1>. "
            "These are read as work qubits of its own, and the oracle gets fresh ones in |0>. For "
            "the oracle to read them, add them to inputs=. Otherwise, name their register 'work'."
        )

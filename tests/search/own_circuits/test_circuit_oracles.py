import re
import warnings
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest
from qiskit import AncillaRegister, QuantumCircuit, QuantumRegister
from qiskit.circuit import Parameter, library
from qiskit.circuit.library import BitFlipOracleGate, PhaseOracleGate
from qiskit.quantum_info import Statevector

import groverkit as gk
from tests.search.reference import checked_success, final_state, marked, oracle

WEIGHTS = [3, 5, 7, 11, 2, 9, 13]


def and_of_three(kind, declared):
    helpers = 1 + (kind == "boolean")
    registers = (QuantumRegister(3), AncillaRegister(helpers)) if declared else (3 + helpers,)
    circuit, spare = QuantumCircuit(*registers), 2 + helpers
    circuit.ccx(0, 1, spare)
    circuit.barrier()
    circuit.cz(spare, 2) if kind == "phase" else circuit.ccx(spare, 2, 3)
    circuit.ccx(0, 1, spare)
    return circuit


@pytest.mark.parametrize("kind", ["phase", "boolean"])
@pytest.mark.parametrize("hint", [{}, {"num_vars": 3}, {"function": marked(3, [7])}])
def test_a_circuit_with_ancillas(kind, hint):
    search = gk.Grover(and_of_three(kind, declared=not hint), **hint)
    assert (search.kind, search.num_vars, search.function.solutions()) == (kind, 3, [7])
    assert checked_success(search) == pytest.approx(0.9453125)


@pytest.mark.parametrize("gate", [PhaseOracleGate, BitFlipOracleGate])
def test_qiskit_oracle_gates(gate):
    search = gk.Grover(gate("a & ~b & c"))
    assert search.function.solutions() == [5]
    assert checked_success(search) == pytest.approx(0.9453125)


def test_a_global_phase_is_no_fault():
    circuit = QuantumCircuit(2, global_phase=0.7)
    circuit.cz(0, 1)
    with pytest.warns(gk.GroverkitWarning, match="global phase"):
        assert gk.Grover(circuit).function.solutions() == [3]
    assert gk.Grover(circuit, function=marked(2, [0, 1, 2])).solutions == 3


def test_a_count_that_fits_neither_sign_is_not_asked_for_again():
    circuit = QuantumCircuit(3, global_phase=np.pi)
    circuit.ccz(0, 1, 2)
    with pytest.warns(gk.GroverkitWarning) as caught:
        gk.Grover(circuit, solutions=2).summary()
    said = " ".join(str(warning.message) for warning in caught)
    assert "solutions=2 fits neither sign" in said and "give a search the number" not in said


@pytest.mark.parametrize("exact_states", [[3], [1, 3]])
def test_exact_search_keeps_a_users_circuit(exact_states):
    circuit = QuantumCircuit(2)
    circuit.cz(0, 1) if exact_states == [3] else circuit.z(0)
    search = gk.Grover(circuit, exact=True)
    assert search.source.method == "custom"
    assert checked_success(search) == pytest.approx(1)


def faulty(change):
    circuit = QuantumCircuit(QuantumRegister(2), AncillaRegister(2))
    change(circuit)
    return circuit


@pytest.mark.parametrize(
    ("circuit", "words"),
    [
        (faulty(lambda c: c.h(0)), "no oracle"),
        (faulty(lambda c: c.swap(0, 1)), "moves an input"),
        (faulty(lambda c: c.t(0)), "another phase"),
        (faulty(lambda c: c.ccx(0, 1, 3)), "ancilla out of"),
        (faulty(lambda c: c.rccx(0, 1, 2)), "no oracle"),
        (faulty(lambda c: c.measure_all()), "'measure'"),
        (faulty(lambda c: c.rz(Parameter("t"), 0)), "unbound"),
        (QuantumCircuit(), "too few"),
        ("a & b", "Expected a Boolean function"),
    ],
)
def test_what_is_no_oracle(circuit, words):
    with pytest.raises(gk.GroverkitError, match=words):
        gk.Grover(circuit)


def test_the_wrong_function_is_refused():
    with pytest.raises(gk.GroverkitError):
        gk.Grover(and_of_three("phase", True), function=marked(3, [6]))


def test_a_wide_bare_circuit_is_taken_on_trust():
    circuit = QuantumCircuit(24)
    circuit.cz(0, 1)
    with pytest.raises(gk.GroverkitError, match="function="):
        gk.Grover(circuit)
    assert "unknown" in str(gk.Grover(circuit, 1))
    search = gk.Grover(circuit, solutions=2**22)
    assert (search.function, search.iterations, search.ideal_success) == (None, 1, 1)
    assert "on trust" in str(search) and "unchecked" in str(search)


def unequal_neighbours():
    """The textbook's Boolean oracle of v0 != v1 and v1 != v2, in plain registers."""
    v, c, out = QuantumRegister(3, "v"), QuantumRegister(2, "c"), QuantumRegister(1, "out")
    compute = QuantumCircuit(v, c, out)
    for k in range(2):
        compute.cx(v[k], c[k])
        compute.cx(v[k + 1], c[k])
    circuit = compute.copy()
    circuit.ccx(c[0], c[1], out[0])
    return circuit.compose(compute)


@pytest.mark.parametrize(
    ("inputs", "output"), [("v", "out"), ([0, 1, 2], 5), (["v[2]", 1, "v[0]"], [-1])]
)
def test_named_inputs_and_output(inputs, output):
    circuit, roles = unequal_neighbours(), {"inputs": inputs, "output": output}
    search = gk.Grover(circuit, **roles)
    assert (search.kind, search.function.solutions()) == ("boolean", [2, 5])
    assert checked_success(search) == pytest.approx(1)
    assert gk.verify(circuit, marked(3, [2, 5]), **roles)
    assert gk.oracle_from_circuit(circuit, marked(3, [2, 5]), **roles).ancillas == 2


def silently(circuit, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("error", gk.GroverkitWarning)
        return gk.Grover(circuit, 1, **options)


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_registers_in_any_order(order):
    original = unequal_neighbours()
    circuit = QuantumCircuit(*(original.qregs[k] for k in order))
    circuit.compose(original, original.qubits, inplace=True)
    init = QuantumCircuit(*circuit.qregs)
    init.h(original.qregs[0])
    search = silently(circuit, inputs="v", output="out", init=init)
    assert search.function.describe(2) == "v[0]=0 v[1]=1 v[2]=0"
    assert final_state(search).probabilities(range(3))[[2, 5]] == pytest.approx([0.5, 0.5])


def test_the_output_is_found_wherever_it_is():
    circuit = QuantumCircuit(6).compose(unequal_neighbours())
    assert silently(circuit, num_vars=3).function.solutions() == [2, 5]


def subset_sum():
    state, total = QuantumRegister(7, "state"), QuantumRegister(6, "total")
    circuit = QuantumCircuit(state, total, AncillaRegister(6))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        adder = library.WeightedAdder(7, WEIGHTS)
    circuit.append(adder, circuit.qubits)
    circuit.mcp(np.pi, total[1:], total[0], ctrl_state=21 >> 1)
    circuit.append(adder.inverse(), circuit.qubits)
    return circuit


def test_a_wide_circuit_is_read_by_its_inputs():
    expected = [x for x in range(128) if sum(w for i, w in enumerate(WEIGHTS) if x >> i & 1) == 21]
    assert silently(subset_sum(), inputs="state").function.solutions() == expected


@pytest.mark.parametrize(
    ("circuit", "advice"),
    [
        (unequal_neighbours, "inputs='v', output='out';"),
        (lambda: QuantumCircuit(6).compose(unequal_neighbours()), "inputs=[0, 1, 2], output=5;"),
        (lambda: QuantumCircuit(19).compose(subset_sum()), "inputs=[0, 1, 2, 3, 4, 5, 6];"),
        (subset_sum, "inputs='state';"),
        (lambda: QuantumCircuit(3).compose(library.CCXGate()), "inputs=[0, 1], output=2."),
    ],
)
def test_plain_qubits_that_look_like_scratch_or_an_output(circuit, advice):
    with pytest.warns(gk.GroverkitWarning, match=re.escape(advice)):
        gk.Grover(circuit(), 1)


def test_inputs_that_are_changed_in_place_are_no_scratch():
    circuit = QuantumCircuit(QuantumRegister(2, "a"), QuantumRegister(2, "b"))
    circuit.cx([0, 1], [2, 3])
    circuit.h(3)
    circuit.cx(2, 3)
    circuit.h(3)
    circuit.cx([0, 1], [2, 3])
    assert silently(circuit).function.solutions() == [3, 6, 9, 12]


@pytest.mark.parametrize("restored", [True, False])
def test_an_output_that_the_circuit_puts_in_minus(restored):
    minus = QuantumCircuit(*unequal_neighbours().qregs)
    minus.x(5)
    minus.h(5)
    circuit = minus.compose(unequal_neighbours())
    circuit = circuit.compose(minus.inverse()) if restored else circuit
    search = silently(circuit, inputs="v", output="out")
    assert (search.kind, search.function.solutions()) == ("phase", [2, 5])
    assert checked_success(search) == pytest.approx(1)


def test_a_count_settles_the_global_sign():
    circuit = QuantumCircuit(2)
    circuit.z([0, 1])
    circuit.cz(0, 1)
    assert silently(circuit, solutions=1).function.solutions() == [0]
    assert checked_success(silently(circuit, solutions=1)) == pytest.approx(1)
    assert silently(circuit, solutions=3).function.solutions() == [1, 2, 3]
    with pytest.warns(gk.GroverkitWarning, match="3 of the 4 inputs.*solutions="):
        gk.Grover(circuit)


def test_a_statevector_of_marked_states():
    assert silently(Statevector.from_label("110")).function.solutions() == [6]
    assert silently(Statevector([0, 1, 1, 0])).function.solutions() == [1, 2]
    with pytest.warns(gk.GroverkitWarning, match="marked alike"):
        gk.Grover(Statevector([0, 0.6, 0.8, 0]))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"inputs": "w"}, "not in the circuit.*'v', 'c', 'out'"),
        ({"inputs": [0, 9]}, "from 0 to 5"),
        ({"inputs": [0, 0]}, r"v\[0\] twice"),
        ({"inputs": []}, "no qubit"),
        ({"inputs": "v", "output": "c"}, "one output"),
        ({"inputs": "v", "output": 0}, "in both"),
        ({"inputs": "v", "num_vars": 2}, "3 inputs"),
        ({"output": "out", "kind": "phase"}, "no output"),
        ({"structural": True}, "already built"),
    ],
)
def test_roles_that_make_no_sense(options, words):
    with pytest.raises(gk.GroverkitError, match=words):
        gk.Grover(unequal_neighbours(), **options)


def test_a_bare_number_of_inputs_is_queried():
    circuit = QuantumCircuit(4)
    circuit.z(3)
    assert silently(circuit, inputs=[3]).function.solutions() == [1]
    with pytest.warns(gk.GroverkitWarning, match=r"qubit 3 alone.*range\(3\)"):
        gk.Grover(circuit, inputs=3)


def test_scratch_that_is_left_dirty_is_named():
    circuit = unequal_neighbours()
    del circuit.data[-1]
    with pytest.raises(gk.GroverkitError, match=r"ancilla out of \|0> \(c\[1\]\)"):
        gk.Grover(circuit, inputs="v", output="out")


def test_the_shortcut_warns_of_a_circuit_that_was_only_sampled():
    sampled = gk.Verification(True, "sample", 4, "on a sample of 4 inputs")
    search = gk.Grover(replace(oracle("phase", 3, 5), verification=sampled))
    with pytest.warns(gk.GroverkitWarning, match="only checked on a sample"):
        result = gk.run(search, shots=10, shortcut=True)
    assert "only checked on a sample" in str(result)

"""From an OpenQASM or QPY file to a circuit. `readers/circuit_file.py` is the way in.

`qasm2_file`, `qasm3_file` and `qpy_file` read one format each. All three count the circuit against
the limits in `size` before they let Qiskit build it. `qasm_text` handles the text of both versions
of OpenQASM. `qasm3_loops`, `qasm3_size` and `braket` are steps of `qasm3_file`.
"""

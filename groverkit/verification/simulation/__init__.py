"""Running a circuit on many basis inputs at once. `simulator.py` is the way in.

`flatten.py` turns a Qiskit circuit into plain gates. `product_states.py` runs them on all inputs
together, and `entangled_states.py` takes over the inputs that it gives up. `state_arrays.py` serves
circuits in which a wire has another state on almost every input.

`qubit_states.py`, `joint_states.py` and `phases.py` hold the parts of the state in
`product_states.py`. `links.py` splits a circuit into a computation, a core and the undoing.
"""

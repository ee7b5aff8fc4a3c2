"""Measuring ancillas that errors have left dirty, which keeps a very large state in bounds.

After an error, an oracle no longer returns its ancillas to |0>. They keep *garbage*, which can
take as many values as the inputs do, and the next diffusion multiplies the terms by that number.
But later queries leave each value of the garbage as it is, so its branches do not interfere, and
one of them, drawn by its probability, gives the same outcomes.

That reasoning fails where a later error brings two branches together again. So this is an
approximation: it is used only on a state that has grown very large, and the result says so.

A state here is a sum of *terms*, each a product of one-qubit states, and a *link* is a two-qubit
gate. While `trajectories.py` follows a shot, it asks `is_very_large` from time to time, and calls
`measure` if so.
"""

from __future__ import annotations

import numpy as np

from groverkit.execution.sparse.noisy_circuit import NoisyCircuit
from groverkit.execution.sparse.state import State

_ALWAYS_EXACT = 1 << 15  # a state with at most this many terms is left alone
_EXACT_GROWTH = 4  # and so is one with at most this many times the terms of an error-free run


def note(measured_early: int, shots: int) -> str:
    """Return what a result says if garbage was measured in some of its shots."""
    return (
        f"In {measured_early:,} of {shots:,} shots the state grew so large that ancillas left "
        "dirty by errors were measured early. This approximation leaves out interference between "
        "their values."
    )


def is_very_large(state: State, circuit: NoisyCircuit) -> bool:
    """Say whether a state has outgrown the exact simulation."""
    return state.terms > max(_ALWAYS_EXACT, _EXACT_GROWTH * circuit.clean_terms)


def measure(state: State, circuit: NoisyCircuit, link: int, rng: np.random.Generator) -> bool:
    """Measure the qubits that errors have left entangled, and say whether there were any.

    `state` has been run up to, but not including, the link numbered `link`. A qubit is measured if
    it has several states among the terms, though it had only one at this point of the error-free
    run. The measurement asks whether it is in that one state.
    """
    # Find each qubit's latest link so far, as 2 * link + side, where the side is 0 or 1 for the
    # link's first or second qubit. It stays -1 for a qubit that has had no link.
    latest = np.full(len(circuit.start), -1)
    np.maximum.at(latest, circuit.links.qubits[:link].ravel(), np.arange(2 * link))
    found = False
    for qubit in np.flatnonzero(latest >= 0).tolist():
        # Its state after that link in the error-free run, or zeros if it had several there.
        clean = circuit.clean_states.reshape(-1, 2)[latest[qubit]]
        if clean.any() and len(state.palette(qubit)) > 1:
            state.collapse(qubit, clean, rng.random())
            found = True
    return found

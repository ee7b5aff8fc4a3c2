"""Whether a circuit is worth simulating sparsely, found by trying a few shots.

How fast errors make a state grow depends on the circuit, so no formula tells the cost. The trial
has a seed of its own and is measured in work, so the choice is the same for any seed and machine.

`simulators.py` calls `tried` with a budget of *work* (roughly nanoseconds, see `cost.py`). A
*history* is the list of errors that one shot meets, and a *trajectory* is the simulation of one
history. The trial goes from the cheapest test to the dearest:

1. Draw the histories of some shots, to estimate how many trajectories the real run needs, and
   divide the budget among those.
2. Compare that share with a lower estimate from the circuit's size.
3. Run the circuit without errors. This is `rehearse`, which also learns how to keep the state
   small.
4. Follow a few of the histories that have errors.
"""

from __future__ import annotations

import numpy as np

from groverkit.execution.sparse.channels import Unsupported
from groverkit.execution.sparse.cost import least_work
from groverkit.execution.sparse.noisy_circuit import NoisyCircuit
from groverkit.execution.sparse.rehearsal import rehearse
from groverkit.execution.sparse.state import Outgrown, TooSlow
from groverkit.execution.sparse.trajectories import Follower, histories
from groverkit.support.progress import progress

_DRAWN = 256  # shots whose errors are drawn, to see how many trajectories they need
_TRIED = 12  # the most trajectories with errors that are followed


def tried(circuit: NoisyCircuit, shots: int, most_work: int, *, pilot: bool = True) -> NoisyCircuit:
    """Return the circuit as `rehearse` prepares it, if `shots` shots seem to fit in `most_work`.

    Raise `TooSlow` if they do not, and `Unsupported` if even the error-free state is too large.
    With `pilot`, a few shots with errors are simulated too, because errors can make the state grow.
    Without it, the decision rests on the error-free run alone.
    """
    rng = np.random.default_rng(0)
    drawn = histories(circuit, min(shots, _DRAWN), rng)
    faulty = [history for history in drawn if history]
    # All shots without an error share one trajectory. The faulty ones are scaled up to all shots.
    trajectories = 1 + len(faulty) * max(1, shots / _DRAWN)
    work_each = int(most_work / trajectories)
    if least_work(len(circuit.measured), len(circuit.links.qubits)) > work_each:
        raise TooSlow
    with progress("Preparing the simulation"):
        try:
            circuit = rehearse(circuit, work_each)
        except Outgrown:
            raise Unsupported(
                "run it with noise= on 'aer' and no profile, where it needs no routing"
            ) from None
        stride = 1 + len(faulty) // _TRIED
        sample = faulty[::stride] if pilot else []
        follower = Follower(circuit, work_each * (1 + len(sample)))
        for history in sorted(sample):
            follower.ending(history, rng)  # raises `TooSlow` once the budget is used up
    return circuit

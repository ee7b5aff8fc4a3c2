"""Gates and waits in one measure, for choosing among circuits before they are placed.

A qubit decays while it waits for gates on others. So a circuit's *effort* is its two-qubit gates,
plus a fraction of a gate for each qubit that is idle in each layer. `waiting_cost` finds that
fraction from the device's median error rates.

Two gates in two layers on three qubits leave a qubit idle twice:

>>> effort(gates=2, depth=2, width=3, waiting=0.25)
2.5
"""

from __future__ import annotations

from functools import lru_cache
from statistics import median

from groverkit.compiler.prediction import idle_rate
from groverkit.hardware.device import Device

LAYER = 1.5  # the time of a two-qubit gate with its one-qubit gates, over that of the gate alone


@lru_cache(maxsize=16)
def waiting_cost(device: Device) -> float:
    """Return the error of a qubit that waits for one two-qubit gate, over that gate's error."""
    error = median(device.couplers.values() or [0.0])
    if device.virtual or not error:
        return 0.0
    rate = median(idle_rate(device.target, qubit) for qubit in range(device.num_qubits))
    return round(min(0.5, LAYER * device.gate_seconds * rate / error), 2)


def effort(gates: float, depth: float, width: int, waiting: float) -> float:
    """Return a circuit's expected error, in units of the error of one two-qubit gate.

    The circuit has `gates` two-qubit gates in `depth` layers on `width` qubits. Each qubit that is
    idle in a layer adds `waiting`, which comes from `waiting_cost`.
    """
    return round(gates + waiting * max(0, width * depth - 2 * gates), 6)

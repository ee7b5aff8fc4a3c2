"""Pictures of searches, results, sweeps and oracles.

Each plot returns its matplotlib figure, and draws into `ax` if it is given one.
"""

from groverkit.plots.costs import ancillas, methods
from groverkit.plots.curves import success_by_iterations, success_by_noise, success_by_size
from groverkit.plots.files import save
from groverkit.plots.heat_maps import experiment
from groverkit.plots.histogram import counts
from groverkit.plots.plane import rotation
from groverkit.plots.stages import circuit
from groverkit.plots.states import amplitudes

__all__ = [
    "amplitudes",
    "ancillas",
    "circuit",
    "counts",
    "experiment",
    "methods",
    "rotation",
    "save",
    "success_by_iterations",
    "success_by_noise",
    "success_by_size",
]

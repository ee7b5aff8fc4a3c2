"""Studies that take many runs or predictions of a search.

| Call | What it does | Files |
|---|---|---|
| `sweep` | Runs every combination of some settings | `sweeping`, `sweep_*` |
| `break_even` | Finds the noise at which classical search wins | `threshold`, `success_curve` |
| `three_qubit_experiment` | Runs a search for each choice of marked states | `three_qubit*` |
| `tune` | Chooses the steps of a search for a noisy backend | `tuning` |

A sweep checks each value that it is given (`sweep_axes`), combines the values into points, one for
each run (`sweep_grid`), and identifies each point by a hash (`sweep_keys`). The points run in this
process or in others (`sweep_worker`). Each gives a `Row` (`sweep_row`), and the rows make a `Sweep`
(`sweep_table`), which can be saved as JSON or as CSV (`sweep_csv`).
"""

from groverkit.experiments.sweep_table import Sweep
from groverkit.experiments.sweeping import sweep
from groverkit.experiments.three_qubit import three_qubit_experiment
from groverkit.experiments.three_qubit_result import Experiment
from groverkit.experiments.threshold import BreakEven, break_even
from groverkit.experiments.tuning import tune

__all__ = [
    "BreakEven",
    "Experiment",
    "Sweep",
    "break_even",
    "sweep",
    "three_qubit_experiment",
    "tune",
]

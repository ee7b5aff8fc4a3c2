"""Running searches on simulators and on IBM Quantum: results, jobs and noise experiments."""

from groverkit.execution.experiment import three_qubit_experiment
from groverkit.execution.experiment_result import Experiment
from groverkit.execution.forecast import DryRun
from groverkit.execution.ibm.job import Job
from groverkit.execution.ibm.listing import jobs
from groverkit.execution.noise import Noise
from groverkit.execution.result import Result
from groverkit.execution.running import dry_run, retrieve, run, submit
from groverkit.execution.sweep_table import Sweep
from groverkit.execution.sweeping import sweep
from groverkit.execution.threshold import BreakEven, break_even

__all__ = [
    "BreakEven",
    "DryRun",
    "Experiment",
    "Job",
    "Noise",
    "Result",
    "Sweep",
    "break_even",
    "dry_run",
    "jobs",
    "retrieve",
    "run",
    "submit",
    "sweep",
    "three_qubit_experiment",
]

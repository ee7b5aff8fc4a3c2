"""Running searches on simulators and on IBM Quantum: results, jobs and noise experiments."""

from groverkit.execution.experiment import three_qubit_experiment
from groverkit.execution.experiment_result import Experiment
from groverkit.execution.forecast import DryRun
from groverkit.execution.ibm.job import Job
from groverkit.execution.ibm.listing import jobs
from groverkit.execution.noise import Noise
from groverkit.execution.result import Result
from groverkit.execution.running import dry_run, retrieve, run, submit

__all__ = [
    "DryRun",
    "Experiment",
    "Job",
    "Noise",
    "Result",
    "dry_run",
    "jobs",
    "retrieve",
    "run",
    "submit",
    "three_qubit_experiment",
]

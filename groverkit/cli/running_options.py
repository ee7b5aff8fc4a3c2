"""The options of the commands that run circuits.

An alias such as `Shots` declares one option, and a command uses it as the type of a parameter.
`Running` (the backend and its noise) and `Searching` (the steps of the search) declare a group of
options each, which a command takes as one parameter by way of `groups.grouped`. Their methods turn
the options into the library's arguments and objects.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Annotated, Any

from groverkit.cli.options import option
from groverkit.support.checks import one_of, shown
from groverkit.support.errors import GroverkitError

if TYPE_CHECKING:
    from groverkit.hardware import Noise
    from groverkit.search import Search
    from groverkit.synthesis import Oracle

NOISE_HELP = "A two-qubit error such as 0.01, or rates: two_qubit=0.01,readout=0.02,t1=1e-4."
Backend = Annotated[
    str, option("--backend", "NAME", "aer, a fake such as fake_fez, ibm_…, or least_busy.")
]
ProfileName = Annotated[
    str | None, option("--profile", "NAME", "A name from 'groverkit profiles', or a TOML file.")
]
Shots = Annotated[int, option("--shots", "N", "Measurements of each circuit.")]
Save = Annotated[str | None, option("--save", "FILE.json", "Also write the result to this file.")]
KeepOracle = Annotated[
    bool, option("--keep-oracle", None, "Never let the compiler build the oracle anew.")
]
Tune = Annotated[
    bool, option("--tune", None, "Take the search with the best predicted success on the backend.")
]
Goal = Annotated[
    str | None,
    option("--goal", "success|queries|time", "Tune, for success or the fewest queries or seconds."),
]
Separate = Annotated[
    bool, option("--separate", None, "Keep the stages apart, so that every query is whole.")
]
DryRun = Annotated[bool, option("--dry-run", None, "Show cost and predicted success; run nothing.")]


@dataclass(frozen=True)
class Running:
    """Where and how to run."""

    backend: Backend = "aer"
    profile: ProfileName = None
    noise: Annotated[str | None, option("--noise", "RATES", NOISE_HELP)] = None
    decoupling: Annotated[
        str | None, option("--decoupling", "XX|XpXm|XY4", "Dynamical decoupling of idle qubits.")
    ] = None
    twirling: Annotated[bool, option("--twirling", None, "Twirl gates and measurements.")] = False
    mitigate: Annotated[
        bool, option("--mitigate", None, "Also report success with readout error corrected.")
    ] = False
    max_seconds: Annotated[
        int | None, option("--max-seconds", "N", "The most QPU time that an IBM job may use.")
    ] = None
    keep_oracle: KeepOracle = False

    def keywords(self) -> dict[str, Any]:
        """Return all options except `backend`, as keyword arguments of `gk.run`.

        They are checked here, so that a mistake is reported before any slow synthesis. So is the
        backend's name, unless that would take a call to IBM.
        """
        from groverkit.execution.settings import Settings
        from groverkit.hardware.backend_names import needs_account, resolve_backend

        options: Any = {field.name: getattr(self, field.name) for field in fields(Running)}
        if not needs_account(options.pop("backend")):
            resolve_backend(self.backend)
        options["noise"] = None if self.noise is None else parse_noise(self.noise)
        Settings.of(options)
        return dict(options)


@dataclass(frozen=True)
class Searching:
    """How to search with an oracle."""

    iterations: Annotated[
        int | None, option("--iterations", "K", "By default the best, under the backend's noise.")
    ] = None
    solutions: Annotated[
        int | None, option("--solutions", "T", "Their number, if known; else they are counted.")
    ] = None
    items: Annotated[int | None, option("--items", "N", "Search only the inputs below N.")] = None
    exact: Annotated[bool, option("--exact", None, "Adjust the phases for success 1.")] = False
    steps: Annotated[
        str | None,
        option("--steps", "BLOCKS", "The inputs to diffuse after each query, such as 0,1/2,3."),
    ] = None

    def search(self, oracle: Oracle) -> Search:
        """Return Grover's search with these options, or a block search if `--steps` is given.

        `--steps 0,1/2,3` means two queries: the first is followed by a diffusion on inputs 0 and 1,
        and the second by one on inputs 2 and 3.
        """
        from groverkit.search import BlockSearch, Grover

        if self.steps is None:
            return Grover(oracle, **{k: v for k, v in vars(self).items() if k != "steps"})
        for name in ("iterations", "items", "exact"):
            if getattr(self, name) != getattr(Searching, name):
                raise GroverkitError(f"--steps sets the whole search. Leave --{name} out.")
        if not re.fullmatch(r"\d{1,9}([,/]\d{1,9})*", self.steps.replace(" ", "")):
            raise GroverkitError(f"--steps must be like 0,1/2,3/0,1, not {shown(self.steps)}.")
        steps = [[int(word) for word in block.split(",")] for block in self.steps.split("/")]
        return BlockSearch(oracle, steps, solutions=self.solutions)

    def on(
        self, oracle: Oracle, backend: Any, tune: bool, goal: str | None = None, **options: Any
    ) -> tuple[Search, Any]:
        """Return the search, tuned if that or a goal is asked for, and the backend to run it on.

        `options` are those of a run. "least_busy" is settled here, as tuning is for one device.
        """
        from groverkit import experiments
        from groverkit.compiler.build import resolve
        from groverkit.hardware.backend_names import needs_account

        search: Any = self.search(oracle)
        if not tune and goal is None:
            return search, backend
        if needs_account(backend):
            backend = resolve(backend, options["profile"], oracle.num_qubits)[0]
        known = {name: options[name] for name in options.keys() - {"mitigate", "max_seconds"}}
        goal = "success" if goal is None else goal
        return experiments.tune(search, backend, goal=goal, **known), backend


def separated(backend: Any, options: dict[str, Any], qubits: int) -> tuple[Any, dict[str, Any]]:
    """Return the backend and the options of a run, changed as `--separate` asks.

    The profile gets `frames=False`, so that the compiler lets no stage leave work in place for the
    next. Finding the profile takes a device of at least `qubits` qubits. One of IBM's is returned
    in place of its name, so that "least_busy" is not chosen twice.
    """
    from groverkit.compiler.build import resolve
    from groverkit.hardware.backend_names import needs_account

    resolved, device = resolve(backend, options["profile"], qubits)
    apart = device.profile.replace(frames=False)
    return resolved if needs_account(backend) else backend, options | {"profile": apart}


def parse_noise(text: str) -> Noise | float:
    """Read a two-qubit error, or `name=value` pairs of `Noise`."""
    from groverkit.hardware import Noise

    if "=" not in text:
        return number(text)
    names = [field.name for field in fields(Noise)]
    pairs = (part.partition("=") for part in text.split(",") if part.strip())
    return Noise(
        **{
            one_of("noise rate", name.strip().lower().replace("-", "_"), names): number(value)
            for name, _, value in pairs
        }
    )


def number(text: str) -> float:
    """Read a number, which may be a percentage or a time such as 100us."""
    # What to divide by, for a share or for seconds. The first ending that matches is taken.
    units = {"%": 100, "ns": 1e9, "us": 1e6, "µs": 1e6, "ms": 1e3, "s": 1, "": 1}
    unit = next(unit for unit in units if text.strip().endswith(unit))
    try:
        return float(text.strip().removesuffix(unit)) / units[unit]
    except ValueError:
        raise GroverkitError(
            f"{shown(text)} in --noise is not a number such as 0.01, 1% or 100us."
        ) from None


def check_save(
    path: str | None, source: str | None = None, *, dry_run: bool = False, plot: str | None = None
) -> None:
    """Raise, before the work, if the result could not be saved to `path`.

    It must not replace `source`, the problem's own file. A dry run can neither save nor `plot`.
    """
    from groverkit.formats.exporting import check_target

    if dry_run and (path is not None or plot is not None):
        raise GroverkitError("A dry run has no result to save or plot. Use --json for its figures.")
    if path is not None:
        check_target(path, source)

"""Lists the runs of a sweep, and performs one of them.

`sweeping.sweep` calls `grid`, which checks the values of each *axis* (an argument that varies) and
returns a `Point` for each combination. Two noise levels and three sizes give six points.
`run_point` then builds the search of a point, runs it, and returns its `Row`.

A point's `key` is a hash of its settings, and its seed comes from the key. So a point gives the
same row in any process and in any grid, and a saved row can be matched to its point.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import product
from typing import Any

from groverkit.execution.oracle_sizing import check_simulable, fitted_oracle
from groverkit.execution.running import run
from groverkit.experiments import sweep_axes
from groverkit.experiments.sweep_axes import Setting
from groverkit.experiments.sweep_keys import digest
from groverkit.experiments.sweep_row import Row, seed_of
from groverkit.hardware import Profile
from groverkit.hardware.noise_rates import Noise
from groverkit.search import Grover, Search
from groverkit.search.marker import synthesise
from groverkit.support.checks import one_of, whole_number
from groverkit.support.errors import GroverkitError
from groverkit.synthesis import Oracle
from groverkit.synthesis.portfolio import METHODS, OPTIONAL

MAX_POINTS = 100_000
_cached_synthesis = lru_cache(maxsize=8)(synthesise)  # neighbouring points share their oracle


@dataclass(frozen=True, eq=False)
class Point:
    """The settings of one run. The key hashes the fields in this order.

    `kind` is "phase" or "boolean". `iterations` is None where the run is to choose. `repeat`
    numbers the runs of otherwise equal settings, and `seed` is that of the whole sweep. `synthesis`
    holds the keyword arguments for building the oracle, as sorted pairs.
    """

    problem: Setting
    kind: str
    backend: Setting
    profile: Setting
    noise: Setting
    iterations: int | None
    repeat: int
    shots: int
    seed: int
    synthesis: tuple[tuple[str, Any], ...]

    @cached_property
    def key(self) -> str:
        """A letter and a hash of all the settings.

        The letter is "k" if version 0.1 gave the point the same key, and "s" if some setting had
        another identity then.
        """
        renewed = any(isinstance(v, Setting) and v.former for v in self._settings)
        values = [v.identity if isinstance(v, Setting) else v for v in self._settings]
        return ("s" if renewed else "k") + digest(values)

    @property
    def former_key(self) -> str:
        """The key that version 0.1 gave this point, in a process like this one."""
        values = [v.former or v.identity if isinstance(v, Setting) else v for v in self._settings]
        return "k" + digest(values)

    @property
    def _settings(self) -> list[Any]:
        return [getattr(self, name) for name in self.__dataclass_fields__]

    def resembles(self, row: Row) -> bool:
        """Say whether a row that version 0.1 saved may be this point's, though the keys differ.

        That version's key for a backend object or a noise model could vary from process to process
        (it was `unsteady`). Such a row can only be matched by the settings in its columns.
        """
        labels = (self.problem.label, self.problem.value.num_vars, self.kind, self.noise.label)
        return (
            (self.backend.unsteady or self.noise.unsteady)
            and row.key.startswith("k")
            and (row.problem, row.size, row.kind, row.noise) == labels
            and (row.backend, row.repeat, row.shots)
            == (self.backend.label, self.repeat, self.shots)
            and (row.iterations if row.iterations_given else None) == self.iterations
            and self.profile.label in (None, row.profile)
            and "method" not in dict(self.synthesis)
        )

    def describe(self) -> str:
        """Name the point in an error message."""
        labels = (self.problem.label, self.kind, self.backend.label, self.profile.label)
        return ", ".join(filter(None, (*labels, self.noise.label)))


def run_point(point: Point) -> Row:
    """Run the search of one point, and return its row."""
    seed, noise = seed_of(point.key), point.noise.value
    try:
        search = _search_at(point)
        result = run(
            search,
            point.backend.value,
            shots=point.shots,
            seed=seed,
            noise=noise,
            profile=point.profile.value,
            keep_oracle=isinstance(point.problem.value, Oracle),
        )
    except GroverkitError as error:
        raise GroverkitError(f"The sweep stopped at ({point.describe()}): {error}") from None
    # Most columns are the result's attributes of the same name. The others follow.
    fields = {name: getattr(result, name) for name in Row.model_fields if hasattr(result, name)}
    fields |= dict(zip(("low", "high"), result.interval))
    if isinstance(noise, Noise):
        rates = ("two_qubit", "one_qubit", "readout")
        fields |= {f"{name}_error": getattr(noise, name) for name in rates}
        fields |= {"t1": noise.t1, "t2": noise.t2}
    fields |= {"problem": point.problem.label, "noise": point.noise.label, "size": search.num_vars}
    fields["method_given"] = "method" in dict(point.synthesis)
    fields["expected_queries"] = result.expected_queries if result.hits else None
    given = search.iterations_given
    return Row(**fields, iterations_given=given, repeat=point.repeat, key=point.key)


def _search_at(point: Point) -> Search:
    """Return the user's search, or Grover's with their oracle or with one made for the backend."""
    given, iterations = point.problem.value, point.iterations
    if isinstance(given, Search):
        return given if iterations is None else given.with_iterations(iterations)
    if not isinstance(given, Oracle):
        backend, noise = point.backend.value, point.noise.value
        how: dict[str, Any] = {"kind": point.kind, **dict(point.synthesis)}
        check_simulable(
            given, backend, point.shots, noise=noise, iterations=iterations, synthesis=how
        )
        profile = point.profile.value
        given = fitted_oracle(
            given, backend, noise=noise, profile=profile, build=_cached_synthesis, **how
        )
    return Grover(given, iterations)


def grid(
    problem: Any,
    axes: dict[str, Any],
    repeats: int,
    shots: int,
    seed: int,
    synthesis: dict[str, Any],
    roles: dict[str, Any],
) -> list[Point]:
    """Check every axis, and return a point for each distinct combination of their values.

    `axes` maps the name of each argument of `sweep` that may vary to its value or values.
    `synthesis` holds the options for building oracles, and `roles` the `inputs` and `output` of the
    user's circuits.
    """
    values = {name: _axis(name, given) for name, given in axes.items()}
    # From the backend on, these are in the order of the fields of `Point`.
    columns: list[Any] = [
        sweep_axes.problems(problem, values["sizes"], roles),
        [m if m is None else one_of("method", m, [*METHODS, *OPTIONAL]) for m in values["method"]],
        [one_of("kind", kind, ("phase", "boolean")) for kind in values["kind"]],
        [sweep_axes.backend(backend) for backend in values["backend"]],
        [sweep_axes.profile(profile) for profile in values["profile"]],
        [sweep_axes.noise(noise, number) for number, noise in enumerate(values["noise"], 1)],
        [k if k is None else whole_number("iterations", k) for k in values["iterations"]],
        range(whole_number("repeats", repeats, 1, MAX_POINTS)),
    ]
    if (count := math.prod(map(len, columns))) > MAX_POINTS:
        raise GroverkitError(f"A sweep may have {MAX_POINTS:,} runs, not {count:,}. Split it.")
    points = []
    for problem, method, kind, *others in product(*columns):
        options = synthesis if method is None else {**synthesis, "method": method}
        if isinstance(problem.value, Oracle | Search):  # its oracle is there already
            kind, options = problem.value.kind, {}
        settings: Any = (*others, shots, seed, tuple(sorted(options.items())))
        points.append(Point(problem, kind, *settings))
    return list({point.key: point for point in points}.values())


def _axis(name: str, given: Any) -> list[Any]:
    """Return the values of an axis as a list. An endless iterable is cut off past the limit."""
    if not isinstance(given, Iterable) or isinstance(given, str | Profile):
        return [given]
    values = [value for value, _ in zip(given, range(MAX_POINTS + 1))]
    if not values:
        raise GroverkitError(f"There is nothing to sweep, because {name} is empty. Give a value.")
    return values

"""Time and queries of finding and counting: python benchmarks/algorithms.py [FILE ...]

With no file it uses a random 3-SAT formula of 16 variables. Every answer is checked classically.
"""

from __future__ import annotations

import argparse
import math
import random
import resource
import time
from functools import partial
from statistics import mean

import groverkit as gk
from groverkit.support.summary import Summary


def random_formula(num_vars: int) -> gk.BooleanFunction:
    """Add random clauses while that leaves a solution, until at most ten are left."""
    rng, clauses = random.Random(0), []
    while True:
        clause = [v * rng.choice((1, -1)) for v in rng.sample(range(1, num_vars + 1), 3)]
        f = gk.cnf([*clauses, clause], num_vars=num_vars)
        if 0 < f.count() <= 10:
            return f
        if f.count():
            clauses.append(clause)


def measure(name: str, f: gk.BooleanFunction, seeds: int) -> Summary:
    t = f.count()

    def covers(result: gk.Count) -> bool:
        return result.interval[0] <= t <= result.interval[1]

    cases = {
        "find": (gk.find, lambda r: f(r.solution) if r else t == 0),
        "find_all": (gk.find_all, lambda r: [int(x, 2) for x in r.solutions] == f.solutions()),
        "count": (gk.count, covers),
        "count, iterative": (partial(gk.count, method="iterative"), covers),
    }
    rows = []
    for label, (algorithm, right) in cases.items():
        results, seconds = [], []
        for seed in range(seeds):
            start = time.process_time()
            results.append(algorithm(f, seed=seed))
            seconds.append(time.process_time() - start)
        figures = ("iterations", "queries", "classical_queries")
        means = (f"{mean(getattr(r, figure) for r in results):,.0f}" for figure in figures)
        verdict = f"{sum(map(right, results))} of {seeds}"
        rows.append((label, verdict, *means, f"{mean(seconds):.2f}", f"{max(seconds):.2f}"))
    header = ("", "Right", "Iterations", "Queries", "Classical", "Mean CPU s", "Most CPU s")
    notes = (f"(9/2)·√(N/t) = {4.5 * math.sqrt(2**f.num_vars / t):,.0f}",) if t else ()
    title = f"{name}: {f.num_vars} variables, {t:,} solutions"
    return Summary(title, header=header, rows=tuple(rows), notes=notes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*")
    parser.add_argument("--seeds", type=int, default=10)
    arguments = parser.parse_args()
    problems = {name: gk.load(name) for name in arguments.files}
    for name, f in (problems or {"random 3-SAT": random_formula(16)}).items():
        print(measure(name, f, arguments.seeds).text(), flush=True)
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB")


if __name__ == "__main__":
    main()

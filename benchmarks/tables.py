"""Oracles with several outputs, and minima: python benchmarks/tables.py [FILE.pla ...]

Each file's outputs are built together and one by one. Every minimum is checked classically.
"""

from __future__ import annotations

import argparse
import random
import resource
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import mean
from typing import Any

import groverkit as gk
from groverkit.support.summary import Summary


def timed(call: Callable[[], Any]) -> tuple[Any, float]:
    start = time.process_time()
    return call(), time.process_time() - start


def random_table(entries: int, width: int, seed: int = 0) -> list[int]:
    rng = random.Random(f"table {seed}")
    return [rng.getrandbits(width) for _ in range(entries)]


def oracles(files: list[str]) -> Summary:
    functions: dict[str, Any] = {Path(file).name: gk.load_outputs(file) for file in files}
    functions["64 random bytes"] = random_table(64, 8)
    rows = []
    for name, function in functions.items():
        for cap in None, 0:
            oracle, seconds = timed(partial(gk.multi_oracle, function, ancillas=cap))
            figures = oracle.separate_gates, oracle.two_qubit_gates, oracle.ancillas, oracle.method
            rows.append((name, str(cap), *map(str, figures), f"{seconds:.1f}"))
    header = ("Function", "Cap", "One by one", "Together", "Ancillas", "Method", "CPU s")
    return Summary("Two-qubit gates of all outputs", header=header, rows=tuple(rows))


def permutations() -> Summary:
    cases = {f"random, {n} bits": random.Random(n).sample(range(2**n), 2**n) for n in (4, 8)}
    cases["x + 1, 8 bits"] = [(x + 1) % 256 for x in range(256)]
    rows = []
    for name, values in cases.items():
        oracle, seconds = timed(partial(gk.permutation_oracle, values, ancillas=0))
        rows.append((name, str(oracle.two_qubit_gates), f"{seconds:.1f}"))
    header = ("Permutation", "Two-qubit gates", "CPU s")
    return Summary("In place, without ancillas", header=header, rows=tuple(rows))


def minima(entries: int, width: int, seeds: int, **options: Any) -> tuple[str, ...]:
    tables = [random_table(entries, width, seed) for seed in range(seeds)]
    runs = [timed(partial(gk.minimum, t, seed=seed, **options)) for seed, t in enumerate(tables)]
    results, seconds = zip(*runs)
    return (
        f"{entries:,} × {width} bits" + ", gate by gate" * bool(options),
        f"{sum(r.value == min(t) for r, t in zip(results, tables))} of {seeds}",
        f"{mean(r.queries for r in results):,.0f}",
        f"{mean(r.two_qubit_gates for r in results):,.0f}",
        f"{mean(seconds):.2f}",
        f"{max(seconds):.2f}",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*")
    parser.add_argument("--seeds", type=int, default=100)
    arguments = parser.parse_args()
    few = max(1, arguments.seeds // 20)
    rows = (
        minima(64, 8, arguments.seeds),
        minima(64, 8, few, shortcut=False),
        minima(1024, 16, few),
    )
    header = ("Table", "Right", "Queries", "Gates a query", "Mean CPU s", "Most CPU s")
    print(Summary("gk.minimum", header=header, rows=rows).text(), flush=True)
    print(oracles(arguments.files).text(), flush=True)
    print(permutations().text())
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB")


if __name__ == "__main__":
    main()

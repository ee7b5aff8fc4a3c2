"""Oracles beside Qiskit's, in one run: python benchmarks/oracles.py [PART ...] [FILE ...]

The parts are gates, fast and scale; with none named, all run. Files join the generated problems in
the gates part. Qiskit's count is its oracle gate at level 3 on all-to-all qubits, with as many
clean ancillas on offer as we may use. A structural oracle is set beside the textbook circuit.
"""

from __future__ import annotations

import argparse
import multiprocessing
import random
import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from statistics import geometric_mean, mean
from typing import Any

from qiskit import QuantumCircuit, transpile
from qiskit.circuit.library import BitFlipOracleGate, DiagonalGate, PhaseOracleGate

import groverkit as gk
from groverkit.logic import Cnf
from groverkit.support.summary import Summary

TRACKS = [("phase", False), ("boolean", False), ("phase", True), ("boolean", True)]
QISKIT_TABLE_VARS = 16  # its oracle gates enumerate the function, slowly


def timed(call: Callable[[], Any]) -> tuple[Any, float]:
    start = time.perf_counter()
    return call(), time.perf_counter() - start


def terms(n: int, count: int, sizes: list[int], seed: int = 0) -> list[list[int]]:
    rng = random.Random(f"{n} {count} {seed}")
    picks = (rng.sample(range(1, n + 1), rng.choice(sizes)) for _ in range(count))
    return [[v * rng.choice((1, -1)) for v in pick] for pick in picks]


def random_table(n: int) -> gk.BooleanFunction:
    return gk.truth_table(random.Random(n).getrandbits(1 << n), num_vars=n)


def sat(n: int, clauses: int, seed: int = 0) -> gk.BooleanFunction:
    return gk.cnf(terms(n, clauses, [3], seed), num_vars=n)


def generated() -> dict[str, gk.BooleanFunction]:
    problems = {}
    for n, count in (3, 1), (5, 2), (8, 4), (10, 8):
        states = random.Random(n).sample(range(1 << n), count)
        problems[f"{count} marked of 2^{n}"] = gk.marked(states, num_vars=n)
    problems |= {f"random table of {n}": random_table(n) for n in (4, 6, 8)}
    problems["majority of 7"] = gk.truth_table([x.bit_count() > 3 for x in range(128)])
    problems["a < b, 4 bits each"] = gk.truth_table([x % 16 < x // 16 for x in range(256)])
    problems["primes below 128"] = gk.truth_table(
        [x > 1 and all(x % d for d in range(2, x)) for x in range(128)]
    )
    problems["ESOP, 10 variables"] = gk.esop(terms(10, 12, [2, 3, 4, 5]), num_vars=10)
    problems["3-SAT, 10 variables"] = sat(10, 30)
    return problems


def as_text(f: gk.BooleanFunction) -> str:
    """Write a function for Qiskit: a formula as it stands, a table as the OR of its rows."""

    def joined(groups: Any, inner: str, outer: str) -> str:
        words = ([f"{'~' * (lit < 0)}x{abs(lit) - 1}" for lit in group] for group in groups)
        return outer.join(f"({inner.join(group)})" for group in words)

    if isinstance(f, Cnf):
        return joined(f.clauses, " | ", " & ")
    if hasattr(f, "cubes"):
        return joined(f.cubes, " & ", " ^ ")
    n = f.num_vars
    rows = ([i + 1 if x >> i & 1 else -i - 1 for i in range(n)] for x in f.solutions())
    return joined(rows, " & ", " | ")


def level_three(circuit: QuantumCircuit) -> int:
    lowered = transpile(circuit, basis_gates=["u", "cx"], optimization_level=3, seed_transpiler=0)
    return int(lowered.num_nonlocal_gates())


def by_qiskit(f: gk.BooleanFunction, kind: str, ancillas: int) -> int:
    make = PhaseOracleGate if kind == "phase" else BitFlipOracleGate
    text = as_text(f)
    gate = make(text, var_order=[f"x{i}" for i in range(f.num_vars)])
    circuit = QuantumCircuit(gate.num_qubits + ancillas)
    circuit.h(range(gate.num_qubits))  # so that Qiskit takes only the ancillas for clean
    circuit.append(gate, range(gate.num_qubits))
    return level_three(circuit)


def as_diagonal(f: gk.BooleanFunction, kind: str) -> int:
    signs = [1] * (1 << f.num_vars) * (kind == "boolean") + (1 - 2 * f.values()).tolist()
    gate = DiagonalGate(signs)
    circuit = QuantumCircuit(gate.num_qubits)
    circuit.h(circuit.qubits)
    circuit.append(gate, circuit.qubits)
    return level_three(circuit)


def textbook(f: Cnf) -> tuple[int, int]:
    n, m = f.num_vars, len(f.clauses)
    compute = QuantumCircuit(n + m)
    for k, clause in enumerate(f.clauses):
        state = sum((lit < 0) << i for i, lit in enumerate(clause))
        compute.mcx([abs(lit) - 1 for lit in clause], n + k, ctrl_state=state)
        compute.x(n + k)
    circuit = QuantumCircuit(n + m)
    circuit.h(range(n))
    circuit.compose(compute, inplace=True)
    circuit.h(n)
    circuit.mcx(list(range(n + 1, n + m)), n)
    circuit.h(n)
    return level_three(circuit.compose(compute.inverse())), n + m


def gates(files: dict[str, gk.BooleanFunction]) -> list[Summary]:
    rows, ratios, stricter, seconds = [], [], [], []
    for name, f in (generated() | files).items():
        if f.num_vars > QISKIT_TABLE_VARS or not f.count():
            continue
        counts = []
        for kind, spare in TRACKS:
            make = gk.phase_oracle if kind == "phase" else gk.boolean_oracle
            oracle, took = timed(partial(make, f, ancillas=f.num_vars * spare))
            counts.append((oracle.two_qubit_gates, by_qiskit(f, kind, f.num_vars * spare)))
            seconds.append(took)
        ratios.append([max(ours, 1) / max(theirs, 1) for ours, theirs in counts])
        diagonals = [as_diagonal(f, kind) for kind, _ in TRACKS]
        stricter.append(
            [max(r, a / max(d, 1)) for r, (a, _), d in zip(ratios[-1], counts, diagonals)]
        )
        rows.append((name, *(f"{ours:,} / {theirs:,}" for ours, theirs in counts)))
    for label, table in ("Geometric mean", ratios), ("With DiagonalGate where cheaper", stricter):
        rows.append((label, *(f"{geometric_mean(column):.2f}" for column in zip(*table))))
    header = ("Problem", "Phase", "Boolean", "Phase, n ancillas", "Boolean, n ancillas")
    note = f"Our synthesis took {mean(seconds):.1f} s on average, and {max(seconds):.1f} s at most."
    tables = Summary("Two-qubit gates, ours / Qiskit's", (), header, tuple(rows), (note,))
    formulas = {
        f"3-SAT, {n} variables, {m} clauses": sat(n, m) for n, m in ((10, 30), (20, 91), (50, 218))
    }
    rows = []
    for name, f in (formulas | files).items():
        if isinstance(f, Cnf):
            oracle, (count, qubits) = gk.phase_oracle(f, structural=True), textbook(f)
            rows.append(
                (name, f"{oracle.two_qubit_gates:,} / {count:,}", f"{oracle.num_qubits} / {qubits}")
            )
    header = ("Formula", "Two-qubit gates", "Qubits")
    return [tables, Summary("Structural, ours / textbook", header=header, rows=tuple(rows))]


def fast() -> list[Summary]:
    rows, speedups = [], []
    for n in range(8, 17, 2):
        esop = gk.esop(terms(n, n, [2, 3, 4]), num_vars=n)
        for name, f in ("3-SAT", sat(n, 3 * n)), ("ESOP", esop):
            oracle, ours = timed(partial(gk.phase_oracle, f, effort="fast", ancillas=0))
            count, theirs = timed(partial(by_qiskit, f, "phase", 0))
            speedups.append(theirs / ours)
            counts = f"{oracle.two_qubit_gates:,} / {count:,}"
            rows.append((f"{name}, {n} variables", counts, f"{ours:.3f} / {theirs:.3f}"))
    note = f"{geometric_mean(speedups):.1f} times as fast (geometric mean)."
    header = ("Problem", "Two-qubit gates", "Seconds")
    return [Summary("Fast effort, no ancillas, ours / Qiskit's", (), header, tuple(rows), (note,))]


def alone(f: gk.BooleanFunction, structural: bool) -> tuple[str, ...]:
    oracle, took = timed(lambda: gk.phase_oracle(f, structural=structural))
    peak = Path("/proc/self/status")  # ru_maxrss would count the parent's peak too
    if peak.exists():
        kilobytes = int(peak.read_text().split("VmHWM:")[1].split()[0])
    else:
        kilobytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
    return (
        f"{oracle.two_qubit_gates:,}",
        f"{oracle.num_qubits:,}",
        f"{took:.1f}",
        f"{kilobytes >> 10}",
    )


def scale() -> list[Summary]:
    cases = {
        "Structural, 250 variables, 1,065 clauses": (sat(250, 1065), True),
        "Structural, 2,500 variables, 10,650 clauses": (sat(2500, 10650), True),
        "Random table of 16 variables": (random_table(16), False),
    }
    rows = []
    for name, arguments in cases.items():
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            rows.append((name, *pool.submit(alone, *arguments).result()))
    header = ("Problem", "Two-qubit gates", "Qubits", "Seconds", "MB")
    return [Summary("Large problems, each in a new process", header=header, rows=tuple(rows))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", metavar="PART_OR_FILE")
    words = parser.parse_args().words
    files: dict[str, gk.BooleanFunction] = {}
    parts = {"gates": partial(gates, files), "fast": fast, "scale": scale}
    files.update({Path(word).name: gk.load(word, output=0) for word in words if word not in parts})
    gk.boolean_oracle(random_table(5))  # loads the compiled searches
    by_qiskit(random_table(3), "phase", 0)
    for part in [word for word in words if word in parts] or parts:
        for summary in parts[part]():
            print(summary.text(), end="\n\n", flush=True)


if __name__ == "__main__":
    main()

import json
from pathlib import Path

import pytest

import groverkit as gk
from groverkit.cli.running_options import parse_noise


def test_search_shows_names_a_histogram_and_both_rates(command):
    code, out, _ = command("search", "--expr", "a & (b ^ c)", "--seed", 1)
    assert code == 0
    for words in ("a=1 b=1 c=0", "011 *", "100%", "46.4%", "Beats classical search"):
        assert words in out


def test_json_is_one_object_and_save_keeps_the_same_result(command):
    arguments = [
        "search",
        "--marked",
        "110",
        "--kind",
        "boolean",
        "--iterations",
        "1",
        "--shots",
        "500",
        "--seed",
        "2",
    ]
    record = json.loads(command(*arguments, "--json", "--save", "r.json")[1])
    assert record["solutions"] == ["110"] and record["assignments"] == [{"x0": 0, "x1": 1, "x2": 1}]
    assert (record["ideal"], record["classical"], record["iterations"]) == (0.78125, 0.25, 1)
    assert record["two_qubit_gates"] > 0 and record["kind"] == "boolean"
    assert gk.Result.load("r.json").success == record["success"]


def test_no_solution_is_a_plain_message(command):
    code, out, _ = command("search", "--expr", "a & ~a")
    assert code == 0 and "There is no solution" in out and "Success" not in out
    assert json.loads(command("search", "--expr", "a & ~a", "--json")[1])["solutions"] == []


def test_exact_noise_and_dry_run(command):
    def record(*more):
        return json.loads(command("search", "--marked", "110", "--json", "--seed", 1, *more)[1])

    assert record("--exact")["success"] == 1
    noisy = record("--noise", "two_qubit=5%,t1=50us", "--profile", "ibm-square")
    assert noisy["success"] < 0.7 and noisy["profile"] == "ibm-square" and noisy["choices"]
    dry = record("--backend", "fake_manila", "--dry-run")
    assert "counts" not in dry and dry["qpu_seconds"] > 2 and 0 < dry["predicted"] < dry["ideal"]


def test_noise_is_read_with_units():
    assert parse_noise("1%") == 0.01
    assert parse_noise("two-qubit=0.02, T1=100us") == gk.Noise(two_qubit=0.02, t1=1e-4)


def test_submit_then_retrieve(ibm, command):
    arguments = [
        "submit",
        "--marked",
        "011,101",
        "--backend",
        "least_busy",
        "--shots",
        "64",
        "--json",
    ]
    assert json.loads(command(*arguments)[1])["id"] == "job1"
    code, out, _ = command("retrieve", "job1", "--save", "r.json")
    assert code == 0 and "IBM Quantum" in out and gk.Result.load("r.json").success == 1


def test_experiment_sweep_and_break_even(command):
    record = json.loads(command("experiment", "--shots", 64, "--seed", 1, "--json")[1])
    assert len(record["results"]) == 72 and record["significant"]
    arguments = [
        "sweep",
        "--sizes",
        "2-3",
        "--noise",
        "0,0.1",
        "--kind",
        "both",
        "--iterations",
        "1",
        "--shots",
        "50",
    ]
    assert command(*arguments, "--save", "rows.csv")[0] == 0
    assert len(gk.Sweep.load("rows.csv").rows) == 8
    record = json.loads(command("break-even", "--marked", 10, "--noise", "readout=1%", "--json")[1])
    assert record["noise"]["readout"] == pytest.approx(1 - 0.5**0.5, rel=2e-3)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("search --marked 10 --noise lots", "not a number"),
        ("search --marked 10 --noise t3=1", "Unknown noise rate"),
        ("search --marked 10 --shots 0", "shots must be"),
        ("search --marked 10 --backend nowhere", "Unknown backend"),
        ("search --marked 10 --save missing/r.json", "folder does not exist"),
        ("search p.cnf --save p.cnf", "is the input file"),
        ("search p.cnf", "TiB of memory"),
        ("search --marked 10 --dry-run --save r.json", "no result to save"),
        ("sweep --sizes 2,40", "TiB of memory"),
        ("sweep --sizes 4-2", "such as 1,3"),
        ("retrieve ../x", "not a job id"),
    ],
)
def test_errors_exit_2(command, line, message):
    Path("p.cnf").write_text("p cnf 40 1\n1 2 0\n")
    code, out, error = command(*line.split())
    assert (code, out) == (2, "") and message in error

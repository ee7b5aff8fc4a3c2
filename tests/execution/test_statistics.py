import pytest
from scipy.stats import binomtest

from groverkit.execution import statistics

CASES = [(0, 1), (1, 1), (0, 50), (1, 4096), (37, 100), (3200, 4096), (4096, 4096)]


@pytest.mark.parametrize(("hits", "shots"), CASES)
def test_interval_and_p_value_agree_with_scipy(hits, shots):
    expected = binomtest(hits, shots).proportion_ci(method="wilson")
    assert statistics.wilson_interval(hits, shots) == pytest.approx(tuple(expected), abs=1e-12)
    for rate in (0.0, 1e-4, 0.25, 1.0):
        p_value = binomtest(hits, shots, rate, alternative="greater").pvalue
        assert statistics.lead_p_value(hits, shots, rate) == pytest.approx(p_value, abs=1e-12)


def test_one_lucky_shot_is_no_significant_lead():
    assert statistics.wilson_interval(1, 4096)[0] > 3e-5  # which is why the test is the exact one
    assert statistics.contest(1, 4096, 3e-5) == "undecided"
    assert statistics.contest(40, 100, 0.25) == "grover"
    assert statistics.contest(10, 100, 0.25) == "classical"
    assert statistics.contest(100, 100, 1.0) == statistics.contest(0, 100, 0.0) == "undecided"


def test_overlap():
    assert statistics.squared_overlap([(0.5, 0.5), (0.5, 0.5)]) == 1
    assert statistics.squared_overlap([(1, 0), (0, 1)]) == 0
    assert statistics.squared_overlap([(1, 0.25), (0, 0.75)]) == pytest.approx(0.25)


def test_rates_never_round_to_certainty():
    assert [statistics.exact(p) for p in (25 / 32, 1, 0.25, 13 / 28, 0)] == [
        "78.125%",
        "100%",
        "25%",
        "46.4%",
        "0%",
    ]
    assert statistics.measured(0.99996) == "99.996%"
    assert statistics.measured(2e-5) == "0.002%"
    assert statistics.exact(1 - 1e-8) != "100%"

import math

import numpy as np
import pytest
from scipy import stats

from core.estimation.nonparametric.difference import mcf_difference
from core.estimation.nonparametric.mcf import mcf
from tests.fleets import poisson_fleet
from tests.samples import fleet_of


def test_with_equal_windows_it_is_welchs_test_on_the_counts():
    counts = [12, 1, 7, 20], [0, 6, 1, 2, 9]
    first, second = (
        fleet_of({str(i): (np.linspace(1, 9, n), 10) for i, n in enumerate(group)}) for group in counts
    )
    difference = mcf_difference(first, second, 0.95)
    welch = stats.ttest_ind(*counts, equal_var=False)
    assert (difference.evidence.statistic, difference.evidence.p_value) == pytest.approx(tuple(welch))
    assert difference.difference[-1] == pytest.approx(10 - 3.6)
    assert difference.se[-1] == pytest.approx(math.hypot(mcf(first).se[-1], mcf(second).se[-1]))
    assert difference.ratio == pytest.approx(10 / 3.6)
    assert difference.upper[-1] == pytest.approx(6.4 + 1.959964 * difference.se[-1])


def test_only_ages_at_which_both_were_observed_count():
    first = fleet_of({"a": ([1, 4, 9], 10), "b": ([], 10)})
    second = fleet_of({"c": ([5, 6], 7), "d": ([], 7)}, entry={"c": 2, "d": 2})
    difference = mcf_difference(first, second, 0.95)
    assert (difference.time.tolist(), difference.difference.tolist()) == ([4, 5, 6], [0.5, 0, -0.5])


def test_a_small_group_without_failures_is_no_evidence():
    many = poisson_fleet(np.random.default_rng(0), [1] * 2000, 0.05)
    assert mcf_difference(fleet_of(dict.fromkeys("abcde", ([], 1))), many, 0.95).evidence.p_value > 0.5


def test_what_cannot_be_compared_says_why():
    young, old = fleet_of({"a": ([1], 2), "b": ([], 2)}), fleet_of({"c": ([5], 6)}, entry={"c": 3})
    assert "both groups" in mcf_difference(young, old, 0.95).evidence.reason
    assert "one system" in mcf_difference(young, fleet_of({"c": ([1], 6)}), 0.95).evidence.reason


def test_size_where_the_systems_within_each_group_differ():
    # Of 300 runs at the 5% level, over 27 or under 5 reject with a chance of 0.2%.
    random = np.random.default_rng(1)

    def group(size):
        return poisson_fleet(random, random.uniform(4, 8, size), random.gamma(4, 0.25, size), shape=1.3)

    assert (
        5 <= sum(mcf_difference(group(6), group(15), 0.95).evidence.rejects(0.95) for _ in range(300)) <= 27
    )

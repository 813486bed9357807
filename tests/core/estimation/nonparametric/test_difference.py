import math

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import stats

from core.estimation.nonparametric.difference import mcf_difference
from core.estimation.nonparametric.mcf import mcf
from tests.fleets import disguised, poisson_fleet, small_fleets
from tests.samples import fleet_of
from tests.validation.groups import rejections


def test_with_equal_windows_it_is_welchs_test_on_the_counts():
    counts = [12, 1, 7, 20], [0, 6, 1, 2, 9]
    first, second = (
        fleet_of({str(i): (np.linspace(1, 9, n), 10) for i, n in enumerate(group)}) for group in counts
    )
    difference = mcf_difference(first, second, 0.95)
    welch = stats.ttest_ind(*counts, equal_var=False)
    overall = difference.contrasts["overall"]
    assert (overall.statistic, overall.p_value) == pytest.approx(tuple(welch))
    assert difference.evidence.statistic == overall.statistic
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
    assert "one asset" in mcf_difference(young, fleet_of({"c": ([1], 6)}), 0.95).evidence.reason


def test_size_where_the_systems_within_each_group_differ():
    # Of 300 runs at the 5% level, over 27 or under 5 reject with a chance of 0.2%.
    random = np.random.default_rng(1)

    def group(size):
        return poisson_fleet(random, random.uniform(4, 8, size), random.gamma(4, 0.25, size), shape=1.3)

    assert (
        5 <= sum(mcf_difference(group(6), group(15), 0.95).evidence.rejects(0.95) for _ in range(300)) <= 27
    )


def by_definition(first, second, weight):
    """Cook, Lawless and Nadeau's statistic, system by system and age by age."""
    score = variance = 0.0
    ages = sorted({*first.time[first.failed], *second.time[second.failed]})
    for sign, own, rival in ((1, first, second), (-1, second, first)):
        residuals = np.zeros(own.system_count)
        for age in ages:
            here, there = ((fleet.entry < age) & (age <= fleet.end) for fleet in (own, rival))
            if here.any() and there.any():
                counts = np.bincount(own.system[own.failed & (own.time == age)], minlength=here.size)
                factor = weight(age) * there.sum() / (here.sum() + there.sum())
                score += sign * factor * counts.sum()
                residuals += factor * here * (counts - counts.sum() / here.sum())
        variance += residuals @ residuals
    return score / math.sqrt(variance) if variance > 1e-12 else None


@settings(max_examples=40)
@given(small_fleets(2), small_fleets(2))
def test_the_published_tests_are_their_definitions(first, second):
    found, last = mcf_difference(first, second, 0.95), min(first.end.max(), second.end.max())
    for name, weight in (("constant_weight", lambda _: 1), ("linear_weight", lambda age: 1 - age / last)):
        assert found.tests[name].statistic == pytest.approx(by_definition(first, second, weight), abs=1e-9)
    mirrored = mcf_difference(disguised(second, 7.0), disguised(first, 7.0), 0.95)
    assert mirrored.evidence.p_value == pytest.approx(found.evidence.p_value)


def test_the_finding_keeps_its_size_where_the_published_tests_do_not_and_sees_curves_that_cross():
    finding, constant, _ = rejections("Alike: 4 and 60, 0.4 each", 100)
    assert finding <= 0.05 < 0.15 < constant
    finding, constant, _ = rejections("Curves that cross: 15 and 15", 60)
    assert constant < 0.2 < 0.8 < finding

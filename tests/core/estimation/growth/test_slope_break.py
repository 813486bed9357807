import math

import numpy as np
import pytest
from hypothesis import given
from scipy import optimize, stats

from core.estimation.growth.sheet import crow_amsaa
from core.estimation.growth.slope_break import best_break, break_at
from core.estimation.nonparametric.scatter import Scatter
from core.runtime.errors import InputError
from tests.fleets import small_fleets
from tests.samples import fleet_of, fleet_of_counts

E = math.e
AGES = {"a": [2, 11, 19, 31, 33, 34, 36.5, 38], "b": [14, 27, 32, 35, 37, 41, 42, 44, 45.5, 47, 49]}
WINDOWS = ((0, 40), (6, 50), (3, 20))
UNEVEN = fleet_of({"a": (AGES["a"], 40), "b": (AGES["b"], 50), "c": ([], 20)}, entry={"b": 6, "c": 3})


def mean_count(age, at, level, first, second):
    return level * (age / at) ** (first if age <= at else second)


def plain_fit(log_likelihood):
    found = optimize.minimize(lambda logs: -log_likelihood(*np.exp(logs)), [0, 0, 0], method="BFGS")
    return -found.fun, np.exp(found.x)


def uneven_fit(at):
    def log_likelihood(*law):
        rates = (mean_count(age, at, *law) * law[1 + (age > at)] / age for age in AGES["a"] + AGES["b"])
        means = (mean_count(stop, at, *law) - mean_count(start, at, *law) for start, stop in WINDOWS)
        return sum(map(math.log, rates)) - sum(means)

    return plain_fit(log_likelihood)


def test_a_given_break_by_hand():
    # Before e²: 2/(2 + 1). After: 3/(2 * 2 + 1 + 0.5 + 0.5). One line: 5/9.
    law = crow_amsaa(fleet_of({"a": ([1, E, E**3, E**3.5, E**3.5], E**4)})).law
    found = break_at(law, E**2)
    assert (found.beta_before, found.beta_after) == pytest.approx((2 / 3, 1 / 2))
    statistic = 2 * (2 * math.log(2 / 3) + 3 * math.log(1 / 2) - 5 * math.log(5 / 9))
    assert (found.statistic, found.p_value) == pytest.approx((statistic, stats.chi2.sf(statistic, 1)))
    assert found.mean_count(np.array([E**4])) == pytest.approx(5)
    assert found.mtbf(E**4) == pytest.approx(E**4 / 2.5)


def test_uneven_windows_agree_with_a_plain_likelihood():
    found = break_at(crow_amsaa(UNEVEN).law, 30)
    assert (found.count_at, found.beta_before, found.beta_after) == pytest.approx(uneven_fit(30)[1], rel=1e-4)


def test_the_search_tries_each_failure_on_each_side():
    ages = sorted(AGES["a"] + AGES["b"])
    tried = [age - 1e-9 for age in ages[3:-2]] + ages[2:-3]
    best = max(tried, key=lambda at: uneven_fit(at)[0])
    found = best_break(crow_amsaa(UNEVEN).law, 0)
    assert (found.at, found.beta_after) == pytest.approx((best, uneven_fit(best)[1][2]), rel=1e-4)


def test_counts_agree_with_a_plain_likelihood():
    counts = [9, 11, 10, 8, 30, 35, 44]
    law = crow_amsaa(fleet_of_counts([("a", age, age + 1, count) for age, count in enumerate(counts)])).law

    def log_likelihood(*values):
        return stats.poisson.logpmf(counts, np.diff([mean_count(age, 4, *values) for age in range(8)])).sum()

    found = best_break(law, 0)
    assert (found.at, found.failures_before, found.p_value < 0.01) == (4, 38, True)
    assert (found.count_at, found.beta_before, found.beta_after) == pytest.approx(
        plain_fit(log_likelihood)[1], rel=1e-4
    )


@pytest.mark.parametrize("ends", [[100.0], [60.0, 100.0]])
def test_the_p_value_allows_for_the_search(ends):
    random = np.random.default_rng(0)
    fleets = (fleet_of({str(end): (random.uniform(0, end, 20), end) for end in ends}) for _ in range(30))
    found = [best_break(crow_amsaa(fleet).law, 0) for fleet in fleets]
    assert sum(each.statistic > 3.84 for each in found) > 10
    assert sum(each.p_value < 0.05 for each in found) <= 4


def test_scatter_weakens_the_evidence():
    law = crow_amsaa(UNEVEN).law
    assert best_break(law, 0, Scatter(3, 20)).p_value > 2 * best_break(law, 0).p_value
    given = break_at(law, 30, Scatter(3, 20))
    assert given.p_value == pytest.approx(stats.f.sf(given.statistic / 3, 1, 20))


@pytest.mark.parametrize(
    ("age", "words"), [(50, "within the ages watched"), (-1, "within"), (2, "before"), (49.5, "after")]
)
def test_an_impossible_break_is_refused(age, words):
    with pytest.raises(InputError, match=words):
        break_at(crow_amsaa(UNEVEN).law, age)


def test_a_search_needs_three_ages_on_each_side():
    with pytest.raises(InputError, match="3 failures on each side"):
        best_break(crow_amsaa(fleet_of({"a": ([1, 1, 1, 2, 3, 4, 5], 9)})).law, 0)


@given(small_fleets(at_entry=True))
def test_the_lines_expect_as_many_failures_as_were_seen(fleet):
    try:
        found = best_break(crow_amsaa(fleet).law, 0)
    except InputError:
        return
    assert np.sum(found.mean_count(fleet.end) - found.mean_count(fleet.entry)) == pytest.approx(
        fleet.failure_count
    )
    assert 0 < found.p_value <= 1


def test_a_large_fleets_break_is_found():
    # A mean count of t up to age 4, and 4 (t/4)² after it.
    random = np.random.default_rng(0)
    histories = {}
    for end in random.uniform(5, 8, 1500):
        counts = random.uniform(0, end**2 / 4, random.poisson(end**2 / 4))
        histories[str(end)] = np.where(counts < 4, counts, 2 * np.sqrt(counts)), end
    found = best_break(crow_amsaa(fleet_of(histories)).law, 0)
    assert (found.at, found.beta_before, found.beta_after) == pytest.approx((4, 1, 2), rel=0.03)

import numpy as np
import pytest
from scipy import stats

from core.estimation.nonparametric.excess import excess_failures
from core.history.building import build_fleet
from tests.fleets import poisson_fleet
from tests.samples import fleet_of


def excess_of(fleet):
    return excess_failures(fleet, fleet)


def test_expected_failures_by_hand():
    # The MCF rises by 1/2 at 2 (c has not entered), by 1/3 at 4, and by 1/2 at 6 and at 8 (b has left).
    excess = excess_of(fleet_of({"a": ([2, 6, 8], 10), "b": ([4], 5), "c": ([], 10)}, entry={"c": 3}))
    assert excess.expected == pytest.approx([11 / 6, 5 / 6, 8 / 6])
    assert excess.ranking.tolist() == [0, 1, 2]


def test_equal_windows_give_pearsons_test_and_a_binomial_tail():
    counts = [24, 9, 7, 8]
    excess = excess_of(fleet_of({str(n): (np.arange(1, n + 1) / (n + 1), 1) for n in counts}))
    assert (excess.common_rate.statistic, excess.common_rate.p_value) == pytest.approx(
        stats.chisquare(counts)
    )
    assert excess.p_value.tolist() == pytest.approx([1, 1, 1, 4 * stats.binom.sf(23, 48, 1 / 4)])
    assert excess.standing_out(0.95).tolist() == [3]


def test_small_counts_are_simulated():
    # All three failures fall on one of three systems with the chance 3/27.
    fleet = fleet_of({"a": ([1, 2, 3], 4), "b": ([], 4), "c": ([], 4)})
    assert excess_of(fleet).common_rate.p_value == pytest.approx(1 / 9, abs=0.03)


def test_the_worst_of_many_like_systems_is_not_accused_but_a_bad_one_is():
    random, rates = np.random.default_rng(0), np.ones(500)
    alike = excess_of(poisson_fleet(random, [3] * 500, rates, shape=1.5))
    assert alike.observed.max() > 2 * alike.expected.max()
    assert not alike.standing_out(0.95).size
    rates[17] = 5
    assert excess_of(poisson_fleet(random, [3] * 500, rates, shape=1.5)).standing_out(0.95).tolist() == [17]


def test_records_that_end_at_an_early_failure_do_not_make_systems_differ():
    ages = np.random.default_rng(0).exponential(size=300)
    excess = excess_of(build_fleet([str(index) for index in range(300)], range(300), ages, np.zeros(300)))
    assert not excess.common_rate.rejects(0.95)
    assert not excess.standing_out(0.95).size

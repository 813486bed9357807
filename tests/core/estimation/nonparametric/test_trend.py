import math

import numpy as np
import pytest
from scipy import stats

from core.estimation.nonparametric.trend import anderson_darling_tail, constant_rate_tests, for_trend
from tests.fleets import poisson_fleet, rounded
from tests.samples import fleet_of

# b enters late and ends at a failure, which it gives up. c never fails.
BY_HAND = fleet_of({"a": ([2, 9], 10), "b": ([6, 8], 8), "c": ([], 5)}, entry={"b": 4})
# Of 19 units observed, 4 lie below age 2, 13 below age 6, 17 below age 8 and 18 below age 9.
ON_TEST = np.array([4, 13, 17, 18]) / 19


def test_each_system_against_its_own_window():
    tests = constant_rate_tests(BY_HAND)
    score = ((2 - 5) + (9 - 5) + (6 - 6)) / math.sqrt((100 + 100 + 16) / 12)
    chi_square = 2 * math.log(10 / 2 * 10 / 9 * 4 / 2)
    assert tests["laplace"].statistic == pytest.approx(score)
    assert tests["laplace"].p_value == pytest.approx(2 * stats.norm.sf(score))
    assert tests["mil_hdbk_189"].statistic == pytest.approx(chi_square)
    assert tests["mil_hdbk_189"].p_value == pytest.approx(2 * stats.chi2.cdf(chi_square, 6))
    assert tests["laplace"].direction == tests["mil_hdbk_189"].direction == 1


def test_a_few_whole_numbers_are_taken_as_they_are():
    assert for_trend(BY_HAND) == (BY_HAND, ())


def test_on_the_total_time_on_test():
    tests = constant_rate_tests(BY_HAND)
    assert tests["laplace_ttt"].statistic == pytest.approx((52 / 19 - 2) / math.sqrt(4 / 12))
    assert tests["mil_hdbk_189_ttt"].statistic == pytest.approx(-2 * np.log(ON_TEST).sum())
    known = {"loc": 0, "scale": 1}
    independent = stats.goodness_of_fit(stats.uniform, ON_TEST, known_params=known, n_mc_samples=1, rng=0)
    assert tests["anderson_darling"].statistic == pytest.approx(independent.statistic)


def test_a_system_gives_up_only_one_of_the_failures_at_its_end():
    tests = constant_rate_tests(fleet_of({"a": ([2, 3, 10, 10], 10)}))
    assert (tests["laplace"].statistic, tests["laplace_ttt"].statistic) == pytest.approx((0, 0))
    assert math.isfinite(tests["anderson_darling"].statistic)


@pytest.mark.parametrize(("point", "tail"), [(1.9329578, 0.10), (2.4923672, 0.05), (3.8781250, 0.01)])
def test_anderson_darling_points_of_marsaglia_2004(point, tail):
    assert anderson_darling_tail(point) == pytest.approx(tail, rel=1e-6)


@pytest.mark.parametrize("rounding", [np.ceil, np.rint, np.floor])
def test_rounding_does_not_pass_for_a_trend_in_a_large_fleet(rounding):
    # Half a step on each of these 16,000 failures would move Laplace's statistic by 14.
    fleet = rounded(poisson_fleet(np.random.default_rng(2), [8] * 2000), 0.5, rounding)
    placed, notes = for_trend(fleet)
    tests = constant_rate_tests(placed)
    assert min(evidence.p_value for evidence in tests.values()) > 0.01
    assert [note.code for note in notes] == ["coarse-times"]

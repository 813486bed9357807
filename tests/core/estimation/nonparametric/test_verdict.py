import math

import numpy as np
import pytest
from hypothesis import given
from scipy import integrate, optimize

from core.estimation.nonparametric.verdict import trend_verdict
from tests.fleets import poisson_fleet, small_fleets
from tests.samples import fleet_of
from tests.steady_fleets import STEADY


def test_by_hand():
    # The inner failures are 4 of the whole numbers 1 to 99, whose variance is (99² - 1)/12.
    verdict = trend_verdict(fleet_of({"a": ([0, 35, 55, 75, 91, 100], 100)}))
    assert (verdict.failure_count, verdict.scatter.factor, verdict.span) == (4, 1, 100)
    assert verdict.evidence.statistic == pytest.approx((256 - 200) / math.sqrt(4 * 9800 / 12))


def test_one_burst_is_no_trend():
    assert "at least 4" in trend_verdict(fleet_of({"a": ([99] * 40, 100)})).evidence.reason


def test_the_ratio_maximises_the_likelihood_of_a_log_linear_rate():
    fleet = poisson_fleet(np.random.default_rng(1), [4.0, 6.0, 5.0], shape=2, entry=np.array([0, 1.0, 0]))

    def minus_log_likelihood(slope):
        windows = zip(fleet.entry, fleet.end, strict=True)
        totals = [integrate.quad(lambda age: math.exp(slope * age), *window)[0] for window in windows]
        return fleet.failures_by_system @ np.log(totals) - slope * fleet.time[fleet.failed].sum()

    verdict = trend_verdict(fleet)
    best = optimize.minimize_scalar(minus_log_likelihood, (0, 1)).x
    assert verdict.rate_ratio.estimate == pytest.approx(math.exp(best * verdict.span), rel=1e-5)


@given(small_fleets(at_entry=True))
def test_the_limits_agree_with_the_test(fleet):
    verdict = trend_verdict(fleet, level=0.8)
    if ratio := verdict.rate_ratio:
        assert ratio.lower <= ratio.estimate <= ratio.upper
        assert ratio.excludes(1) == verdict.evidence.rejects(0.8)


@pytest.mark.parametrize("kind", STEADY)
def test_a_steady_fleet_is_seldom_said_to_change(kind):
    # Of 200 runs at the 5% level, over 20 or under 2 reject with a chance of 0.2%.
    random = np.random.default_rng(4)
    assert 2 <= sum(trend_verdict(STEADY[kind](random)).evidence.rejects(0.95) for _ in range(200)) <= 20


@pytest.mark.parametrize(("shape", "direction"), [(2, 1), (0.5, -1)])
def test_a_real_trend_is_found(shape, direction):
    evidence = trend_verdict(poisson_fleet(np.random.default_rng(0), [1] * 5, 20, shape=shape)).evidence
    assert evidence.rejects(0.99)
    assert evidence.direction == direction

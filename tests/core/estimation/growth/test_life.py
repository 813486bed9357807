import math

import numpy as np
import pytest
from hypothesis import given
from scipy import integrate, optimize, stats

import core
from core.estimation.growth.life import Lives, weibull_life
from core.history.same_time import for_fitting
from core.runtime.errors import InputError
from tests.fleets import small_fleets
from tests.samples import fleet_of, fleet_of_rows, public_fleet

SMALL = Lives(
    np.array([10.0, *[0] * 9]),
    np.array([31.0, 12, 44, 25, 18, 37, 9, 52, 20, 28]),
    np.array([1, 1, 0, 1, 1, 1, 0, 1, 0, 1], bool),
)
# From surpyval 0.30's Weibull.fit, with param_cb, quantile_cb and mean_cb: shape, B10, median and mean.
SURPYVAL = {
    "engines": {
        "estimate": [1.975074, 4478.386, 11624.06, 12405.17],
        "wald": [(1.756549, 2.220785), (3837.507, 5226.293), (10798.10, 12513.20), (11579.92, 13289.23)],
        "profile": [(1.751432, 2.214646), (3791.910, 5172.200), (10777.40, 12500.67), (11589.77, 13313.73)],
        "log_likelihood": -2146.70165,
    },
    "small": {
        "estimate": [2.547097, 15.16217, 31.76649, 32.56296],
        "wald": [(1.420348, 4.567685), (8.110451, 28.34509), (23.17402, 43.54488), (24.22563, 43.76963)],
        "profile": [(1.287808, 4.271497), (5.791506, 24.24216), (21.45104, 44.66245), (23.59209, 47.39427)],
        "log_likelihood": -29.219945,
    },
}


@pytest.mark.parametrize("limits", ["wald", "profile"])
@pytest.mark.parametrize("name", SURPYVAL)
def test_lives_and_limits_are_surpyvals(name, limits):
    lives = SMALL if name == "small" else Lives.of(public_fleet("offroad_engines.csv"), pm_replaces=True)
    life, expected = weibull_life(lives, limits=limits), SURPYVAL[name]
    found = [life.shape, life.age_by_which(0.1), life.age_by_which(0.5), life.mean]
    assert life.log_likelihood == pytest.approx(expected["log_likelihood"])
    assert [each.estimate for each in found] == pytest.approx(expected["estimate"], rel=1e-5)
    assert np.array([(each.lower, each.upper) for each in found]) == pytest.approx(
        np.array(expected[limits]), rel=2e-4
    )


def test_lives_by_hand():
    events = [
        (3, "failure"),
        (4, "change"),
        (5, "pm"),
        (9, "failure"),
        (10, "pause"),
        (12, "resume"),
        (13, "failure"),
        (15, "end"),
    ]
    fleet = fleet_of_rows([*(("a", *event) for event in events), ("b", 8, "end")], entry={"b": 2})
    replaced, ignored = (Lives.of(fleet, pm_replaces=choice) for choice in (True, False))
    assert replaced.start.tolist() == [0, 0, 0, 0, 0, 2]
    assert replaced.stop.tolist() == [3, 2, 4, 1, 2, 8]
    assert replaced.failed.tolist() == [True, False, True, False, False, False]
    assert ignored.stop.tolist() == [3, 6, 1, 2, 8]


def test_plotting_positions_are_johnsons():
    # The suspension at 2 shares out its rank: the steps after it are (5 - 1)/(1 + 2).
    lives = Lives(np.zeros(4), np.array([3.0, 1, 2, 3]), np.array([True, True, False, True]))
    ages, positions = lives.plotting_positions()
    assert ages.tolist() == [1, 3, 3]
    assert positions == pytest.approx((np.array([1, 7 / 3, 11 / 3]) - 0.3) / 4.4)


def test_the_replacement_age_is_the_least_of_a_plain_integral():
    life = weibull_life(SMALL)
    law = stats.weibull_min(life.shape.estimate, scale=life.scale.estimate)

    def cost_rate(age):
        return (100 * law.sf(age) + 700 * law.cdf(age)) / integrate.quad(law.sf, 0, age)[0]

    best, plan = optimize.minimize_scalar(cost_rate, bounds=(1, 100)), life.replacement(100, 700)
    assert (plan.age.estimate, plan.cost_rate) == pytest.approx((best.x, best.fun), rel=1e-5)
    assert (plan.cost_rate_to_failure, plan.share_failing) == pytest.approx(
        (700 / law.mean(), law.cdf(best.x)), rel=1e-5
    )
    assert plan.age.lower < best.x < plan.age.upper


def test_replacing_does_not_pay_without_wear_or_without_a_dearer_failure():
    early = Lives(np.zeros(5), np.array([0.1, 0.3, 2, 9, 70]), np.ones(5, bool))
    for plan in (weibull_life(early).replacement(1, 50), weibull_life(SMALL).replacement(5, 5)):
        assert (plan.age.estimate, plan.saving) == (math.inf, 0)


@pytest.mark.parametrize(("ages", "words"), [([4], "needs 2 failures"), ([4, 8, 12], "one length")])
def test_lives_without_a_shape_are_refused(ages, words):
    with pytest.raises(InputError, match=words):
        weibull_life(Lives.of(fleet_of({"a": (ages, ages[-1] + 1)}), pm_replaces=False))


@given(small_fleets().filter(lambda fleet: fleet.failure_count > 5))
def test_the_life_is_the_renewal_fit(fleet):
    fit = core.fit(fleet, "renewal", pm_effect="renewal", intervals="wald")
    life = weibull_life(Lives.of(for_fitting(fleet), pm_replaces=True))
    assert life.log_likelihood == pytest.approx(fit.log_likelihood, abs=1e-5)


def test_lives_that_differ_only_by_rounding_are_fitted_as_equal():
    stop, failed = np.array([1.0, 2, 3, 5, 8, 20, 40, 65, 90, 128]).repeat(2), np.ones(20, bool)
    dusty = stop + np.spacing(stop) * np.tile([0, 1], 10)
    exact, rounded = (weibull_life(Lives(np.zeros(20), ages, failed)) for ages in (stop, dusty))
    assert rounded.fit_test.p_value == pytest.approx(exact.fit_test.p_value)
    assert rounded.shape.estimate == pytest.approx(exact.shape.estimate)

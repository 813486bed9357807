import math
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats
from scipy.optimize import minimize_scalar

import core
from core.runtime.errors import InputError
from tests.core.estimation.prediction.reference_simulator import history
from tests.samples import fleet_of, fleet_of_rows, public_fleet

FLEET = fleet_of({"a": ([2.013, 5.127, 7.301, 9.459], 10.003), "b": ([4.271, 8.533], 12.007)})
MAINTAINED = fleet_of_rows([("a", 3.001, "failure"), ("a", 4, "pm"), ("a", 8, "pm"), ("a", 11, "end")])


def plan(fleet, model, fix=(), **chosen):
    return core.analyse(
        fleet, "overhaul", model=model, fix=dict(fix), **{"pm_cost": 1, "failure_cost": 5, **chosen}
    )


def test_the_transformers():
    section = plan(public_fleet("transformers_split.csv"), "nhpp", failure_cost=15)
    assert section.values["interval"] == pytest.approx(6286, abs=0.5)
    assert 4500 < section.values["lower"] < 6286 < section.values["upper"] < 12_000
    assert section.findings[0].headline.startswith("Overhaul every 6,286")


@settings(max_examples=15)
@given(st.floats(1.1, 6), st.floats(0.5, 30), st.floats(0.5, 1000))
def test_the_power_law_has_a_closed_form(shape, scale, failure_cost):
    found = plan(FLEET, "nhpp", {"shape": shape, "scale": scale}, failure_cost=failure_cost).values
    interval = scale * ((shape - 1) * failure_cost) ** (-1 / shape)
    assert found["interval"] == pytest.approx(interval, rel=1e-4)
    assert found["cost_rate"] == pytest.approx(shape / (shape - 1) / interval, rel=1e-6)


def test_the_savings_and_the_flat_range_by_hand():
    # The cost rate is 1/t + t/4: least at 2, and 5% higher where t/2 + 2/t = 2.1.
    section = plan(FLEET, "nhpp", {"shape": 2, "scale": 2}, failure_cost=1, pm_interval=8)
    found = section.values
    assert [found["near_lower"], found["near_upper"]] == pytest.approx(
        sorted(np.roots([0.5, -2.1, 2])), rel=0.01
    )
    assert found["saving_against_today"] == pytest.approx(1 - 1 / (1 / 8 + 2))
    assert found["saving_against_none"] == pytest.approx(1 - 1 / (12.007 / 4))
    total = next(series for series in section.chart("cost-curve").series if series.label == "Total")
    assert total.y == pytest.approx(1 / total.x + total.x / 4)


def test_a_simulated_interval_agrees_with_brute_force():
    dice, ages = random.Random(1), np.linspace(0.5, 4, 71)
    times = np.concatenate([history(dice, 3.0, 2.0, 0.5, 4.0)[0] for _ in range(30_000)])
    rates = (1 + 2 * (times[:, None] <= ages).sum(axis=0) / 30_000) / ages
    found = plan(FLEET, "kijima2", {"shape": 3, "scale": 2, "theta": 0.5}, failure_cost=2).values
    assert found["cost_rate"] == pytest.approx(rates.min(), rel=0.01)
    assert np.interp(found["interval"], ages, rates) == pytest.approx(rates.min(), rel=0.005)


def test_running_a_renewal_process_to_failure_costs_one_failure_a_mean_life():
    found = plan(FLEET, "renewal", {"shape": 3, "scale": 2}).values
    assert found["cost_rate_without"] == pytest.approx(5 / (2 * math.gamma(4 / 3)), rel=0.01)


@pytest.mark.parametrize("left", [0.0, 0.3, 0.9])
def test_imperfect_overhauls_are_costed_in_the_long_run(left):
    def rate(interval):
        # The age before each overhaul settles at interval/(1 - theta_pm).
        return (1 + 5 * (1 - left**2.5) * (interval / (1 - left) / 6) ** 2.5) / interval

    best = minimize_scalar(rate, bounds=(0.01, 20))
    found = plan(
        MAINTAINED, "nhpp", {"shape": 2.5, "scale": 6, "theta_pm": left}, pm_effect="estimated"
    ).values
    assert (found["interval"], found["cost_rate"]) == pytest.approx((best.x, best.fun), rel=0.02)
    assert found["today"] == 4


def test_intensity_reduction_is_costed_over_a_life():
    # With a linear baseline, repairs that do nothing and overhauls that remove it all, each cycle is alike.
    values = {"shape": 2, "scale": 1, "theta": 1, "theta_pm": 0}
    found = plan(MAINTAINED, "ari", values, memory=1).values
    assert (found["interval"], found["cost_rate"]) == pytest.approx((5**-0.5, 2 * 5**0.5), rel=0.05)


def test_the_interval_serves_the_mean_risk_of_the_fleet():
    rows = [("a", 1.001, "failure"), ("a", 4, "end"), ("b", 2, "end")]
    fleet = fleet_of_rows(rows, columns={"load": [1.0, 1.0, 0.0]})
    values = {"shape": 2, "scale": 4, "load": math.log(3), "frailty_variance": 1}
    # Each system's factor is its covariate's times (1 + failures)/(1 + expected failures).
    risk = (3 * 2 / (1 + 3) + 1 / (1 + 0.25)) / 2
    for model, more in (("nhpp", {}), ("kijima1", {"theta": 1})):
        found = plan(fleet, model, values | more, covariates=["load"], frailty=True).values
        assert found["interval"] == pytest.approx(4 / math.sqrt(5 * risk), rel=0.01)


@pytest.mark.parametrize(
    ("fleet", "model", "values"),
    [
        (FLEET, "hpp", {}),
        (FLEET, "nhpp", {"shape": 0.8, "scale": 2}),
        (FLEET, "renewal", {"shape": 1.1, "scale": 2}),
        (FLEET, "nhpp-loglinear", {"intercept": 0, "trend": -0.3}),
        (MAINTAINED, "kijima1", {"shape": 3, "scale": 4, "theta": 0.5, "theta_pm": 1}),
    ],
)
def test_where_overhauls_do_not_pay_it_says_so(fleet, model, values):
    section = plan(fleet, model, values)
    assert [section.values[name] for name in ("interval", "lower", "upper")] == [None] * 3
    assert "do not pay" in section.findings[0].headline


def test_an_optimum_far_beyond_the_data_is_not_recommended():
    section = plan(FLEET, "nhpp", {"shape": 1.2, "scale": 50})
    assert section.values["interval"] == pytest.approx(50, rel=1e-4)
    assert "far beyond" in section.findings[0].headline


def test_doubtful_wear_leaves_the_upper_limit_open():
    section = plan(public_fleet("dump_trucks.csv"), "nhpp")
    assert section.values["upper"] is None
    # The shape is 1.136 with a standard error of 0.1.
    assert section.values["chance_of_paying"] == pytest.approx(0.92, abs=0.04)
    assert "cannot show" in section.findings[0].headline


def test_a_rate_that_may_well_rise_leaves_the_question_open():
    fleet = fleet_of({"a": ([0.501, 2.003, 3.007, 4.009, 6.011, 7.013, 9.017], 10)})
    section = plan(fleet, "nhpp")
    # Evenly spread in its log, the shape is gamma with the failures as its shape.
    wear = stats.gamma(7, scale=1 / np.log(10 / fleet.time[:-1]).sum()).sf(1)
    assert section.values["interval"] is None
    assert section.values["chance_of_paying"] == pytest.approx(wear, abs=0.04)
    assert "cannot say whether" in section.findings[0].headline


def test_exploding_failures_still_give_an_interval():
    found = plan(FLEET, "repair-history", {"intercept": -1, "trend": 0, "repairs": 0.5}).values
    assert 0 < found["interval"] < 5


def test_costs_come_from_the_data_or_are_asked_for():
    rows = [("a", 3.001, "failure"), ("a", 4, "pm"), ("a", 9, "end")]
    costed = fleet_of_rows(rows, columns={"cost": [400.0, 100.0, math.nan]})
    found = plan(costed, "nhpp", {"shape": 2, "scale": 2}, pm_cost=None, failure_cost=None).values
    assert found["interval"] == pytest.approx(1, rel=1e-4)
    with pytest.raises(InputError, match="cost of an overhaul and of a failure"):
        core.analyse(FLEET, "overhaul")
    with pytest.raises(InputError, match="above 0"):
        plan(FLEET, "nhpp", pm_cost=0)

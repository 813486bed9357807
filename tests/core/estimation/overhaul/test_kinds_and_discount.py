import json
import math
import random

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

import core
from core.analyses.overhaul import plan_section
from core.batch import dispatch
from core.estimation.models.process import Process
from core.estimation.overhaul.plan import OverhaulSettings, typed_plan
from core.history.fleet import WORK_KIND
from core.runtime.errors import InputError
from tests.core.estimation.prediction.reference_simulator import history
from tests.fleets import serviced_and_overhauled
from tests.samples import fleet_of, fleet_of_rows

COSTS = {"pm_cost": 1, "failure_cost": 5}
JOBS = [("a", 1.00001 * job, "pm") for job in range(1, 21)] + [("a", 4 * job, "pm") for job in range(1, 6)]
TWO_KINDS = fleet_of_rows(
    [*JOBS, ("a", 20.501, "failure"), ("a", 21, "end")],
    columns={WORK_KIND: ["service"] * 20 + ["overhaul"] * 5 + ["", ""]},
)


def typed(model, values, **chosen):
    settings = OverhaulSettings(model=model, fix=tuple(values.items()), **COSTS | chosen)
    return plan_section(typed_plan(settings))


def by_kind(service, overhaul, **chosen):
    values = {"shape": 2, "scale": 6, "theta_pm[service]": service, "theta_pm[overhaul]": overhaul}
    return core.analyse(
        TWO_KINDS, "overhaul", model="nhpp", pm_effect="by-kind", fix=values, **COSTS, **chosen
    )


def test_the_kind_that_renews_is_planned_against_its_own_interval():
    found = by_kind(1, 0).values
    assert (found["kind"], found["today"]) == ("overhaul", 4)
    assert found["interval"] == pytest.approx(6 / math.sqrt(5), rel=1e-3)
    assert {kind["name"]: kind["interval"] for kind in found["kinds"]} == pytest.approx(
        {"overhaul": 4, "service": 1.00001}
    )
    assert by_kind(1, 0, kind="Service").findings[0].headline == "“service” jobs do not pay."
    with pytest.raises(InputError, match="Choose “overhaul” or “service”"):
        by_kind(1, 0, kind="paint")


def test_other_work_that_helps_goes_on_at_its_own_interval():
    def rate(interval):
        """From an overhaul to the next, over evenly spread ages of the first service."""
        total = 0.0
        for first in (np.arange(200) + 0.5) / 200:
            age = 0.0
            for length in np.diff([0, *np.arange(first, interval, 1.0), interval]):
                total += ((age + length) ** 2 - age**2) / 36
                age = 0.9 * (age + length)
        return (1 + 5 * total / 200) / interval

    best, section = minimize_scalar(rate, bounds=(1, 10)), by_kind(0.9, 0)
    assert (section.values["interval"], section.values["cost_rate"]) == pytest.approx(
        (best.x, best.fun), rel=0.01
    )
    assert "“service” every 1.00 time units" in section.findings[0].detail


def test_overhauls_are_found_among_many_services_unasked():
    true = {"shape": 2.5, "scale": 2.0, "theta_pm[overhaul]": 0.0, "theta_pm[service]": 1.0}
    windows = serviced_and_overhauled(6, every=(0.4, 4.9))
    fleet = Process("nhpp", true, None, "by-kind").draw(windows, np.random.default_rng(3))
    section = core.analyse(fleet, "overhaul", pm_cost=4, failure_cost=1)
    assert section.values["interval"] == pytest.approx(2 * (4 / 1.5) ** 0.4, rel=0.1)
    assert [row[::4] for row in section.table("kinds-of-work").rows] == [
        ("overhaul", "Helps"),
        ("service", "None seen"),
    ]


def test_no_overhaul_is_recommended_where_running_to_failure_is_cheaper():
    # The cost rate 1/t + t/16 is least at 4, where it is 0.5. Over a life of 6, failures alone cost 0.375.
    fleet, values = fleet_of({"a": ([2.013, 5.127], 6)}), {"shape": 2, "scale": 4}
    section = core.analyse(fleet, "overhaul", model="nhpp", fix=values, pm_cost=1, failure_cost=1)
    assert (section.values["cost_rate"], section.values["cost_rate_without"]) == pytest.approx((0.5, 0.375))
    assert section.findings[0].verdict == "unknown"
    assert section.findings[0].headline.startswith("Overhauls would pay only on assets kept longer")


@pytest.mark.parametrize(
    ("model", "more", "tolerance"),
    [("nhpp", {}, 1e-3), ("kijima1", {"theta": 1}, 0.01), ("nhpp", {"theta_pm": 0}, 0.01)],
)
def test_a_discounted_interval_agrees_with_quadrature(model, more, tolerance):
    def rate(interval):
        failures = quad(lambda age: math.exp(-0.3 * age) * 2.5 / 4 * (age / 4) ** 1.5, 0, interval)[0]
        return (math.exp(-0.3 * interval) + 5 * failures) * 0.3 / -math.expm1(-0.3 * interval)

    best = minimize_scalar(rate, bounds=(0.1, 10))
    found = typed(model, {"shape": 2.5, "scale": 4} | more, discount=0.3).values
    assert (found["interval"], found["cost_rate"]) == pytest.approx((best.x, best.fun), rel=tolerance)


def test_running_to_failure_is_discounted_too():
    dice = random.Random(1)
    times = np.concatenate([history(dice, 3.0, 2.0, 0.5, 30.0)[0] for _ in range(3_000)])
    found = typed("kijima2", {"shape": 3, "scale": 2, "theta": 0.5}, discount=0.3).values
    assert found["cost_rate_without"] == pytest.approx(5 * 0.3 * np.exp(-0.3 * times).sum() / 3_000, rel=0.02)
    assert typed("hpp", {"scale": 2}, discount=0.3).values["interval"] is None


def test_a_plan_needs_no_file(capsys):
    words = (
        "plan --baseline linear --fix initial_rate=0.3 --fix slope=0.1 --pm-cost 1 --failure-cost 5 --json"
    )
    assert dispatch.run(words.split()) == 0
    # The cost rate is 1/t + 1.5 + t/4.
    found = json.loads(capsys.readouterr().out)
    assert (found["interval"], found["cost_rate"]) == pytest.approx((2, 2.5), rel=1e-4)


@pytest.mark.parametrize(
    ("model", "values", "message"),
    [
        (None, {"shape": 2}, "still needs --fix scale="),
        ("ara", {"shape": 2, "scale": 1, "theta": 0.5}, "still needs --memory"),
        (None, {"shape": 2, "scale": 1, "theta": 0.5}, "not a parameter"),
        (None, {"shape": -2, "scale": 1}, "must be above 0"),
        ("nhpp-loglinear", {"intercept": -3, "trend": -1}, "never expected to fail"),
    ],
)
def test_typed_values_are_checked(model, values, message):
    with pytest.raises(InputError, match=message):
        typed(model, values)

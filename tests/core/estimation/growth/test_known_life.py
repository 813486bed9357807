import json
import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from core import InputError, analyse
from core.analyses.life import typed_section
from core.analyses.life.settings import LifeSettings
from core.batch.dispatch import run
from tests.samples import fleet_of, fleet_of_rows, shared_path

SHAPE = {"fix": [["shape", 2.0]]}


def typed(shape, scale, unit="", **settings):
    fix = (("shape", shape), ("scale", scale))
    return typed_section(LifeSettings(fix=fix, pm_cost=1.0, failure_cost=5.0, **settings), unit)


def printed(capsys, *words):
    assert run(["life", *map(str, words), "--pm-cost", "1", "--failure-cost", "5", "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_typed_values_need_no_file(capsys):
    # The package reliability, which searches a grid, gives 493.19.
    found = printed(capsys, "--fix", "shape=2.5", "--fix", "scale=1000")
    assert found["replacement"]["age"] == pytest.approx(493.19, abs=0.5)
    assert run(["life", "--fix", "shape=2.5"]) == 2
    assert "both values" in capsys.readouterr().err


def test_the_discounted_age_is_that_of_relife(capsys):
    found = printed(capsys, shared_path("peers/relife_power_transformer.csv"), "--discount", 0.04)
    assert found["replacement"]["age"] == pytest.approx(51.316837, abs=0.02)


@pytest.mark.parametrize(
    ("shape", "scale", "rate"), [(2.5, 10, 0.05), (1.6, 3, 0.2), (9, 40, 0.1), (3, 8, 0.9)]
)
def test_discounting_agrees_with_plain_integration(shape, scale, rate):
    law = stats.weibull_min(shape, scale=scale)

    def cost(age):
        ages = np.linspace(0, age, 4001)
        failing, served = (
            integrate.simpson(np.exp(-rate * ages) * f(ages), x=ages) for f in (law.pdf, law.sf)
        )
        return (5 * failing + math.exp(-rate * age) * law.sf(age)) / served

    best = optimize.minimize_scalar(cost, bounds=(0.1 * scale, 2 * scale), options={"xatol": 1e-7})
    found = typed(shape, scale, discount=rate).values["replacement"]
    assert (found["age"], found["cost_rate"]) == pytest.approx((best.x, best.fun), rel=1e-4)
    assert found["cost_rate_to_failure"] == pytest.approx(cost(law.isf(1e-14)), rel=1e-4)


def test_the_discount_is_for_each_year():
    years, days = typed(2.5, 10, "years", discount=0.1), typed(2.5, 3652.5, "days", discount=0.1)
    assert days.values["replacement"]["age"] == pytest.approx(365.25 * years.values["replacement"]["age"])


def test_a_known_shape_with_one_failure():
    # Lives of 30 (failed), 40 and 120: scale^2 = 900 + 1,600 + 14,400.
    scale = analyse(fleet_of({"a": ([30], 70), "b": ([], 120)}), "life", **SHAPE).values["scale"]
    quantiles = stats.chi2.ppf(0.975, 4), stats.chi2.ppf(0.025, 2)
    assert scale["estimate"] == pytest.approx(130)
    assert [scale["lower"], scale["upper"]] == pytest.approx([130 * math.sqrt(2 / it) for it in quantiles])


def test_without_failures_there_is_only_a_lower_limit():
    fleet = fleet_of({"a": ([], 30), "b": ([], 40)})
    section = analyse(fleet, "life", pm_cost=1, failure_cost=5, **SHAPE)
    scale = section.values["scale"]
    assert (scale["estimate"], scale["lower"]) == (None, pytest.approx(50 / math.sqrt(math.log(20))))
    assert "at least" in section.findings[0].headline
    assert "no earlier than" in section.findings[1].headline
    with pytest.raises(InputError, match="--fix shape"):
        analyse(fleet, "life")


def test_without_failures_services_are_taken_the_safer_way():
    fleet = fleet_of_rows([("a", 30, "pm"), ("a", 70, "end")])
    values = analyse(fleet, "life", **SHAPE).values
    assert values["pm_effect"] == "renewal"
    assert values["scale"]["lower"] == pytest.approx(50 / math.sqrt(math.log(20)))


def test_the_records_can_contradict_what_was_typed():
    ages = np.cumsum(10 * np.random.default_rng(0).weibull(2, 80))
    fleet = fleet_of({"a": (ages, ages[-1])})

    def doubted(**known):
        return "doubtful" in analyse(fleet, "life", fix=list(known.items())).findings[0].headline

    assert [doubted(shape=2), doubted(shape=2, scale=10)] == [False, False]
    assert [doubted(shape=5), doubted(shape=2, scale=20)] == [True, True]


@pytest.mark.parametrize(
    ("known", "message"),
    [({"scale": 3}, "shape too"), ({"shape": 0}, "shape must be"), ({"shape": 2, "theta": 1}, "no “theta”")],
)
def test_bad_values_are_named(known, message):
    with pytest.raises(InputError, match=message):
        analyse(fleet_of({"a": ([3], 5)}), "life", fix=list(known.items()))


def test_two_like_lives_promise_no_saving():
    section = analyse(fleet_of({"a": ([917, 1924], 2424)}), "life", pm_cost=100, failure_cost=1000)
    assert section.values["replacement"] is None
    assert "too few failures" in section.findings[-1].headline


def test_only_replacements_end_a_life():
    def life(*texts, **settings):
        rows = [*(("a", age, "failure") for age in (10.1, 30, 45.7, 70)), ("a", 190, "end")]
        fleet = fleet_of_rows(rows, columns={"description": [*texts, ""]})
        return analyse(fleet, "life", **SHAPE, **settings)

    told = life("repair pump", "replace pump", "repair pump", "replace pump")
    assert told.values["scale"]["estimate"] == pytest.approx(130 / math.sqrt(2))
    assert "do not show how long" in life(*["pump noisy"] * 4).findings[0].headline
    assert "half by" in life(*["pump noisy"] * 4, all_replaced=True).findings[0].headline

import math
import random

import numpy as np
import pytest
from hypothesis import given, settings
from scipy import stats

import core
from core.estimation.forecasting.modelled import Modelled
from core.estimation.forecasting.next_failure import NextFailure
from core.estimation.forecasting.outlook import look_ahead, mixed
from core.estimation.forecasting.schedule import Schedule
from core.estimation.models.model import Memory, Variant
from core.estimation.models.registry import FAMILIES
from core.estimation.prediction.draws import plausible_values
from core.estimation.prediction.practice import usual_pm_interval
from core.runtime.errors import InputError
from tests.core.estimation.forecasting import forecast_coverage
from tests.core.estimation.prediction.reference_simulator import history
from tests.fleets import disguised, small_fleets
from tests.samples import fleet_of, fleet_of_rows, public_fleet

TIMES = {"a": ([2.013, 5.127, 7.301, 9.459], 10.003), "b": ([4.271, 8.533], 12.007), "c": ([], 6.001)}
FLEET = fleet_of(TIMES)
ENDS = FLEET.end


def forecast(fleet, model, fix=(), **chosen):
    return core.analyse(fleet, "forecast", model=model, fix=dict(fix), **{"backtest": False, **chosen})


def by_name(section, figure):
    return {row["system"]: row[figure] for row in section.values["systems"]}


def codes(section):
    return {note.code for note in section.notes}


@pytest.mark.parametrize("memory", [1, 2, math.inf])
def test_ari_reliability_is_colosimos_closed_form(memory):
    shape, scale, theta, times = 1.9, 3.0, 0.6, TIMES["a"][0]
    fleet = fleet_of({"a": (times, times[-1])})
    fit = core.fit(fleet, "ari", memory=memory, fix={"shape": shape, "scale": scale, "theta": theta})
    latest = times[::-1][: int(min(memory, len(times)))]
    removed = sum(theta**j * shape / scale * (time / scale) ** (shape - 1) for j, time in enumerate(latest))
    for wait in (0.1, 1.0, 4.0):
        baseline = (times[-1] / scale) ** shape - ((times[-1] + wait) / scale) ** shape
        found = NextFailure([(Modelled.of(fit), 1.0)], np.array([0]), 1, 1).reliability(wait)
        assert found == pytest.approx([math.exp(baseline + wait * (1 - theta) * removed)], rel=1e-10)


@pytest.mark.parametrize(("horizon", "level"), [(0.5, 0.95), (7, 0.8), (300, 0.95), (300, 0.999)])
def test_a_known_power_law_gives_poisson_quantiles(horizon, level):
    section = forecast(
        FLEET, "nhpp", {"shape": 1.6, "scale": 4}, horizon=horizon, level=level, failure_cost=50
    )
    means = ((ENDS + horizon) / 4) ** 1.6 - (ENDS / 4) ** 1.6
    lower, median, upper, spares = stats.poisson.ppf(
        [(1 - level) / 2, 0.5, (1 + level) / 2, 0.95], means.sum()
    )
    wanted = {"expected": means.sum(), "median": median, "lower": lower, "upper": upper}
    assert section.values["fleet"] == pytest.approx(wanted, rel=1e-9)
    assert section.values["cost"] == pytest.approx({name: 50 * value for name, value in wanted.items()})
    assert section.values["spares"] == spares
    assert by_name(section, "expected") == pytest.approx(dict(zip("abc", means, strict=True)))


def test_an_estimated_constant_rate_gives_the_negative_binomial():
    # Evenly spread in its log, the rate is gamma with the 6 failures as its shape.
    count = stats.nbinom(6, FLEET.exposure / (FLEET.exposure + 3 * 20))
    found = forecast(FLEET, "hpp", horizon=20).values["fleet"]
    assert found["expected"] == pytest.approx(count.mean(), rel=0.02)
    assert [found["lower"], found["upper"]] == pytest.approx(count.ppf([0.025, 0.975]), abs=1)


def test_draws_follow_the_likelihood_on_a_grid():
    dice = random.Random(3)
    pasts = [history(dice, 2.0, 20.0, 0.5, 100.0)[0] for _ in range(3)]
    shape, theta = np.meshgrid(np.geomspace(0.4, 8, 120), (np.arange(100) + 0.5) / 100)
    log_rates, total, count = 0, 0, sum(map(len, pasts))
    for times in pasts:
        age = 0 * theta
        for start, stop in zip([0, *times], [*times, 100.0], strict=True):
            total = total + (age + stop - start) ** shape - age**shape
            log_rates = log_rates + (stop < 100) * (np.log(shape) + (shape - 1) * np.log(age + stop - start))
            age = theta * (age + stop - start)
    # The level integrates out as a gamma function.
    weights = np.exp(log_rates - count * np.log(total))
    fit = core.fit(fleet_of({str(at): (times, 100.0) for at, times in enumerate(pasts)}), "kijima2")
    draws = plausible_values(fit, 4000, np.random.default_rng(0))
    for name, grid in (("shape", shape), ("theta", theta)):
        mean = np.average(grid, weights=weights)
        deviation = math.sqrt(np.average((grid - mean) ** 2, weights=weights))
        assert draws.values[name].mean() == pytest.approx(mean, abs=0.08 * deviation)
        assert draws.values[name].std() == pytest.approx(deviation, rel=0.08)


def test_each_system_goes_on_from_its_own_virtual_age():
    dice, wanted, chances = random.Random(0), {}, {}
    for name, (times, end) in TIMES.items():
        age = 0.0
        for start, stop in zip([0, *times], times, strict=False):
            age = 0.4 * (age + stop - start)
        age += end - max(times, default=0)
        wanted[name] = np.mean([len(history(dice, 2.5, 3.0, 0.4, end + 2, end, age)[0]) for _ in range(6000)])
        chances[name] = 1 - math.exp((age / 3) ** 2.5 - ((age + 0.5) / 3) ** 2.5)
    section = forecast(FLEET, "kijima2", {"shape": 2.5, "scale": 3, "theta": 0.4}, horizon=2, mission=0.5)
    assert by_name(section, "expected") == pytest.approx(wanted, rel=0.035)
    assert by_name(section, "chance") == pytest.approx(chances)
    assert list(by_name(section, "chance")) == sorted(chances, key=chances.get, reverse=True)


def test_the_wait_of_a_renewed_system_is_weibull():
    fleet = fleet_of({"a": ([1.001, 2.503], 2.503)})
    for shape in (0.4, 1.0, 8.0):
        [row] = forecast(fleet, "renewal", {"shape": shape, "scale": 3}).values["systems"]
        assert row["median_time"] == pytest.approx(3 * math.log(2) ** (1 / shape), rel=1e-7)
        assert row["mean_time"] == pytest.approx(3 * math.gamma(1 + 1 / shape), rel=1e-5)


def test_hidden_repairs_are_averaged_over():
    def survival(age):
        return math.exp(-((age / 3) ** 2))

    def alive(time):
        return 0.3 * survival(time - 2.001) + 0.7 * survival(time) / survival(2.001)

    fleet, values = fleet_of({"a": ([2.001], 4.003)}), {"shape": 2, "scale": 3, "p": 0.3}
    section = forecast(fleet, "brown-proschan", values, mission=1)
    assert by_name(section, "chance")["a"] == pytest.approx(1 - alive(5.003) / alive(4.003))


@pytest.mark.parametrize(("model", "values"), [("hpp", {}), ("renewal", {"shape": 1})])
def test_frailty_and_the_latest_covariate_set_each_rate(model, values):
    rows = [("a", 1.001, "failure"), ("a", 4.003, "failure"), ("a", 4.003, "end"), ("b", 3.007, "change")]
    fleet = fleet_of_rows([*rows, ("b", 5.001, "end")], columns={"load": [0.0, 1.0, 1.0, 0.0, 2.0]})
    fixed = {**values, "scale": 2, "load": math.log(2), "frailty_variance": 0.5}
    section = forecast(fleet, model, fixed, covariates=["load"], frailty=True, horizon=3, mission=3)
    # The frailty is gamma, with shape 2 + failures and rate 2 + the integrated intensity.
    shapes, rates = np.array([4, 2]), 2 + np.array([1.001 + 2 * 3.002, 3.007 + 4 * 1.994]) / 2
    ahead = np.array([2, 4]) * 3 / 2
    assert by_name(section, "expected") == pytest.approx(
        dict(zip("ab", ahead * shapes / rates, strict=True)), rel=0.04
    )
    assert by_name(section, "chance") == pytest.approx(
        dict(zip("ab", 1 - (1 + ahead / rates) ** -shapes, strict=True))
    )
    assert "stops" not in codes(section)


def test_planned_work_carries_on_at_the_usual_interval():
    rows = [("a", 3.001, "failure"), ("a", 4, "pm"), ("a", 8, "pm"), ("a", 9, "end")]
    fleet, values = fleet_of_rows(rows), {"shape": 2, "scale": 1}

    def expected(**chosen):
        return forecast(fleet, "nhpp", values, pm_effect="renewal", horizon=8, **chosen).values["fleet"][
            "expected"
        ]

    assert expected() == pytest.approx(4**2 - 1 + 4**2 + 1, rel=0.01)
    assert expected(pm_interval=0) == pytest.approx(9**2 - 1)
    assert expected(pm_interval=0.5) == pytest.approx(16 * 0.5**2, rel=0.03)


def test_the_usual_interval_allows_for_systems_still_waiting():
    # Spells of 2 and 6 end in work and one of 4 does not: 2 + (2/3)(6 - 2).
    rows = [("a", 2, "pm"), ("a", 8, "pm"), ("a", 8, "end"), ("b", 4, "end")]
    assert usual_pm_interval(fleet_of_rows(rows)) == pytest.approx(2 + 8 / 3)
    assert usual_pm_interval(fleet_of_rows([*rows, *((name, 9, "end") for name in "cde")])) is None


def test_retired_systems_are_left_out():
    section = forecast(fleet_of(TIMES, retired=[False, True, False]), "hpp", {"scale": 2}, horizon=4)
    assert by_name(section, "expected") == pytest.approx({"a": 2, "c": 2})
    assert "2 of 3 assets" in section.findings[0].headline
    gone = forecast(fleet_of(TIMES, retired=[True] * 3), "hpp", {"scale": 2}, horizon=4)
    assert (gone.values["fleet"]["expected"], gone.values["systems"]) == (pytest.approx(2), [])


def test_dated_data_is_forecast_by_month():
    started = np.datetime64("2024-01-16") - np.array([1000, 1200])
    fleet = fleet_of({"a": ([300, 701], 1000), "b": ([555], 1200)}, started=started, days_per_unit=1.0)
    section = forecast(fleet, "hpp", {"scale": 2}, horizon=100)
    months = {"All": 100, "2024-01 (part)": 16, "2024-02": 29, "2024-03": 31, "2024-04 (part)": 24}
    assert {row[0]: row[1] for row in section.table("periods").rows} == pytest.approx(months)
    past, *_, median = section.chart("failures").series
    assert (past.x[-1], past.y[-1]) == (median.x[0], median.y[0])
    assert median.x[0] == np.datetime64("2024-01-16", "s").astype(int)
    assert forecast(fleet, "hpp").values["horizon"] == 365


def test_recorded_costs_add_their_own_scatter():
    times = np.arange(1, 401) + 0.001
    fleet = fleet_of({"a": (times, 401)}, columns={"cost": [10.0, 190.0] * 200 + [math.nan]})
    cost = forecast(fleet, "hpp", {"scale": 1}, horizon=400).values["cost"]
    # Compound Poisson, plus the error of a mean of 400 costs.
    deviation = math.sqrt(400 * (100**2 + 90**2) + 400**2 * 90**2 / 400)
    assert cost["expected"] == pytest.approx(40_000)
    assert cost["upper"] - cost["lower"] == pytest.approx(2 * 1.96 * deviation, rel=0.05)


def test_failures_that_explode_or_stop_give_a_note():
    exploding = forecast(FLEET, "repair-history", {"intercept": -1, "trend": 0, "repairs": 0.5}, horizon=50)
    assert "explodes" in codes(exploding)
    assert exploding.values["fleet"]["expected"] is None
    assert "cannot be forecast" in exploding.findings[0].headline
    stopping = forecast(FLEET, "nhpp-loglinear", {"intercept": 0, "trend": -0.5}, horizon=1e3)
    assert "stops" in codes(stopping)
    assert stopping.values["fleet"]["expected"] == pytest.approx(np.exp(-ENDS / 2).sum() * 2)
    assert set(by_name(stopping, "median_time").values()) == {None}


def test_an_average_passes_over_a_best_model_that_explodes():
    fleet = public_fleet("bladder.csv")
    section = forecast(fleet, None, average=True)
    assert "passed-over" in codes(section)
    assert 0 < section.values["fleet"]["lower"] < section.values["fleet"]["upper"] < fleet.failure_count


def test_an_average_is_a_mixture_of_its_models():
    slow, fast = (Modelled.of(core.fit(FLEET, "hpp", fix={"scale": scale})) for scale in (3, 1))
    fits, systems = [(slow, 0.75), (fast, 0.25)], np.arange(3)
    both = mixed(look_ahead(fits, Schedule.periodic(FLEET, systems, 10, None), np.array([0.0, 1.0]), 0))
    below = 0.75 * stats.poisson.cdf(np.arange(99), 10) + 0.25 * stats.poisson.cdf(np.arange(99), 30)
    assert [both.quantile(share) for share in (0.1, 0.5, 0.9)] == below.searchsorted([0.1, 0.5, 0.9]).tolist()
    assert NextFailure(fits, systems, 1, 1).reliability(3) == pytest.approx(
        0.75 * math.exp(-1) + 0.25 * math.exp(-3)
    )


def test_models_are_averaged_by_their_weights_in_the_ranking():
    first, second, *_ = forecast(FLEET, None, average=True).values["models"]
    best, next_best = (core.fit(FLEET, item["model"], intervals="wald").aicc for item in (first, second))
    assert second["weight"] / first["weight"] == pytest.approx(math.exp((best - next_best) / 2))


@pytest.mark.parametrize("name", FAMILIES)
def test_every_model_forecasts_its_own_chance_of_a_first_failure(name):
    family = FAMILIES[name]
    values = {item.name: family.example[item.name] for item in family.build(Variant()).parameters}
    memory = "best" if family.memory is Memory.NONE else 2
    fleet = fleet_of({"a": TIMES["a"]})
    [row] = forecast(fleet, name, values, memory=memory).values["systems"]
    for factor, median in ((0.9, 0), (1.1, 1)):
        found = forecast(fleet, name, values, memory=memory, horizon=factor * row["median_time"]).values
        assert min(found["fleet"]["median"], 1) == median


def test_names_order_and_unit_do_not_matter():
    fleet = public_fleet("dump_trucks.csv")
    plain, other = (
        forecast(fleet, "kijima2", horizon=30),
        forecast(disguised(fleet, 24), "kijima2", horizon=720),
    )
    assert other.values["fleet"] == pytest.approx(plain.values["fleet"], abs=1)
    waits = [[row["median_time"] for row in section.values["systems"]] for section in (plain, other)]
    assert np.divide(waits[1], 24) == pytest.approx(waits[0], rel=1e-4)


@settings(max_examples=6)
@given(small_fleets())
def test_the_parts_of_any_forecast_agree(fleet):
    model = "kijima1" if fleet.failure_count > 12 else "hpp"
    section = forecast(fleet, model, horizon=5, backtest=True)
    total, (whole, *periods) = section.values["fleet"], section.table("periods").rows
    assert 0 <= total["lower"] <= total["median"] <= total["upper"]
    assert sum(by_name(section, "expected").values()) == pytest.approx(total["expected"])
    assert sum(row[1] for row in periods) == pytest.approx(whole[1])
    assert (np.diff(section.chart("failures").series[1].upper) >= 0).all()


@pytest.mark.simulation
def test_limits_cover_on_small_fleets():
    # Over 40 fleets the shares stray by about 0.035 and 0.02, and the ratio by 0.02.
    at_80, at_95, ratio = forecast_coverage.measure("kijima2", 40, most_runs=400)
    assert (at_80, at_95, ratio) == (
        pytest.approx(0.8, abs=0.1),
        pytest.approx(0.95, abs=0.05),
        pytest.approx(1, abs=0.07),
    )


def test_the_mean_of_a_rising_power_law_is_not_too_high():
    # Given n failures by T, S = Σ log(T/t) is gamma. So (1 + log(3)/S)^(n − 1) is unbiased for 3^shape.
    times = 100 * ((np.arange(35) + 0.5) / 35) ** (1 / 1.5)
    unbiased = 35 * ((1 + math.log(3) / np.log(100 / times).sum()) ** 34 - 1)
    found = forecast(fleet_of({"a": (times, 100)}), "nhpp", horizon=200).values["fleet"]
    assert found["expected"] == pytest.approx(unbiased, rel=0.03)


@pytest.mark.parametrize(
    ("chosen", "message"),
    [
        ({"horizon": -1}, "horizon must be above 0"),
        ({"horizon": math.inf}, "too large"),
        ({"mission": math.nan}, "mission must be above 0"),
        ({"service_level": 95}, "service level"),
        ({"pm_interval": -2}, "preventive work must be above 0"),
        ({"average": True}, "one named model"),
    ],
)
def test_bad_settings_are_named(chosen, message):
    with pytest.raises(InputError, match=message):
        forecast(FLEET, "hpp", **chosen)


def test_too_few_failures_for_the_model_are_refused():
    with pytest.raises(InputError, match="2 failures cannot determine"):
        forecast(fleet_of({"a": ([2.001, 7.003], 9)}), "kijima2")

"""The default forecast."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import core
from core.analyses.forecast.findings import plain_finding
from core.estimation.forecasting.cells import Past, SystemPeriods
from core.estimation.forecasting.forecast import make_forecast
from core.estimation.forecasting.settings import ForecastSettings
from core.estimation.forecasting.wear import fit_wear_forecasters
from core.estimation.investigation import Investigation
from core.history.idle import without_events
from core.history.provenance import Provenance
from core.runtime.errors import InputError
from tests.core.estimation.prediction.reference_simulator import history
from tests.fleets import disguised, paused_fleets, poisson_fleet, small_fleets
from tests.samples import fleet_of, fleet_of_counts, fleet_of_rows, public_fleet, shared_path


def forecast(fleet, **chosen):
    return core.analyse(fleet, "forecast", **{"backtest": False, "level": 0.8, **chosen})


def weights(section):
    return {item["model"]: item["weight"] for item in section.values["models"]}


def expected(section):
    return {row["system"]: row["expected"] for row in section.values["systems"]}


def codes(section):
    return {note.code for note in section.notes}


def steady(rate, start, stop, seed=0):
    dice = np.random.default_rng(seed)
    return np.sort(dice.uniform(start, stop, round(rate * (stop - start)))).tolist()


def dated(histories, first="2015-01-01", **keywords):
    started = np.full(len(histories), np.datetime64(first))
    return fleet_of(histories, started=started, days_per_unit=1.0, time_unit="days", **keywords)


def test_cells_by_hand():
    rows = [("a", 1, "failure"), ("a", 2, "pause"), ("a", 21.5, "resume"), ("a", 24, "failure")]
    fleet = fleet_of_rows([*rows, ("a", 24, "end"), ("b", 0.5, "failure"), ("b", 2, "end")])
    cells = SystemPeriods.of(Past.of(fleet, np.array([0.0, 3.0])))
    assert [np.flatnonzero(row).tolist() for row in cells.failures] == [[0, 23], [19]]
    assert cells.exposure[0].tolist() == pytest.approx([1, 1, *[0] * 19, 0.5, 1, 1])
    assert cells.exposure[1].tolist() == pytest.approx([*[0] * 19, 1, 1, 0, 0, 0])


def test_a_steady_fleet_is_forecast_at_its_rate():
    section = forecast(fleet_of({name: (steady(2, 0, 100, ord(name)), 100) for name in "abcd"}), horizon=10)
    found, poisson = section.values["fleet"], stats.poisson(80)
    assert section.values["model"] == "blend"
    assert found["expected"] == pytest.approx(80, rel=0.04)
    assert 0.95 < (found["upper"] - found["lower"]) / (poisson.ppf(0.9) - poisson.ppf(0.1)) < 1.5


def test_a_rate_that_stepped_is_forecast_at_its_new_level():
    times = {name: ([*steady(4, 0, 70, ord(name)), *steady(1, 70, 100, ord(name))], 100) for name in "abc"}
    assert forecast(fleet_of(times), horizon=20).values["fleet"]["expected"] == pytest.approx(60, rel=0.2)


def test_each_system_gets_its_own_recent_rate():
    times = {"low": (steady(1, 0, 100), 100), "high": (steady(4, 0, 100, 1), 100)}
    assert expected(forecast(fleet_of(times), horizon=10)) == pytest.approx({"low": 10, "high": 40}, rel=0.15)
    times["turned"] = ([*steady(1, 0, 70, 2), *steady(4, 70, 100, 3)], 100)
    found = expected(forecast(fleet_of(times), horizon=10))
    assert found["turned"] > 2 * found["low"]


def test_bursts_widen_the_limits():
    def width(size):
        times = {name: (steady(2 / size, 0, 200, ord(name)) * size, 200) for name in "abcdef"}
        found = forecast(fleet_of(times), horizon=10).values["fleet"]
        return found["upper"] - found["lower"]

    assert width(4) / width(1) == pytest.approx(2, rel=0.25)


def test_a_clear_power_law_goes_on_rising():
    fleet = poisson_fleet(np.random.default_rng(0), [10.0] * 10, shape=2)
    assert forecast(fleet, horizon=5).values["fleet"]["expected"] == pytest.approx(1250, rel=0.1)


def test_systems_of_different_ages_are_forecast_at_their_own():
    fleet = poisson_fleet(np.random.default_rng(1), [3.0] * 20 + [9.0] * 20, shape=2)
    found = expected(forecast(fleet, horizon=1))
    assert np.mean([found[str(index)] for index in range(20)]) == pytest.approx(7, rel=0.12)
    assert np.mean([found[str(index)] for index in range(20, 40)]) == pytest.approx(19, rel=0.12)


def test_wear_between_repairs_earns_the_weight_and_narrows_the_limits():
    dice = random.Random(0)
    pasts = [history(dice, 3.0, 10.0, 0.5, 150.0) for _ in range(5)]
    futures = [
        sum(len(history(dice, 3.0, 10.0, 0.5, 200, 150, age)[0]) for _, age in pasts) for _ in range(500)
    ]
    section = forecast(fleet_of({str(at): (times, 150) for at, (times, _) in enumerate(pasts)}), horizon=50)
    assert weights(section)["kijima2"] > 0.9
    found = section.values["fleet"]
    assert [found["lower"], found["upper"]] == pytest.approx(np.quantile(futures, [0.1, 0.9]), abs=3)


def test_the_gain_of_a_repair_model_is_its_likelihood_averaged_over_the_prior():
    times, end = [3.1, 5.9, 8.2, 11.4, 13.3, 16.6, 18.5, 21.2], 22.0

    def ratio(shape, theta):
        age, total, log_rates = 0.0, 0.0, 0.0
        for start, stop in zip([0, *times], [*times, end], strict=True):
            reached = age + stop - start
            total += reached**shape - age**shape
            log_rates += (stop < end) * math.log(shape * reached ** (shape - 1))
            age = theta * reached
        return math.exp(log_rates - len(times) * math.log(total / end))

    def over_theta(score):
        shape = 1 + math.exp(min(0.7 * score, 2.2))
        inside = integrate.quad(lambda theta: ratio(shape, theta), 0, 1)[0]
        return stats.norm.pdf(score) * (inside + 0.1 * ratio(shape, 0) + 0.1 * ratio(shape, 1)) / 1.2

    past = Past.of(fleet_of({"a": (times, end)}, step=1e-6), np.zeros(1))
    (_, gain), _ = fit_wear_forecasters(past, np.zeros(9), 0.0, 0, None)
    assert gain == pytest.approx(math.log(integrate.quad(over_theta, -5, 6)[0]), abs=0.1)


def test_conditions_are_used_unasked_on_a_fleet_too_large_to_learn_from_whole():
    site = np.tile(["dry", "wet"], 2500)
    rates = np.where(site == "wet", 0.2, 0.02)
    section = forecast(
        poisson_fleet(np.random.default_rng(0), [1.0] * 5000, rates, columns={"site": site}), horizon=0.2
    )
    found = expected(section)
    assert section.values["covariates"] == ["site"]
    assert np.mean([found[str(at)] for at in range(1, 5000, 2)]) == pytest.approx(0.04, rel=0.15)
    assert np.mean([found[str(at)] for at in range(0, 5000, 2)]) == pytest.approx(0.004, rel=0.3)


def test_a_season_shapes_the_months():
    days = np.array(steady(0.6, 0, 2191))
    kept = (
        np.random.default_rng(1).random(days.size) < (1 + 0.8 * np.cos((days - 15) * math.tau / 365.25)) / 1.8
    )
    section = forecast(dated({"a": (days[kept], 2191)}))
    months = {row["period"]: row["expected"] for row in section.values["periods"]}
    assert list(months) == [f"2021-{month:02}" for month in range(1, 13)]
    assert months["2021-01"] == pytest.approx(31 * 0.6, rel=0.25)
    assert months["2021-07"] < months["2021-01"] / 4
    assert "in the next 12 months" in section.findings[0].headline
    quarters = forecast(dated({"a": (days[kept], 2192)}), period="quarter").values["periods"]
    assert [row["period"] for row in quarters] == ["2021 Q1", "2021 Q2", "2021 Q3", "2021 Q4"]


def test_unobserved_time_is_no_time_without_failures():
    rows = [("a", time, "failure") for time in (*steady(3, 0, 40), *steady(3, 85, 100))]
    fleet = fleet_of_rows([*rows, ("a", 40, "pause"), ("a", 85, "resume"), ("a", 100, "end")])
    section = forecast(fleet, horizon=10, backtest=True)
    assert section.values["fleet"]["expected"] == pytest.approx(30, rel=0.15)
    [only] = section.values["backtest"]["rounds"]
    assert only["forecast"]["expected"] == pytest.approx(30, rel=0.3)


def test_counts_by_interval_are_forecast_and_tried():
    rows = [(name, 30 * k, 30 * k + 30, count) for name, count in (("a", 3), ("b", 9)) for k in range(20)]
    section = forecast(fleet_of_counts(rows), horizon=60, backtest=True)
    assert expected(section) == pytest.approx({"a": 6, "b": 18}, rel=0.12)
    assert [item["happened"] for item in section.values["backtest"]["rounds"]] == [24] * 4
    assert section.values["backtest"]["top_tenth"] == pytest.approx(0.75)


def test_records_that_stop_at_a_failure_are_no_sudden_rise():
    dice = np.random.default_rng(0)
    lives = {str(at): np.cumsum(dice.exponential(10, 3)) for at in range(60)}
    fleet = fleet_of({name: (times, times[-1]) for name, times in lives.items()})
    assert forecast(fleet, horizon=5).values["fleet"]["expected"] == pytest.approx(30, rel=0.3)


def test_each_round_sees_only_what_came_before_it():
    early = steady(1, 0, 90)
    calm, wild = (
        forecast(fleet_of({"a": ([*early, *steady(rate, 90, 100)], 100)}), horizon=10, backtest=True)
        for rate in (1, 9)
    )
    rounds = wild.values["backtest"]["rounds"]
    assert [(item["start"], item["stop"]) for item in rounds] == [
        (-40, -30),
        (-30, -20),
        (-20, -10),
        (-10, 0),
    ]
    assert [item["happened"] for item in rounds] == [*np.histogram(early, [60, 70, 80, 90])[0], 90]
    assert rounds[-1]["forecast"] == calm.values["backtest"]["rounds"][-1]["forecast"]
    limits = stats.nbinom(90, 0.9).ppf([0.5, 0.1, 0.9])
    assert list(rounds[-1]["constant"].values()) == pytest.approx([10, *limits])
    assert "missed its backtest" in wild.findings[0].headline
    assert "too few" in wild.findings[1].headline
    assert "missed" not in calm.findings[0].headline


def test_a_named_model_is_tried_on_the_past_too():
    section = forecast(
        fleet_of({"a": (np.arange(200) + 0.501, 200)}),
        model="nhpp",
        fix={"shape": 2},
        horizon=20,
        backtest=True,
    )
    own, constant = section.values["backtest"]["models"]
    assert (own["expected"], constant["expected"]) == pytest.approx(
        (180 * (200**2 / 180**2 - 1), 20), rel=0.02
    )
    assert "too many" in section.findings[1].headline
    assert "no-backtest" in codes(forecast(fleet_of({"a": ([1, 4, 9], 10)}), backtest=True))


@pytest.mark.parametrize("model", [None, "hpp"])
def test_a_system_retired_for_its_silence_can_be_kept(model):
    times = {"old": (steady(0.1, 0, 1000), 1000), "new": (steady(0.1, 0, 3000, 1), 3000)}
    fleet = dated(times, retired=[True, False], provenance=Provenance(silent=("old",)))
    section = forecast(fleet, model=model)
    assert expected(section) == pytest.approx({"new": 36.5}, rel=0.15)
    assert "stray-records" in codes(section)
    assert set(expected(forecast(fleet, model=model, keep_silent=True))) == {"old", "new"}


def test_a_silence_within_stated_records_is_service_and_is_pointed_out():
    times = {name: (steady(0.1, 0, stop, ord(name)), 3000) for name, stop in (("a", 1000), ("c", 3000))}
    cured = forecast(dated(times))
    assert "gone-quiet" in codes(cured)
    assert expected(cured)["a"] < expected(cured)["c"] / 8
    came_back = dated({"a": ([*steady(0.1, 0, 1000), *steady(0.1, 2900, 3000)], 3000)})
    assert "gone-quiet" not in codes(forecast(came_back))


def test_a_retired_fleet_is_forecast_as_one_system_like_them():
    times = {
        "a": (steady(0.1, 0, 3000), 3000),
        "b": (steady(0.3, 0, 2900, 1), 2900),
        "c": (steady(2, 0, 200), 200),
    }
    section = forecast(dated(times, retired=[True] * 3))
    found = section.values["fleet"]
    assert found["expected"] == pytest.approx((36.5 + 109.5) / 2, rel=0.15)
    assert found["lower"] < 36.5 and found["upper"] > 109.5
    assert section.findings[0].headline.startswith("Every asset looks retired.")


def test_one_stray_order_does_not_retire_the_excavators():
    fleet = core.read(shared_path("data/excavator_work_orders.csv"), failure="PM01", pm="PM02")
    finding = plain_finding(make_forecast(Investigation(fleet), ForecastSettings(backtest=False)))
    assert "on the 3 of 5 assets still in service" in finding.headline


def test_a_few_dear_failures_make_the_cost_lopsided():
    costs = np.where(np.arange(1001) % 100 == 0, 1000.0, 1.0)
    fleet = fleet_of({"a": (np.arange(1000) + 0.501, 1000)}, columns={"cost": costs})
    cost = forecast(fleet, model="hpp", fix={"scale": 1}, horizon=20, level=0.9).values["cost"]
    # A dear failure comes in 18% of futures, and two in 2%.
    assert cost["median"] == pytest.approx(21, abs=2)
    assert cost["upper"] == pytest.approx(1020, abs=10)


def test_costs_that_rose_are_forecast_at_their_new_level():
    costs = np.random.default_rng(0).gamma(4, 25, 1001) * np.where(np.arange(1001) < 750, 1, 3)
    fleet = fleet_of({"a": (np.arange(1000) + 0.501, 1000)}, columns={"cost": costs})
    section = forecast(fleet, model="hpp", fix={"scale": 1}, horizon=100)
    assert section.values["cost"]["expected"] == pytest.approx(30_000, rel=0.1)
    assert section.values["cost"]["median"] == pytest.approx(30_000, rel=0.1)
    assert "the recent mean" in section.findings[0].detail


def test_names_order_and_unit_do_not_matter():
    fleet = public_fleet("proschan_aircon.csv")
    plain, other = forecast(fleet, horizon=300), forecast(disguised(fleet, 24), horizon=7200)
    assert weights(other) == pytest.approx(weights(plain), abs=1e-3)
    assert other.values["fleet"] == pytest.approx(plain.values["fleet"], abs=2)


@settings(max_examples=10)
@given(st.one_of(small_fleets(at_entry=True), paused_fleets().map(lambda drawn: drawn[0])), st.booleans())
def test_the_parts_of_any_blend_agree(fleet, retired):
    if not fleet.failure_count:
        return
    section = forecast(replace(fleet, retired=fleet.retired | retired), horizon=5, backtest=True)
    total, periods = section.values["fleet"], section.values["periods"]
    assert 0 <= total["lower"] <= total["median"] <= total["upper"]
    assert sum(weights(section).values()) == pytest.approx(1)
    assert sum(expected(section).values()) == pytest.approx(total["expected"] * (not retired))
    assert sum(row["expected"] for row in periods) == pytest.approx(total["expected"])
    assert all(0 <= row["chance"] <= 1 for row in section.values["systems"])
    assert [row["spares"] for row in periods] == sorted(row["spares"] for row in periods)


def test_what_cannot_be_forecast_is_named():
    with pytest.raises(InputError, match="no failures"):
        forecast(fleet_of({"a": ([], 5)}))
    with pytest.raises(InputError, match="by month needs dates"):
        forecast(fleet_of({"a": ([2], 5)}), period="month")


def test_a_cured_part_keeps_its_system_in_service():
    fleet = dated({"a": (steady(0.1, 0, 3000), 3000)})
    cured = forecast(without_events(fleet, fleet.failed & (fleet.time > 1000)))
    assert cured.values["in_service"] == 1
    assert "takes that for a cure" in next(note.text for note in cured.notes if note.code == "gone-quiet")


def test_a_few_random_failures_are_not_forecast_as_wear():
    """With even priors the two models of wear would have over a third of the weight."""
    found = (weights(forecast(fleet_of({"a": (steady(0.09, 0, 100, seed), 100)}))) for seed in range(10))
    assert np.mean([each.get("kijima1", 0) + each.get("kijima2", 0) for each in found]) < 0.2


def test_claims_without_ends_get_no_forecast_far_beyond_the_records():
    path = shared_path("cases/warranty_claims_no_ends.csv")
    with pytest.raises(InputError, match=r"worst pace on record.*--end-age"):
        forecast(core.read(path), horizon=200)
    ended = core.read(path, end_age=float(core.read(path).end.max()))
    assert forecast(ended, horizon=200).values["fleet"]["expected"] < 105


def test_clear_wear_is_evidence_for_a_forecast_beyond_the_records():
    # 200 failures by age 100 with a shape of 3. At its end the pace is 6, and the next 200 hold 5,200.
    counts = np.diff(np.round(200 * np.linspace(0, 1, 21) ** 3))
    fleet = fleet_of_counts([("a", 5 * at, 5 * at + 5, count) for at, count in enumerate(counts)])
    assert forecast(fleet, horizon=200).values["fleet"]["expected"] > 3 * 6 * 200 + 10

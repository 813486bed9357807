"""The short cuts that only large fleets take."""

import math

import numpy as np
import pytest

import core
from core.analyses.models.findings import repair_findings
from core.estimation.assessment.choice import ModelChoice
from core.estimation.assessment.diagnosis import verdict_of
from core.estimation.forecasting.basis import basis_of, weighted
from core.estimation.forecasting.costs import RecordedCosts, resampled_costs
from core.estimation.forecasting.modelled import Modelled
from core.estimation.forecasting.outlook import Outlook, Prediction
from core.estimation.forecasting.schedule import Schedule
from core.estimation.forecasting.settings import ForecastSettings
from core.estimation.investigation import Investigation
from core.estimation.models.process import Process, empty_windows
from core.runtime.roots import ratio_with_score
from tests.plants import Plant


def test_a_sample_of_systems_shows_that_repairs_help_and_is_named():
    process = Process("kijima2", {"shape": 1.5, "scale": 1.0, "theta": 0.5})
    fleet = process.draw(empty_windows([12.0] * 1200), np.random.default_rng(0))
    verdict = verdict_of(Investigation(fleet), ModelChoice())
    assert verdict.sampled.failure_count == pytest.approx(8000, rel=0.01)
    assert verdict.constant.failure_count == fleet.failure_count
    assert verdict.repairs_help
    assert verdict.shape == pytest.approx(1.5, abs=0.1)
    assert "seeded sample" in next(repair_findings(verdict, None)).detail


@pytest.mark.parametrize("seed", range(3))
def test_the_luck_of_a_sample_does_not_make_a_steady_plant_wear(seed):
    fleet, _ = Plant(4000, kinds=60, median=15, repeats=0).draw(np.random.default_rng(seed))
    mixture = weighted(basis_of(Investigation(fleet), ForecastSettings()).candidates)
    assert {forecaster.key for forecaster, _ in mixture} <= {"rates", "ageing"}


def test_following_only_the_systems_that_fail_gives_the_counts_of_a_gamma_poisson_fleet():
    """With theta 1, a system with N failures has a negative binomial count ahead, of the shape N + 1/v."""
    law = {"shape": 2.0, "scale": 1.0, "theta": 1.0, "frailty_variance": 2.0}
    random = np.random.default_rng(0)
    fleet = Process("kijima2", law).draw(empty_windows([0.3, 0.6] * 1200), random)
    fit = core.fit(fleet, "kijima2", frailty=True, fix=law)
    schedule = Schedule.periodic(fit.problem.sample.fleet, np.arange(1, 2400), 0.3, None)
    outlook = Modelled.of(fit).simulator(schedule, np.array([0, 0.5, 1]), random).run(600, 1.0)

    end, shape = fleet.end[1:], fleet.failures_by_system[1:] + 0.5
    half, whole = (shape / (0.5 + end**2) * ((end + span) ** 2 - end**2) for span in (0.15, 0.3))
    assert outlook.by_period.mean(axis=0) == pytest.approx([half.sum(), (whole - half).sum()], rel=0.01)
    assert outlook.by_system.var(axis=0).sum() == pytest.approx(np.sum(whole + whole**2 / shape), rel=0.02)
    assert outlook.expected_by_system == pytest.approx(whole, rel=0.25, abs=0.05)


def test_the_cost_of_many_failures_has_the_mean_and_the_variance_of_a_resample():
    """n costs drawn from a resample of N have the variance n v (1 + n/N)."""
    known, count = np.random.default_rng(0).lognormal(0, 2, 30_000), 12_000
    prices = RecordedCosts(known, np.full((1, known.size), 1 / known.size), np.ones(1), None)
    counts = np.full((4000, 12), count / 12)
    outlook = Outlook(counts, counts, np.empty((0, 1)), np.array([count]), counts[0])
    totals = resampled_costs(prices, outlook, Prediction(*[count] * 4), 0.8, 0, 1.0).by_period.sum(axis=1)
    assert totals.mean() == pytest.approx(count * known.mean(), rel=0.005)
    assert totals.var() == pytest.approx(count * known.var() * (1 + count / known.size), rel=0.08)


@pytest.mark.parametrize("log", [-300, -1, 0, 1e-9, 0.3, 1, 6, 40])
@pytest.mark.parametrize("bend", [math.atan, lambda x: x + x**3, lambda x: math.expm1(x / 2)])
def test_a_ratio_is_found_from_any_falling_score(bend, log):
    assert ratio_with_score(lambda x: 2 - bend(x - log), 2) == pytest.approx(math.exp(log), rel=1e-9, abs=0)


def test_a_score_that_is_never_reached_gives_an_open_limit():
    assert [ratio_with_score(lambda x: -math.atan(x), score) for score in (-2, 2)] == [math.inf, 0]

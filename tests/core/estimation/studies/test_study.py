import math

import numpy as np
import pytest
from scipy import stats

import core
from core.analyses.study import papers, stages
from core.estimation.inference.result import Estimate
from core.estimation.investigation import Investigation
from core.estimation.models.registry import FAMILIES
from core.estimation.studies.runs import Measures, StudyRun, run_study
from core.estimation.studies.scenario import scenario_of
from core.estimation.studies.settings import StudySettings
from core.estimation.studies.summary import Coverage, accuracies, coverages, rejections, standings
from core.examples import simulated_pumps
from core.runtime import parallel
from core.runtime.errors import Cancelled, InputError
from core.runtime.progress import Monitor

BARE = {"intervals": (), "tests": False, "rivals": ()}


def typed(model, values=(), **chosen):
    return StudySettings(source="typed", model=model, values=tuple(dict(values).items()), **chosen)


def study(settings):
    *_, section = stages(None, settings)
    return section


def test_the_summaries_by_hand():
    limits = [Estimate(1, 1, 0, 1.5), Estimate(2, 1, None, 3), Estimate(6, 1, 2.5, None)]
    ranked = [{"a": -1, "b": -2}, {"b": -4}, {"a": -3, "b": -3}]
    runs = [
        StudyRun(9, {"x": item.estimate}, {"wald": {"x": item}}, {"t": p_value}, heights)
        for item, p_value, heights in zip(limits, (0.01, 0.05001, 0.9), ranked, strict=True)
    ] + [StudyRun(None)]
    accuracy = accuracies(runs, {"x": 2})["x"]
    assert (accuracy.bias, accuracy.se, accuracy.rmse) == pytest.approx((1, math.sqrt(7), math.sqrt(17 / 3)))
    assert coverages(runs, {"x": 2}, "wald", 0.95)["x"] == Coverage(3, 1 / 3, 1 / 3, 0.95)
    assert rejections(runs, 0.95)["t"].rate == 1 / 3
    assert [(name, it.wins, it.mean) for name, it in standings(runs).items()] == [
        ("a", 2 / 3, 2),
        ("b", 1 / 3, 3),
    ]


def test_the_words_for_an_interval():
    # 2.58 standard errors of 5% over 1,000 runs are 1.78 points.
    assert Coverage(1000, 0.034, 0.033, 0.95).verdicts == ()
    assert Coverage(1000, 0.042, 0.026, 0.95).verdicts == ("anti-conservative", "asymmetrical")
    assert Coverage(1000, 0.016, 0.016, 0.95).verdicts == ("conservative",)


def test_a_constant_rate_up_to_its_fifth_failure_has_known_errors():
    settings = typed("hpp", {"scale": 3}, systems=1, failures=5, runs=400, **{**BARE, "intervals": ("wald",)})
    found, estimate = study(settings).values, stats.gamma(5, scale=3 / 5)
    assert found["estimates"]["scale"]["bias"] == pytest.approx(0, abs=0.2)
    assert found["estimates"]["scale"]["se"] == pytest.approx(estimate.std(), rel=0.13)
    reach, errors = math.exp(1.96 / math.sqrt(5)), found["intervals"]["wald"]["scale"]
    assert errors["left"] == pytest.approx(estimate.sf(3 * reach), abs=0.012)
    assert errors["right"] == pytest.approx(estimate.cdf(3 / reach), abs=0.035)


def test_tests_and_ranking_find_a_strong_trend_and_seldom_a_missing_one():
    chosen = {"runs": 30, "intervals": (), "rivals": ("hpp", "nhpp")}
    rising, steady = study(typed("nhpp", {"shape": 3, "scale": 4}, **chosen)), study(typed("hpp", **chosen))
    assert rising.values["tests"]["laplace"]["rate"] == rising.values["models"]["nhpp"]["wins"] == 1
    assert steady.values["tests"]["laplace"]["rate"] <= 0.2
    assert steady.values["models"]["hpp"]["wins"] >= 0.65


def test_a_series_system_is_the_sum_of_its_components():
    def series(shape, **chosen):
        laws = {"lowest_shape": shape, "highest_shape": shape, "lowest_scale": 2, "highest_scale": 2}
        return scenario_of(None, StudySettings(source="series", components=4, **laws, **chosen)).fleet(0)

    # In the long run each component fails once a mean life, and the first of four is Weibull too.
    assert series(3, systems=20, length=200).failure_count == pytest.approx(
        16_000 / (2 * math.gamma(4 / 3)), rel=0.015
    )
    first = series(3, systems=2000, failures=1)
    assert stats.kstest(first.end, stats.weibull_min(3, scale=2 / 4 ** (1 / 3)).cdf).pvalue > 0.01
    assert series(1, systems=3, failures=7).failures_by_system.tolist() == [7] * 3


@pytest.mark.parametrize("name", FAMILIES)
def test_every_model_can_be_simulated_with_preventive_work(name):
    fleet = scenario_of(None, typed(name, systems=6, length=10, pm_interval=4)).fleet(1)
    assert (fleet.system_count, fleet.pm_count, set(fleet.end)) == (6, 12, {10})
    assert fleet.failure_count > 10


def test_a_fitted_model_keeps_the_covariates_in_a_larger_fleet():
    pumps = simulated_pumps()
    settings = StudySettings(model="nhpp", covariates=("duty",), systems=300, length=20_000)
    scenario = scenario_of(Investigation(pumps), settings)
    fleet = scenario.fleet(0)
    assert (fleet.groups("duty") == "slurry").sum() == 100
    assert set(fleet.time[fleet.maintained].round(6)) == {12_000}
    refit = core.fit(fleet, "nhpp", covariates=["duty"], intervals="wald", level=0.999)
    assert not any(refit.parameters[name].excludes(value) for name, value in scenario.truth.values.items())


def test_processes_do_not_change_the_result():
    scenario, measures = scenario_of(None, typed("nhpp", seed=4)), Measures(("wald",))
    alone = list(run_study(scenario, measures, 4))
    parallel.allow_processes(2)
    try:
        assert list(parallel.map_tasks(abs, [-1], "", always_spawn=True)) == [1]
        assert list(run_study(scenario, measures, 4)) == alone
    finally:
        parallel.allow_processes(0)
    assert alone[0] != alone[1]


def test_a_study_can_be_cancelled():
    monitor = Monitor(lambda *_: monitor.cancel())
    with monitor, pytest.raises(Cancelled):
        study(typed("nhpp", runs=100_000))


def test_ehsanis_bias_at_fifty_failures():
    runs = list(run_study(papers.ehsani_scenario(50, 0), Measures(), 120))
    assert {run.failures for run in runs} == {50}
    published = {
        "intercept": (-3.2, -0.782),
        "x": (0.05, 0.001),
        "trend": (0.045, 0.0206),
        "repairs": (-0.05, -0.0363),
    }
    for name, found in accuracies(runs, {name: truth for name, (truth, _) in published.items()}).items():
        assert found.bias == pytest.approx(published[name][1], abs=3 * found.se / math.sqrt(120))


def test_colosimos_size():
    sizes = papers.colosimo(runs=100).values["sizes"]
    # The means of the published columns; 1,200 fleets give standard errors of 0.006 and 0.008.
    assert np.mean([row["at_5"] for row in sizes]) == pytest.approx(0.042, abs=0.018)
    assert np.mean([row["at_10"] for row in sizes]) == pytest.approx(0.085, abs=0.024)


def test_on_a_series_system_wus_model_beats_renewal():
    # With components that all wear, the gaps shorten from the first on, which no renewal process can follow.
    chosen = {"failures": 30, "lowest_shape": 3, "runs": 4, "tests": False, "rivals": ("renewal", "mai")}
    models = study(StudySettings(source="series", **chosen)).values["models"]
    assert models["mai"]["wins"] == 1
    assert models["mai"]["mean"] < models["renewal"]["mean"] - 3


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (typed("nhpp", {"theta": 0.5}), "no parameter “theta”"),
        (typed("kijima1", {"theta": 1.5}), "from 0 to 1"),
        (typed("nhpp", memory=3), "no memory"),
        (typed("nhpp", length=5, failures=5), "not both"),
        (typed("nhpp", systems=0), "number of systems"),
        (typed("nhpp", runs=1), "number of runs"),
        (typed("nhpp", pm_interval=1e-9), "at most"),
        (typed("nhpp", rivals=("weibull",)), "no intensity model “weibull”"),
        (typed("repair-history", {"repairs": 1}, systems=500, runs=2), "explode"),
        (typed("nhpp-loglinear", {"trend": -3}, failures=30), "stop before"),
        (StudySettings(source="series", lowest_shape=5), "above the highest"),
        (StudySettings(), "no data"),
    ],
)
def test_what_cannot_be_simulated_is_named(settings, message):
    with pytest.raises(InputError, match=message):
        study(settings)

import math

import numpy as np
import pytest
from scipy import stats

import core
from core.estimation.assessment.curves import FleetCurves, banded
from core.estimation.assessment.likelihood_ratio import ratio_tests
from core.estimation.assessment.pieces import Pieces
from core.estimation.assessment.residuals import Residuals, goodness_of_fit
from core.estimation.models.process import Process, empty_windows
from core.estimation.prediction.risks import frailty_means
from tests.fleets import poisson_fleet
from tests.samples import fleet_of, public_fleet, reference

FLEET = fleet_of({"a": ([1, 3], 4), "b": ([2], 2), "c": ([], 3)}, step=1e-6)


def by_key(fit, *arguments):
    return {test.key: test.evidence for test in ratio_tests(fit, *arguments)}


def test_virtual_age_residuals_and_the_fit_curve_by_hand():
    """H(v) = v squared, and each repair halves the whole age."""
    values = {"shape": 2.0, "scale": 1.0, "theta": 0.5}
    problem = core.fit(FLEET, "kijima2", fix=values).problem
    assert Pieces.whole(problem).virtual_age(values) == pytest.approx([1, 2.5, 2.25, 2, 1, 3])
    assert Residuals.of(problem, values).value == pytest.approx([1, 6, 3.5, 4, 0, 9])
    curves = FleetCurves(problem)
    # Ages 0 to 2: (3 + 4 + 4)/3. Ages 2 to 3: (4 + 5)/2. Ages 3 to 4: 3.5.
    assert np.interp([2, 3, 4], curves.ages, curves.mcf(values)) == pytest.approx(
        np.cumsum([11 / 3, 4.5, 3.5])
    )
    assert np.exp(curves.log_mtbf(values))[:, -1] == pytest.approx([1 / 4.5, 4 / (11 / 3 + 8)])


def test_frailty_means_by_hand():
    values = {"scale": 2.0, "frailty_variance": 0.5}
    problem = core.fit(FLEET, "hpp", frailty=True, fix=values).problem
    assert frailty_means(problem, values) == pytest.approx([2 / 2, 1.5 / 1.5, 1 / 1.75])


def test_the_mtbf_of_the_power_law_has_crows_variance():
    """At the end of one system's window, the log of the intensity has the variance 2/n."""
    fleet = poisson_fleet(np.random.default_rng(0), [7.0], shape=2.0)
    fit, count = core.fit(fleet, "nhpp"), fleet.failure_count
    value, _, upper = (part[:, -1] for part in banded(fit, FleetCurves(fit.problem).log_mtbf))
    assert value == pytest.approx([7 / count / fit.values["shape"], 7 / count])
    assert np.log(upper / value) == pytest.approx(1.959964 * np.sqrt(np.array([2, 1]) / count), rel=1e-3)


def test_ratio_tests_follow_from_the_published_log_likelihoods():
    heights = {
        (case["model"], case.get("options", {}).get("memory")): case["log_likelihood"]
        for case in reference()["fits"]
        if case["data"] == "dump_trucks.csv"
    }
    found = by_key(core.fit(public_fleet("dump_trucks.csv"), "kijima2", intervals="wald"))
    for key, full, simple, share in (
        ("trend", ("nhpp", None), ("hpp", None), 1),
        ("minimal_repair", ("ara", "inf"), ("nhpp", None), 0.5),
        ("perfect_repair", ("ara", "inf"), ("renewal", None), 0.5),
    ):
        expected = share * stats.chi2.sf(2 * (heights[full] - heights[simple]), 1)
        assert found[key].p_value == pytest.approx(expected, rel=2e-3), key


def test_a_text_covariate_is_tested_as_a_whole():
    sites = np.array(list("aabbcc"))
    fleet = poisson_fleet(np.random.default_rng(0), [20.0] * 6, [1, 1, 1, 1, 2, 2], columns={"site": sites})
    counts = fleet.failures_by_system.reshape(3, 2).sum(axis=1)
    expected = stats.power_divergence(counts, lambda_="log-likelihood")
    found = by_key(core.fit(fleet, "hpp", covariates=["site"]))["covariate:site"]
    assert (found.statistic, found.p_value) == pytest.approx(tuple(expected), rel=1e-4)


def test_without_wear_chi_square_is_withheld_and_a_bootstrap_answers():
    fit = core.fit(public_fleet("plane_7914.csv"), "kijima2", intervals="wald")
    assert by_key(fit)["minimal_repair"].p_value is None
    assert by_key(fit, "bootstrap", 39, 0)["constant_rate"].p_value > 0.1


def test_a_searched_memory_is_paid_for():
    process = Process("ara", {"shape": 2.5, "scale": 1.0, "theta": 0.4}, math.inf)
    fleet = process.draw(empty_windows([5.0] * 6), np.random.default_rng(0))
    searched = core.fit(fleet, "ara", intervals="wald")
    given = core.fit(fleet, "ara", memory=searched.memory, intervals="wald")
    ratio = by_key(searched)["minimal_repair"].p_value / by_key(given)["minimal_repair"].p_value
    assert ratio == pytest.approx(fleet.failures_by_system.max())


@pytest.mark.parametrize(
    ("truth", "values", "model", "rejected"),
    [
        ("renewal", {"shape": 2.5, "scale": 1.0}, "renewal", set()),
        ("renewal", {"shape": 2.5, "scale": 1.0}, "hpp", {"fit_gaps"}),
        ("nhpp", {"shape": 1.5, "scale": 2.0}, "hpp", {"fit_ages"}),
    ],
)
def test_goodness_of_fit_finds_what_a_model_misses(truth, values, model, rejected):
    fleet = Process(truth, values).draw(empty_windows([15.0] * 6), np.random.default_rng(2))
    tests = goodness_of_fit(core.fit(fleet, model, intervals="wald"), 59, 0)
    assert {key for key, evidence in tests.items() if evidence.rejects(0.95)} == rejected


def test_the_mean_age_of_two_parts_by_hand():
    values = {"shape": 2.0, "scale": 1.0}
    problem = core.fit(FLEET, "mai", memory=2, fix=values).problem
    assert Pieces.whole(problem).virtual_age(values)[:3] == pytest.approx([1, (2 + 3) / 2, (1 + 3) / 2])

import math

import numpy as np
import pytest
from scipy import stats

import core
from core.estimation.assessment.likelihood_ratio import ratio_tests
from core.estimation.inference.few_systems import FewSystems, between_systems
from tests.samples import fleet_of_rows

COUNTS = np.array([1900, 2100, 2000, 2200, 2150, 2350])
SITE = np.array([0, 0, 0, 1, 1, 1])


@pytest.fixture(scope="module")
def fleet():
    """With so many failures each system's log rate is known, and the fit is a regression on six values."""
    rows, site = [], []
    for system, count in enumerate(COUNTS):
        rows += [(str(system), 100 * age, "failure") for age in np.random.default_rng(system).random(count)]
        rows.append((str(system), 100.0, "end"))
        site += [SITE[system]] * (count + 1)
    return fleet_of_rows(rows, columns={"site": np.array(site, float)})


@pytest.mark.parametrize("intervals", ["profile", "wald"])
def test_a_difference_between_frail_systems_gets_students_limits(fleet, intervals):
    student = stats.ttest_ind(np.log(COUNTS[3:]), np.log(COUNTS[:3]))
    fit = core.fit(fleet, "hpp", covariates=["site"], frailty=True, intervals=intervals)
    site = fit.parameters["site"]
    assert (site.lower, site.upper) == pytest.approx(student.confidence_interval(), abs=0.003)
    test = next(test for test in ratio_tests(fit) if test.key == "covariate:site")
    assert test.evidence.p_value == pytest.approx(student.pvalue, rel=0.03)


def test_the_variance_gets_the_limits_of_a_chi_square(fleet):
    logs = np.log(COUNTS).reshape(2, 3)
    squares = ((logs - logs.mean(axis=1, keepdims=True)) ** 2).sum()
    expected = squares / stats.chi2.ppf([0.975, 0.025], 4) - 1 / COUNTS.mean()
    found = core.fit(fleet, "hpp", covariates=["site"], frailty=True).parameters["frailty_variance"]
    assert (found.lower, found.upper) == pytest.approx(expected, rel=0.05)


def test_without_an_estimated_frailty_limits_are_the_usual_ones(fleet):
    for options in ({}, {"frailty": True, "fix": {"frailty_variance": 0.01}}):
        site = core.fit(fleet, "hpp", covariates=["site"], intervals="wald", **options).parameters["site"]
        assert site.upper - site.estimate == pytest.approx(1.959964 * site.se)


def test_cox_limits_and_p_values_allow_for_few_systems(fleet):
    site = core.fit(fleet, "cox-ag", covariates=["site"]).parameters["site"]
    error = site.se * 6 / 4
    assert site.upper - site.estimate == pytest.approx(2.776445 * error)
    assert site.p_value == pytest.approx(2 * stats.t.sf(abs(site.estimate) / error, 4))


def test_many_systems_need_no_allowance():
    many = FewSystems(1e7, 3)
    for variance in (False, True):
        both = (*many.reach(0.95, variance=variance), *many.depth(0.95, variance=variance))
        assert both == pytest.approx([1.96] * 4, abs=0.002)


def test_more_effects_than_systems_still_give_limits():
    assert all(0 < each < math.inf for each in FewSystems(2, 5).depth(0.5, variance=True))


def test_a_column_that_changes_within_systems_is_told_apart():
    matrix = np.array([[1, 0], [1, 1], [1, 0], [3, 1], [3, 0]], float)
    assert between_systems(matrix, np.array([0, 0, 0, 1, 1])).tolist() == [True, False]

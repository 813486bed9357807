import math

import numpy as np
import pytest
from scipy.stats import rankdata

from core.estimation.cox import diagnostics
from core.estimation.cox.scripting import fit
from tests.core.estimation.cox import brute_force
from tests.core.estimation.cox.fleets import random_fleet
from tests.samples import fleet_of

# With a rate ratio of 2 for A, the total risk is 4 at ages 2 and 5, and 2 at age 7, once A has gone.
FLEET = fleet_of({"A": ([2, 5], 6), "B": ([2, 7], 8), "C": ([], 8)}, columns={"x": [1, 1, 1, 0, 0, 0, 0]})
DOUBLED = {"covariates": ["x"], "fix": {"x": math.log(2)}}


def test_breslow_baseline_by_hand():
    (baseline,) = diagnostics.baselines(fit(FLEET, "cox-ag", **DOUBLED), 5)
    assert baseline.time == pytest.approx([2, 5, 7])
    assert baseline.cumulative == pytest.approx([2 / 4, 3 / 4, 5 / 4])


def test_baselines_by_stratum_by_hand():
    first, second = diagnostics.baselines(fit(FLEET, "cox-pwp-gap", **DOUBLED), 5)
    assert (first.stratum, second.stratum) == ("failure 1", "failure 2")
    assert second.time == pytest.approx([3, 5])
    assert second.cumulative == pytest.approx([1 / 3, 4 / 3])


def test_an_estimated_baseline_is_that_of_the_reference_level():
    estimated = fit(FLEET, "cox-ag", covariates=["x"])
    ratio = math.exp(estimated.parameters["x"].estimate)
    assert diagnostics.baselines(estimated, 1)[0].cumulative[0] == pytest.approx(2 / (ratio + 2))


def test_cox_snell_residuals_by_hand():
    residuals, censored = diagnostics.cox_snell_residuals(fit(FLEET, "cox-ag", **DOUBLED))
    assert residuals == pytest.approx([1, 1 / 2, 0 + 1, 1 / 2, 3 / 4, 0 + 1, 5 / 4 + 1])
    assert censored.tolist() == [False, False, True, False, False, True, True]
    assert diagnostics.exponential_order_statistics(3) == pytest.approx([1 / 3, 5 / 6, 11 / 6])


@pytest.mark.parametrize("systems", [6, 20])
def test_proportionality_is_the_score_test_for_a_drifting_effect(systems):
    fleet = random_fleet(4, systems)
    result = fit(fleet, "cox-ag", covariates=["load"], proportionality=True)
    rows = brute_force.stretches(fleet, "cox-ag", ["load"])
    times = [row[3] for row in rows if row[4]]
    rank = dict(zip(times, rankdata(times) / len(times), strict=True))

    def likelihood(point, weights=None):
        return brute_force.log_likelihood(rows, point[:1], True, weights, lambda time: point[1] * rank[time])

    null = [result.parameters["load"].estimate, 0]
    information = -brute_force.hessian(likelihood, null)
    adjusted = np.array([-information[0, 1] / information[0, 0], 1])
    variance = np.sum((brute_force.system_scores(likelihood, null, systems) @ adjusted) ** 2)
    if systems < 20:
        variance = max(variance, adjusted @ information @ adjusted)
    expected = brute_force.gradient(likelihood, null)[1] ** 2 / variance
    assert result.proportionality[0].statistic == pytest.approx(expected, rel=1e-3)

import math

import numpy as np
import pytest
from scipy import optimize, stats

import core
from core.estimation.models.process import Process, empty_windows
from core.runtime.errors import Cancelled
from core.runtime.progress import Monitor
from tests.fleets import poisson_fleet
from tests.samples import fleet_of

TIMES, END = [0.7, 2.9, 3.3, 5.1, 6.0, 6.8, 7.7, 8.1, 8.9, 9.4, 9.7], 10.0
ONE = fleet_of({"a": (TIMES, END)}, step=1e-6)


def test_the_power_law_of_one_system_by_hand():
    shape = len(TIMES) / sum(math.log(END / time) for time in TIMES)
    fit = core.fit(ONE, "nhpp", intervals="wald")
    assert fit.parameters["shape"].estimate == pytest.approx(shape, rel=1e-6)
    assert fit.parameters["shape"].se == pytest.approx(shape / math.sqrt(11), rel=1e-4)
    assert fit.parameters["shape"].upper == pytest.approx(
        shape * math.exp(1.959964 / math.sqrt(11)), rel=1e-4
    )
    assert fit.derived["lambda"].estimate == pytest.approx(11 / END**shape, rel=1e-5)
    assert fit.aicc == pytest.approx(4 - 2 * fit.log_likelihood + 12 / 8)
    assert fit.bic == pytest.approx(2 * math.log(11) - 2 * fit.log_likelihood)


def test_profile_limits_of_a_constant_rate_by_hand():
    def fall(scale):
        return 11 * math.log(scale * 11 / END) + END / scale - 11 - stats.chi2.ppf(0.9, 1) / 2

    found = core.fit(ONE, "hpp", intervals="profile", level=0.9).parameters["scale"]
    expected = optimize.brentq(fall, 0.1, END / 11), optimize.brentq(fall, END / 11, 9)
    assert (found.lower, found.upper) == pytest.approx(expected, rel=1e-3)


def test_holding_a_parameter_at_a_profile_limit_costs_half_a_chi_square():
    random = np.random.default_rng(4)
    values = {"shape": 2.5, "scale": 1.5, "theta": 0.5, "frailty_variance": 0.5}
    windows = poisson_fleet(random, [8.0] * 25, 0.0, columns={"load": random.normal(size=25)})
    fleet = Process("kijima2", values).draw(windows, random, 0.5 * windows.columns["load"])
    options = {"covariates": ["load"], "frailty": True}
    fit = core.fit(fleet, "kijima2", intervals="profile", **options)
    costs = {
        name: [
            fit.log_likelihood
            - core.fit(fleet, "kijima2", fix={name: limit}, intervals="wald", **options).log_likelihood
            for limit in (found.lower, found.upper)
        ]
        for name, found in fit.parameters.items()
    }
    assert costs["shape"] + costs["theta"] == pytest.approx([1.9207] * 4, abs=0.01)
    # What rests on the 25 systems costs what it would in a regression with 23 degrees of freedom.
    student, ratios = 12.5 * math.log1p(2.0687**2 / 23), np.array([38.076, 11.689]) / 25
    assert costs["load"] == pytest.approx([student] * 2, abs=0.01)
    assert costs["frailty_variance"] == pytest.approx(12.5 * (ratios - 1 - np.log(ratios)), abs=0.01)
    assert 1.93 < costs["scale"][0] == pytest.approx(costs["scale"][1], abs=0.01)
    assert costs["scale"][0] < student


def test_a_limit_reaches_the_end_of_the_range():
    fleet = Process("nhpp", {"shape": 3.0, "scale": 1.0}).draw(
        empty_windows([2.0] * 4), np.random.default_rng(1)
    )
    assert core.fit(fleet, "kijima1", intervals="profile").parameters["theta"].upper == 1


def test_bootstrap_limits_of_the_shape_are_near_the_exact_ones():
    """Given n failures of one system, 2 n shape / estimate is chi-square with 2 n degrees of freedom."""
    fleet = poisson_fleet(np.random.default_rng(0), [6.0], shape=2.0)
    count = fleet.failure_count
    found = core.fit(fleet, "nhpp", intervals="bootstrap", replicates=599, level=0.8).parameters["shape"]
    exact = found.estimate * stats.chi2.ppf([0.1, 0.9], 2 * count) / (2 * count)
    assert (found.lower, found.upper) == pytest.approx(exact, rel=0.035)


def test_a_bootstrap_follows_its_seed():
    def limits(seed):
        return core.fit(ONE, "hpp", intervals="bootstrap", replicates=49, seed=seed).parameters["scale"]

    assert limits(1) == limits(1) != limits(2)


def test_a_bootstrap_can_be_cancelled():
    monitor = Monitor(lambda _, label: label == "Bootstrapping" and monitor.cancel())
    with pytest.raises(Cancelled), monitor:
        core.fit(ONE, "nhpp", intervals="bootstrap", replicates=10**6)

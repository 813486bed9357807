"""Fits, draws and residuals where some time was not observed."""

import numpy as np
import pytest

import core
from core.estimation.assessment.curves import FleetCurves
from core.estimation.assessment.residuals import Residuals
from core.estimation.models.process import Process, empty_windows
from core.estimation.models.registry import FAMILIES
from core.estimation.prediction.practice import usual_pm_interval
from core.history.fleet import Spans
from core.history.pausing import with_unobserved
from core.runtime.errors import InputError
from tests.samples import fleet_of_counts, fleet_of_rows

ROWS = [("A", 1.1, "failure"), ("A", 2, "pause"), ("A", 6, "resume"), ("A", 7.3, "failure"), ("A", 10, "end")]
ROWS += [("B", 0.4, "failure"), ("B", 3.7, "failure"), ("B", 4, "end")]
FLEET = fleet_of_rows(ROWS, columns={"x": [1, 1, 1, 1, 1, 0, 0, 0]})


def windows(count):
    return with_unobserved(
        empty_windows(np.full(count, 8.0)), Spans(np.arange(count), np.full(count, 2.0), np.full(count, 5.0))
    )


def test_a_constant_rate_by_hand():
    fit = core.fit(FLEET, "hpp")
    assert fit.parameters["scale"].estimate == pytest.approx(10 / 4)
    assert Residuals.of(fit.problem, fit.values).value == pytest.approx(
        np.array([1.1, 2.2, 2.7, 0.4, 3.3, 0.3]) * 0.4
    )
    # Nobody is watched from 4 to 6, so the fitted curve stays flat there, as the MCF does.
    assert FleetCurves(fit.problem).mcf(fit.values)[-1] == pytest.approx(8 * 0.4)


@pytest.mark.parametrize("name", FAMILIES)
def test_no_failure_is_drawn_in_a_pause(name):
    drawn = Process(name, FAMILIES[name].example, 2).draw(windows(20), np.random.default_rng(0))
    ages = drawn.time[drawn.failed]
    assert np.any(ages > 5) and not np.any((ages > 2) & (ages < 5))
    assert drawn.exposure == 20 * 5


def test_age_runs_on_in_a_drawn_pause():
    drawn = Process("nhpp", {"shape": 2.0, "scale": 2.0}).draw(windows(2000), np.random.default_rng(0))
    assert drawn.failure_count / 2000 == pytest.approx((2**2 + 8**2 - 5**2) / 4, abs=0.3)


@pytest.mark.parametrize(
    ("model", "options", "remembers"),
    [
        ("nhpp", {}, False),
        ("renewal", {}, True),
        ("cox-ag", {"covariates": ["x"]}, False),
        ("cox-pwp-gap", {"covariates": ["x"]}, True),
        ("maintenance-quality", {}, True),
    ],
)
def test_a_model_with_memory_states_its_assumption_and_none_takes_counts(model, options, remembers):
    assert (
        any(note.code == "unobserved-time" for note in core.fit(FLEET, model, **options).notes) == remembers
    )
    with pytest.raises(InputError, match="needs the time of each failure"):
        core.fit(fleet_of_counts([("A", 0, 5, 3), ("A", 5, 9, 2)]), model, **options)


def test_a_pause_does_not_lengthen_the_usual_interval_of_preventive_work():
    rows = [("A", age, "pm") for age in (10, 20, 70, 80)] + [
        ("A", 25, "pause"),
        ("A", 65, "resume"),
        ("A", 85, "end"),
    ]
    assert usual_pm_interval(fleet_of_rows(rows)) == 10

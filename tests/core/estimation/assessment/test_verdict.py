import numpy as np
import pytest

import core
from core.analyses.models.findings import repair_findings
from core.estimation.assessment.choice import ModelChoice
from core.estimation.assessment.diagnosis import verdict_of
from core.estimation.investigation import Investigation
from core.estimation.models.process import Process, empty_windows
from tests.fleets import poisson_fleet
from tests.samples import public_fleet


def headlines(fleet, **choice):
    return [
        item.headline
        for item in repair_findings(verdict_of(Investigation(fleet), ModelChoice(**choice)), None)
    ]


def test_the_trucks_wear_and_repairs_offset_it():
    first, second = core.analyse(public_fleet("dump_trucks.csv"), "models").findings
    assert first.headline == "The systems wear, but repairs offset the wear, so the rate is steady."
    assert "40%" in first.detail  # Colosimo's theta is 0.60.
    assert second.headline.endswith("models cannot be told apart.")


def test_a_constant_rate_is_enough_for_the_plane():
    assert headlines(public_fleet("plane_7914.csv")) == [
        "A constant rate is enough to describe these failures."
    ]


@pytest.mark.parametrize("step", [None, 0.5])
@pytest.mark.simulation
def test_effects_are_not_invented(step):
    """With a true size of 5%, more than 11 claims in 120 would have a chance of 2%."""
    random = np.random.default_rng(7)
    fleets = (poisson_fleet(random, [15.0] * 4, step=step) for _ in range(120))
    assert sum(verdict_of(Investigation(fleet), ModelChoice()).rate_varies for fleet in fleets) <= 11


def test_merged_coarse_times_are_not_taken_for_wear():
    fleet = poisson_fleet(np.random.default_rng(0), [400.0] * 5, 0.6, step=1.0)
    assert core.fit(fleet, "renewal", same_time="merge").parameters["shape"].lower > 1.3
    assert headlines(fleet, same_time="merge") == ["The data cannot show what repairs achieve."]


def test_unlike_systems_are_not_taken_for_bursts():
    random = np.random.default_rng(0)
    assert headlines(poisson_fleet(random, [10.0] * 40, random.gamma(1, 1, 40)))[0].startswith("A constant")


def test_a_trend_of_another_form_is_not_credited_to_repairs():
    levelling = Process("bbip", {"early_rate": 1e-9, "early_scale": 1.0, "late_rate": 3.0, "late_scale": 3.0})
    verdict = verdict_of(
        Investigation(levelling.draw(empty_windows([15.0] * 60), np.random.default_rng(0))), ModelChoice()
    )
    assert verdict.rejects(verdict.p_minimal)
    assert not verdict.repairs_matter


@pytest.mark.parametrize(
    ("name", "values", "expected"),
    [
        (
            "nhpp",
            {"shape": 2.0, "scale": 3.0},
            "The systems wear, and the data does not show that repairs help.",
        ),
        ("nhpp", {"shape": 0.5, "scale": 0.1}, "Failures grow rarer with age"),
        ("renewal", {"shape": 0.6, "scale": 0.7}, "Failures come in bursts"),
        (
            "kijima1",
            {"shape": 3.5, "scale": 2.0, "theta": 0.15},
            "The systems wear, and repairs take back only",
        ),
    ],
)
def test_true_effects_are_named(name, values, expected):
    fleet = Process(name, values).draw(empty_windows([12.0] * 12), np.random.default_rng(1))
    assert headlines(fleet)[0].startswith(expected)


@pytest.mark.parametrize(
    ("theta_pm", "expected"), [(0.1, "Preventive work helps."), (1.0, "The data does not show")]
)
def test_preventive_work(theta_pm, expected):
    values = {"shape": 2.5, "scale": 3.0, "theta": 0.8, "theta_pm": theta_pm}
    fleet = Process("kijima2", values, None, "estimated").draw(
        empty_windows([16.0] * 12, 5.0), np.random.default_rng(1)
    )
    assert headlines(fleet)[1].startswith(expected)

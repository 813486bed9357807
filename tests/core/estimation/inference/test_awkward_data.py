"""Thin or awkward data gets a note or a refusal that names the cause."""

import json
import logging

import numpy as np
import pytest
from hypothesis import given, settings

import core
from core.estimation.inference import ranking
from tests.fleets import poisson_fleet, small_fleets
from tests.samples import fleet_of

AWKWARD = {
    "one failure": ({"a": ([3.7], 10)}, "few-failures"),
    "one failure at the end": ({"a": ([3.7], 3.7)}, "few-failures"),
    "two failures": ({"a": ([3.7], 10), "b": ([1.1], 4)}, "few-failures"),
    "same day": ({"a": ([300, 300, 300, 710, 711, 950], 1000)}, "same-time"),
    "age zero": ({"a": ([0, 210, 540, 711, 950], 1000), "b": ([], 0)}, "same-time"),
    "equal gaps": ({"a": (list(range(100, 1300, 100)), 1200)}, "coarse-times"),
}


def codes(fit):
    return {note.code for note in fit.notes}


@pytest.fixture
def no_failed_model(caplog):
    yield
    assert [record.getMessage() for record in caplog.get_records("call")] == []


@pytest.mark.parametrize("case", AWKWARD)
def test_every_model_says_what_is_wrong(case, no_failed_model):
    histories, code = AWKWARD[case]
    fleet = fleet_of(histories)
    section = core.analyse(fleet, "models")
    assert not section.values["verdict"]["repair_effect"] or case == "equal gaps"
    for fit in core.compare(fleet):
        assert code in codes(fit), fit.model


def test_one_failure_gives_no_limits_for_two_parameters():
    fit = core.fit(fleet_of({"a": ([3.7], 10)}), "nhpp")
    assert {(found.se, found.lower, found.upper) for found in fit.parameters.values()} == {(None, None, None)}


def test_exactly_equal_gaps_are_degenerate_and_never_win():
    fleet = fleet_of({"a": (list(range(100, 1300, 100)), 1200)}, step=0.01)
    fits = {fit.model: fit for fit in core.compare(fleet, ["renewal", "hpp", "kijima1"])}
    assert next(iter(fits)) == "hpp"
    assert "degenerate" in codes(fits["renewal"])
    assert (fits["renewal"].weight, fits["renewal"].parameters["shape"].se) == (0, None)


@settings(max_examples=8)
@given(fleet=small_fleets(at_entry=True))
def test_any_small_fleet_is_analysed_without_a_failed_model(fleet):
    section = core.analyse(fleet, "models")
    assert [note.text for note in section.notes if "computation failed" in note.text] == []
    json.dumps(section.values)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"load": [2.0] * 4}, "“load” is constant"),
        ({"load": [1, 2, 3, 4], "twice": [2, 4, 6, 8]}, "“twice” is collinear with “load”"),
        ({"load": [1, np.nan, 3, 4]}, "“load” is missing"),
        ({"shape": [1, 2, 3, 4]}, "has the name of a model parameter"),
    ],
)
def test_unusable_covariates_are_named(columns, message):
    fleet = poisson_fleet(np.random.default_rng(0), [9] * 4, columns=columns)
    with pytest.raises(core.InputError, match=message):
        core.fit(fleet, "nhpp", covariates=list(columns))


@pytest.mark.parametrize(("idle", "named"), [("c", "“c” in “site”"), ("a", "reference level “a”")])
def test_a_level_with_no_failures_has_no_limits_from_curvature(idle, named):
    sites = np.array(list("aabbcc"))
    fleet = poisson_fleet(np.random.default_rng(0), [9] * 6, 1.0 * (sites != idle), columns={"site": sites})
    fit = core.fit(fleet, "nhpp", covariates=["site"])
    assert fit.parameters["site=c"].se is None
    assert any(note.code == "not-identified" and named in note.text for note in fit.notes)


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        ("weibull", {}, "no model “weibull”"),
        ("nhpp", {"memory": 3}, "no memory"),
        ("mai", {"memory": "inf"}, "must be finite"),
        ("ara", {"memory": 0}, "whole number"),
        ("ara", {"fix": {"theta": 2}}, "from 0 to 1"),
        ("ara", {"fix": {"rho": 0.5}}, "not a parameter"),
        ("brown-proschan", {"frailty": True}, "hidden repairs"),
        ("ari", {"memory": 1, "fix": {"shape": 0.3, "scale": 1, "theta": 0}}, "intensity is negative"),
        ("nhpp", {"colour": "red"}, "does not apply"),
    ],
)
def test_options_without_a_sound_likelihood_are_refused(model, options, message):
    with pytest.raises(core.InputError, match=message):
        core.fit(poisson_fleet(np.random.default_rng(0), [9] * 3), model, **options)


def test_a_model_that_fails_does_not_stop_the_others(monkeypatch, caplog):
    real = ranking.fit_problem

    def fragile(problem, level):
        return np.linalg.inv(np.zeros((2, 2))) if problem.name == "nhpp" else real(problem, level)

    monkeypatch.setattr(ranking, "fit_problem", fragile)
    with caplog.at_level(logging.CRITICAL):
        fits = core.compare(poisson_fleet(np.random.default_rng(0), [9] * 3), ["hpp", "nhpp", "renewal"])
    assert {fit.model for fit in fits} == {"hpp", "renewal"}
    assert sum(fit.weight for fit in fits) == pytest.approx(1)


def test_a_covariate_far_from_zero_keeps_its_effect_and_gets_a_note():
    years = np.repeat([2000.0, 2001.0], 3)
    fleet = poisson_fleet(np.random.default_rng(0), [20] * 6, np.repeat([1, 3], 3), columns={"year": years})
    counts = fleet.failures_by_system.reshape(2, 3).sum(axis=1)
    section = core.analyse(fleet, "models", model="hpp", covariates=["year"], compare=False)
    found = section.values["fit"]["parameters"]["year"]
    assert found["estimate"] == pytest.approx(np.log(counts[1] / counts[0]), abs=1e-5)
    assert found["se"] == pytest.approx(np.sqrt(np.sum(1 / counts)), rel=1e-3)
    assert any("Subtract a typical value" in note.text for note in section.notes)

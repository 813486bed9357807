"""Preventive work by kind and with its memory, and harmful work, on every baseline."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import core
from core.estimation.assessment.pieces import Pieces
from core.estimation.models.model import ModelForm, Variant, collect_terms, replay
from core.estimation.models.process import Process
from core.estimation.models.registry import FAMILIES
from core.history.fleet import WORK_KIND
from core.history.work_kinds import WorkKinds
from tests.core.estimation.models import brute_force
from tests.fleets import serviced_and_overhauled
from tests.samples import fleet_of, fleet_of_rows, public_fleet

KINDS = ("oil", "overhaul")
WITH_WORK = [name for name, family in FAMILIES.items() if "by-kind" in family.pm_effects]


def coded(codes, random):
    """Two systems, one of which enters late, on which these jobs fall among failures."""
    rows, column = [], []
    for name, own in zip("ab", (codes[::2], codes[1::2]), strict=True):
        events = random.permutation([*own, *[""] * 5]).tolist()
        ages = 0.3 + np.cumsum(random.uniform(0.1, 0.6, len(events) + 1))
        rows += zip(
            [name] * len(ages), ages, [*("pm" if code else "failure" for code in events), "end"], strict=True
        )
        column += [*events, ""]
    return fleet_of_rows(rows, entry={"b": 0.3}, columns={WORK_KIND: column})


@pytest.mark.parametrize("baseline", ["power-law", "log-linear", "linear"])
@pytest.mark.parametrize("name", WITH_WORK)
@settings(max_examples=10)
@given(
    seed=st.integers(0, 10**6),
    pm_effect=st.sampled_from(["by-kind", "by-kind", "estimated", "none"]),
    pm_memory=st.sampled_from([1, math.inf]),
    memory=st.sampled_from([1, 2, 3, 4, 6, 7, math.inf]),
    harmful=st.booleans(),
)
def test_the_likelihood_is_that_of_the_definition(
    name, baseline, seed, pm_effect, pm_memory, memory, harmful
):
    random, family, fitted = np.random.default_rng(seed), FAMILIES[name], pm_effect != "none"
    fleet, harmful = coded([*KINDS] * 5, random), harmful and (fitted or "theta" in family.example)
    form = ModelForm(baseline, pm_memory if fitted else math.inf, harmful)
    memory = memory if name in ("ara", "ari") else None
    values = family.example_for(Variant(1, fitted, form=form, kinds=KINDS * (pm_effect == "by-kind")))
    values |= {key: random.choice([0, 0.3, 0.8, 1, 1 + 0.2 * harmful]) for key in values if "theta" in key}
    expected = brute_force.log_likelihood(
        fleet, name, values | {"pm_memory": form.pm_memory}, memory, pm_effect
    )
    fit = core.fit(fleet, name, fix=values, memory=memory, pm_effect=pm_effect, **form._asdict())
    assert fit.log_likelihood == pytest.approx(expected, abs=1e-7)
    # The plots read the states; simulation and forecasts step from event to event.
    pieces, (model, stretches) = Pieces.whole(fit.problem), (fit.problem.model, fit.problem.stretches)
    drawn = pieces.log_intensity(values)[fleet.failed].sum() - pieces.expected(values).sum()
    stepped = collect_terms(model, stretches, values, replay(model, stretches, values))
    assert [drawn, stepped.log_intensity.sum() - stepped.integral.sum()] == pytest.approx(
        [expected] * 2, abs=1e-7
    )


def test_a_case_by_hand():
    # The age is 2 at the oil change, which halves it; 2 at the failure, which adds half; 4 at the overhaul,
    # which leaves a quarter; and 2 at the end. With h = 1 + age, the stretches integrate to 4, 2.5, 4.5, 2.5.
    rows = [("a", 2, "pm"), ("a", 3, "failure"), ("a", 4, "pm"), ("a", 5, "end")]
    rows += [("b", 1e-12 * job, "pm") for job in range(1, 9)] + [("b", 1e-11, "end")]
    codes = ["oil", "", "overhaul", "", *KINDS * 4, ""]
    values = {"initial_rate": 1, "slope": 1, "theta": 1.5, "theta_pm[oil]": 0.5, "theta_pm[overhaul]": 0.25}
    fleet = fleet_of_rows(rows, columns={WORK_KIND: codes}, step=0.0)
    fit = core.fit(fleet, "kijima2", fix=values, baseline="linear", pm_effect="by-kind", harmful=True)
    assert fit.log_likelihood == pytest.approx(math.log(3) - 13.5)


def test_each_kinds_effect_is_recovered_from_simulation():
    true = {"intercept": -1.0, "trend": 0.6, "theta": 0.9, "theta_pm[oil]": 0.7, "theta_pm[overhaul]": 0.2}
    windows = serviced_and_overhauled(120, kinds=KINDS)
    fleet = Process("kijima2", true, None, "by-kind", ModelForm("log-linear")).draw(
        windows, np.random.default_rng(0)
    )
    fit = core.fit(
        fleet, "kijima2", baseline="log-linear", pm_effect="by-kind", intervals="wald", level=0.999
    )
    for name, value in true.items():
        assert fit.parameters[name].lower < value < fit.parameters[name].upper, name
    assert fit.parameters["theta_pm[overhaul]"].upper < fit.parameters["theta_pm[oil]"].lower
    assert fit.derived["pm_efficiency[oil]"].estimate == 1 - fit.values["theta_pm[oil]"]


def test_a_forecast_carries_each_kind_on_at_its_own_interval():
    values = {"shape": 2, "scale": 1, "theta_pm[service]": 1, "theta_pm[overhaul]": 0}
    rows = [("a", age, "pm") for age in range(1, 21)] + [("a", 20.5, "failure"), ("a", 21, "end")]
    codes = ["service", "service", "service", "overhaul"] * 5 + ["", ""]
    fleet = fleet_of_rows(rows, columns={WORK_KIND: codes}, step=0.0)
    found = core.analyse(fleet, "forecast", model="nhpp", pm_effect="by-kind", fix=values, horizon=9).values
    # From the age 1 to the overhaul at 4, a whole cycle, and 2 more.
    assert found["fleet"]["expected"] == pytest.approx(15 + 16 + 4, rel=0.02)


def test_a_linear_baseline_reaches_a_zero_start_and_a_vanishing_end():
    late = fleet_of({"a": ([7.01, 8.503, 9.107, 9.711], 10.0)})
    fit = core.fit(late, "nhpp", baseline="linear")
    # With no initial rate, the slope is 2n/T².
    assert fit.optimum.sound
    assert fit.values == pytest.approx({"initial_rate": 0, "slope": 0.08}, abs=1e-5)
    early = fleet_of({"a": ([0.289, 0.893, 1.497, 2.99], 10.0)})
    assert core.fit(early, "nhpp", baseline="linear").values == pytest.approx(
        {"initial_rate": 0.8, "slope": -0.08}, rel=1e-3
    )
    with pytest.raises(core.InputError, match="cannot have produced"):
        core.fit(early, "nhpp", baseline="linear", fix={"initial_rate": 0.8, "slope": -0.1})


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("mai", {"baseline": "linear"}, "cannot have a linear baseline"),
        ("hpp", {"baseline": "power-law"}, "cannot have a power-law baseline"),
        ("nhpp", {"baseline": "constant"}, "“baseline” is “power-law”"),
        ("nhpp", {"harmful": True}, "has no theta"),
        ("nhpp", {"pm_memory": 1}, "not estimated in this fit"),
        ("kijima1", {"pm_memory": 2}, "1 or “inf”"),
        ("geometric", {"pm_effect": "by-kind"}, "no age or intensity"),
        ("kijima1", {"fix": {"theta": 1.2}}, "from 0 to 1"),
    ],
)
def test_a_combination_that_makes_no_sense_is_refused(name, options, message):
    with pytest.raises(core.InputError, match=message):
        core.fit(coded([*KINDS] * 5, np.random.default_rng(0)), name, **options)


def test_kinds_with_few_jobs_are_told():
    random = np.random.default_rng(0)
    fit = core.fit(coded(["oil"] * 8 + ["paint"] * 2, random), "nhpp", pm_effect="by-kind", intervals="wald")
    assert [note.text for note in fit.notes if note.code == "few-jobs"] == [
        "“paint” has only 2 jobs, too few to say what it achieves."
    ]
    rare = coded(["oil"] * 6 + ["paint", "wash"] * 3, random)
    assert (WorkKinds.of(rare).names, WorkKinds.of(rare).jobs) == (("oil", "other"), (6, 6))
    fit = core.fit(rare, "nhpp", pm_effect="by-kind", intervals="wald")
    assert any("“paint” and “wash”" in note.text for note in fit.notes)
    for fleet in (coded(["oil", "paint", "wash"], random), replace(rare, columns={})):
        with pytest.raises(core.InputError, match="cannot be told apart by kind"):
            core.fit(fleet, "nhpp", pm_effect="by-kind")


def test_spellings_of_one_code_are_one_kind():
    kinds = WorkKinds.of(coded(["Révision"] * 4 + ["REVISION"] * 2 + ["oil"] * 5, np.random.default_rng(0)))
    assert (kinds.names, kinds.jobs) == (("Révision", "oil"), (6, 5))


def test_a_model_that_equals_another_counts_once():
    fits = core.compare(public_fleet("dump_trucks.csv"), ["ara", "kijima1", "nhpp"], memory=1)
    by_name = {fit.model: fit for fit in fits}
    assert (by_name["kijima1"].same_as or by_name["ara"].same_as) in ("ara", "kijima1")
    odds = math.exp((by_name["nhpp"].aicc - by_name["ara"].aicc) / 2)
    assert by_name["ara"].weight + by_name["kijima1"].weight == pytest.approx(odds / (1 + odds))


def test_a_ranking_on_one_baseline_holds_only_the_models_that_take_it():
    fleet = coded([*KINDS] * 5, np.random.default_rng(0))
    section = core.analyse(
        fleet, "models", baseline="log-linear", pm_effect="none", memory=1, intervals="wald"
    )
    names = [entry["model"] for entry in section.values["ranking"]]
    assert len(names) == len(section.table("ranking").rows)
    assert {"hpp", "nhpp", "kijima1", "repair-history"} <= set(names)
    assert {"mai", "ara", "nhpp-loglinear"}.isdisjoint(names)

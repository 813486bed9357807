"""The battery that every registered model inherits."""

import math
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad

import core
from core.estimation.assessment.pieces import Pieces
from core.estimation.assessment.residuals import Residuals
from core.estimation.forecasting.present import present
from core.estimation.models.model import Memory, Model, ModelForm, Variant, collect_terms, replay
from core.estimation.models.process import Process, empty_windows
from core.estimation.models.registry import FAMILIES
from core.estimation.models.stretches import Stretches
from core.estimation.prediction.draws import the_estimate
from tests.core.estimation.models import brute_force
from tests.fleets import disguised
from tests.samples import fleet_of_rows

COMBINATIONS = [
    (name, baseline)
    for name, family in FAMILIES.items()
    for baseline in (None, *(other.name for other in family.baselines[1:]))
]
every_combination = pytest.mark.parametrize(("name", "baseline"), COMBINATIONS)


@st.composite
def histories(draw):
    """Unrounded ages, with late entry, pauses, preventive work, a changing load and sound systems."""
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    rows, entry = [], {}
    for index in range(draw(st.integers(2, 3))):
        entry[str(index)] = random.choice([0, 0, random.uniform(0.2, 2)])
        kinds = ["failure"] * (index == 0) + draw(
            st.lists(st.sampled_from(["failure"] * 3 + ["pm"]), max_size=6)
        )
        place = draw(st.integers(0, len(kinds)))
        kinds[place:place] = draw(st.sampled_from([[], ["pause", "resume"], ["pause", "pm", "resume"]]))
        ages = entry[str(index)] + np.cumsum(random.uniform(0.1, 1.5, len(kinds) + 1))
        rows += zip([str(index)] * len(ages), ages, [*kinds, "end"], strict=True)
    return fleet_of_rows(rows, entry=entry, columns={"load": random.normal(size=len(rows))})


def example(name, pm_effect="none", baseline=None):
    return FAMILIES[name].example_for(Variant(estimate_pm=pm_effect == "estimated", form=ModelForm(baseline)))


def pooled_effects(name):
    """Work by kind has its twins in test_effects.py."""
    return [effect for effect in FAMILIES[name].pm_effects if effect != "by-kind"]


def memories(name):
    return {Memory.NONE: [None], Memory.FINITE: [3, 1, 2], Memory.ANY: [2, 1, 3, math.inf]}[
        FAMILIES[name].memory
    ]


def value_at(fleet, name, values, **options):
    return core.fit(fleet, name, fix=values, **options).log_likelihood


@every_combination
@settings(max_examples=12)
@given(fleet=histories(), data=st.data())
def test_the_likelihood_is_that_of_the_definition_by_quadrature(name, baseline, fleet, data):
    family, memory = FAMILIES[name], data.draw(st.sampled_from(memories(name)))
    pm_effect = data.draw(st.sampled_from(pooled_effects(name))) if fleet.pm_count else "none"
    frailty = family.build(Variant()).proportional and data.draw(st.booleans())
    load = data.draw(st.sampled_from([0.0, 0.4]))
    values = (
        example(name, pm_effect, baseline) | {"load": load} | ({"frailty_variance": 0.3} if frailty else {})
    )
    expected = brute_force.log_likelihood(
        fleet, name, values, memory, pm_effect, load * fleet.columns["load"]
    )
    options = {"memory": memory, "pm_effect": pm_effect, "frailty": frailty, "covariates": ["load"]}
    fit = core.fit(fleet, name, fix=values, baseline=baseline, **options)
    assert fit.log_likelihood == pytest.approx(expected, abs=1e-7)
    pieces = Pieces.cut_at(fit.problem, np.array([0.7, 1.9, 2.0, 4.4]))
    at_failures = Pieces.whole(fit.problem).log_intensity(values)[fleet.failed]
    assert at_failures.sum() - pieces.expected(values).sum() == pytest.approx(expected, abs=1e-7)


@every_combination
@settings(max_examples=6)
@given(fleet=histories(), data=st.data())
def test_a_fast_likelihood_agrees_with_the_general_one(name, baseline, fleet, data):
    pm_effect = data.draw(st.sampled_from(pooled_effects(name)))
    memory = data.draw(st.sampled_from(memories(name)))
    model = FAMILIES[name].build(Variant(memory or 1, pm_effect == "estimated", form=ModelForm(baseline)))
    stretches, values = Stretches.of(fleet, pm_effect), example(name, pm_effect, baseline)
    with np.errstate(divide="ignore"):
        columns = {key: np.array([[value]]) for key, value in values.items()}
        fast = model.terms(stretches, columns), model.totals(stretches, columns)
    general = collect_terms(model, stretches, values, replay(model, stretches, values))
    totals = [terms.log_intensity.sum() - terms.integral.sum() for terms in (*fast, general)]
    assert totals[:2] == pytest.approx([totals[2]] * 2, abs=1e-9)


@every_combination
def test_the_next_failure_is_where_the_integral_reaches_its_exposure(name, baseline):
    model, values = (
        FAMILIES[name].build(Variant(2, form=ModelForm(baseline))),
        example(name, baseline=baseline),
    )
    start, exposure = np.array([0.0, 0.5, 3.0]), np.array([0.2, 1.0, 0.05])
    for find in (type(model).next_failure, Model.next_failure):
        time = find(model, model.fresh(3), values, start, exposure, np.full(3, 1e3))
        assert model.integral(model.fresh(3), values, start, time) == pytest.approx(exposure)


LAW = {"shape": 1.7, "scale": 2.3}


@pytest.mark.parametrize(
    ("name", "values", "memory", "simple", "simple_values"),
    [
        ("nhpp", {"shape": 1, "scale": 2.3}, None, "hpp", {"scale": 2.3}),
        ("ara", LAW | {"theta": 1}, 2, "nhpp", LAW),
        ("ara", LAW | {"theta": 0}, 2, "renewal", LAW),
        ("ara", LAW | {"theta": 0.4}, 1, "kijima1", LAW | {"theta": 0.4}),
        ("ara", LAW | {"theta": 0.4}, math.inf, "kijima2", LAW | {"theta": 0.4}),
        ("ari", LAW | {"theta": 1}, math.inf, "nhpp", LAW),
        ("mai", LAW, 1, "renewal", LAW),
        ("esi", LAW | {"rho": 0.3}, 1, "renewal", LAW),
        ("geometric", LAW | {"ratio": 1}, None, "renewal", LAW),
        ("nhpp-wll", LAW | {"trend": 0}, None, "nhpp", LAW),
        ("nhpp-loglinear", {"intercept": -math.log(2.3), "trend": 0}, None, "hpp", {"scale": 2.3}),
        ("brown-proschan", LAW | {"p": 0}, None, "nhpp", LAW),
        ("brown-proschan", LAW | {"p": 1}, None, "renewal", LAW),
    ],
)
@settings(max_examples=4)
@given(fleet=histories())
def test_special_cases_reduce(fleet, name, values, memory, simple, simple_values):
    expected = value_at(fleet, simple, simple_values, pm_effect="none")
    assert value_at(fleet, name, values, memory=memory, pm_effect="none") == pytest.approx(expected, abs=1e-9)


def drawn(name, baseline, systems, seed=1):
    process = Process(name, example(name, baseline=baseline), memories(name)[0], form=ModelForm(baseline))
    return process.draw(empty_windows(np.linspace(6, 12, systems)), np.random.default_rng(seed))


@every_combination
def test_units_names_and_row_order_change_nothing(name, baseline):
    fleet, options = (
        drawn(name, baseline, 8),
        {"baseline": baseline, "memory": memories(name)[0], "intervals": "wald"},
    )
    plain = core.fit(fleet, name, **options)
    for factor in (1e-6, 1e6):
        other = core.fit(disguised(fleet, factor), name, **options)
        shift = fleet.failure_count * math.log(factor)
        assert other.log_likelihood + shift == pytest.approx(plain.log_likelihood, abs=1e-5)
        assert [note.code for note in other.notes] == [note.code for note in plain.notes]


@every_combination
def test_parameters_are_recovered_from_simulation(name, baseline):
    fleet, true = drawn(name, baseline, 150), example(name, baseline=baseline)
    fit = core.fit(fleet, name, baseline=baseline, memory=memories(name)[0], intervals="wald", level=0.9999)
    assert fit.optimum.sound
    for parameter, truth in true.items():
        assert fit.parameters[parameter].lower < truth < fit.parameters[parameter].upper, parameter
    expected, found = Residuals.of(fit.problem, true).quantiles
    assert np.abs(np.exp(-expected) - np.exp(-found)).max() < 2 / math.sqrt(found.size)


@pytest.mark.parametrize(("name", "baseline"), [it for it in COMBINATIONS if it[1]])
def test_another_baseline_has_its_limits_and_its_forecast(name, baseline):
    fleet, options = drawn(name, baseline, 12), {"memory": memories(name)[0], "baseline": baseline}
    fit = core.fit(fleet, name, **options)
    wear = fit.problem.model.flat[0]
    at_the_limit = core.fit(fleet, name, fix={wear: fit.parameters[wear].lower}, intervals="wald", **options)
    assert 2 * (fit.log_likelihood - at_the_limit.log_likelihood) == pytest.approx(3.8415, abs=0.02)
    actions = [(age, "failure") for age in fleet.time[fleet.failed & (fleet.system == 0)]]
    rate = partial(brute_force.intensity, name, fit.values, options["memory"], actions)
    survival = present(fit.problem, the_estimate(fit), np.array([0])).reliability(np.array([0.4]))
    assert survival.item() == pytest.approx(math.exp(-quad(rate, fleet.end[0], fleet.end[0] + 0.4)[0]))


def test_exploding_failures_end_in_a_refusal():
    worsening = Process("repair-history", {"intercept": 0, "trend": 0, "repairs": 0.5})
    with pytest.raises(core.InputError, match="explode"):
        worsening.draw(empty_windows([50.0]), np.random.default_rng(0))


def test_failures_that_stop_end_the_simulation():
    fading = Process("nhpp-loglinear", {"intercept": math.log(3), "trend": -1.0})
    fleet = fading.draw(empty_windows([1e9] * 2000), np.random.default_rng(0))
    assert fleet.failure_count / 2000 == pytest.approx(3, abs=0.12)

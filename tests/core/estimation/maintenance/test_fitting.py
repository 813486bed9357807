import math
from dataclasses import asdict, replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.analyses.maintenance import ANALYSIS, MaintenanceSettings, maintenance_section
from core.estimation.investigation import Investigation
from core.estimation.maintenance.mechanism import Mechanism
from core.estimation.maintenance.options import MODEL, MaintenanceOptions
from core.estimation.maintenance.records import records_of
from core.estimation.maintenance.scripting import fit
from core.estimation.maintenance.simulation import simulate
from core.examples.turbines import MECHANISMS, simulated_turbines
from core.report.text import section_text
from core.runtime.errors import InputError
from core.sections.blocks import Question
from tests.fleets import disguised, small_fleets
from tests.samples import fleet_of, public_fleet

DROP = 1.920729
"""Half the 95% point of chi-square with one degree of freedom."""


def notes(result):
    return {note.code: note.text for note in result.notes}


@cache
def short_histories():
    return simulate({"Wear": Mechanism(2.5, 1, 0.5, 0.4, 0.7)}, np.full(60, 2.2), 0.8, seed=1)


@pytest.mark.simulation
def test_parameters_are_recovered_from_a_large_fleet():
    fleet = simulate(MECHANISMS, np.full(1000, 30_000), 8000)
    result = fit(fleet, MODEL, intervals="wald")
    for name, truth in MECHANISMS.items():
        for role, value in asdict(truth).items():
            found = result.parameters[f"{role}[{name}]"]
            assert abs(found.estimate - value) < 3 * found.se < 0.25 * value, (name, role)


@pytest.mark.simulation
def test_the_economies_recover_their_own_truth():
    truth = {"a": Mechanism(1, 1, 0.7, 0.5, 0.25), "b": Mechanism(1, 2, 0.7, 0.8, 0.64)}
    fleet = simulate(truth, np.full(400, 2.0), 0.9)
    result = fit(fleet, MODEL, baseline="constant", shared_q=True, kappa=True, intervals="wald")
    expected = {"scale[a]": 1, "q": 0.7, "p[a]": 0.5, "kappa": 2, "scale[b]": 2, "p[b]": 0.8}
    assert list(result.parameters) == list(expected)
    for name, value in expected.items():
        assert abs(result.parameters[name].estimate - value) < 3 * result.parameters[name].se, name


def test_without_severities_it_is_brown_and_proschans_model():
    # The maximum on plane 7914 was found independently.
    result = fit(public_fleet("plane_7914.csv"), MODEL)
    assert result.log_likelihood == pytest.approx(-122.92, abs=0.005)
    assert [result.parameters[name].estimate for name in ("shape", "pi")] == pytest.approx(
        [2.42, 0.19], abs=0.005
    )
    assert math.isnan(result.parameters["p"].estimate)
    assert result.parameter_count == 3
    assert "no severity column" in notes(result)["no-degraded"]
    assert "cannot tell" in maintenance_section(result).findings[0].headline


def test_at_a_profile_limit_the_best_fit_is_lower_by_the_right_amount():
    result = fit(short_histories(), MODEL)
    for name in ("shape", "scale", "q", "p"):
        for limit in (result.parameters[name].lower, result.parameters[name].upper):
            held = fit(short_histories(), MODEL, fix={name: limit}, intervals="wald")
            assert result.log_likelihood - held.log_likelihood == pytest.approx(DROP, abs=0.01), name


def test_limits_of_the_mean_life_are_those_of_its_own_profile():
    fixed = {"q": 0.5, "p": 0.4, "pi": 0.7}
    result = fit(short_histories(), MODEL, fix=fixed)
    life = result.mechanisms[0].estimates["mean_life"]
    profile = max(
        fit(
            short_histories(),
            MODEL,
            fix=fixed | {"shape": shape, "scale": life.upper / math.gamma(1 + 1 / shape)},
        ).log_likelihood
        for shape in np.linspace(2, 3, 41)
    )
    assert result.log_likelihood - profile == pytest.approx(DROP, abs=0.01)


def test_kappa_is_only_another_way_to_write_one_mechanism():
    free, tied = (fit(short_histories(), MODEL, kappa=kappa).mechanisms[0] for kappa in (False, True))
    assert tied.estimates["pi"].estimate == pytest.approx(free.estimates["pi"].estimate, abs=1e-3)
    assert tied.estimates["pi"].lower == pytest.approx(free.estimates["pi"].lower, abs=2e-3)


def test_the_tests_compare_with_the_fits_of_the_simpler_models():
    result = fit(short_histories(), MODEL, intervals="wald")
    for name, value in (("perfect_repair", 1), ("minimal_repair", 0)):
        simpler = fit(short_histories(), MODEL, fix={"p": value, "pi": value}, intervals="wald")
        test = result.mechanisms[0].tests[name]
        assert test.statistic == pytest.approx(2 * (result.log_likelihood - simpler.log_likelihood), abs=1e-4)
        one, two = math.erfc(math.sqrt(test.statistic / 2)), math.exp(-test.statistic / 2)
        assert test.p_value == pytest.approx((one + two) / 2)
        assert not simpler.mechanisms[0].tests


def test_unit_names_and_row_order_do_not_matter():
    fleet = short_histories()
    plain, other = (fit(each, MODEL, intervals="wald") for each in (fleet, disguised(fleet, 3600)))
    assert other.log_likelihood + fleet.failure_count * math.log(3600) == pytest.approx(plain.log_likelihood)
    for name, found in other.parameters.items():
        assert found.lower == pytest.approx(
            plain.parameters[name].lower * (3600 if name == "scale" else 1), rel=1e-3
        )


def test_the_compressor_is_fitted_with_its_doubts():
    result = fit(public_fleet("offshore_compressor.csv"), MODEL)
    assert [(each.critical, each.degraded) for each in result.mechanisms] == [(15, 24), (12, 30)]
    assert "5 with no mode, 1 with no severity" in notes(result)["unclassified"]
    assert "constant baselines" in notes(result)["few-failures"]
    assert "p[1]" in notes(result)["not-identified"]
    # A second ridge, of quick wear and a very alert crew, lies within the limits.
    assert result.parameters["shape[1]"].estimate < 1 < 2.5 < result.parameters["shape[1]"].upper
    assert result.parameters["q[1]"].upper > 0.95


@pytest.mark.parametrize(
    ("choice", "mechanisms", "failures", "rows"),
    [("external", ("1", "2"), 81, 87), ("drop", ("1", "2"), 81, 82), ("keep", ("1", "2", "Unknown"), 86, 87)],
)
def test_unclassified_failures_are_handled_as_chosen(choice, mechanisms, failures, rows):
    records = records_of(public_fleet("offshore_compressor.csv"), MaintenanceOptions(unclassified=choice))
    assert (records.mechanisms, records.failure_count, records.fleet.time.size) == (
        mechanisms,
        failures,
        rows,
    )


def test_thin_mechanisms_are_named_and_given_no_figures():
    fleet = short_histories()
    modes = fleet.columns["mode"].copy()
    modes[np.argmax(fleet.columns["severity"] == "critical")] = "Rust"
    result = fit(replace(fleet, columns={**fleet.columns, "mode": modes}), MODEL, intervals="wald")
    texts = " ".join(note.text for note in result.notes)
    assert "mechanism “Rust” has 1 failure" in texts
    assert "no degraded failures for mechanism “Rust”" in texts
    shown = maintenance_section(result)
    assert shown.table("quality").rows[0] == ("Rust", 1, 0, *["too few failures"] * 3)
    assert "Rust" not in " ".join(each.headline + each.detail for each in shown.findings)


@pytest.mark.simulation
def test_the_example_tells_its_true_story(monkeypatch):
    fleet = simulated_turbines()
    investigation = Investigation(fleet)
    first, last = ANALYSIS.stages(investigation, MaintenanceSettings())
    assert "first estimates" in first.findings[0].headline
    assert last.findings[1].headline == "Maintenance restores the equipment some of the time, but not always."
    assert last.findings[1].question is Question.REPAIRS
    assert [chart.key for chart in last.charts] == ["quality", "effective-age", "intensities"]
    for found in last.values["mechanisms"]:
        truth = MECHANISMS[found["name"]]
        assert found["q"]["lower"] < truth.q < found["q"]["upper"]
        assert found["naive_life"] == fleet.exposure / found["critical"] > found["mean_life"]["upper"]
    monkeypatch.setattr("core.analyses.maintenance.fit_in_stages", None)
    assert (
        "Turbine 2 "
        in ANALYSIS.run(investigation, MaintenanceSettings(plotted_system="Turbine 2")).charts[1].caption
    )


@settings(max_examples=8)
@given(small_fleets(at_entry=True), st.booleans(), st.integers(0, 99))
def test_any_small_fleet_gives_a_section_or_a_refusal(fleet, economies, seed):
    random = np.random.default_rng(seed)
    choices = {"mode": ["a", "a", "b", ""], "severity": ["C", "D"]}
    columns = {
        name: random.choice(np.array(each, dtype=object), fleet.time.size) for name, each in choices.items()
    }
    chosen = MaintenanceSettings(
        "constant" if economies else "power-law", economies, economies, intervals="wald"
    )
    try:
        shown = ANALYSIS.run(replace(fleet, columns=columns), chosen)
    except InputError as error:
        assert "No failure has both" in str(error)
        return
    assert "nan" not in section_text(shown).replace("aintenan", "")
    assert "few-failures" in notes(shown)


@pytest.mark.parametrize(
    ("columns", "keywords", "message"),
    [
        ({"severity": ["High", "C", ""]}, {}, "severity column holds “High”"),
        ({"severity": ["D", "C", ""]}, {"fix": {"q": 0}}, "impossible"),
        ({"severity": ["D", "", ""], "mode": ["", "a", ""]}, {}, "No failure has both"),
        ({}, {"fix": {"p": 2}}, "“p” must be from 0 to 1"),
        ({}, {"fix": {"theta": 1}}, "no parameter “theta”"),
        ({}, {"fix": {"pi": 1}, "kappa": True}, "no parameter “pi”"),
        ({}, {"intervals": "bootstrap"}, "“profile” or “wald”"),
        ({}, {"frailty": True}, "“frailty” does not apply"),
        ({}, {"level": 95}, "Write 95% as 0.95"),
    ],
)
def test_refusals_name_their_cause(columns, keywords, message):
    with pytest.raises(InputError, match=message):
        fit(fleet_of({"a": ([101, 250], 400)}, columns=columns), MODEL, **keywords)


def test_too_many_modes_are_refused():
    fleet = fleet_of({"a": (range(1, 21), 21)}, columns={"mode": [f"m{n}" for n in range(21)]})
    with pytest.raises(InputError, match="20 different values"):
        fit(fleet, MODEL)

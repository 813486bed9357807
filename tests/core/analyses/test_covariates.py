import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.analyses.covariates import ANALYSIS, CovariatesSettings
from core.analyses.covariates.findings import sentence
from core.estimation.cox.models import COX_MODELS
from core.estimation.cox.scripting import fit
from core.examples.cables import simulated_cables
from core.report.text import section_text
from core.runtime.errors import InputError
from core.sections.blocks import Question
from tests.core.estimation.cox.fleets import codes, with_columns
from tests.fleets import poisson_fleet, small_fleets
from tests.samples import public_fleet


def test_a_sentence_quotes_the_rate_ratio_and_its_limits():
    # R gives 0.17496 with a robust error of 0.06304, and -0.46469 with 0.26556.
    result = fit(public_fleet("bladder.csv"), "cox-ag", covariates=["number", "rx", "size"])
    number, rx, _ = (sentence(result, effect) for effect in result.effects)
    assert number == "Each rise of 1 in number raises the failure rate by 19% (5% to 35%)."
    assert rx == "Rx = 2 lowers the failure rate by 37% (−6% to 63%), compared with 1."


def test_the_example_is_analysed_without_any_choice():
    section = ANALYSIS.run(simulated_cables())
    assert section.values["covariates"] == ["machine_age", "ground", "supplier"]
    lead = section.findings[0]
    assert lead.question is Question.DRIVERS
    assert lead.headline.startswith("Ground “Wet” raises the failure rate by")
    assert "no clear effect of supplier" in lead.detail
    assert [chart.key for chart in section.charts] == [
        "rate-ratios",
        "assumptions",
        "baselines",
        "residuals",
        "schoenfeld-1",
        "schoenfeld-2",
        "schoenfeld-3",
    ]
    assert len(section.chart("assumptions").series) == len(COX_MODELS)
    assert section.table("assumptions").rows[2][3] == "–"  # a cable keeps its supplier


def test_elimination_shows_its_steps():
    section = ANALYSIS.run(simulated_cables(), CovariatesSettings(eliminate=True))
    assert [row[:2] for row in section.table("elimination").rows] == [
        ("Step 1: dropped", "supplier"),
        ("Kept", "machine_age"),
        ("Kept", "ground"),
    ]
    assert "selected" in codes(section)


def test_unusable_columns_are_left_out_and_named():
    fleet = simulated_cables()
    age = fleet.columns["machine_age"]
    section = ANALYSIS.run(with_columns(fleet, months=12 * age, blank=age * np.nan, same=age * 0))
    assert section.values["covariates"] == ["machine_age", "ground", "supplier"]
    assert [note.text.split("“")[1].split("”")[0] for note in section.notes] == ["months", "blank", "same"]


def test_with_no_columns_it_says_what_to_add():
    with pytest.raises(InputError, match="Add columns such as"):
        ANALYSIS.run(poisson_fleet(np.random.default_rng(0), [5, 5, 5]))


@pytest.mark.simulation
def test_idle_covariates_are_seldom_declared_to_matter():
    random, claims = np.random.default_rng(0), 0
    for _ in range(100):
        columns = {f"x{index}": random.normal(size=150) for index in range(5)}
        fleet = poisson_fleet(random, np.full(150, 3.0), random.gamma(2, 0.5, 150), columns=columns)
        headline = ANALYSIS.run(fleet, CovariatesSettings(side_by_side=False)).findings[0].headline
        claims += "raises" in headline or "lowers" in headline
    assert claims <= 12  # 5 are expected; without the allowance for five tests, 23


def test_an_effect_that_fades_is_reported():
    random = np.random.default_rng(0)
    early = np.arange(200) % 2
    fleet = poisson_fleet(random, np.ones(200), 4.0, columns={"batch": early})
    faded = fleet.with_rows((fleet.columns["batch"] == 0) | (random.random(fleet.time.size) > fleet.time))
    assert ANALYSIS.run(faded).findings[-1].headline == "The effect of batch changes with age."
    assert "changes with" not in ANALYSIS.run(fleet).findings[-1].headline


def test_the_water_mains_do_not_lead_with_a_freak_ratio():
    fleet = public_fleet("kitchener_water_mains.csv")
    section = ANALYSIS.run(fleet, CovariatesSettings(side_by_side=False))
    assert section.findings[0].headline.startswith("Each doubling of length_m raises")
    assert section.findings[0].detail.startswith("Material “CI” multiplies")
    assert "rare-levels" in codes(section)
    assert section.to_frame()["Rate ratio"].between(0.1, 10).all()


@given(
    small_fleets(at_entry=True),
    st.sampled_from(tuple(COX_MODELS)),
    st.booleans(),
    st.booleans(),
    st.integers(0, 9),
)
def test_any_small_fleet_gives_a_section_or_a_refusal(fleet, model, eliminate, by_stratum, seed):
    load = np.random.default_rng(seed).integers(0, 3, fleet.time.size) * 1.0
    covariates = ("load", "cost", "previous_gap", "failure_number")[: 1 + seed % 4]
    settings = CovariatesSettings(covariates, model=model, eliminate=eliminate, by_stratum=by_stratum)
    try:
        section = ANALYSIS.run(with_columns(fleet, load=load), settings)
    except InputError:
        return
    assert "nan" not in section_text(section)
    assert math.isfinite(json.loads(json.dumps(section.values))["log_likelihood"])
    assert all(np.isfinite(series.x).all() for chart in section.charts for series in chart.series)

import math

import numpy as np
import pytest

from core import InputError, fit
from core.analyses.maintenance import maintenance_section
from core.analyses.study import stages
from core.analyses.study.drawing import drawn_fleet
from core.analyses.study.settings import StudySettings
from core.estimation.investigation import Investigation
from core.estimation.maintenance.options import MODEL
from tests.core.estimation.cox.fleets import random_fleet
from tests.core.estimation.maintenance.test_likelihood import summed_over_outcomes
from tests.samples import fleet_of_rows


def typed(**settings):
    return StudySettings(source="typed", model=MODEL, length=4.0, pm_interval=1.5, **settings)


@pytest.mark.parametrize("q", [0.0, 0.4])
def test_a_condition_multiplies_the_rate_of_its_system(q):
    values, loads = {"shape": 1.7, "q": q, "p": 0.6, "pi": 0.2}, {"a": -1.0, "b": 0.5, "c": 2.0}
    histories = {
        "a": [(0.5, "C"), (1.2, ""), (2.0, "D" if q else "C"), (2.4, "")],
        "b": [(1.1, "C"), (3.0, "")],
        "c": [(0.3, ""), (0.9, "C"), (1.7, "C"), (2.2, ""), (2.6, "")],
    }
    rows = [
        (name, time, "failure" if kind else "end" if time == events[-1][0] else "pm")
        for name, events in histories.items()
        for time, kind in events
    ]
    severity = [kind for events in histories.values() for _, kind in events]
    fleet = fleet_of_rows(
        rows, columns={"severity": severity, "load": [loads[row[0]] for row in rows]}, step=0
    )
    expected = sum(
        summed_over_outcomes(0, events, scale=2 * math.exp(-0.7 * loads[name] / 1.7), **values)
        for name, events in histories.items()
    )
    found = fit(fleet, MODEL, covariates=["load"], fix={**values, "scale": 2, "load": 0.7})
    assert found.log_likelihood == pytest.approx(expected, abs=1e-8)


def test_what_was_simulated_is_recovered_and_can_be_simulated_again():
    truth = (("scale[Leak]", 1.5), ("q[Leak]", 0.7), ("scale[Wear]", 2.5))
    fleet = drawn_fleet(None, typed(values=truth, systems=300, covariate_effect=0.6))
    held = {"shape": 2.5, "p": 0.5, "pi": 0.9}
    section = maintenance_section(fit(fleet, MODEL, covariates=["x"], intervals="wald", fix=held))
    for name, value in (*truth, ("q[Wear]", 0.4), ("x[Leak]", 0.6), ("x[Wear]", 0.6)):
        found = section.values["parameters"][name]
        assert abs(found["estimate"] - value) < 3 * found["se"] < 0.5 * value
    assert any("Each rise of 1 in x raises" in item.headline for item in section.findings)
    again = drawn_fleet(
        Investigation(fleet), StudySettings(model=MODEL, covariates=("x",), fix=tuple(held.items()), seed=1)
    )
    assert again.time[again.maintained].tolist() == fleet.time[fleet.maintained].tolist()
    assert again.failure_count == pytest.approx(fleet.failure_count, rel=0.1)
    assert np.corrcoef(again.failures_by_system, again.columns["x"][again.last_row])[0, 1] > 0.3


def test_a_study_refits_the_model():
    *_, section = stages(None, typed(systems=25, runs=2, intervals=("wald",), rivals=(), tests=False))
    assert section.values["estimates"].keys() == {"shape", "scale", "q", "p", "pi"}
    assert section.values["estimates"]["q"]["rmse"] < 0.15


def test_bad_input_is_named():
    with pytest.raises(InputError, match="changes within system"):
        fit(random_fleet(0), MODEL, covariates=["load"])
    with pytest.raises(InputError, match="from 0 to 1"):
        drawn_fleet(None, typed(values=(("p[Leak]", 2.0),)))
    with pytest.raises(InputError, match="no parameter “theta”"):
        drawn_fleet(None, typed(values=(("theta", 0.5),)))

import math

import numpy as np
import pytest
from scipy import stats

import core

GAPS = [1, 4, 2, 1, 7, 3, 1, 2, 5, 1, 3, 9, 1, 2, 1, 6, 1, 2, 4, 1]


def history(folder, ages, end):
    path = folder / "days.csv"
    rows = [*(f"A,{age},failure" for age in ages), f"A,{end},end"]
    path.write_text("\n".join(["system,time,event", *rows]), encoding="utf-8")
    return path


@pytest.fixture
def coarse(tmp_path):
    return history(tmp_path, np.cumsum(GAPS), sum(GAPS))


def test_a_step_of_0_gives_the_fit_to_the_times_as_they_stand(rocof, coarse):
    shape = stats.weibull_min.fit(GAPS, floc=0)[0]
    fit = rocof("fit", coarse, "--model", "renewal", "--step", "0", "--json").json
    assert fit["parameters"]["shape"]["estimate"] == pytest.approx(shape, rel=1e-4)
    assert not [note for note in fit["notes"] if note["code"] in ("same-time", "coarse-times")]


def test_the_note_gives_both_values_where_spreading_moves_one_much(rocof, coarse):
    exact, told = stats.weibull_min.fit(GAPS, floc=0)[0], set()
    for seed in range(8):
        fit = core.fit(core.read(coarse), "renewal", seed=seed, intervals="wald")
        spread, text = fit.parameters["shape"].estimate, " ".join(note.text for note in fit.notes)
        much = abs(spread / exact - 1) > 0.1
        assert (f"shape from {exact:.2f} to {spread:#.3g}" in text and "--step 0" in text) == much
        told.add(much)
    assert told == {True, False}


def test_exact_ties_stay_where_they_are(tmp_path):
    ages = [1, 2, 2, 2, 5, 9]
    fit = core.fit(core.read(history(tmp_path, ages, 10), step=0), "nhpp")
    assert fit.parameters["shape"].estimate == pytest.approx(6 / sum(math.log(10 / age) for age in ages))
    assert "give their true step" in fit.notes[-1].text


def test_a_step_of_0_survives_a_project_and_the_events(rocof, coarse, tmp_path):
    assert rocof("save", coarse, "--step", "0", "--to", tmp_path / "kept.rocof").code == 0
    (tmp_path / "events.csv").write_text(rocof("events", tmp_path / "kept.rocof").out, encoding="utf-8")
    assert [core.read(tmp_path / name).step for name in ("kept.rocof", "events.csv")] == [0, 0]
    assert rocof("fit", coarse, "--model", "nhpp", "--step", "-1").code == 2


def test_no_exact_value_is_quoted_that_rests_on_how_ties_are_parted(tmp_path):
    ages = np.cumsum([*np.multiply(GAPS, 17) + 1, 0])
    path = history(tmp_path, ages, ages[-1])
    spread, exact = (core.fit(core.read(path, step=step), "renewal", intervals="wald") for step in (1, 0))
    assert exact.parameters["shape"].estimate < 0.8 * spread.parameters["shape"].estimate
    assert not [note for note in spread.notes if "Spreading" in note.text]

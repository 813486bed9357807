"""What release 1.0.0 (commit c6c5fa5) made from its own examples still opens, and its surface stands."""

import json
import runpy
import shutil
from pathlib import Path

import numpy as np
import pytest

import core
from core.project.file import load, save
from core.report.composing import compose
from core.report.settings import ReportSettings
from core.runtime.plain import from_plain
from tests.promises import surface
from tests.promises.surface import outline

MADE = Path(__file__).with_name("release-1.0.0")
THEN = json.loads((MADE / "surface.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("saved_again", [False, True])
def test_a_project_opens_whole(saved_again, tmp_path):
    project = load(MADE / "pumps.rocof")
    if saved_again:
        save(project, tmp_path / "again.rocof")
        project = load(tmp_path / "again.rocof")
    assert {key: outline(result.section) for key, result in project.results.items()} == THEN["results"]
    assert all(map(project.is_current, THEN["results"]))
    assert (project.fleet.failure_count, project.remarks) == (
        THEN["figures"]["failures"],
        "Slurry pumps first.",
    )
    report = compose(project, from_plain(ReportSettings, project.settings["report"]))
    assert report.title == "Pumps"
    shown = {section.key: outline(section) for section in report.sections}
    assert all(shown[key] == THEN["results"][key] for key in project.settings["report"]["sections"])


def test_a_recipe_gives_the_same_history():
    read, kept = core.read(MADE / "export.csv", recipe=MADE / "recipe.json"), load(MADE / "pumps.rocof").fleet
    assert (read.names, read.time_unit) == (kept.names, "hours")
    assert np.array_equal(read.time, kept.time) and np.array_equal(read.event, kept.event)
    assert np.array_equal(read.columns["Duty"], kept.columns["duty"])


def test_an_exported_script_runs(tmp_path):
    shutil.copy(MADE / "script.data.rocof", tmp_path)
    results = runpy.run_path(shutil.copy(MADE / "script.py.txt", tmp_path / "script.py"))["results"]
    assert list(results) == ["overview", "models", "covariates", "forecast", "overhaul"]
    assert results["models"].values["fit"]["log_likelihood"] == pytest.approx(
        THEN["figures"]["log_likelihood"]
    )


@pytest.mark.parametrize("command", THEN["flags"])
def test_every_flag_is_still_there(command):
    assert set(THEN["flags"][command]) - set(surface.flags(command)) == set()


@pytest.mark.parametrize("call", THEN["json"])
def test_every_json_key_is_still_there(call, tmp_path):
    assert set(THEN["json"][call]) - set(surface.json_keys(call, tmp_path)) == set()


def test_every_name_and_argument_of_scripts_is_still_there():
    assert set(THEN["names"]) - set(surface.script_names()) == set()


def test_its_results_keep_saying_which_release_made_them(tmp_path):
    save(load(MADE / "pumps.rocof"), tmp_path / "again.rocof")
    [section] = compose(load(tmp_path / "again.rocof"), ReportSettings(sections=("forecast",))).sections
    assert section.notes[0].text.startswith("Rocof 1.0.0 worked out these results.")


@pytest.mark.parametrize("header", ["part", "Part", "order", "description"])
def test_a_covariate_whose_name_is_now_reserved_still_answers_to_it(header, tmp_path):
    rows = ["A,4,failure,old", "A,10,end,old", *(f"B,{age},failure,new" for age in (2, 5, 7)), "B,10,end,new"]
    (path := tmp_path / "makes.csv").write_text("\n".join([f"system,time,event,{header}", *rows]))
    fit = core.fit(core.read(path), "hpp", covariates=[header], intervals="wald")
    # One failure against three, in the same time.
    assert fit.to_json()["parameters"][f"{header}=old"]["estimate"] == pytest.approx(np.log(1 / 3), abs=1e-4)

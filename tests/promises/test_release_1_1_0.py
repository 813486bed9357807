"""What release 1.1.0 (commit 28348bc) made from its own examples still opens, and its surface stands."""

import json
import runpy
import shutil
from functools import cache
from pathlib import Path

import pytest

import core
from core.analyses.registry import analysis
from core.project.file import load, save
from core.report.composing import compose
from core.report.settings import ReportSettings
from core.runtime.plain import from_plain
from tests.promises import surface
from tests.promises.surface import outline

MADE = Path(__file__).with_name("release-1.1.0")
THEN = json.loads((MADE / "surface.json").read_text(encoding="utf-8"))


@cache
def opened(name):
    return load(MADE / f"{name}.rocof")


def figures(fleet):
    return [fleet.failure_count, fleet.pm_count, fleet.exposure, fleet.time[fleet.failed].sum()]


@pytest.mark.parametrize("saved_again", [False, True])
@pytest.mark.parametrize("name", THEN["projects"])
def test_a_project_opens_whole_and_says_which_release_made_its_results(name, saved_again, tmp_path):
    project, then = opened(name), THEN["projects"][name]
    if saved_again:
        save(project, tmp_path / "again.rocof")
        project = load(tmp_path / "again.rocof")
    assert (list(project.fleet.names), project.remarks) == (then["names"], f"Made of {name}.")
    assert figures(project.fleet) == pytest.approx(then["figures"], rel=1e-12)
    assert {key: outline(result.section) for key, result in project.results.items()} == then["results"]
    assert [key for key in then["results"] if not project.is_current(key)] == []
    report = compose(project, from_plain(ReportSettings, project.settings["report"]))
    assert (report.title, report.settings.author, report.settings.paper) == (name, "Reliability", "letter")
    assert {section.key: outline(section) for section in report.sections} == then["results"]
    for section in report.sections:
        assert section.notes[0].text.startswith("Rocof 1.1.0 worked out these results.")


def test_edits_and_rules_for_parts_are_kept():
    revision = opened("orders").data.revision
    kinds = ["AddEvent", "ChangeEvent", "SetValue", "Exclude", "ChangeSystem"]
    assert [type(edit).__name__ for edit in revision.edits] == kinds
    assert [rule.into for rule in revision.part_rules] == ["hydraulics", "cooling"]


@pytest.mark.parametrize("key", THEN["projects"]["orders"]["values"])
def test_stored_settings_give_the_same_kinds_of_value(key):
    project, then = opened("orders"), THEN["projects"]["orders"]
    # These orders do not say what was replaced, and 1.1.0 was wrong to suppose it unasked.
    supposed = {"all_replaced": True} if key == "life" else {}
    section = core.analyse(project.fleet, key, **{**project.settings_of(key), **supposed})
    assert set(then["values"][key]) - set(surface.keys_of(dict(section.values))) == set()


def test_an_exported_script_runs_and_gives_the_same_kinds_of_value(tmp_path):
    shutil.copy(MADE / "script.data.rocof", tmp_path)
    results = runpy.run_path(shutil.copy(MADE / "script.py.txt", tmp_path / "script.py"))["results"]
    then = THEN["projects"]["pumps"]["values"]
    assert list(results) == list(then)
    lost = {key: set(then[key]) - set(surface.keys_of(dict(results[key].values))) for key in then}
    assert lost == {key: set() for key in then}


def test_a_recipe_gives_the_same_history():
    fleet = core.read(MADE / "orders.csv", recipe=MADE / "recipe.json")
    assert figures(fleet) == pytest.approx(THEN["recipe"], rel=1e-12)


@pytest.mark.parametrize("command", THEN["flags"])
def test_every_flag_and_each_of_its_choices_is_still_there(command):
    assert set(THEN["flags"][command]) - set(surface.flags(command)) == set()
    assert set(THEN["choices"][command]) - set(surface.choices(command)) == set()


@pytest.mark.parametrize("call", THEN["json"])
def test_every_json_key_is_still_there(call, tmp_path):
    assert set(THEN["json"][call]) - set(surface.json_keys(call, tmp_path)) == set()


def test_every_name_and_argument_of_scripts_is_still_there():
    assert set(THEN["names"]) - set(surface.script_names()) == set()


@pytest.mark.parametrize("key", THEN["settings"])
def test_every_setting_is_still_taken(key):
    kind = analysis(key).settings
    assert isinstance(from_plain(kind, THEN["settings"][key]), kind)

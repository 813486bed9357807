"""Counted by hand in `tests.core.selection.orders.EXPORT`."""

from dataclasses import replace

import numpy as np
import pytest

import core
from core.batch import dispatch
from core.estimation.plant import comparison
from core.project.file import load, save
from core.project.project import Project
from core.project.views import VIEWS, Views
from core.runtime.plain import to_plain
from core.selection.selection import Selection
from tests.core.selection.orders import orders
from tests.samples import fleet_of


@pytest.fixture
def project(tmp_path):
    views = Views().with_view("Pumps", Selection(systems=("P-1", "P-2")))
    save(Project.of(orders()).with_settings(VIEWS, to_plain(views)), path := tmp_path / "orders.rocof")
    return path


def test_the_option_the_keyword_and_a_saved_filter_agree(rocof, project, tmp_path):
    where = ["Make!=Bolt", "Text~leak"]
    options = ("--where", where[0], "--where", where[1])
    ran = rocof("describe", project, *options, "--json")
    assert (ran.json["systems"], ran.json["failures"]) == (2, 2)
    assert "Note: Only part of the data is analysed: Make is not “Bolt”; Text contains “leak”." in ran.err
    assert orders(where=where).failure_count == 2
    assert core.analyse(orders(), "overview", where=where).values["failures"] == 2
    assert rocof("save", project, *options, "--to", tmp_path / "leaks.rocof").code == 0
    assert load(tmp_path / "leaks.rocof").fleet.failure_count == 2
    assert core.read(tmp_path / "leaks.rocof", where={"Crew": "B"}).failure_count == 1


def test_a_view_is_chosen_by_its_name(rocof, project):
    assert rocof("overview", project, "--view", "pumps", "--where", "Crew=B", "--json").json["failures"] == 2
    assert "The project has “Pumps”" in rocof("events", project, "--view", "Fans").err


def test_the_report_states_the_selection(rocof, project, tmp_path):
    options = ("--where", "Price>200", "--sections", "overview", "--csv", tmp_path / "out")
    assert rocof("report", project, *options).code == 0
    assert any("Price is over 200" in it.read_text("utf-8-sig") for it in (tmp_path / "out").iterdir())


@pytest.mark.parametrize("command", sorted(set(dispatch.commands()) - {"example", "self-test", "update"}))
def test_every_command_that_reads_data_takes_it(rocof, command):
    assert "--where CONDITION" in rocof(command, "--help").out


def test_it_needs_a_file(rocof):
    assert "only with a FILE" in rocof("life", "--fix", "shape=2", "--fix", "scale=9", "--where", "a=b").err


@pytest.mark.parametrize(
    ("page", "command"), [("overview", "describe"), ("trends", "describe"), ("models", "compare")]
)
def test_a_pages_name_is_a_command(rocof, project, page, command):
    more = ("--models", "hpp") * (page == "models")
    assert rocof(page, project, *more, "--json").json == rocof(command, project, *more, "--json").json


def test_released_options_are_keywords():
    fleet = fleet_of({name: (range(step, 60, step), 60) for name, step in zip("ABC", (2, 5, 7), strict=True)})
    sites = replace(fleet, columns={"site": np.array(list("abc"), dtype=object)[fleet.system]})
    assert (
        core.analyse(sites, "growth", **{"break": 30}).values
        == core.analyse(sites, "growth", break_at=30).values
    )
    compared = core.analyse(sites, "overview", group="site", compare=["c", "a"])
    assert compared.values["comparison"]["groups"] == ["c", "a"]
    kept = core.analyse(sites, "forecast", group={"site": "a"}, horizon=10, model="hpp", backtest=False)
    assert (
        kept.values
        == core.analyse(fleet, "forecast", system="A", horizon=10, model="hpp", backtest=False).values
    )


def test_a_script_investigates_its_fleet_once(monkeypatch):
    runs, usual = [], comparison.run_tests
    monkeypatch.setattr(
        comparison, "run_tests", lambda *given, **named: runs.append(1) or usual(*given, **named)
    )
    fleet = orders()
    for key in ("overview", "trends", "overview"):
        core.analyse(fleet, key)
    assert runs == [1]
    for keywords in ({"mode": "Wear"}, {"where": "Cause=Wear"}):
        assert core.analyse(fleet, "overview", **keywords).values["failures"] == 4
    assert runs == [1, 1]

import numpy as np
import pytest
from PySide6.QtCore import Qt

from core.project.project import Project
from gui.pages.trends import TrendsPage
from gui.workspace import Workspace
from tests.dated_fleets import Site
from tests.fleets import poisson_fleet
from tests.samples import fleet_of, fleet_of_rows


@pytest.fixture
def page_of(show, settle):
    def opened(fleet):
        workspace = Workspace()
        workspace.open_fleet(fleet)
        return settle(show(TrendsPage(workspace)))

    return opened


def pick(page, name, value):
    page.form.editors[name].control.pick(value)


def shown_fields(page):
    return {name for name, editor in page.form.editors.items() if editor.isVisible()}


def test_plain_data_is_offered_only_what_applies(page_of):
    page = page_of(fleet_of({"a": ([3], 10), "b": ([], 10)}))
    assert page.section.findings[0].headline.startswith("There are too few failures")
    assert shown_fields(page) == {"divide_by", "change"}
    assert not page.form.editors["divide_by"].control.isEnabled()


def test_choosing_and_swapping_groups(page_of, settle):
    columns = {"site": ["north"] * 5 + ["south"] * 4 + ["west"] * 3, "make": ["x", "y"] * 6}
    page = page_of(poisson_fleet(np.random.default_rng(0), [9] * 12, columns=columns))
    page.results.choose_chart("events")
    pick(page, "divide_by", "site")
    assert settle(page).results.charts.current.key == "mcf-by-group"
    pick(page, "first_group", "west")
    pick(page, "second_group", "south")
    assert settle(page).section.values["comparison"]["groups"] == ["west", "south"]
    pick(page, "first_group", "south")
    assert settle(page).section.values["comparison"]["groups"] == ["south", "west"]
    pick(page, "divide_by", "make")
    assert settle(page).section.values["comparison"]["groups"] == ["x", "y"]
    assert "first_group" not in shown_fields(page)


def test_an_older_projects_mode_is_kept_to_shown_and_ended(show, settle):
    rows = [("a", 1, "failure"), ("a", 2, "failure"), ("a", 4, "end")]
    fleet = fleet_of_rows(rows, columns={"mode": ["leak", "wear", ""], "cost": [5, 7, 0]})
    workspace = Workspace()
    workspace.open_project(Project.of(fleet).with_settings("overview", {"mode": "wear", "group": None}))
    page = settle(show(TrendsPage(workspace)))
    page.form.editors["cost"].control.click()
    assert settle(page).section.charts[0].series[-1].y[-1] == 7
    assert page.own_filter_button.text() == "On this page only: failure mode=wear"
    page.own_filter_button.click()
    assert (settle(page).section.charts[0].series[-1].y[-1], page.own_filter_button.isVisible()) == (
        12,
        False,
    )


def test_a_period_and_a_change_are_kept_with_the_calendar_and_a_level_with_both(page_of, settle, qtbot):
    page = page_of(Site().draw(np.random.default_rng(0))[0])
    workspace = page.workspace
    assert page.results.charts.current.key == "mcf"
    pick(page, "period", "year")
    assert settle(page).results.charts.current.title == "Failures by year"
    mark = page.form.editors["change"].control
    qtbot.keyClicks(mark, "2020-06-01")
    qtbot.keyClick(mark, Qt.Key.Key_Return)
    assert settle(page).results.charts.current.key == "change"
    assert "1 June 2020" in page.section.findings[0].headline
    assert workspace.project.settings_of("summary")["change"] == "2020-06-01"
    page.change(level=0.9)
    assert [workspace.project.settings[key]["level"] for key in page.keys] == [0.9, 0.9]
    assert all(map(settle(page).workspace.is_current, page.keys))
    workspace.undo_stack.undo()
    assert [workspace.project.settings[key]["level"] for key in page.keys] == [0.95, 0.95]
    settle(page)

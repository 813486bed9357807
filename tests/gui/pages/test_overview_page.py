import numpy as np
import pytest

from gui.pages.overview import OverviewPage
from gui.workspace import Workspace
from tests.fleets import poisson_fleet
from tests.samples import fleet_of, fleet_of_rows


@pytest.fixture
def page_of(show, settle):
    def opened(fleet):
        workspace = Workspace()
        workspace.open_fleet(fleet)
        return settle(show(OverviewPage(workspace)))

    return opened


def pick(page, name, value):
    page.form.editors[name].control.pick(value)


def shown_fields(page):
    return {name for name, editor in page.form.editors.items() if editor.isVisible()}


def test_plain_data_is_offered_only_what_applies(page_of):
    page = page_of(fleet_of({"a": ([3], 10), "b": ([], 10)}))
    assert page.section.findings[0].headline.startswith("There are too few failures")
    assert shown_fields(page) == {"group", "level", "same_time"}
    assert not page.form.editors["group"].control.isEnabled()


def test_choosing_and_swapping_groups(page_of, settle):
    columns = {"site": ["north"] * 5 + ["south"] * 4 + ["west"] * 3, "make": ["x", "y"] * 6}
    page = page_of(poisson_fleet(np.random.default_rng(0), [9] * 12, columns=columns))
    page.results.choose_chart("events")
    pick(page, "group", "site")
    assert settle(page).results.charts.current.key == "mcf-by-group"
    pick(page, "first_group", "west")
    pick(page, "second_group", "south")
    assert settle(page).section.values["comparison"]["groups"] == ["west", "south"]
    pick(page, "first_group", "south")
    assert settle(page).section.values["comparison"]["groups"] == ["south", "west"]
    pick(page, "group", "make")
    assert settle(page).section.values["comparison"]["groups"] == ["x", "y"]
    assert "first_group" not in shown_fields(page)


def test_choosing_a_mode_and_its_cost(page_of, settle):
    rows = [("a", 1, "failure"), ("a", 2, "failure"), ("a", 4, "end")]
    page = page_of(fleet_of_rows(rows, columns={"mode": ["leak", "wear", ""], "cost": [5, 7, 0]}))
    pick(page, "mode", "wear")
    page.form.editors["cost"].control.click()
    assert settle(page).section.charts[0].series[-1].y[-1] == 7

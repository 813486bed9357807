import numpy as np
import pytest
from PySide6.QtWidgets import QLabel

import core
from gui.pages.growth import GrowthPage
from gui.workspace import Workspace
from tests.core.parts.orders import planted_fleet
from tests.samples import fleet_of


@pytest.fixture
def page(show, settle):
    workspace = Workspace()
    ages = np.cumsum(np.random.default_rng(0).weibull(3, 60) * np.repeat([10, 1], 30))
    workspace.open_fleet(fleet_of({"a": (ages, ages[-1])}))
    return settle(show(GrowthPage(workspace)))


def test_a_searched_break_is_drawn(page, settle):
    assert not page.sheet.results.charts.current.guides
    page.sheet.change(search_break=True)
    (guide,) = settle(page).sheet.results.charts.current.guides
    assert guide.x == pytest.approx(page.sheet.workspace.fleet.time[29], rel=0.02)


def test_the_life_tab_waits_for_both_costs(page, settle):
    page.life.workspace.page_requested.emit("life")
    page.life.change(pm_cost=1.0)
    assert settle(page).life.results.charts.current.weibull_y
    assert "one-cost" in [note.code for note in page.life.section.notes]
    page.life.change(failure_cost=20.0)
    assert [chart.key for chart in settle(page).life.section.charts] == ["probability", "cost"]


def test_each_tab_has_a_title(page):
    titles = [label.text() for label in page.findChildren(QLabel) if label.property("role") == "title"]
    assert sorted(titles) == ["Crow-AMSAA", "Weibull life"]


def test_mixed_lives_say_where_a_part_is_chosen():
    notes = core.analyse(planted_fleet(), "life", intervals="wald").notes
    assert "on the Parts page" in next(note.text for note in notes if note.code == "mixed-lives")

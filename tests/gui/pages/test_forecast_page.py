import pytest

from core.estimation.forecasting.settings import ForecastSettings
from core.estimation.overhaul.plan import OverhaulSettings
from gui.pages.forecast import ForecastPage
from gui.workspace import Workspace
from tests.samples import fleet_of


@pytest.fixture
def page(show, settle):
    workspace = Workspace()
    workspace.open_fleet(fleet_of({"a": ([2.013, 5.127, 7.301], 10), "b": ([4.271, 8.533], 10)}))
    choice = {"model": "nhpp", "fix": (("shape", 2.0), ("scale", 5.0))}
    workspace.set_settings("forecast", ForecastSettings(**choice))
    workspace.set_settings("overhaul", OverhaulSettings(**choice))
    return settle(show(ForecastPage(workspace)))


def test_the_forecast_follows_the_horizon(page, settle):
    page.failures.change(horizon=10.0)
    assert settle(page).failures.section.values["fleet"]["expected"] == pytest.approx(2 * (16 - 4))
    assert page.failures.results.charts.current.key == "failures"


def test_a_named_model_ends_the_averaging(page):
    page.failures.change(average=True)
    assert not page.failures.settings.average


def test_the_overhaul_tab_asks_for_costs_and_then_answers(page, settle):
    page.failures.workspace.page_requested.emit("overhaul")
    assert page.tabs.currentWidget() is settle(page).overhaul
    assert "cost of an overhaul" in page.overhaul.empty.detail.text()
    page.overhaul.change(pm_cost=1.0, failure_cost=25.0)
    assert settle(page).overhaul.section.values["interval"] == pytest.approx(1, rel=1e-4)

import pytest

from core.estimation.forecasting.settings import ForecastSettings
from core.estimation.overhaul.plan import OverhaulSettings
from gui.pages.forecast import ForecastPage
from gui.pages.overhaul import OverhaulPage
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
    page.change(horizon=10.0)
    assert settle(page).section.values["fleet"]["expected"] == pytest.approx(2 * (16 - 4))
    assert page.results.charts.current.key == "history"


def test_a_named_model_ends_the_averaging(page):
    page.change(average=True)
    assert not page.settings.average


def test_the_overhaul_page_asks_for_costs_and_then_answers(page, show, settle):
    overhaul = settle(show(OverhaulPage(page.workspace)))
    assert "cost of an overhaul" in overhaul.empty.detail.text()
    overhaul.change(pm_cost=1.0, failure_cost=25.0)
    assert settle(overhaul).section.values["interval"] == pytest.approx(1, rel=1e-4)

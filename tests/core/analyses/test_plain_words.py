"""The pages that a manager reads speak of assets, in round steps of time, and without machine wording."""

import re

import numpy as np
import pytest

import core
from tests.dated_fleets import dated_fleet
from tests.reports import PUMPS
from tests.samples import fleet_of

FOR_MANAGERS = ("summary", "assets", "overview", "calendar", "forecast", "review")


def daily(dated):
    """Four assets, each of which fails at noon on each of 200 days."""
    ages = np.arange(200) + 0.5
    if dated:
        return dated_fleet(np.repeat(np.arange(4), 200), np.tile(ages, 4), np.full(4, 200.0))
    return fleet_of({name: (ages.tolist(), 200) for name in "ABCD"}, time_unit="hours")


def texts(section):
    yield from (f"{it.headline} {it.detail}" for it in section.findings)
    yield from (it.text for it in section.notes)
    yield from (f"{it.title} {it.x_label} {it.y_label} {it.caption}" for it in section.charts)
    yield from (f"{it.title} {it.caption}" for it in section.tables)
    yield from (column.title for it in section.tables for column in it.columns)


def test_a_manager_reads_of_assets():
    fleet = daily(dated=True)
    said = [text for key in FOR_MANAGERS for text in texts(core.analyse(fleet, key))]
    assert any(text.startswith("4 assets") for text in said)
    assert [text for text in said if re.search(r"\b[Ss]ystems?\b|\b[Aa] asset", text)] == []


@pytest.mark.parametrize(
    ("dated", "horizon", "step", "length"),
    [(True, 10, "3 days", 3), (True, 37, "month", 30.4), (False, 10, "2 hours", 2)],
)
def test_a_forecast_is_drawn_in_round_steps(dated, horizon, step, length):
    chart = core.analyse(daily(dated), "forecast", horizon=horizon, backtest=False).chart("history")
    assert chart.y_label == f"Failures per {step}"
    assert chart.series[0].y == pytest.approx(4 * length, rel=0.02)
    assert chart.series[-1].y.mean() == pytest.approx(4 * length, rel=0.15)


def test_page_one_gives_a_range_plainly_and_no_sum_in_an_unknown_unit():
    lead, *rest = core.analyse(fleet_of(PUMPS), "summary").findings
    assert lead.headline == "4 assets, observed up to an age of 400: 15 failures."
    assert lead.detail == "The mean time between failures is 87. The data does not name its unit of time."
    (ahead,) = (it for it in rest if it.question == "forecast")
    assert re.search(r"failures \(probably \d+ to \d+\)", ahead.headline)
    assert "The range should hold 8 times in 10." in ahead.detail

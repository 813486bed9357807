"""Filters on a fleet whose age stands still while a system is down, so that ages do not give the dates."""

import numpy as np
import pytest

from core.estimation.calendar.timeline import DAY, by_date
from core.history.fleet import DATE
from core.project.dataset import Dataset, Revision
from core.project.listing import Order, list_systems
from core.project.opening import read
from core.selection.narrowing import narrowed
from core.selection.selection import Selection
from tests.samples import fleet_of_rows


@pytest.fixture
def fleet(tmp_path):
    """Two systems that fail on the 5th of each month, and then stand for 20 days."""
    rows = [f"{name},2020-{month:02}-05,480\n" for name in "AB" for month in range(1, 13)]
    path = tmp_path / "orders.csv"
    path.write_text("".join(["Asset,Failure date,Downtime (h)\n", *rows]), encoding="utf-8")
    return read(path, downtime="remove", since="2020-01-01", until="2020-12-31")


@pytest.mark.parametrize(
    ("chosen", "failures", "last_day"),
    [
        (Selection(systems=("A",)), 12, "2020-12-31"),
        (Selection(to_date="2020-03-31"), 6, "2020-04-01"),
        (Selection(to_date="2020-03-05"), 6, "2020-03-06"),
        (Selection(to_date="2020-03-04"), 4, "2020-03-05"),
        (Selection(from_date="2020-04-05"), 18, "2020-12-31"),
        (Selection(from_date="2020-04-06"), 16, "2020-12-31"),
        (Selection(from_date="2019-01-01", to_date="2021-06-30"), 24, "2020-12-31"),
    ],
)
def test_the_dates_of_the_records_decide(fleet, chosen, failures, last_day):
    data = Dataset(Revision(fleet, filter=chosen))
    listing = list_systems(data.sheet, chosen, Order())
    [listed] = (field.values for field in listing.fields if field.title == "Failures")
    assert (data.fleet.failure_count, listed.sum()) == (failures, failures)
    assert by_date(data.fleet).last == pytest.approx(np.datetime64(last_day, "s").astype(float), rel=0, abs=1)


def test_a_cut_by_the_meter_is_dated_between_the_records():
    rows = [("A", 100, "failure"), ("A", 300, "failure"), ("A", 400, "end"), ("B", 120, "end")]
    fleet = fleet_of_rows(rows, columns={DATE: DAY * np.array([10, 50, 55, 90])})
    cut = narrowed(fleet, Selection(to_age=150))
    assert (cut.columns[DATE] / DAY).tolist() == [10, 20, 90]

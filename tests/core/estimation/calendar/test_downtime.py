from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from core.estimation.calendar.downtime import Downtime, has_downtime
from core.estimation.calendar.timeline import by_age, by_date, months_of
from tests.dated_fleets import dated_fleet
from tests.fleets import paused_fleets
from tests.samples import fleet_of, fleet_of_rows, shared_path


def test_downtime_by_hand():
    """A is down over 10-16, 40-42 and 97-100. B never fails, and C's one repair has no time recorded."""
    rows = [
        ("A", 12, "failure", 4),
        ("A", 10, "failure", 5),
        ("A", 10, "failure", 1),
        ("A", 40, "pm", 2),
        ("A", 97, "failure", 10),
        ("A", 100, "end", 0),
        ("B", 50, "end", np.nan),
        ("C", 5, "failure", np.nan),
        ("C", 50, "end", np.nan),
    ]
    fleet = fleet_of_rows(rows, columns={"downtime": [row[3] for row in rows]})
    downtime = Downtime(by_age(fleet), 0.95)
    whole, systems = downtime.whole, downtime.by_system()
    assert (whole.down[0], downtime.from_failures, downtime.stops.overlap, downtime.unknown) == (11, 9, 4, 1)
    assert (whole.mttr[0], whole.median_repair[0]) == (5, 4.5)
    assert (whole.mtbf.estimate[0], whole.share.estimate[0]) == pytest.approx((189 / 5, 189 / 200))
    assert whole.share.lower[0] < 189 / 200 < whole.share.upper[0] < 1
    assert systems.share.estimate == pytest.approx([0.89, 1, 1])
    assert systems.mtbf.estimate == pytest.approx([89 / 4, np.nan, 50], nan_ok=True)
    assert systems.share.lower[1] < 1


def test_a_stop_is_shared_between_its_months():
    timeline = by_date(dated_fleet([0], [29], [90], downtime=[33]))
    months = Downtime(timeline, 0.95).by_period(months_of(timeline))
    assert months.down == pytest.approx([2, 28, 3])
    assert months.share.estimate == pytest.approx([29 / 31, 0, 28 / 31])
    assert months.mttr == pytest.approx([33, np.nan, np.nan], nan_ok=True)


@given(paused_fleets().map(lambda drawn: drawn[0]), st.integers(0, 99))
def test_downtime_agrees_with_marking_each_day(fleet, seed):
    lengths = np.random.default_rng(seed).integers(1, 9, fleet.time.size).astype(float)
    days = [set() for _ in fleet.names]
    for row in np.flatnonzero((fleet.failed | fleet.maintained) & fleet.watched):
        system, age = fleet.system[row], fleet.time[row]
        ends = [stop for own, _, stop in zip(*fleet.windows, strict=True) if own == system and stop >= age]
        days[system].update(range(int(age), int(min(age + lengths[row], *ends))))
    systems = Downtime(by_age(replace(fleet, columns={"downtime": lengths})), 0.95).by_system()
    assert systems.down.tolist() == [len(marked) for marked in days]
    assert systems.up + systems.down == pytest.approx(fleet.exposure_by_system)


@pytest.mark.parametrize("reading", [{}, {"downtime": "remove"}, {"unit": "hours"}])
def test_availability_does_not_depend_on_the_clock(reading):
    """Stops of 14 and 2 days, and of 10 and 1, in twice 720 days."""
    path = shared_path("exports/overlapping_downtime.csv")
    fleet = core.read(path, since="2022-01-10", until="2023-12-31", **reading)
    timeline = by_date(fleet)
    downtime = Downtime(timeline, 0.95)
    assert downtime.whole.share.estimate[0] == pytest.approx(1 - 27 / 1440)
    months = downtime.by_period(months_of(timeline))
    assert months.down[:4] * fleet.days_per_unit == pytest.approx([2, 12, 10, 2])
    assert months.failures[:4].tolist() == [1, 1, 2, 1]


def test_a_column_of_zeros_is_no_downtime():
    assert not has_downtime(fleet_of({"A": ([1], 2)}, columns={"downtime": [0, 0]}))

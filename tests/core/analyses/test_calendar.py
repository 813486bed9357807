import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from core.report.text import section_text
from tests.dated_fleets import OPENING, Site, dated_fleet
from tests.fleets import paused_fleets
from tests.samples import fleet_of, fleet_of_counts


def headlines(fleet, **settings):
    return [finding.headline for finding in core.analyse(fleet, "calendar", **settings).findings]


def test_without_dates_or_downtime_one_finding_says_what_to_add():
    section = core.analyse(fleet_of({"A": ([1, 2], 5)}), "calendar")
    (finding,) = section.findings
    assert "add the date" in finding.detail and "add a column of downtime" in finding.detail
    assert (section.charts, section.tables, section.values) == ((), (), {})


def test_the_last_year_is_set_against_the_one_before_per_system():
    """Two systems have 3 failures in the first year. One is retired, and the other has 2 in the second."""
    fleet = dated_fleet([0, 1, 1, 0, 0], [10, 20, 365, 366, 730], [730, 365])
    assert headlines(fleet)[0] == (
        "2 failures in the last 12 months: 2 for each asset in service, against 1.50 in the 12 before."
    )


def test_missing_downtime_makes_availability_a_ceiling():
    section = core.analyse(dated_fleet([0, 0], [10, 50], [100], downtime=[4, np.nan]), "calendar")
    assert "available at most 96.0% of the time" in section.findings[0].headline
    assert "about 92.0%" in next(note.text for note in section.notes if note.code == "missing-downtime")


def test_one_modes_availability_is_not_passed_off_as_the_whole():
    fleet = fleet_of({"A": ([10, 50], 100)}, columns={"mode": ["leak", "wear", ""], "downtime": [4, 9, 0]})
    whole, leaks = (core.analyse(fleet, "calendar", mode=mode).findings[0] for mode in (None, "leak"))
    assert "96.0%" in leaks.headline and "selected data" in leaks.detail
    assert "87%" in whole.headline and "selected data" not in whole.detail


def test_merged_failures_keep_their_longest_stop():
    fleet = dated_fleet([0, 0, 0], [10, 10, 10], [100], downtime=[1, 4, np.nan])
    downtime = core.analyse(fleet, "calendar", same_time="merge").values["downtime"]
    assert (downtime["total"], downtime["mttr"]) == (4, 4)


@pytest.mark.parametrize(
    ("factor", "ending"),
    [
        (lambda day, _: np.where(day < 1096, 1, 0.5), "lower after 1 January 2021."),
        (lambda day, _: 6 ** (-day / 1826), "lower after 1 January 2021, but it was already falling."),
        (lambda day, _: 1, "No change in the failure rate can be shown after 1 January 2021."),
    ],
)
def test_a_step_is_told_from_a_trend(factor, ending):
    fleet, _ = Site(systems=40).draw(np.random.default_rng(3), factor)
    assert headlines(fleet, change="2021-01")[0].endswith(ending)


def test_a_side_of_one_summer_gets_a_warning():
    def summery(day, _):
        return 1 - 0.6 * np.cos(2 * np.pi * day / 365.25)

    fleet, _ = Site(systems=40, days=1700).draw(np.random.default_rng(3), summery, 1.6)
    assert "different seasons" in core.analyse(fleet, "calendar", change="2022-05-01").findings[0].detail


def test_the_charts_lines_have_the_ratio_of_the_finding():
    fleet, _ = Site(systems=20, stagger=3000).draw(np.random.default_rng(3))
    section = core.analyse(fleet, "calendar", change="2021/1/1")
    *_, before, after = section.chart("change").series
    assert after.y[0] / before.y[0] == pytest.approx(section.values["change"]["ratio"], rel=1e-5)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ("2030-01-01", "1 January 2018 to 11 April 2018"),
        ("2018-02-30", "no date 2018-02-30"),
        ("01/02/2018", "year, month and day"),
        ("2018", "0 to 100 days. Write a date"),
        ("nan", "not an age"),
    ],
)
def test_a_bad_mark_is_refused_with_its_cause(change, cause):
    with pytest.raises(core.InputError, match=cause):
        headlines(dated_fleet([0], [10], [100]), change=change)


def test_counts_by_month_give_the_calendar_and_a_change():
    edges = (
        np.arange("2018-01", "2021-02", dtype="datetime64[M]").astype("datetime64[D]") - OPENING
    ) / 86_400
    edges = edges.astype(float)
    counts = [("A", *edges[month : month + 2], 9 if month < 24 else 3) for month in range(36)]
    fleet = replace(fleet_of_counts(counts), started=np.array([OPENING]), days_per_unit=1.0)
    section = core.analyse(fleet, "calendar", period="year", change="2020-01-01")
    assert [year["failures"] for year in section.values["calendar"]] == [108, 108, 36]
    assert section.values["change"]["ratio"] == pytest.approx((36 / 366) / (216 / 730))
    assert section.findings[1].headline == "36 failures in the last 12 months, against 108 in the 12 before."


@given(paused_fleets(), st.sampled_from([None, 0.01, 1.0, 90.0]), st.floats(0.05, 0.95), st.integers(0, 99))
def test_any_history_gives_a_readable_section(drawn, days, share, seed):
    fleet, random = drawn[0], np.random.default_rng(seed)
    amounts = random.choice([np.nan, 0, 0.5, 3, 100, -1], (2, fleet.time.size))
    started = OPENING + random.integers(0, 300, fleet.system_count).astype("timedelta64[D]")
    fleet = replace(
        fleet, columns={"downtime": amounts[0], "cost": amounts[1]}, started=started, days_per_unit=days
    )
    if fleet.failure_count and fleet.exposure:
        first, last = fleet.windows.start.min(), fleet.windows.stop.max()
        section = core.analyse(fleet, "calendar", change=str(first + share * (last - first)))
        json.dumps(section.values, allow_nan=False)
        assert not {"nan", "nan%", "inf", "None"} & set(section_text(section).replace(".", " ").split())
        assert "–" not in " ".join(item.headline + item.detail for item in section.findings)


@pytest.mark.parametrize(("mark", "is_inside"), [("200", False), ("250", True)])
def test_a_change_inside_an_interval_of_counts_says_where_the_interval_went(mark, is_inside):
    fleet = fleet_of_counts(
        [("A", 0, 100, 10), ("A", 100, 200, 10), ("A", 200, 400, 20), ("A", 400, 500, 10)]
    )
    section = core.analyse(fleet, "calendar", change=mark)
    assert section.values["change"]["before"] == {"failures": 20, "exposure": 200}
    assert "had 1 failure in 10 time units before" in section.findings[0].detail
    assert any(note.code == "whole-intervals" for note in section.notes) == is_inside


@pytest.mark.parametrize(("daily", "is_told"), [(8, True), (24, False)])
def test_repair_times_in_hours_of_use_are_called_so(daily, is_told):
    fleet = replace(dated_fleet([0], [10], [100], downtime=[4]), time_unit="hours", days_per_unit=1 / daily)
    assert (
        f"hours of use, at {daily} a day" in core.analyse(fleet, "calendar").findings[0].detail
    ) == is_told

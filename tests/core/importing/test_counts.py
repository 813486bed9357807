"""Counts by interval, in each of their layouts."""

import io

import numpy as np
import pytest

import core
from core.history.counts import intervals
from core.importing.writing import write_events
from tests.samples import shared_path


def counts(fleet):
    found = {}
    for system, *interval in zip(*(values.tolist() for values in intervals(fleet)), strict=True):
        found.setdefault(fleet.names[system], []).append(tuple(interval))
    return found


def codes(fleet):
    return {note.code for note in fleet.notes}


QUARTER = {"A": [(0, 31, 1), (31, 60, 0), (60, 91, 4)], "B": [(0, 31, 2), (31, 60, 3), (60, 91, 0)]}


def by_rows(header, *labels):
    cells = zip("ABABAB", np.repeat(labels, 2), (1, 2, 0, 3, 4, 0), strict=True)
    return f"Pump,{header},Breakdowns\n" + "".join(f"{a},{b},{c}\n" for a, b, c in cells)


@pytest.mark.parametrize(
    "text",
    [
        by_rows("Month", "2024-01", "2024-02", "2024-03"),
        by_rows("Month", "Jan-24", "Feb-24", "Mar-24"),
        by_rows("Period", "202401", "202402", "202403"),
        by_rows("Monat", "01.2024", "02.2024", "03.2024"),
        by_rows("Date", "01/01/2024", "02/01/2024", "03/01/2024"),
        by_rows("Month", "01/01/2024", "01/02/2024", "01/03/2024"),
        by_rows("Month", "2024-01-31", "2024-02-29", "2024-03-31"),
        by_rows("Year,Month", "2024,1", "2024,2", "2024,3"),
        by_rows("Year,Month", "2024,January", "2024,February", "2024,March"),
        by_rows("From,To", "2024-01-01,2024-01-31", "2024-02-01,2024-02-29", "2024-03-01,2024-03-31"),
        by_rows("From,To", "2024-01-01,2024-02-01", "2024-02-01,2024-03-01", "2024-03-01,2024-04-01"),
        "Pump,Jan 2024,Feb 2024,Mar 2024,Total\nA,1,0,4,5\nB,2,3,0,5\nTotal,3,3,4,10\n",
        "Pump,2024-01,2024-02,2024-03\nA,1,,4\nB,2,3,\n",
        "Pump,Jan 24,Feb 24,Mar 24,Apr 24\nA,1,,4,\nB,2,3,,\n",
        "Anlage;Monat;Störungen\nA;01.2024;1\nA;03.2024;4\nB;01.2024;2\nB;02.2024;3\n",
        "Tag,Month,Type,Qty\nA,2024-01,CM,1\nA,2024-02,PM,7\nA,2024-03,CM,4\nB,2024-01,CM,2\nB,2024-02,CM,3\n",
        "Pump,Month,Fault,Count\nA,2024-01,a,1\nA,2024-03,a,3\nA,2024-03,b,1\nB,2024-01,a,2\nB,2024-02,b,3\n",
        "Month,A,B\n2024-01,1,2\n2024-02,0,3\n2024-03,4,0\n",
        "Pump,Month,Failures\nA,2024-01,1\nA,2024-03,4\nB,2024-02,3\nB,2024-01,2\n",
    ],
)
def test_every_spelling_of_three_months_gives_the_same_counts(read, text):
    fleet = read(text)
    assert counts(fleet) == QUARTER
    assert (fleet.time_unit, str(fleet.started[0])) == ("days", "2024-01-01T00:00:00")
    assert not fleet.failed.any()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("system,start,stop,count\nA,20,40,16\nA,0,20,13\n", [(0, 20, 13), (20, 40, 16)]),
        ("system,start,stop,count\nA,0,5,1\nA,5,9,0\n", [(0, 5, 1), (5, 9, 0)]),
        ("From,To,Number of failures\n5,10,2\n10,30,0\n", [(5, 10, 2), (10, 30, 0)]),
        ("Month,Failures\n1,4\n2,0\n3,2\n", [(0, 1, 4), (1, 2, 0), (2, 3, 2)]),
        ("Pump,Q1 2023,Q2 2023\nA,3,5\n", [(0, 90, 3), (90, 181, 5)]),
        ("Pump,Year,Failures\nA,2023,3\nA,2024,5\n", [(0, 365, 3), (365, 731, 5)]),
        ("Week,Failures\n2024-01-08,3\n2024-01-15,5\n", [(0, 7, 3), (7, 14, 5)]),
    ],
)
def test_other_intervals(read, text, expected):
    assert list(counts(read(text)).values()) == [expected]


def test_months_without_a_year_take_it_from_the_start_of_the_records(read):
    text = "Pump,Dec,Jan,Feb\nA,1,2,3\nB,0,1,2\n"
    dated, undated = read(text, since="2023-12-01"), read(text)
    assert counts(dated)["A"] == [(0, 31, 1), (31, 62, 2), (62, 91, 3)]
    assert str(dated.started[0]) == "2023-12-01T00:00:00"
    assert counts(undated)["A"] == [(0, 31, 1), (31, 62, 2), (62, 90, 3)]
    assert np.isnat(undated.started).all() and "no-year" in codes(undated)


def test_beside_written_zeros_an_empty_cell_is_unobserved(read):
    text = "Pump,2024-01,2024-02,2024-03\nA,1,,4\nB,2,3,0\n"
    fleet = read(text)
    assert (counts(fleet)["A"], fleet.exposure) == ([(0, 31, 1), (60, 91, 4)], 91 + 62)
    assert "assumed-downtime" in codes(fleet)
    assert counts(read(text, downtime="keep")) == QUARTER


def test_a_busy_system_with_years_of_silence_was_not_in_service(read):
    months = [f"{year}-{month:02}" for year in (2021, 2022, 2023) for month in range(1, 13)]
    rows = [
        f"{name},{month},3"
        for name, own in (("A", months), ("B", months[:12]), ("C", months[24:]))
        for month in own
    ]
    text = "\n".join(["Pump,Month,Failures", *rows])
    fleet = read(text)
    assert (fleet.exposure_by_system.tolist(), fleet.retired.tolist()) == (
        [1095, 365, 365],
        [False, True, False],
    )
    assert {"own-start", "own-end"} <= codes(fleet)
    assert read(text, windows="common").exposure == 3 * 1095


def test_an_asset_list_gives_ages_and_the_assets_that_never_failed(read, written):
    assets = written(
        "Pump,Installed,Site\nA,2023-12-22,North\nB,2024-02-20,South\nC,2023-01-01,North\n", "list.csv"
    )
    fleet = read("Pump,Month,Failures\nA,2024-01,1\nA,2024-03,4\nB,2024-02,3\n", assets=assets)
    assert counts(fleet) == {
        "A": [(10, 41, 1), (41, 70, 0), (70, 101, 4)],
        "B": [(0, 10, 3), (10, 41, 0)],
        "C": [(365, 396, 0), (396, 425, 0), (425, 456, 0)],
    }
    assert fleet.groups("Site").tolist() == ["North", "South", "North"]


def test_counts_read_back_from_their_events(read):
    fleet = read("Pump,Site,2024-01,2024-02,2024-03\nA,N,1,,4\nB,S,2,3,0\n")
    write_events(fleet, text := io.StringIO())
    again = read(text.getvalue())
    assert counts(again) == counts(fleet)
    assert (again.exposure, again.covariate_names) == (fleet.exposure, ("Site",))
    assert np.array_equal(again.started, fleet.started)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("system,start,stop,count\nA,0,20,3\nA,15,40,2\n", ["row 3", "overlaps", "row 2"]),
        ("system,start,stop,count\nA,0,20,3\nA,20,40,-2\n", ["row 3", "-2"]),
        ("system,start,stop,count\nA,0,20,3\nA,20,40,2.5\n", ["row 3", "2.5"]),
        ("system,start,stop,count\nA,0,20,3\nA,40,30,2\n", ["row 3", "does not end after"]),
        ("Pump,Month,Failures\nA,2024-01,1\nA,2024-02,2\nA,2024-01,3\n", ["row 4", "overlaps", "row 2"]),
        ("Pump,Jan,Feb,Mar\nA,1,2,3\nB,1,-2,3\n", ["row 3", "Feb", "-2"]),
    ],
)
def test_impossible_counts_name_their_row(refusal, text, words):
    message = refusal(text)
    assert all(word in message for word in words), message


@pytest.mark.parametrize(
    "text",
    [
        "id,tstart,tstop,events\n1,0,5,1\n1,5,9,0\n2,0,7,0\n",
        "id,start,stop,status,n\n1,0,5,1,3\n1,5,9,0,3\n2,0,7,0,2\n",
        "Pump,Date,Failures\nA,2024-01-05,1\nA,2024-02-17,2\nB,2024-03-02,1\n",
    ],
)
def test_exact_times_are_not_taken_for_counts(read, text):
    assert not read(text).is_counted


@pytest.mark.parametrize(
    ("name", "options", "systems", "failures"),
    [
        ("exports/monthly_count_rows.csv", {}, 3, 42),
        ("exports/monthly_count_table.csv", {"since": "2023-01-01"}, 3, 76),
        ("growth/grouped_mil189.csv", {}, 1, 49),
        ("growth/grouped_helicopter.csv", {}, 1, 70),
        ("growth/grouped_reliawiki.csv", {}, 1, 11),
    ],
)
def test_public_counts(name, options, systems, failures):
    fleet = core.read(shared_path(name), **options)
    assert (fleet.is_counted, fleet.system_count, fleet.failure_count) == (True, systems, failures)

"""Costs and downtime come from the right column and in the right unit, or with a note."""

import numpy as np
import pytest


def log(header, *cells):
    rows = [f"P1,2023-0{month}-15,{each}" for month, each in enumerate(cells, 1)]
    return "\n".join([f"Asset,Date,{header}", *rows])


def notes(fleet, code):
    return " ".join(note.text for note in fleet.notes if note.code == code)


@pytest.mark.parametrize(
    "other", ["Est. Cost", "Unit cost", "Labour cost", "Cost code", "Centro de costo", "Budget cost"]
)
def test_the_whole_actual_cost_is_preferred(read, other):
    fleet = read(log(f"{other},Job cost", "10,400", "20,250"))
    assert fleet.columns["cost"][fleet.failed].tolist() == [400, 250]
    assert not notes(fleet, "partial-amount")


def test_a_cost_centre_is_no_cost(read):
    assert "cost" not in read(log("Cost ctr", "4410", "4420")).columns


def test_a_share_of_the_cost_is_noted_with_what_it_lacks(read):
    fleet = read(log("Labour cost,Downtime cost", "10,400", "20,250"))
    assert "not include “Downtime cost”" in notes(fleet, "partial-amount")


@pytest.mark.parametrize(
    "header",
    [
        "Labour cost,Parts cost,Est. parts cost",
        "ACTLABCOST,ACTMATCOST,Unit cost",
        "Labor Cost,Material Cost,Spares Cost",
    ],
)
def test_the_shares_of_a_cost_are_added_each_once(read, header):
    fleet = read(log(header, "10,400,7", "20,,8", ",30,9", ",,6"))
    assert np.array_equal(fleet.columns["cost"][fleet.failed], [410, 20, 30, np.nan], equal_nan=True)
    assert "the sum of" in notes(fleet, "assumed-cost")


def test_a_cost_to_date_is_not_added_to_itself(read):
    rows = ["41,P1,2023-01-16,100", "41,P1,2023-01-16,400", "42,P1,2023-02-20,25", "42,P1,2023-02-20,90"]
    fleet = read("\n".join(["Work order,Asset,Date,Cost to date", *rows]))
    assert fleet.columns["cost"][fleet.failed].tolist() == [400, 90]


def test_a_row_with_a_failure_and_a_service_pays_once(read):
    rows = ["A,2023-01-15,,100", "A,2023-03-15,2023-03-16,200", "B,,2023-04-20,50", "B,2023-05-20,,70"]
    fleet = read("\n".join(["Asset,Failure date,Service date,Cost", *rows]))
    assert (fleet.failure_count, fleet.pm_count, np.nansum(fleet.columns["cost"])) == (3, 2, 420)


def test_occurrences_are_a_count(read):
    assert read(log("Occurrences", "2", "1", "4", "1")).failure_count == 8


@pytest.mark.parametrize("header", ["Labor hours", "Estimated duration", "Response time (min)"])
def test_labour_a_plan_and_a_wait_are_no_downtime(read, header):
    assert "downtime" not in read(log(header, "3", "5")).columns


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Est. duration,Act. duration", ("4,0.75", "4,2", "4,26.5")),
        ("Labour hours,Machine downtime", ("4,0.75", "5,2", "6,26.5")),
        ("Duration (s)", ("2700", "7200", "95400")),
        ("Downtime", ("45 min", "2 hrs", "26.5 hrs")),
        ("Downtime", ("45m", "2h 0m", "1d 2h 30m")),
        ("Downtime", ("0 days 00:45:00", "02:00:00", '"1 day, 2:30:00"')),
        ("Downtime", ("45 min", "2", "26.5")),
        ("Downtime (h)", ("45 min", "2", "26.5")),
        ("Downtime (min)", ("45", "2 h", "1590")),
    ],
)
def test_downtime_in_any_spelling(read, header, cells):
    fleet = read(log(header, *cells), unit="hours")
    assert fleet.columns["downtime"][fleet.failed].tolist() == pytest.approx([0.75, 2, 26.5])


def test_unreadable_downtime_is_noted(read):
    fleet = read(log("Downtime (h)", "2", "all night", "3"))
    assert np.isnan(fleet.columns["downtime"][1])
    assert "row 3" in notes(fleet, "unreadable")


def test_a_file_of_preventive_work_brings_the_shares_of_its_cost(read, tmp_path):
    (services := tmp_path / "services.csv").write_text(
        "Asset,Date,Labour cost,Parts cost\nP1,2023-01-30,5,30"
    )
    fleet = read(log("Total cost", "400", "250"), pm_file=services)
    assert fleet.columns["cost"][fleet.maintained].tolist() == [35]

"""From dates to ages. Every expected age is a count of days, made by hand."""

import datetime
import io

import numpy as np
import openpyxl
import pytest

import core
from core.importing.recipe import Recipe
from core.project.opening import open_project
from tests.core.importing.histories import history

ORDERS = """Asset,Date,Type,SMU,Restored,Status
A,2024-01-11,CM,100,2024-01-13,CLOSE
A,2024-01-21,PM,250,2024-01-22,CLOSE
A,2024-01-31,CM,400,2024-01-31,INPRG
B,2024-01-26,CM,30,2024-01-27,CLOSE
B,2024-01-28,CM,60,2024-01-29,CAN
"""
ASSETS = """Equipment;Start-up date;Retired;Model;Meter
A;01.01.2024;;X;700
B;16.01.2024;05.02.2024;Y;200
C;22.12.2023;;X;900
"""


@pytest.fixture
def listed(read, written):
    return lambda orders=ORDERS, assets=ASSETS, **options: read(
        orders, assets=written(assets, "assets.csv"), **{"until": "2024-02-10", **options}
    )


def test_the_list_brings_ages_retirements_groups_and_assets_that_never_failed(listed):
    fleet = listed()
    assert history(fleet) == {"A": ([10, 30], 40), "B": ([10], 20), "C": ([], 50)}
    assert (fleet.retired.tolist(), fleet.groups("Model").tolist()) == ([False, True, False], ["X", "Y", "X"])
    assert (fleet.time_unit, fleet.step, str(fleet.started[2])) == ("days", 1, "2023-12-22T00:00:00")


def test_older_assets_enter_late(listed):
    fleet = listed(since="2024-01-15")
    assert (fleet.entry.tolist(), history(fleet)["A"]) == ([14, 0, 24], ([30], 40))
    assert [part.rows for part in fleet.provenance.left_out if "before" in part.reason] == [(2,)]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"unit": "hours"}, ([240, 720], 960)),
        ({"hours_per_day": 8}, ([80, 240], 320)),
        ({"downtime": "remove"}, ([10, 27], 37)),
        ({"clock": "meter"}, ([100, 400], 700)),
        ({"status": "close"}, ([10], 40)),
        ({"failure": "CM,PM"}, ([10, 20, 30], 40)),
        ({"until": datetime.date(2024, 1, 30)}, ([10], 29)),
    ],
    ids=str,
)
def test_clocks_and_choices(listed, options, expected):
    assert history(listed(**options))["A"] == expected


def test_overlapping_downtime_is_taken_out_once(read):
    orders = "Asset,Date,Downtime (days)\nA,2024-01-01,4\nA,2024-01-03,4\nA,2024-01-21,1\n"
    assert history(read(orders, downtime="remove")) == {"A": ([0, 0, 14], 14)}


def test_a_meter_that_runs_backwards_is_refused(listed):
    with pytest.raises(core.InputError, match=r"row 4.*less than an earlier"):
        listed(ORDERS.replace(",400,", ",40,"), clock="meter")


def test_orders_of_unlisted_assets_are_left_out_unless_kept(listed):
    orders = ORDERS + "Z,2024-01-21,CM,5,,CLOSE\n"
    assert listed(orders).names == ("A", "B", "C")
    assert history(listed(orders, unlisted="keep"))["Z"] == ([10], 30)


def test_a_recipe_does_not_hide_a_column_that_was_empty_when_it_was_made(written):
    orders, assets = written(ORDERS), written(ASSETS.replace("05.02.2024", ""), "assets.csv")
    recipe = Recipe.from_json(open_project(orders, assets=assets, until="2024-02-10").recipe)
    written(ASSETS, "assets.csv")
    assert core.read(orders, recipe=recipe).retired.tolist() == [False, True, False]


def test_a_list_may_be_bare_names(listed):
    assert history(listed(assets="A\nB\nC\n")) == {"A": ([0, 20], 30), "B": ([15], 30), "C": ([], 30)}


def test_a_list_gives_ends_to_a_table_of_ages(listed):
    fleet = listed("Unit,Hours\n0012,10\n0012,50\n", "Unit,Current hours\n12,100\n13,60\n", until=None)
    assert history(fleet) == {"12": ([10, 50], 100), "13": ([], 60)}


def test_service_dates_beside_the_orders(read):
    rows = (
        "A,2020-01-01,2020-03-01,2021-01-01\nA,2020-01-01,2020-06-01,2021-01-01\nC,2020-04-01,,2020-05-01\n"
    )
    fleet = read("Serial,Start date,Failure date,End date\n" + rows)
    assert history(fleet) == {"A": ([60, 152], 366), "C": ([], 30)}


def test_a_date_that_is_seldom_filled_does_not_open_or_close_the_records(read):
    rows = "A,2020-01-01,,\nA,2020-01-11,2020-01-12,2020-01-13\nB,2020-01-31,,\n"
    fleet = read("Asset,Failure date,Actual start,Actual finish\n" + rows)
    assert history(fleet) == {"A": ([0, 10], 30), "B": ([30], 30)}


def test_a_dated_event_log(read):
    log = "Tag,Date,Event\nA,2020-01-01,Put into service\n"
    log += "A,2020-03-01,Failure\nA,2020-09-01,Taken out of service\n"
    fleet = read(log)
    assert (history(fleet), fleet.retired.tolist()) == ({"A": ([60], 244)}, [True])


def test_a_long_silence_is_not_counted_as_service(read):
    days = np.datetime64("2020-01-01") + np.arange(0, 1001, 5)
    rows = [f"Old,{day}" for day in days[:41]] + [f"Steady,{day}" for day in days]
    rows += [f"New,{day}" for day in days[-21:]] + [f"Rare,{day}" for day in days[100:102]]
    content = "Asset,Date\n" + "\n".join(rows)
    fleet = read(content)
    assert dict(zip(fleet.names, fleet.end, strict=True)) == {
        "New": 100,
        "Old": 200,
        "Rare": 1000,
        "Steady": 1000,
    }
    assert fleet.retired.tolist() == [False, True, False, False]
    assert read(content, windows="own").end.tolist() == [100, 200, 5, 1000]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("2024-03-30T12:00:00+01:00", "2024-04-01T01:00:00+02:00"),
        ("30.03.2024 12:00", "31.03.2024 24:00:00"),
        ("3/30/2024 12:00 PM", "4/1/2024 12:00 AM"),
        ("30 mars 2024 12h00", "1er avril 2024"),
        ("30. März 2024 12:00", "1. April 2024"),
        ("30 de marzo de 2024 12:00", "1 de abril de 2024"),
        ("March 30th 2024 12pm", "2024-04-01"),
        ("45381.5", "45383"),
        ("20240330120000", "20240401"),
    ],
)
def test_date_spellings(read, first, second):
    assert np.diff(read(f"Asset;Failure date\nA;{first}\nA;{second}\n").time[:2]).tolist() == [1.5]


def test_a_workbook_with_a_cover_a_title_a_total_and_its_own_asset_list(read):
    book = openpyxl.Workbook()
    book.active.append(["Prepared for the annual review"])
    orders, assets = book.create_sheet("Orders"), book.create_sheet("Fleet")
    for row in (["Pump work"], [], [None, "Tag", "Date", "Type", "Cost"]):
        orders.append(row)
    orders.append([None, 101, datetime.datetime(2024, 1, 11, 12), "Corrective", 1.234])
    orders.append([None, "101", "2024-01-21", "Corrective", 2])
    orders.append([None, "Total", None, None, 3.234])
    for row in (["Tag", "Installed"], [101, datetime.date(2024, 1, 1)], [102, datetime.date(2024, 1, 6)]):
        assets.append(row)
    book.save(content := io.BytesIO())
    fleet = read(content.getvalue())
    assert history(fleet) == {"101": ([10.5, 20], 20), "102": ([], 15)}
    assert fleet.columns["cost"][:2].tolist() == [1.234, 2]

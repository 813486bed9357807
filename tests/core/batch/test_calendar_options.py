import csv
from collections import Counter

import numpy as np
import pytest

from tests.samples import shared_path

PERIOD = ("--since", "2022-01-10", "--until", "2023-12-31")


def test_describe_gives_downtime_the_calendar_and_a_change(rocof):
    """Repairs of 10, 9, 2, 10, 3 and 1 days make stops of 27 days in all."""
    path = shared_path("exports/overlapping_downtime.csv")
    document = rocof("describe", path, *PERIOD, "--period", "year", "--change", "2022-03-01", "--json").json
    downtime = document["downtime"]
    assert (downtime["total"], downtime["mttr"], downtime["mttr_median"]) == pytest.approx((27, 35 / 6, 6))
    assert downtime["lower"] < downtime["availability"] == pytest.approx(1 - 27 / 1440)
    assert [
        [year[key] for key in ("start", "failures", "exposure", "rate")] for year in document["calendar"]
    ] == [
        ["2022-01-01", 6, 712, 6 / 712],
        ["2023-01-01", 0, 728, 0],
    ]
    change = document["change"]
    assert change["before"] == {"failures": 2, "exposure": 100}
    assert change["after"] == {"failures": 4, "exposure": 1340}
    assert change["lower"] < change["ratio"] == pytest.approx((4 / 1340) / (2 / 100))


def test_the_excavators_months_are_those_of_the_file(rocof):
    path = shared_path("data/excavator_work_orders.csv")
    with path.open(encoding="utf-8", errors="replace") as file:
        rows = csv.reader(file, quoting=csv.QUOTE_NONE)
        months = Counter(f"{row[0][:7]}-01" for row in rows if row[-2] == "PM01")
    options = ("--failure", "PM01", "--pm", "PM02", "--windows", "own", "--period", "month")
    document = rocof("calendar", path, *options, "--json").json
    assert {
        month["start"]: month["failures"] for month in document["calendar"] if month["failures"]
    } == months


def test_ages_alone_take_an_age_and_say_what_to_add(rocof):
    path = shared_path("data/dump_trucks.csv")
    outcome = rocof("describe", path, "--change", "50", "--period", "month")
    assert "after the age of 50" in outcome.out and "add the date" in outcome.err
    assert "add the date" not in rocof("describe", path).err
    outcome = rocof("describe", path, "--change", "2020-01-01")
    assert outcome.code == 2 and "no dates" in outcome.err


def test_the_excavators_silent_last_year_is_questioned(rocof):
    path = shared_path("data/excavator_work_orders.csv")
    outcome = rocof("calendar", path, "--failure", "PM01", "--windows", "own", "--json")
    assert "check that the records are complete" in outcome.json["findings"][0]["detail"]


def test_the_report_takes_the_options(rocof, tmp_path):
    path = shared_path("exports/overlapping_downtime.csv")
    options = ("--sections", "calendar", "--period", "year", "--change", "2022-03-01", "--csv", tmp_path)
    assert rocof("report", path, *PERIOD, *options).code == 0
    table = tmp_path / "calendar-change.csv"
    assert table.read_text(encoding="utf-8-sig").splitlines()[1].startswith("Before,2,100")


def test_the_summary_refuses_a_mistyped_change(rocof):
    outcome = rocof("summary", shared_path("data/dump_trucks.csv"), "--change", "last spring")
    assert (outcome.code, "is not an age" in outcome.err, outcome.out) == (2, True, "")


def test_describe_tells_of_missing_costs_once(rocof, tmp_path):
    path = tmp_path / "orders.csv"
    path.write_text("asset,date,cost\nA,2023-01-10,100\nA,2023-03-31,\nA,2023-08-01,50\n", encoding="utf-8")
    notes = rocof("describe", path, "--json").json["notes"]
    assert sum(note["text"].startswith("No cost is recorded for 1") for note in notes) == 1


def test_one_part_keeps_the_whole_calendar_of_a_meter(rocof, tmp_path):
    """Ten hours a day for the whole of 2021 and 2022. The pump fails only in the last months."""
    days = {0: "hose", 200: "hose", 365: "hose", 600: "pump", 700: "pump", 729: "hose"}
    rows = [f"A,{np.datetime64('2021-01-01') + day},{10 * day},100,{part}" for day, part in days.items()]
    (path := tmp_path / "orders.csv").write_text("\n".join(["asset,date,hour meter,cost,part", *rows]))
    options = ("--clock", "meter", "--part", "pump", "--period", "year", "--json")
    years = rocof("describe", path, *options).json["calendar"]
    assert [(it["failures"], it["exposure"]) for it in years] == [
        (0, pytest.approx(3650, abs=10)),
        (2, pytest.approx(3640, abs=10)),
    ]

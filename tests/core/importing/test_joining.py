"""Several sheets and files make one history, and the account tells them apart."""

import json
from datetime import timedelta

import openpyxl
import pytest

import core
from core.importing.sorting import sort_files
from core.project.file import load
from tests.core.importing.histories import FAILURES, FIRST_DAY, LOG, export, history, jobs_of
from tests.core.importing.test_real_shapes import SAMPLES

SERVICES = [job for job in LOG if not job[2]]


@pytest.fixture
def workbook(tmp_path):
    def save(sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, content in sheets.items():
            sheet = book.create_sheet(name)
            for line in content.splitlines():
                sheet.append(line.split(","))
        book.save(tmp_path / "log.xlsx")
        return tmp_path / "log.xlsx"

    return save


def test_sheets_that_continue_each_other_are_joined_unasked(workbook):
    by_year = {
        f"Log {year}": export(
            "Asset,Type,Date", "{s},{e},{d}", jobs=[job for job in LOG if job[1].year == year]
        )
        for year in (2021, 2022, 2023)
    }
    by_kind = {
        "Breakdowns": export("Date,Pump,Fault", "{d},{s},{w}", jobs=FAILURES),
        "PM log": export("Tag,Done on", "{s},{d}", jobs=SERVICES),
    }
    by_system = {
        name: export("Date,Fault", "{d},{w}", jobs=[job for job in FAILURES if job[0] == name])
        for name in sorted({job[0] for job in LOG})
    }
    for sheets, jobs in ((by_year, LOG), (by_kind, LOG), (by_system, FAILURES)):
        fleet = core.read(workbook(sheets))
        assert jobs_of(fleet) == jobs
        assert [source.name for source in fleet.provenance.sources] == list(sheets)


def test_a_backlog_is_not_joined_unasked(workbook):
    path = workbook(
        {
            name: export("Asset,Date", "{s},{d}", jobs=jobs)
            for name, jobs in (("Done", FAILURES), ("Backlog", SERVICES))
        }
    )
    with pytest.raises(core.InputError, match="All of them: 6 assets, 120 failures"):
        core.read(path)
    assert jobs_of(core.read(path, sheet="done")) == FAILURES


def test_files_with_other_headers_are_matched_by_role(read, written):
    older = written(
        export("Datum;Maschine;Art", "{d:%d.%m.%Y};{s};{e}", jobs=LOG[:70], kinds=("Störung", "Wartung")),
        "alt.csv",
    )
    fleet = read(export("Asset,Type,Date", "{s},{e},{d}", jobs=LOG[70:]), also=older)
    assert jobs_of(fleet) == LOG


def test_the_later_export_has_the_last_word(read, written):
    header = "WO,Asset,Date,Status,Cost\n"
    later = written(
        header + "2,A,2024-01-20,Cancelled,0\n3,A,2024-01-25,Closed,90\n4,A,2024-02-09,Closed,5\n", "feb.csv"
    )
    fleet = read(
        header + "1,A,2024-01-02,Closed,7\n2,A,2024-01-20,Open,0\n3,A,2024-01-25,Open,10\n", also=[later]
    )
    assert fleet.columns["cost"][fleet.failed].tolist() == [7, 90, 5]
    account = fleet.provenance
    assert [(part.source, part.rows) for part in (*account.joined, *account.left_out)] == [
        ("export.csv", (3, 4)),
        ("feb.csv", (2,)),
    ]
    assert (account.rows_read, account.rows_used) == (6, 3)


def test_json_lists_the_rows_that_were_joined(rocof):
    first, second = (SAMPLES / "exports" / f"{name}_export.csv" for name in ("first", "second"))
    (joined,) = rocof("events", first, "--also", second, "--json").json["joined"]
    assert (joined["source"], joined["rows"]) == ("first_export.csv", [7, 8, 9])


def test_a_fault_names_its_file(refusal, written):
    other = written("Asset,Date\nA,2024-03-01\nA,soon\n", "more.csv")
    assert "In row 3 of more.csv, “soon”" in refusal("Asset,Date\nA,2024-01-01\n", also=other)


def test_preventive_rows_have_no_say_in_the_codes_and_the_recipe_reads_them_again(rocof, written, tmp_path):
    main = written(export("Equipment,Order type,Date", "{s},PM01,{d}", jobs=FAILURES))
    services = written(
        export("Machine,Type,Done,Task,Cost", "{s},Z9,{d},Oil {n},30", jobs=SERVICES), "oil.csv"
    )
    recipe, project = tmp_path / "recipe.json", tmp_path / "saved.rocof"
    assert (
        rocof(
            "save", main, "--to", project, "--failure", "PM01", "--pm-file", services, "--save-recipe", recipe
        ).code
        == 0
    )
    fleet = core.read(main, recipe=recipe)
    assert (jobs_of(fleet), set(fleet.columns["cost"][fleet.maintained])) == (LOG, {30})
    assert load(project).fleet.provenance == fleet.provenance


def test_ages_are_interpolated_between_readings_and_extended_beyond(read, refusal, written):
    days = [FIRST_DAY + timedelta(day) for day in (0, 10, 15, 20, 30)]
    readings = f"Truck,Read on,Odometer (km)\n007,{days[0]},1000\n007,{days[1]},2000\n007,{days[3]},5000\n"
    orders = f"Truck,Date\n7,{days[2]}\n7,{days[4]}\n8,{days[1]}\n"
    fleet = read(orders, meters=written(readings, "km.csv"), since=days[0])
    # 4,000 km in 20 days is 200 a day.
    assert (history(fleet), fleet.entry.tolist(), fleet.time_unit) == (
        {"7": ([3500, 7000], 7000)},
        [1000],
        "kilometres",
    )
    assert "row 4 of km.csv" in refusal(orders, meters=written(readings.replace("5000", "30"), "km.csv"))


def test_dropped_files_are_sorted():
    names = ["failures_only", "services_only", "meter_readings", "assets", "first_export"]
    main, recipe = sort_files([SAMPLES / "exports" / f"{name}.csv" for name in names])
    found = [main, *recipe.pm_files, recipe.meters, recipe.assets, *recipe.also]
    assert [str(path) for path in found] == [
        str(SAMPLES.resolve() / "exports" / f"{name}.csv") for name in names
    ]


def test_a_recipe_of_version_1_gives_the_same_history_unless_that_was_wrong():
    """Release 1.0.0 saved it from `repeated_order.csv`, whose 9 failures it counted twice."""
    recipe = SAMPLES / "version_1.recipe.json"
    assert json.loads(recipe.read_text(encoding="utf-8"))["version"] == 1
    expected = {
        "P-101": ([12, 143, 388, 611], 720),
        "P-102": ([57, 290, 702], 720),
        "P-103": ([171, 476], 720),
    }
    for name in ("control", "repeated_order"):
        assert history(core.read(SAMPLES / "exports" / f"{name}.csv", recipe=recipe)) == expected
    assert (
        core.read(
            SAMPLES / "exports/repeated_order.csv", recipe=recipe, roles={"WONUM": "ignore"}
        ).failure_count
        == 18
    )


def test_a_recipe_of_version_3_keeps_its_choices_about_stops():
    """Joined, the two jams of the first morning would be one failure; the empty reason is a failure too."""
    fleet = core.read(SAMPLES / "version_3.csv", recipe=SAMPLES / "version_3.recipe.json")
    assert fleet.time[fleet.failed].tolist() == [0, 1, 240, 48, 480]
    assert fleet.columns["downtime"][fleet.failed] == pytest.approx([1.5, 1, 0.75, 2, 0.25])


def test_the_later_export_wins_though_an_order_has_moved(read, written):
    header = "WO,Asset,Date,Type,Status,Cost\n"
    earlier = "11,A,2023-01-15,CM,Closed,100\n12,A,2023-03-15,CM,Open,200\n13,A,2023-03-20,CM,Open,0\n"
    later = "12,A,2023-03-17,CM,Closed,500\n13,A,2023-03-22,CM,Cancelled,0\n11,A,2024-01-15,CM,Open,70\n"
    fleet = read(header + earlier, also=[written(header + later, "later.csv")])
    assert fleet.time[fleet.failed].tolist() == [0, 61, 365]
    assert fleet.columns["cost"][fleet.failed].tolist() == [100, 500, 70]

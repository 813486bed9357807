"""One log in the words and shapes of many programs: the same jobs come out, or a question."""

from datetime import timedelta

import pytest

from tests.core.importing.histories import FAILURES, FIRST_DAY, LOG, export, history, jobs_of

ENGINES = {"E1": ([], 710), "E2": ([85, 402], 690), "E3": ([230], 655), "E4": ([61, 318, 577], 702)}


def among_others(header, failure, other):
    """Each failure, and two rows that are none."""
    return export(header, failure, other, other.replace("{d}", "{l}"), jobs=FAILURES)


def engines(header, jobs=ENGINES):
    rows = [f"{name},{age},{end}" for name, (ages, end) in jobs.items() for age in ages or [""]]
    return "\n".join([header, *rows])


SAME_JOBS = {
    "second status": export(
        "Order,Asset,Type,Date,System status,User status",
        "{n},{s},{e},{d},TECO,COMP",
        "1{n},{s},{e},{d},TECO,CANC",
    ),
    "resolution": export(
        "WO,Asset,Type,Date,Status,Resolution",
        "{n},{s},{e},{d},Closed,Fixed",
        "1{n},{s},{e},{d},Closed,Duplicate",
    ),
    "deletion flag": export("AUFNR,EQUNR,Type,ERDAT,LOEKZ", "{n},{s},{e},{d},", "1{n},{s},{e},{d},X"),
    "deleted operation": export("Order,Asset,Type,Date,Deleted", "{n},{s},{e},{d},X", "{n},{s},{e},{d},"),
    "deleted task": export("WO,Parent WO,Asset,Type,Date,Void", "{n},,{s},{e},{d},", "1{n},{n},,,,Y"),
    "tasks of a deleted order": export(
        "WO,Parent WO,Asset,Type,Date,Void",
        "{n},,{s},{e},{d},",
        "1{n},,{s},{e},{l},Y",
        "2{n},1{n},{s},{e},{l},",
    ),
    "hyphen": export("Asset,Type,Date", "{s},{e},{d}", kinds=("Un-Scheduled work", "Scheduled work")),
    "still to do": export("Asset,Type,Date,Status", "{s},{e},{d},Completed", "{s},PM,{l},To be completed"),
    "closed undone": export("Asset,Type,Date,Status", "{s},{e},{d},Closed", "{s},{e},{l},Closed - not done"),
    "date of last service": export("Asset,Last service date,Date of job,Type", "{s},{l},{d},{e}"),
    "start of the breakdown": export("Asset,Created on,Breakdown start,Type", "{s},{l},{d},{e}"),
    "date of cancelling": export("Asset,Type,Raised,Date cancelled", "{s},{e},{d},", "{s},{e},{d},{l}"),
    "open preventive work": export("Asset,Type,Date created,Date completed", "{s},{e},{d},{l}")
    + f"K-101,PM,{LOG[9][1]},\n",
    "lines over two days": export("Case,Asset,Type,Date", "{n},{s},{e},{d}", "{n},{s},{e},{l}"),
    "operations over days": export("Auftrag,Equipment,Art,Datum", "{n},{s},{e},{d}", "{n},{s},{e},{l}"),
    "numbered lines": export("WO No,Asset,Type,Date", "{n}-1,{s},{e},{d}", "{n}-2,{s},{e},{d}"),
    "lettered lines": export("WO,Asset,Type,Date", "{n},{s},{e},{d}", "{n}A,{s},{e},{d}"),
    "tasks of no order": export("Asset,Type,Date,Task no", "{s},{e},{d},10", "{s},{e},{d},20"),
    "classes": export("Class,Asset,Work type,Date", "WORKORDER,{s},{e},{d}", "ACTIVITY,{s},{e},{d}"),
    "main order": export("WO,Main WO,Asset,Type,Date", "{n},,{s},{e},{d}", "1{n},{n},{s},{e},{l}"),
    "longer flag": export("Asset,Date,is_preventive", "{s},{d},{e}", kinds=("false", "true")),
    "lines left empty": export("WO,Asset,Type,Date,Part", "{n},{s},{e},{d},Seal", ",,,,Oil"),
    "plan number": export("ASSETNUM,REPORTDATE,PMNUM", "{s},{d},{e}", kinds=("", "1001")),
    "described asset": export("Date,Asset description,Type", "{d},{s},{e}"),
    "date of manufacture": export("Asset,Built date,Work date,Type", "{s},2011-05-01,{d},{e}"),
    "date of invoice": export("Asset,Invoice date,Fault found on,Type", "{s},{l},{d},{e}"),
    "month beside the date": export("Month,Asset,Began,Type", "{d:%Y-%m},{s},{d},{e}"),
    "named parts": export("Asset,Type,Fail year,Fail month,Fail day,Time", "{s},{e},{d:%Y,%b,%d},{n}"),
    "short parts": export("yr,mo,dy,Asset,Type", "{d:%y,%m,%d},{s},{e}"),
    "day called date": export("Year,Month,Date,Asset,Type", "{d:%Y,%B,%d},{s},{e}"),
    "no asset": export("Asset,Type,Date", "{s},{e},{d}", "N/A,{e},{d}", "Unknown,{e},{d}"),
    "two tables": "Breakdowns\n"
    + export("Tag,Date,Notes", "{s},{d},{w}", jobs=FAILURES)
    + "\nPreventive maintenance\n"
    + export("Tag,Date,Notes", "{s},{d},Oil", jobs=[job for job in LOG if not job[2]]),
    "a date for each kind": "Asset,Serviced on,Broke down on\n"
    + "".join(f"{name},{',' * failed}{day}{',' * (not failed)}\n" for name, day, failed in LOG),
}
SAME_FAILURES = {
    "levels": among_others("Turbine,Date,Level", "{s},{d},Fault", "{s},{d},Info"),
    "no failure": among_others("Machine,Date,Failure type", "{s},{d},{w}", "{s},{d},No failure"),
    "flag": among_others("Machine,Date,Machine failure", "{s},{d},1", "{s},{d},0"),
    "kinds of break": export("Asset,Date,BREAK_TYPE", "{s},{d},{w}", jobs=FAILURES),
    "frequency": export("Asset,Date,Frequency", "{s},{d},50", jobs=FAILURES),
    "trades": export("Asset,Date,Category", "{s},{d},{e}", kinds=("Electrical", "Mechanical")),
}


@pytest.mark.parametrize("shape", SAME_JOBS)
def test_the_same_jobs_come_out(read, shape):
    assert jobs_of(read(SAME_JOBS[shape])) == LOG


@pytest.mark.parametrize("shape", SAME_FAILURES)
def test_only_failures_count_and_all_of_them(read, shape):
    expected = [(name, day, True) for name, day, _ in LOG] if shape == "trades" else FAILURES
    assert jobs_of(read(SAME_FAILURES[shape])) == expected


@pytest.mark.parametrize(
    ("header", "fault", "none"),
    [("Error code", "205", "0"), ("Breakdown minutes", "{d:%d}5", "0"), ("Fault", "{w}", "")],
)
def test_rows_that_show_no_fault_are_asked_about(read, refusal, header, fault, none):
    content = among_others(f"Machine,Date,{header}", "{s},{d}," + fault, "{s},{d}," + none)
    assert f"{header}=event" in refusal(content)
    assert jobs_of(read(content, roles={header: "event"})) == FAILURES
    assert read(content, roles={header: "ignore"}).failure_count == 3 * len(FAILURES)


@pytest.mark.parametrize(
    ("content", "named"),
    [
        (export("Asset,Date,Type", "{s},{d},{e}", kinds=("Repair from PM", "PM")), "Repair from PM"),
        (export("Area,Machine,Date", "L1,Filler,{d}", "L2,Filler,{l}", "L1,Capper,{d}"), "Area=site"),
        (export("Asset,Date,Maint", "{s},{d},{e}", kinds=("C", "P")), "Maint"),
        (export("Asset,Date,Origin", "{s},{d},{e}", kinds=("Request", "PM schedule")), "Request"),
        (export("Asset,Date,Downtime reason", "{s},{d},{e}", kinds=("Jam", "Changeover")), "Jam"),
        (export("Asset,Date,Type,StatusID", "{s},{d},{e},7", "{s},{l},{e},9"), "StatusID"),
        (export("Asset,Date,Type", "{s},{d},{e}", kinds=("Breakdown", "Break")), "what “Break”"),
        (export("Asset,Date,Type", "{s},{d},{e}", kinds=("CM", "Installation")), "what “Installation”"),
        (export("Asset,Date,Art", "{s},{d},{e}", kinds=("Nicht geplante Wartung", "Wartung")), "Nicht"),
        (export("Asset,Date,Status", "{s},{d},{e}", kinds=("Done", "Done - no charge")), "no charge"),
        ("Month,Cumulative failures\n2022-01,3\n2022-02,7\n2022-03,8\n", "running total"),
        (engines("Unit,Cycles,Total cycles", {name: ENGINES[name] for name in ("E2", "E4")}), "cycles=end"),
    ],
)
def test_what_may_be_read_two_ways_is_asked(refusal, content, named):
    assert named in refusal(content)


@pytest.mark.parametrize(
    "content",
    [
        engines("Unit,Hours at failure,Current hours"),
        engines("Unit,Cycles,Total cycles"),
        engines("Unit,Age at repair,Age at end of study"),
        'Unit,Failure times,End of observation\nE1,,710\nE2,"85, 402",690\nE3,230,655\nE4,"61, 318, 577",702',
        ",E2,E3,E4,E1\nFailure 1,85,230,61,\nFailure 2,402,,318,\nFailure 3,,,577,\n"
        "Truncation time,690,655,702,710",
    ],
)
def test_each_engine_keeps_its_end(read, content):
    assert history(read(content)) == ENGINES


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("Shift", ("AM", "PM")),
        ("Repeat failure", ("N", "Y")),
        ("Repeat fault", ("N", "Y")),
        ("Root cause", ("Wear", "Lubrication")),
        ("Detection method", ("Alarm", "Inspection")),
    ],
)
def test_a_circumstance_is_no_kind_of_work(read, header, words):
    assert read(export(f"Asset,Date,{header}", "{s},{d},{e}", kinds=words)).failure_count == len(LOG)


@pytest.mark.parametrize(
    ("content", "named"),
    [
        (export("Asset,Date A,Date B,Type", "{s},{d},{l},{e}"), "and not “Date B”"),
        (export("Asset,Date,Type", "{s},{d},{e}", kinds=("Service", "PM")), "call-out"),
        (export("Asset,Date,Title", "{s},{d},{e} {n}", kinds=("Leak", "PM - grease")), "routine work"),
    ],
)
def test_a_likely_reading_is_noted(read, content, named):
    assert any(named in note.text for note in read(content).notes)


def test_installation_is_left_out_once_the_codes_are_named(read):
    content = export("Asset,Date,Type", "{s},{d},{e}", kinds=("CM", "Installation"))
    assert read(content, failure=["CM"]).failure_count == len(FAILURES)


def test_the_number_names_the_asset_and_not_its_kind(read):
    rows = [f"{'Pump' if name < 'K-104' else 'Fan'},{name},{day}" for name, day, _ in FAILURES]
    assert jobs_of(read("\n".join(["Equipment,Equipment ID,Date", *rows]))) == FAILURES


def test_mechanics_are_no_systems(read):
    assert read(export("Date,Mechanic", "{d},{e}", kinds=("Ann", "Bo"))).system_count == 1


def test_a_fault_that_lasts_several_samples_is_one(read):
    rows = [f"2023-05-01 {hour:02}:00,P1,{int(hour in (3, 4, 5, 11, 20, 21))}" for hour in range(24)]
    fleet = read("\n".join(["Timestamp,Pump,Fault", *rows]), unit="hours")
    assert fleet.time[fleet.failed].tolist() == pytest.approx([3, 11, 20])


def test_a_diary_writes_each_day_once(read):
    days = [FIRST_DAY + timedelta(17 * number) for number in range(6)]
    rows = [f"{day},{'AB'[at % 2]},Leak\n,{'BA'[at % 2]},Noise\n" for at, day in enumerate(days)]
    fleet = read("Date,Machine,Fault\n" + "".join(rows))
    assert jobs_of(fleet) == [(name, day, True) for day in days for name in "AB"]
    assert "assumed-dates" in [note.code for note in fleet.notes]


def test_planned_work_gets_no_date_from_the_row_above(read):
    days = [FIRST_DAY + timedelta(17 * number) for number in range(8)]
    rows = [f"A,{kind},{day},{day}\n" for day, kind in zip(days, ["CM", "PM"] * 4, strict=True)]
    fleet = read("Asset,Type,Due date,Date completed\n" + "".join(rows) + "A,PM,2024-01-01,\n" * 4)
    assert fleet.maintained.sum() == 4

"""One seeded log, exported as many programs and people would. Each must give back the same jobs."""

from datetime import date
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.importing.applying import apply
from core.importing.proposal import propose
from core.importing.source import source_from_text
from tests.core.importing.histories import FAILURES, LOG, export, jobs_of, seeded_log

PLAIN = export("Work order,Asset,Work type,Date", "{n},{s},{e},{d}")
CANCELLING = ("Skipped", "Annulé", "Not completed", "Void", "CLSD DLFL", "X", "2022-06-01")
BY_ASSET = sorted(FAILURES)


def grouped(header, heading, line, again=False):
    blocks = []
    for name, jobs in groupby(BY_ASSET, lambda job: job[0]):
        top, *rows = export(header, line, jobs=list(jobs)).splitlines()
        blocks += [heading.format(name), *[top] * again, *rows]
    return "\n".join(blocks if again else [header, *blocks]) + "\n"


def with_statuses(header, line, done, *undone, kinds=("CM", "PM")):
    """A failure counts unless it was cancelled, so the orders that only wait are preventive."""
    extra = [("K-101", date(2022, 5, 1 + at), word in CANCELLING) for at, word in enumerate(undone)]
    rows = [
        export("", line.replace("{n}", f"9{at}") + word, jobs=[job], kinds=kinds).strip()
        for at, (job, word) in enumerate(zip(extra, undone, strict=True))
    ]
    return export(header, line + done, kinds=kinds) + "\n".join(rows)


WITH_PM = {
    "labour lines a day apart": export(
        "WO No,Equipment,Type,Date,Trade,Hours", "{n},{s},{e},{d},Mech,2", "{n},{s},{e},{l},Elec,1"
    ),
    "operations": export(
        "Auftrag;Vorgang;Equipment;Auftragsart;Eckstart",
        "{n};0010;{s};{e};{d:%d.%m.%Y}",
        "{n};0020;{s};{e};{d:%d.%m.%Y}",
        kinds=("Störung", "Wartung"),
    ),
    "lines that leave cells empty": export(
        "Job No,Asset,Type,Date,Part used", "J{n},{s},{e},{d},", "J{n},,,,Gasket", "J{n},,,,Bolt"
    ),
    "tasks before their order": export(
        "WONUM,PARENT,ASSETNUM,WORKTYPE,REPORTDATE", "T{n},{n},{s},,{l}", "{n},,{s},{e},{d}"
    ),
    "tasks that name no order": export(
        "WONUM,ISTASK,ASSETNUM,WORKTYPE,REPORTDATE", "{n},0,{s},{e},{d}", "9{n},1,{s},{e},{d}"
    ),
    "tickets": export(
        "Ticket #,Machine,Category,Opened",
        "T-{n},{s},{e},{d}",
        "T-{n},{s},{e},{d}",
        kinds=("Breakdown", "Service"),
    ),
    "an overlap with no numbers": export("Asset,Type,Date", "{s},{e},{d}", jobs=[*LOG[:70], *LOG[45:]]),
    "order numbers under any header": export(
        "Ref,Asset,Type,Date,Who", "{n},{s},{e},{d},Ann", "{n},{s},{e},{d},Bo"
    ),
    "grouped order numbers": export("WONUM;Asset;Type;Date", "{n:,};{s};{e};{d}", "{n:,};{s};{e};{d}"),
    "numbered tasks": export("Work order,Asset,Type,Date", "{n},{s},{e},{d}", "{n}-1,{s},{e},{l}"),
    "a stage": with_statuses("Equipment,Type,Date,Stage", "{s},{e},{d},", "Repaired", "Skipped"),
    "no order number": export("Work order,Asset,Type,Date", "0,{s},{e},{d}"),
    "a standing order": export("Work order,Asset,Type,Date", "SO-17,{s},{e},{d}"),
    "french statuses": with_statuses(
        "N° OT;Équipement;Type;Date;Statut",
        "{n};{s};{e};{d};",
        "Clôturé",
        "Annulé",
        "En attente",
        "Planifié",
        kinds=("Curatif", "Préventif"),
    ),
    "statuses under any header": with_statuses(
        "Ref,Asset,Type,Date,Progress", "{n},{s},{e},{d},", "Done", "Not completed", "Deferred"
    ),
    "open preventive work": with_statuses(
        "WO,Asset,Type,Date,Status", "{n},{s},{e},{d},", "Closed", "Void", "Open"
    ),
    "sap statuses": with_statuses(
        "Order,Equipment,Type,Date,System status",
        "{n},{s},{e},{d},",
        "TECO CNF PRC",
        "CRTD MANC",
        "REL PRC",
        "CLSD DLFL",
    ),
    "a deletion flag": with_statuses(
        "Order,Equipment,Type,Date,Deletion flag", "{n},{s},{e},{d},", "", "X", "X"
    ),
    "a date of cancelling": with_statuses(
        "Order,Equipment,Type,Date,Cancelled on", "{n},{s},{e},{d},", "", "2022-06-01"
    ),
    "a flag for done": with_statuses(
        "Order,Equipment,Type,Date,Completed?", "{n},{s},{e},{d},", "Yes", "No", "No"
    ),
    "a flag for unplanned": export("Machine,Date,Unplanned", "{s},{d},{e}", kinds=("TRUE", "FALSE")),
    "a cross for preventive": export("Maschine;Datum;Geplant", "{s};{d};{e}", kinds=("", "x")),
    "a flag in numbers": export("Bus,Date,Scheduled", "{s},{d},{e}", kinds=("0", "1")),
    "placeholders": PLAIN
    + "1,K-101,CM,2099-12-31\n2,K-102,CM,1969-12-31 19:00\n3,K-103,CM,1900-01-01\n4,K-103,PM,2000-01-01\n",
    "a date column for each kind": "Asset,Service date,Breakdown date\n"
    + "".join(f"{s},{'' if f else d},{d if f else ''}\n" for s, d, f in LOG),
    "only a finish for preventive work": "Asset,Type,FAILDATE,ACTFINISH\n"
    + "".join(f"{s},{'CM' if f else 'PM'},{d if f else ''},{d}\n" for s, d, f in LOG),
    "finnish date parts": export(
        "Nro;Pv;Kk;Vuosi;Kone;Tyyppi;Min",
        "{n};{d.day};{d.month};{d.year};{s};{e};35",
        kinds=("Vika", "Huolto"),
    ),
    "an interval beside the kind": "Asset,Type,Date,Frequency\n"
    + "".join(f"{s},{'CM' if f else 'PM'},{d},{0 if f else 30}\n" for s, d, f in LOG),
    "locations fill in": "ASSETNUM,LOCATION,WORKTYPE,REPORTDATE\n"
    + "".join(
        f"{s if at % 4 else ''},BAY{s[-1]},{'CM' if f else 'PM'},{d}\n" for at, (s, d, f) in enumerate(LOG)
    ),
    "a row number called ID": "ID,Kalusto,Laji,Pvm\n"
    + "".join(f"{at},{s},{'Vika' if f else 'Huolto'},{d}\n" for at, (s, d, f) in enumerate(LOG, 1)),
    "a row number called Item": "Item,Fleet no,Type,Date\n"
    + "".join(f"{at},{s},{'CM' if f else 'PM'},{d}\n" for at, (s, d, f) in enumerate(LOG, 1)),
    "two header rows": ",,Failure,,Restored,\n"
    + export("Asset,Type,Date,Time,Date,Time", "{s},{e},{d},00:00,{l},08:00"),
}
ONLY_FAILURES = {
    "labelled headings": grouped("Date,Work done,Cost", "Equipment: {},,", "{d},{w},40"),
    "headings in two cells": grouped("Date,Problem,Cost", "Asset,{},", "{d},{w},40"),
    "headings over repeated headers": grouped("Date,Problem,Cost", "{},,", "{d},{w},40", again=True),
    "headings over order numbers": grouped("WO,Date,Problem", "{},,", "W{n},{d},{w}"),
    "headings in their own column": grouped("Asset,Date,Problem", "{},,", ",{d},{w}"),
    "month headings": "Date,Pump,Fault\n"
    + "".join(
        f"{month},,\n" + "".join(f"{d},{s},Leak\n" for s, d, _ in jobs)
        for month, jobs in groupby(FAILURES, lambda job: f"{job[1]:%B %Y}")
    ),
    "headings in the last column": grouped("By,Problem,Date", ",,{}", "Ann,{w},{d}"),
    "a rank called order": export("Machine,Date,Order", "{s},{d},{d:%u}", jobs=FAILURES),
    "a unit's number beside coded parts": export(
        "Unit #,Date,System", "{s},{d},0{d.month} Brakes", jobs=FAILURES
    ),
    "ditto in words": "Pump,Date\n"
    + "".join(
        f"{'ditto' if at and BY_ASSET[at - 1][0] == s else s},{d}\n" for at, (s, d, _) in enumerate(BY_ASSET)
    ),
    "a system that is a part": "System,Turbine,Date\n"
    + "".join(f"{('Pitch', 'Yaw', 'Gearbox')[at % 3]},{s},{d}\n" for at, (s, d, _) in enumerate(FAILURES)),
    "rocof's header on parts": "system,vehicle,date\n"
    + "".join(f"{('Brakes', 'Doors')[at % 2]},{s},{d}\n" for at, (s, d, _) in enumerate(FAILURES)),
    "a unit that is an area": export("Unit,Tag No,Date", "Area {s[4]:.0},{s},{d}", jobs=FAILURES),
    "a component beside the machine": "Machine,Component,Date\n"
    + "".join(f"{s},comp{at % 4},{d}\n" for at, (s, d, _) in enumerate(FAILURES)),
    "a department called maintenance": "Asset,Date,Department\n"
    + "".join(f"{s},{d},{('Maintenance', 'Production')[at % 2]}\n" for at, (s, d, _) in enumerate(FAILURES)),
    "a total on each row": "Asset,Date,Failures\n"
    + "".join(f"{s},{d},{sum(job[0] == s for job in FAILURES)}\n" for s, d, _ in FAILURES),
    "a tally of the fleet": "Asset,Date,Count\n"
    + "".join(f"{s},{d},{at}\n" for at, (s, d, _) in enumerate(FAILURES, 1)),
    "outages": export("Lift,Out of service date,Return to service", "{s},{d},{l}", jobs=FAILURES),
    "an alarm flag": export(
        "WTG,Timestamp,Status text,Is fault", "{s},{d},{w},1", "{s},{d},Wind low,0", jobs=FAILURES
    ).replace("WTG", "Turbine"),
    "a column for each system": ",".join(names := sorted({job[0] for job in LOG}))
    + "\n"
    + "".join(
        ",".join(
            str(own[at][1]) if at < len(own := [job for job in FAILURES if job[0] == name]) else ""
            for name in names
        )
        + "\n"
        for at in range(20)
    ),
    "a row for each system": "Pump,"
    + ",".join(f"Failure {at}" for at in range(1, 21))
    + "\n"
    + "".join(
        f"{name},{','.join(str(job[1]) for job in jobs)}\n"
        for name, jobs in groupby(BY_ASSET, lambda job: job[0])
    ),
}


@pytest.mark.parametrize("name", [*WITH_PM, *ONLY_FAILURES])
def test_the_same_jobs_come_back(read, name):
    fleet = read(WITH_PM.get(name) or ONLY_FAILURES[name])
    assert jobs_of(fleet) == (LOG if name in WITH_PM else FAILURES)
    assert fleet.system_count == 6


def test_lines_add_their_costs_but_a_repeated_row_does_not(read):
    lines = [
        "1,A,2024-01-01,Fitter,100,2",
        "1,A,2024-01-01,Welder,30,5",
        "1,A,2024-01-01,Fitter,100,2",
        "2,A,2024-02-01,,,",
    ]
    fleet = read("\n".join(["Order,Asset,Date,Trade,Cost,Downtime (days)", *lines]))
    np.testing.assert_array_equal(fleet.columns["cost"][fleet.failed], [130, np.nan])
    np.testing.assert_array_equal(fleet.columns["downtime"][fleet.failed], [5, np.nan])
    account = fleet.provenance
    assert ([part.rows for part in account.joined], account.rows_used) == ([(4,), (3,)], 2)
    assert [(month.name, month.used, month.unused) for month in account.months] == [
        ("2024-01", 1, 2),
        ("2024-02", 1, 0),
    ]


def test_an_order_s_total_on_each_line_counts_once(read):
    fleet = read(
        export(
            "Order,Asset,Date,Trade,Total cost",
            "{n},{s},{d},Mech,{n}",
            "{n},{s},{d},Elec,{n}",
            jobs=FAILURES[:5],
        )
    )
    assert np.nansum(fleet.columns["cost"]) == 7000 + 7003 + 7006 + 7009 + 7012


def test_one_order_on_two_assets_is_two_jobs_and_a_shared_cell_shares_its_cost(read):
    fleet = read("Order,Asset,Date,Cost\n1,A1,2024-01-01,5\n1,B2,2024-01-01,7\n2,A1 & B2,2024-03-01,40\n")
    assert (fleet.names, fleet.columns["cost"][fleet.failed].tolist()) == (("A1", "B2"), [5, 20, 7, 20])
    assert fleet.provenance.rows_used == 3


def test_like_rows_with_no_order_number_stay_apart_with_a_note(read):
    fleet = read("Asset,Date\nA,2024-01-01\nA,2024-01-01\nA,2024-03-01\n")
    assert fleet.failure_count == 3
    assert "duplicates" in [note.code for note in fleet.notes]


@pytest.mark.parametrize("status", ["Open", "WMATL", "On hold", "En attente", "CRTD MANC"])
def test_a_failure_whose_repair_still_waits_did_happen(read, status):
    content = export("WO,Asset,Type,Date,Status", "{n},{s},{e},{d},Closed")
    fleet = read(f"{content}1,K-101,CM,2022-05-01,{status}\n2,K-101,PM,2022-05-02,{status}\n")
    assert (fleet.failure_count, fleet.pm_count) == (len(FAILURES) + 1, len(LOG) - len(FAILURES))


def test_a_status_log_of_one_turbine_counts_only_its_faults(read):
    lines = (
        "{d},62,Feeding fault,FALSE,TRUE",
        "{l},0,In operation,FALSE,FALSE",
        "{l},8,Maintenance,TRUE,FALSE",
    )
    fleet = read(export("Time,Main Status,Status Text,Service,FaultMsg", *lines, jobs=FAILURES[:28]))
    assert (fleet.system_count, fleet.failure_count) == (1, 28)


def test_running_between_stops_is_no_end(read):
    fleet = read(export("Asset,From,State", "{s},{d},Down", "{s},{l},Running", jobs=FAILURES), failure="Down")
    assert jobs_of(fleet) == FAILURES


@settings(max_examples=15)
@given(st.integers(0, 999), st.lists(st.integers(0, 11), max_size=12), st.randoms(use_true_random=False))
def test_repeating_and_shuffling_rows_changes_no_job(seed, again, random):
    jobs = seeded_log(seed, systems=2, days=300, mean_gap=50)
    header, *rows = export("WO,Asset,Type,Date,Cost", "{n},{s},{e},{d},10", jobs=jobs).splitlines()
    rows += [rows[at] for at in again]
    random.shuffle(rows)
    fleet = apply(propose(source_from_text("\n".join([header, *rows])))).fleet
    assert (jobs_of(fleet), np.nansum(fleet.columns["cost"])) == (jobs, 120)
    assert (fleet.provenance.rows_used, fleet.provenance.rows_joined) == (12, len(again))


def test_a_row_of_dates_keeps_the_system_that_never_failed(read):
    rows = "A,2020-01-01,2020-02-10,2020-03-31\nB,2020-01-01,,\nC,2020-01-01,2020-01-10,\n"
    fleet = read("Pump,Installed,Failure 1,Failure 2\n" + rows)
    assert (fleet.failures_by_system.tolist(), fleet.end.tolist()) == ([2, 0, 1], [90, 90, 90])

"""Where headers and cells disagree, or the result hangs on a few rows: mend with a note, or ask."""

from datetime import timedelta

import numpy as np
import pytest

import core
from core.history.same_time import for_fitting, merged
from core.importing.candidates import with_outcomes
from core.importing.proposal import propose
from core.importing.recipe import Recipe
from core.importing.source import source_from_text
from tests.core.importing.histories import FAILURES, FIRST_DAY, LOG, export, history, jobs_of, seeded_log
from tests.core.importing.test_real_shapes import SAMPLES

PLAIN = export("Asset,Type,Date", "{s},{e},{d}")
TWO_FARMS = export("Wind farm,Turbine,Date", "North,{s},{d}", "South,{s},{l}", jobs=FAILURES)
LAST_DAY = LOG[-1][1]


def codes(fleet):
    return [note.code for note in fleet.notes]


@pytest.mark.parametrize(
    ("content", "named", "answer", "systems", "failures"),
    [
        (TWO_FARMS, "Wind farm", {"roles": {"Wind farm": "site"}}, 12, 2 * len(FAILURES)),
        (TWO_FARMS, "--without site", {"without": ["site"]}, 6, 2 * len(FAILURES)),
        (
            export("Asset,Date,Status", "{s},{d},Closed", "{s},{l},Parked", jobs=FAILURES),
            "Parked",
            {"status": "Closed"},
            6,
            len(FAILURES),
        ),
        (
            export("Asset,Date,Problem", "{s},{d},{e}", kinds=("Leak", "Annual service")),
            "Annual service",
            {"failure": "Leak"},
            6,
            len(FAILURES),
        ),
        (
            export("Asset,Date,Cause", "{s},{d},{e}", kinds=("Wear", "Maintenance")),
            "Maintenance",
            {"failure": "Wear"},
            6,
            len(FAILURES),
        ),
        (
            export("Asset,Parent asset,Date", "{s},,{d}", "{s}-M,{s},{l}", jobs=FAILURES),
            "Parent asset",
            {"roles": {"Parent asset": "parent-system"}},
            6,
            2 * len(FAILURES),
        ),
        (PLAIN + "K-101,CM,2028-04-03\n", f"--until {LAST_DAY}", {"until": LAST_DAY}, 6, len(FAILURES)),
        (
            "Line,Type,Time (min)\n"
            + "".join(f"L{at % 3},Corrective,{at * 37 % 90 + 5}\n" for at in range(30)),
            "lengths of repairs",
            {"layout": "gaps"},
            3,
            30,
        ),
        (
            "Engine,F1,F2,Seen to\nA,85,402,690\nB,,,710\nC,230,,655\n",
            "Seen to",
            {"roles": {"Seen to": "end"}},
            3,
            3,
        ),
        (
            "Asset,Date\nA,22/01/2022\nA,2022-02-03\nA,2022-06-04\nA,2022-01-05\nA,19/06/2022\n",
            "--swapped-dates",
            {"swapped_dates": "mend"},
            1,
            5,
        ),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_a_doubt_is_asked_about_and_can_be_settled(read, refusal, content, named, answer, systems, failures):
    assert named in refusal(content)
    fleet = read(content, **answer)
    assert (fleet.system_count, fleet.failure_count) == (systems, failures)


def test_an_order_that_lasts_many_days_may_be_a_run_of_production(read, refusal):
    content = export("Machine,Date,Job", "{s},{d},R{s}", jobs=seeded_log(days=80, mean_gap=10))
    assert "--without order" in refusal(content)
    assert [read(content, roles={"Job": role}).failure_count for role in ("ignore", "order")] == [48, 6]


def test_swapped_dates_are_swapped_back():
    options = {"since": "2022-01-10", "until": "2023-12-31"}
    mended = core.read(SAMPLES / "exports/half_swapped_dates.xlsx", swapped_dates="mend", **options)
    assert history(mended) == history(core.read(SAMPLES / "exports/control.csv", **options))


def test_each_candidate_says_what_it_would_give():
    content = "Anlage,Maschine,Datum\n" + "".join(
        f"{('G-1', 'G-2')[at % 2]},{s},{d}\n" for at, (s, d, _) in enumerate(FAILURES)
    )
    source = source_from_text(content.replace("Anlage", "Fahrzeug"))
    question = with_outcomes(propose(source).questions[0], source, Recipe())
    gives = [(answer.label, answer.gives.partition(" in ")[0]) for answer in question.answers]
    assert sorted(gives) == [
        ("All rows belong to one asset", f"1 asset, {len(FAILURES)} failures"),
        ("Fahrzeug", f"2 assets, {len(FAILURES)} failures"),
        ("Maschine", f"6 assets, {len(FAILURES)} failures"),
    ]


def test_codes_come_with_their_descriptions():
    content = export(
        "Asset,Date,Order type,Short text", "{s},{d},{e}", kinds=("PM01,Hose burst", "PM02,500 h service")
    )
    examples = {code.value: code.examples for code in propose(source_from_text(content)).codes}
    assert examples == {"PM01": ("Hose burst",), "PM02": ("500 h service",)}


def test_a_duration_is_no_age(read):
    rows = [(name, hours, hours * 7 % 11 + 1) for name in "AB" for hours in (120, 305, 411, 980, 1204)]
    fleet = read("Machine,Time,Km\n" + "".join(f"{name},{spent},{hours}\n" for name, hours, spent in rows))
    assert history(fleet)["A"][0] == [120, 305, 411, 980, 1204]


def test_one_name_with_an_end_at_each_site_is_two_systems(read):
    fleet = read("Site,Pump,Age,Event\nX,1,5,F\nX,1,9,End\nY,1,4,F\nY,1,7,End\n")
    assert history(fleet) == {"X 1": ([5], 9), "Y 1": ([4], 7)}


def test_a_vehicle_that_moved_is_one_system(read):
    fleet = read("Bus,Depot,Date\n7,East,2024-01-01\n7,East,2024-02-01\n7,West,2024-03-01\n")
    assert (fleet.names, "moved" in codes(fleet)) == (("7",), True)


@pytest.mark.parametrize("seed", range(5))
def test_a_fleet_that_wears_or_grows_is_not_questioned(read, seed):
    random = np.random.default_rng(seed)
    wearing = [("A", FIRST_DAY + timedelta(int(day)), True) for day in 5000 * random.random(40) ** (1 / 3)]
    first = [
        ("Old", day - timedelta(900 * lap), True)
        for lap in range(4)
        for _, day, _ in seeded_log(seed + lap, 1)
    ]
    for jobs in (wearing, first + seeded_log(seed, 25)):
        assert len(jobs_of(read(export("Asset,Date", "{s},{d}", jobs=jobs)))) == len(jobs)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (
            export(
                "Asset,Date", "{s},{d}", jobs=[job for job in seeded_log(days=1500) if job[1].year != 2023]
            ),
            "period-hole",
        ),
        (export("Asset,Date", "S{n},{d}"), "lone-rows"),
        (export("Asset,Date,Status", "{s},{d},Closed") + "Z-9,2022-01-01,Cancelled\n", "absent-systems"),
        (
            export("Asset,Date,Notes", "{s},{d},{w} {n}") + "K-101,2022-01-01,Did the annual service\n",
            "routine-work",
        ),
    ],
    ids=lambda value: value if "\n" not in value else "",
)
def test_a_doubtful_result_is_noted(read, content, note):
    assert note in codes(read(content))
    assert note not in codes(read(PLAIN))


def test_a_column_filled_only_on_failures_is_no_covariate(read):
    rows = "".join(f"A,{age},failure,{age % 3},2\n" for age in range(1, 8))
    assert read(f"system,time,event,fitters,size\n{rows}A,9,end,,2\n").covariate_names == ("size",)


def test_what_a_repair_took_cost_and_found_is_no_covariate(read):
    rows = "A,1,failure,2,90,wear,7\nA,5,failure,3,40,dirt,7\nA,9,end,0,0,,7\n"
    fleet = read("system,time,event,repair_hours,repair_cost,cause,load\n" + rows)
    assert (fleet.covariate_names, set(fleet.columns)) == (("load",), {"load", "downtime", "cost", "mode"})


def test_spells_in_spreadsheet_numbers_with_no_codes_end_on_their_common_last_day(read):
    fleet = read("SN,insert,remove,duration\nA,44228,44438,210\nA,44438,44828,390\nB,44300,44828,528\n")
    assert (history(fleet), list(fleet.shown_columns)) == ({"A": ([210], 600), "B": ([], 528)}, [])


def test_spells_that_are_still_running_end_with_the_records(read):
    content = "Serial no,Installed,Removed\nA,2020-01-01,2020-02-20\nA,2020-03-01,\nB,2020-01-06,\n"
    fleet = read(content, until="2020-04-10", downtime="remove")
    assert history(fleet) == {"A": ([50], 90), "B": ([], 95)}


def test_gaps_near_zero_are_named_and_count_as_ties(rocof):
    path = SAMPLES / "field/near_duplicate_times.csv"
    fleet = core.read(path)
    assert "3 gaps between events are near zero" in fleet.notes[0].text
    assert merged(fleet, "merge").failure_count == 15
    prepared = for_fitting(fleet)
    assert (prepared.time - prepared.start).min() > 0.01
    outcome = rocof("compare", path)
    assert "near zero" in outcome.err
    assert "nearly equal" not in outcome.out
    assert "No model is clearly better than a constant rate" in " ".join(outcome.out.split())

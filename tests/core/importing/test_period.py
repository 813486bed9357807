"""When a log was being kept. The expected days are those at which each invented log was cut."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import core
from core.history.lapses import surprise
from core.importing.applying import apply
from core.importing.proposal import propose
from core.importing.recipe import Recipe
from core.importing.source import source_from_frame
from tests.logs import day, frame_of, steady_log
from tests.samples import shared_path

BUSY = steady_log(per_day=8)
STRAYS = [("A1", -400), ("A2", -250), ("A3", 1100)]
HOLED = [row for row in BUSY if not 300 <= row[1] < 340]


def read(log, columns=None, **options):
    return core.read(frame_of(log, **(columns or {})), **options)


def codes(fleet):
    return {note.code for note in fleet.notes}


def window(fleet, name):
    at = fleet.names.index(name)
    born = fleet.started[at].astype("datetime64[D]")
    return str(born + int(fleet.entry[at])), str(born + int(fleet.end[at]))


def test_surprise_by_hand():
    # Nothing where 30 were due, beside 10 records: each of the 10 had the chance 1/4 of falling where it did.
    assert surprise(30, 0, 10) == pytest.approx(10 * np.log(4))
    assert surprise(30, 2, 10) == pytest.approx(2 * np.log((2 / 12) / 0.75) + 10 * np.log((10 / 12) / 0.25))
    assert surprise(30, 45, 10) == 0


def test_strays_and_a_hole_are_taken_out_and_accounted_for():
    imported = apply(propose(source_from_frame(frame_of([*HOLED, *STRAYS, ("A1", 320)])), Recipe()))
    fleet, period = imported.fleet, imported.windows.period
    assert (period.first, period.last, period.holes) == (day(0), day(999), ((day(300), day(339)),))
    assert sorted(period.phrase.split("; ")) == [
        "1 gap taken as unobserved",
        "13 thin months at the start left out",
        "3 thin months at the end left out",
    ]
    assert (fleet.exposure, fleet.failure_count, fleet.provenance.rows_left_out) == (9590, len(HOLED), 4)
    assert not fleet.retired.any() and not fleet.provenance.doubts


@pytest.mark.parametrize(
    ("options", "first", "last", "unobserved", "doubts"),
    [
        ({"since": day(-400)}, -400, 999, 40, set()),
        ({"until": day(1100)}, 0, 1100, 40, set()),
        ({"unobserved": [f"{day(310)}..{day(329)}"]}, 0, 999, 20, set()),
        ({"windows": "common"}, -400, 1100, 0, {"thin-start", "thin-end", "hole"}),
    ],
)
def test_the_user_has_the_last_word(options, first, last, unobserved, doubts):
    fleet = read(HOLED + STRAYS, **options)
    assert fleet.failure_count == len(HOLED) + 2 * (first < 0) + (last > 999)
    assert (window(fleet, "A1")[0], window(fleet, "A3")[1]) == (day(first), day(last))
    assert fleet.unobserved.length.sum() == 10 * unobserved
    assert {doubt.kind for doubt in fleet.provenance.doubts} == doubts


def test_a_hole_is_unobserved_on_a_meter_too():
    fleet = read(HOLED, {"Hour meter": lambda _, at: 10 * at}, clock="meter", roles={"Hour meter": "meter"})
    assert fleet.unobserved.length.tolist() == pytest.approx([400] * 10)


def test_a_stretch_that_is_only_thin_is_kept_and_marked():
    log = [row for at, row in enumerate(BUSY) if not 300 <= row[1] < 400 or at % 12 == 0]
    fleet = read(log)
    [doubt] = fleet.provenance.doubts
    assert (fleet.failure_count, fleet.has_pauses, doubt.kind) == (len(log), False, "hole")
    assert day(290) < doubt.first < day(320) and day(380) < doubt.last < day(410)


def test_the_silence_of_one_machine_is_only_marked():
    fleet = read([row for row in steady_log(1, per_day=0.3) if not 300 <= row[1] < 500])
    assert not fleet.has_pauses and [doubt.kind for doubt in fleet.provenance.doubts] == ["hole"]


@pytest.mark.parametrize(
    "log",
    [
        [row for row in BUSY if not 150 <= row[1] % 365 < 270],
        [row for row in BUSY if row[1] % 7 < 5 and not 350 <= row[1] < 364],
        [(name, at // 30 * 30) for name, at in BUSY],
        steady_log(1, 5000, 0.01, shape=3),
        steady_log(1, 3000, 0.05, name="Old") + [(name, at + 2000) for name, at in steady_log(40, per_day=2)],
    ],
    ids=["season", "weekends and a holiday", "monthly", "wear", "a fleet that grew"],
)
def test_a_whole_log_is_left_whole(log):
    fleet = read(log)
    assert (fleet.failure_count, fleet.has_pauses, fleet.provenance.doubts) == (len(log), False, ())


@pytest.mark.parametrize("header", ["Site", "Klinik"])
def test_a_site_that_joins_late_brings_its_assets_with_it(header):
    late = [(name, at + 600) for name, at in steady_log(30, 400, 0.3, name="B")]
    fleet = read(steady_log() + late, {header: lambda name, _: name[0]})
    joined = day(min(at for _, at in late))
    assert {window(fleet, name)[0] for name in fleet.names if "B" in name} == {joined}
    assert "site-period" in codes(fleet)


def test_a_site_has_holes_of_its_own():
    other = [(f"B{name}", at) for name, at in HOLED]
    fleet = read(BUSY + other, {"Site": lambda name, _: name[0]})
    assert sorted(set(fleet.exposure_by_system.tolist())) == [959, 999]


def test_services_that_start_earlier_do_not_lengthen_the_log(tmp_path):
    services = [(f"A{at % 10}", at) for at in range(-700, 1000, 9)]
    for name, log in (("faults", BUSY), ("services", services)):
        frame_of(log).to_csv(tmp_path / f"{name}.csv", index=False)
    fleet = core.read(tmp_path / "faults.csv", pm_files=[tmp_path / "services.csv"])
    assert window(fleet, "A0") == (day(0), day(999))
    assert fleet.pm_count == sum(0 <= at <= 999 for _, at in services)


def test_planned_work_that_runs_on_does_not_lengthen_the_log():
    planned = [(f"A{at % 10}", at) for at in range(1000, 1400)]
    fleet = read(BUSY + planned, {"Type": lambda _, at: "Preventive" if at >= 1000 else "Corrective"})
    assert (fleet.end.max(), fleet.pm_count) == (999, 0)


@pytest.mark.parametrize(("stops", "retired"), [(800, False), (500, True)])
def test_months_of_silence_do_not_retire_an_asset(stops, retired):
    fleet = read([(name, at) for name, at in BUSY if name != "A0" or at <= stops] + [("A0", stops)])
    assert (window(fleet, "A0")[1], fleet.retired[0]) == (day(stops), retired)
    assert fleet.provenance.silent == ("A0",) * retired


def test_an_asset_in_a_long_overhaul_stays_in_service():
    log = [(name, at) for name, at in steady_log() if name != "A0" or at < 500] + [("A0", 500)]
    back = {"Back": lambda name, at: "" if (name, at) == ("A0", 500) else day(at + 1)}
    assert not read(log, back, roles={"Back": "restored"}).retired.any()


def test_only_a_status_says_that_the_orders_are_all_open():
    rising = steady_log(shape=4, per_day=0.3)
    [doubt] = read(rising, {"System status": "REL NMAT"}).provenance.doubts
    assert doubt.kind == "open-orders"
    assert "open-orders" not in codes(read(rising, {"System status": "TECO CNF"}))
    assert "open-orders" not in codes(read(rising, {"Road": "Open"}))


@pytest.mark.parametrize(
    ("name", "options", "code", "said"),
    [
        ("thin_first_months", {}, "thin-edge", "--since 2023-03-02"),
        ("hole_in_a_busy_log", {}, "period-hole", "from 2022-03-09 to 2022-04-07"),
        ("log_stops_then_one_day", {}, "period-edge", "end on 2021-12-27"),
        ("open_orders_only", {"failure": "PM01"}, "open-orders", "still open"),
    ],
)
def test_the_shared_cases_are_noted_and_retire_no_asset(name, options, code, said):
    fleet = core.read(shared_path(f"cases/{name}.csv"), **options)
    assert said in next(note.text for note in fleet.notes if note.code == code)
    assert not fleet.retired.any()


def test_a_stray_day_does_not_cut_the_forecast():
    fleet = core.read(shared_path("cases/log_stops_then_one_day.csv"))
    found = core.analyse(fleet, "forecast", horizon=30, backtest=False).values
    # 240 failures in 329 days.
    assert (found["in_service"], found["fleet"]["expected"]) == (6, pytest.approx(30 * 240 / 329, rel=0.25))


def test_one_burst_is_not_a_whole_life():
    fleet = core.read(shared_path("cases/one_burst_shrinks_the_window.csv"))
    assert set(fleet.exposure_by_system.tolist()) == {3650} and fleet.failure_count == 157


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    st.lists(st.tuples(st.integers(0, 900), st.integers(1, 300), st.integers(1, 5)), min_size=1, max_size=4)
)
def test_every_row_is_a_failure_or_is_left_out(spells):
    log = [
        (f"{name}-{at % 2}", first + offset)
        for at, (first, days, assets) in enumerate(spells)
        for name, offset in [("A0", 0), *steady_log(assets, days, assets / 5, at)]
    ]
    try:
        fleet = read(log, {"Site": lambda name, _: f"S{name[-1]}"}, roles={"Asset": "system", "Date": "date"})
    except core.InputError as question:
        assert "mistyped" in str(question)
    else:
        assert fleet.failure_count + fleet.provenance.rows_left_out == len(log)
        assert fleet.watched[fleet.failed].all()

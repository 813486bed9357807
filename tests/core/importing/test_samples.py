"""The samples with their expected.json, and the public data, through the command line."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest

import core
from tests.core.importing.histories import history
from tests.samples import public_fleet, shared_path

SAMPLES = Path(__file__).with_name("samples")
CASES = json.loads((SAMPLES / "expected.json").read_text(encoding="utf-8"))
CLEAN_FILES = """bladder braking_grids cgd dump_trucks halfbeak kitchener_water_mains lhd_machine_kvaloy
    machine_h offroad_engines offshore_compressor plane_7914 proschan_aircon transformers_split valve_seats
    wu_table5"""
# Table 1 of Langseth and Lindqvist (2002), whose text gives the gaps as 314, 8446, 8760, 794 and 1809.
EVENT_LOG = """Time|Event|Failure mech.|Severity
0|Put into service|—|—
314|Failure|Vibration|Critical
8.760|(Periodic) PM|External|—
17.520|(Periodic) PM|External|—
18.314|Failure|Corrosion|Degraded
20.123|Taken out of service|External|—
"""


@pytest.mark.parametrize("case", CASES, ids=[case["file"] for case in CASES])
def test_every_expected_case(rocof, monkeypatch, case):
    monkeypatch.chdir(SAMPLES)
    outcome = rocof("events", case["file"], *case.get("arguments", ()))
    if "message_names" in case:
        assert (outcome.code, outcome.out) == (2, "")
        assert [name for name in case["message_names"] if name not in outcome.err] == []
        return
    systems = {}
    for row in csv.DictReader(io.StringIO(outcome.out)):
        events = systems.setdefault(row["system"], {"failure": []})
        if row["event"] == "end":
            events["end"] = float(row["time"])
        else:
            events.setdefault(row["event"], []).append(float(row["time"]))
    assert systems == case["systems"]


@pytest.mark.parametrize("name", CLEAN_FILES.split())
def test_clean_public_data_equals_a_plain_reading(name):
    fleet, plain = core.read(shared_path(f"data/{name}.csv")), public_fleet(f"{name}.csv")
    assert (fleet.names, list(fleet.columns)) == (plain.names, list(plain.columns))
    for part in ("system", "time", "event", "entry"):
        np.testing.assert_array_equal(getattr(fleet, part), getattr(plain, part))
    for column, values in plain.columns.items():
        np.testing.assert_array_equal(fleet.columns[column], values)


def test_the_trucks_as_published_are_the_clean_trucks():
    published = core.read(shared_path("data/dump_trucks_as_published.txt"))
    assert history(published) == history(public_fleet("dump_trucks.csv"))


def test_each_excavator_has_its_own_years_of_service():
    path = shared_path("data/excavator_work_orders.csv")
    fleet = core.read(path, failure="PM01", pm="PM02", windows="own")
    assert (fleet.system_count, fleet.failure_count, fleet.pm_count) == (5, 5216, 153)
    assert sum(len(part.rows) for part in fleet.provenance.left_out) == 116
    assert fleet.provenance.rows_read == 5485
    days = {}
    for line in path.read_text(errors="replace").splitlines()[1:]:
        day, machine = line.split(",")[:2]
        days.setdefault(machine, []).append(np.datetime64(day))
    spans = [(max(days[name]) - min(days[name])).astype(int) for name in fleet.names]
    # A machine whose first or last record is near the file's is watched to the edge of the file.
    np.testing.assert_allclose(fleet.end, spans, atol=30)
    common = core.read(path, failure="PM01", pm="PM02", windows="common")
    assert 1 - fleet.exposure / common.exposure == pytest.approx(0.43, abs=0.01)


def test_the_excavators_codes_are_always_asked(rocof):
    outcome = rocof("events", shared_path("data/excavator_work_orders.csv"))
    assert (outcome.code, "“PM01” (5,216 rows)" in outcome.err, "--failure" in outcome.err) == (2, True, True)


@pytest.mark.parametrize("separator", ["\t", ",", ";", "   "])
def test_an_event_log_with_points_between_thousands(read, separator):
    fleet = read(EVENT_LOG.replace("|", separator))
    assert np.diff(fleet.time, prepend=0).tolist() == [314, 8446, 8760, 794, 1809]
    assert (fleet.failed.tolist(), fleet.retired.tolist()) == ([True, False, False, True, False], [True])
    assert fleet.columns["mode"][fleet.failed].tolist() == ["Vibration", "Corrosion"]
    assert fleet.columns["severity"][fleet.failed].tolist() == ["Critical", "Degraded"]
    assert "read as 8760" in fleet.notes[0].text


def test_the_same_times_alone_are_questioned(read, refusal):
    assert "8.760 or 8760" in refusal("314\n8.760\n17.520\n18.314\n")
    assert read("314\n8.760\n17.520\n18.314\n", decimal="comma").end.tolist() == [18314]

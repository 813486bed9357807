"""Small files in the shapes of real exports, each with what `rocof events` must make of it."""

import csv
import io
import json
from pathlib import Path

import pytest

import core

SAMPLES = Path(__file__).with_name("samples")
CASES = [
    pytest.param(SAMPLES / folder, case, id=case["file"])
    for folder in ("exports", "field")
    for case in json.loads((SAMPLES / folder / "expected.json").read_text(encoding="utf-8"))
]


def lacking(names, text):
    return [name for name in names if name not in text]


def systems_in(written):
    systems = {}
    for row in csv.DictReader(io.StringIO(written)):
        events = systems.setdefault(row["system"], {"failure": []})
        if row["event"] == "end":
            events["end"] = float(row["time"])
        else:
            events.setdefault(row["event"], []).append(float(row["time"]))
    return systems


@pytest.mark.parametrize(("folder", "case"), CASES)
def test_the_right_history_or_a_question(rocof, monkeypatch, tmp_path, folder, case):
    monkeypatch.chdir(folder)
    outcome = rocof("events", case["file"], *case["arguments"])
    if "message_names" in case or (outcome.code and "or_message_names" in case):
        assert (outcome.code, outcome.out) == (2, "")
        assert lacking(case.get("message_names") or case["or_message_names"], outcome.err) == []
        return
    assert outcome.code == 0, outcome.err
    assert lacking(case.get("note_names", ()), outcome.err) == []
    (tmp_path / "events.csv").write_text(outcome.out, encoding="utf-8")
    fleet = core.read(tmp_path / "events.csv")
    assert case.get("not_a_covariate") not in fleet.covariate_names
    if "totals" in case:
        assert {"systems": fleet.system_count, "failures": fleet.failure_count} == case["totals"]
    else:
        assert systems_in(outcome.out) == case["systems"]

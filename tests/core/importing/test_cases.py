"""Small files that each hold a fault once met in a real log. `expected.json` says what it is."""

import csv
import io
import json

import pytest

from tests.core.importing.test_real_shapes import SAMPLES

CASES = json.loads((SAMPLES / "cases/expected.json").read_text(encoding="utf-8"))


def mentions(text, names):
    return bool(names) and all(name.lower() in text.lower() for name in names)


def total(rows, column):
    return sum(float(row.get(column) or 0) for row in rows)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_the_right_history_or_a_fair_question(rocof, monkeypatch, case):
    monkeypatch.chdir(SAMPLES / "cases")
    words = (case["file"], *case["arguments"])
    outcome = rocof("events", *words)
    if outcome.code:
        message = outcome.err[outcome.err.find("rocof:") :]
        assert outcome.code == 2
        assert mentions(message, case.get("message_names") or case.get("or_message_names")), message
        return
    notes = " ".join(line for line in outcome.err.splitlines() if line.startswith("Note:"))
    if mentions(notes, case.get("or_note_names")):
        return
    assert "message_names" not in case
    assert "note_names" not in case or mentions(notes, case["note_names"])
    rows = list(csv.DictReader(io.StringIO(outcome.out)))
    failures = [row for row in rows if row["event"] == "failure"]
    systems = {row["system"] for row in rows}
    if "totals" in case:
        assert {"systems": len(systems), "failures": len(failures)} == case["totals"]
    elif "systems" in case:
        assert systems == set(case["systems"])
    for name, events in case.get("systems", {}).items():
        for kind, times in events.items():
            found = [float(row["time"]) for row in rows if (row["system"], row["event"]) == (name, kind)]
            # The last day of a period may be counted or not.
            assert found == (
                pytest.approx([times], abs=1) if kind == "end" else pytest.approx(times, abs=0.01)
            )
    if "downtime_hours" in case:
        assert 24 * total(failures, "downtime") == pytest.approx(case["downtime_hours"], abs=0.05)
    if "cost" in case:
        assert total(failures, "cost") == pytest.approx(case["cost"], abs=0.01)
    if "not_covariates" in case:
        columns = rocof("inspect", *words, "--json").json["columns"]
        assert not {it["header"] for it in columns if it["role"] == "covariate"} & set(case["not_covariates"])

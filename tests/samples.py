"""Fleets for tests: typed ones, and the public data that lies beside the checkout."""

import csv
import json
import os
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from core.history.building import build_fleet
from core.history.fleet import COUNT, Event

SHARED = Path(__file__).resolve().parents[2] / "shared"


def shared_path(relative):
    path = SHARED / relative
    if not path.exists():
        stop = pytest.fail if os.environ.get("ROCOF_REQUIRE_DATA") else pytest.skip
        stop(f"../shared/{relative} is absent: its licence keeps it out of this repository")
    return path


@cache
def reference():
    return json.loads(shared_path("reference.json").read_text(encoding="utf-8"))


def reference_cases(*keys):
    """A part of reference.json to parametrise over; one skipping case where the file is absent."""
    if not (SHARED / "reference.json").exists() and not os.environ.get("ROCOF_REQUIRE_DATA"):
        return [pytest.param(None, marks=pytest.mark.skip(reason="../shared/reference.json is absent"))]
    part = reference()
    for key in keys:
        part = part[key]
    return list(part)


@cache
def public_fleet(name):
    """A clean file of ../shared/data, read without the importer."""
    with shared_path(f"data/{name}").open(encoding="utf-8", newline="") as file:
        records = list(csv.DictReader(file))
    rows = [(record["system"], float(record["time"]), record["event"]) for record in records]
    entry = {record["system"]: float(record.get("entry") or 0) for record in records}
    columns = {}
    for column in [name for name in records[0] if name not in ("system", "time", "event", "entry")]:
        cells = [record[column] for record in records]
        try:
            columns[column] = cells if column == "mode" else [float(cell or "nan") for cell in cells]
        except ValueError:
            columns[column] = cells
    return fleet_of_rows(rows, entry=entry, columns=columns)


def fleet_of_rows(rows, entry=None, columns=None, **description):
    """From (system, time, event) rows, where event is failure, pm, change, pause, resume or end."""
    position = {name: index for index, name in enumerate(dict.fromkeys(row[0] for row in rows))}
    return build_fleet(
        list(position),
        [position[row[0]] for row in rows],
        [row[1] for row in rows],
        [Event[row[2].upper()] for row in rows],
        entry=[(entry or {}).get(name, 0) for name in position],
        columns={name: np.array(values) for name, values in (columns or {}).items()},
        **description,
    )


def fleet_of(histories, **keywords):
    """From {name: (failure times, end)}."""
    rows = []
    for name, (failures, end) in histories.items():
        rows += [(name, time, "failure") for time in failures] + [(name, end, "end")]
    return fleet_of_rows(rows, **keywords)


def fleet_of_counts(rows, **keywords):
    """From (system, start, stop, count) rows. Ages between a system's intervals are unobserved."""
    events, entry, reached = [], {}, {}
    for name, start, stop, count in sorted(rows, key=lambda row: row[1]):
        if start > reached.get(name, entry.setdefault(name, start)):
            events += [(name, reached[name], "pause", np.nan), (name, start, "resume", np.nan)]
        events.append((name, stop, "count", count))
        reached[name] = stop
    events += [(name, stop, "end", np.nan) for name, stop in reached.items()]
    position = {name: place for place, name in enumerate(dict.fromkeys(row[0] for row in rows))}
    events.sort(key=lambda event: position[event[0]])
    return fleet_of_rows(events, entry, {COUNT: [float(event[3]) for event in events]}, **keywords)

"""`rocof events`: the history as it was read, as CSV that reads back as the same fleet."""

import argparse
import sys

from core.batch.output import print_json, print_notes
from core.batch.reading import add_reading_arguments, read_project
from core.history.provenance import LeftOut
from core.history.same_time import added_notes, merged
from core.importing.writing import event_records, write_events


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_reading_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON document instead of CSV")


def run(arguments: argparse.Namespace) -> None:
    recorded = read_project(arguments).data.named()
    fleet = merged(recorded, arguments.same_time or "spread")
    print_notes(added_notes(fleet, recorded))
    if not arguments.json:
        write_events(fleet, sys.stdout)
        return
    print_json(
        {
            "events": event_records(fleet),
            "time_unit": fleet.time_unit or None,
            "left_out": [_rows(part) for part in fleet.provenance.left_out],
            "joined": [_rows(part) for part in fleet.provenance.joined],
            "notes": [note.to_json() for note in fleet.notes],
        }
    )


def _rows(part: LeftOut) -> dict[str, object]:
    return {"reason": part.reason, "rows": part.rows, **({"source": part.source} if part.source else {})}

"""What is possible, but more likely a slip: lost systems, misspelt names, events almost at one time."""

import re
from collections import defaultdict

from core.history.fleet import Fleet
from core.history.near_ties import near_tie_note
from core.importing.layouts.records import Records
from core.runtime import wording
from core.runtime.notes import Note

_MOST_NAMES = 20_000
_LEAST_ROWS = 20


def check_result(records: Records, fleet: Fleet) -> tuple[Note, ...]:
    """Notes on a history that was read without a fault, but may not be the one that was meant."""
    notes = (_lost_systems(records), _lone_rows(records, fleet), near_tie_note(fleet))
    return tuple(filter(None, notes))


def _lost_systems(records: Records) -> Note | None:
    """Those that the asset list lacks, or that have no window, have their own notes."""
    names = records.fields.systems
    if records.assets or names.texts.size - names.blank.any() <= len(records.names):
        return None
    lost = sorted(set(names.texts.tolist()).difference(records.names) - {""})
    text = (
        f"No row of {wording.listed(lost)} counts, so they are not in the fleet. If they were in service, "
        "add an asset list."
    )
    return Note("absent-systems", text)


def _lone_rows(records: Records, fleet: Fleet) -> Note | None:
    fields, rows = records.fields, int(records.valid.sum())
    is_log = fields.has("date") or fleet.failure_count >= rows
    if (
        rows < _LEAST_ROWS
        or not is_log
        or records.assets
        or len(records.names) < 0.9 * rows
        or fields.origins
    ):
        return None
    text = (
        f"There are {fleet.system_count:,} assets in {rows:,} rows, so hardly any has a second event. Check "
        f"that “{fields.header('system')}” names the assets, and does not number the rows."
    )
    return Note("lone-rows", text)


def note_similar_names(records: Records) -> None:
    """P-101 and P101 may be two systems, so they stay apart."""
    alike = defaultdict(list)
    for name in records.names if len(records.names) <= _MOST_NAMES else ():
        alike[re.sub(r"\.0$|(?<!\d)[\W_]+|[\W_]+(?!\d)|^0+", "", name)].append(name)
    if pairs := [f"“{names[0]}” and “{names[1]}”" for names in alike.values() if len(names) > 1]:
        records.ledger.note(
            "similar-names",
            f"These names are nearly the same, but were read as different assets: {'; '.join(pairs[:3])}"
            f"{f'; and {len(pairs) - 3:,} more pairs' if pairs[3:] else ''}.",
        )

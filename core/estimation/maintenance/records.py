"""Sort a fleet's failures by mechanism and severity."""

from dataclasses import dataclass, replace

import numpy as np

from core.estimation.maintenance.conditions import SystemConditions, system_conditions
from core.estimation.maintenance.options import MaintenanceOptions
from core.history import same_time
from core.history.building import natural_order, require_failures
from core.history.fleet import MODE, SEVERITY, Event, Fleet
from core.history.watching import memory_notes
from core.runtime import wording
from core.runtime.arrays import Flags, Integers, Texts
from core.runtime.errors import InputError
from core.runtime.notes import Note

MOST_MECHANISMS = 12
_UNKNOWN = "Unknown"
_CRITICAL, _DEGRADED = ("c", "critical"), ("d", "degraded", "i", "incipient")
_NOT_KNOWN = ("", "u", "unknown")
_TREATMENTS = {
    "external": "Each is treated like preventive work, so failure rates come out somewhat low",
    "drop": "They are left out, so failure rates come out somewhat low",
    "keep": f"A missing mode counts as the mechanism “{_UNKNOWN}”, and a missing severity as critical",
}


@dataclass(frozen=True, eq=False)
class MaintenanceRecords:
    fleet: Fleet
    """After the same-time rule, and without rows at which nothing was done."""
    mechanisms: tuple[str, ...]
    mechanism: Integers
    """For each row, the mechanism that failed, or -1."""
    critical: Flags
    graded: bool
    """Whether severities were recorded. Without them, every failure is critical."""
    notes: tuple[Note, ...]
    conditions: SystemConditions

    def critical_of(self, mechanism: int) -> Flags:
        own: Flags = self.mechanism == mechanism
        return own & self.critical

    def degraded_of(self, mechanism: int) -> Flags:
        own: Flags = self.mechanism == mechanism
        return own & ~self.critical

    @property
    def failure_count(self) -> int:
        return int(np.count_nonzero(self.mechanism >= 0))


def records_of(fleet: Fleet, options: MaintenanceOptions) -> MaintenanceRecords:
    fleet.require_times("The maintenance-quality model")
    require_failures(fleet)
    moded = not options.one_mechanism and _is_recorded(fleet, MODE)
    graded = _is_recorded(fleet, SEVERITY)
    no_mode = fleet.failed & (fleet.labels(MODE) == "" if moded else False)
    no_severity = fleet.failed & (np.isin(_severities(fleet), _NOT_KNOWN) if graded else False)
    unclassified = no_mode | no_severity
    notes = [_unclassified_note(fleet, no_mode, no_severity, options)] if unclassified.any() else []
    event = fleet.event.copy()
    if options.unclassified != "keep":
        event[unclassified] = Event.PM if options.unclassified == "external" else Event.CHANGE
    if not np.any(event == Event.FAILURE):
        raise InputError("No failure has both a mode and a severity. Fill them in, or keep such failures.")
    # Times are settled first, so that the choice about unclassified failures moves no other event.
    marked = replace(fleet, columns={**fleet.columns, "": event.astype(float)})
    timed = same_time.for_fitting(
        marked.with_rows(fleet.event != Event.CHANGE), options.same_time, seed=options.seed
    )
    notes += same_time.added_notes(timed, fleet)
    event = timed.columns[""].astype(np.int8)
    timed = replace(timed, event=event).with_rows(event != Event.CHANGE)

    modes = timed.labels(MODE)[timed.failed].tolist() if moded else [""] * timed.failure_count
    modes = [mode or _UNKNOWN * moded for mode in modes]
    mechanisms = tuple(sorted(set(modes), key=natural_order))
    if len(mechanisms) > MOST_MECHANISMS:
        raise InputError(
            f"The mode column holds {len(mechanisms):,} different values, such as "
            f"{wording.listed(mechanisms, most=3)}. Group them into at most {MOST_MECHANISMS} mechanisms, "
            "or choose to treat all failures as one mechanism."
        )
    mechanism = np.full(timed.time.size, -1)
    mechanism[timed.failed] = [mechanisms.index(mode) for mode in modes]
    critical = timed.failed & ~(np.isin(_severities(timed), _DEGRADED) if graded else np.False_)
    if late := int(np.count_nonzero(fleet.entry > 0)):
        systems = wording.counted(late, "system")
        text = f"Records begin late for {systems}. It is assumed that no work was done on them before then."
        notes.append(Note("late-entry", text))
    notes += memory_notes(fleet)
    return MaintenanceRecords(
        timed, mechanisms, mechanism, critical, graded, tuple(notes), system_conditions(fleet, options)
    )


def _is_recorded(fleet: Fleet, column: str) -> bool:
    return column in fleet.columns and bool(np.any(fleet.labels(column)[fleet.failed] != ""))


def _severities(fleet: Fleet) -> Texts:
    written = fleet.labels(SEVERITY)
    words = np.array([text.strip().casefold() for text in written], dtype=object)
    if (strange := fleet.failed & ~np.isin(words, (*_CRITICAL, *_DEGRADED, *_NOT_KNOWN))).any():
        found = wording.listed(f"“{text}”" for text in sorted(set(written[strange])))
        raise InputError(
            f"The severity column holds {found}. A severity must be critical (C), degraded (D), incipient "
            "(I) or empty: critical if the system had stopped working, degraded if it was caught before."
        )
    return words


def _unclassified_note(fleet: Fleet, no_mode: Flags, no_severity: Flags, options: MaintenanceOptions) -> Note:
    rows = np.flatnonzero(no_mode | no_severity)
    lacks = [
        f"{count:,} with no {column}"
        for column, missing in ((MODE, no_mode), (SEVERITY, no_severity))
        if (count := np.count_nonzero(missing))
    ]
    places = [
        f"{fleet.names[fleet.system[row]]} at " * (fleet.system_count > 1) + f"{fleet.time[row]:.6g}"
        for row in rows
    ]
    text = (
        f"{wording.counted(rows.size, 'failure')} cannot be classified ({', '.join(lacks)}): "
        f"{'at ' * (fleet.system_count == 1)}{wording.listed(places)}. {_TREATMENTS[options.unclassified]}."
    )
    return Note("unclassified", text)

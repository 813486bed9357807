"""How long each job kept its system out of service."""

from dataclasses import replace

import numpy as np

from core.importing.fields import Fields
from core.importing.layouts.records import DAYS_IN, History, Records
from core.importing.layouts.windows import ServiceDates
from core.importing.recipe import Role, is_dated
from core.importing.spelling.dates import DAY
from core.importing.spelling.vocabulary import time_unit, unit_in_header
from core.runtime import wording
from core.runtime.arrays import Floats, Integers

_SOURCES: tuple[Role, ...] = ("downtime", "restored", "event")


def downtime_of(records: Records, history: History) -> Floats | None:
    """For each row, in the unit of age; None if it is unknown, or cannot be said in that unit."""
    fields, ledger = records.fields, records.ledger
    if not (fields.has("downtime") or fields.has("restored")):
        if records.stops is None or not fields.has("date"):
            return records.stops
        ledger.note("assumed-downtime", "Downtime is the time from each stop to the row that ends it.")
    removed = records.recipe.downtime == "remove" and fields.has("restored")
    role: Role = next(filter(fields.has, ("restored",) if removed else _SOURCES))
    header, unit = fields.header(role), time_unit(history.unit)
    if is_dated(records.recipe.layout):
        length, own = seconds_down(records, role) / DAY, "days"
    else:
        length, own = (
            _of_jobs(records, fields.numbers("downtime").values),
            _stated_unit(fields, records.recipe.downtime_unit),
        )
    if role == "restored":
        text = f"Downtime is the time from “{fields.header('date')}” to “{header}”."
        ledger.note("assumed-downtime", text)
    elif role == "downtime" and fields.has("restored"):
        _note_contradictions(records)
    if own and is_dated(records.recipe.layout) and records.recipe.clock != "meter" and history.days_per_unit:
        length = length / history.days_per_unit
    elif own in DAYS_IN and unit in DAYS_IN:
        length = length * (DAYS_IN[own] / DAYS_IN[unit])
    elif own and history.unit:
        text = f"“{header}” cannot be given in {history.unit}, as ages are, so downtime was not kept."
        ledger.note("downtime-unit", text)
        return None
    elif own:
        length = length * (24 if fields.has("date") else 1)
        ledger.note(
            "downtime-unit",
            f"The unit of age is not stated, so it was taken to be that of the downtime in “{header}”, "
            f"{'hours' if fields.has('date') else own}. If it is not, give the unit.",
        )
    if (negative := ledger.kept & (length < 0)).any():
        ledger.note(
            "negative-downtime",
            f"“{header}” gives a negative downtime in {wording.counted(int(negative.sum()), 'row')}, first "
            f"in row {ledger.rows[negative.argmax()]}. It counts as missing there.",
        )
    return np.where(length < 0, np.nan, length)


def _of_jobs(records: Records, values: Floats) -> Floats:
    """The lines of one job share its stop."""
    return records.jobs.most(values) if records.jobs else values


def _stated_unit(fields: Fields, chosen: str | None) -> str:
    unit = chosen or unit_in_header(fields.header("downtime")) or fields.numbers("downtime").unit
    return unit if unit in DAYS_IN else ""


def in_seconds(fields: Fields, chosen: str | None) -> Floats:
    """The column of downtime, by the unit that was chosen, or that stands beside each cell or above them."""
    sizes = np.full(fields.size, DAYS_IN[_stated_unit(fields, chosen) or "hours"])
    if fields.has("downtime-unit") and not chosen:
        units = fields.column("downtime-unit")
        stated = np.array([DAYS_IN.get(time_unit(unit), np.nan) for unit in units.texts.tolist()])[
            units.codes
        ]
        sizes = np.where(np.isnan(stated), sizes, stated)
    seconds: Floats = np.minimum(fields.numbers("downtime").values, 1e12) * sizes * DAY
    return seconds


def seconds_down(records: Records, role: Role) -> Floats:
    fields = records.fields
    if records.stops is not None:
        return records.stops
    if role == "downtime":
        return _of_jobs(records, in_seconds(fields, records.recipe.downtime_unit))
    restored = _of_jobs(records, fields.seconds(role))
    length = restored - fields.seconds("date")
    # A date with no time, on the day of the failure, is not before it.
    length[(length < 0) & (length > -DAY) & (restored % DAY == 0)] = 0
    return length


def _note_contradictions(records: Records) -> None:
    """A stop may be shorter than the time between its dates, but not much longer."""
    fields = replace(records.fields, table=records.fields.table.head)
    between = fields.seconds("restored") - fields.seconds("date")
    own = in_seconds(fields, records.recipe.downtime_unit)
    if (longer := records.ledger.kept[: fields.size] & (own > 1.5 * between + DAY)).any():
        records.ledger.note(
            "contradicted-downtime",
            f"“{fields.header('downtime')}” is longer than the time from “{fields.header('date')}” to "
            f"“{fields.header('restored')}” in rows such as "
            f"{records.ledger.rows[longer.argmax()]}. It was used as it stands.",
        )


class Standstills:
    """The times when systems stood still, with overlaps counted once."""

    def __init__(self, records: Records, when: Floats, service: ServiceDates):
        role: Role = "restored" if records.fields.has("restored") else "downtime"
        system, length = records.system, seconds_down(records, role)
        acted = records.means("failure", "pm")
        records.refuse(acted & (length < 0), role, "which would put it back in service before it stopped")
        if unknown := int(np.count_nonzero(acted & np.isnan(length))):
            records.ledger.note(
                "no-downtime",
                f"No downtime is known for {wording.counted(unknown, 'event')}, so none was taken out there.",
            )
        rows = np.flatnonzero(acted & (length > 0))
        # Laid end to end on one line, all systems are handled at once.
        self._origin = float(service.born.min())
        self._span = float(max(service.end.max(), service.start.max())) - self._origin + 1
        starts = self._on_line(system[rows], when[rows])
        ends = self._on_line(system[rows], np.minimum(when[rows] + length[rows], service.end[system[rows]]))
        order = np.argsort(starts)
        self._ends = np.maximum.accumulate(np.append(-1.0, ends[order]))
        self._starts = np.append(-1.0, starts[order])
        self._totals = np.cumsum(self._ends - np.maximum(self._starts, np.append(-1.0, self._ends[:-1])))

    def before(self, system: Integers, moment: Floats) -> Floats:
        """The downtime that a system has had by a moment."""
        return self._until(self._on_line(system, moment)) - self._until(system.astype(float) * self._span)

    def _on_line(self, system: Integers, moment: Floats) -> Floats:
        within: Floats = np.clip(np.nan_to_num(moment - self._origin), 0, self._span - 1)
        place: Floats = within + system.astype(float) * self._span
        return place

    def _until(self, place: Floats) -> Floats:
        latest = np.maximum(np.searchsorted(self._starts, place, "right") - 1, 0)
        down: Floats = self._totals[latest] - np.maximum(self._ends[latest] - np.maximum(place, -1), 0)
        return down

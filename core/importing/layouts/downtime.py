"""How long each job kept its system out of service."""

import numpy as np

from core.importing.layouts.records import DAYS_IN, History, Records
from core.importing.layouts.windows import Service
from core.importing.recipe import Role, is_dated
from core.importing.spelling.dates import DAY
from core.importing.spelling.vocabulary import time_unit, unit_in_header
from core.runtime import wording
from core.runtime.arrays import Floats, Integers


def downtime_of(records: Records, history: History) -> Floats | None:
    """For each row, in the unit of age; None if it is unknown, or cannot be said in that unit."""
    fields, ledger = records.fields, records.ledger
    if not fields.has("downtime") and not fields.has("restored"):
        return None
    removed = records.recipe.downtime == "remove" and fields.has("restored")
    role: Role = "downtime" if fields.has("downtime") and not removed else "restored"
    header, unit = fields.header(role), time_unit(history.unit)
    if is_dated(records.recipe.layout):
        length, own = _seconds_down(records, role) / DAY, "days"
    else:
        length, own = _longest(records), _stated_unit(records)
    if role == "restored":
        text = f"Downtime is the time from “{fields.header('date')}” to “{header}”."
        ledger.note("assumed-downtime", text)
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


def _longest(records: Records) -> Floats:
    """The lines of one job share its stop."""
    lengths = records.fields.numbers("downtime").values
    return records.jobs.most(lengths) if records.jobs else lengths


def _stated_unit(records: Records) -> str:
    fields = records.fields
    unit = unit_in_header(fields.header("downtime")) or fields.numbers("downtime").unit
    return unit if unit in DAYS_IN else ""


def _seconds_down(records: Records, role: Role) -> Floats:
    fields = records.fields
    if role == "restored":
        restored = fields.seconds(role)
        restored = records.jobs.most(restored) if records.jobs else restored
        length = restored - fields.seconds("date")
        # A date with no time, on the day of the failure, is not before it.
        length[(length < 0) & (length > -DAY) & (restored % DAY == 0)] = 0
        return length
    if not (unit := _stated_unit(records)):
        records.ledger.note("assumed-downtime", f"“{fields.header(role)}” was taken to be in hours.")
    return np.minimum(_longest(records), 1e12) * DAYS_IN[unit or "hours"] * DAY


class Stops:
    """The times when systems stood still, with overlaps counted once."""

    def __init__(self, records: Records, when: Floats, service: Service):
        role: Role = "restored" if records.fields.has("restored") else "downtime"
        system, length = records.system, _seconds_down(records, role)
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

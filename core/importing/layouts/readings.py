"""Ages between the readings of a meter."""

import numpy as np

from core.history.fleet import Event
from core.importing.layouts.records import History, Records, tidy
from core.importing.layouts.windows import ServiceDates
from core.importing.meters import Meters
from core.importing.spelling.texts import loosely
from core.runtime import wording
from core.runtime.arrays import Floats, Integers
from core.runtime.errors import InputError


def interpolated_history(records: Records, when: Floats, service: ServiceDates, meters: Meters) -> History:
    ledger, everyone = records.ledger, np.arange(len(records.names))
    line = _MeterCurve(records, when, service, meters)
    if not line.known.any():
        raise InputError(f"No asset of the history has two dated readings in {meters.name}.")
    ledger.leave_out(~line.known[records.system], "an asset that has no meter readings")
    is_event = ledger.kept & ~records.means("entry", "end", "retired")
    beyond = is_event & ((when < line.first[records.system]) | (when > line.last[records.system]))
    text = f"Ages were interpolated between the readings in {meters.name}."
    if beyond.any() or np.any(line.known & (service.end > line.last)):
        text += (
            f" Beyond an asset's readings, where {wording.counted(int(beyond.sum()), 'event')} and perhaps "
            "its end lie, its meter was taken to run at its mean pace."
        )
    ledger.note("interpolated", text)
    hours_per_day = records.recipe.hours_per_day
    return History(
        age=line.at(records.system, when),
        is_event=is_event,
        event=np.where(is_event, records.events, np.int8(Event.END)),
        entry=np.nan_to_num(line.at(everyone, service.start)),
        end=np.where(line.known & (service.end >= service.start), line.at(everyone, service.end), np.nan),
        retired=service.retired,
        started=np.where(service.is_born, service.born, np.nan),
        unit=records.recipe.unit or meters.unit,
        days_per_unit=1 / hours_per_day if hours_per_day else None,
        step=records.recipe.step,
        dates=(when, service.end),
    )


class _MeterCurve:
    """Every system's readings by date, with those on its orders, and 0 when it entered service."""

    def __init__(self, records: Records, when: Floats, service: ServiceDates, meters: Meters):
        own, count = meters.fields, len(records.names)
        exact = {name: at for at, name in enumerate(records.names)}
        loose = {loosely(name): at for name, at in exact.items()}
        found = [exact.get(name, loose.get(loosely(name), -1)) for name in own.systems.texts]
        parts = [(np.array(found)[own.systems.codes], own.seconds("date"), own.numbers("meter").values)]
        if records.fields.has("meter"):
            parts.append(
                (np.where(records.valid, records.system, -1), when, records.fields.numbers("meter").values)
            )
        system, date, value = (np.concatenate(each) for each in zip(*parts, strict=True))
        rows = np.flatnonzero((system >= 0) & ~np.isnan(date + value))
        rows = rows[np.lexsort((value[rows], date[rows], system[rows]))]
        if (falls := (np.diff(system[rows]) == 0) & (np.diff(value[rows]) < 0)).any():
            row = rows[1:][falls.argmax()]
            place = (
                f"{own.table.rows[row]} of {meters.name}"
                if row < own.size
                else records.ledger.rows[row - own.size]
            )
            raise InputError(
                f"In row {place}, asset {records.names[system[row]]} has {value[row]:.12g} in "
                f"“{own.header('meter')}”, which is less than an earlier reading. Correct it; after a change "
                "of meter, add the old meter's total."
            )
        system, date, value = system[rows], date[rows], value[rows]
        opening = np.flatnonzero(np.diff(system, prepend=-1) != 0)
        opening = opening[service.is_born[system[opening]] & (service.born[system[opening]] < date[opening])]
        date, value = np.insert(date, opening, service.born[system[opening]]), np.insert(value, opening, 0)
        system = np.insert(system, opening, system[opening])

        self.first, self.last, low, high = np.full((4, count), np.nan)
        self.last[system], high[system] = date, value
        self.first[system[::-1]], low[system[::-1]] = date[::-1], value[::-1]
        self.known = self.last > self.first
        self._pace = (high - low) / np.where(self.known, self.last - self.first, np.nan)
        # Laid end to end on one line, all systems are handled at once.
        self._span = float(np.ptp(date)) + 1 if date.size else 1.0
        self._places, self._values = system * self._span + date, value

    def at(self, system: Integers, moment: Floats) -> Floats:
        within = np.clip(moment, self.first[system], self.last[system])
        read = np.interp(system * self._span + within, self._places, self._values)
        return tidy(np.maximum(read + (moment - within) * self._pace[system], 0))

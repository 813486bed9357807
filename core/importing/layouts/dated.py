"""Dated work orders: from dates to ages, by the calendar or by a meter."""

import numpy as np

from core.importing.layouts.records import DAYS_IN, History, Records, first_known
from core.importing.layouts.windows import LONG_SILENCE, Service, Windows, find_service
from core.importing.recipe import Role
from core.importing.spelling.dates import DAY
from core.importing.spelling.vocabulary import time_unit, unit_in_header
from core.runtime import wording
from core.runtime.arrays import Flags, Floats, Integers
from core.runtime.errors import InputError


def dated_history(records: Records) -> tuple[History, Windows]:
    when = records.fields.seconds("date")
    service = find_service(records, when)
    read = _by_meter if records.recipe.clock == "meter" else _by_calendar
    return read(records, when, service), service.windows


def _by_calendar(records: Records, when: Floats, service: Service) -> History:
    recipe, fields = records.recipe, records.fields
    unit = time_unit(recipe.unit or ("hours" if recipe.hours_per_day else "days"))
    if unit not in DAYS_IN:
        raise InputError(
            f"Dates cannot give ages in “{recipe.unit}”, only in {wording.listed(DAYS_IN, 9, 'or')}."
        )
    seconds_per_unit = DAYS_IN[unit] * DAY * 24 / (recipe.hours_per_day or 24)
    is_event = records.ledger.kept & ~records.means("entry", "end", "retired")
    everyone = np.arange(len(records.names))
    stops = _Stops(records, when, service) if recipe.downtime == "remove" else None

    def age_at(system: Integers, moment: Floats) -> Floats:
        down = stops.before(system, moment) if stops else 0
        return np.maximum(moment - service.born[system] - down, 0) / seconds_per_unit

    if fields.has("meter") and recipe.clock is None:
        records.ledger.note(
            "assumed-clock",
            f"Age is calendar time. The meter in “{fields.header('meter')}” could be the clock instead.",
        )
    return History(
        age=age_at(records.system, when),
        is_event=is_event,
        event=records.events,
        entry=age_at(everyone, service.start),
        end=np.where(_watched(records, service, is_event), age_at(everyone, service.end), np.nan),
        retired=service.retired,
        started=service.born,
        unit=unit,
        days_per_unit=seconds_per_unit / DAY,
        step=recipe.step or _step(when[is_event], seconds_per_unit),
    )


def _step(when: Floats, seconds_per_unit: float) -> float | None:
    """A day if no event has a time of day, and a month if all are on the first."""
    if np.any(when % DAY):
        return None
    days = (when // DAY).astype(np.int64).astype("datetime64[D]")
    monthly = np.unique(days[:1000]).size > 3 and np.all(days == days.astype("datetime64[M]"))
    return DAYS_IN["months" if monthly else "days"] * DAY / seconds_per_unit


def _watched(records: Records, service: Service, is_event: Flags) -> Flags:
    return (service.end > service.start) | records.any_of_each(is_event)


def _by_meter(records: Records, when: Floats, service: Service) -> History:
    fields, ledger, system = records.fields, records.ledger, records.system
    reading = fields.numbers("meter").values
    inside = (when >= service.start[system]) & (when <= service.end[system])
    read = records.valid & inside & ~np.isnan(reading)
    rows = np.flatnonzero(read)
    rows = rows[np.lexsort((reading[rows], when[rows], system[rows]))]
    falls = np.zeros(reading.size, bool)
    falls[rows[1:]] = (np.diff(system[rows]) == 0) & (np.diff(reading[rows]) < 0)
    records.refuse(
        falls,
        "meter",
        "which is less than an earlier reading. Correct it; after a change of meter, add the old meter's "
        "total",
    )

    first, last = records.least(reading, read), records.most(reading, read)
    count = np.bincount(system[read], minlength=len(records.names))
    from_new = np.where(
        service.is_born, service.start == service.born, first * (count - 1) <= LONG_SILENCE * (last - first)
    )
    from_new &= service.is_born | (count > 1)
    closing = records.listed("meter")
    records.refuse(
        read & (reading > closing[system]), "meter", "which is more than its meter in the asset list"
    )
    if late := int(np.count_nonzero(~from_new & (count > 0))):
        ledger.note(
            "meter-entry",
            f"The records of {wording.counted(late, 'asset')} begin at the first meter reading, not at 0.",
        )
    if unended := int(
        np.count_nonzero(
            np.isnan(closing) & (count > 0) & ~records.any_of_each(records.means("end", "retired"))
        )
    ):
        ledger.note(
            "no-end",
            f"With no final meter reading for {wording.counted(unended, 'asset')}, each ends at its last. "
            "If they ran on, add a meter column to the asset list: otherwise rates come out too high.",
        )
    unit = records.recipe.unit or unit_in_header(fields.header("meter")) or fields.numbers("meter").unit
    hours_per_day = records.recipe.hours_per_day
    return History(
        age=reading,
        is_event=ledger.kept & ~records.means("entry", "end", "retired"),
        event=records.events,
        entry=np.where(from_new, 0, np.nan_to_num(first)),
        end=np.where((count > 0) | from_new, first_known(closing, last), np.nan),
        retired=service.retired,
        started=np.where(service.is_born, service.born, np.nan),
        unit=unit,
        days_per_unit=1 / hours_per_day if hours_per_day else None,
        step=records.recipe.step,
    )


class _Stops:
    """The times when systems stood still, with overlaps counted once."""

    def __init__(self, records: Records, when: Floats, service: Service):
        fields, system = records.fields, records.system
        role: Role = "restored" if fields.has("restored") else "downtime"
        if fields.has("restored"):
            length = fields.seconds("restored") - when
            # A date with no time, on the day of the failure, is not before it.
            length[(length < 0) & (length > -DAY) & (fields.seconds("restored") % DAY == 0)] = 0
        else:
            numbers = fields.numbers("downtime")
            unit = unit_in_header(fields.header("downtime")) or numbers.unit
            if unit not in DAYS_IN:
                unit = "hours"
                records.ledger.note(
                    "assumed-downtime", f"“{fields.header('downtime')}” was taken to be in hours."
                )
            length = np.minimum(numbers.values, 1e12) * DAYS_IN[unit] * DAY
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

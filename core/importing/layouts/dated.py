"""Dated work orders: from dates to ages, by the calendar or by a meter."""

import numpy as np

from core.importing.layouts.downtime import Standstills
from core.importing.layouts.readings import interpolated_history
from core.importing.layouts.records import DAYS_IN, History, Records, first_known
from core.importing.layouts.unobserved import with_holes
from core.importing.layouts.windows import ServiceDates, Windows, find_service
from core.importing.recipe import Recipe
from core.importing.spelling.dates import DAY
from core.importing.spelling.vocabulary import time_unit, unit_in_header
from core.runtime import wording
from core.runtime.arrays import Flags, Floats, Integers
from core.runtime.errors import InputError

_GAPS_FROM_NEW = 10
"""A first meter reading within so many mean gaps of 0 is that of a meter watched from new."""


def dated_history(records: Records) -> tuple[History, Windows]:
    when = records.fields.seconds("date")
    service = find_service(records, when)
    if records.meters:
        history = interpolated_history(records, when, service, records.meters)
    else:
        history = (_by_meter if records.recipe.clock == "meter" else _by_calendar)(records, when, service)
    return with_holes(records, history, service.holes), service.windows


def calendar_unit(recipe: Recipe) -> tuple[str, float]:
    """The unit of age, and the seconds that pass in one."""
    unit = time_unit(recipe.unit or ("hours" if recipe.hours_per_day else "days"))
    if unit not in DAYS_IN:
        raise InputError(
            f"Dates cannot give ages in “{recipe.unit}”, only in {wording.listed(DAYS_IN, 9, 'or')}."
        )
    return unit, DAYS_IN[unit] * DAY * 24 / (recipe.hours_per_day or 24)


def _by_calendar(records: Records, when: Floats, service: ServiceDates) -> History:
    recipe, fields = records.recipe, records.fields
    unit, seconds_per_unit = calendar_unit(recipe)
    is_event = records.ledger.kept & ~records.means("entry", "end", "retired")
    everyone = np.arange(len(records.names))
    stops = Standstills(records, when, service) if recipe.downtime == "remove" else None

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
        step=_step(when[is_event], seconds_per_unit) if recipe.step is None else recipe.step,
        dates=(when, service.end) if stops else None,
    )


def _step(when: Floats, seconds_per_unit: float) -> float | None:
    """A day if no event has a time of day, and a month if all are on the first."""
    if np.any(when % DAY):
        return None
    days = (when // DAY).astype(np.int64).astype("datetime64[D]")
    monthly = np.unique(days[:1000]).size > 3 and np.all(days == days.astype("datetime64[M]"))
    return DAYS_IN["months" if monthly else "days"] * DAY / seconds_per_unit


def _watched(records: Records, service: ServiceDates, is_event: Flags) -> Flags:
    return (service.end > service.start) | records.any_of_each(is_event)


def _by_meter(records: Records, when: Floats, service: ServiceDates) -> History:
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
        service.is_born, service.start == service.born, first * (count - 1) <= _GAPS_FROM_NEW * (last - first)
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
        dates=(when, service.end),
    )

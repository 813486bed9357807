"""Dated spells in service: from a fitting to a removal. Each is a stretch, once its dates are ages."""

from dataclasses import replace

import numpy as np

from core.importing.layouts.ages import aged_history
from core.importing.layouts.dated import calendar_unit
from core.importing.layouts.records import History, Records, first_known
from core.importing.layouts.stated_dates import period_of
from core.importing.recipe import Role
from core.importing.spelling.dates import DAY, written
from core.importing.table import SourceColumn
from core.runtime.arrays import Floats


def spell_history(records: Records) -> History:
    fields, ledger, recipe, system = records.fields, records.ledger, records.recipe, records.system
    start, stop = fields.seconds("start"), fields.seconds("date")
    since, until = period_of(records)
    ledger.leave_out(np.isnan(start), "no date on which it entered service")
    records.refuse(ledger.kept & (stop < start), "date", "which is before that spell began")
    dated = records.valid & ~np.isnan(start)
    closing = float(first_known(until, np.fmax(start, stop)[dated].max(initial=0)))
    born = first_known(records.dates_of_each("started", "in-service date"), records.least(start, dated))
    ledger.leave_out(start > closing, "a date after the period")
    ledger.leave_out(stop < since, "a date before the period")
    if not ledger.kept.any():
        ledger.refuse_all()
    running = np.isnan(stop) | (stop >= closing + DAY)
    if np.any(np.isnan(stop) & ledger.kept) and not recipe.until:
        ledger.note(
            "assumed-until",
            f"Spells with no end were taken to run until {written(closing)}, the file's last date.",
        )
    last = stop == stop[dated & ~running].max(initial=0)
    if not fields.has("event") and np.count_nonzero(last) > 1 and not np.isnan(stop[dated]).any():
        running |= last
        text = (
            f"Several spells end on {written(stop[last][0])}, the last date, so that is no failure but the "
            "end."
        )
        ledger.note("assumed-until", text)
    unit, seconds_per_unit = calendar_unit(recipe)

    edges: dict[Role, Floats] = {"start": np.fmax(start, since), "date": np.where(running, closing, stop)}
    aged = fields
    for role, moments in edges.items():
        aged = aged.with_column(role, fields.column(role).valued((moments - born[system]) / seconds_per_unit))
    roles: dict[str, Role] = {**fields.roles, fields.header("date"): "time"}
    history = aged_history(
        replace(
            records,
            fields=replace(aged, roles=roles),
            recipe=replace(recipe, layout="stretches", unit=unit, downtime=recipe.downtime or "unobserved"),
            meanings=records.meanings.replaced(running, SourceColumn.filled("end", fields.size)),
            valid=dated & ~(start > closing) & ~(stop < since),
        )
    )
    if not recipe.downtime and history.unobserved and history.unobserved.system.size:
        text = "The time between a removal and the next fitting adds to age, but not to the time observed."
        ledger.note("assumed-downtime", f"{text} The import can take it off the age too (--downtime remove).")
    whole_days = not np.any(np.nan_to_num(stop[dated]) % DAY)
    return replace(
        history,
        started=born * np.nan if recipe.downtime == "remove" else born,
        days_per_unit=seconds_per_unit / DAY,
        step=DAY / seconds_per_unit if recipe.step is None and whole_days else recipe.step,
    )

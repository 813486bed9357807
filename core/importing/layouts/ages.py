"""Histories whose times are numbers: ages, gaps or stretches."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from core.history.fleet import Event, Spans
from core.importing.layouts.records import DAYS_IN, History, Records, first_known, tidy
from core.importing.questions import Answer, ImportQuestion, Unsettled
from core.importing.recipe import Role
from core.importing.spelling.dates import is_date
from core.importing.spelling.texts import code_key
from core.importing.spelling.vocabulary import time_unit, truth
from core.runtime import wording
from core.runtime.arrays import Flags, Floats

_LARGEST = 1e100


def aged_history(records: Records) -> History:
    fields, recipe = records.fields, records.recipe
    layout = recipe.layout or "ages"
    age, event = fields.numbers("time").values, records.events
    is_event = records.ledger.kept & ~records.means("entry")
    entry = end = np.full(len(records.names), np.nan)
    holes = None
    if fields.has("entry"):
        entry = records.one_of_each(fields.numbers("entry").values, records.valid, "entry age")
    if fields.has("end"):
        end = records.one_of_each(fields.numbers("end").values, records.valid, "end")
    if fields.has("time-unit"):
        units = fields.column("time-unit").mapped(lambda unit: time_unit(unit) or unit)
        other = ~units.blank & (units.codes != units.codes[np.argmax(~units.blank)])
        records.refuse(records.valid & other, "time-unit", "but earlier rows have another unit. Use only one")
    if layout != "ages":
        records.refuse(records.valid & (np.abs(age) > _LARGEST), "time", "which is too large to work with")
    if layout.startswith("gap"):
        age = _summed(records, age, entry)
    elif layout == "stretches":
        age, entry, end, is_event, event, holes = _stretches(records, age, event)
    opens = records.means("entry")
    records.refuse(opens & (age < 0), "time", "which is a negative age")
    entry = first_known(records.one_of_each(age, opens, "entry age"), entry, 0.0)

    ended = records.any_of_each(is_event & (event == Event.END))
    end = np.where(ended, np.nan, first_known(end, records.listed("meter"), recipe.end_age or np.nan))
    if (late := is_event & (age > end[records.system])).any():
        records.refuse(
            late, "time", f"which comes after its end at {end[records.system[late.argmax()]]:.12g}"
        )
    retired = records.any_of_each(records.means("retired")) | ~np.isnan(records.listed("retired"))
    if fields.has("retired"):
        retired |= records.any_of_each(records.valid & fields.column("retired").where(says_retired))
    unit = recipe.unit or ""
    return History(
        age, is_event, event, entry, end, retired, records.dates_of_each("started", "in-service date"),
        unit, days_per_unit(records, unit), _step(records),
        unobserved=holes if recipe.downtime == "unobserved" else None,
    )  # fmt: skip


def says_retired(text: str) -> bool:
    return bool(truth(code_key(text))) or text.casefold() == "retired" or is_date(text)


def _step(records: Records) -> float | None:
    fields = records.fields
    if records.recipe.step is None and fields.has("time-step"):
        return _stated(records, "time-step") or (
            0.0 if np.any(fields.numbers("time-step").values == 0) else None
        )
    return records.recipe.step


def _stated(records: Records, role: Role) -> float | None:
    values = records.fields.numbers(role).values if records.fields.has(role) else np.empty(0)
    return float(values[values > 0][0]) if np.any(values > 0) else None


def days_per_unit(records: Records, unit: str) -> float | None:
    """Hours may be hours of use, which say nothing of the calendar without the hours per day."""
    if records.recipe.hours_per_day and time_unit(unit) in ("", "hours"):
        return 1 / records.recipe.hours_per_day
    if records.fields.has("days-per-unit"):
        return _stated(records, "days-per-unit")
    days = DAYS_IN.get(time_unit(unit), 0)
    return days if days >= 1 and not records.fields.has("time-unit") else None


def _summed(records: Records, gaps: Floats, entry: Floats) -> Floats:
    """Work that does not count still takes its time."""
    records.refuse(records.valid & (gaps < 0), "time", "but the time between two events cannot be negative")
    passed = np.where(records.valid, np.nan_to_num(gaps), 0)
    ages = pd.Series(passed).groupby(records.system).cumsum().to_numpy()
    return tidy(ages + np.nan_to_num(entry)[records.system])


def _stretches(
    records: Records, stop: Floats, event: NDArray[np.int8]
) -> tuple[Floats, Floats, Floats, Flags, NDArray[np.int8], Spans]:
    start = records.fields.numbers("start").values
    valid = records.valid & ~np.isnan(start + stop)
    records.refuse(valid & (start < 0), "start", "which is a negative age")
    records.refuse(valid & (stop < start), "time", "which is before the start of that stretch")
    rows = np.flatnonzero(valid)
    rows = rows[np.lexsort((stop[rows], start[rows], records.system[rows]))]
    follows = np.diff(records.system[rows]) == 0
    earlier, later = rows[:-1][follows], rows[1:][follows]
    hole = np.zeros(stop.size)
    hole[later] = np.where(np.isclose(start[later], stop[earlier], 1e-9, 0), 0, start[later] - stop[earlier])
    records.refuse(hole < 0, "start", "which is before its previous stretch stops")
    if hole.any() and records.recipe.downtime is None:
        row = int(hole.argmax())
        text = (
            f"The stretches do not join in {wording.counted(int(np.count_nonzero(hole)), 'place')}: in row "
            f"{records.ledger.rows[row]}, asset {records.names[records.system[row]]} starts again at "
            f"{start[row]:.12g}, after stopping at {start[row] - hole[row]:.12g}."
        )
        answers = (
            Answer("It was not running: take that time off its age", {"downtime": "remove"}),
            Answer("It ran on without failing", {"downtime": "keep"}),
            Answer("It ran on, but nothing was recorded", {"downtime": "unobserved"}),
        )
        option = (
            "Give --downtime remove if it was not running, --downtime keep if it ran on without failing, "
            "or --downtime unobserved if it ran on but nothing was recorded."
        )
        raise Unsettled(ImportQuestion("downtime", text, option, answers))
    if hole.any() and records.recipe.downtime == "remove":
        stop = stop.copy()
        stop[rows] = tidy(
            stop[rows] - pd.Series(hole[rows]).groupby(records.system[rows]).cumsum().to_numpy()
        )

    # A stretch that closes without an event matters only if a covariate changes there.
    event, changes = event.copy(), np.zeros(stop.size, bool)
    for header in records.fields.conditions:
        codes = records.fields.table.columns[header].codes
        changes[earlier] |= codes[earlier] != codes[later]
    event[earlier[event[earlier] == Event.END]] = Event.CHANGE
    is_event = valid & np.where(event == Event.CHANGE, changes, records.ledger.kept)
    apart = hole[later] > 0
    holes = Spans(records.system[later[apart]], stop[earlier[apart]], start[later[apart]])
    return stop, records.least(start, valid), records.most(stop, valid), is_event, event, holes

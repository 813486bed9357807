"""The time that was not observed, as ages of each system: the user's, and the holes of a log."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.history.fleet import Event, Fleet, Spans
from core.history.pausing import with_unobserved
from core.importing.layouts.keeping import Hole
from core.importing.layouts.records import History, Records
from core.importing.layouts.stated_dates import lasting
from core.importing.recipe import Unobserved
from core.importing.spelling.dates import DAY, is_date
from core.importing.spelling.texts import look
from core.runtime import wording
from core.runtime.arrays import Flags, Floats, Integers
from core.runtime.errors import InputError
from core.runtime.notes import Note


def with_declared(records: Records, history: History) -> History:
    """Adds the recipe's unobserved time to the history's own, and refuses a failure inside it."""
    if not records.recipe.unobserved:
        return history
    spans = [history.unobserved] if history.unobserved else []
    for declared in records.recipe.unobserved:
        systems = _systems(records, declared)
        first, last, dated = _ages(records, history, declared, systems)
        concerned = history.is_event & np.isin(records.system, systems)
        if np.any(history.event == Event.COUNT):
            counts = records.fields.numbers("count").values if history.counts is None else history.counts
            failed = concerned & (counts > 0)
            inside = (history.age > first[records.system]) & (history.age <= last[records.system])
        elif dated and records.fields.has("date"):
            failed, when = concerned & (history.event == Event.FAILURE), records.fields.seconds("date")
            inside = (when >= dated[0]) & (when < dated[1])
        else:
            failed = concerned & (history.event == Event.FAILURE)
            inside = (history.age > first[records.system]) & (history.age < last[records.system])
        _refuse(records, failed & inside, declared)
        spans.append(Spans(systems, first[systems], last[systems]))
    return replace(history, unobserved=Spans.together(spans))


def with_holes(records: Records, history: History, holes: Sequence[Hole]) -> History:
    spans = []
    for hole in holes:
        systems = np.flatnonzero(hole.systems)
        first, last = (_ages_at(records, history, moment)[systems] for moment in (hole.start, hole.stop))
        spans.append(Spans(systems, first, last))
    return replace(history, unobserved=Spans.together(spans)) if spans else history


def with_pauses(fleet: Fleet, records: Records, history: History) -> Fleet:
    if not history.unobserved:
        return fleet
    position = {name: index for index, name in enumerate(fleet.names)}
    system = np.array([position.get(name, -1) for name in records.names])[history.unobserved.system]
    spans = history.unobserved._replace(system=system).take(system >= 0)
    paused = with_unobserved(fleet, spans)
    if records.recipe.unobserved and paused.exposure == fleet.exposure:
        listed = wording.listed(map(str, records.recipe.unobserved))
        text = f"The unobserved time {listed} lies outside the records, so it changes nothing."
        return replace(paused, notes=(*paused.notes, Note("unobserved-outside", text)))
    return paused


def _systems(records: Records, declared: Unobserved) -> Integers:
    named = [index for index, name in enumerate(records.names) if declared.system in ("", name)]
    named = named or [i for i, name in enumerate(records.names) if look(name) == look(declared.system)]
    if not named:
        known = wording.listed(records.names, most=12)
        raise InputError(f"Unobserved time is given for “{declared.system}”, but the assets are {known}.")
    return np.array(named)


def _ages(
    records: Records, history: History, declared: Unobserved, systems: Integers
) -> tuple[Floats, Floats, tuple[float, float] | None]:
    """For every system, the ages at both ends; and the moments, if dates were given."""
    edges, size = (declared.start, declared.stop), len(records.names)
    if not any(map(is_date, edges)) and not records.fields.has("date"):
        first, last = (_number(text) for text in edges)
        _require_order(declared, first, last)
        return np.full(size, first), np.full(size, last), None
    first, last = lasting(declared.start, records)[0], lasting(declared.stop, records)[1]
    _require_order(declared, first, last)
    concerned = systems[records.any_of_each(history.is_event)[systems]]
    if not history.dates and (not history.days_per_unit or np.isnan(history.started[concerned]).any()):
        raise InputError(f"The ages in this table have no dates, so give “{declared}” in ages.")
    return _ages_at(records, history, first), _ages_at(records, history, last), (first, last)


def _ages_at(records: Records, history: History, moment: float) -> Floats:
    if history.dates:
        return _between_records(records, history, moment)
    assert history.days_per_unit
    return (moment - history.started) / (history.days_per_unit * DAY)


def _between_records(records: Records, history: History, moment: float) -> Floats:
    """Where age does not keep pace with the calendar: in proportion, between the records on either side."""
    assert history.dates
    when, closed = history.dates
    known = history.is_event & ~np.isnan(when + history.age)
    before, after = known & (when < moment), known & (when >= moment)
    early, early_age = np.fmax(records.most(when, before), history.started), records.most(history.age, before)
    late, late_age = np.fmin(records.least(when, after), closed), records.least(history.age, after)
    early_age, late_age = np.fmax(early_age, history.entry), np.fmin(late_age, history.end)
    share = np.clip(np.nan_to_num((moment - early) / np.maximum(late - early, 1)), 0, 1)
    ages: Floats = early_age + share * (late_age - early_age)
    return ages


def _number(text: str) -> float:
    try:
        age = float(text)
    except ValueError:
        age = math.nan
    if not 0 <= age < math.inf:
        raise InputError(f"Unobserved time runs between two ages or two dates, and “{text}” is neither.")
    return age


def _require_order(declared: Unobserved, first: float, last: float) -> None:
    if not first < last:
        raise InputError(f"The unobserved time {declared} does not end after it starts.")


def _refuse(records: Records, rows: Flags, declared: Unobserved) -> None:
    if rows.any():
        row, others = int(rows.argmax()), int(rows.sum()) - 1
        more = f" The same holds for {wording.counted(others, 'more row')}." if others else ""
        raise InputError(
            f"In row {records.ledger.rows[row]}, asset {records.names[records.system[row]]} has a failure "
            f"inside the unobserved time from {declared.start} to {declared.stop}.{more} Shorten that time, "
            "or take the row out."
        )

"""Counts by interval: from the table of `as_intervals` to ages, with the intervals that no row gives."""

from dataclasses import replace

import numpy as np

from core.history.counts import require_apart
from core.history.fleet import Event, Spans
from core.importing.layouts.ages import days_per_unit
from core.importing.layouts.dated import calendar_unit
from core.importing.layouts.intervals import UNDATED
from core.importing.layouts.records import History, Implied, Records, first_known
from core.importing.layouts.stated_dates import close_of, period_of
from core.importing.layouts.windows import is_silent
from core.importing.profile import profile_of
from core.importing.recipe import is_wide
from core.importing.spelling.dates import DAY
from core.importing.spelling.periods import month_of, month_start
from core.importing.spelling.texts import code_key
from core.runtime import wording
from core.runtime.arrays import Flags, Floats
from core.runtime.errors import InputError

_UNDATED_BEFORE = UNDATED + 150 * 365 * DAY
_MOST_EMPTY_INTERVALS = 5_000_000


def counted_history(records: Records) -> History:
    fields, recipe = records.fields, records.recipe
    start, stop = fields.numbers("start").values, fields.numbers("time").values
    started = records.dates_of_each("started", "in-service date")
    unknown = np.full(len(records.names), np.nan)
    if recipe.layout == "counts":
        records.refuse(records.ledger.kept & (start < 0), "start", "which is a negative age")
        history = _in_service(records, start, stop, unknown, unknown)
        unit = recipe.unit or ""
        return replace(history, started=started, unit=unit, days_per_unit=days_per_unit(records, unit))
    start, stop = _within_period(records, start, stop)
    dated = np.nanmin(start) > _UNDATED_BEFORE
    started = started if dated else unknown
    withdrawn = records.dates_of_each("retired", "retirement date") if dated else unknown
    history = _in_service(records, start, stop, started, close_of(withdrawn))
    born = first_known(started, history.entry)
    unit, seconds = calendar_unit(recipe)
    if np.isnan(started).any():
        text = "With no in-service dates, age counts from the start of each asset's first interval."
        records.ledger.note("assumed-start", text)
    implied = history.implied
    return replace(
        history,
        age=(history.age - born[records.system]) / seconds,
        entry=(history.entry - born) / seconds,
        end=(history.end - born) / seconds,
        started=born if dated else unknown,
        unit=unit,
        days_per_unit=seconds / DAY,
        implied=implied and implied._replace(age=(implied.age - born[implied.system]) / seconds),
    )


def _within_period(records: Records, start: Floats, stop: Floats) -> tuple[Floats, Floats]:
    """Date the months that have no year, and leave out the intervals that lie outside the period."""
    ledger, (since, until) = records.ledger, period_of(records)
    first = start[ledger.kept].min()
    if first < _UNDATED_BEFORE and np.isnan(since):
        if not np.isnan(until):
            raise InputError("The months have no year. Give the date on which the records begin.")
        text = "The months have no year. For a calendar, give the date on which the records begin."
        ledger.note("no-year", text)
    elif first < _UNDATED_BEFORE:
        years = (month_of(np.array([since])) // 12 - month_of(np.array([first])) // 12) * 12
        start, stop = (month_start(month_of(edge) + years) for edge in (start, stop))
    ledger.leave_out(start < since, "an interval that begins before the period")
    ledger.leave_out(stop > close_of(until), "an interval that ends after the period")
    if not ledger.kept.any():
        ledger.refuse_all()
    return start, stop


def _in_service(records: Records, start: Floats, stop: Floats, born: Floats, withdrawn: Floats) -> History:
    """On the table's own scale. An interval is cut to the part of it in which its system was in service."""
    ledger, system = records.ledger, records.system
    # Months that are blank for every system, at either end, have not come yet or were not kept.
    stated = ledger.kept & ~np.isnan(records.fields.numbers("count").values)
    grid = np.unique(np.concatenate((start[ledger.kept], stop[ledger.kept])))
    grid = grid[(grid >= start[stated].min(initial=np.inf)) & (grid <= stop[stated].max(initial=-np.inf))]
    counts = _failures(records, start, stop)
    _require_apart(records, start, stop)
    ledger.leave_out((stop <= born[system]) & (counts > 0), "a date before the asset entered service")
    ledger.leave_out((start >= withdrawn[system]) & (counts > 0), "a date after the asset was retired")
    start, stop = np.fmax(start, born[system]), np.fmin(stop, withdrawn[system])
    given = ledger.kept & (stop > start) & ~np.isnan(counts)
    if not is_wide(records.recipe.layout):
        ledger.leave_out(~given, "no count, or none in service")
    if not given.any():
        ledger.refuse_all()
    entry, end = records.least(start, given), records.most(stop, given)
    by_calendar = records.recipe.layout != "counts"
    zeros = _absent_is_zero(
        records, by_calendar and (records.fields.has("event") or not np.any(counts[given] == 0))
    )
    retired = withdrawn <= grid[-1]
    if zeros and by_calendar:
        opening, closing = np.fmax(born, grid[0]), np.fmin(withdrawn, grid[-1])
        active = np.bincount(system[given], minlength=born.size).astype(float)
        late = is_silent(records, entry - opening, end - entry, active) & np.isnan(born)
        early = is_silent(records, closing - end, end - entry, active) & np.isnan(born) & np.isnan(withdrawn)
        _explain_silences(records, late, early)
        entry, end, retired = np.where(late, entry, opening), np.where(early, end, closing), retired | early
        end[end <= entry] = np.nan
    holes = _holes(records, given, start, stop, entry, end)
    if holes.system.size or (np.any(entry > np.fmax(born, grid[0])) and by_calendar):
        _explain(records, zeros)
    implied = _zero_counts(holes, _complete(grid) if by_calendar else grid[:0]) if zeros else _pauses(holes)
    event = np.full(system.size, Event.COUNT, np.int8)
    return History(
        stop, given, event, np.nan_to_num(entry), end, retired, born, "", None, None,
        implied=implied, counts=counts,
    )  # fmt: skip


def _failures(records: Records, start: Floats, stop: Floats) -> Floats:
    """Where an interval has a row for each kind of work or of failure, the first gets its failures."""
    fields, ledger = records.fields, records.ledger
    counts = fields.numbers("count").values.copy()
    if fields.has("event"):
        failing = {code_key(code) for code, meaning in records.recipe.codes.items() if meaning == "failure"}
        ledger.leave_out(~fields.codes.where(failing.__contains__), "a count of other work than failures")
    rows = np.flatnonzero(ledger.kept)
    rows = rows[np.lexsort((stop[rows], start[rows], records.system[rows]))]
    again = np.logical_and.reduce([np.diff(values[rows]) == 0 for values in (records.system, start, stop)])
    kinds = [
        fields.table.columns[name]
        for name in fields.headers("event") + fields.headers("attribute") + fields.headers("ignore")
    ]
    differs = [np.diff(column.codes[rows]) != 0 for column in kinds if not profile_of(column).numbers]
    if differs and (again := np.insert(again & np.logical_or.reduce(differs), 0, False)).any():
        counts[rows[~again]] = np.add.reduceat(np.nan_to_num(counts[rows]), np.flatnonzero(~again))
        ledger.join(np.isin(np.arange(counts.size), rows[again]), "another count of the same interval")
    return counts


def _require_apart(records: Records, start: Floats, stop: Floats) -> None:
    rows = np.flatnonzero(records.ledger.kept)
    rows = rows[np.lexsort((stop[rows], start[rows], records.system[rows]))]
    spans = Spans(records.system[rows], start[rows], stop[rows])
    if records.recipe.layout == "counts":
        require_apart(spans, records.names, records.ledger.rows[rows])
        return
    records.refuse(records.ledger.kept & (stop <= start), "time", "which is after the end of that interval")
    if (clash := np.flatnonzero((np.diff(spans.system) == 0) & (spans.start[1:] < spans.stop[:-1]))).size:
        earlier, later = rows[clash[0] : clash[0] + 2]
        problem = f"which overlaps its interval in row {records.ledger.rows[earlier]}. Give each one count"
        records.refuse(np.arange(start.size) == later, "time", problem)


def _absent_is_zero(records: Records, no_zero_is_written: bool) -> bool:
    """A pivot table leaves out the months without a failure. A table that writes its zeros does not."""
    if records.recipe.downtime == "remove":
        raise InputError("Counts by interval cannot have downtime taken off their ages.")
    return records.recipe.downtime == "keep" if records.recipe.downtime else no_zero_is_written


def _explain(records: Records, zeros: bool) -> None:
    if records.recipe.downtime:
        return
    text = (
        "Intervals without a count were taken to have had no failure, as in a pivot table. If "
        "nothing was recorded in them, choose to treat them as unobserved "
        "(--downtime unobserved)."
        if zeros
        else "Intervals without a count were taken to be unobserved. If they had no failure, choose to "
        "keep them (--downtime keep)."
    )
    records.ledger.note("assumed-downtime", text)


def _explain_silences(records: Records, late: Flags, early: Flags) -> None:
    records.ledger.silent += [records.names[index] for index in np.flatnonzero(early)]
    for code, systems, what in (
        ("own-start", late, "starts at its first"),
        ("own-end", early, "is retired at its last"),
    ):
        if systems.any():
            names = wording.listed(sorted(records.names[index] for index in np.flatnonzero(systems)))
            why = "since so long a silence is implausible at its own rate"
            records.ledger.note(code, f"Each of these {what} count, {why}: {names}.")


def _holes(records: Records, given: Flags, start: Floats, stop: Floats, entry: Floats, end: Floats) -> Spans:
    """What the given intervals leave of each system's time from entry to end."""
    present = np.flatnonzero(~np.isnan(end))
    system = np.append(records.system[given], present)
    opens, closes = np.append(stop[given], entry[present]), np.append(start[given], end[present])
    opens, closes = opens[np.lexsort((opens, system))], closes[np.lexsort((closes, system))]
    apart = ~np.isclose(opens, closes, 1e-9, 0)
    return Spans(np.sort(system)[apart], opens[apart], closes[apart])


def _complete(grid: Floats) -> Floats:
    """With the edges of the months in which no system has a count."""
    month = month_of(grid)
    if np.any(month_start(month) != grid):
        return grid
    return month_start(np.arange(month[0], month[-1] + 1, np.gcd.reduce(np.diff(month).astype(np.int64))))


def _pauses(holes: Spans) -> Implied:
    events = np.repeat([Event.PAUSE, Event.RESUME], holes.system.size)
    return Implied(np.tile(holes.system, 2), np.append(holes.start, holes.stop), events)


def _zero_counts(holes: Spans, grid: Floats) -> Implied:
    """One for each piece into which the grid cuts the holes."""
    first = np.searchsorted(grid, holes.start, side="right")
    pieces = np.searchsorted(grid, holes.stop) - first + 1
    if pieces.sum() > _MOST_EMPTY_INTERVALS:
        raise InputError(
            f"That would make {wording.counted(int(pieces.sum()), 'interval')}. Check the dates."
        )
    own = np.repeat(np.arange(pieces.size), pieces)
    place = first[own] + np.arange(own.size) - (np.cumsum(pieces) - pieces)[own]
    stop = np.minimum(np.append(grid, np.inf)[place], holes.stop[own])
    return Implied(holes.system[own], stop, np.full(own.size, Event.COUNT))

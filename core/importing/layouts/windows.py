"""When each asset of a dated history was watched."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.importing.layouts.edges import note_hole, question_thin_edges
from core.importing.layouts.records import Records, first_known
from core.importing.spelling.dates import DAY, Moments, moments, orders_of, read_dates, seconds_of, written
from core.importing.table import Column
from core.runtime import wording
from core.runtime.arrays import Flags, Floats, Texts
from core.runtime.errors import InputError

LONG_SILENCE = 10
"""In mean gaps. A longer silence is implausible, if there are enough records to know the gap."""
_IMPLAUSIBLE = 1e-3
_NOTABLE_SILENCE = 90 * DAY


@dataclass(frozen=True)
class LogPeriod:
    """When the log was being kept. Days are written as 2024-03-31, and both ends are included."""

    first: str
    last: str
    holes: tuple[tuple[str, str], ...] = ()
    """The first and the last day of each stretch in between that is taken as unobserved."""
    phrase: str = ""
    """Such as "2 thin months at the start left out". Empty if there is nothing to say."""


@dataclass(frozen=True, eq=False)
class Windows:
    """For drawing: when each asset's observation starts and ends, and why."""

    names: tuple[str, ...]
    start: Moments
    end: Moments
    first_record: Moments
    last_record: Moments
    start_reasons: Texts
    end_reasons: Texts
    period: LogPeriod


@dataclass(frozen=True, eq=False)
class Service:
    """For each system, in seconds since 1970."""

    born: Floats
    """Age 0."""
    is_born: Flags
    """Whether that is a known in-service date, rather than where the records begin."""
    start: Floats
    end: Floats
    retired: Flags
    windows: Windows


def find_service(records: Records, when: Floats) -> Service:
    """Also leaves out the rows that fall outside the windows."""
    ledger, system = records.ledger, records.system
    since, until = period_of(records)
    opened = records.one_of_each(when, records.means("entry"), "start")
    closed = records.one_of_each(when, records.means("end", "retired"), "end")
    if records.fields.has("end"):
        stated = records.one_of_each(records.fields.seconds("end"), records.valid, "end")
        latest = records.most(when, ledger.kept & (when < close_of(stated)[system]))
        closed = first_known(closed, np.where(latest > stated, latest, stated))
    born = first_known(records.dates_of_each("started", "in-service date"), opened)
    withdrawn = records.dates_of_each("retired", "retirement date")
    if (backwards := withdrawn < born).any():
        name = records.names[backwards.argmax()]
        raise InputError(
            f"Asset {name} is retired on {written(withdrawn[backwards.argmax()])}, before it entered service."
        )
    records.refuse(ledger.kept & (when > closed[system]), "date", "which comes after its end")
    records.refuse(ledger.kept & (when < opened[system]), "date", "which comes before its start")

    seen = records.valid & ~np.isnan(when)
    for outside, reason in (
        (when < since, "a date before the period"),
        (when >= close_of(until), "a date after the period"),
        (when < born[system] // DAY * DAY, "a date before the asset entered service"),
        (when >= close_of(withdrawn)[system], "a date after the asset was retired"),
    ):
        ledger.leave_out(outside, reason)
        seen &= ~outside
    if not ledger.kept.any():
        ledger.refuse_all()
    dated = when[records.valid & ~np.isnan(when)]
    first, last = records.least(when, seen), records.most(when, seen)
    opening, closing = float(first_known(since, dated.min())), float(first_known(until, dated.max()))
    days = _days_with_records(records, when, seen)
    late = is_silent(records, first - max(opening, dated.min()), last - first, days) & np.isnan(born)
    early = is_silent(records, min(closing, dated.max()) - last, last - first, days) & np.isnan(
        first_known(closed, withdrawn)
    )
    listed = ~np.isnan(records.listed("started"))
    if records.recipe.windows == "auto" and (quiet := early & listed).any():
        ledger.note(
            "long-silence",
            f"The records of {_named(records, quiet)} stop long before the others. If that is a retirement, "
            "add its date to the asset list.",
        )
        early &= ~listed

    earlier = records.most(when, seen & (when // DAY < last[system] // DAY))
    lone = is_silent(records, last - earlier, earlier - first, days - 1) & (last - earlier > _NOTABLE_SILENCE)
    lone &= np.isnan(first_known(closed, withdrawn)) & ~listed
    if records.recipe.windows == "auto" and lone.any():
        ledger.note(
            "lone-record",
            f"The last record of {_named(records, lone)} comes after months of silence, which count as "
            "service without a failure. If work had ended by then, give the retirement date in an asset "
            "list.",
        )

    is_born = ~np.isnan(born)
    born = np.fmin(first_known(born, np.where(late, first, opening)), first)
    if (
        np.isnan(since)
        and records.recipe.windows != "common"
        and _records_begin_later(born, opening, closing, np.nansum(days), withdrawn)
    ):
        since = opening
        ledger.note(
            "assumed-since",
            f"Assets were in service long before the first record, on {written(opening)}, so the records "
            "were "
            "taken to begin then. Give the date on which they really begin.",
        )
    start = np.fmax(np.fmax(born, since), opened)
    own_end = np.fmin(closed, withdrawn)
    end = np.fmax(np.where(early, last, first_known(np.fmin(own_end, until), closing)), last)
    stopped = records.any_of_each(records.means("retired")) | (withdrawn <= np.fmax(end, close_of(until) - 1))
    if np.isnan(until):
        end = np.where(np.isnan(closed) & (end > closing), closing, end)
        stopped &= ~(withdrawn > close_of(closing))
    inner = seen & ~records.means("entry", "end", "retired")
    opens, closes = not records.recipe.since, np.isnan(until) and np.isnan(own_end).any()
    question_thin_edges(records, when, inner, start, end, first=opens, last=bool(closes))
    note_hole(records, when[inner], start, end)
    _explain(records, opening, closing, ~is_born & ~late, np.isnan(own_end) & ~early, late, early)

    start_reasons = np.select(
        [start > born, is_born, late],
        ["The records begin", "In service", "Its first record"],
        "The records begin",
    )
    end_reasons = np.select(
        [early, stopped, ~np.isnan(closed)], ["Its last record", "Retired", "Its end row"], "The records end"
    )
    shown = end >= start
    windows = Windows(
        tuple(np.array(records.names, dtype=object)[shown]),
        moments(start[shown]),
        moments(end[shown]),
        moments(first[shown]),
        moments(last[shown]),
        start_reasons[shown].astype(object),
        end_reasons[shown].astype(object),
        LogPeriod(written(opening // DAY * DAY), written(closing // DAY * DAY)),
    )
    return Service(born, is_born, start, end, stopped | early, windows)


def period_of(records: Records) -> tuple[float, float]:
    since, until = (date_of(text, records) for text in (records.recipe.since, records.recipe.until))
    if until < since:
        raise InputError(f"The period ends on {written(until)}, before it begins on {written(since)}.")
    return since, until


def date_of(text: str | None, records: Records) -> float:
    if not text:
        return np.nan
    column = Column.of([text.strip()])
    fitting, usual = orders_of(column).fitting, records.fields.date_order
    order = usual if usual in fitting else fitting[0] if len(fitting) == 1 else None
    seconds = float(seconds_of(read_dates(column, order or "dmy").moments)[0])
    if np.isnan(seconds) or (order is None and fitting):
        raise InputError(f"“{text}” is not a clear date. Write the year, month and day, as in 2024-12-31.")
    return seconds


def close_of(moment: Floats | float) -> Floats:
    """A date with no time lasts until its midnight."""
    return np.where(np.remainder(moment, DAY) == 0, moment + DAY, moment + 1)


def _days_with_records(records: Records, when: Floats, seen: Flags) -> Floats:
    """Several orders on one day are one sign of life."""
    day = (when[seen] // DAY).astype(np.int64)
    keys = pd.unique(records.system[seen].astype(np.int64) * 2**24 + day - day.min())
    return np.bincount(keys // 2**24, minlength=len(records.names)).astype(float)


def is_silent(records: Records, silence: Floats, span: Floats, days: Floats) -> Flags:
    """With n gaps of a steady process known, one over k times their mean has the chance (1 + k/n)^-n."""
    if records.recipe.windows != "auto":
        has_own_window: Flags = (days > 0) & (records.recipe.windows == "own")
        return has_own_window
    gaps = np.maximum(days - 1, 1)
    in_gaps = np.maximum(silence, 0) * gaps / np.maximum(span, 1)
    unlikely: Flags = (1 + in_gaps / gaps) ** -gaps < _IMPLAUSIBLE
    unlikely &= (days > 2) & (in_gaps > LONG_SILENCE)
    return unlikely


def _records_begin_later(
    born: Floats, opening: float, closing: float, count: float, withdrawn: Floats
) -> bool:
    """Whether the years before the first record would, at the fleet's rate, have left many records."""
    before = np.maximum(np.fmin(withdrawn, opening) - born, 0).sum()
    during = np.maximum(np.fmin(withdrawn, closing) - np.maximum(born, opening), 0).sum()
    if count < 3 or during <= 0:
        return False
    return bool(before / during * count > LONG_SILENCE and (1 + before / during) ** -count < _IMPLAUSIBLE)


def _named(records: Records, systems: Flags) -> str:
    return wording.listed(sorted(records.names[index] for index in np.flatnonzero(systems)))


def _explain(
    records: Records, opening: float, closing: float, unborn: Flags, unended: Flags, late: Flags, early: Flags
) -> None:
    recipe, note = records.recipe, records.ledger.note
    if unborn.any() and recipe.clock != "meter":
        source = "where the period begins" if recipe.since else "the file's first date"
        note(
            "assumed-start",
            f"With no in-service date for {wording.counted(int(unborn.sum()), 'asset')}, age counts from "
            f"{written(opening)}, {source}.",
        )
    if unended.any() and not recipe.until and recipe.clock != "meter":
        note("assumed-until", f"The records were taken to end on {written(closing)}, the file's last date.")
    why = "" if recipe.windows == "own" else ", since so long a silence is implausible at its own rate"
    if late.any():
        note("own-start", f"Each of these starts at its first record{why}: {_named(records, late)}.")
    if early.any():
        note("own-end", f"Each of these is retired at its last record{why}: {_named(records, early)}.")
    if not records.assets and records.fields.has("system") and unended.any():
        note(
            "no-asset-list",
            "Assets with no work order are unknown without an asset list, so rates may be too high.",
        )

"""When each asset of a dated history was watched."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.history.lapses import QUIET_DAYS, is_implausible, is_lapse, last_signs
from core.importing.layouts.keeping import Hole, Keeping, LogPeriod
from core.importing.layouts.records import DAYS_IN, Records, first_known
from core.importing.layouts.stated_dates import close_of, period_of
from core.importing.spelling.dates import DAY, Moments, moments, written
from core.importing.spelling.vocabulary import unit_in_header
from core.runtime import wording
from core.runtime.arrays import Flags, Floats, Texts
from core.runtime.errors import InputError

_LATE, _QUIET, _RETIRED = 28 * DAY, QUIET_DAYS * DAY, 365 * DAY
"""The shortest silences after which an asset joins late, its records stop early, and it is retired.

An overhaul may take months. In a short log, half its length retires an asset too.
"""
_MOST_STRAYS = 2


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
class ServiceDates:
    """For each system, in seconds since 1970."""

    born: Floats
    """Age 0."""
    is_born: Flags
    """Whether that is a known in-service date, rather than where the records begin."""
    start: Floats
    end: Floats
    retired: Flags
    holes: list[Hole]
    windows: Windows


def find_service(records: Records, when: Floats) -> ServiceDates:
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
    own_end = np.fmin(closed, withdrawn)
    keeping = Keeping(records, when, seen, born, own_end)
    since, until = float(first_known(keeping.since, since)), float(first_known(keeping.until, until))
    dated = when[records.valid & ~np.isnan(when)]
    opening, closing = float(first_known(since, dated.min())), float(first_known(until, dated.max()))
    joined, left = np.fmax(keeping.joined, opening), np.fmin(keeping.left, closing)
    late, early, seen = _silences(
        records, when, keeping, np.fmax(joined, dated.min()), np.fmin(left, dated.max()), born, own_end
    )
    first, last = records.least(when, seen), records.most(when, seen)

    is_born = ~np.isnan(born)
    born = np.fmin(first_known(born, np.where(late, first, joined)), first)
    if (
        np.isnan(since)
        and records.recipe.windows != "common"
        and _records_begin_later(born, opening, closing, pd.unique(when[seen] // DAY).size, withdrawn)
    ):
        since = opening
        ledger.note(
            "assumed-since",
            f"Assets were in service long before the first record, on {written(opening)}, so the records "
            "were taken to begin then. Give the date on which they really begin.",
        )
    start = np.fmax.reduce((born, np.fmax(keeping.joined, since), opened))
    end = first_known(np.fmin(own_end, np.fmin(keeping.left, until)), closing)
    end = np.fmax(np.where(early, last, end), last)
    stopped = records.any_of_each(records.means("retired")) | (withdrawn <= np.fmax(end, close_of(until) - 1))
    if np.isnan(until):
        end = np.where(np.isnan(closed) & (end > closing), closing, end)
        stopped &= ~(withdrawn > close_of(closing))
    is_long = closing - end >= np.clip((closing - opening) / 2, _QUIET, _RETIRED)
    silent = (early | (left < closing)) & np.isnan(own_end) & (is_long | (records.recipe.windows == "own"))
    unborn, unended = ~is_born & ~late, np.isnan(own_end) & ~early
    _explain(records, opening, closing, unborn, unended, is_cut=not np.isnan(keeping.until))
    _explain_silences(records, late, early & silent, early & ~silent)

    start_reasons = np.select(
        [start == keeping.joined, start > born, is_born, late],
        ["Its site's records begin", "The records begin", "In service", "Its first record"],
        "The records begin",
    )
    end_reasons = np.select(
        [early, stopped, ~np.isnan(closed), end == keeping.left],
        ["Its last record", "Retired", "Its end row", "Its site's records end"],
        "The records end",
    )
    shown, names = end >= start, np.array(records.names, dtype=object)
    windows = Windows(
        tuple(names[shown]),
        moments(start[shown]),
        moments(end[shown]),
        moments(first[shown]),
        moments(last[shown]),
        start_reasons[shown].astype(object),
        end_reasons[shown].astype(object),
        keeping.period(opening, closing),
    )
    ledger.silent += names[silent & shown].tolist()
    return ServiceDates(born, is_born, start, end, stopped | silent, keeping.holes, windows)


def _silences(
    records: Records,
    when: Floats,
    keeping: Keeping,
    opening: Floats,
    closing: Floats,
    born: Floats,
    own_end: Floats,
) -> tuple[Flags, Flags, Flags]:
    """The systems that start at their first record and end at their last, and the rows less any strays."""
    seen, system = keeping.seen, records.system
    may_start, may_end = np.isnan(born), np.isnan(own_end)
    if records.recipe.windows != "auto":
        own = records.any_of_each(seen) & (records.recipe.windows == "own")
        return own & may_start, own & may_end, seen
    at, opening, closing = map(keeping.clock, (when, opening, closing))
    late = -last_signs(system[seen], -at[seen], -opening, DAY, least=_LATE) > opening
    last = last_signs(system[seen], at[seen], closing, DAY, _MOST_STRAYS, least=_QUIET)
    back = keeping.clock(records.most(_back_in_service(records, when, seen), seen))
    early = (closing - np.fmax(last, back) >= _QUIET) & ~np.isnan(last) & may_end
    if (quiet := early & ~np.isnan(records.listed("started"))).any():
        records.ledger.note(
            "long-silence",
            f"The records of {_named(records, quiet)} stop long before the others. If that is a retirement, "
            "add its date to the asset list.",
        )
        early &= ~quiet
    following = records.least(at, seen & (at > last[system]))
    strays = seen & (early & (following - last >= _QUIET))[system] & (at > last[system])
    records.ledger.leave_out(strays, "a stray date long after its asset fell silent")
    return late & may_start, early, seen & ~strays


def _back_in_service(records: Records, when: Floats, seen: Flags) -> Floats:
    """For each row, when its job ended. An asset that stands in an overhaul is silent, but not gone."""
    fields = records.fields
    if fields.has("restored"):
        restored = fields.seconds("restored")
        is_usual = np.mean(np.isnan(restored[seen])) < 0.1
        is_last = when == records.most(when, seen)[records.system]
        return np.where(np.isnan(restored) & is_last & is_usual, np.nanmax(when), restored)
    if not fields.has("downtime"):
        return when
    numbers = fields.numbers("downtime")
    unit = unit_in_header(fields.header("downtime")) or numbers.unit
    return when + np.minimum(numbers.values, 1e12) * DAYS_IN.get(unit, DAYS_IN["hours"]) * DAY


def is_silent(records: Records, silence: Floats, span: Floats, active: Floats) -> Flags:
    """For counts by interval, of which so many are `active`."""
    if records.recipe.windows == "auto":
        return is_implausible(silence, span, active)
    has_own_window: Flags = (active > 0) & (records.recipe.windows == "own")
    return has_own_window


def _records_begin_later(
    born: Floats, opening: float, closing: float, count: float, withdrawn: Floats
) -> bool:
    """Whether the years before the first record would, at the fleet's rate, have left many records."""
    before = np.maximum(np.fmin(withdrawn, opening) - born, 0).sum()
    during = np.maximum(np.fmin(withdrawn, closing) - np.maximum(born, opening), 0).sum()
    if count < 3 or during <= 0:
        return False
    return bool(is_lapse(before / during * count, 0, count))


def _named(records: Records, systems: Flags) -> str:
    return wording.listed(sorted(records.names[index] for index in np.flatnonzero(systems)))


def _explain(
    records: Records, opening: float, closing: float, unborn: Flags, unended: Flags, *, is_cut: bool
) -> None:
    recipe, note = records.recipe, records.ledger.note
    if unborn.any() and recipe.clock != "meter":
        note(
            "assumed-start",
            f"With no in-service date for {wording.counted(int(unborn.sum()), 'asset')}, age counts from "
            f"{written(opening)}, where the records begin.",
        )
    if unended.any() and not (recipe.until or is_cut) and recipe.clock != "meter":
        note("assumed-until", f"The records were taken to end on {written(closing)}, the file's last date.")
    if not records.assets and records.fields.has("system") and unended.any():
        note(
            "no-asset-list",
            "Assets with no work order are unknown without an asset list, so rates may be too high.",
        )


def _explain_silences(records: Records, late: Flags, retired: Flags, resting: Flags) -> None:
    why = (
        "" if records.recipe.windows == "own" else ", since so long a silence is implausible at its own rate"
    )
    for code, systems, what in (
        ("own-start", late, f"starts at its first record{why}"),
        ("own-end", retired, f"is retired at its last record{why}"),
        ("own-pause", resting, f"stays in service, but is observed only up to its last record{why}"),
    ):
        if systems.any():
            records.ledger.note(code, f"Each of these {what}: {_named(records, systems)}.")

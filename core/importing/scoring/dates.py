"""Evidence on a row's dates: when the trouble began, when it was over, and when its system served."""

import re

import numpy as np

from core.importing.assignment import HEADER, Assignment, Candidate, Clues
from core.importing.recipe import Role
from core.importing.scoring.systems import grows_with_dates
from core.importing.spelling import vocabulary
from core.importing.spelling.dates import DAY, is_date, is_time_of_day, undated
from core.runtime.arrays import Floats

_PACKED_TIME = re.compile(r"0[.,]\d+|\d{6}|0")
_ONE_EACH = "its header says so, and each asset has one date"


def alone(it: Candidate, table: Assignment) -> Clues:
    is_dated = it.cells.dates or (it.holds_dates and it.says("date", "removed"))
    if table.given.layout not in (None, "dates", "spells") or not is_dated:
        return {}
    dated = [other for other in table.others(it) if other.holds_dates]
    filled = [other for other in dated if other.cells.blanks < 0.5]
    is_first = bool(filled) and all(
        np.mean(table.seconds(it) > table.seconds(other)) < 0.1 for other in filled
    )
    return {
        "it is the best date for when the trouble began": 4 + _onset(it) + max(it.prior("date") - 2, 0) / 4,
        "it is often empty": -1.5 * it.cells.blanks - 3 * (it.cells.blanks > 0.9 and bool(filled)),
        "it dates routine work": -2.5 * (_is_of_pm(it) and bool(dated)),
        "it comes before the row's other dates": 0.2 * is_first,
    }


def _onset(it: Candidate) -> float:
    """How near the header puts the date to the start of the trouble, from 0 to about 3."""
    if it.says("cancelled") or it.cells.share(vocabulary.is_period) > 0.9:
        return 0.1
    if it.says("planned"):
        return 0.6 if it.says("begin") else 0.3
    if it.is_known_as("failure-date"):
        return 3
    if it.says("finish", "completed", "restored"):
        return 0.7 + 0.1 * it.says("completed")
    if it.says("trouble") and (it.says("begin") or not it.says("reported", "work")):
        return 3 + 0.1 * it.says("begin")
    if it.is_known_as("started") and not it.is_known_as("date"):
        return 0.4
    return (
        2.4
        if it.is_known_as("plain-date")
        else 2
        if it.says("reported")
        else 1.7
        if it.says("begin")
        else 1.1
    )


def in_reading(it: Candidate, reading: Assignment) -> Clues:
    others = reading.others(it)
    is_timed = any(other.cells.numbers and other.says("age", "time", "gap") for other in others)
    has_rival = is_timed or any(other.cells.dates and reading.varies(other) for other in others)
    is_fixed = has_rival and not it.says("trouble") and reading.has("system") and reading.is_fixed(it)
    ends_spells = any(bound_spells(other, it, reading) for other in others)
    return {
        "it does not change from one event to the next": -(3.9 + _onset(it)) * is_fixed,
        "each row's spell in service ends with it": 4.0 * ends_spells,
    }


def rests(opens: Floats, closes: Floats, reading: Assignment) -> Floats:
    """From each row's end to the start of its system's next."""
    system = reading.fields.systems.codes
    rows = np.lexsort((opens, system))
    between: Floats = (opens[rows[1:]] - closes[rows[:-1]])[np.diff(system[rows]) == 0]
    return between


def bound_spells(start: Candidate, stop: Candidate, reading: Assignment) -> bool:
    """Whether two dates on each row bound a spell in service. An outage has them the other way round."""
    layout = reading.given.layout
    if layout not in (None, "spells") or start is stop or not (start.holds_dates and stop.holds_dates):
        return False
    dated = [it for it in reading.candidates.values() if it.holds_dates]
    if layout == "spells":
        opens = next((it for it in dated if it.says("fitted", "start")), dated[0])
        later = [it for it in dated if it is not opens]
        return (start, stop) == (opens, next((it for it in later if it.says("removed", "stop")), later[0]))
    if len(dated) != 2:
        return False
    opening, closing = reading.seconds(start), reading.seconds(stop)
    if start.says("fitted") and stop.says("removed"):
        return bool(np.mean(closing < opening) <= 0.5)
    lengths = (closing - opening)[~np.isnan(closing - opening)]
    if dated != [start, stop] or not reading.has_end_words() or start.says("trouble") or not lengths.size:
        return False
    idle = np.abs(rests(opening, closing, reading))
    return bool(idle.size and np.mean(idle <= min(DAY, np.median(lengths) / 5)) > 0.7)


def is_of_systems(it: Candidate, reading: Assignment) -> bool:
    """Each system has one date, on all its rows or on none, while its events have several."""
    if not (it.cells.dates and reading.has("date") and reading.is_fixed(it)) or reading.has("start"):
        return False
    system, blank = reading.fields.systems.codes, it.column.blank
    return reading.varies(reading.held("date")) and not np.isin(system[blank], system[~blank]).any()


def started(it: Candidate, reading: Assignment) -> Clues:
    if not (it.cells.dates or (it.says("started") and it.cells.date_numbers)):
        return {}
    is_named = it.is_known_as("started") or (it.says("started") and it.cells.dates and reading.has("date"))
    may_open = is_named or (it.says("begin") and not it.says("trouble") and is_of_systems(it, reading))
    return {_ONE_EACH: 4.5 * (may_open and not reading.whole_fields().varies_within_systems(it.cells.column))}


def retired(it: Candidate, reading: Assignment) -> Clues:
    fits = it.says("retired") and (it.cells.flags or (it.cells.dates and not reading.varies(it)))
    return {HEADER: 4 + it.prior("retired")} if fits else {}


def closes_records(it: Candidate, reading: Assignment) -> Clues:
    is_closing = it.says("stop", "finish", "completed", "restored") and not it.says(
        "begin", "started", "trouble"
    )
    return {_ONE_EACH: 4.0 * (is_closing and is_of_systems(it, reading))}


def meter(it: Candidate, reading: Assignment) -> Clues:
    """Beside dates, a number that grows with them. Hours of labour do not."""
    if not it.cells.numbers or not reading.has("date") or reading.has("start"):
        return {}
    is_timed = it.says("age", "time") and not it.says("gap", "downtime", "materials", "part")
    grows = is_timed and grows_with_dates(it, reading)
    return {HEADER: it.prior("meter"), "it grows with the date, as a meter does": 0.4 * grows}


def time_of_day(it: Candidate, reading: Assignment) -> Clues:
    return _clock(it, reading, "date", "time-of-day")


def restored_time_of_day(it: Candidate, reading: Assignment) -> Clues:
    return _clock(it, reading, "restored", "restored-time-of-day")


def _clock(it: Candidate, reading: Assignment, date: Role, topic: str) -> Clues:
    if not reading.has(date) or reading.has("start") or vocabulary.unit_in_header(it.header):
        return {}
    cells, is_beside = it.cells, reading.beside(it, date) and not it.says("downtime", "gap", "age", "meter")
    is_only = sum(other.cells.dates for other in reading.others(it)) < 2
    is_twin = it.says("trouble") and reading.held(date).says("trouble")
    is_named = it.is_known_as(topic) and (is_beside or is_only or is_twin or "malf" in it.header.casefold())
    # A spreadsheet may have given some of the times a date.
    is_mixed = is_named and 0.4 < cells.share(is_time_of_day) > 0.95 - cells.share(is_date)
    is_packed = is_named and is_beside and cells.share(_PACKED_TIME.fullmatch) == 1
    fits = (cells.times_of_day and (is_beside or is_named)) or is_mixed or is_packed
    return {"it holds the time of day for that date": 4.0 + 0.5 * is_beside} if fits else {}


def _is_later_date(it: Candidate, reading: Assignment) -> bool:
    if not reading.has("date") or reading.has("start") or it.says("planned", "cancelled"):
        return False
    return it.cells.dates or (it.holds_dates and not reading.held("date").cells.dates)


def restored(it: Candidate, reading: Assignment) -> Clues:
    """The closing of an order ends a stop only if nothing suggests that the order was left to wait."""
    if not _is_later_date(it, reading):
        return {}
    date = reading.held("date")
    between = reading.seconds(it) - reading.seconds(date)
    lags = between[~np.isnan(between)]
    is_prompt = bool(lags.size and np.median(lags) <= DAY and np.quantile(lags, 0.9) <= 3 * DAY)
    is_actual = it.says("actual") and not any(other.says("planned") for other in reading.others(it))
    is_onset = date.says("trouble", "begin", "failure-date")
    ends_stop = is_prompt or is_onset or is_actual or reading.given.downtime == "remove"
    lengths = (other for other in reading.others(it) if other.cells.numbers and other.cells.distinct > 2)
    is_proven = any(
        proven_unit(reading.numbers(other), between)
        for other in lengths
        if not other.says("cost", "key", "order")
    )
    return {
        HEADER: it.prior("restored") or 1.5 * it.says("finish") or 1.0 * (it.says("completed") and ends_stop),
        "it is of the same stop": 0.5 * (it.says("finish") and it.says("trouble")),
        "a column of durations agrees with it": 1.0 * is_proven,
        "it often comes before the date": -3.0 * bool(lags.size and np.mean(lags < -DAY) > 0.5),
    }


def completed(it: Candidate, reading: Assignment) -> Clues:
    return {HEADER: 0.8 - it.cells.blanks / 2} if it.says("completed") and _is_later_date(it, reading) else {}


def proven_unit(lengths: Floats, seconds: Floats) -> str:
    """The unit in which these lengths are mostly the time between two dates."""
    both = (lengths > 0) & (seconds > 0)
    lengths, seconds = np.minimum(lengths[both], 1e15), seconds[both]
    for unit, size in (("seconds", 1), ("minutes", 60), ("hours", 3600), ("days", DAY)):
        agree = np.abs(lengths * size - seconds) <= 0.02 * seconds + min(size, 180)
        if agree.size > 2 and agree.mean() > 0.6:
            return unit
    return ""


def _is_of_pm(it: Candidate) -> bool:
    words = vocabulary.words_of(it.header)
    is_routine = any(vocabulary.names_routine(word) for word in words if word not in ("planned", "scheduled"))
    return is_routine and not re.search(r"\b(next|last|due|(in|into|out of|to) service)\b", " ".join(words))


def _fills_in(it: Candidate, reading: Assignment) -> bool:
    """Whether it dates rows that lack the main date."""
    if not reading.has("date") or reading.has("start") or not it.holds_dates:
        return False
    main = reading.held("date").cells
    return bool(main.blanks and np.any(undated(main.column) & ~it.cells.column.blank))


def pm_date(it: Candidate, reading: Assignment) -> Clues:
    fits = not reading.has("event") and _is_of_pm(it) and _fills_in(it, reading)
    return {"it holds the dates of preventive work": 4.0 * fits}


def second_date(it: Candidate, reading: Assignment) -> Clues:
    if not reading.has("event") or it.says("planned", "cancelled") or not _fills_in(it, reading):
        return {}
    return {f"it stands in where “{reading.holder('date')}” is empty": 0.1 + _onset(it) / 10}

"""Evidence on times that are numbers: each event's age, and where stretches and records begin and end."""

import numpy as np

from core.importing.assignment import HEADER, Assignment, Candidate, Clues
from core.importing.scoring import dates
from core.importing.scoring.systems import grows_with_dates
from core.importing.spelling import vocabulary
from core.importing.structure import Structure

WANDERS = "it rises and falls, as durations do"
FOLLOWS_ON = "each stretch starts where the one before it stopped"
_TIME_TOPICS = {"age": 2.2, "time": 1.0, "gap": 1.5, "meter": 0.5, "stop": 0.0}
_NO_TIMES = ("order", "identifier", "remark", "count", "cost", "system", "people", "description", "key")


def alone(it: Candidate, table: Assignment) -> Clues:
    """Among columns of numbers, an age is preferred to a gap."""
    cells = it.cells
    if table.given.layout in ("dates", "spells") or cells.dates:
        return {}
    named = max(it.prior(topic) and it.prior(topic) + bonus for topic, bonus in _TIME_TOPICS.items())
    if not cells.numbers:
        # Words among the numbers are better named row by row than taken for a missing column.
        return {HEADER: 0.2} if it.is_known_as(*_TIME_TOPICS) else {}
    if it.is_known_as("downtime") or (it.says("downtime") and not it.says("gap")):
        return {}
    # The age of a patient or a pipe is a covariate, and so it repeats.
    variety = cells.distinct / cells.column.codes.size
    if named:
        return {HEADER: 0.7 if it.says("last") else 0.6 + named / 4 + 1.5 * variety}
    if it.says(*_NO_TIMES):
        return {}
    is_varied = variety > 0.6 and not cells.counts_rows and not cells.flags
    is_lone = sum(other.cells.numbers and not other.says(*_NO_TIMES) for other in table.others(it)) == 0
    return {"it is a column of numbers that could be times": 0.6} if is_varied or is_lone else {}


def in_reading(it: Candidate, reading: Assignment) -> Clues:
    if not it.cells.numbers:
        return {}
    others, given = reading.others(it), reading.given
    numeric = [other for other in others if other.cells.numbers and other.header not in reading.roles]
    rivals = [other for other in numeric if alone(other, reading) and not other.cells.counts_rows]
    starts = [other for other in numeric if other.says("start")]
    stops = [other for other in numeric if other.says("stop") and not other.says("last")]

    wants_dates = any((given.assets, given.since, given.until, given.clock, given.layout))
    is_aged = not it.says("gap", "meter") and (
        it.says("age") or (it.says("time") and reading.has_end_words())
    )
    beats_dates = (
        is_aged
        and not wants_dates
        and any(grows_with_dates(it, reading, date) for date in others if date.cells.dates)
    )
    follows_on = any(_runs_on(other, it, reading) for other in numeric)
    closes = it.says("stop") and not it.says("last") and (bool(starts) or it.header.casefold() == "time2")
    opens = (it.says("start") and bool(rivals) and not follows_on) or any(
        _runs_on(it, other, reading) for other in numeric
    )
    opens = opens or (it.header == "time" and any(stop.header.casefold() == "time2" for stop in stops))
    lengths = (reading.numbers(stop) - reading.numbers(start) for start in starts for stop in stops)
    is_length = not it.says("stop") and any(np.allclose(each, reading.numbers(it)) for each in lengths)
    is_open = not (starts or follows_on or it.says("age", "gap") or _is_ended(reading))
    wanders = (
        is_open and _rise(it, reading) <= 0.75 and any(_rise(other, reading, 1) > 0.9 for other in rivals)
    )
    return {
        "it holds the age at each event": 6.0 * beats_dates,
        FOLLOWS_ON: 3.0 * follows_on,
        "it closes a stretch": 2.0 * closes,
        "it opens a stretch": -9.0 * opens,
        "it is the length of the stretch": -9.0 * is_length,
        WANDERS: -1.8 * wanders,
        "it rises within each asset, as ages do": 0.5
        * (is_open and bool(rivals) and _rise(it, reading, 1) > 0.9),
    }


def _is_ended(reading: Assignment) -> bool:
    return reading.has_end_words() and Structure.of(reading.fields).ends_all(reading.fields.coded_ends)


def _rise(it: Candidate, reading: Assignment, by: float = 0) -> float:
    """The share of steps within systems that go the usual way; steps of exactly `by` only number the rows."""
    _, change = Structure(reading.fields, reading.numbers(it)).steps
    change = change[change != 0]
    if change.size < 5:
        return 0 if by else 1
    return 0 if np.all(np.abs(change) == by) else float(max(np.mean(change > 0), np.mean(change < 0)))


def _runs_on(start: Candidate, stop: Candidate, reading: Assignment) -> bool:
    if min(start.cells.distinct, stop.cells.distinct) < 4:
        return False
    opens, closes = reading.numbers(start), reading.numbers(stop)
    if np.mean(closes > opens) < 0.9 or np.all(closes - opens == 1):
        return False
    return (rests := dates.rests(opens, closes, reading)).size > 2 and bool(np.mean(rests == 0) > 0.9)


def unit(it: Candidate, reading: Assignment) -> Clues:
    return {"it names a unit of time": 3.0 * (it.cells.unit and reading.has("time"))}


def start(it: Candidate, reading: Assignment) -> Clues:
    if reading.has("date"):
        opens_spells = dates.bound_spells(it, reading.held("date"), reading)
        return {"each row's spell in service begins with it": 9.0 * opens_spells}
    if not it.cells.numbers:
        return {}
    time = reading.held("time")
    is_r = it.header == "time" and time.header.casefold() == "time2"
    return {
        HEADER: 3.0 if is_r else it.prior("start") * (not _is_entry(it, reading)),
        FOLLOWS_ON: 3.0 * _runs_on(it, time, reading),
    }


def _is_entry(it: Candidate, reading: Assignment) -> bool:
    """A start that is the same on all of a system's rows."""
    return it.says("start") and reading.is_fixed(it) and not reading.held("time").says("stop")


def entry(it: Candidate, reading: Assignment) -> Clues:
    if not reading.has("time") or not it.cells.numbers:
        return {}
    return {
        HEADER: it.prior("entry"),
        "it is the same on all of an asset's rows": 1.0 * _is_entry(it, reading),
    }


def _bounds_ages(it: Candidate, reading: Assignment) -> bool:
    """Whether each system has one value, which none of its ages exceeds."""
    if not it.cells.numbers or reading.varies(it):
        return False
    ages, ends = reading.numbers(reading.held("time")), reading.numbers(it)
    return bool(np.any(ages < ends) and not np.any(ages > ends))


def may_end_ages(it: Candidate, reading: Assignment) -> bool:
    """Where nothing else ends the records, a column of times that bounds the ages may, whatever its name."""
    if reading.has("end", "start", "event", "event-cost", "date") or not reading.has("system"):
        return False
    is_open = not reading.held("time").says("gap") and not reading.fields.marked_ends.any()
    return is_open and it.says("time", "age", "meter", "stop", "censored") and _bounds_ages(it, reading)


def end(it: Candidate, reading: Assignment) -> Clues:
    if reading.has("date"):
        return dates.closes_records(it, reading)
    if reading.has("start"):
        return {}
    lacks_ages = reading.fields.column("time").where(vocabulary.is_missing).any()
    bounds = (it.says("last") and _bounds_ages(it, reading)) or (lacks_ages and may_end_ages(it, reading))
    return {
        "each asset has one value, and no event comes after it": 4.0 * bounds,
        HEADER: 2.0 * (it.says("stop") and it.cells.numbers and not reading.varies(it)),
    }

"""Evidence on whose a row is: its system, and the site, parent or location that helps to say so."""

import re

import numpy as np
import pandas as pd

from core.importing.assignment import HEADER, Assignment, Candidate, Clues
from core.importing.spelling import vocabulary
from core.importing.structure import Structure

NAMED = 2.0
"""A header that weighs this much speaks of assets."""
_LEAST_ROWS = 8
_ANOTHER_SUBJECT = (
    *("sort", "make", "class", "reason", "kind", "status", "event", "failed", "censored", "mode", "severity"),
    *("date", "time", "age", "gap", "meter", "downtime", "cost", "count", "quantity", "estimate"),
    *("started", "retired", "fitted", "removed", "begin", "completed"),
    *("people", "circumstance", "order", "run", "part", "materials", "routine", "line", "task"),
)
_SHEET_TAG = re.compile(r"(?!FY|Q\d|H\d)[A-Z]{1,4}[-_]?\d+[A-Z]?")


def header_weight(it: Candidate) -> float:
    """A unit may be part of a plant, and a system part of a bus, so they weigh less than an asset."""
    if it.is_known_as("system"):
        plain = 1.5 if it.is_known_as("place", "part") else 2 if it.is_known_as("vague") else 3
        return plain + (it.prior("system") - 2) / 4
    if it.is_known_as("production-line") and _is_line(it):
        return NAMED
    if it.says(*_ANOTHER_SUBJECT) and not it.is_known_as("identifier", "site", "production-line"):
        return -1.5 if it.says("number") and it.says("mode") else -3
    if it.says("system") or (it.says("asset") and it.says("number")):
        return 3
    if it.says("asset") and not it.says("place"):
        return 2.2 if it.says("name", "description") else 2.5
    if it.says("description", "remark"):
        return -3
    if it.says("vague-asset") and not it.says("not-asset", "place"):
        return 2 if it.says("number") else 1.2
    return 1.2 if it.is_known_as("identifier") else 0.6 if it.says("number", "site") else 0.3 * _is_line(it)


def _is_line(it: Candidate) -> bool:
    return it.says("production-line") and vocabulary.squashed(it.header) != "area"


def alone(it: Candidate, table: Assignment) -> Clues:
    cells, prior = it.cells, header_weight(it)
    if it.header in table.table.labels and not it.topics:
        return _as_label(it)
    is_timed = cells.dates or cells.times_of_day or (cells.texts and cells.share(vocabulary.is_period) > 0.9)
    if is_timed or cells.unit or it.says("parent"):
        return {}
    is_first = it.header == table.table.headers[0]
    is_measure = cells.fractions or vocabulary.unit_in_header(it.header) == "years"
    if not it.is_known_as("system", "identifier") and (is_measure or (cells.flags and not is_first)):
        return {}
    repeats = 1 < cells.distinct <= max(0.9 * cells.filled, min(cells.filled - 1, 20))
    return {
        HEADER if prior >= 0 else "its header speaks of something else": prior,
        "its values repeat, as the names of assets do": 0.5 * repeats,
        "its values look like tags": 0 if it.says("place") else 0.75 if cells.tags else 0.3 * cells.digits,
        "it tells many apart": min(0.2 * np.log2(cells.distinct), 0.6) * (prior < 1),
        "it comes first": 0.1 * is_first,
        "it is a database's key": -0.7 * it.says("key"),
        "it is often empty": -2 * cells.blanks * (not cells.named_once),
        "it is the same on every row": (-0.5 if prior >= NAMED else -1.5) * (cells.distinct == 1),
        "it names parts": (-1 if prior >= 3 else -2.5) * (cells.share(vocabulary.names_part) >= 0.5),
        "it holds sentences": -1.5 * (cells.words > 2.5 and prior < NAMED),
    }


def _as_label(it: Candidate) -> Clues:
    """The heading, sheet or file that a row stands under."""
    labels = [text for text in it.cells.column.texts.tolist() if text]
    are_periods = all(map(vocabulary.has_period, labels)) and not look_like_tags(labels)
    if are_periods or any(map(vocabulary.kind_named, labels)):
        return {}
    return {"no column names the assets": 1.9}


def look_like_tags(labels: list[str]) -> bool:
    return all(map(_SHEET_TAG.fullmatch, labels))


def among_columns(it: Candidate, table: Assignment) -> Clues:
    """An asset has facts of its own, and its code is finer than its name or its kind."""
    prior, others = header_weight(it), table.others(it)
    is_repeated = 1 < it.cells.distinct <= it.cells.filled / 2
    facts = [
        other
        for other in (others if is_repeated else ())
        if other.cells.distinct > 1 and other.cells.blanks < 0.5 and not other.says("key")
        if other.cells.distinct <= it.cells.distinct and other.column.agreement(it.column) > 0.98
    ]
    finer = [
        other
        for other in others
        if other.cells.distinct > it.cells.distinct and other.cells.blanks < 0.1 and not other.cells.unique
        if header_weight(other) >= (2.5 if it.topics else 0) and alone(other, table)
        if not other.says("name", "description") and it.column.follows(other.column)
    ]
    coded = [other for other in finer if other.cells.digits and header_weight(other) >= 2.5]
    started = [other for other in others if other.is_known_as("started") and not other.says("fitted")]
    is_redated = prior < 3 and any(not other.column.follows(it.column) for other in started)
    return {
        "other columns describe each of its values": 0.35 * min(3, len(facts)),
        "it names only kinds of them": -2.5 * bool(coded and (not it.cells.digits or it.says("name"))),
        "it only groups them": -1.0 * bool(finer and prior < 3 and (it.topics or it.cells.distinct == 1)),
        "it would give an asset several in-service dates": -1.5 * is_redated,
    }


def in_reading(it: Candidate, reading: Assignment) -> Clues:
    """`reading` has this column for its system, with a time or a date and perhaps codes."""
    cells, is_named = it.cells, header_weight(it) >= NAMED
    has_one_row_each = cells.distinct >= max(_LEAST_ROWS, 0.95 * cells.column.codes.size)
    is_serial = cells.unique and not cells.named_once and not is_named
    if reading.has("date"):
        return {
            "it has a new value on nearly every row": -3.0 * (has_one_row_each or is_serial),
            "it numbers the rows": -0.5 * (cells.counts_rows and has_one_row_each),
            "each of its values lasts only a moment": -2.0 * (not is_named and _is_fleeting(reading)),
            "it would make the meter run backwards": -1.5 * _meter_falls(reading),
        }
    if not reading.has("time"):
        return {}
    fields, others = reading.fields, reading.others(it)
    ends = fields.coded_ends if fields.has("event") else fields.marked_ends
    is_ended = ends.sum() > 1 and Structure.of(fields).ends_all(ends)
    may_end_often = any(other.says("site", "start") for other in others)
    ends_often = ends.any() and not may_end_often and not Structure.of(fields).once_each(ends)
    has_rival = any(header_weight(other) >= NAMED for other in others)
    steps = np.diff(reading.numbers(reading.held("time")))
    is_one_run = steps.size >= _LEAST_ROWS and np.all(steps >= 0) and not is_ended and header_weight(it) < 1
    is_maintained = fields.has("event") and "pm" in reading.held("event").cells.hints
    return {
        "each of its values has one end, as an asset has": (0.5 if has_rival else 3.0) * is_ended,
        "it is where the assets stand": -1.0 * (has_rival and it.says("site")),
        "it would give an asset several ends": -2.0 * bool(ends_often),
        "it comes first in each row": 1.0 * (it.header == reading.table.headers[0] and not has_rival),
        "it has a new value on nearly every row": -3.0 * (has_one_row_each and is_maintained),
        "it numbers the rows": -4.0 * (is_serial and not (it.says("identifier") and _needs_systems(reading))),
        "the ages rise down the whole file, as one asset's do": -2.0 * bool(is_one_run),
    }


def _needs_systems(reading: Assignment) -> bool:
    """One system has one end, at its last time. Anything else needs a column that tells systems apart."""
    if not reading.has("event") or (codes := reading.fields.codes).texts.size < 2:
        return False
    steps = np.diff(reading.numbers(time := reading.held("time")))
    in_order = time.says("gap") or bool(np.all(steps >= 0) or np.all(steps <= 0))
    return bool(np.count_nonzero(codes.counts > 1) > 1 or not in_order)


def _is_fleeting(reading: Assignment) -> bool:
    """As an order, a batch or a week is, while an asset comes back."""
    when, system = reading.seconds(reading.held("date")), reading.held("system").column
    times = pd.Series(when).groupby(system.codes)
    spans = (times.max() - times.min())[times.count() > 1]
    return bool(
        spans.size > 3
        and spans.median() < (times.max().max() - times.min().min()) * min(0.1, 1.5 / spans.size + 0.005)
    )


def _meter_falls(reading: Assignment) -> bool:
    meters = [reading[name] for name in reading.free() if reading[name].says("meter")]
    return bool(meters) and meters[0].cells.numbers and not grows_with_dates(meters[0], reading)


def grows_with_dates(it: Candidate, reading: Assignment, date: Candidate | None = None) -> bool:
    values, system = reading.numbers(it), reading.fields.systems.codes
    seconds = reading.seconds(date or reading.held("date"))
    rows = np.flatnonzero(~np.isnan(values + seconds))
    rows = rows[np.lexsort((values[rows], seconds[rows], system[rows]))]
    change = np.diff(values[rows])[np.diff(system[rows]) == 0]
    return bool(change.size > 1 and np.mean(change >= 0) > 0.9 and np.mean(change > 0) > 0.5)


def may_be_site(it: Candidate, reading: Assignment) -> bool:
    """Whether a name occurs at two of them. Each line has its Filler, but a numbered bus runs on many."""
    if not reading.has("system") or it.cells.dates or it.cells.fractions:
        return False
    is_line = it.says("production-line") and not reading.held("system").cells.digits
    return (it.says("site") or is_line) and reading.whole_fields().varies_within_systems(it.cells.column)


def site(it: Candidate, reading: Assignment) -> Clues:
    """Only where the cells leave no doubt. Otherwise `doubts` asks."""
    if reading.was_chosen("system") or not may_be_site(it, reading):
        return {}
    fields = reading.fields
    pair = fields.systems.codes * it.column.texts.size + it.column.codes
    ends = fields.coded_ends if fields.has("event") else np.zeros(fields.size, bool)
    ends_at_each = (
        ends.any() and not Structure.of(fields).once_each(ends) and pd.unique(pair[ends]).size == ends.sum()
    )
    is_grid = 0.7 * it.cells.distinct * fields.systems.texts.size <= pd.unique(pair).size <= fields.size / 3
    return {
        "each name has one end at each site": 3.0 * bool(ends_at_each),
        "each line has machines of the same names": 2.0 * (_is_line(it) and is_grid),
    }


def location(it: Candidate, reading: Assignment) -> Clues:
    """A place stands in for a missing name only where systems stay in theirs."""
    if not reading.has("system") or it.cells.dates:
        return {}
    given, names = reading.given, reading.held("system")
    if it.says("parent") and not it.says("order") and (given.assets or given.asset_sheet):
        return {"it stands in for an asset that is not in the asset list": 3}
    if not it.is_known_as("place"):
        return {}
    lacks_names = names.cells.blanks > 0 and not names.cells.named_once
    is_needed = given.assets or (lacks_names and it.column.agreement(names.column) > 0.9)
    return {HEADER: it.prior("place") - 0.5} if is_needed else {}

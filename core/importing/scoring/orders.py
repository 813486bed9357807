"""Evidence on how rows make up jobs: their statuses, order numbers, tasks and counts."""

import numpy as np
import pandas as pd

from core.importing.assignment import HEADER, Assignment, Candidate, Clues
from core.importing.spelling import vocabulary
from core.importing.spelling.dates import DAY
from core.importing.spelling.word_files import listed
from core.importing.structure import Structure

MOST_STATUSES = 12
_LONGEST_REPAIR = 7 * DAY
_DONE = "it says whether the work was done"


def status(it: Candidate, reading: Assignment) -> Clues:
    cells, is_dated = it.cells, reading.has("date")
    if it.says("remark", "key"):
        return {}
    if cells.flags and vocabulary.status_kind(it.header) == "done":
        return {_DONE: 0.02}
    if cells.statuses:
        kinds = set(map(vocabulary.status_kind, cells.column.texts[:200]))
        # That of an asset, such as Open or Cancelled, says nothing of its orders.
        named = it.prior("status") * is_dated
        is_telling = "done" in kinds and bool(kinds & {"cancelled", "waiting"}) and cells.distinct <= 25
        weight = named / 2 + 2 * cells.share(vocabulary.status_kind) - cells.blanks
        return {_DONE: weight} if named or is_telling else {}
    if not 1 < cells.distinct <= MOST_STATUSES or not is_dated or not reading.varies(it):
        return {}
    is_called_off = any(
        len(text) > 5 and " " not in text and _is_cancelled(text) for text in cells.column.texts
    )
    return {_DONE: 0.05 * (it.is_known_as("status") or is_called_off)}


def _is_cancelled(text: str) -> bool:
    return vocabulary.status_kind(text) == "cancelled"


def cancelled(it: Candidate, reading: Assignment) -> Clues:
    """A mark, a second status, or the resolution of a closed order."""
    cells = it.cells
    if it.says("cancelled") and (cells.flags or cells.dates):
        return {HEADER: 1}
    is_status = it.says("status", "resolution") and cells.distinct <= 2 * MOST_STATUSES
    calls_off = is_status and any(map(_is_cancelled, cells.column.texts)) and reading.varies(it)
    return {"it says of some work that it was not done": 0.5 * calls_off}


def order(it: Candidate, reading: Assignment) -> Clues:
    cells, systems = it.cells, reading.fields.systems
    if cells.dates or cells.flags or it.says("run", "parent") or cells.share(_has_digit) < 0.5:
        return {}
    # A few values that come again and again, all over the fleet, are ranks or production runs.
    if 8 * cells.distinct <= cells.filled and not systems.follows(it.column):
        return {}
    if it.says("order"):
        return {HEADER: it.prior("order") - cells.blanks / 4}
    is_numbered = it.says("identifier", "number") or not it.topics
    if not (reading.has("date") and is_numbered) or cells.fractions or cells.times_of_day or cells.blanks:
        return {}
    least = max(5, cells.filled / 8, 1.2 * systems.texts.size)
    repeats = least <= cells.distinct <= cells.filled - 3 and cells.words < 2 and systems.follows(it.column)
    is_brief = repeats and not it.says("materials", "part", "key") and _are_brief(it, reading)
    return {"each value that repeats has one asset and one week": 0.3 * is_brief}


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))


def _are_brief(it: Candidate, reading: Assignment) -> bool:
    """As the lines of a repair are. Their numbers rise through the whole log, as a meter's do not."""
    when = reading.seconds(reading.held("date"))
    times = pd.Series(when).groupby(it.column.codes)
    if (times.max() - times.min()).max() > _LONGEST_REPAIR:
        return False
    values = reading.numbers(it)
    orders = (values, values[np.lexsort((values, when))])
    return not it.cells.numbers or any(np.mean(np.diff(each) >= 0) > 0.95 for each in orders)


def parent(it: Candidate, reading: Assignment) -> Clues:
    if not reading.has("order") or not it.says("parent") or it.says("parent-system"):
        return {}
    orders = reading.held("order").cells.column.texts.tolist()
    is_order = it.says("order") or not set(it.cells.column.sample().texts).isdisjoint(orders)
    return {"it holds the numbers of other orders": 2.0 * is_order}


def task(it: Candidate, reading: Assignment) -> Clues:
    cells = it.cells
    if it.says("task") and cells.flags:
        return {HEADER: 1}
    if not reading.has("date"):
        return {}
    words = set(map(vocabulary.squashed, cells.column.texts)) if cells.distinct <= 4 else set()
    if words & listed("tasks") and words & listed("whole-orders"):
        return {"it tells orders from their tasks": 1}
    if reading.has("order") or not it.says("line") or not cells.numbers or not 1 < cells.distinct <= 50:
        return {}
    values = reading.numbers(it)
    lines = pd.Series(values).groupby([reading.fields.systems.codes, reading.held("date").column.codes])
    is_numbered = np.all(lines.min() == np.nanmin(values)) and np.mean(lines.nunique() == lines.size()) > 0.9
    return {"it numbers the lines of each asset and date": 1.0 * bool(is_numbered)}


def count(it: Candidate, reading: Assignment) -> Clues:
    cells, is_dated = it.cells, reading.has("date")
    if not cells.numbers or cells.fractions or (cells.counts_rows and cells.distinct > 3):
        return {}
    if reading.is_exact and it.header.casefold() != "count":
        return {}
    if it.is_known_as("count"):
        is_vague = it.prior("count") < 3 and (cells.unique or cells.distinct >= 30)
        may_recur = it.says("interval") and is_dated
        may_recur = may_recur and (reading.has("event") or not np.any(reading.numbers(it) == 1))
        return {} if is_vague or may_recur or _is_tally(it, reading) else {HEADER: it.prior("count")}
    if is_dated:
        is_headed = it.says("trouble") and not it.says("time", "downtime", "number", "sort")
        may_be = is_headed and not reading.has("event") and cells.distinct <= 30
        is_counted = may_be and bool(np.any(reading.numbers(it) == 0)) and is_grid(reading)
        return {"every asset has a row for every period, and this counts its stops": 2.0 * is_counted}
    return {HEADER: 0.5 * (it.says("quantity") and not reading.has("order"))}


def is_grid(reading: Assignment) -> bool:
    """Whether every system has the same number of rows on nearly every date, as in a log of shifts."""
    dates, systems = reading.held("date").column, reading.fields.systems
    if systems.texts.size < 2 or not 8 <= dates.texts.size <= dates.codes.size / systems.texts.size * 1.1:
        return False
    rows = np.bincount(dates.codes * systems.texts.size + systems.codes)
    return bool(np.mean(rows == np.median(rows)) > 0.9 and np.median(rows) > 0)


def _is_tally(it: Candidate, reading: Assignment) -> bool:
    """Whether numbers count a system's events so far, or in all, rather than those of their own row."""
    fields, values = reading.fields, reading.numbers(it)
    if np.nanmax(values, initial=0) <= 1:
        return False
    system = fields.systems.codes
    ends = fields.coded_ends if fields.has("event") else np.zeros(fields.size, bool)
    if not reading.varies(it):
        sizes = np.bincount(system)[system]
        return bool(sizes.max() > 1 and (np.any(ends & (values > 1)) or np.all(values == sizes)))
    rows = np.flatnonzero((values > 0) & ~ends)
    for position in (Structure.of(fields).position[rows], rows):
        order = rows[np.lexsort((values[rows], position, system[rows]))]
        change = np.diff(values[order])[np.diff(system[order]) == 0]
        if change.size > 2 and np.all(change >= 0) and np.mean(change == 1) > 0.7:
            return True
    return False

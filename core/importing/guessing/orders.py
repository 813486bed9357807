"""The columns that tell how rows make up jobs, and those that describe a job."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from core.importing.fields import Fields
from core.importing.guessing.contents import Contents
from core.importing.guessing.draft import CHOSEN, Draft
from core.importing.guessing.roles import Casting, cast_amount, header_named
from core.importing.guessing.structure import Structure
from core.importing.questions import Answer, Question
from core.importing.spelling import phrases, vocabulary
from core.importing.spelling.dates import DAY
from core.importing.table import Column

_MOST_STATUSES = 12
_LONGEST_REPAIR = 7 * DAY
_CALLED_OFF = re.compile(
    r"cancell?ed|skipped|not done|rejected|storniert|annulée?|cancelad[oa]", re.IGNORECASE
)


def cast_statuses(casting: Casting) -> None:
    fields = casting.fields()

    def is_status(topics: Mapping[str, float], cells: Contents) -> float:
        if cells.statuses:
            kinds = {vocabulary.status_kind(text) for text in cells.column.texts[:200]}
            # That of an asset, such as Open or Cancelled, says nothing of its orders.
            named = topics.get("status", 0) if fields.has("date") else 0
            return named or 0.1 * ("done" in kinds and bool(kinds & {"cancelled", "waiting"}))
        if not 1 < cells.distinct <= _MOST_STATUSES or not fields.has("date"):
            return 0
        may_be = topics.get("status", 0) > 1 or any(map(_CALLED_OFF.fullmatch, cells.column.texts))
        return 0.05 * (may_be and fields.varies_within_systems(cells.column))

    casting.cast("status", is_status, "It says whether the work was done.")
    for header in casting.free() if not casting.has("status") else ():
        if casting.contents(header).flags and vocabulary.status_kind(header) == "done":
            casting.give(header, "status", "It says whether the work was done.")
            return


def cast_orders(casting: Casting) -> None:
    fields = casting.fields()

    def numbers_orders(cells: Contents) -> bool:
        if cells.dates or cells.flags or cells.column.share(_has_digit) < 0.5:
            return False
        # A few values that come again and again, all over the fleet, are ranks or production runs.
        return 8 * cells.distinct > int(np.count_nonzero(~cells.column.blank)) or fields.systems.follows(
            cells.column
        )

    def repeats_as_orders(topics: Mapping[str, float], cells: Contents) -> bool:
        column = cells.column
        if topics.keys() - {"identifier"} or cells.fractions or cells.times_of_day or column.blank.any():
            return False
        return (
            max(5, fields.size / 8) <= cells.distinct <= fields.size - 3
            and cells.distinct > 2 * fields.systems.texts.size
            and numbers_orders(cells)
            and fields.systems.follows(column)
            and _are_brief(fields, column)
            and (not cells.numbers or _run_on(fields, column))
        )

    def numbers_lines(cells: Contents) -> bool:
        """With no order numbers: 1, 2, 3 among the rows of each system and date."""
        if casting.has("order") or not cells.numbers or cells.flags or not 1 < cells.distinct <= 50:
            return False
        values = fields.numbers_in(cells.column).values
        lines = pd.Series(values).groupby([fields.systems.codes, fields.column("date").codes])
        return bool(
            np.all(lines.min() == np.nanmin(values)) and np.mean(lines.nunique() == lines.size()) > 0.9
        )

    def names_tasks(_: Mapping[str, float], cells: Contents) -> bool:
        words = set(map(vocabulary.squashed, cells.column.texts)) if cells.distinct <= 4 else set()
        return bool(words & phrases.TASKS and words & {"workorder", "wo", "header", "parent"})

    def calls_off(topics: Mapping[str, float], cells: Contents) -> bool:
        """A second status, or the resolution of a closed order."""
        return (
            bool(topics.keys() & {"status", "resolution"})
            and cells.distinct <= 2 * _MOST_STATUSES
            and any(vocabulary.status_kind(text) == "cancelled" for text in cells.column.texts)
            and fields.varies_within_systems(cells.column)
        )

    casting.cast_by_header("order", numbers_orders)
    if fields.has("date"):
        casting.cast("order", repeats_as_orders, "Each value that repeats has one system and one week.")
    casting.cast_by_header("cancelled", lambda cells: cells.flags or cells.dates)
    casting.cast("cancelled", calls_off, "It says of some work that it was not done.")
    casting.cast_by_header("task", lambda cells: cells.flags)
    if fields.has("date"):
        casting.cast_by_header("task", numbers_lines, topic="line")
        casting.cast("task", names_tasks, "It tells orders from their tasks.")
    if casting.has("order"):
        orders = casting.table.columns[casting.holder("order")]

        def names_orders(topics: Mapping[str, float], cells: Contents) -> float:
            if "parent" not in topics or "parent-system" in topics:
                return 0
            return "order" in topics or not set(cells.column.sample().texts).isdisjoint(orders.texts.tolist())

        casting.cast("parent", names_orders, "It holds the numbers of other orders.")


def _are_brief(fields: Fields, column: Column) -> bool:
    """Whether the rows of each value lie within a few days, as the lines of a repair do."""
    for order in ("dmy", "mdy"):
        times = pd.Series(replace(fields, date_order=order).seconds("date")).groupby(column.codes)
        if (times.max() - times.min()).max() <= _LONGEST_REPAIR:
            return True
    return False


def _run_on(fields: Fields, column: Column) -> bool:
    """Whether numbers rise through the whole log, as those of orders do and each system's meter does not."""
    values = fields.numbers_in(column).values
    by_date = values[np.lexsort((values, fields.seconds("date")))]
    return any(np.mean(np.diff(each) >= 0) > 0.95 for each in (values, by_date))


def cast_count(casting: Casting, exact: bool) -> None:
    if casting.has("count") or (exact and not header_named(casting.table, "count")):
        return
    fields = casting.fields()

    def counts(topics: Mapping[str, float], cells: Contents) -> float:
        if (
            topics.get("count", 0) <= 1
            or not cells.numbers
            or cells.fractions
            or (cells.counts_rows and cells.distinct > 3)
        ):
            return 0
        if topics["count"] < 3 and (exact or cells.unique or cells.distinct >= 30):
            return 0
        may_recur = "interval" in topics and fields.has("date")
        if may_recur and (fields.has("event") or not np.any(fields.numbers_in(cells.column).values == 1)):
            return 0
        return 0 if _is_tally(fields, cells.column) else topics["count"]

    casting.cast("count", counts)
    if not exact and not fields.has("date") and not fields.has("order"):
        casting.cast_by_header("count", lambda cells: cells.numbers and not cells.fractions, topic="quantity")


def _is_tally(fields: Fields, column: Column) -> bool:
    """Whether numbers count a system's events so far, or in all, rather than those of their own row."""
    values = fields.numbers_in(column).values
    if np.nanmax(values, initial=0) <= 1:
        return False
    system = fields.systems.codes
    if not fields.varies_within_systems(column):
        has_ends = fields.has("event") and bool(np.any(fields.coded_ends & (values > 1)))
        sizes = np.bincount(system)[system]
        return bool(sizes.max() > 1 and (has_ends or np.all(values == sizes)))
    rows = np.flatnonzero(values > 0)
    if fields.has("event"):
        rows = rows[~fields.coded_ends[rows]]
    for position in (Structure.of(fields).position[rows], rows):
        order = rows[np.lexsort((values[rows], position, system[rows]))]
        change = np.diff(values[order])[np.diff(system[order]) == 0]
        if change.size > 2 and np.all(change >= 0) and np.mean(change == 1) > 0.7:
            return True
    return False


def question_tally(casting: Casting, draft: Draft) -> None:
    """A running total that does not rise by one a row shows that rows are intervals, and not failures."""
    fields = casting.fields()
    for header, column in casting.table.columns.items():
        if "tally" not in casting.topics(header) or casting.reasons.get(header) == CHOSEN:
            continue
        _, change = Structure(fields, fields.numbers_in(column).values).steps
        if np.any(change > 1) and np.all(change >= 0):
            text = (
                f"“{header}” is a running total that rises by more than one a row, so a row is not one "
                "failure. Add a column “count” with the failures of each interval alone."
            )
            option = f"If each row is one failure after all, give --role '{header}=ignore'."
            answer = Answer("Each row is one failure", {"roles": {header: "ignore"}})
            draft.questions.insert(0, Question("roles", text, option, (answer,)))
            return


def cast_details(casting: Casting) -> None:
    """What describes an event, once the columns that make the history have been chosen."""
    fields = casting.fields()

    def varies(cells: Contents) -> bool:
        return fields.systems.texts.size == fields.size or fields.varies_within_systems(cells.column)

    def describes(topics: Mapping[str, float], cells: Contents) -> float:
        if cells.numbers or cells.dates or cells.flags or "people" in topics:
            return 0
        is_prose = (
            cells.distinct > _MOST_STATUSES and cells.column.share(lambda text: text.count(" ") > 1) > 0.5
        )
        weight = topics.get("description", 0.1 * (is_prose and not topics))
        return weight and varies(cells) * (weight + cells.distinct / fields.size)

    casting.cast_by_header(
        "part", lambda cells: not (cells.dates or cells.flags) and (cells.distinct == 1 or varies(cells)), 1
    )
    casting.cast("description", describes)
    casting.cast_by_header(
        "mode", lambda cells: not (cells.numbers or cells.dates or cells.flags), 1, "failed"
    )


def cast_outcomes(casting: Casting, exact: bool) -> None:
    """How long a repair took, what it cost and what caused it cannot explain the failure."""
    fields = casting.fields()
    # Beside a start and a stop, a duration is the length of the stretch.
    lengths = [
        name for name in casting.free() if fields.has("start") and vocabulary.squashed(name) == "duration"
    ]
    for header in lengths if not exact else ():
        casting.give(header, "ignore", "It is the length of the stretch.")
    cast_amount(casting, "downtime")
    if exact:
        casting.cast_by_header(
            "cost", lambda cells: cells.numbers and fields.varies_within_systems(cells.column), 1
        )
        casting.cast_by_header("mode", lambda cells: fields.varies_within_systems(cells.column), 1)


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))

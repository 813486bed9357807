"""Which job a row belongs to. Tasks, labour lines and overlapping exports repeat one job."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from core.importing.fields import Fields
from core.importing.layouts.records import Jobs, Records
from core.importing.profile import profile_of
from core.importing.questions import Answer, ImportQuestion, Unsettled
from core.importing.recipe import Role
from core.importing.spelling import vocabulary
from core.importing.spelling.dates import DAY
from core.importing.spelling.texts import code_key, unmarked
from core.importing.spelling.word_files import listed
from core.importing.table import SourceColumn, once_per_column
from core.runtime import wording
from core.runtime.arrays import AnyArray, Flags, Floats, Integers

_LONGEST_JOB = 90 * DAY
"""An order whose rows span more is a standing one, and each of its days is a job."""
_OVERLAP_ROWS = (3, 20)
"""A block that comes again is an overlap if it is a tenth of the log, within these bounds."""
_TASK_NUMBER = re.compile(r"(.*\d{3})(?:[-./_]\d{1,4}|[-./_]?[A-Za-z])")
_MOST_DAYS = 2.5
"""On which the lines of a job lie, on average."""
_DUPLICATE = re.compile(
    r"\b(?:dup|dupe|duplicate[ds]?|duplikat|doublon|duplicad[oa]|duplicato)\b", re.IGNORECASE
)
_INHERITED: tuple[Role, ...] = (
    "system",
    "date",
    "event",
    "status",
    "cancelled",
    "mode",
    "part",
    "description",
)


def with_lines_filled(fields: Fields) -> Fields:
    """A task or a labour line often leaves empty what its order has said."""
    order, written = _root_orders(fields), fields
    if order is None:
        return fields
    for role in filter(fields.has, _INHERITED):
        column = fields.column(role)
        if (empty := column.blank & (order >= 0)).any():
            filled = np.flatnonzero(~column.blank & (order >= 0))[::-1]
            if role == "cancelled":
                # An empty mark also means no, so one deleted operation must not take the others with it.
                is_line = _is_subordinate(written)
                empty, filled = empty & is_line, filled[~is_line[filled]]
            first = np.full(order.max() + 1, -1)
            first[order[filled]] = filled
            donor = np.where(empty & (first[order] >= 0), first[order], np.arange(fields.size))
            fields = fields.with_column(role, column.take(donor))
    return fields


def _is_subordinate(fields: Fields) -> Flags:
    orders, rows = (
        fields.column("order"),
        _is_line(fields) | fields.systems.blank | fields.column("date").blank,
    )
    return rows if _without_task_numbers(orders) is orders else rows | orders.where(_TASK_NUMBER.fullmatch)


def superseded(fields: Fields) -> Flags:
    """The rows of orders that a later export has too, perhaps since closed or cancelled."""
    table = fields.table
    if not table.parts or not fields.has("order") or not fields.has("date"):
        return np.zeros(fields.size, bool)
    orders, day = fields.column("order"), np.nan_to_num(fields.seconds("date") // DAY)
    latest = pd.Series(day).groupby(table.origins).transform("max").to_numpy()
    recency = pd.Series(latest * len(table.parts) + table.origins)
    job = grouped(orders.codes, fields.systems.codes, fields.is_preventive)
    older: Flags = (recency < recency.groupby(grouped(job, day)).transform("max")).to_numpy()
    if fields.has("status"):
        # An order's date can move when its status does.
        newest = recency.groupby(job).transform("idxmax").to_numpy()
        status, is_near = fields.column("status").codes, np.abs(day[newest] - day) * DAY <= _LONGEST_JOB
        older = older | ((table.origins != table.origins[newest]) & (status != status[newest]) & is_near)
    return older & numbered(orders)


def join_jobs(records: Records, *, is_chosen: bool) -> Records:
    """Leave one row of each job. Without order numbers, rows that are only alike stay apart.

    `is_chosen` says whether the column of order numbers is beyond question.
    """
    fields, ledger = records.fields, records.ledger
    when = fields.seconds("date") if fields.has("date") else fields.numbers("time").values
    order = _root_orders(fields)
    if order is not None:
        ledger.join(
            _copies(records, records.means("failure", "pm") & (order >= 0)) >= 0,
            "the same cells as an earlier row",
        )
    elif fields.has("date"):
        _join_overlaps(records, when)
    heads = np.arange(fields.size)
    acted = records.means("failure", "pm")
    if order is not None:
        _link_orders(records, heads, order, when, acted, is_chosen)
    if fields.has("task"):
        _link_tasks(records, heads, when, acted)
    if fields.has("description") and fields.has("order"):
        _link_duplicates(records, heads, when, acted)
    if fields.has("date") and fields.has("system"):
        _link_merged_cells(records, heads, acted)
    if fields.has("date") and not fields.has("order") and np.mean(acted) < 0.5:
        _link_samples(records, heads, when)
    if np.array_equal(heads, np.arange(fields.size)):
        return records
    while not np.array_equal(heads[heads], heads):
        heads = heads[heads]
    return replace(records, jobs=Jobs(heads, np.flatnonzero(acted)))


def _root_orders(fields: Fields) -> Integers | None:
    """For each row, a number for its order or the one above it; -1 if it has none. None if none repeats."""
    if not fields.has("order"):
        return None
    orders = _without_line_numbers(fields, _without_task_numbers(fields.column("order")))
    if orders.texts.size == fields.size and not fields.has("parent"):
        return None
    own = np.where(numbered(orders), orders.codes, -1)
    if not fields.has("parent"):
        return own
    parents = fields.column("parent")
    at = pd.Index(orders.texts).get_indexer(pd.Index(parents.texts))
    at = np.where(at < 0, orders.texts.size + np.arange(at.size), at)
    has_parent = numbered(parents)
    above = np.arange(orders.texts.size + at.size)
    above[own[has_parent & (own >= 0)]] = at[parents.codes][has_parent & (own >= 0)]
    for _ in range(4):
        above = above[above]
    start = np.where(has_parent, at[parents.codes], own)
    return np.where(start >= 0, above[start], -1)


@once_per_column
def _without_task_numbers(orders: SourceColumn) -> SourceColumn:
    """5100-2 is a task of 5100, if there is such an order."""
    stems = {found[1] for text in orders.sample().texts if (found := _TASK_NUMBER.fullmatch(text))}
    if not stems or stems.isdisjoint(orders.texts.tolist()):
        return orders
    known = set(orders.texts.tolist())
    return orders.mapped(lambda text: stem if (stem := _stem(text)) in known else text)


def _without_line_numbers(fields: Fields, orders: SourceColumn) -> SourceColumn:
    """5100-1 and 5100-2 are lines of one order if they always share a system and a date."""
    if not fields.has("date") or (stems := _stems(orders)) is None:
        return orders
    return stems if fields.systems.follows(stems) and fields.column("date").follows(stems) else orders


@once_per_column
def _stems(orders: SourceColumn) -> SourceColumn | None:
    sample = orders.sample().texts
    if len({found[1] for text in sample if (found := _TASK_NUMBER.fullmatch(text))}) <= max(
        1, sample.size / 8
    ):
        return None
    stems = orders.mapped(_stem)
    return stems if stems.texts.size < orders.texts.size else None


def _stem(number: str) -> str:
    found = _TASK_NUMBER.fullmatch(number)
    return found[1] if found else number


@once_per_column
def numbered(orders: SourceColumn) -> Flags:
    """0, n/a and "verbal" are no order's number."""
    return orders.where(re.compile(r"[1-9]").search)


def grouped(*keys: AnyArray) -> Integers:
    """A number for each combination of values."""
    group = np.zeros(keys[0].size, np.intp)
    for key in keys:
        codes, values = pd.factorize(key, use_na_sentinel=False)
        group = pd.factorize(group * len(values) + codes)[0]
    return group


def _firsts(group: Integers) -> Integers:
    """For each position, the first of its group."""
    first = np.zeros(group.max(initial=0) + 1, np.intp)
    first[group[::-1]] = np.arange(group.size)[::-1]
    return first[group]


def _copies(records: Records, among: Flags) -> Integers:
    """For each row, the first one whose cells it repeats, or -1."""
    table, rows = records.fields.table, np.flatnonzero(among)
    keys = [column.codes for header, column in table.columns.items() if header not in table.labels]
    keys += [records.system, records.meanings.codes]
    mixed = np.zeros(among.size, np.intp)
    for key in keys:
        mixed *= 1_000_003
        mixed += key
    first = rows[_firsts(pd.factorize(mixed[rows])[0])]
    rows, first = rows[first != rows], first[first != rows]
    is_same = np.logical_and.reduce([key[rows] == key[first] for key in keys])
    original = np.full(among.size, -1)
    original[rows[is_same]] = first[is_same]
    return original


def _join_overlaps(records: Records, when: Floats) -> None:
    """Rows that another source has too, or that come again as a block, are from exports that overlap."""
    table, ledger = records.fields.table, records.ledger
    unique_orders = records.fields.has("order")
    acted = records.means("failure", "pm")
    if unique_orders or not (copy := (original := _copies(records, acted)) >= 0).any():
        return
    rows = np.flatnonzero(acted)
    place = np.cumsum(acted) - 1
    is_copy, source = copy[rows], place[original[rows]]
    runs = np.cumsum(~(is_copy & np.append(False, is_copy[:-1] & (np.diff(source) >= 0))))
    advances = np.bincount(
        runs, np.append(False, np.diff(source) == 1) & is_copy & np.append(False, is_copy[:-1])
    )
    # A block within one day is more likely a routine, written out twice on purpose.
    days = pd.Series(when[rows] // DAY).groupby(runs).transform("nunique").to_numpy()
    overlap = np.zeros(when.size, bool)
    overlap[rows] = is_copy & (advances[runs] + 1 >= np.clip(rows.size / 10, *_OVERLAP_ROWS)) & (days > 1)
    overlap |= copy & (table.origins != table.origins[original])
    ledger.join(overlap, "the same cells as an earlier row")
    if (alike := copy & ~overlap).any():
        ledger.note(
            "duplicates",
            f"{wording.counted(int(alike.sum()), 'row')} may be duplicates, since an earlier row has the "
            f"same cells, as for row {ledger.rows[alike.argmax()]}. With no order numbers, each counts as an "
            "event.",
        )


def _link_orders(
    records: Records, heads: Integers, order: Integers, when: Floats, acted: Flags, is_chosen: bool
) -> None:
    fields, ledger = records.fields, records.ledger
    rows = np.flatnonzero(acted & (order >= 0))
    rows = rows[np.bincount(order[rows])[order[rows]] > 1]
    is_line = _is_line(fields)
    rows = rows[np.lexsort((when[rows], is_line[rows]))]
    job = grouped(order[rows], records.system[rows], records.events[rows])
    times = pd.Series(when[rows]).groupby(job)
    longest = _LONGEST_JOB if fields.has("date") else 0
    standing = (times.transform("max") - times.transform("min")).to_numpy() > longest
    if standing.any():
        job = grouped(job, np.where(standing, when[rows] // DAY if longest else when[rows], 0))
        row = rows[standing.argmax()]
        ledger.note(
            "repeated-orders",
            f"Orders such as {fields.column('order')[row]} in row {ledger.rows[row]} come again much later, "
            "so each of their times counts as a job of its own.",
        )
    is_of_maintenance = is_line.any() or records.means("pm").any() or fields.has("status")
    if not is_chosen and fields.has("date") and not is_of_maintenance:
        _question_long_jobs(records, job, grouped(job, when[rows] // DAY), acted)
    link(records, heads, rows, rows[_firsts(job)], "another line or task of the same order")


def _question_long_jobs(records: Records, job: Integers, day: Integers, acted: Flags) -> None:
    """Repairs seldom take many days each. A run of production does, and has stops of its own."""
    single = int(acted.sum()) - job.size
    jobs, days = (single + int(group.max(initial=-1)) + 1 for group in (job, day))
    if days > _MOST_DAYS * jobs:
        header = records.fields.header("order")
        text = (
            f"The rows that share a value of “{header}” lie on {wording.number(days / jobs, 2)} different "
            "days on average. They may be the lines of one repair, or separate failures."
        )
        answers = (
            Answer("They are one repair", {"roles": {header: "order"}}),
            Answer("They are separate", {"without": ["order"]}),
        )
        option = f"Give --role '{header}=order' for the first, or --without order."
        raise Unsettled(ImportQuestion("roles", text, option, answers, "order"))


def _is_line(fields: Fields) -> Flags:
    return _is_task(fields) | (numbered(fields.column("parent")) if fields.has("parent") else False)


def _is_task(fields: Fields) -> Flags:
    if not fields.has("task"):
        return np.zeros(fields.size, bool)
    column = fields.column("task")
    if (cells := profile_of(column)).numbers and not cells.flags:
        lines = fields.numbers_in(column).values
        later: Flags = lines > np.nanmin(lines)
        return later
    return column.where(
        lambda text: vocabulary.truth(code_key(text)) or vocabulary.squashed(text) in listed("tasks")
    )


def _link_tasks(records: Records, heads: Integers, when: Floats, acted: Flags) -> None:
    """A task that names no order belongs to its system's latest job of the same kind."""
    is_task, events = _is_task(records.fields), records.events
    rows = np.flatnonzero(acted & records.ledger.kept)
    rows = rows[np.lexsort((is_task[rows], when[rows], events[rows], records.system[rows]))]
    job = rows[np.maximum.accumulate(np.where(is_task[rows], 0, np.arange(rows.size)))]
    fits = ~is_task[job] & (records.system[job] == records.system[rows]) & (events[job] == events[rows])
    fits &= when[rows] - when[job] <= (_LONGEST_JOB if records.fields.has("date") else 0)
    link(records, heads, rows[fits], job[fits], "another line or task of the same order")


def _link_duplicates(records: Records, heads: Integers, when: Floats, acted: Flags) -> None:
    """An order that calls itself the duplicate of another. One that names no other is only noted."""
    fields, ledger = records.fields, records.ledger
    said, orders = fields.column("description"), fields.column("order")
    joined = "\n".join(said.texts.tolist()).lower()
    if "dup" not in joined and "doublon" not in joined:
        return
    rows = np.flatnonzero(said.where(_DUPLICATE.search) & acted & ledger.kept)
    others = np.setdiff1d(np.flatnonzero(acted & np.isin(records.system, records.system[rows])), rows)[::-1]
    by_number = dict(
        zip(
            zip(records.system[others], map(unmarked, orders.cells[others]), strict=True), others, strict=True
        )
    )
    for row in rows.tolist():
        named = (by_number.get((records.system[row], word)) for word in re.findall(r"\w[\w-]*", said[row]))
        heads[row] = next((other for other in named if other is not None), row)
    link(records, heads, rows, heads[rows], "a description that calls it a duplicate")
    if (left := rows[heads[rows] == rows]).size:
        ledger.note(
            "duplicates",
            f"The description speaks of a duplicate in {wording.counted(left.size, 'row')}, first in row "
            f"{ledger.rows[left[0]]}, but names no other order of that asset. Each counts as an event.",
        )


def _link_merged_cells(records: Records, heads: Integers, acted: Flags) -> None:
    """Rows under one merged system and one merged date are lines of one job."""
    system, date = (records.fields.column(role).spanned for role in ("system", "date"))
    if system is None or date is None or records.fields.has("order"):
        return
    rows = np.flatnonzero(acted & records.ledger.kept)
    job = grouped(np.cumsum(~(system & date))[rows], records.system[rows], records.events[rows])
    link(records, heads, rows, rows[_firsts(job)], "the merged cells of the row above")


def _link_samples(records: Records, heads: Integers, when: Floats) -> None:
    """A log that samples the state every hour or more often shows one fault for as long as it lasts."""
    rows = np.flatnonzero(records.valid & ~np.isnan(when))
    rows = rows[np.lexsort((when[rows], records.system[rows]))]
    steps = np.where(np.diff(records.system[rows]) == 0, np.diff(when[rows]), np.inf)
    if not steps.size or not 0 < (step := np.median(steps)) <= DAY / 24 or np.mean(steps == step) < 0.9:
        return
    failed = (records.means("failure") & records.ledger.kept)[rows]
    goes_on = np.append(False, failed[1:] & failed[:-1] & (steps == step))
    first = rows[np.maximum.accumulate(np.where(goes_on, 0, np.arange(rows.size)))]
    link(records, heads, rows[goes_on], first[goes_on], "a fault that the sample before showed too")


def link(records: Records, heads: Integers, rows: Integers, to: Integers, reason: str) -> None:
    heads[rows] = to
    joined = np.zeros(heads.size, bool)
    joined[rows] = rows != to
    records.ledger.join(joined, reason)

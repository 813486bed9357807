"""Settle the decimal mark and the order of day and month from the whole table."""

import re
from dataclasses import astuple, replace

import numpy as np

from core.importing.draft import CHOSEN, Draft
from core.importing.fields import Fields
from core.importing.profile import profile_of
from core.importing.questions import Answer
from core.importing.recipe import DateOrder, DecimalMark, Role
from core.importing.spelling import vocabulary
from core.importing.spelling.dates import orders_of, read_dates
from core.importing.spelling.numbers import Spelling, other_mark, spelling_of
from core.importing.structure import Structure
from core.importing.table import SourceColumn

_TIMES: tuple[Role, ...] = ("time", "start", "entry", "meter")
_ORDERS = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}


def settle_decimal(fields: Fields, draft: Draft) -> tuple[DecimalMark | None, bool]:
    """The mark, and whether it is certain enough to keep in the recipe."""
    if draft.given.decimal:
        draft.reasons["decimal"] = CHOSEN
        return draft.given.decimal, True
    ranked = [header for role in _TIMES for header in fields.headers(role)]
    others = [
        name
        for name, role in fields.roles.items()
        if role in ("cost", "added-cost", "event-cost", "downtime", "covariate")
    ]
    numeric = [name for name in (*ranked, *others) if profile_of(fields.table.columns[name]).numbers]
    spellings = {name: spelling_of(fields.table.columns[name]) for name in numeric}
    # Times that may be grouped are judged first: a cost from another source proves nothing about them.
    doubt = spellings.get(fields.header("time"), Spelling()) if fields.has("time") else Spelling()
    if doubt.doubtful and (mark := _by_history(fields, doubt.doubtful)):
        _explain(fields, draft, doubt, mark, ", since the history makes no sense otherwise")
        return mark, True
    for name, spelling in spellings.items():
        if spelling.proven:
            draft.reasons["decimal"] = f"“{spelling.example}” in “{name}” has a decimal {spelling.proven}."
            return spelling.proven, True
    for name, spelling in spellings.items():
        if spelling.doubtful:
            return _by_custom(fields, draft, name, spelling, spelling.doubtful, name in ranked), False
    return None, False


def settle_date_order(
    fields: Fields, draft: Draft, fallback: DateOrder | None = None
) -> tuple[DateOrder | None, bool]:
    """The order, and whether the table proves it. `fallback` is for a table that cannot tell."""
    roles: tuple[Role, ...] = ("date", "restored", "started", "retired")
    headers = [header for role in roles for header in fields.headers(role)]
    headers += fields.headers("start") if fields.has("date") else []
    headers = [name for name in headers if name == headers[0] or _may_need_order(fields, name)]
    header = next((name for name in headers if orders_of(fields.table.columns[name]).fitting), None)
    if header is None:
        return None, False
    fitting, example = astuple(orders_of(fields.table.columns[header]))
    idle = [name for name in fields.headers("attribute") if profile_of(fields.table.columns[name]).dates]
    for name in (*headers, *fields.headers("completed"), *idle):
        orders = orders_of(fields.table.columns[name])
        if len(orders.fitting) == 1 and orders.fitting[0] in fitting:
            draft.reasons["date_order"] = (
                f"“{orders.example}” in “{name}” can only be {_ORDERS[orders.fitting[0]]}."
            )
            return orders.fitting[0], True
    if fallback in fitting:
        return fallback, False
    if re.match(r"\d+\. ?\d+\. ?\d", example) and "ymd" not in fitting:
        draft.assume(
            "date_order", f"Dates with dots, such as {example}, were read with the day before the month."
        )
        return "dmy", False
    row = fields.table.row_names[fields.table.columns[header].holds(example).argmax()]
    draft.ask(
        "date_order",
        f"The dates in “{header}” do not show whether the day or the month comes first: "
        f"“{example}” in row {row} could be either.",
        f"Say which with {' or '.join(f'--date-order {order}' for order in fitting)}.",
        *(Answer(_as_read(example, order), {"date_order": order}) for order in fitting),
    )
    return fitting[0], False


def _may_need_order(fields: Fields, header: str) -> bool:
    """Judged on the head and a sample, since reading a million further dates takes a second."""
    return any(
        orders_of(it).fitting
        for it in (fields.table.head.columns[header], fields.table.columns[header].sample())
    )


def _as_read(example: str, order: DateOrder) -> str:
    day = read_dates(SourceColumn.of([example]), order).moments[0].item()
    first = f"{_ORDERS[order].partition(',')[0].capitalize()} first"
    return f"{first}: {day.day} {day:%B %Y}" if day else first


def _by_history(fields: Fields, doubtful: DecimalMark) -> DecimalMark | None:
    """The one reading, if any, under which ends come last, or else under which ages are in order."""
    if "gap" in vocabulary.header_topics(fields.header("time")):
        return None
    readings = {
        mark: Structure.of(replace(fields, decimal=mark)) for mark in (doubtful, other_mark(doubtful))
    }
    ends = fields.marked_ends
    if fields.has("event"):
        ends = ends | fields.coded_ends
    possible = [mark for mark, reading in readings.items() if reading.is_last[ends].all()]
    ordered = [mark for mark, reading in readings.items() if np.all(reading.steps[1] >= 0)]
    if len(possible) == 1:
        return possible[0]
    # A few gaps can fall into order by chance.
    return (
        ordered[0]
        if len(ordered) == 1 and (readings[doubtful].steps[1].size > 3 or fields.has("event"))
        else None
    )


def _by_custom(
    fields: Fields, draft: Draft, header: str, doubt: Spelling, mark: DecimalMark, vital: bool
) -> DecimalMark:
    """Where every number has the mark, a wrong choice changes only the unit; otherwise, the history."""
    column, separator = fields.table.columns[header], fields.table.grid.separator
    values = replace(fields, decimal=mark).numbers_in(column, ends=True).values
    has_mark = column.where(lambda text: "." in text or "," in text)
    bare, with_mark = values[~has_mark & (values > 0)], values[has_mark & (values > 0)]
    if np.any(bare >= 1000):
        _explain(fields, draft, doubt, mark, ", since other numbers of four digits have no mark")
        return mark
    padded = column.where(lambda text: re.search(r"[.,]\d\d0", text)).any()
    grouped = bool(bare.size and with_mark.size and (padded or np.median(bare) > 3 * np.median(with_mark)))
    usual: DecimalMark = "comma" if separator == ";" else "point"
    if mark == usual:
        customary = not grouped
    else:
        customary = separator in (",", ";") and (grouped or (not bare.size and separator == ","))
    if customary or not vital:
        _explain(fields, draft, doubt, usual)
        return usual
    row = fields.table.row_names[column.holds(doubt.example).argmax()]
    small, large = doubt.example.replace(",", "."), re.sub("[.,]", "", doubt.example)
    draft.ask(
        "decimal",
        f"“{doubt.example}” in row {row} of “{header}” may have a decimal {mark} or grouped thousands: "
        f"it could be {small} or {large}.",
        f"Give --decimal {mark} for {small}, or --decimal {other_mark(mark)} for {large}.",
        Answer(f"{large}: the {mark} groups thousands", {"decimal": other_mark(mark)}),
        Answer(f"{small}: a decimal {mark}", {"decimal": mark}),
    )
    return other_mark(mark) if grouped else mark


def _explain(fields: Fields, draft: Draft, doubt: Spelling, mark: DecimalMark, because: str = "") -> None:
    as_decimal = mark == doubt.doubtful
    reading = (
        f"with a decimal {mark}"
        if as_decimal
        else f"as {re.sub('[.,]', '', doubt.example)}, with grouped thousands"
    )
    text = f"“{doubt.example}” and numbers like it were read {reading}{because}."
    if as_decimal and mark == "point" and (because or fields.table.grid.separator == ","):
        draft.reasons["decimal"] = text
    else:
        draft.assume("decimal", text)

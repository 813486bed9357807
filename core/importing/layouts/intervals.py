"""Turn any table of counts into one with a row for each interval: its system, start, stop and count."""

from dataclasses import replace

import numpy as np

from core.importing.fields import Fields
from core.importing.recipe import Layout, Role
from core.importing.shapes.count_tables import period_unit, year_header
from core.importing.spelling.dates import DAY
from core.importing.spelling.numbers import read_numbers
from core.importing.spelling.periods import month_start, read_periods
from core.importing.table import SourceColumn
from core.runtime.arrays import Floats, Integers

UNDATED = float(np.datetime64("1601", "s").astype(np.int64))
"""Months without a year are laid out from here, which is no leap year and which no record can mean."""

_SYSTEM, _PERIOD, _START, _COUNT = "the system", "the period", "the start", "the count"


def as_intervals(fields: Fields, layout: Layout) -> Fields:
    """`start` and `time` then hold ages, or for periods seconds since 1970."""
    if not fields.has("count"):
        return fields
    if layout in ("count-rows", "count-columns"):
        fields = _unfolded(fields, layout)
    if fields.has("date"):
        return _with_edges(fields, fields.header("date"), *_dated_edges(fields))
    if fields.has("time") and not fields.has("start"):
        stop = fields.numbers("time").values
        return _with_edges(fields, fields.header("time"), stop - 1, stop)
    return fields


def without_periods(fields: Fields, layout: Layout | None) -> Fields:
    """Firsts of months show the order of day and month by themselves, so that need not be asked."""
    if (
        not layout
        or not fields.has("date")
        or fields.has("end")
        or period_unit(fields.header("date")) == "weeks"
    ):
        return fields
    return replace(fields, roles={**fields.roles, fields.header("date"): "covariate"})


def _unfolded(wide: Fields, layout: Layout) -> Fields:
    headers = wide.headers("count")
    row = np.tile(np.arange(wide.size), len(headers))
    labels = SourceColumn(np.array(headers, dtype=object), np.arange(len(headers)).repeat(wide.size))
    columns = {
        header: column.take(row)
        for header, column in wide.table.columns.items()
        if wide.roles[header] != "count"
    }
    roles: dict[str, Role] = {header: wide.roles[header] for header in columns}
    labelled = _PERIOD if layout == "count-rows" else _SYSTEM
    cells = SourceColumn.of(cell for header in headers for cell in wide.table.columns[header].cells.tolist())
    columns |= {labelled: labels, _COUNT: cells}
    roles |= {labelled: "date" if layout == "count-rows" else "system", _COUNT: "count"}
    table = wide.table.take(row, columns)
    return replace(wide, table=table, roles=roles, origins=labels)


def _dated_edges(fields: Fields) -> tuple[Floats, Floats]:
    header, column = fields.header("date"), fields.column("date")
    unit = period_unit(header)
    if fields.has("end"):
        start, stop = fields.seconds("date"), fields.seconds("end")
        # The last day belongs to the interval, unless the next one starts on it.
        shared = np.isin(stop, start) & (stop > start)
        return start, stop if shared.mean() > 0.25 or np.any(stop % DAY > 0) else stop + DAY
    periods = read_periods(column)
    if unit == "weeks":
        return fields.seconds("date"), fields.seconds("date") + 7 * DAY
    month, months = periods.month[column.codes], periods.months[column.codes]
    year = year_header(fields.table, header)
    if year and (periods.yearless or np.isnan(month).all()):
        if not periods.yearless:
            months = np.full(month.size, 3.0 if unit == "quarters" else 1.0)
            month = (read_numbers(column, "point").values - 1) * months
            month[(month < 0) | (month > 11) | (month % 1 > 0)] = np.nan
        years = fields.table.columns[year]
        month = month + read_periods(years).month[years.codes]
    elif periods.yearless:
        month = month + 12 * (month % 12 < _first_month(month, fields.systems.codes)) + (1601 - 1970) * 12
    elif unit in ("quarters", "years") and np.all(months == 1):
        # Each is written as the date of its first day or its last.
        months = months * (3 if unit == "quarters" else 12)
        month = month - month % months
    return month_start(month), month_start(month + months)


def _first_month(month: Floats, system: Integers) -> int:
    """The month with which the year must begin for the rows to be most nearly in order."""
    order = np.argsort(system, kind="stable")
    same, month = np.diff(system[order]) == 0, month[order]
    falls = [np.count_nonzero(same & (np.diff(month + 12 * (month % 12 < first)) < 0)) for first in range(12)]
    return int(np.argmin(falls)) if min(falls) == 0 else 0


def _with_edges(fields: Fields, header: str, start: Floats, stop: Floats) -> Fields:
    written = fields.table.columns[header]
    roles: dict[str, Role] = {
        name: "ignore" if role == "end" else role for name, role in fields.roles.items()
    }
    columns = {**fields.table.columns, header: written.valued(stop), _START: written.valued(start)}
    roles |= {header: "time", _START: "start"}
    return replace(fields, table=replace(fields.table, columns=columns), roles=roles)

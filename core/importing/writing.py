"""A fleet as CSV, in the form that reads back as the same fleet."""

import csv
from typing import TextIO

import numpy as np

from core.history.fleet import DATE, DETAILS, OUTCOMES, Event, Fleet
from core.importing.spelling.dates import seconds_of, written
from core.importing.spelling.numbers import spelling_of
from core.importing.spelling.texts import holds_numbers, marked
from core.importing.table import SourceColumn
from core.runtime.arrays import AnyArray, Flags, Floats, Integers, Texts
from core.runtime.progress import steps

_BLOCK = 10_000


def write_events(fleet: Fleet, stream: TextIO) -> None:
    """Columns that would say nothing, such as `retired` where no system is, are left out."""
    rows, is_entry = _rows(fleet)
    system = fleet.system[rows]
    times, kinds = _times_and_kinds(fleet, rows, is_entry)
    columns = {
        "system": _texts(np.array(fleet.names, dtype=object))[system],
        "time": _numbers(times),
        "event": kinds,
    }
    for name, values in fleet.shown_columns.items():
        cells = _texts(values, protect=name not in OUTCOMES) if values.dtype == object else _numbers(values)
        cells = _dates(values) if name == DATE else cells
        # Under its own name, this covariate would be read back as the number of events.
        header = "count (covariate)" if name.casefold() == "count" else marked(name)
        columns[header] = np.where(is_entry & (name in OUTCOMES), "", cells[rows])
    if fleet.retired.any():
        columns["retired"] = np.where(fleet.retired, "yes", "no")[system]
    if not np.isnat(fleet.started).all():
        columns["started"] = _dates(seconds_of(fleet.started))[system]
    if fleet.time_unit:
        columns["time_unit"] = np.full(rows.size, marked(fleet.time_unit), dtype=object)
    for name, value in (("time_step", fleet.step), ("days_per_unit", fleet.days_per_unit)):
        if value is not None:
            columns[name] = _numbers(np.array([value])).repeat(rows.size)
    # Last, so that a program which counts columns finds the others where release 1.0.0 had them.
    columns |= {name: columns.pop(name) for name in DETAILS if name in columns}
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(columns)
    for start in steps(range(0, rows.size, _BLOCK), "Writing"):
        writer.writerows(
            zip(*(cells[start : start + _BLOCK].tolist() for cells in columns.values()), strict=True)
        )


def event_records(fleet: Fleet) -> list[dict[str, object]]:
    """The same rows as plain values, for JSON."""
    rows, is_entry = _rows(fleet)
    times, kinds = _times_and_kinds(fleet, rows, is_entry)
    columns = {
        "system": np.array(fleet.names, dtype=object)[fleet.system[rows]],
        "time": times,
        "event": kinds,
    }
    for name, values in fleet.shown_columns.items():
        cells = (_dates(values) if name == DATE else values)[rows].astype(object)
        cells[(cells == "") | (is_entry & (name in OUTCOMES))] = None
        columns[name] = cells
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _rows(fleet: Fleet) -> tuple[Integers, Flags]:
    """The fleet's rows, with the first repeated for each late entry, and which are those entries."""
    late = fleet.first_row[fleet.entry > 0]
    rows = np.insert(np.arange(fleet.time.size), late, late)
    is_entry = np.zeros(rows.size, bool)
    is_entry[late + np.arange(late.size)] = True
    return rows, is_entry


def _times_and_kinds(fleet: Fleet, rows: Integers, is_entry: Flags) -> tuple[Floats, Texts]:
    kinds = np.array([event.name.lower() for event in sorted(Event)], dtype=object)
    return (
        np.where(is_entry, fleet.entry[fleet.system[rows]], fleet.time[rows]),
        np.where(is_entry, "entry", kinds[fleet.event[rows] - min(Event)]),
    )


def _texts(values: AnyArray, *, protect: bool = False) -> Texts:
    """With `protect`, a column of texts that all look like numbers is marked as text."""
    column = SourceColumn.of(values.tolist())
    always = protect and any(holds_numbers(column, mark) for mark in ("point", "comma"))
    return column.mapped(lambda text: marked(text, always=always)).cells


def _dates(seconds: Floats) -> Texts:
    distinct, position = np.unique(seconds, return_inverse=True)
    return np.array(["" if np.isnan(each) else written(each) for each in distinct], dtype=object)[position]


def _numbers(values: Floats) -> Texts:
    distinct, position = np.unique(values, return_inverse=True)
    texts = np.array(
        [repr(value).removesuffix(".0").replace("nan", "") for value in distinct.tolist()], dtype=object
    )
    # Where every fraction has three digits, a fourth shows that the point does not group thousands.
    if (spelling := spelling_of(SourceColumn(texts, position))).doubtful:
        texts[texts == spelling.example] += "0"
    return texts[position]

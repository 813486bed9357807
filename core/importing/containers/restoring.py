"""Put back into a sheet's columns what its user sees there, and calamine leaves out or turns into dates."""

import datetime
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from core.importing import limits
from core.importing.containers.cells import as_hours
from core.importing.containers.unreported import Place, Unreported
from core.importing.table import Grid, SourceColumn
from core.runtime import wording
from core.runtime.arrays import Integers
from core.runtime.notes import Note

_DATE = re.compile(r"\d{4}-\d\d-\d\d( \d\d:\d\d:[\d.]+)?")
_CLOCK = re.compile(r"\d\d:\d\d:[\d.]+")
_DOUBLED_DAY = "1900-02-28"


def has_doubled_day(columns: Sequence[SourceColumn]) -> bool:
    return any(text.startswith(_DOUBLED_DAY) for column in columns for text in _early_dates(column))


def restored(sheet: str, columns: Sequence[SourceColumn], found: Unreported) -> Grid:
    errors: dict[int, dict[int, str]] = defaultdict(dict)
    for (row, position), text in found.errors.items():
        if position < len(columns) and row < columns[position].codes.size:
            errors[position][row] = text
    mended, notes = [], []
    for position, column in enumerate(columns):
        if hours := _hours(column, position, found):
            notes.append(_hours_note(sheet, hours))
        mended.append(_with_cells(column, errors[position] | hours))
    notes += _hidden_notes(sheet, mended, found.hidden)
    if not found.examined:
        text = (
            f"The sheet “{sheet}” could not be searched for hidden rows, and for formulas with no value, "
            "which count as empty. If it may have any, save it as xlsx."
        )
        notes.append(Note("unexamined-sheet", text))
    return Grid(filled_down(mended, found.merged), sheet, notes=tuple(notes))


def filled_down(
    columns: Sequence[SourceColumn], merged: Sequence[tuple[Place, Place]]
) -> tuple[SourceColumn, ...]:
    """A cell that is merged over several rows speaks for each that has anything else in it."""
    if not merged or not columns:
        return tuple(columns)
    height = columns[0].codes.size
    used = ~np.logical_and.reduce([column.blank for column in columns])
    sources: dict[int, Integers] = defaultdict(lambda: np.arange(height))
    covered = 0
    for (top, position), (bottom, _) in merged:
        if position < len(columns) and top < min(bottom, height):
            limits.check_shape(1 + (covered := covered + min(bottom, height) - top) // 10, 10)
            sources[position][top : bottom + 1] = top
    filled = list(columns)
    for position, source in sources.items():
        column = columns[position]
        spanned = used & column.blank & ~column.blank[source]
        codes = np.where(spanned, column.codes[source], column.codes)
        filled[position] = replace(column, codes=codes, spanned=spanned, derived={}).take(slice(None))
    return tuple(filled)


def _with_cells(column: SourceColumn, cells: Mapping[int, str]) -> SourceColumn:
    if not cells:
        return column
    position, texts = pd.factorize(np.append(column.texts, np.array(list(cells.values()), dtype=object)))
    codes = column.codes.copy()
    codes[list(cells)] = position[column.texts.size :]
    added = np.full(texts.size - column.texts.size, np.nan)
    return SourceColumn(texts, codes, None if column.typed is None else np.append(column.typed, added)).take(
        slice(None)
    )


def _early_dates(column: SourceColumn) -> list[str]:
    """The column's dates, if they are durations: shown as h:mm, 24 hours and more count from 1900 or 1904."""
    dates = [text for text in column.texts.tolist() if text[4:5] == "-" and _DATE.fullmatch(text)]
    if not dates or min(dates) > "1910" or max(dates) > "1950":
        return []
    timed = any(" " in text for text in dates) or any(
        _CLOCK.fullmatch(text) and text != "00:00:00" for text in column.texts.tolist()
    )
    return dates if timed else []


def _hours(column: SourceColumn, position: int, found: Unreported) -> dict[int, str]:
    """By row, the durations that came as dates."""
    dates, hours = set(_early_dates(column)), {}
    for row in np.flatnonzero(column.where(dates.__contains__)).tolist() if dates else ():
        moment = datetime.datetime.fromisoformat(column[row])
        leap = moment >= datetime.datetime(1900, 3, 1)
        if column[row].startswith(_DOUBLED_DAY):
            if found.leap_days is None:
                continue
            leap = (row, position) in found.leap_days
        zero = (
            datetime.datetime(1904, 1, 1) if found.epoch == 1904 else datetime.datetime(1899, 12, 31 - leap)
        )
        hours[row] = as_hours(moment - zero)
    return hours


def _hours_note(sheet: str, hours: Mapping[int, str]) -> Note:
    row = next(iter(hours))
    return Note(
        "clock-durations",
        f"The sheet “{sheet}” shows durations as h:mm, which hides their whole days. They were read in full: "
        f"row {row + 1} holds {hours[row]} hours. The format [h]:mm shows them so.",
    )


def _hidden_notes(sheet: str, columns: Sequence[SourceColumn], hidden: Sequence[range]) -> list[Note]:
    if not hidden or not columns:
        return []
    flags = np.zeros(columns[0].codes.size, bool)
    for rows in hidden:
        flags[rows.start : rows.stop] = True
    numbers = np.flatnonzero(flags & ~np.logical_and.reduce([column.blank for column in columns])) + 1
    if not numbers.size:
        return []
    text = (
        f"The sheet “{sheet}” has {wording.counted(numbers.size, 'hidden row')}, as a filter leaves them "
        f"({wording.listed(numbers.tolist())}). Hidden rows were read like the others. To leave them out, "
        "copy the visible rows to a new sheet."
    )
    return [Note("hidden-rows", text)]

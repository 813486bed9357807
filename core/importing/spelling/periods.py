"""The labels of months, quarters, years and weeks, as they head the rows or columns of a table of counts."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.importing.spelling.calendar_words import month_named
from core.importing.spelling.dates import DAY, is_date, moments, read_dates, seconds_of
from core.importing.spelling.numbers import is_number
from core.importing.table import SourceColumn, once_per_column
from core.runtime.arrays import Floats

_YEAR = r"(?P<year>(?:19|20)\d\d)"
_ANY_YEAR = r"(?P<year>(?:19|20)?\d\d)"
_NAME = r"(?P<name>[^\W\d_]{3,})\.?"
_SPELLINGS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"{_NAME}(?:[-/ ,'’]*{_ANY_YEAR}| \((?P<repeat>\d+)\))?",
        rf"{_ANY_YEAR}[-/ ]*{_NAME}",
        rf"{_YEAR}(?:[-/. ]|m|年)(?P<month>\d\d?)月?",
        rf"{_YEAR}(?P<month>\d\d)",
        rf"(?P<month>\d\d?)[-/.]{_YEAR}",
        rf"q(?P<quarter>[1-4])(?:[-/ '’]*{_ANY_YEAR}| \((?P<repeat>\d+)\))?",
        rf"{_YEAR}[-/ ]*q(?P<quarter>[1-4])",
        _YEAR,
    )
]


class NamedPeriods(NamedTuple):
    """For each distinct text of a column. NaN where it names no period."""

    month: Floats
    """The period's first month, from January 1970; or, if `yearless`, from January of the first year."""
    months: Floats
    yearless: bool = False


@once_per_column
def read_periods(column: SourceColumn) -> NamedPeriods:
    """Full dates count as months if all are firsts of months, or all are last days."""
    year, month, months = np.array(list(column.each(period_named))).reshape(-1, 3).T
    if np.isnan(months).all():
        return NamedPeriods(_whole_months(column), np.ones(column.texts.size))
    dated = ~np.isnan(year)
    if not dated.any():
        return NamedPeriods(month, months, yearless=True)
    return NamedPeriods((year - 1970) * 12 + month, months)


def heads_periods(cells: Sequence[str]) -> bool:
    """Whether a row is a label and then successive periods, which look like dates but are headers."""
    if len(cells) < 3 or is_number(cells[0]) or is_date(cells[0]):
        return False
    if not (labels := [cell for cell in cells[1:] if is_date(cell) or is_number(cell)]):
        return False
    periods = read_periods(SourceColumn.of(labels))
    steps = np.diff(periods.month) / periods.months[1:]
    return steps.size >= max(1 + (periods.months[0] == 12), len(cells) / 2 - 1) and bool(np.all(steps == 1))


def month_start(month: Floats) -> Floats:
    """In seconds since 1970."""
    starts = np.nan_to_num(month).astype(np.int64).astype("datetime64[M]").astype("datetime64[s]")
    return np.where(np.isnan(month), np.nan, starts.astype(np.int64))


def month_of(seconds: Floats) -> Floats:
    return np.where(np.isnan(seconds), np.nan, moments(seconds).astype("datetime64[M]").astype(np.int64))


def period_named(text: str) -> tuple[float, float, float]:
    """The year, the first month from 0, and the number of months; NaN for what the text leaves open."""
    for spelling in _SPELLINGS:
        if not (found := spelling.fullmatch(text)):
            continue
        parts = found.groupdict()
        if parts.get("quarter"):
            month, months = 3 * int(parts["quarter"]) - 2, 3
        elif parts.get("name") or parts.get("month"):
            month, months = int(parts.get("month") or month_named(parts["name"].casefold())), 1
        else:
            month, months = 1, 12
        if 1 <= month <= 12:
            year = float(parts["year"] or "nan")
            year += (2000 if year < 50 else 1900) * (year < 100)
            # A header that is repeated has been numbered: "Jan (2)" is the second January.
            return year, month - 1 + 12 * (int(parts.get("repeat") or 1) - 1), months
    return np.nan, np.nan, np.nan


def _whole_months(column: SourceColumn) -> Floats:
    distinct = SourceColumn(column.texts, np.arange(column.texts.size))
    for order in ("dmy", "mdy", "ymd"):
        seconds = seconds_of(read_dates(distinct, order).moments)
        month, known = month_of(seconds), ~np.isnan(seconds)
        on_edge = (
            np.all((seconds == edge)[known]) for edge in (month_start(month), month_start(month + 1) - DAY)
        )
        if known.mean() > 0.5 and any(on_edge):
            return month
    return np.full(column.texts.size, np.nan)

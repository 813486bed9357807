"""The dates that the user gives for a log, in seconds since 1970."""

import numpy as np

from core.importing.layouts.records import Records
from core.importing.spelling.dates import DAY, orders_of, read_dates, seconds_of, written
from core.importing.spelling.periods import month_start, period_named
from core.importing.table import SourceColumn
from core.runtime.arrays import Floats
from core.runtime.errors import InputError


def period_of(records: Records) -> tuple[float, float]:
    since, until = (date_of(text, records) for text in (records.recipe.since, records.recipe.until))
    if until < since:
        raise InputError(f"The period ends on {written(until)}, before it begins on {written(since)}.")
    return since, until


def date_of(text: str | None, records: Records) -> float:
    if not text:
        return np.nan
    column = SourceColumn.of([text.strip()])
    fitting, usual = orders_of(column).fitting, records.fields.date_order
    order = usual if usual in fitting else fitting[0] if len(fitting) == 1 else None
    seconds = float(seconds_of(read_dates(column, order or "dmy").moments)[0])
    if np.isnan(seconds) or (order is None and fitting):
        raise InputError(f"“{text}” is not a clear date. Write the year, month and day, as in 2024-12-31.")
    return seconds


def close_of(moment: Floats | float) -> Floats:
    """A date with no time lasts until its midnight."""
    return np.where(np.remainder(moment, DAY) == 0, moment + DAY, moment + 1)


def lasting(text: str, records: Records) -> tuple[float, float]:
    """When a year, a quarter, a month or a day begins, and when it is over."""
    year, month, months = period_named(text)
    if np.isnan(year):
        return date_of(text, records), float(close_of(date_of(text, records)))
    first, last = month_start((year - 1970) * 12 + month + np.array([0, months])).tolist()
    return first, last

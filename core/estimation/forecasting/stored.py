"""Forecasts as a project keeps them, to be set beside what happens later."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from core.runtime.version import VERSION

LEVEL = 0.8


@dataclass(frozen=True)
class Expectation:
    expected: float
    lower: float
    upper: float


@dataclass(frozen=True)
class PeriodForecast:
    """Of a whole calendar month or quarter."""

    start: str
    end: str
    """The first and the last day, as 2024-03-31."""
    failures: Expectation
    cost: Expectation | None = None


@dataclass(frozen=True)
class StoredForecast:
    data_end: str
    """The last day of the records that it rested on."""
    failures_known: int
    """The failures in those records."""
    selection: str
    """The filter, as it describes itself; empty for all the data."""
    periods: tuple[PeriodForecast, ...]
    level: float = LEVEL
    """Of the limits."""
    is_from_result: bool = False
    """Whether it is a result that an earlier release saved, with the periods and the level chosen then."""
    made_by: str = VERSION


def forecast_for(
    forecasts: Iterable[StoredForecast], selection: str, start: str, end: str
) -> tuple[StoredForecast, PeriodForecast] | None:
    """The last that was made before a period. Of two from the same data, the first that was stored."""
    found = [
        (stored, period)
        for stored in forecasts
        if stored.selection == selection and stored.data_end < start
        for period in stored.periods
        if (period.start, period.end) == (start, end)
    ]
    return max(found, key=lambda pair: pair[0].data_end, default=None)


def days_of(month: np.datetime64, months: int) -> tuple[str, str]:
    """The first and the last day of a period that begins with this month."""
    return str(month.astype("datetime64[D]")), str((month + months).astype("datetime64[D]") - 1)

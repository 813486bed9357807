"""The axis along which a forecast continues the history: dates where the data has them."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from core.estimation.calendar.periods import MONTHS_IN, Period
from core.estimation.calendar.timeline import DAY, YEAR
from core.estimation.forecasting.service import Service
from core.runtime import wording
from core.runtime.arrays import Floats
from core.runtime.errors import InputError
from core.runtime.requirements import require_within_reach

_EVEN_PERIODS, _MOST_PERIODS = 12, 250
_CALENDAR: dict[Period, tuple[int, int]] = {
    "month": (85, 2 * 366),
    "quarter": (2 * 366, 5 * 366),
    "year": (5 * 366, 100 * 366),
}
"""Each unit of the calendar, with the days of horizon for which it serves."""


@dataclass(frozen=True, eq=False)
class ForecastTimeline:
    dated: bool
    """If so, positions are seconds since 1970; if not, times from the end of each system's records."""
    pace: float
    """How far a unit of age moves a position."""
    future: Floats
    """The positions of now and of the end of each period."""
    heading: str
    periods: tuple[str, ...]

    @property
    def edges(self) -> Floats:
        edges: Floats = (self.future - self.future[0]) / (self.future[-1] - self.future[0])
        return edges

    def position(self, clock: Floats) -> Floats:
        """Of times from now, in the unit of age."""
        return float(self.future[0]) + clock * self.pace


def timeline_of(service: Service, horizon: float, period: Period | None) -> ForecastTimeline:
    require_within_reach(horizon, float(service.fleet.end.max()), service.fleet.duration)
    days, now = horizon * service.pace / DAY, service.now
    even, heading = np.linspace(0, horizon, _EVEN_PERIODS + 1), service.fleet.axis_label("Time ahead")
    if period is not None and now is None:
        raise InputError(f"A forecast by {period} needs dates, and this history has only ages.")
    if now is None or not 1e-3 < days < _CALENDAR["year"][1]:
        return ForecastTimeline(False, 1.0, even, heading, _spans(even))
    period = period or next((name for name, (least, most) in _CALENDAR.items() if least <= days < most), None)
    if period is None:
        return ForecastTimeline(True, service.pace, now + even * service.pace, heading, _spans(even))
    last, length = now + days * DAY, MONTHS_IN[period]
    if days * DAY > _MOST_PERIODS * length * YEAR / 12:
        raise InputError(f"The horizon holds over {_MOST_PERIODS} {period}s. Choose a longer period.")
    # Records that stop on the last day of a month leave none of it to forecast.
    inner = np.array([min(now + DAY, last), max(last - DAY / 2, min(now + DAY, last))])
    first, final = inner.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64) // length
    months = (np.arange(first, final + 2) * length).astype("datetime64[M]")
    bounds = months.astype("datetime64[s]").astype(float)
    future = np.concatenate(([now], bounds[1:-1], [last]))
    labels = [
        _named(str(month), period) + " (part)" * bool(missing > 1.001 * DAY)
        for month, missing in zip(months, np.diff(bounds) - np.diff(future), strict=False)
    ]
    return ForecastTimeline(True, service.pace, future, period.capitalize(), tuple(labels))


def _named(month: str, period: Period) -> str:
    year, number = month.split("-")
    return {"month": month, "quarter": f"{year} Q{(int(number) + 2) // 3}", "year": year}[period]


def _spans(times: Floats) -> tuple[str, ...]:
    return tuple(f"{wording.number(start)} to {wording.number(stop)}" for start, stop in pairwise(times))

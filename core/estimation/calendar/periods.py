"""Failures and their cost by month, quarter or year, for each system in service."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from core.estimation.calendar.limits import Bounded, bounded_total, dispersion_of, failure_dispersion
from core.estimation.calendar.timeline import DAY, YEAR, Timeline, months_of
from core.history.fleet import COST, numbers_of
from core.runtime.arrays import Flags, Floats
from core.runtime.errors import InputError

Period = Literal["month", "quarter", "year"]
MONTHS_IN: dict[Period, int] = {"month": 1, "quarter": 3, "year": 12}

_MOST_BY_DEFAULT, _FAILURES_WANTED, _FEWEST_BY_DEFAULT = 48, 5, 6
_WHOLE_YEAR = 365 * DAY


@dataclass(frozen=True, eq=False)
class Periods:
    """Each array has a value for each period. `edges` has one more, in seconds since 1970."""

    period: Period
    edges: Floats
    exposure: Floats
    """In the unit of age."""
    in_service: Floats
    """The mean number of systems observed, over the whole period."""
    covered: Floats
    """The share of the period that lies between the first and the last of the records."""
    failures: Bounded
    cost: Bounded | None

    @property
    def starts(self) -> list[str]:
        return [str(day) for day in self.edges[:-1].astype("datetime64[s]").astype("datetime64[D]")]

    @property
    def partial(self) -> Flags:
        """Records that end on a period's last date stop a day short of it, and count as whole."""
        return (1 - self.covered) * np.diff(self.edges) > 1.001 * DAY


def by_period(timeline: Timeline, period: Period | None, level: float) -> Periods:
    """By default, the shortest period that gives a readable chart."""
    if period is None:
        period = _fitting_period(timeline)
    elif period not in MONTHS_IN:
        raise InputError(f"The period is month, quarter or year, not “{period}”.")
    elif not can_divide(timeline, period) and period != "year":
        raise InputError(
            f"The failures were counted over intervals longer than a {period}. Choose a longer period."
        )
    edges = months_of(timeline, MONTHS_IN[period])
    failures, lengths = timeline.failures(edges), np.diff(edges)
    return Periods(
        period,
        edges,
        timeline.spread(timeline.exposure, edges),
        timeline.spread(timeline.service, edges) / lengths,
        np.diff(np.clip(edges, timeline.first, timeline.last)) / lengths,
        bounded_total(failures, failures, failure_dispersion(timeline, MONTHS_IN[period]), level),
        _cost(timeline, edges, MONTHS_IN[period], level),
    )


def last_two_years(timeline: Timeline) -> tuple[list[float], list[float]] | None:
    """The failures and the mean number in service, in the last year but one and in the last."""
    edges = timeline.last - np.array([2, 2, 1, 0]) * _WHOLE_YEAR
    if timeline.first > edges[1] + 2 * DAY or not can_divide(timeline, "year"):
        return None
    edges[0] = min(timeline.first, edges[1]) - DAY
    in_service = timeline.spread(timeline.service, edges)[1:] / _WHOLE_YEAR
    # Each year runs to the end of its last date.
    failures = timeline.failures(edges + 1)[1:]
    return (failures.tolist(), in_service.tolist()) if in_service.min() > 0 else None


def can_divide(timeline: Timeline, period: Period) -> bool:
    """Whether the failures' dates are known well enough to put them in such periods."""
    longest = 1.05 * MONTHS_IN[period] * YEAR / 12
    return not timeline.fleet.is_counted or float(np.median(timeline.service)) <= longest


def _fitting_period(timeline: Timeline) -> Period:
    months = (timeline.last - timeline.first) / YEAR * 12
    for period, longer in pairwise(MONTHS_IN):
        count = months / MONTHS_IN[period]
        readable = count <= _MOST_BY_DEFAULT and timeline.fleet.failure_count >= _FAILURES_WANTED * count
        if can_divide(timeline, period) and (readable or months / MONTHS_IN[longer] < _FEWEST_BY_DEFAULT):
            return period
    return "year"


def _cost(timeline: Timeline, edges: Floats, months: int, level: float) -> Bounded | None:
    fleet = timeline.fleet
    cost = np.where(fleet.failures_by_row > 0, np.nan_to_num(numbers_of(fleet, COST), posinf=0, neginf=0), 0)
    if cost.sum() <= 0:
        return None
    squares = cost**2 / np.maximum(fleet.failures_by_row, 1)
    total, dispersion = (
        timeline.totals(cost, edges),
        dispersion_of(timeline, timeline.position, cost, squares, months),
    )
    _, lower, upper = bounded_total(np.maximum(total, 0), timeline.totals(squares, edges), dispersion, level)
    # Credits can leave a period's cost below 0.
    return Bounded(total, np.minimum(lower, total), upper)

"""Failures that came back soon after a repair."""

from dataclasses import dataclass

import numpy as np

from core.estimation.calendar.timeline import DAY
from core.estimation.review.periods import ReviewedPeriods
from core.history.fleet import COST, numbers_of
from core.runtime.arrays import Integers

LONGEST_DAYS = 30
_SOON = 0.2
"""As a share of the usual gap of that part on that asset. Any longer, and most would be chance."""
_SAME_JOB = 0.5 * DAY
"""Orders closer than this are more likely one job than two failures."""


@dataclass(frozen=True, eq=False)
class Comeback:
    system: int
    part: int
    """-1 if the orders name none."""
    rows: Integers
    earlier: Integers
    """For each of `rows`, the failure that it followed."""
    days: float
    """The longest of the gaps."""


def find_comebacks(periods: ReviewedPeriods, part: Integers) -> list[Comeback]:
    """Of one part on one asset, or of any where the log names no parts. The most and dearest first."""
    timeline, fleet = periods.timeline, periods.timeline.fleet
    known = fleet.failed & (periods.of_row <= periods.current)
    rows = np.flatnonzero(known & (part >= 0) if (part >= 0).any() else known)
    key = fleet.system[rows] * (part.max() + 2) + part[rows] + 1
    order = np.lexsort((timeline.position[rows], key))
    rows, key = rows[order], np.unique(key[order], return_inverse=True)[1]
    opened = np.full(fleet.system_count, np.inf)
    np.minimum.at(opened, timeline.system, timeline.start)
    usual = (periods.edges[periods.current + 1] - opened[fleet.system[rows]]) / np.bincount(key)[key]
    gaps = np.diff(timeline.position[rows], prepend=0)
    back = (np.diff(key, prepend=-1) == 0) & (periods.of_row[rows] == periods.current)
    back &= (gaps >= _SAME_JOB) & (gaps <= np.minimum(_SOON * usual, LONGEST_DAYS * DAY))
    places = np.flatnonzero(back)
    found = [
        Comeback(
            int(fleet.system[rows[own[0]]]),
            int(part[rows[own[0]]]),
            rows[own],
            rows[own - 1],
            float(gaps[own].max()) / DAY,
        )
        for own in np.split(places, np.flatnonzero(np.diff(key[places])) + 1)
        if own.size
    ]
    cost = np.nan_to_num(numbers_of(fleet, COST))
    return sorted(found, key=lambda it: (-it.rows.size, -cost[it.rows].sum(), it.days))

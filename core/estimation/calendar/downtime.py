"""MTBF, MTTR and availability. Stops of one system that overlap count once."""

from dataclasses import dataclass

import numpy as np

from core.estimation.calendar.limits import (
    Bounded,
    Dispersion,
    bounded_total,
    dispersion_of,
    failure_dispersion,
    quotient,
)
from core.estimation.calendar.timeline import DAY, Timeline, age_stands_still, pieces
from core.history.fleet import DOWNTIME, Event, Fleet, numbers_of
from core.importing.layouts.records import DAYS_IN
from core.importing.spelling.vocabulary import time_unit
from core.runtime.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class Availability:
    """A value for each group: the fleet, its systems, or periods. Times are in the unit of age."""

    failures: Floats
    up: Floats
    down: Floats
    mtbf: Bounded
    """The time up for each failure."""
    mttr: Floats
    median_repair: Floats
    """The mean and the median of each failure's own downtime, where that is known."""
    share: Bounded
    """up / (up + down)."""


@dataclass(frozen=True, eq=False)
class Stops:
    """The spells in which systems stood still, joined where they overlap and cut where the records end."""

    system: Integers
    start: Floats
    stop: Floats
    length: Floats
    """In the unit of age."""
    overlap: float
    """The downtime that would have been counted twice."""


def has_downtime(fleet: Fleet) -> bool:
    """A column of zeros records nothing."""
    return bool((_own(fleet) > 0).any())


class Downtime:
    """Of a fleet that `has_downtime`. Preventive work counts towards downtime, but not towards MTTR."""

    def __init__(self, timeline: Timeline, level: float):
        fleet = timeline.fleet
        self._timeline, self._level, self._own = timeline, level, _own(fleet)
        self.stops = stops = _stops(timeline, self._own)
        self._stop_jumps = dispersion_of(timeline, stops.start, stops.length, stops.length**2)
        self._failure_jumps = failure_dispersion(timeline)
        unplanned = _stops(timeline, np.where(fleet.maintained, 0, self._own)) if fleet.pm_count else stops
        self.from_failures = float(unplanned.length.sum())
        """The downtime that would remain without preventive work."""
        self.unknown = int(fleet.failures_by_row[np.isnan(self._own)].sum())
        """The failures that have no downtime recorded."""
        self.unknown_pm = int(np.count_nonzero(fleet.maintained & np.isnan(self._own)))
        timed = np.flatnonzero(fleet.failed & ~np.isnan(self._own))
        self._shortest_first = timed[np.argsort(self._own[timed])]
        self.whole = self._of(
            np.zeros_like(fleet.system), np.zeros_like(stops.system), stops.length, np.array([fleet.exposure])
        )

    def by_system(self) -> Availability:
        fleet = self._timeline.fleet
        return self._of(fleet.system, self.stops.system, self.stops.length, fleet.exposure_by_system)

    def by_period(self, edges: Floats) -> Availability:
        """A stop that crosses an edge is shared between the periods."""
        timeline, stops = self._timeline, self.stops
        stop, period, share = pieces(stops.start, stops.stop, edges)
        exposure = timeline.spread(timeline.exposure, edges)
        return self._of(
            timeline.block_of(timeline.position, edges), period, stops.length[stop] * share, exposure
        )

    def _of(self, of_row: Integers, of_stop: Integers, lengths: Floats, exposure: Floats) -> Availability:
        """Given the time up, the time down is a sum of stops, whose limits give those of availability."""
        fleet, size = self._timeline.fleet, exposure.size
        counts, known = fleet.failures_by_row, (fleet.failures_by_row > 0) & ~np.isnan(self._own)
        failures = np.bincount(of_row, counts, size).astype(float)
        down, squares = (np.bincount(of_stop, lengths**power, size).astype(float) for power in (1, 2))
        up = exposure if age_stands_still(fleet) else np.maximum(exposure - down, 0)
        up = np.where(up > 1e-9 * exposure, up, 0)
        _, least, most = self._bounded(down, squares, self._stop_jumps)
        _, fewest, most_failures = self._bounded(failures, failures, self._failure_jumps)
        running = np.where(up > 0, up, np.nan)
        repairs = (
            np.bincount(of_row[known], values[known], size).astype(float) for values in (self._own, counts)
        )
        return Availability(
            failures,
            up,
            down,
            Bounded(*(quotient(running, count) for count in (failures, most_failures, fewest))),
            quotient(*repairs),
            _medians(of_row[self._shortest_first], self._own[self._shortest_first], size),
            Bounded(quotient(up, up + down), running / (up + most), running / (up + least)),
        )

    def _bounded(self, total: Floats, squares: Floats, dispersion: Dispersion) -> Bounded:
        return bounded_total(total, squares, dispersion, self._level)


def _own(fleet: Fleet) -> Floats:
    """For each row, the downtime of its job; NaN where that is not known."""
    lengths = numbers_of(fleet, DOWNTIME)
    jobs = (fleet.failed | fleet.maintained | (fleet.event == Event.COUNT.value)) & fleet.watched
    return np.where(jobs, np.where(np.isfinite(lengths) & (lengths >= 0), lengths, np.nan), 0)


def _stops(timeline: Timeline, own: Floats) -> Stops:
    fleet, rows = timeline.fleet, np.flatnonzero(own > 0)
    start, system = timeline.position[rows], fleet.system[rows]
    if fleet.is_counted:
        return Stops(system, start, start, np.minimum(own, fleet.time - fleet.start)[rows], 0.0)
    if age_stands_still(fleet) and not timeline.dated:
        return Stops(system, start, start, own[rows], 0.0)
    pace = (
        (fleet.days_per_unit or DAYS_IN.get(time_unit(fleet.time_unit), 1 / 24)) * DAY
        if timeline.dated
        else 1
    )
    closing = np.flatnonzero(np.isin(fleet.event, (Event.END, Event.PAUSE)))
    stop = np.minimum(start + own[rows] * pace, timeline.position[closing[np.searchsorted(closing, rows)]])
    stop = np.maximum(stop, start)
    # Walking along each system, a stop opens where the count of open jobs leaves 0, and closes on its return.
    moments, change = np.concatenate((start, stop)), np.repeat([1, -1], rows.size)
    # Complex numbers sort by system and then by moment, and quickly, as both halves are nearly in order.
    order = np.argsort(np.tile(system, 2) + 1j * moments, kind="stable")
    depth = np.cumsum(change[order])
    opens, closes = order[(depth == 1) & (change[order] == 1)], order[depth == 0]
    length = (moments[closes] - moments[opens]) / pace
    overlap = float(np.sum(stop - start) / pace - length.sum()) if opens.size < rows.size else 0.0
    return Stops(system[opens], moments[opens], moments[closes], length, max(overlap, 0.0))


def _medians(group: Integers, rising: Floats, size: int) -> Floats:
    ordered = np.append(rising[np.argsort(group.astype(np.min_scalar_type(size)), kind="stable")], np.nan)
    count = np.bincount(group, minlength=size)
    first = np.cumsum(count) - count
    return np.where(count > 0, (ordered[first + (count - 1) // 2] + ordered[first + count // 2]) / 2, np.nan)

"""How many of a part are used in a lead time, and the stock that covers them."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import gammaincinv

from core.estimation.calendar.timeline import by_date
from core.estimation.nonparametric.scatter import Scatter
from core.estimation.plan.changes import PartChanges, PartSite
from core.runtime.arrays import Floats, Integers

_PRIOR_CHANGES = 0.5
"""Jeffreys' prior for a rate."""
_FEWEST_BLOCKS, _MOST_BLOCKS = 8, 1_000
_A_REAL_SHIFT, _MOST_HALVINGS, _FEWEST_FOR_A_SHIFT = 0.01, 2, 16
_MOST_REPLAYED, _FEWEST_BEFORE, _REPLAYED_SHARE = 30, 3, 2 / 3
_LARGEST_SUM = 2**16


@dataclass(frozen=True, eq=False)
class PartUse:
    """Changes come at an uncertain rate, perhaps in bursts, and each takes some units."""

    rate: float
    """Of changes, for each unit of time."""
    burst: float
    sizes: Floats
    """The chance that a change takes 0, 1, 2 and so on units."""
    span: float = 0.0
    """How far back the rate looks."""
    rate_of_one: float = 0.0
    """The rate that one change in the records stands for."""

    @property
    def units(self) -> float:
        return float(self.sizes @ np.arange(self.sizes.size))

    def reorder_point(self, lead_time: float, service_level: float) -> int:
        """The least stock that covers a lead time with this chance: the changes are negative binomial."""
        mean = (self.rate + _PRIOR_CHANGES * self.rate_of_one) * lead_time
        if mean < 1e-12:
            return 0
        excess = self.burst * (1 + self.rate_of_one * lead_time) - 1
        squares = float(self.sizes @ np.arange(self.sizes.size) ** 2)
        centre, variance = mean * self.units, mean * (squares + excess * self.units**2)
        reach = centre + 12 * math.sqrt(variance) + 20 * (1 + excess) * self.sizes.size
        if reach > _LARGEST_SUM:
            return math.ceil(gammaincinv(centre**2 / variance, service_level) * variance / centre)
        count = 2 ** math.ceil(math.log2(reach))
        lack = 1 - np.fft.rfft(self.sizes, count)
        logs = -mean * (np.log(1 + excess * lack) / excess if excess > 1e-6 else lack)
        covered = np.cumsum(np.fft.irfft(np.exp(logs), count))
        return int(np.argmax(covered >= min(service_level, covered[-1]) - 1e-12))


class Replay(NamedTuple):
    """Lead times of the past, each with the reorder point that the records before it gave."""

    start: Floats
    used: Integers
    stocked: Integers

    @property
    def ran_out(self) -> int:
        return int(np.count_nonzero(self.used > self.stocked))


class SiteClock(NamedTuple):
    """Times in the unit of age, up to 0 for now, on one axis for all systems."""

    of_row: Floats
    system: Integers
    start: Floats
    stop: Floats
    exposure: Floats

    @classmethod
    def of(cls, site: PartSite) -> "SiteClock":
        fleet, service = site.fleet, site.service
        if service.now is not None and (timeline := by_date(fleet)):
            of_row, start, stop = (
                (dates - service.now) / service.pace
                for dates in (timeline.position, timeline.start, timeline.stop)
            )
            return cls(of_row, timeline.system, start, stop, timeline.exposure)
        now, (system, start, stop) = fleet.end + service.lag, fleet.windows
        return cls(
            fleet.time - now[fleet.system], system, start - now[system], stop - now[system], stop - start
        )


@dataclass(frozen=True, eq=False)
class Demand:
    changes: PartChanges
    clock: SiteClock
    is_rising: bool = False
    """Known from all the records, so the replay does not use it."""
    _replays: dict[tuple[float, float], Replay] = field(default_factory=dict)
    _usages: dict[float, PartUse] = field(default_factory=dict)

    @cached_property
    def holders(self) -> int:
        return int(np.count_nonzero(self.changes.holders & self.changes.site.in_service))

    @property
    def span(self) -> float:
        return float(-self._exposure[0][0])

    def usage(self, lead_time: float) -> PartUse:
        if lead_time not in self._usages:
            self._usages[lead_time] = self._usage(0.0, lead_time, self.holders, int(self.is_rising))
        return self._usages[lead_time]

    def replay(self, lead_time: float, service_level: float) -> Replay:
        if (key := (lead_time, service_level)) not in self._replays:
            count = math.floor(min(_REPLAYED_SHARE * self.span / lead_time, 1e9)) if lead_time else 0
            starts = -lead_time * np.linspace(count, 1, min(count, _MOST_REPLAYED)).round()
            watched = self._watched(starts + lead_time) - self._watched(starts)
            is_fair = (watched > 0) & (self._before(starts) >= _FEWEST_BEFORE)
            starts, watched = starts[is_fair], watched[is_fair]
            stocked = [
                self._usage(start, lead_time, each / lead_time).reorder_point(lead_time, service_level)
                for start, each in zip(starts.tolist(), watched.tolist(), strict=True)
            ]
            total = np.append(0, np.cumsum(self._in_order[1]))
            used = total[self._before(starts + lead_time)] - total[self._before(starts)]
            self._replays[key] = Replay(starts, used, np.array(stocked, np.intp))
        return self._replays[key]

    def _usage(self, now: float, lead_time: float, holders: float, least_halvings: int = 0) -> PartUse:
        """From the records up to `now`; or from their later half or quarter, if the rate has shifted."""
        span = (self.span + now) / 2**least_halvings
        for halvings in range(least_halvings, _MOST_HALVINGS + 1):
            blocks = 2 * round(min(max(span / max(lead_time, 1e-100), _FEWEST_BLOCKS), _MOST_BLOCKS) / 2)
            edges = np.linspace(now - span, now, blocks + 1)
            before = self._before(edges) * (edges > 1e-9 * span - self.span)
            counts, watched = np.diff(before), np.diff(self._watched(edges))
            if halvings == _MOST_HALVINGS or not _has_shifted(counts, watched):
                break
            span /= 2
        count, exposure = int(counts.sum()), max(float(watched.sum()), 1e-100)
        scatter = Scatter.of(counts - watched * count / exposure, count * (1 - 1 / blocks))
        sizes = np.bincount(self._in_order[1][: before[-1]]) / before[-1] if before[-1] else sizes_of(1)
        return PartUse(count * holders / exposure, scatter.burst, sizes, span, holders / exposure)

    def _before(self, times: Floats) -> Integers:
        """The changes up to and at each time."""
        return np.searchsorted(self._in_order[0], times + 1e-9 * self.span, "right")

    def _watched(self, times: Floats) -> Floats:
        watched: Floats = np.interp(times, *self._exposure)
        return watched

    @cached_property
    def _in_order(self) -> tuple[Floats, Integers]:
        times = self.clock.of_row[self.changes.rows]
        order = np.argsort(times, kind="stable")
        return times[order], self.changes.units[order]

    @cached_property
    def _exposure(self) -> tuple[Floats, Floats]:
        """The holders' watched time, summed up to each moment at which their number changes."""
        clock = self.clock
        own = self.changes.holders[clock.system] & (clock.stop > clock.start)
        start, stop = clock.start[own], clock.stop[own]
        pace = clock.exposure[own] / (stop - start)
        times, place = np.unique(np.concatenate((start, stop, [0.0])), return_inverse=True)
        running = np.cumsum(np.bincount(place, np.concatenate((pace, -pace, [0.0]))))[:-1]
        return times, np.append(0.0, np.cumsum(np.where(running > 1e-9, running, 0) * np.diff(times)))


def sizes_of(units: float) -> Floats:
    """With this mean, on the whole numbers next to it."""
    sizes: Floats = np.maximum(1 - np.abs(np.arange(math.ceil(units) + 1) - units), 0.0)
    return sizes


def _has_shifted(counts: Integers, watched: Floats) -> bool:
    """Whether the later half of the blocks has another rate than the earlier."""
    halves, exposure = counts.reshape(2, -1), watched.reshape(2, -1)
    (earlier, later), lengths = halves.sum(axis=1).tolist(), exposure.sum(axis=1)
    if earlier + later < _FEWEST_FOR_A_SHIFT or lengths.min() <= 0:
        return False
    residuals = halves - exposure * (halves.sum(axis=1) / lengths)[:, None]
    scatter = Scatter.of(residuals.ravel(), (earlier + later) * (1 - 2 / counts.size), counts.size - 2)
    share = lengths[1] / lengths.sum()
    score = (later - share * (earlier + later)) / math.sqrt((earlier + later) * share * (1 - share))
    return scatter.evidence(score).rejects(1 - _A_REAL_SHIFT)

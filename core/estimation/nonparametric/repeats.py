"""Failures that follow closely on the one before, and systems whose gaps keep shrinking."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from core.history.fleet import Fleet
from core.history.same_time import recording_step
from core.history.watching import window_of_row
from core.runtime.arrays import Floats, Integers

_SOON = 0.2
"""As a share of the usual gap. Any longer, and most of the repeats would be chance."""
_ROUND_DAYS = (*(minutes / 1440 for minutes in (1, 5, 15, 30, 60, 240, 720)), 1, 2, 3, 7, 14, 30)
_FEWEST_GAPS, _MOST_GAPS = 6, 10
_FALSE_ALARMS = 0.005


@dataclass(frozen=True, eq=False)
class Repeats:
    within: float
    """How soon a failure must follow to count, in the unit of age."""
    rows: Integers
    earlier: Integers
    """For each, the row of the failure that it followed."""
    each_by_chance: Floats
    """How many each system would have if its failures fell at random over its record."""

    @property
    def by_chance(self) -> float:
        return float(self.each_by_chance.sum())


@dataclass(frozen=True, eq=False)
class Shrinking:
    system: int
    gaps: Floats
    """The latest, in order."""


def find_repeats(fleet: Fleet, failures: Integers | None = None) -> Repeats:
    """Among the rows `failures`, or all."""
    rows = np.flatnonzero(fleet.failed) if failures is None else failures
    window, length = window_of_row(fleet)[rows], fleet.windows.length
    counts, follows = np.bincount(window, minlength=length.size), np.diff(window) == 0
    if not follows.any():
        return Repeats(0.0, rows[:0], rows[:0], np.zeros(fleet.system_count))
    within = _round(fleet, _SOON * float(np.median((length / np.maximum(counts, 1))[window[1:][follows]])))
    step = recording_step(fleet)
    within *= within > 0.999 * step
    # Rounded gaps are whole steps, and each stands for those up to half a step longer.
    reach = (np.floor(within / step + 1e-6) + 0.5) * step
    close = follows & (np.diff(fleet.time[rows]) < reach)
    missed = (1 - reach / np.maximum(length, reach)) ** counts
    by_chance = np.bincount(
        fleet.windows.system, np.maximum(counts - 1, 0) * (1 - missed), fleet.system_count
    )
    return Repeats(within, rows[1:][close], rows[:-1][close], by_chance.astype(float))


def _round(fleet: Fleet, time: float) -> float:
    if fleet.time_unit == "days" and time >= _ROUND_DAYS[0]:
        return max(days for days in _ROUND_DAYS if days <= time)
    return float(f"{time:.1g}")


def find_shrinking(fleet: Fleet) -> Shrinking | None:
    """The system whose latest gaps shrink most clearly, if chance would seldom give the fleet such a one.

    Without a trend, every order of a system's gaps is equally likely, whatever their distribution. So this
    can tell from six gaps what Laplace's test cannot.
    """
    rows = np.flatnonzero(fleet.failed)
    system, window = fleet.system[rows], window_of_row(fleet)[rows]
    first = np.diff(window, prepend=-1) != 0
    gaps = np.where(first, fleet.time[rows], np.diff(fleet.time[rows], prepend=0))
    # Only a gap within the present window is whole, or one from new. Orders of one time are one failure.
    whole = (window == window_of_row(fleet)[fleet.last_row][system]) & (gaps > 0)
    whole &= ~first | (fleet.windows.start[window] == 0)
    rows, system, gaps = rows[whole], system[whole], gaps[whole]
    counts = np.bincount(system, minlength=fleet.system_count)
    tried = np.flatnonzero(counts >= _FEWEST_GAPS)
    if not tried.size:
        return None
    sizes, last = np.minimum(counts[tried], _MOST_GAPS), np.cumsum(counts)[tried] - 1
    back = np.arange(_MOST_GAPS)
    latest = np.where(back < sizes[:, None], gaps[np.maximum(last[:, None] - back, 0)], np.nan)
    no_shorter = np.triu(latest[:, :, None] >= latest[:, None, :] * (1 - 1e-9), 1).sum(axis=(1, 2))
    chance = _chance_of_so_few()[sizes, no_shorter]
    # A long wait since the last failure has ended the run.
    chance[fleet.end[tried] - fleet.time[rows[last]] > np.nanmedian(latest, axis=1)] = 1
    best = int(chance.argmin())
    if chance[best] * tried.size >= _FALSE_ALARMS:
        return None
    return Shrinking(int(tried[best]), latest[best, : sizes[best]][::-1])


@cache
def _chance_of_so_few() -> Floats:
    """At [n, k], the share of the orders of n things that have at most k pairs out of order."""
    shares = np.zeros((_MOST_GAPS + 1, _MOST_GAPS**2))
    shares[0, 0] = 1
    for size in range(1, _MOST_GAPS + 1):
        shares[size] = np.convolve(shares[size - 1], np.full(size, 1 / size))[: shares.shape[1]]
    return shares.cumsum(axis=1)

"""A fleet laid along one axis, of age or of date, so that it can be cut into periods."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.history.fleet import DATE, Fleet
from core.history.watching import window_of_row
from core.runtime.arrays import Flags, Floats, Integers

DAY = 86_400.0
YEAR = 365.25 * DAY
# Dates are written with four digits.
_EARLIEST, _LATEST = -1969 * YEAR, 8029 * YEAR
_OLDER_THAN_THE_LOG = 0.25
"""Only an in-service date makes a system so. Those that came later cannot be told from the undated."""


class Cells(NamedTuple):
    """The parts into which some edges cut the spells. Each has some exposure."""

    system: Integers
    block: Integers
    exposure: Floats
    failures: Floats

    def take(self, which: Flags) -> "Cells":
        return Cells(self.system[which], self.block[which], self.exposure[which], self.failures[which])


@dataclass(frozen=True, eq=False)
class Timeline:
    """Spells of observation, over each of which age passes evenly.

    An interval of counts is never divided, so it stands as a spell of no length at its middle.
    """

    fleet: Fleet
    dated: bool
    """If so, positions are seconds since 1970; if not, ages."""
    position: Floats
    """For each row of the fleet."""
    spell: Integers
    """For each row, the spell that holds it."""
    system: Integers
    start: Floats
    stop: Floats
    exposure: Floats
    """For each spell, in the unit of age."""
    service: Floats
    """For each spell, the stretch of the axis that it stands for."""

    @cached_property
    def first(self) -> float:
        return float(np.min(self.start + self.stop - self.service)) / 2

    @cached_property
    def last(self) -> float:
        return float(np.max(self.start + self.stop + self.service)) / 2

    @property
    def last_moment(self) -> float:
        """Intervals of counts stop as the next day begins."""
        return self.last - self.fleet.is_counted

    def block_of(self, positions: Floats, edges: Floats) -> Integers:
        """A date on an edge opens its period, and an age on an edge closes it. The outer blocks are open."""
        return np.searchsorted(edges[1:-1], positions, "right" if self.dated else "left")

    def would_divide(self, edges: Floats) -> bool:
        """Whether any of these edges lies inside an interval of counts."""
        if not self.fleet.is_counted:
            return False
        # A little short of its ends, which are rounded.
        reach = 0.499 * self.service
        return bool(
            np.any(np.searchsorted(edges, self.start - reach) < np.searchsorted(edges, self.start + reach))
        )

    def failures(self, edges: Floats) -> Floats:
        return self.totals(self.fleet.failures_by_row.astype(float), edges)

    def totals(self, amounts: Floats, edges: Floats) -> Floats:
        """In each block, the sum of an amount that each row has."""
        return np.bincount(self.block_of(self.position, edges), amounts, edges.size - 1).astype(float)

    def spread(self, amounts: Floats, edges: Floats) -> Floats:
        """In each block, the sum of an amount that lies evenly over each spell."""
        size, (first, last) = edges.size - 1, _reach(self.start, self.stop, edges)
        totals = np.bincount(first, amounts * (first == last), size).astype(float)
        long = first < last
        first, last, start, stop = first[long], last[long], self.start[long], self.stop[long]
        density = amounts[long] / (stop - start)
        totals += np.bincount(first, density * (edges[first + 1] - start), size)
        totals += np.bincount(last, density * (stop - edges[last]), size)

        def passing(weights: Floats) -> Floats:
            return np.cumsum(np.bincount(first + 1, weights, size) - np.bincount(last, weights, size))

        # The count is exact, so rounding cannot leave a trace in a block that no spell crosses.
        crossed = passing(np.sign(density)) > 0
        totals += np.where(crossed, passing(density), 0) * np.diff(edges)
        return totals

    def cells(self, edges: Floats, counts: Integers | Floats | None = None) -> Cells:
        """`counts` gives the failures of each row, where not all are to count."""
        counts = self.fleet.failures_by_row if counts is None else counts
        spell, block, share = pieces(self.start, self.stop, edges)
        count = np.bincount(spell, minlength=self.start.size)
        opening = np.cumsum(count) - count
        rows = np.flatnonzero(counts)
        own = self.spell[rows]
        # A failure at the very end of a spell may lie on an edge, beyond which there is no exposure.
        within = np.clip(self.block_of(self.position[rows], edges) - block[opening[own]], 0, count[own] - 1)
        failures = np.bincount(opening[own] + within, counts[rows], spell.size)
        exposure = share * self.exposure[spell]
        kept = exposure > 0
        return Cells(self.system[spell][kept], block[kept], exposure[kept], failures[kept].astype(float))


def pieces(start: Floats, stop: Floats, edges: Floats) -> tuple[Integers, Integers, Floats]:
    """Spans cut at the edges: for each piece its span, its block, and its share of the span."""
    first, last = _reach(start, stop, edges)
    count = last - first + 1
    span = np.repeat(np.arange(start.size), count)
    block = np.arange(span.size) - (np.cumsum(count) - count - first)[span]
    length = np.minimum(stop[span], edges[block + 1]) - np.maximum(start[span], edges[block])
    share = np.divide(length, (stop - start)[span], out=np.ones(span.size), where=count[span] > 1)
    return span, block, share


def _reach(start: Floats, stop: Floats, edges: Floats) -> tuple[Integers, Integers]:
    first = np.searchsorted(edges[1:-1], start, "right")
    return first, np.maximum(np.searchsorted(edges[1:-1], stop, "left"), first)


def by_age(fleet: Fleet) -> Timeline:
    return _evenly(fleet, False, np.zeros(fleet.system_count), 1.0)


def by_date(fleet: Fleet) -> Timeline | None:
    """None if the history has no dates."""
    if age_stands_still(fleet):
        timeline = _between_dates(fleet)
    elif fleet.days_per_unit and not np.isnat(fleet.started).any():
        timeline = _evenly(fleet, True, fleet.started.astype(float), fleet.days_per_unit * DAY)
    else:
        return None
    return timeline if _EARLIEST < timeline.first <= timeline.last < _LATEST else None


def last_day(fleet: Fleet) -> str:
    """Of the records, as 2024-03-31. Empty if they have no dates."""
    timeline = by_date(fleet)
    return str(np.datetime64(round(timeline.last_moment), "s").astype("datetime64[D]")) if timeline else ""


def has_dates(fleet: Fleet) -> bool:
    return by_date(fleet) is not None


def ages_are_known(fleet: Fleet) -> bool:
    """Without in-service dates or meters, an age is only the time since the records began."""
    if not any(note.code == "assumed-start" for note in fleet.notes):
        return True
    # Some systems lack a date. Each of those was put at age 0 on the first day, or at its own first record.
    _, alike, counts = np.unique(fleet.started, return_inverse=True, return_counts=True)
    return bool(np.mean((fleet.entry > 0) & (alike != counts.argmax())) > _OLDER_THAN_THE_LOG)


def age_stands_still(fleet: Fleet) -> bool:
    """Whether age leaves out the time in which a system is down, as a meter does."""
    return DATE in fleet.columns


def months_of(timeline: Timeline, length: int = 1) -> Floats:
    """The edges of the months, quarters or years (`length` in months) that a dated timeline touches."""
    ends = np.array([timeline.first, max(timeline.first, timeline.last - 1)])
    ends[1] = np.max(timeline.position[timeline.fleet.failures_by_row > 0], initial=ends[1])
    first, last = ends.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64) // length
    return (np.arange(first, last + 2) * length).astype("datetime64[M]").astype("datetime64[s]").astype(float)


def _evenly(fleet: Fleet, dated: bool, origin: Floats, pace: float) -> Timeline:
    def place(system: Integers, ages: Floats) -> Floats:
        position = origin[system] + ages * pace
        # To the second, or midnight on the first could fall in the month before.
        return np.rint(position) if dated else position

    if fleet.is_counted:
        middle = place(fleet.system, (fleet.start + fleet.time) / 2)
        return _of_rows(fleet, dated, middle, middle, middle, (fleet.time - fleet.start) * pace)
    system, start, stop = fleet.windows
    return Timeline(
        fleet,
        dated,
        place(fleet.system, fleet.time),
        window_of_row(fleet),
        system,
        place(system, start),
        place(system, stop),
        stop - start,
        (stop - start) * pace,
    )


def _between_dates(fleet: Fleet) -> Timeline:
    """Each row has its own date. A row without one, and the entry, follow at the system's usual pace."""
    dates, system = fleet.columns[DATE].astype(float), fleet.system
    known = np.isfinite(dates)

    def extent(values: Floats) -> Floats:
        given = np.where(known, values, np.nan)
        return np.fmax.reduceat(given, fleet.first_row) - np.fmin.reduceat(given, fleet.first_row)

    seconds, ages = np.nan_to_num(extent(dates)), np.nan_to_num(extent(fleet.time))
    pace = np.full(ages.size, (fleet.days_per_unit or 0) * DAY or seconds.sum() / (ages.sum() or 1))
    if not fleet.days_per_unit:
        np.divide(seconds, ages, out=pace, where=ages > 0)
    rows = np.arange(dates.size)
    before = np.maximum.accumulate(np.where(known, rows, 0))
    after = np.minimum.accumulate(np.where(known, rows, rows[-1])[::-1])[::-1]
    nearest = np.where(known[before] & (system[before] == system), before, after)
    position = np.rint(dates[nearest] + (fleet.time - fleet.time[nearest]) * pace[system])
    position[system[nearest] != system] = np.nan
    # Jobs during one stop share an age, and so may be in any order of date.
    stop = position[np.lexsort((position, system))]
    opening = np.rint(stop[fleet.first_row] - (fleet.time[fleet.first_row] - fleet.entry) * pace)
    born = np.where(np.isnat(fleet.started), np.nan, fleet.started.astype(float))
    # A meter that was already high when the records began must not add months in which nothing failed.
    opening = (
        np.maximum(opening, np.min(dates[known], initial=_LATEST)) if not fleet.days_per_unit else opening
    )
    opening = np.where((fleet.entry == 0) & ~np.isnan(born), born, np.fmax(opening, born))
    start = np.roll(stop, 1)
    start[fleet.first_row] = np.minimum(opening, stop[fleet.first_row])
    return _of_rows(fleet, True, position, start, stop, stop - start)


def _of_rows(
    fleet: Fleet, dated: bool, position: Floats, start: Floats, stop: Floats, service: Floats
) -> Timeline:
    """A spell for each watched stretch in which the system aged. Other rows join the spell before."""
    exposure = fleet.time - fleet.start
    kept = fleet.watched & ((exposure > 0) | (service > 0))
    kept[fleet.first_row[np.add.reduceat(kept, fleet.first_row) == 0]] = True
    system = fleet.system[kept]
    aged = np.maximum.accumulate(np.where(kept & (exposure > 0), np.cumsum(kept) - 1, 0))
    spell = np.maximum(aged, np.searchsorted(system, fleet.system))
    return Timeline(
        fleet, dated, position, spell, system, start[kept], stop[kept], exposure[kept], service[kept]
    )

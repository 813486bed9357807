"""The calendar months or quarters up to the one under review."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from core.estimation.calendar.periods import MONTHS_IN, can_divide
from core.estimation.calendar.timeline import DAY, YEAR, Timeline, by_date, months_of
from core.estimation.forecasting.stored import days_of
from core.history.fleet import Fleet
from core.runtime.arrays import Flags, Floats, Integers
from core.runtime.errors import InputError

ReviewPeriod = Literal["month", "quarter"]

FEWEST_BEFORE = 3
"""The sound periods that it takes to say what is usual."""
_LONGEST_SILENCE, _SILENCES_SEEN = 7 * DAY, 3
"""A log ends at its last order. A quiet end of a period is believed if the year had others as long."""
_ENDING = re.compile(r"(\d{4})(?:-(\d\d?)(?:-(\d\d?))?|[ -]?Q([1-4]))", re.IGNORECASE)
_MONTH_NAMES = "January February March April May June July August September October November December"


@dataclass(frozen=True, eq=False)
class ReviewedPeriods:
    """Each array has a value for each period of the records, and `edges` one more."""

    timeline: Timeline
    period: ReviewPeriod
    edges: Floats
    current: int
    is_whole: Flags

    @property
    def months(self) -> int:
        return MONTHS_IN[self.period]

    @cached_property
    def of_row(self) -> Integers:
        return self.timeline.block_of(self.timeline.position, self.edges)

    @cached_property
    def stretch(self) -> Floats:
        """What makes up for the quiet days that the records lack of a period that is taken as whole."""
        covered = np.diff(np.clip(self.edges, self.timeline.first, self.timeline.last))
        return np.where(self.is_whole, np.diff(self.edges) / np.maximum(covered, 1), 1.0)

    @cached_property
    def service(self) -> Floats:
        """The days for which systems were observed, added up."""
        return self.timeline.spread(self.timeline.service, self.edges) * self.stretch / DAY

    @cached_property
    def is_doubted(self) -> Flags:
        """Whether records seem to be missing. An export of open orders has lost all its past."""
        doubted = np.zeros(self.is_whole.size, bool)
        for doubt in self.timeline.fleet.provenance.doubts:
            first, last = np.array([doubt.first, doubt.last], "datetime64[s]").astype(float)
            doubted |= (doubt.kind == "open-orders") | ((self.edges[:-1] <= last) & (self.edges[1:] > first))
        return doubted

    def sound_before(self, place: int, months: int) -> Integers:
        """The whole, undoubted periods in so many months before one. None, if they are too few to go by."""
        earlier = np.arange(max(place - months // self.months, 0), place)
        sound = earlier[self.is_whole[earlier] & ~self.is_doubted[earlier] & (self.service[earlier] > 0)]
        return sound if sound.size >= FEWEST_BEFORE else sound[:0]

    def days(self, place: int) -> tuple[str, str]:
        return days_of(_month_of(self.edges[place]), self.months)

    def name(self, place: int) -> str:
        return _name_of(_month_of(self.edges[place]), self.period)


def periods_on_record(fleet: Fleet, period: ReviewPeriod) -> list[tuple[str, str]]:
    """The last day and the name of each."""
    timeline = by_date(fleet)
    months = map(_month_of, months_of(timeline, MONTHS_IN[period])[:-1]) if timeline else ()
    return [(days_of(month, MONTHS_IN[period])[1], _name_of(month, period)) for month in months]


def _name_of(first: np.datetime64, period: ReviewPeriod) -> str:
    year, month = divmod(int(first.astype(int)), 12)
    return f"{_MONTH_NAMES.split()[month] if period == 'month' else f'Q{month // 3 + 1}'} {1970 + year}"


def day_of(seconds: float) -> str:
    return str(np.datetime64(round(seconds), "s").astype("datetime64[D]"))


def reviewed_periods(fleet: Fleet, period: ReviewPeriod, ending: str = "") -> ReviewedPeriods:
    """`ending` is any date of the period under review. Without it, that is the last whole one."""
    timeline = by_date(fleet)
    if timeline is None:
        raise InputError("A review needs the date of each failure. Import a file that has a column of dates.")
    if not can_divide(timeline, period):
        raise InputError(f"The failures were counted over intervals longer than a {period}.")
    edges = months_of(timeline, MONTHS_IN[period])
    jobs = timeline.position[(fleet.failures_by_row > 0) | fleet.maintained]
    whole = edges[:-1] >= timeline.first - _unseen(jobs - timeline.first)
    # Records that end on a date stop as that day begins.
    whole &= edges[1:] - DAY <= timeline.last + _unseen(timeline.last - jobs)
    span = f"The records run from {day_of(timeline.first)} to {day_of(timeline.last_moment)}"
    if ending.strip():
        current = int(np.searchsorted(edges, _seconds_of(ending), "right")) - 1
        if not 0 <= current < whole.size:
            raise InputError(f"{span}, so they have no {period} that holds {ending.strip()}.")
    elif whole.any():
        current = int(np.flatnonzero(whole)[-1])
    else:
        raise InputError(f"{span}, which holds no whole {period}. Give an ending date to review part of one.")
    return ReviewedPeriods(timeline, period, edges, current, whole)


def _unseen(inwards: Floats) -> float:
    """How far the records may reach past one of their ends, given each job's distance from that end."""
    silences = np.sort(np.diff(np.sort(inwards[inwards < YEAR])))
    if silences.size < _SILENCES_SEEN or inwards.min() >= DAY:
        return 1.0
    return float(np.clip(silences[-_SILENCES_SEEN] - DAY, DAY - 1, _LONGEST_SILENCE))


def _month_of(seconds: float) -> np.datetime64:
    return np.datetime64(day_of(seconds)[:7], "M")


def _seconds_of(ending: str) -> float:
    refusal = InputError(f"“{ending}” is not a date. Write it as 2024-03-31, 2024-03 or 2024 Q1.")
    if not (found := _ENDING.fullmatch(ending.strip())):
        raise refusal
    year, month, day, quarter = (int(part or 0) for part in found.groups())
    try:
        return float(np.datetime64(f"{year:04}-{month or 3 * quarter:02}-{day or 1:02}", "s").astype(float))
    except ValueError:
        raise refusal from None

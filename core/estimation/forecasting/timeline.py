"""The axis along which a forecast continues the history: dates where the data has them."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from core.history.fleet import Fleet
from core.runtime import wording
from core.runtime.arrays import Floats

_EVEN_PERIODS = 12
_DAY = 86_400
_CALENDAR = (("M", "Month", 85, 5 * 366), ("Y", "Year", 5 * 366, 100 * 366))
"""Each unit of the calendar, with the days of horizon for which it serves."""


@dataclass(frozen=True, eq=False)
class Timeline:
    dated: bool
    """If so, positions are seconds since 1970; if not, times from the end of each system's records."""
    past: Floats
    """The position of each row of the fleet; NaN where it has none."""
    future: Floats
    """The positions of now and of the end of each period."""
    heading: str
    periods: tuple[str, ...]
    lag: float = 0.0
    """By how much age the records of some system in service stop before now."""

    @property
    def edges(self) -> Floats:
        edges: Floats = (self.future - self.future[0]) / (self.future[-1] - self.future[0])
        return edges


def timeline_of(fleet: Fleet, horizon: float) -> Timeline:
    days = horizon * (fleet.days_per_unit or 0)
    if np.isnat(fleet.started).any() or not fleet.days_per_unit or not 1e-3 < days < _CALENDAR[-1][-1]:
        future = np.linspace(0, horizon, _EVEN_PERIODS + 1)
        past = np.where(fleet.retired[fleet.system], np.nan, fleet.time - fleet.end[fleet.system])
        return Timeline(False, past, future, fleet.axis_label("Time ahead"), _spans(future))
    seconds = fleet.days_per_unit * _DAY
    past = fleet.started.astype(np.int64)[fleet.system] + fleet.time * seconds
    ends = past[fleet.last_row][~fleet.retired]
    now, lag = float(np.rint(ends.max())), float(np.ptp(ends)) / seconds
    last = now + days * _DAY
    for unit, heading, fewest, most in _CALENDAR:
        if fewest <= days < most:
            first, final = np.array([now, last - 1]).astype("datetime64[s]").astype(f"datetime64[{unit}]")
            named = np.arange(first, final + 1)
            future = np.concatenate(([now], named[1:].astype("datetime64[s]").astype(np.int64), [last]))
            labels = [str(period) for period in named]
            bounds = np.array([first, final + 1]).astype("datetime64[s]").astype(np.int64)
            for side, bound in zip((0, -1), bounds, strict=True):
                labels[side] += " (part)" * bool(abs(future[side] - bound) >= _DAY)
            return Timeline(True, past, future, heading, tuple(labels), lag)
    spans = _spans(np.linspace(0, horizon, _EVEN_PERIODS + 1))
    future = np.linspace(now, last, _EVEN_PERIODS + 1)
    return Timeline(True, past, future, fleet.axis_label("Time ahead"), spans, lag)


def _spans(times: Floats) -> tuple[str, ...]:
    return tuple(f"{wording.number(start)} to {wording.number(stop)}" for start, stop in pairwise(times))

"""Which systems are still running, and when their records stop."""

from dataclasses import dataclass, replace

import numpy as np

from core.estimation.calendar.timeline import DAY, age_stands_still, by_date
from core.history.fleet import Fleet
from core.history.strays import last_real_ages, silences
from core.runtime.arrays import Floats, Integers

_LATELY = 0.25
_MOST_STAND_INS = 8


@dataclass(frozen=True, eq=False)
class Service:
    fleet: Fleet
    """Each system that fell silent is retired at its last real record."""
    silent: tuple[str, ...]
    lag: Floats
    """For each system, how long before now its records stop, in the unit of age."""
    now: float | None
    """In seconds since 1970, if the history has dates."""
    pace: float
    """The seconds in a unit of age; for a meter, on average."""

    @property
    def all_retired(self) -> bool:
        return bool(self.fleet.retired.all())

    @property
    def quiet(self) -> tuple[str, ...]:
        """In service, but with no record for implausibly long."""
        fleet = self.fleet
        # Once other parts' work is taken out, a silence no longer shows that the records stopped.
        found = silences(fleet) if fleet.last_real_ages is None else {}
        return tuple(
            name for name, gone in zip(fleet.names, fleet.retired, strict=True) if name in found and not gone
        )

    @property
    def systems(self) -> Integers:
        """Those in service. If there is none, a few of the last to go, from the soundest to the worst."""
        fleet = self.fleet
        if not self.all_retired:
            return np.flatnonzero(~fleet.retired)
        last = np.flatnonzero(self.lag <= _LATELY * np.max(fleet.end + self.lag - fleet.entry))
        rates = fleet.failures_by_system[last] / np.maximum(fleet.exposure_by_system[last], 1e-100)
        count = min(last.size, _MOST_STAND_INS)
        ranks = ((np.arange(count) + 0.5) * last.size / count).astype(np.intp)
        return np.sort(last[np.argsort(rates, kind="stable")[ranks]])


def service_of(fleet: Fleet, *, keep_silent: bool = False) -> Service:
    real = {} if keep_silent else last_real_ages(fleet)
    ends = np.array([real.get(name, np.inf) for name in fleet.names])
    silent = ends < fleet.end
    names = tuple(name for name, quiet in zip(fleet.names, silent.tolist(), strict=True) if quiet)
    if names:
        fleet = replace(fleet.until(ends), retired=fleet.retired | silent)
    pace, timeline = seconds_per_unit(fleet), by_date(fleet)
    if timeline is None or not pace:
        return Service(fleet, names, _undated_lag(fleet), None, 0.0)
    stops = np.full(fleet.system_count, timeline.first)
    np.maximum.at(stops, timeline.system, (timeline.start + timeline.stop + timeline.service) / 2)
    if not age_stands_still(fleet):
        stops = fleet.started.astype(float) + fleet.end * pace
    return Service(fleet, names, (stops.max() - stops) / pace, float(np.rint(stops.max())), pace)


def seconds_per_unit(fleet: Fleet) -> float:
    """For a meter, the average over the records. 0 if the history does not say."""
    if age_stands_still(fleet) and (timeline := by_date(fleet)) and timeline.exposure.any():
        return float(timeline.service.sum() / timeline.exposure.sum())
    return (fleet.days_per_unit or 0.0) * DAY


def _undated_lag(fleet: Fleet) -> Floats:
    """Records stop now, unless a retirement or a failure stopped them: those began with the longest.

    Taking records that stop at a failure to stop now would show all those failures as a sudden rise.
    """
    stopped = fleet.retired.copy()
    stopped[fleet.system[fleet.failed & (fleet.time == fleet.end[fleet.system])]] = True
    windows = fleet.end - fleet.entry
    return np.where(stopped, windows.max() - windows, 0.0)

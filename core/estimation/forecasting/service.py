"""Which systems are still running, and when their records stop."""

from dataclasses import dataclass, replace

import numpy as np

from core.estimation.calendar.timeline import DAY, age_stands_still, by_date
from core.history.fleet import Event, Fleet
from core.history.lapses import QUIET_DAYS, last_signs
from core.runtime.arrays import Floats, Integers

_LATELY = 0.25
_MOST_STAND_INS = 8


@dataclass(frozen=True, eq=False)
class Service:
    fleet: Fleet
    silent: tuple[str, ...]
    """Retired by the import, only because their records stop."""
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
        """In service by the records, but with no event for implausibly long."""
        fleet = self.fleet
        rows = np.flatnonzero(fleet.failed | fleet.maintained | (fleet.event == Event.CHANGE.value))
        lengths = (fleet.time - fleet.start) * fleet.watched
        watched = np.cumsum(lengths)
        watched -= (watched - lengths)[fleet.first_row][fleet.system]
        day = DAY / self.pace if self.pace else 0.0
        silence = fleet.exposure_by_system - last_signs(
            fleet.system[rows], watched[rows], fleet.exposure_by_system, day
        )
        return tuple(fleet.names[it] for it in np.flatnonzero((silence > QUIET_DAYS * day) & ~fleet.retired))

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
    gone = set(fleet.provenance.silent)
    silent = fleet.retired & np.array([name in gone for name in fleet.names])
    if keep_silent and silent.any():
        fleet = replace(fleet, retired=fleet.retired & ~silent)
    names = tuple(fleet.names[it] for it in np.flatnonzero(silent & fleet.retired))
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

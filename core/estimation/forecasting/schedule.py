"""What lies before the systems: how long each is followed, and when it gets preventive work."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from core.estimation.models.simulation import Legs
from core.estimation.prediction.practice import last_pm_ages
from core.history.fleet import Fleet
from core.runtime import wording
from core.runtime.arrays import Floats, Integers
from core.runtime.errors import InputError

_MOST_JOBS_EACH, _MOST_JOBS = 5_000, 2_000_000


@dataclass(frozen=True, eq=False)
class Schedule:
    systems: Integers
    """Positions in the fleet, rising. The other arrays but `legs` have an entry for each."""
    span: Floats
    legs: Legs
    first_leg: Integers
    last_leg: Integers

    @classmethod
    def of(cls, fleet: Fleet, systems: Integers, span: Floats, owner: Integers, ages: Floats) -> Self:
        """With preventive jobs at `ages`, each on the system at the position `owner` of `systems`."""
        owners = np.append(owner, np.arange(systems.size))
        stop = np.append(ages, fleet.end[systems] + span)
        order = np.argsort(owners, kind="stable")
        last_leg = np.cumsum(np.bincount(owners)) - 1
        legs = Legs(stop[order], order < owner.size, np.zeros(stop.size))
        return cls(systems, span, legs, np.append(0, last_leg[:-1] + 1), last_leg)

    @classmethod
    def periodic(cls, fleet: Fleet, systems: Integers, horizon: float, pm_interval: float | None) -> Self:
        """Work that is overdue is done at once."""
        span = np.full(systems.size, horizon)
        if not pm_interval:
            return cls.of(fleet, systems, span, np.empty(0, np.intp), np.empty(0))
        now = fleet.end[systems]
        due = np.maximum(last_pm_ages(fleet)[systems] + pm_interval, now)
        jobs = np.maximum(np.ceil((now + horizon - due) / pm_interval - 1e-9), 0)
        if jobs.max() > _MOST_JOBS_EACH or jobs.sum() > _MOST_JOBS:
            raise InputError(
                f"Preventive work every {fleet.duration(pm_interval)} makes {wording.number(jobs.sum())} "
                "jobs within the horizon, too many to simulate. Shorten the horizon or lengthen the "
                "interval."
            )
        owner = np.repeat(np.arange(systems.size), jobs.astype(np.intp))
        number = np.arange(owner.size) - np.searchsorted(owner, owner)
        return cls.of(fleet, systems, span, owner, due[owner] + number * pm_interval)

    @property
    def pm_count(self) -> int:
        return int(self.legs.ends_in_pm.sum())

    def without_pm(self, fleet: Fleet) -> Self:
        return self.of(fleet, self.systems, self.span, np.empty(0, np.intp), np.empty(0))

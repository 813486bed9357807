"""What lies before the systems: how long each is followed, and when it gets preventive work."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from core.estimation.models.simulation import Legs
from core.estimation.prediction.practice import last_pm_ages, usual_pm_interval
from core.history.fleet import Fleet
from core.history.work_kinds import WorkKinds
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
    def of(
        cls,
        fleet: Fleet,
        systems: Integers,
        span: Floats,
        owner: Integers,
        ages: Floats,
        kind: Integers | None = None,
    ) -> Self:
        """With preventive jobs at `ages`, each on the system at the position `owner` of `systems`."""
        owners = np.append(owner, np.arange(systems.size))
        stop = np.append(ages, fleet.end[systems] + span)
        order = np.argsort(owners, kind="stable") if kind is None else np.lexsort((stop, owners))
        last_leg = np.cumsum(np.bincount(owners)) - 1
        kinds = None if kind is None else np.pad(kind, (0, systems.size))[order]
        legs = Legs(stop[order], order < owner.size, np.zeros(stop.size), kind=kinds)
        return cls(systems, span, legs, np.append(0, last_leg[:-1] + 1), last_leg)

    @classmethod
    def periodic(cls, fleet: Fleet, systems: Integers, horizon: float, pm_interval: float | None) -> Self:
        span = np.full(systems.size, horizon)
        return cls.of(fleet, systems, span, *_periodic_jobs(fleet, systems, span, pm_interval))

    def by_kind(self, fleet: Fleet) -> Self:
        """With each kind of work at its own usual interval, in place of the jobs that it has."""
        kinds = WorkKinds.of(fleet)
        alone = [kinds.alone(fleet, name) for name in kinds.names]
        owners, ages = zip(
            *(_periodic_jobs(own, self.systems, self.span, usual_pm_interval(own)) for own in alone),
            strict=True,
        )
        kind = np.repeat(np.arange(len(alone)), [each.size for each in ages])
        return self.of(fleet, self.systems, self.span, np.concatenate(owners), np.concatenate(ages), kind)

    @property
    def pm_count(self) -> int:
        return int(self.legs.ends_in_pm.sum())

    def without_pm(self, fleet: Fleet) -> Self:
        return self.of(fleet, self.systems, self.span, np.empty(0, np.intp), np.empty(0))


def _periodic_jobs(
    fleet: Fleet, systems: Integers, span: Floats, pm_interval: float | None
) -> tuple[Integers, Floats]:
    """Whose they are, and at what ages. Work that is overdue is done at once."""
    if not pm_interval:
        return np.empty(0, np.intp), np.empty(0)
    now = fleet.end[systems]
    due = np.maximum(last_pm_ages(fleet)[systems] + pm_interval, now)
    jobs = np.maximum(np.ceil((now + span - due) / pm_interval - 1e-9), 0)
    if jobs.max() > _MOST_JOBS_EACH or jobs.sum() > _MOST_JOBS:
        raise InputError(
            f"Preventive work every {fleet.duration(pm_interval)} makes {wording.number(jobs.sum())} "
            "jobs within the horizon, too many to simulate. Shorten the horizon or lengthen the "
            "interval."
        )
    owner = np.repeat(np.arange(systems.size), jobs.astype(np.intp))
    number = np.arange(owner.size) - np.searchsorted(owner, owner)
    return owner, due[owner] + number * pm_interval

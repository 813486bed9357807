"""What each asset's failures come to, and the same for any grouping of assets."""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from core.estimation.calendar.limits import quotient
from core.estimation.calendar.record import record_of
from core.estimation.investigation import Investigation, once
from core.history.fleet import COST, DOWNTIME, Fleet, numbers_of
from core.history.same_time import SameTime, merged
from core.runtime.arrays import Floats, Integers

FAILURES = "failures"


@dataclass(frozen=True, eq=False)
class Tally:
    """Sums for each asset, or each group. Cost and downtime are the failures' own, as for parts."""

    assets: Floats
    failures: Floats
    cost: Floats
    costed: Floats
    downtime: Floats
    timed: Floats
    """The failures whose downtime is known, as `costed` are those whose cost is."""

    @classmethod
    def of(cls, fleet: Fleet, group: Integers, size: int) -> "Tally":
        """`group` has a value for each row."""
        rows = np.flatnonzero(fleet.failures_by_row)
        group, counts = group[rows], fleet.failures_by_row[rows]

        def total(values: Floats | Integers) -> Floats:
            return np.bincount(group, values, size).astype(float)

        def amounts(name: str) -> tuple[Floats, Floats]:
            values = numbers_of(fleet, name)[rows]
            known = np.isfinite(values)
            return total(np.where(known, values, 0)), total(counts * known)

        return cls(np.ones(size), total(counts), *amounts(COST), *amounts(DOWNTIME))

    def by_group(self, group: Integers) -> "Tally":
        return Tally(*(np.bincount(group, getattr(self, it.name)).astype(float) for it in fields(self)))

    @cached_property
    def measures(self) -> tuple[str, ...]:
        """Those that were recorded, the most telling first."""
        return *(name for name in (COST, DOWNTIME) if getattr(self, name).sum() > 0), FAILURES

    def amounts(self, measure: str) -> Floats:
        """NaN where failures have none recorded."""
        if measure == FAILURES:
            return self.failures
        total, known = (self.cost, self.costed) if measure == COST else (self.downtime, self.timed)
        return np.where((known > 0) | ((self.failures == 0) & (measure in self.measures)), total, np.nan)

    def shares(self, measure: str) -> Floats:
        """One whose credits exceed its costs has none."""
        spent = np.maximum(np.nan_to_num(self.amounts(measure)), 0)
        return spent / (spent.sum() or 1)

    def ranking(self, measure: str) -> Integers:
        return np.lexsort((-self.failures, -np.nan_to_num(self.amounts(measure), nan=-np.inf)))


@dataclass(frozen=True, eq=False)
class Register:
    """Times are in the unit of age."""

    tally: Tally
    up: Floats
    down: Floats
    """With the stops for preventive work, and those that overlap counted once. NaN if none are recorded."""

    def by_group(self, group: Integers) -> "Register":
        up, down = (np.bincount(group, it).astype(float) for it in (self.up, self.down))
        return Register(self.tally.by_group(group), up, down)

    @property
    def mtbf(self) -> Floats:
        return quotient(np.where(self.up > 0, self.up, np.nan), self.tally.failures)

    @property
    def mttr(self) -> Floats:
        return quotient(self.tally.downtime, self.tally.timed * (DOWNTIME in self.tally.measures))

    @property
    def availability(self) -> Floats:
        is_told = (self.tally.timed > 0) | (self.tally.failures == 0)
        return np.where(is_told, quotient(self.up, self.up + self.down), np.nan)


@once
def tally_of(investigation: Investigation, same_time: SameTime) -> Tally:
    fleet = merged(investigation.fleet, same_time)
    return Tally.of(fleet, fleet.system, fleet.system_count)


def register_of(investigation: Investigation, same_time: SameTime, level: float) -> Register:
    fleet, tally = investigation.fleet, tally_of(investigation, same_time)
    if downtime := record_of(investigation, level=level).downtime:
        systems = downtime.by_system()
        return Register(tally, systems.up, systems.down)
    return Register(tally, fleet.exposure_by_system, np.full(fleet.system_count, np.nan))

"""Who was under observation at which age. A system is at risk over (entry, end]."""

from dataclasses import dataclass

import numpy as np

from core.history.fleet import Fleet
from core.runtime.arrays import Floats, Integers
from core.runtime.progress import checkpoint


@dataclass(frozen=True, eq=False)
class RiskSets:
    """A fleet's failures against its systems at risk, at each distinct failure age."""

    ages: Floats
    system: Integers
    """For each failure, in the fleet's order, its system."""
    position: Integers
    """For each failure, its place in `ages`."""
    first: Integers
    stop: Integers
    """System i is at risk at `ages[first[i]:stop[i]]`."""
    at_risk: Integers

    def totals(self, amounts: Floats | None = None) -> Floats:
        """At each age, the count of failures, or the sum of an amount that each has."""
        return np.bincount(self.position, amounts, self.ages.size).astype(float)

    def over_windows(self, increments: Floats) -> Floats:
        """For each system, the sum of `increments` over the ages at which it is at risk."""
        running = running_total(increments)
        return running[self.stop] - running[self.first]


def risk_sets(fleet: Fleet) -> RiskSets:
    """No failure may be at its system's entry age: see `same_time`."""
    ages, position = np.unique(fleet.time[fleet.failed], return_inverse=True)
    checkpoint()
    first = np.searchsorted(ages, fleet.entry, side="right")
    stop = np.searchsorted(ages, fleet.end, side="right")
    joining = np.bincount(first, minlength=ages.size + 1) - np.bincount(stop, minlength=ages.size + 1)
    return RiskSets(ages, fleet.system[fleet.failed], position, first, stop, np.cumsum(joining[:-1]))


def running_total(increments: Floats | Integers) -> Floats:
    """The sum before each item, and then the sum of all."""
    return np.concatenate(([0.0], np.cumsum(increments)))


def at_risk_steps(fleet: Fleet) -> tuple[Floats, Integers]:
    """The ages at which systems enter or leave, and how many are at risk from each to the next."""
    ages, position = np.unique(np.concatenate((fleet.entry, fleet.end)), return_inverse=True)
    entering, leaving = (np.bincount(half, minlength=ages.size) for half in np.split(position, 2))
    return ages, np.cumsum(entering - leaving)


def at_risk_at(fleet: Fleet, ages: Floats) -> Integers:
    return np.searchsorted(np.sort(fleet.entry), ages) - np.searchsorted(np.sort(fleet.end), ages)


def scaled_time_on_test(fleet: Fleet) -> Floats:
    """For each failure, in order of age, the share of all observed time that lies at or below its age."""
    ages, at_risk = at_risk_steps(fleet)
    on_test = running_total(np.diff(ages) * at_risk[:-1])
    return np.asarray(np.interp(np.sort(fleet.time[fleet.failed]), ages, on_test / on_test[-1]))

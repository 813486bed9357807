"""Who was under observation at which age. A system is at risk over each of its windows (start, stop]."""

from dataclasses import dataclass

import numpy as np

from core.history.fleet import Fleet
from core.history.watching import window_of_row
from core.runtime.arrays import Flags, Floats, Integers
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
    """Window w is at risk at `ages[first[w]:stop[w]]`."""
    at_risk: Integers
    window: Integers
    """For each failure, its window."""
    owner: Integers
    """For each window, its system."""

    def totals(self, amounts: Floats | None = None) -> Floats:
        """At each age, the count of failures, or the sum of an amount that each has."""
        return np.bincount(self.position, amounts, self.ages.size).astype(float)

    def holds(self, system: Integers, position: Integers) -> Flags:
        """Whether each system is at risk at a place in `ages` that is no earlier than its entry."""
        window = system
        if self.owner[-1] + 1 < self.owner.size:
            span = self.ages.size + 1
            window = np.searchsorted(self.owner * span + self.first, system * span + position, "right") - 1
        return np.less(position, self.stop[window])

    def over_windows(self, increments: Floats) -> Floats:
        """For each system, the sum of `increments` over the ages at which it is at risk."""
        running = running_total(increments)
        return np.bincount(self.owner, running[self.stop] - running[self.first]).astype(float)


def risk_sets(fleet: Fleet) -> RiskSets:
    """No failure may be at the start of its window: see `same_time`."""
    fleet.require_times("This analysis")
    windows, failed = fleet.windows, fleet.failed
    ages, position = np.unique(fleet.time[fleet.failed], return_inverse=True)
    checkpoint()
    first = np.searchsorted(ages, windows.start, side="right")
    stop = np.searchsorted(ages, windows.stop, side="right")
    joining = np.bincount(first, minlength=ages.size + 1) - np.bincount(stop, minlength=ages.size + 1)
    at_risk, window = np.cumsum(joining[:-1]), window_of_row(fleet)[failed]
    return RiskSets(ages, fleet.system[failed], position, first, stop, at_risk, window, windows.system)


def running_total(increments: Floats | Integers) -> Floats:
    """The sum before each item, and then the sum of all."""
    return np.concatenate(([0.0], np.cumsum(increments)))


def at_risk_steps(fleet: Fleet) -> tuple[Floats, Integers]:
    """The ages at which systems enter or leave, and how many are at risk from each to the next."""
    ages, position = np.unique(np.concatenate((fleet.windows.start, fleet.windows.stop)), return_inverse=True)
    entering, leaving = (np.bincount(half, minlength=ages.size) for half in np.split(position, 2))
    return ages, np.cumsum(entering - leaving)


def at_risk_at(fleet: Fleet, ages: Floats) -> Integers:
    windows = fleet.windows
    return np.searchsorted(np.sort(windows.start), ages) - np.searchsorted(np.sort(windows.stop), ages)


def scaled_time_on_test(fleet: Fleet) -> Floats:
    """For each failure, in order of age, the share of all observed time that lies at or below its age."""
    ages, at_risk = at_risk_steps(fleet)
    on_test = running_total(np.diff(ages) * at_risk[:-1])
    return np.asarray(np.interp(np.sort(fleet.time[fleet.failed]), ages, on_test / on_test[-1]))

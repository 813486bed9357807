"""What the power law needs to know of a history: which ages were watched, and where the failures fell.

The mean count of a system is lambda t^beta. Ages are shares of the oldest, so that no power overflows.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.runtime.arrays import Floats, Integers


@dataclass(frozen=True, eq=False)
class AgeSpans:
    """Distinct stretches of age, each with the number of times that it occurs."""

    start: Floats
    stop: Floats
    weight: Floats

    @classmethod
    def of(cls, start: Floats, stop: Floats, weight: Floats | Integers | None = None) -> "AgeSpans":
        """In the order of their middles."""
        amount = np.ones(start.size) if weight is None else weight.astype(float)
        kept = (stop > start) & (amount > 0)
        start, stop, amount = start[kept], stop[kept], amount[kept]
        order = np.lexsort((stop, start + stop))
        start, stop = start[order], stop[order]
        opens = np.flatnonzero((np.diff(start, prepend=-1) != 0) | (np.diff(stop, prepend=-1) != 0))
        return cls(start[opens], stop[opens], np.add.reduceat(amount[order], opens) if opens.size else amount)

    @cached_property
    def log_start(self) -> Floats:
        return logs(self.start)

    @cached_property
    def log_stop(self) -> Floats:
        return logs(self.stop)

    def log_rise(self, beta: float) -> Floats:
        """ln(stop^beta - start^beta), which stays exact for a short stretch."""
        return beta * self.log_stop + logs(-np.expm1(beta * (self.log_start - self.log_stop)))

    def log_rise_slope(self, beta: float) -> Floats:
        """The derivative of `log_rise` in beta."""
        width = np.where(self.start > 0, self.log_stop - self.log_start, 0.0)
        with np.errstate(over="ignore"):
            return self.log_stop + width / np.where(width > 0, np.expm1(beta * width), 1.0)

    def joined(self, most: int, beta: float) -> "AgeSpans":
        """Runs of neighbours as one, each expecting as much as before at this beta. None may overlap."""
        first = np.arange(0, self.start.size, -(-self.start.size // most))
        runs = AgeSpans(self.start[first], np.maximum.reduceat(self.stop, first), np.ones(first.size))
        own = np.repeat(runs.log_rise(beta), np.diff(first, append=self.start.size))
        return replace(runs, weight=np.add.reduceat(self.weight * np.exp(self.log_rise(beta) - own), first))

    def total(self, beta: float) -> float:
        return float(self.weight @ np.exp(self.log_rise(beta)))


@dataclass(frozen=True, eq=False)
class Record:
    end: float
    """The oldest age watched, in the history's unit."""
    watched: AgeSpans
    ages: Floats
    """Of the failures, in order. Empty where they are known only by interval."""
    counted: AgeSpans | None = None
    """The intervals that had failures, each weighted by its count."""

    @classmethod
    def of_ages(cls, start: Floats, stop: Floats, ages: Floats) -> "Record":
        # A system that entered as the records stopped was never watched.
        end = float(stop.max(where=stop > start, initial=0) or stop.max())
        return cls(end, AgeSpans.of(start / end, stop / end), np.sort(ages) / end)

    @classmethod
    def of_counts(cls, start: Floats, stop: Floats, counts: Integers) -> "Record":
        end = float(stop.max())
        start, stop = start / end, stop / end
        return cls(end, AgeSpans.of(start, stop), np.empty(0), AgeSpans.of(start, stop, counts))

    @cached_property
    def count(self) -> int:
        return round(self.counted.weight.sum()) if self.counted else self.ages.size

    @cached_property
    def log_ages(self) -> Floats:
        return np.log(self.ages)

    @cached_property
    def _log_sum(self) -> float:
        return float(self.log_ages.sum())

    @cached_property
    def at_risk(self) -> AgeSpans:
        """The watched ages cut wherever the number of systems changes, with that number as the weight."""
        watched = self.watched
        edges, position = np.unique(np.concatenate((watched.start, watched.stop)), return_inverse=True)
        number = np.cumsum(np.bincount(position, np.concatenate((watched.weight, -watched.weight))))[:-1]
        return AgeSpans(edges[:-1][number > 0], edges[1:][number > 0], number[number > 0].astype(float))

    def profile(self, beta: float) -> float:
        """The log-likelihood at the best lambda for this beta, up to a constant."""
        if self.counted:
            seen = float(self.counted.weight @ self.counted.log_rise(beta))
        else:
            seen = self.count * float(np.log(beta)) + beta * self._log_sum
        return seen - self.count * float(np.log(self.watched.total(beta)))

    def score(self, beta: float) -> float:
        """The derivative of `profile`."""
        if self.counted:
            seen = float(self.counted.weight @ self.counted.log_rise_slope(beta))
        else:
            seen = self.count / beta + self._log_sum
        shares = self.watched.weight * np.exp(self.watched.log_rise(beta))
        return seen - self.count * float(shares @ self.watched.log_rise_slope(beta) / shares.sum())


def logs(ages: Floats) -> Floats:
    """Age 0 has the logarithm minus infinity, and that is no fault."""
    with np.errstate(divide="ignore"):
        return np.log(ages)

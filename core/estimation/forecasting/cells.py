"""The history as counts and exposures, by system and by period before now."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from core.history.counts import intervals
from core.history.fleet import COUNT, Fleet
from core.history.watching import tally
from core.runtime.arrays import Floats, Integers

_PERIODS = 24
_MOST_SAMPLED = 1_200
"""Of the systems that failed, and again of those that did not."""


@dataclass(frozen=True, eq=False)
class Past:
    """What a forecast may know. Its clock runs in the unit of age, and reads 0 now."""

    fleet: Fleet
    lag: Floats
    """For each system, how long before now its records stop."""

    @classmethod
    def of(cls, fleet: Fleet, lag: Floats, covariates: Floats | None = None) -> Self:
        """With these standardised numbers, a row for each row, as the fleet's only covariates."""
        columns = {COUNT: fleet.columns[COUNT]} if fleet.is_counted else {}
        if covariates is not None:
            columns |= {f"x{index}": column for index, column in enumerate(covariates.T)}
        return cls(replace(fleet, columns=columns), lag)

    @cached_property
    def age_now(self) -> Floats:
        """For each system, the age that it would have now if it had run on."""
        return self.fleet.end + self.lag

    @cached_property
    def length(self) -> float:
        return float(np.max(self.age_now - self.fleet.entry))

    @cached_property
    def interval(self) -> float:
        """The usual length of the intervals of counts; 0 if the failures have times."""
        if not self.fleet.is_counted:
            return 0.0
        _, start, stop, _ = intervals(self.fleet)
        return float(np.median(stop - start))

    def as_of(self, back: float) -> tuple[Self, Integers]:
        """As it stood `back` before now, and which of these systems it has."""
        ages = self.age_now - back
        fleet = self.fleet.until(ages)
        position = {name: index for index, name in enumerate(self.fleet.names)}
        systems = np.array([position[name] for name in fleet.names])
        return type(self)(fleet, np.maximum(ages[systems] - fleet.end, 0)), systems

    @cached_property
    def sample(self) -> tuple[Integers, Floats]:
        """Systems enough to learn from, and how many each stands for: all of a small fleet."""
        fleet, weight = self.fleet, np.zeros(self.fleet.system_count)
        keys = [fleet.columns[name][fleet.last_row] for name in fleet.covariate_names]
        # Like systems come together, so that every kind gets its share.
        order = np.lexsort((fleet.end, *(key.round() for key in keys), fleet.failures_by_system))
        failed = fleet.failures_by_system[order] > 0
        for group in (order[failed], order[~failed]):
            size = group.size if group.size <= 1.5 * _MOST_SAMPLED else _MOST_SAMPLED
            weight[group[((np.arange(size) + 0.5) * group.size / size).astype(np.intp)]] = group.size / (
                size or 1
            )
        return np.flatnonzero(weight), weight[weight > 0]


@dataclass(frozen=True, eq=False)
class SystemPeriods:
    """Each array has a row for each system and a column for each period."""

    past: Past
    edges: Floats
    """On the clock. The periods are equally long."""
    failures: Floats
    exposure: Floats
    ages: Floats
    """At the edges, within each system's records."""

    @classmethod
    def of(cls, past: Past) -> Self:
        fleet, count = past.fleet, _PERIODS
        if fleet.is_counted:
            usual = max(round(past.length / past.interval), 1)
            count = round(usual / np.ceil(usual / _PERIODS))
        edges = np.linspace(-past.length, 0, count + 1)
        ages = past.age_now[:, None] + edges
        # Rounding must not cut a failure off either end.
        ages[:, 0], ages[:, -1] = -1.0, np.inf
        exposure, failures = tally(fleet, ages)
        exposure = np.maximum(exposure, 1e-3 * past.length / count * (failures > 0))
        return cls(
            past, edges, failures.astype(float), exposure, ages.clip(fleet.entry[:, None], fleet.end[:, None])
        )

    @cached_property
    def relative_ages(self) -> Floats:
        """As shares of the oldest age, so that their powers do not depend on the unit."""
        return self.ages / float(self.past.fleet.end.max())

    def means(self, by_row: Floats, systems: Integers | slice = slice(None)) -> Floats:
        """Of a value that holds over each row's stretch. A period after the records has the latest mean."""
        fleet, ages = self.past.fleet, self.ages[systems]
        latest = by_row[fleet.last_row]
        if np.array_equal(by_row, latest[fleet.system]):
            return np.broadcast_to(latest[systems, None], (len(ages), self.edges.size - 1))
        length = fleet.time - fleet.start
        reached = np.append(0, np.cumsum(length))
        at = (reached[fleet.first_row] - fleet.entry)[systems, None] + ages
        total, width = np.diff(np.interp(at, reached, np.append(0, np.cumsum(by_row * length)))), np.diff(at)
        known = width > 1e-6 * self.past.length
        means = np.where(known, total / np.where(known, width, 1), latest[systems, None])
        return np.take_along_axis(means, np.maximum.accumulate(known * np.arange(known.shape[1]), axis=1), 1)


def mean_power(ages: Floats, power: float) -> Floats:
    """The mean of age^power between neighbouring ages; 0 where they are the same."""
    width = np.diff(ages)
    means: Floats = np.diff(ages ** (power + 1)) / ((power + 1) * np.where(width > 0, width, np.inf))
    return means


def mean_log(ages: Floats) -> Floats:
    """About the mean of log(age) between neighbouring ages: exactly, from an age of 0."""
    weight = 1 / np.e + (0.5 - 1 / np.e) * np.sqrt(ages[:, :-1] / np.maximum(ages[:, 1:], 1e-300))
    logs: Floats = np.log(np.maximum(ages[:, :-1] + weight * np.diff(ages), 1e-9))
    return logs


def by_period_mean(values: Floats, weights: Floats) -> Floats:
    """Over the systems."""
    means: Floats = np.sum(values * weights, axis=0) / np.maximum(weights.sum(axis=0), 1e-300)
    return means

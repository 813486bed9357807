"""Possible futures of a fleet, from one forecaster or a mixture of several."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol, Self

import numpy as np
from scipy.special import pdtr

from core.estimation.forecasting.schedule import Schedule
from core.runtime.arrays import Floats, Integers
from core.runtime.progress import checkpoint, steps

MOST_RUNS = 4_000
FEW_RUNAWAYS = 0.025
_FEWEST_RUNS = 200
_WORK, _SYSTEM_DRAWS = 5e6, 1e6
_COUNTLESS = 1e15


@dataclass(frozen=True)
class Prediction:
    """Of an amount to come. A figure is infinite where the failures run away too often to give it."""

    expected: float
    median: float
    lower: float
    upper: float

    def holds(self, amount: float) -> bool:
        return self.lower <= amount <= self.upper


@dataclass(frozen=True, eq=False)
class Outlook:
    """A count is infinite where the failures ran away. The expected counts leave such runs out."""

    by_period: Floats
    """A row for each run."""
    poisson_means: Floats
    """Of `by_period`, where the run makes those Poisson counts; otherwise NaN."""
    by_system: Floats
    """A row for each run, or for a fair share of them."""
    expected_by_system: Floats
    expected_by_period: Floats

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        kept = np.array([np.isfinite(part.totals).sum() for part in parts])

        def mean(expected: list[Floats]) -> Floats:
            if not kept.any():
                return expected[0]
            means: Floats = np.average(np.array(expected)[kept > 0], axis=0, weights=kept[kept > 0])
            return means

        return cls(
            np.concatenate([part.by_period for part in parts]),
            np.concatenate([part.poisson_means for part in parts]),
            np.concatenate([part.by_system for part in steps(parts, "Gathering the futures")]),
            mean([part.expected_by_system for part in parts]),
            mean([part.expected_by_period for part in parts]),
        )

    @property
    def runs(self) -> int:
        return len(self.by_period)

    @property
    def totals(self) -> Floats:
        totals: Floats = self.by_period.sum(axis=1)
        return totals

    @property
    def runaway_share(self) -> float:
        return float(np.isinf(self.totals).mean())

    def prediction(self, level: float) -> Prediction:
        tail = (1 - level) / 2
        expected = math.inf if self.runaway_share > FEW_RUNAWAYS else float(self.expected_by_system.sum())
        return Prediction(expected, *map(self.quantile, (0.5, tail, 1 - tail)))

    def quantile(self, share: float) -> float:
        """The least total that is not exceeded with this chance."""
        if share not in self._quantiles:
            self._quantiles[share] = self._find_quantile(share)
        return self._quantiles[share]

    @cached_property
    def _quantiles(self) -> dict[float, float]:
        return {}

    def _find_quantile(self, share: float) -> float:
        totals, means = self.totals, self.poisson_means.sum(axis=1)
        exact = np.isfinite(means) & np.isfinite(totals)
        counted, means = totals[~exact], means[exact]

        def reaches(count: int) -> bool:
            checkpoint()
            return bool(np.count_nonzero(counted <= count) + pdtr(count, means).sum() >= share * self.runs)

        low, high = -1, 2 * int(totals[np.isfinite(totals)].max(initial=0)) + 100
        if not reaches(high):
            return math.inf
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if reaches(middle) else (middle, high)
        return high


def quantiles(samples: Floats, shares: Sequence[float]) -> Floats:
    """Down the runs, without interpolating: counts stay whole, and infinities stay out of sums."""
    return np.quantile(samples, shares, axis=0, method="inverted_cdf")


def running_quantiles(by_period: Floats, level: float, total: Prediction | None = None) -> Floats:
    """The median and the two limits of the running sum, from 0. They end on those of `total`."""
    tail = (1 - level) / 2
    course = np.pad(quantiles(by_period.cumsum(axis=1), (0.5, tail, 1 - tail)), ((0, 0), (1, 0)))
    if total is not None:
        course[:, -1] = total.median, total.lower, total.upper
    return np.minimum(course, course[:, -1:])


def poisson_counts(means: Floats, random: np.random.Generator) -> Floats:
    countable = means < _COUNTLESS
    return np.where(countable, random.poisson(np.where(countable, means, 0)), np.inf)


class Simulator(Protocol):
    work: float
    """Of one run, in simulated events or their like."""

    def run(self, runs: int, system_share: float) -> Outlook:
        """With each system's count in `system_share` of the runs."""


class Forecaster(Protocol):
    """One way to forecast, fitted to a history."""

    @property
    def key(self) -> str: ...

    @property
    def label(self) -> str: ...

    @property
    def heeds_pm(self) -> bool: ...

    def simulator(self, schedule: Schedule, edges: Floats, random: np.random.Generator) -> Simulator:
        """`edges`, from 0 to 1, cut the time ahead into periods."""

    def reliability(self, systems: Integers, horizon: float) -> Callable[[Floats], Floats]:
        """From a wait for each of these systems, to its chance of no failure in that time."""


Mixture = Sequence[tuple[Forecaster, float]]
"""The weights add up to 1, and the largest comes first."""


def look_ahead(
    mixture: Mixture,
    schedule: Schedule,
    edges: Floats,
    seed: int,
    *,
    most_runs: int = MOST_RUNS,
    by_system: bool = True,
) -> list[Outlook | None]:
    """The forecasters share the runs by weight. One that is left with no run has no outlook."""
    random = np.random.default_rng(seed)
    simulators = [forecaster.simulator(schedule, edges, random) for forecaster, _ in mixture]
    weights = np.array([weight for _, weight in mixture])
    work, effort = 1 + weights @ [simulator.work for simulator in simulators], most_runs / MOST_RUNS
    runs = int(np.clip(_WORK * effort / work, _FEWEST_RUNS * effort**0.5, most_runs))
    system_share = by_system * min(max(_SYSTEM_DRAWS / schedule.systems.size, _FEWEST_RUNS) / runs, 1)
    shares = np.diff(np.rint(np.cumsum([0, *weights]) * runs).astype(np.intp)).tolist()
    return [
        simulator.run(count, system_share) if count else None
        for simulator, count in zip(simulators, shares, strict=True)
    ]


def mixed(outlooks: Sequence[Outlook | None]) -> Outlook:
    return Outlook.joined([outlook for outlook in outlooks if outlook])

"""The cost per unit of time against the interval between overhauls, and its lowest point."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from core.estimation.overhaul.discounting import annuity
from core.runtime.arrays import Flags, Floats
from core.runtime.progress import checkpoint

_FINE_POINTS = 1_500
NEAR_LEAST = 0.05


@dataclass(frozen=True, eq=False)
class CostCurve:
    """(pm_cost + failure_cost M(interval))/interval, with log M interpolated between the `nodes`.

    With a discount it is the level rate that is worth as much: the overhaul is paid at the end of the
    interval, M counts each failure at its worth, and the divisor is the worth of 1 in each unit of time.
    """

    nodes: Floats
    failures: Floats
    whole: Flags
    discounted: Floats
    pm_cost: float
    failure_cost: float
    noise: float
    """A lowest point counts only if the cost rises by this share beyond it."""
    discount: float = 0.0

    @property
    def is_known(self) -> bool:
        return int(self.whole.sum()) > 1

    @cached_property
    def intervals(self) -> Floats:
        known = self.nodes[self.whole]
        return np.geomspace(known[0], known[-1], _FINE_POINTS)

    @cached_property
    def rates(self) -> Floats:
        return self.rate(self.intervals)

    def rate(self, intervals: Floats) -> Floats:
        rates: Floats = self.of_overhauls(intervals) + self.failure_cost * np.exp(
            self._log_rate(np.log(intervals))
        )
        return rates

    def of_overhauls(self, intervals: Floats) -> Floats:
        """Their part of the rate."""
        rates: Floats = self.pm_cost * np.exp(-self.discount * intervals) / annuity(intervals, self.discount)
        return rates

    def expected(self, intervals: Floats) -> Floats:
        failures: Floats = np.exp(self._spline(self.failures, 1.0)(np.log(intervals)))
        return failures

    def rate_at(self, interval: float) -> float | None:
        inside = self.intervals[0] * (1 - 1e-9) <= interval <= self.intervals[-1] * (1 + 1e-9)
        return float(self.rate(np.array(interval))) if inside else None

    @cached_property
    def best(self) -> float:
        """Infinite if the cost does not turn up again."""
        if not self.is_known:
            return math.inf
        checkpoint()
        lowest = int(self.rates.argmin())
        later = self.nodes > self.intervals[lowest]
        nodes = self.nodes[later]
        floors = self.of_overhauls(nodes) + self.failure_cost * self.discounted[later] / annuity(
            nodes, self.discount
        )
        if floors.max(initial=0) <= (1 + self.noise) * self.rates[lowest]:
            return math.inf
        shorter, longer = self.intervals[np.clip([lowest - 1, lowest + 1], 0, _FINE_POINTS - 1)]
        finer = np.geomspace(shorter, longer, _FINE_POINTS)
        return float(finer[self.rate(finer).argmin()])

    def near_least(self) -> tuple[float, float]:
        """The intervals that cost little more than the best. The second is infinite if all longer ones do."""
        near = np.flatnonzero(self.rates <= (1 + NEAR_LEAST) * self.rates.min())
        endless = near[-1] == _FINE_POINTS - 1 and self.whole[-1]
        return float(self.intervals[near[0]]), math.inf if endless else float(self.intervals[near[-1]])

    @cached_property
    def _log_rate(self) -> Callable[[Any], Floats]:
        return self._spline(self.discounted, annuity(self.nodes, self.discount))

    def _spline(self, failures: Floats, divisor: Floats | float) -> Callable[[Any], Floats]:
        """The slow import waits until here, to spare each start."""
        from scipy.interpolate import CubicSpline

        # Failures too rare to matter must not bend the spline.
        least = 1e-30 * min(1.0, self.pm_cost / self.failure_cost)
        return CubicSpline(
            np.log(self.nodes[self.whole]), np.log(np.maximum(failures, least) / divisor)[self.whole]
        )

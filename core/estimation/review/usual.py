"""The plant's totals in each period, and the range in which they usually lie."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, stdtrit

from core.estimation.calendar.limits import Bounded
from core.estimation.nonparametric.scatter import Scatter
from core.estimation.review.periods import ReviewedPeriods
from core.runtime.arrays import Floats, Integers

_MONTHS = {"month": 12, "quarter": 24}
_FEWEST_AFTER_A_STEP, _STEADIER = 5, 0.4
_ROOT = 4
"""Sums of heavy-tailed amounts are about normal in this root, which unlike a logarithm bears a zero."""


@dataclass(frozen=True, eq=False)
class Measure:
    by_period: Floats
    usual: Bounded | None
    """For each period, at its own time in service. None if too little came before."""

    def side(self, place: int) -> int:
        """1 above the usual range, -1 below it, and otherwise 0."""
        if self.usual is None:
            return 0
        value = self.by_period[place]
        return int(value > self.usual.upper[place]) - int(value < self.usual.lower[place])


def baseline_of(periods: ReviewedPeriods) -> Integers:
    """Only its later half, if the level has stepped, so that the range is not that of two levels."""
    whole = periods.sound_before(periods.current, _MONTHS[periods.period])
    later = whole[whole.size // 2 :]
    if later.size < _FEWEST_AFTER_A_STEP:
        return whole
    rates = periods.timeline.failures(periods.edges) / np.maximum(periods.service, 1e-9)
    return later if rates[later].std(ddof=1) < _STEADIER * rates[whole].std(ddof=1) else whole


def counted(periods: ReviewedPeriods, counts: Floats, level: float) -> Measure:
    """Negative binomial limits, as wide as the scatter of the baseline and the doubt about its mean."""
    before, service = baseline_of(periods), periods.service
    if not before.size:
        return Measure(counts, None)
    total, time = counts[before].sum(), service[before].sum()
    residuals, freedom = counts[before] - total * service[before] / time, before.size - 1
    inflation = Scatter.of(residuals, total * freedom / before.size, freedom).inflation(level)
    means = np.maximum(max(total, 0.5) * service / time, 1e-9)
    ratio, tail = inflation * (1 + np.maximum(service / time, 1e-6)), (1 - level) / 2
    limits = (_quantile(means, ratio, share) for share in (tail, 1 - tail))
    return Measure(counts, Bounded(total * service / time, *limits))


def summed(periods: ReviewedPeriods, amounts: Floats, level: float) -> Measure:
    """Student's prediction limits on the root of the amount for each day in service."""
    before, service = baseline_of(periods), periods.service
    if np.count_nonzero(amounts[before] > 0) < 2:
        return Measure(amounts, None)
    roots = (np.maximum(amounts[before], 0) / service[before]) ** (1 / _ROOT)
    reach = stdtrit(before.size - 1, (1 + level) / 2) * roots.std(ddof=1) * np.sqrt(1 + 1 / before.size)
    rates = (max(roots.mean() + side * reach, 0) ** _ROOT for side in (0, -1, 1))
    return Measure(amounts, Bounded(*(rate * service for rate in rates)))


def _quantile(means: Floats, ratio: Floats, share: float) -> Floats:
    """The least count that is not exceeded with this chance, where the variance is `ratio` times the mean."""
    low, high = np.full(means.size, -1.0), np.ceil(means + np.sqrt(means * ratio / (1 - share)) + 1)
    while np.any(high - low > 1):
        middle = np.ceil((low + high) / 2)
        reached = betainc(means / (ratio - 1), middle + 1, 1 / ratio) >= share
        low, high = np.where(reached, low, middle), np.where(reached, middle, high)
    return high

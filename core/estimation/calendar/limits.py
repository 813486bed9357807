"""Limits on a total of failures, of their cost or of their downtime, allowing for bursts."""

from typing import NamedTuple

import numpy as np
from scipy.special import gammaincinv

from core.estimation.calendar.regression import fit_rates
from core.estimation.calendar.timeline import Timeline, months_of
from core.estimation.nonparametric.scatter import Scatter
from core.runtime.arrays import Floats

_LEAST_BLOCKS, _EVEN_BLOCKS, _NEIGHBOURS = 12, 24, 3
_SHORTEST_MONTH = 28
_NEGLIGIBLE = 1e-3


class Bounded(NamedTuple):
    """Values with their limits. NaN where the data gives none."""

    estimate: Floats
    lower: Floats
    upper: Floats

    def per(self, amount: Floats) -> "Bounded":
        return Bounded(*(quotient(values, amount) for values in self))


class Dispersion(NamedTuple):
    """What the limits on a total need to know of the things added up."""

    typical: float
    """The size-biased mean: the sum of the squares over the sum. It is 1 for a count."""
    scatter: Scatter


def dispersion_of(
    timeline: Timeline, position: Floats, amounts: Floats, squares: Floats, months: int = 3
) -> Dispersion:
    """Bursts are measured between neighbouring blocks, so that a slow change counts for little.

    `months` is the length of the periods for which limits are wanted.
    """
    if amounts.sum() <= 0:
        return Dispersion(1.0, Scatter())
    typical, edges = float(squares.sum() / amounts.sum()), _blocks(timeline, months)
    exposure = timeline.spread(timeline.exposure, edges)
    observed = np.bincount(timeline.block_of(position, edges), amounts / typical, exposure.size).astype(float)
    seen = exposure > 0
    block = np.arange(np.count_nonzero(seen))
    if not block.size:
        return Dispersion(typical, Scatter())
    scatter = fit_rates(observed[seen], exposure[seen], block // _NEIGHBOURS).scatter(block)
    return Dispersion(typical, scatter if scatter.freedom >= 1 else Scatter())


def failure_dispersion(timeline: Timeline, months: int = 3) -> Dispersion:
    counts = timeline.fleet.failures_by_row.astype(float)
    return dispersion_of(timeline, timeline.position, counts, counts, months)


def _blocks(timeline: Timeline, months: int) -> Floats:
    """Quarters or months, or equal parts of a record that is short or has no dates."""
    even = np.linspace(timeline.first, timeline.last, _EVEN_BLOCKS + 1)
    if not timeline.dated:
        return even
    for length in (min(months, 3), 1):
        if (edges := months_of(timeline, length)).size > _LEAST_BLOCKS:
            return edges
    # Dates that give only the month would leave most of the parts empty.
    step = (timeline.fleet.step or 0) * (timeline.fleet.days_per_unit or 0)
    return edges if step >= _SHORTEST_MONTH else even


def bounded_total(total: Floats, squares: Floats, dispersion: Dispersion, level: float) -> Bounded:
    """Gamma limits, with one more typical jump in the upper one (after Fay and Feuer).

    `squares` is the sum of the squares of the things added. For a count without bursts, these are
    the exact Poisson limits.
    """
    inflation, tail = dispersion.scatter.inflation(level), (1 - level) / 2
    # A period with few jumps has seldom met one of the large ones, so its own squares are a floor only.
    variance, jump = (
        inflation * np.maximum(squares, dispersion.typical * total),
        inflation * dispersion.typical,
    )

    def quantile(mean: Floats, variance: Floats, share: float) -> Floats:
        scale = quotient(variance, mean)
        return np.where(mean > 0, gammaincinv(mean / scale, share) * scale, 0.0)

    lower, upper = quantile(total, variance, tail), quantile(total + jump, variance + jump**2, 1 - tail)
    return Bounded(total, np.where(lower > _NEGLIGIBLE * total, lower, 0), upper)


def quotient(top: Floats, bottom: Floats) -> Floats:
    """NaN where there is nothing to divide by."""
    return top / np.where(bottom > 0, bottom, np.nan)

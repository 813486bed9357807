"""Whose failures they are: each system's factor, shrunk to the fleet's and fading with time."""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln, logsumexp

from core.runtime.arrays import Flags, Floats, Integers
from core.runtime.progress import checkpoint

# Each maps a value to its prior chance, which leans to the plain case.
_VARIANCES = {1e-4: 0.3, 0.03: 0.15, 0.1: 0.15, 0.3: 0.15, 0.9: 0.12, 2.5: 0.08, 7.0: 0.04, 20.0: 0.01}
"""Of the systems' factors."""
_MEMORIES = {np.inf: 0.4, 0.4: 0.35, 0.12: 0.25}
"""The share of the history over which a system's own record fades by a factor of e."""
_BURSTS = {1.0: 0.75, 1.25: 0.11, 1.7: 0.06, 2.5: 0.04, 4.0: 0.02, 7.0: 0.013, 14.0: 0.007}
"""The variance of a system's count in one period, over its mean.

It is no `Scatter`, which widens limits afterwards: futures are drawn with it, and it competes with the
systems' factors for the same variation.
"""
_FAR_BEHIND = 25.0


class Settings(NamedTuple):
    """Columns, with a row for each setting."""

    variance: Floats
    keep: Floats
    """The share of a system's record that outlives one period."""
    bursts: Floats

    def take(self, rows: Integers | Flags) -> "Settings":
        return Settings(*(column[rows] for column in self))


@dataclass(frozen=True, eq=False)
class SystemFactors:
    """Each system's factor is gamma. The arrays are averaged over the plausible settings."""

    factor: Floats
    spread: Floats
    """Its variance over its mean squared."""
    record: Floats
    """Each system's part in what is known of the fleet's level."""
    effective: Floats
    """For each period, the fleet's exposure weighted by the factors known before it."""
    bursts: float


def score_settings(failures: Floats, risk: Floats, weight: Floats) -> tuple[Settings, Floats, float]:
    """The settings, their chances, and their gain in log-likelihood over sharing by `risk` alone.

    Each period's failures are predicted from the periods before, given their total.
    """
    if len(failures) < 2:
        return Settings(*np.array([1e-9, 1, 1])[:, None, None]), np.ones(1), 0.0
    grid = np.array(list(product(_VARIANCES.items(), _MEMORIES.items(), _BURSTS.items())))
    variance, memory, bursts = grid[..., 0].T[..., None]
    settings = Settings(variance, np.exp(-1 / memory / failures.shape[1]), bursts)
    score = np.log(grid[..., 1]).sum(axis=1)
    seen, due = np.zeros((2, len(grid), len(failures)))
    for counts, exposure in zip(failures.T, risk.T, strict=True):
        checkpoint()
        seen, due = settings.keep * seen, settings.keep * due
        if not (total := weight @ counts):
            continue
        shape, factor = _gamma(settings, seen, due)
        plain = exposure * (total / (factor @ (weight * exposure)))[:, None]
        mean, hit = plain * factor, counts > 0
        excess = settings.bursts - 1 + 1e-7 + mean / shape
        size, logs = mean / excess, np.log1p(excess)
        # Most counts are 0 or 1, and those need no gamma function.
        one, more = counts == 1, hit & (counts != 1)
        score += (np.log(mean[:, one]) - logs[:, one]) @ weight[one] - (size * logs) @ weight
        score += _at_hits(counts[more], size[:, more], excess[:, more]) @ weight[more]
        # The chance of the total is divided out, with a negative binomial of the same variance.
        pooled = (mean * excess) @ weight / total
        score -= log_chance(total, total, pooled)
        score -= (weight * counts)[hit] @ np.log(exposure[hit] / (weight @ exposure))
        alive = score > score.max() - _FAR_BEHIND - total / 20
        settings, score, seen, due = (
            settings.take(alive),
            score[alive],
            (seen + counts)[alive],
            (due + plain)[alive],
        )
    gain = float(logsumexp(score))
    return settings, np.exp(score - gain), gain


def find_shares(failures: Floats, risk: Floats, settings: Settings, chances: Floats) -> SystemFactors:
    """For all the systems, under as many of the likeliest settings as are quickly followed."""
    best = np.argsort(-chances, kind="stable")[: max(2, 30_000 // len(failures))]
    settings, chances = settings.take(best), chances[best] / chances[best].sum()
    seen, due = np.zeros((2, best.size, len(failures)))
    effective = np.zeros(failures.shape[1])
    for period, (counts, exposure) in enumerate(zip(failures.T, risk.T, strict=True)):
        checkpoint()
        seen, due = settings.keep * seen, settings.keep * due
        weighted = _gamma(settings, seen, due)[1] @ exposure
        effective[period] = chances @ weighted
        if total := counts.sum():
            seen, due = seen + counts, due + exposure * (total / weighted)[:, None]
    shape, factor = _gamma(settings, seen, due)
    mean = chances @ factor
    return SystemFactors(
        factor=mean,
        spread=np.maximum(chances @ (factor**2 * (1 + 1 / shape)) / mean**2 - 1, 1e-9),
        record=chances @ (due * factor),
        effective=effective,
        bursts=float(np.exp(chances @ np.log(settings.bursts[:, 0]))),
    )


def _gamma(settings: Settings, seen: Floats, due: Floats) -> tuple[Floats, Floats]:
    """The shape and the mean of each factor. A burst counts as one failure."""
    shape = 1 / settings.variance + seen / settings.bursts
    return shape, shape / (1 / settings.variance + due / settings.bursts)


def log_chance(count: Floats, mean: Floats, excess: Floats | float) -> Floats:
    """Of a negative binomial with the variance mean (1 + excess), but for the count's factorial."""
    return _at_hits(count, mean / excess, excess) - mean / excess * np.log1p(excess)


def _at_hits(count: Floats, size: Floats, excess: Floats | float) -> Floats:
    """The part of `log_chance` that is 0 where the count is."""
    logs: Floats = gammaln(size + count) - gammaln(size) + count * np.log(excess / (1 + excess))
    return logs

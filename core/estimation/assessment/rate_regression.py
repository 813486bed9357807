"""Poisson regression in which each system has a gamma factor of its own, with mean 1."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.special import gammaln

from core.runtime.arrays import Floats, Integers
from core.runtime.progress import checkpoint

_MOST_STEPS = 40
_LONGEST_STEP = 2.0
_LOG_VARIANCES, _STRIDE = np.linspace(-9, 5, 8), 0.4


class RateSpells(NamedTuple):
    """Spells of constant rate, sorted by system. Systems are numbered from 0, and each has a piece."""

    system: Integers
    failures: Floats
    exposure: Floats
    weight: Floats
    """For each system, how many systems it stands for."""


@dataclass(frozen=True, eq=False)
class RateFit:
    coefficients: Floats
    covariance: Floats
    variance: float
    """Of the systems' factors."""
    log_likelihood: float
    """With the priors' penalty."""
    freedom: float
    """The effective number of coefficients."""
    means: Floats
    """Of each piece, without its system's factor."""


def fit_rates(
    pieces: RateSpells, matrix: Floats, priors: Floats, start: RateFit | None = None, *, alike: bool = False
) -> RateFit:
    """A piece's rate is the pooled rate times exp(matrix b) times its system's factor.

    Each coefficient has a normal prior around 0, with its deviation in `priors`. With N failures and a
    mean M on a system, and a = 1/variance, the factor integrates to Γ(a + N) a^a / (Γ(a) (a + M)^(a + N)).
    `start` is a fit of the leading columns.
    """
    system, weight, ridge = pieces.system, pieces.weight, priors**-2.0

    def by_systems(values: Floats) -> Floats:
        return np.bincount(system, values).astype(float, copy=False)

    share, matrix = weight[system], np.ascontiguousarray(matrix)
    counts, found = by_systems(pieces.failures), (share * pieces.failures) @ matrix
    plain = pieces.exposure * (share @ pieces.failures) / (share @ pieces.exposure)
    layout = np.arange(system.size), np.searchsorted(system, np.arange(weight.size + 1))

    def height(coefficients: Floats, variance: float) -> tuple[float, Floats]:
        means = plain * np.exp(np.minimum(matrix @ coefficients, 50))
        mixed = mixed_likelihood(counts, by_systems(means), weight, variance)
        return float(found @ coefficients + mixed - ridge @ coefficients**2 / 2), means

    coefficients, variance = np.zeros(priors.size), 0.0
    if start:
        coefficients[: start.coefficients.size], variance = start.coefficients, start.variance
    reached, means = -np.inf, height(coefficients, 0.0)[1]
    for _ in range(_MOST_STEPS):
        checkpoint()
        totals = by_systems(means)
        variance = 0.0 if alike else _better_variance(counts, totals, weight, variance)
        factor = (1 + variance * counts) / (1 + variance * totals)
        by_system = csr_array((means, *layout)) @ matrix
        gradient = found - (weight * factor) @ by_system - ridge * coefficients
        within = matrix * np.sqrt(share * factor[system] * means)[:, None]
        between = by_system * np.sqrt(weight * factor * variance / (1 + variance * totals))[:, None]
        curvature = within.T @ within - between.T @ between + np.diag(ridge)
        step, before, here = np.linalg.solve(curvature, gradient), reached, height(coefficients, variance)[0]
        step /= max(1.0, np.abs(step).max() / _LONGEST_STEP)
        for _ in range(30):
            reached, means = height(coefficients + step, variance)
            if reached >= here - 1e-9:
                break
            step /= 2
        coefficients = coefficients + step
        if reached - before < 0.02:
            break
    covariance = np.linalg.inv(curvature)
    freedom = float(priors.size - ridge @ covariance.diagonal())
    return RateFit(coefficients, covariance, variance, reached, freedom, means)


def mixed_likelihood(counts: Floats, means: Floats, weight: Floats, variance: float) -> Floats:
    """The log of the mean over each system's factor z of z^count exp(−z mean), summed over the systems."""
    if not variance:
        return -(means @ weight)
    shape, failed = 1 / variance, counts > 0
    rising = gammaln(shape + counts[failed]) - gammaln(shape) + counts[failed] * np.log(variance)
    total: Floats = rising @ weight[failed] - np.log1p(variance * means) @ (weight * (shape + counts))
    return total


def _better_variance(counts: Floats, means: Floats, weight: Floats, variance: float) -> float:
    """The top of a parabola through the best of some values: around `variance`, or all over if that is 0."""

    def heights(logs: Floats) -> Floats:
        return np.array([mixed_likelihood(counts, means, weight, float(np.exp(log))) for log in logs])

    centre = np.log(variance) if variance else _LOG_VARIANCES[heights(_LOG_VARIANCES).argmax()]
    for _ in range(_MOST_STEPS):
        left, middle, right = heights(centre + np.array([-_STRIDE, 0, _STRIDE]))
        if middle >= max(left, right) or not _LOG_VARIANCES[0] < centre < _LOG_VARIANCES[-1]:
            break
        centre += _STRIDE * np.sign(right - left)
    if middle <= mixed_likelihood(counts, means, weight, 0.0):
        return 0.0
    shift = np.clip((right - left) / 2 / max(2 * middle - left - right, 1e-12), -1, 1)
    return float(np.exp(centre + shift * _STRIDE))

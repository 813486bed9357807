"""Whether a fact about assets, such as a condition score, was worked out from their failures."""

import numpy as np

from core.estimation.assessment.rate_regression import RateSpells, fit_rates
from core.runtime.arrays import Floats, Integers

_TOO_TIDY, _GROUPS, _LEVEL_PRIOR = 3.5, 20, 5.0


def follows_the_failures(whole: RateSpells, base: Floats, values: Floats) -> bool:
    """A score that is worked out from the failures tells which assets have failed better than a rate can."""
    if values.shape[1] > 1:
        group = values.argmax(axis=1)
    else:
        of_failures = np.repeat(values[:, 0], whole.failures.astype(np.intp))
        edges = np.unique(np.quantile(of_failures, np.linspace(0, 1, _GROUPS + 1)))
        # A value that many share is a group of its own.
        group = np.searchsorted(edges, values[:, 0], "left") + np.searchsorted(edges, values[:, 0], "right")
    group = np.unique(group, return_inverse=True)[1]
    return _tidiness(whole, base, group) > _TOO_TIDY and _tidiness(whole, base, np.zeros_like(group)) < 0


def _tidiness(whole: RateSpells, base: Floats, group: Integers) -> float:
    """By how many standard deviations more systems have failed than would at Poisson rates by group."""
    matrix = np.hstack((base, np.eye(group.max() + 1)[group]))
    means = fit_rates(whole, matrix, np.full(matrix.shape[1], _LEVEL_PRIOR), alike=True).means
    spared = np.exp(-means)
    # Given each group's total.
    variance = np.bincount(group, spared * (1 - spared)).astype(float)
    variance -= np.bincount(group, means * spared) ** 2 / np.maximum(np.bincount(group, means), 1e-9)
    return float((spared.sum() - np.count_nonzero(whole.failures == 0)) / np.sqrt(max(variance.sum(), 1.0)))

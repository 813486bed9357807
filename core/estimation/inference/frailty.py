"""What a gamma factor for each system, integrated out, does to a log-likelihood.

With variance v, a system with n failures where T were expected contributes, in place of -T,

    sum of log(1 + v k) for k below n  -  (n + 1/v) log(1 + v T).
"""

from typing import NamedTuple

import numpy as np

from core.estimation.models.stretches import Stretches
from core.runtime.arrays import Floats

_SERIES_BELOW = 1e-3


class Posterior(NamedTuple):
    """Each system's factor, given its record. The last axis runs over the systems."""

    mean: Floats
    spread: Floats
    """Its variance over its squared mean."""
    drift: Floats
    """The derivative of the log of its mean by v."""


class GammaFrailty:
    """`variance` is a column, and `totals` has a row of T for each of its values."""

    def __init__(self, stretches: Stretches):
        self._starts = stretches.system_starts
        self._sizes = np.diff(self._starts, append=len(stretches))
        counts = np.add.reduceat(stretches.failed, self._starts, dtype=np.intp)
        self._counts = counts.astype(float)
        self._systems_past = np.cumsum(np.bincount(counts)[:0:-1])[::-1].astype(float)
        self._ranks = np.arange(float(self._systems_past.size))

    def by_system(self, by_stretch: Floats) -> Floats:
        return np.add.reduceat(by_stretch, self._starts, axis=-1)

    def by_stretch(self, by_system: Floats) -> Floats:
        return np.repeat(by_system, self._sizes, axis=-1)

    def value(self, variance: Floats, totals: Floats) -> Floats:
        log_load = np.log1p(variance * totals)
        fading = np.where(variance[:, 0] > 0, log_load.sum(axis=1) / variance[:, 0], totals.sum(axis=1))
        value: Floats = (
            np.log1p(variance * self._ranks) @ self._systems_past - log_load @ self._counts - fading
        )
        return value

    def posterior(self, variance: Floats, totals: Floats) -> Posterior:
        seen, due = 1 + variance * self._counts, 1 + variance * totals
        return Posterior(seen / due, variance / seen, self._counts / seen - totals / due)

    def derivatives(self, variance: Floats, totals: Floats) -> tuple[Floats, Floats]:
        """The first and second of `value` by v."""
        load = variance * totals
        left = 1 / (1 + load)
        # These are the derivatives of log(1 + x)/x, whose closed forms cancel to noise near 0.
        slope = (left - np.log1p(load) / load) / load
        bend = -(left * left + 2 * slope) / load
        if (near := load < _SERIES_BELOW).any():
            small = load[near]
            slope[near] = -1 / 2 + small * (2 / 3 - small * (3 / 4 - small * 4 / 5))
            bend[near] = 2 / 3 - small * (3 / 2 - small * 12 / 5)
        ranks, shrunk, squares = self._ranks / (1 + variance * self._ranks), totals * left, totals * totals
        return (
            ranks @ self._systems_past - shrunk @ self._counts - np.vecdot(squares, slope),
            shrunk**2 @ self._counts - ranks**2 @ self._systems_past - np.vecdot(squares * totals, bend),
        )

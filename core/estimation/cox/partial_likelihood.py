"""Cox's partial likelihood, with its derivatives and residuals.

A stretch is at risk over one run of consecutive failure times, once these are sorted by stratum
and time. So every sum over risk sets is a cumulative sum, whatever the number of strata.
Matrices here have a row for each term and a column for each stretch or failure.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from core.estimation.cox.stretches import CoxStretches
from core.runtime.arrays import Floats
from core.runtime.progress import checkpoint

LARGEST_LOG_RISK = 150.0
# Plain cumulative sums bear this range of log risks, and each exact pass (see `_summed`) this much more.
_PLAIN_RANGE, _RANGE_PER_PASS = 8.0, 20.0


class StratifiedRiskSets:
    """Who is at risk at each distinct failure time of each stratum."""

    def __init__(self, stretches: CoxStretches, *, efron: bool):
        span = 2 * stretches.times.size + 1
        start, stop = (stretches.stratum * span + ticks + 1 for ticks in (stretches.start, stretches.stop))
        failures = np.flatnonzero(stretches.failed)
        self.failures = failures[np.argsort(stop[failures], kind="stable")]
        """The stretches that end in a failure, in the order of their risk sets."""
        keys, first, self.tied = np.unique(stop[self.failures], return_index=True, return_counts=True)
        self.count = keys.size
        self.stratum, self.tick = keys // span, keys % span - 1
        self.of_failure = np.repeat(np.arange(self.count), self.tied)
        place = np.arange(failures.size) - first[self.of_failure]
        self.gone: Floats = efron * place / self.tied[self.of_failure]
        """For each failure, the share of those tied with it that Efron's rule takes to have left."""
        if stretches.factors:
            self._enter, self._leave = np.searchsorted(keys, (start, stop), side="right")
        else:  # The same, several times faster, while a table of every key is small.
            passed = np.cumsum(np.bincount(keys, minlength=span))
            self._enter, self._leave = passed[start], passed[stop]

    def total(self, values: Floats, passes: int = 0) -> Floats:
        """For each risk set, the sum of its stretches' values."""

        def running(part: Floats) -> Floats:
            joining, leaving = (np.bincount(at, part, self.count + 1) for at in (self._enter, self._leave))
            return np.cumsum(joining - leaving, dtype=float)[:-1]

        return _summed(running, values, passes)

    def while_at_risk(self, values: Floats, passes: int = 0) -> Floats:
        """For each stretch, the sum of the values of the risk sets that it is in."""

        def between(part: Floats) -> Floats:
            running = np.concatenate(([0.0], np.cumsum(part)))
            within: Floats = running[self._leave] - running[self._enter]
            return within

        return _summed(between, values, passes)

    def over_ties(self, values: Floats) -> Floats:
        """For each risk set, the sum of its failures' values."""
        if values.size == self.count:
            return values
        return np.asarray(np.bincount(self.of_failure, values, self.count), dtype=float)


def _summed(add_up: Callable[[Floats], Floats], values: Floats, passes: int) -> Floats:
    """Apply a sum made of differences without losing small values beside huge ones.

    Each pass takes the values' leading digits, on a grid so coarse that they add up exactly.
    """
    checkpoint()
    if not passes or not values.any():
        return add_up(values)
    grid = 2.0 ** (np.ceil(np.log2(np.abs(values).sum())) - 50)
    leading = np.rint(values / grid) * grid
    return add_up(leading) + _summed(add_up, values - leading, passes - 1)


class PartialLikelihood:
    """The likelihood where the stretches have the given log relative risks."""

    def __init__(self, sets: StratifiedRiskSets, matrix: Floats, log_risk: Floats):
        self.sets, self.matrix = sets, matrix
        self.centre = float(np.median(log_risk))
        log_risk = np.clip(log_risk - self.centre, -LARGEST_LOG_RISK, LARGEST_LOG_RISK)
        self._passes = int(np.ceil((np.ptp(log_risk) - _PLAIN_RANGE) / _RANGE_PER_PASS))
        self._efron = bool(sets.gone.any())
        self.risk: Floats = np.exp(log_risk)
        """Relative to that of a stretch whose log risk is `centre`."""
        self._denominator = self._facing(self.risk)
        self.value = float(log_risk[sets.failures].sum() - np.log(self._denominator).sum())

    @cached_property
    def expected(self) -> Floats:
        """For each stretch, the failures that the model expects of it."""
        return self._share_of(np.ones(self._denominator.size))

    @cached_property
    def means(self) -> Floats:
        """For each term and failure, the risk-weighted mean over the risk set."""
        means = np.empty((len(self.matrix), self._denominator.size))
        for mean, values in zip(means, self.matrix, strict=True):
            np.divide(self._facing(self.risk * values), self._denominator, out=mean)
        return means

    @cached_property
    def score(self) -> Floats:
        unexplained = -self.expected
        unexplained[self.sets.failures] += 1
        return self.matrix @ unexplained

    @cached_property
    def information(self) -> Floats:
        return (self.matrix * self.expected) @ self.matrix.T - self.means @ self.means.T

    def weighted_information(self, weight: Floats) -> Floats:
        """The sum over failures of `weight` times the covariance of the terms in the risk set."""
        return (self.matrix * self._share_of(weight)) @ self.matrix.T - (self.means * weight) @ self.means.T

    def score_residuals(self, weight: Floats | None = None) -> Floats:
        """Each stretch's part of the score. `weight` multiplies the terms at each failure's time."""
        sets = self.sets
        expected = self.expected if weight is None else self._share_of(weight)
        weight = np.ones(sets.failures.size) if weight is None else weight
        residuals = np.empty_like(self.matrix)
        for residual, values, mean in zip(residuals, self.matrix, self.means, strict=True):
            residual[:] = self._share_of(weight * mean) - values * expected
            tied_mean = (sets.over_ties(mean) / sets.tied)[sets.of_failure]
            residual[sets.failures] += weight * (values[sets.failures] - tied_mean)
        return residuals

    @cached_property
    def breslow_steps(self) -> Floats:
        """For each risk set, the rise of the cumulative baseline, at a log risk of `centre`."""
        return self.sets.tied / self.sets.total(self.risk, self._passes)

    def at_risk(self, weights: Floats) -> Floats:
        """For each risk set, the sum of its stretches' risks, each with a weight."""
        return self.sets.total(weights * self.risk, self._passes)

    def breslow_expected(self) -> Floats:
        return self.risk * self.sets.while_at_risk(self.breslow_steps, self._passes)

    def _facing(self, values: Floats) -> Floats:
        """For each failure, the sum of `values` over the stretches it is compared with."""
        sets = self.sets
        total = sets.total(values, self._passes)[sets.of_failure]
        if self._efron:
            total -= sets.gone * sets.over_ties(values[sets.failures])[sets.of_failure]
        return total

    def _share_of(self, values: Floats) -> Floats:
        """Share each failure's value among the stretches it is compared with, by their risk."""
        sets, scaled = self.sets, values / self._denominator
        total = sets.while_at_risk(sets.over_ties(scaled), self._passes)
        if self._efron:
            total[sets.failures] -= sets.over_ties(sets.gone * scaled)[sets.of_failure]
        return self.risk * total

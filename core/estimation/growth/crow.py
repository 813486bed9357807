"""Crow's exact results, for systems that were watched from age 0 without a gap.

With T a system's end, S = sum ln(T/t) over its failures, and M their number, less one if the record ends
at a failure. Given M, 2 beta S is chi-square with 2M degrees of freedom, whatever the system's lambda.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, gammainc, gammaincinv, gammaln, ive, logsumexp

from core.estimation.nonparametric.evidence import Evidence
from core.estimation.nonparametric.trend import positions_in_windows
from core.history.fleet import Fleet
from core.runtime.arrays import Floats, Integers
from core.runtime.progress import checkpoint
from core.runtime.roots import root

REPLICATES = 4_999
_SETTLED_COUNT = 200
"""Beyond this many failures, the distribution of Cramér-von Mises no longer changes."""
_LEAST_FOR_FIT = 3


@dataclass(frozen=True, eq=False)
class Conditional:
    """The failures whose ages were left to chance."""

    system: Integers
    depth: Floats
    """ln(T/t)."""

    @classmethod
    def of(cls, fleet: Fleet) -> "Conditional":
        system, shares, _ = positions_in_windows(fleet)
        return cls(system, -np.log(shares))

    @property
    def unbiased_beta(self) -> float | None:
        total = float(self.depth.sum())
        return (self.depth.size - 1) / total if self.depth.size > 1 and total > 0 else None

    def beta_limits(self, level: float) -> tuple[float, float] | None:
        if not (total := float(self.depth.sum())) > 0:
            return None
        lower, upper = gammaincinv(self.depth.size, [(1 - level) / 2, (1 + level) / 2]) / total
        return float(lower), float(upper)

    def cramer_von_mises(self, seed: int) -> Evidence:
        """1/(12M) + sum ((t/T)^b - (2j - 1)/(2M))², with b the unbiased beta. The p-value is simulated."""
        if self.depth.size < _LEAST_FOR_FIT or self.unbiased_beta is None:
            return Evidence(reason=f"It needs {_LEAST_FOR_FIT} failures before the end of observation.")
        statistic = float(_cramer_von_mises(np.sort(self.depth)))
        checkpoint()
        count = min(self.depth.size, _SETTLED_COUNT)
        # Exponential draws come out in order if their spacings are drawn (Rényi).
        spacings = np.random.default_rng(seed).standard_exponential((REPLICATES, count))
        simulated = _cramer_von_mises(np.cumsum(spacings / np.arange(count, 0, -1), axis=1))
        return Evidence(statistic, simulated_p_value(statistic, simulated))

    def by_system(self, system_count: int) -> tuple[Integers, Floats]:
        """M and S."""
        return (
            np.bincount(self.system, minlength=system_count),
            np.bincount(self.system, self.depth, system_count).astype(float),
        )

    def own_betas(self, system_count: int, level: float) -> Floats:
        """Three rows: each system's unbiased beta and its limits, or NaN where it has too few failures."""
        counts, sums = self.by_system(system_count)
        distinct, position = np.unique(np.maximum(counts, 1), return_inverse=True)
        limits = gammaincinv(distinct, [[(1 - level) / 2], [(1 + level) / 2]])[:, position]
        return np.vstack((counts - 1, np.minimum(limits[0], counts - 1), limits[1])) / np.where(
            (counts > 1) & (sums > 0), sums, np.nan
        )

    def common_beta(self) -> Evidence:
        """The likelihood ratio with Bartlett's correction, among systems that have a beta of their own."""
        counts, sums = self.by_system(0)
        counts, sums = counts[sums > 0], sums[sums > 0]
        if counts.size < 2:
            return Evidence(reason="It needs two systems with failures before the end of their observation.")
        total, freedom = counts.sum(), counts.size - 1
        ratio = counts @ np.log(counts / sums) - total * math.log(total / sums.sum())
        statistic = max(float(2 * ratio / (1 + ((1 / counts).sum() - 1 / total) / (6 * freedom))), 0.0)
        return Evidence(statistic, float(chdtrc(freedom, statistic)))


def simulated_p_value(statistic: float, simulated: Floats) -> float:
    return (1 + int(np.count_nonzero(simulated >= statistic * (1 - 1e-9)))) / (1 + simulated.size)


def mtbf_factors(count: int, level: float, *, ends_at_failure: bool) -> tuple[float, float]:
    """What the instantaneous MTBF at the end is multiplied by to give its limits (Crow 1982)."""
    tail = (1 - level) / 2
    if ends_at_failure:
        high, low = (_product_quantile(count, share) for share in (1 - tail, tail))
    else:
        high = _bessel_quantile(count, tail)
        low = _bessel_quantile(count - 1, 1 - tail) if count > 1 else 0.0
    return count**2 / high, count**2 / low if low else math.inf


def cumulative_factors(count: int, level: float, *, ends_at_failure: bool) -> tuple[float, float]:
    """The same for the cumulative MTBF, from the exact limits of a Poisson mean."""
    most = gammaincinv(count + (not ends_at_failure), (1 + level) / 2)
    return float(count / most), float(count / gammaincinv(count, (1 - level) / 2))


def _cramer_von_mises(depths: Floats) -> Floats:
    """Along the last axis, which is in rising order."""
    count = depths.shape[-1]
    fitted = np.exp(depths * ((1 - count) / depths.sum(axis=-1, keepdims=True)))
    return np.asarray(
        1 / (12 * count) + np.square(fitted - np.arange(count - 0.5, 0, -1) / count).sum(axis=-1)
    )


def _bessel_quantile(count: int, share: float) -> float:
    """The z at which the sum over j = 1..count of z^(j - 1/2)/((j - 1)! j!) is this share of I1(2 sqrt z)."""
    terms = np.arange(1, count + 1)
    factorials = gammaln(terms) + gammaln(terms + 1)

    def excess(log_z: float) -> float:
        argument = 2 * math.exp(log_z / 2)
        whole = math.log(ive(1, argument)) + argument
        return float(logsumexp((terms - 0.5) * log_z - factorials) - whole - math.log(share))

    return math.exp(root(excess, *_bracket(count), tolerance=1e-11))


def _product_quantile(count: int, share: float) -> float:
    """Of Gamma(count) times Gamma(count - 1). The second is integrated out along its logarithm."""
    least, most = np.log(gammaincinv(count - 1, [1e-15, 1 - 1e-15]))
    logs = np.linspace(least, most, 400)
    density = (count - 1) * logs - np.exp(logs)
    weights = np.exp(density - logsumexp(density))

    def excess(log_z: float) -> float:
        return float(weights @ gammainc(count, np.exp(log_z - logs))) - share

    return math.exp(root(excess, *_bracket(count), tolerance=1e-11))


def _bracket(count: int) -> tuple[float, float]:
    middle, reach = 2 * math.log(count), 12 / math.sqrt(count)
    return middle - reach - 60 / count, middle + reach

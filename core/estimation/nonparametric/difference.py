"""Two groups of systems compared through their MCFs."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

from core.estimation.nonparametric.evidence import Evidence
from core.estimation.nonparametric.mcf import failure_amounts, normal_quantile, robust_variance
from core.estimation.nonparametric.risk import at_risk_at, risk_sets, running_total
from core.history.fleet import Fleet
from core.runtime.arrays import Floats


@dataclass(frozen=True, eq=False)
class Difference:
    """The first group's MCF less the second's, built up over the ages at which both were observed."""

    time: Floats
    difference: Floats
    se: Floats
    lower: Floats
    upper: Floats
    evidence: Evidence
    ratio: float | None
    """The first group's rate over the second's at equal ages (Mantel-Haenszel), if both are above zero."""


def mcf_difference(first: Fleet, second: Fleet, level: float, *, cost: bool = False) -> Difference:
    """For two fleets that have been through `for_counting`.

    The test is Lawless and Nadeau's: the differences of the increments, weighted by n1 n2/(n1 + n2) for
    the systems at risk, against their robust variance. Two things keep it honest on small groups: Welch's
    t in place of the normal, and a variance no smaller than that of Poisson failures.
    """
    one, other = _Group(first, second, cost), _Group(second, first, cost)
    time = np.union1d(one.shared_ages, other.shared_ages)
    (mean, variance), (other_mean, other_variance) = one.curve(time), other.curve(time)
    difference, se = mean - other_mean, np.sqrt(variance + other_variance)
    margin = normal_quantile(level) * se
    if not time.size:
        evidence = Evidence(reason="No failure came at an age at which both groups were observed.")
    elif min(one.size, other.size) < 2:
        evidence = Evidence(reason="A group of one system cannot be told from that system's own traits.")
    else:
        evidence = _test(one, other)
    ratio = one.score / other.score if min(one.score, other.score) > 0 else None
    return Difference(time, difference, se, difference - margin, difference + margin, evidence, ratio)


class _Group:
    """One group's failures, at the ages at which the other group was observed too."""

    def __init__(self, fleet: Fleet, rival: Fleet, cost: bool):
        self._sets = sets = risk_sets(fleet)
        rivals = at_risk_at(rival, sets.ages)
        self.shared_ages = sets.ages[rivals > 0]
        self.size = fleet.system_count
        self._amounts = failure_amounts(fleet, cost) * (rivals > 0)[sets.position]
        self._rival_share = (rivals / (rivals + sets.at_risk))[sets.position]
        self.score = float(self._amounts @ self._rival_share)
        self.poisson_variance = float(self._amounts**2 @ (self._rival_share * (1 - self._rival_share)))

    def curve(self, ages: Floats) -> tuple[Floats, Floats]:
        """The MCF and its variance."""
        sets = self._sets
        shares = self._amounts / sets.at_risk[sets.position]
        latest = np.searchsorted(sets.ages, ages, side="right")
        return running_total(sets.totals(shares))[latest], np.insert(robust_variance(sets, shares), 0, 0)[
            latest
        ]

    def score_variance(self) -> float:
        variance = np.insert(robust_variance(self._sets, self._amounts * self._rival_share), 0, 0)
        return float(variance[-1]) * self.size / (self.size - 1)


def _test(one: _Group, other: _Group) -> Evidence:
    parts = one.score_variance(), other.score_variance()
    robust, poisson = sum(parts), one.poisson_variance + other.poisson_variance
    if poisson == 0:
        return Evidence(reason="The failures at ages at which both groups were observed cost nothing.")
    statistic = (one.score - other.score) / math.sqrt(max(robust, poisson))
    freedom = one.size + other.size - 2.0
    if robust > 0:
        freedom = 1 / (
            (parts[0] / robust) ** 2 / (one.size - 1) + (parts[1] / robust) ** 2 / (other.size - 1)
        )
    return Evidence(statistic, float(2 * stdtr(freedom, -abs(statistic))))

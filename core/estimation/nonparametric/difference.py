"""Two groups of systems compared through their MCFs."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import stdtr

from core.estimation.nonparametric.evidence import Evidence
from core.estimation.nonparametric.mcf import failure_amounts, normal_quantile, robust_variance
from core.estimation.nonparametric.risk import at_risk_at, risk_sets, running_total
from core.history.fleet import Fleet
from core.runtime.arrays import Floats

SHARES_OF_THE_LEVEL = {"overall": 0.6, "early": 0.2, "tilt": 0.2}
"""How the chance of a false alarm is divided among the contrasts. Most real differences are overall ones."""
_PRIOR_SYSTEMS = 4
"""Failures are taken to be as scattered as Poisson's, with the weight of so many systems' evidence."""


@dataclass(frozen=True)
class RatioByHalf:
    """The first group's rate over the second's, on each side of the age that halves their failures."""

    age: float
    early: float
    late: float


@dataclass(frozen=True, eq=False)
class Difference:
    """The first group's MCF less the second's, built up over the ages at which both were observed."""

    time: Floats
    difference: Floats
    se: Floats
    lower: Floats
    upper: Floats
    evidence: Evidence
    """The statistic of the overall contrast, and the p-value of all the contrasts together."""
    ratio: float | None
    """The first group's rate over the second's at equal ages (Mantel-Haenszel), if both are above zero."""
    tests: Mapping[str, Evidence]
    """Cook, Lawless and Nadeau's two, as published: `constant_weight` and `linear_weight`."""
    contrasts: Mapping[str, Evidence] = field(default_factory=dict)
    """Those of `SHARES_OF_THE_LEVEL`. A positive tilt has the first group relatively worse when young."""
    halves: RatioByHalf | None = None


def mcf_difference(first: Fleet, second: Fleet, level: float, *, cost: bool = False) -> Difference:
    """For two fleets that have been through `for_counting`.

    Each test adds up the differences of the increments, weighted by n1 n2/(n1 + n2) for the systems at
    risk and by a function of age. The published ones refer that to its robust variance and the normal
    law, which small groups make too bold; `_guarded` does not.
    """
    one, other = _ComparedGroup(first, second, cost), _ComparedGroup(second, first, cost)
    time = np.union1d(one.shared_ages, other.shared_ages)
    (mean, variance), (other_mean, other_variance) = one.curve(time), other.curve(time)
    difference, se = mean - other_mean, np.sqrt(variance + other_variance)
    margin = normal_quantile(level) * se
    ratio = _ratio(one, other, 0.0, math.inf)
    refusal = Evidence(reason=_why_not(one, other, time))
    found = Difference(
        *(time, difference, se, difference - margin, difference + margin),
        refusal,
        ratio if 0 < ratio < math.inf else None,
        dict.fromkeys(("constant_weight", "linear_weight"), refusal),
    )
    if refusal.reason:
        return found
    ages, information = (np.concatenate(pair) for pair in zip(one.shared(), other.shared(), strict=True))
    last = min(float(first.end.max()), float(second.end.max()))
    centre = float(np.average(ages, weights=information))
    weights = {"overall": (1.0, 0.0), "early": (1.0, -1 / last), "tilt": (centre / last, -1 / last)}
    scores = {name: (one.score(*weight), other.score(*weight)) for name, weight in weights.items()}
    contrasts = {name: _guarded(*pair) for name, pair in scores.items()}
    p_value = min((contrasts[name].p_value or 0.0) / share for name, share in SHARES_OF_THE_LEVEL.items())
    middle = float(np.quantile(ages, 0.5, method="lower"))
    return replace(
        found,
        evidence=Evidence(contrasts["overall"].statistic, min(p_value, 1.0)),
        tests={
            "constant_weight": _published(*scores["overall"]),
            "linear_weight": _published(*scores["early"]),
        },
        contrasts=contrasts,
        halves=RatioByHalf(middle, _ratio(one, other, 0.0, middle), _ratio(one, other, middle, math.inf)),
    )


@dataclass(frozen=True)
class _GroupScore:
    """One group's side of a test."""

    value: float
    systems: int
    failures: int
    robust: float
    """Its variance, from the scatter between its systems."""
    poisson: float
    """What that would be if its failures came independently."""
    pooled: float
    """Its failures' part of the whole test's variance, if both groups were one Poisson process."""


class _ComparedGroup:
    """One group's failures, at the ages at which the other group was observed too."""

    def __init__(self, fleet: Fleet, rival: Fleet, cost: bool):
        self._sets = sets = risk_sets(fleet)
        rivals = at_risk_at(rival, sets.ages)
        self.shared_ages = sets.ages[rivals > 0]
        self.size = fleet.system_count
        self._ages = sets.ages[sets.position]
        self._amounts = failure_amounts(fleet, cost) * (rivals > 0)[sets.position]
        self._rival_share = (rivals / (rivals + sets.at_risk))[sets.position]

    def curve(self, ages: Floats) -> tuple[Floats, Floats]:
        """The MCF and its variance."""
        sets = self._sets
        shares = self._amounts / sets.at_risk[sets.position]
        latest = np.searchsorted(sets.ages, ages, side="right")
        variance = np.insert(robust_variance(sets, shares), 0, 0)
        return running_total(sets.totals(shares))[latest], variance[latest]

    def shared(self) -> tuple[Floats, Floats]:
        """The ages of the failures that count, and how much each can tell."""
        information = self._amounts**2 * self._rival_share * (1 - self._rival_share)
        return self._ages[information > 0], information[information > 0]

    def total(self, start: float, stop: float) -> float:
        return float((self._amounts * self._rival_share)[(self._ages > start) & (self._ages <= stop)].sum())

    def score(self, at_zero: float, slope: float) -> _GroupScore:
        amounts, share = self._amounts * (at_zero + slope * self._ages), self._rival_share
        parts = amounts * share
        robust = float(np.insert(robust_variance(self._sets, parts), 0, 0)[-1])
        pooled = float(amounts**2 @ (share * (1 - share)))
        return _GroupScore(
            float(parts.sum()), self.size, int(np.count_nonzero(parts)), robust, float(parts @ parts), pooled
        )


def _why_not(one: _ComparedGroup, other: _ComparedGroup, time: Floats) -> str:
    if not time.size:
        return "No failure came at an age at which both groups were observed."
    if min(one.size, other.size) < 2:
        return "A group of one asset cannot be told from that asset's own traits."
    if not (one.shared()[0].size or other.shared()[0].size):
        return "The failures at ages at which both groups were observed cost nothing."
    return ""


def _ratio(one: _ComparedGroup, other: _ComparedGroup, start: float, stop: float) -> float:
    """NaN if neither failed."""
    above, below = one.total(start, stop), other.total(start, stop)
    return above / below if below > 0 else math.inf if above > 0 else math.nan


def _published(one: _GroupScore, other: _GroupScore) -> Evidence:
    if not (variance := one.robust + other.robust):
        return Evidence(reason="The assets of each group failed alike, which leaves no scatter to go by.")
    return Evidence.normal((one.value - other.value) / math.sqrt(variance))


def _guarded(one: _GroupScore, other: _GroupScore) -> Evidence:
    """Welch's t, with a variance no smaller than that of both groups taken as one.

    Without that floor, a small group that happened not to fail would seem to be known exactly. The floor is
    the Poisson variance, lowered as far as the systems show that they fail more regularly than that.
    """
    sides = one, other
    parts = [side.robust * side.systems / (side.systems - 1) for side in sides]
    degrees = [min(side.systems, side.failures // 2) - 1 if side.failures > 1 else 0 for side in sides]
    scatter = sum(
        count * part / side.poisson for count, part, side in zip(degrees, parts, sides, strict=True) if count
    )
    regularity = min((scatter + _PRIOR_SYSTEMS) / (sum(degrees) + _PRIOR_SYSTEMS), 1.0)
    robust, floor = sum(parts), regularity * (one.pooled + other.pooled)
    if max(robust, floor) < 1e-20 * (one.value**2 + other.value**2) or not max(robust, floor):
        return Evidence(0.0, 1.0)
    statistic = (one.value - other.value) / math.sqrt(max(robust, floor))
    freedom = one.systems + other.systems - 2.0
    if robust > 0:
        freedom = 1 / sum(
            (part / robust) ** 2 / (it.systems - 1) for part, it in zip(parts, sides, strict=True)
        )
    return Evidence(statistic, float(2 * stdtr(freedom, -abs(statistic))))

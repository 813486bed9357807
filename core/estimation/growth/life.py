"""The Weibull life of a part that is replaced, and the age at which replacing it costs least.

A life is the power law up to its first failure: the cumulative hazard is lambda t^beta, and each life is
watched from its start, or from its entry, to its end. So the sheet's likelihood serves here too.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import gammainc, gammaln

from core.estimation.growth.bands import bands_of
from core.estimation.growth.power_law import LogQuantity, PowerLaw, fit_power_law, log_beta
from core.estimation.growth.record import Record
from core.estimation.inference.result import Estimate
from core.estimation.nonparametric.evidence import Evidence
from core.history.fleet import Fleet
from core.runtime.arrays import Flags, Floats
from core.runtime.errors import InputError
from core.runtime.requirements import require_positive, require_share

LifeLimits = Literal["profile", "wald"]

_LEAST_FAILURES = 2
_LAST_HAZARD = math.log(1000)
"""An age that fewer than one part in 1,000 reaches is as good as never."""


@dataclass(frozen=True, eq=False)
class Lives:
    """The ages (start, stop] at which each part was watched. Those that did not fail are suspensions."""

    start: Floats
    stop: Floats
    failed: Flags

    @classmethod
    def of(cls, fleet: Fleet, *, pm_replaces: bool) -> "Lives":
        """For a fleet that has been through `for_fitting`.

        A part may have been replaced in unobserved time, so its age is unknown until the next replacement.
        """
        rows, opens = np.arange(fleet.time.size), np.zeros(fleet.time.size, bool)
        opens[fleet.first_row] = True
        fitted = opens | np.roll(fleet.failed | (fleet.maintained & pm_replaces), 1)
        own = np.maximum.accumulate(np.where(fitted, rows, 0))
        known = own > np.maximum.accumulate(np.where(fleet.watched, -1, rows))
        first, last = np.flatnonzero(fitted & known), np.flatnonzero(known & np.roll(fitted | ~known, -1))
        origin = np.where(opens[first], 0.0, fleet.start[first])
        lives = cls(fleet.start[first] - origin, fleet.time[last] - origin, fleet.failed[last])
        return lives[lives.stop > lives.start]

    def __getitem__(self, kept: Flags) -> "Lives":
        return Lives(self.start[kept], self.stop[kept], self.failed[kept])

    def plotting_positions(self) -> tuple[Floats, Floats]:
        """The failures' ages and median ranks: Johnson's adjusted ranks, by Benard's approximation."""
        ages = np.sort(self.stop[self.failed])
        tied = np.arange(ages.size) - np.searchsorted(ages, ages)
        at_risk = (
            np.searchsorted(np.sort(self.start), ages) - np.searchsorted(np.sort(self.stop), ages) - tied
        )
        mean_rank, count = -np.expm1(np.cumsum(np.log1p(-1 / (at_risk + 1)))), self.stop.size
        # Benard's correction needs a sample of known size, which late entries do not give.
        return ages, mean_rank if self.start.any() else (mean_rank * (count + 1) - 0.3) / (count + 0.4)


@dataclass(frozen=True)
class Replacement:
    """Replace at an age, or at failure if that comes first."""

    age: Estimate
    """Infinite where no age beats running to failure."""
    cost_rate: float
    cost_rate_to_failure: float
    share_failing: float

    @property
    def saving(self) -> float:
        return 1 - self.cost_rate / self.cost_rate_to_failure


@dataclass(frozen=True, eq=False)
class WeibullLife:
    lives: Lives
    law: PowerLaw
    limits: LifeLimits

    @property
    def shape(self) -> Estimate:
        return self._estimate(log_beta)

    @property
    def scale(self) -> Estimate:
        return self._estimate(self._log_scale)

    @property
    def mean(self) -> Estimate:
        return self._estimate(lambda shape, level: self._log_scale(shape, level) + gammaln(1 + 1 / shape))

    @property
    def log_likelihood(self) -> float:
        record, law = self.law.record, self.law
        at_failures = record.count * math.log(law.at_end * law.beta / record.end)
        return at_failures + (law.beta - 1) * float(record.log_ages.sum()) - record.count

    @property
    def fit_test(self) -> Evidence:
        """Failures in bands of age, against the hazard that the parts met there."""
        return bands_of(self.law).chi_square(self.law)

    def age_by_which(self, share: float) -> Estimate:
        """The age by which this share has failed: 0.1 gives B10, and 0.5 the median."""
        hazard = math.log(-math.log1p(-share))
        return self._estimate(lambda shape, level: self._log_scale(shape, level) + hazard / shape)

    def cost_rates(self, ages: Floats, pm_cost: float, failure_cost: float) -> Floats:
        """The cost of one life over its mean length: (pm_cost R + failure_cost (1 - R)) / integral of R."""
        hazard = self.law.mean_count(ages)
        cost = pm_cost - (failure_cost - pm_cost) * np.expm1(-hazard)
        served = np.where(hazard < 1e-12, ages, self.mean.estimate * gammainc(1 / self.law.beta, hazard))
        return np.asarray(cost / served)

    def replacement(self, pm_cost: float, failure_cost: float) -> Replacement:
        """`failure_cost` is all that a failure costs, with the new part."""
        require_positive("The cost of a planned replacement", pm_cost)
        require_positive("The cost of a failure", failure_cost)

        def log_age(shape: Floats, level: Floats) -> Floats:
            return self._log_scale(shape, level) + _best_log_hazard(shape, pm_cost, failure_cost) / shape

        # The best age runs off to infinity as the shape nears 1, which Wald's limits cannot follow.
        age, to_failure = self.law.likelihood_limits(log_age), failure_cost / self.mean.estimate
        if math.isinf(age.estimate):
            return Replacement(age, to_failure, to_failure, 1.0)
        best = np.array([age.estimate])
        failing = -math.expm1(-self.law.mean_count(best).item())
        return Replacement(age, self.cost_rates(best, pm_cost, failure_cost).item(), to_failure, failing)

    def _log_scale(self, shape: Floats, log_hazard_at_end: Floats) -> Floats:
        return math.log(self.law.record.end) - log_hazard_at_end / shape

    def _estimate(self, quantity: LogQuantity) -> Estimate:
        return (self.law.wald_limits if self.limits == "wald" else self.law.likelihood_limits)(quantity)


def weibull_life(lives: Lives, *, level: float = 0.95, limits: LifeLimits = "profile") -> WeibullLife:
    require_share("The confidence level", level)
    ages = lives.stop[lives.failed]
    if ages.size < _LEAST_FAILURES:
        raise InputError(
            f"A Weibull life needs {_LEAST_FAILURES} failures or more, and there is {ages.size or 'none'}."
        )
    try:
        law = fit_power_law(Record.of_ages(lives.start, lives.stop, ages), level)
    except InputError:
        raise InputError(
            f"The {ages.size:,} lives that ended in failure cannot give a Weibull shape: "
            "they are all of one length, or were seen only from late in life."
        ) from None
    return WeibullLife(lives, law, limits)


def _best_log_hazard(shape: Floats, pm_cost: float, failure_cost: float) -> Floats:
    """The cumulative hazard at the best age, where h(a) * integral of R - F(a) = pm/(failure - pm).

    The left side rises with age if the shape is above 1, so halving finds the root.
    """
    wanted = pm_cost / (failure_cost - pm_cost) if failure_cost > pm_cost else math.inf
    wearing = np.maximum(shape, 1)

    def is_past(log_hazard: Floats) -> Flags:
        hazard, inverse = np.exp(log_hazard), 1 / wearing
        product = np.exp((1 - inverse) * log_hazard + gammaln(inverse)) * gammainc(inverse, hazard)
        return np.asarray(product + np.expm1(-hazard) > wanted)

    low, high = np.full(shape.size, -500.0), np.full(shape.size, math.log(_LAST_HAZARD))
    exists = (shape > 1) & is_past(high)
    for _ in range(50):
        past = is_past(middle := (low + high) / 2)
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    return np.where(exists, high, np.inf)

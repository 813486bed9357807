"""The Weibull life of a part that is replaced, and the age at which replacing it costs least.

A life is the power law up to its first failure: the cumulative hazard is lambda t^beta, and each life is
watched from its start, or from its entry, to its end. So the sheet's likelihood serves here too.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import Literal, get_args

import numpy as np
from scipy.special import gammainc, gammaln

from core.estimation.growth.bands import bands_of
from core.estimation.growth.power_law import LogQuantity, PowerLawFit, fit_power_law, log_beta
from core.estimation.growth.record import Record
from core.estimation.inference.result import Estimate
from core.estimation.nonparametric.evidence import Evidence
from core.history.fleet import Fleet
from core.runtime.arrays import Flags, Floats
from core.runtime.errors import InputError
from core.runtime.requirements import require_positive, require_share

LifeLimits = Literal["profile", "wald"]
KnownLimits = Literal["exact", "bound", "typed"]
"""Of a known shape: with failures; with none, when each figure is a lower limit; and with a known scale."""

_LEAST_FAILURES = 2
_LAST_HAZARD = math.log(1000)
"""An age that fewer than one part in 1,000 reaches is as good as never."""
_FORGOTTEN = 40.0
"""A hazard, or a discount, beyond which nothing is left to count."""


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
    discount_rate: float = 0.0
    """For each unit of age. With one, a cost rate is the level payment that has the same present value."""

    @property
    def saving(self) -> float:
        return 1 - self.cost_rate / self.cost_rate_to_failure


@dataclass(frozen=True, eq=False)
class WeibullLife:
    lives: Lives
    law: PowerLawFit
    limits: LifeLimits | KnownLimits

    @property
    def shape_is_known(self) -> bool:
        return self.limits in get_args(KnownLimits)

    @property
    def shape(self) -> Estimate:
        return Estimate(self.law.beta) if self.shape_is_known else self._estimate(log_beta)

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
        expected = law.at_end * record.watched.total(law.beta)
        return at_failures + (law.beta - 1) * float(record.log_ages.sum()) - expected

    @property
    def fit_test(self) -> Evidence:
        """Failures in bands of age, against the hazard that the parts met there."""
        if self.shape_is_known:
            return Evidence(reason="The shape was given, not fitted.")
        return bands_of(self.law).chi_square(self.law)

    def age_by_which(self, share: float) -> Estimate:
        """The age by which this share has failed: 0.1 gives B10, and 0.5 the median."""
        hazard = math.log(-math.log1p(-share))
        return self._estimate(lambda shape, level: self._log_scale(shape, level) + hazard / shape)

    def cost_rates(self, ages: Floats, pm_cost: float, failure_cost: float, rate: float = 0.0) -> Floats:
        """(failure_cost F_r(a) + pm_cost exp(-ra) R(a)) / integral of exp(-rt) R, at the discount rate r."""
        shapes = np.full(ages.size, self.law.beta)
        return _cost_rates(shapes, self.law.mean_count(ages), ages, pm_cost, failure_cost, rate)

    @property
    def never(self) -> float:
        """An age that no part reaches."""
        scale = self.law.value(self._log_scale)
        return float(scale * _FORGOTTEN ** (1 / max(self.law.beta, 0.1)))

    def cost_ratio(
        self, age: float, against: float, pm_cost: float, failure_cost: float, rate: float = 0.0
    ) -> Estimate:
        """The cost of replacing at `age`, as a multiple of that of replacing at `against`."""

        def log_ratio(shape: Floats, level: Floats) -> Floats:
            costs = []
            for each in (age, against):
                hazard = np.exp(np.minimum(level + shape * math.log(each / self.law.record.end), 600))
                costs.append(
                    _cost_rates(shape, hazard, np.full(shape.size, each), pm_cost, failure_cost, rate)
                )
            return np.log(costs[0] / costs[1])

        return self.law.likelihood_limits(log_ratio)

    def replacement(self, pm_cost: float, failure_cost: float, rate: float = 0.0) -> Replacement:
        """`failure_cost` is all that a failure costs, with the new part."""
        require_positive("The cost of a planned replacement", pm_cost)
        require_positive("The cost of a failure", failure_cost)

        def log_age(shape: Floats, level: Floats) -> Floats:
            log_scale = self._log_scale(shape, level)
            discount = rate * np.exp(np.minimum(log_scale, 600))
            return log_scale + _best_log_hazard(shape, discount, pm_cost, failure_cost) / shape

        # The best age runs off to infinity as the shape nears 1, which Wald's limits cannot follow.
        age, to_failure = self.law.likelihood_limits(log_age), failure_cost / self.mean.estimate
        if rate:
            to_failure = self.cost_rates(np.array([self.never]), failure_cost, failure_cost, rate).item()
        if math.isinf(age.estimate):
            return Replacement(age, to_failure, to_failure, 1.0, rate)
        best = np.array([age.estimate])
        failing = -math.expm1(-self.law.mean_count(best).item())
        cost_rate = self.cost_rates(best, pm_cost, failure_cost, rate).item()
        return Replacement(age, cost_rate, to_failure, failing, rate)

    def _log_scale(self, shape: Floats, log_hazard_at_end: Floats) -> Floats:
        return math.log(self.law.record.end) - log_hazard_at_end / shape

    def _estimate(self, quantity: LogQuantity) -> Estimate:
        return (self.law.wald_limits if self.limits == "wald" else self.law.likelihood_limits)(quantity)


def weibull_life(lives: Lives, *, level: float = 0.95, limits: LifeLimits = "profile") -> WeibullLife:
    require_share("The confidence level", level)
    ages = lives.stop[lives.failed]
    require_enough_failures(ages.size)
    try:
        law = fit_power_law(Record.of_ages(lives.start, lives.stop, ages), level)
    except InputError:
        raise InputError(
            f"The {ages.size:,} lives that ended in failure cannot give a Weibull shape: "
            "they are all of one length, or were seen only from late in life."
        ) from None
    return WeibullLife(lives, law, limits)


def require_enough_failures(count: int) -> None:
    if count < _LEAST_FAILURES:
        raise InputError(
            f"A Weibull life needs {_LEAST_FAILURES} failures or more, and there is {count or 'none'}. "
            "If the shape is known from like parts, give it under “Known values” (--fix shape=B)."
        )


def _cost_rates(
    shape: Floats, hazard: Floats, ages: Floats, pm_cost: float, failure_cost: float, rate: float
) -> Floats:
    failing, served = _discounted(shape, hazard, rate * ages)
    return (failure_cost * failing + pm_cost * np.exp(-hazard - rate * ages)) / (ages * served)


def _discounted(shape: Floats, hazard: Floats, discount: Floats) -> tuple[Floats, Floats]:
    """The integrals of exp(-rt) f and, as a share of the age a, of exp(-rt) R; from H(a) and r a."""
    if not discount.any():
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            served = np.exp(gammaln(1 + 1 / shape) - np.log(hazard) / shape) * gammainc(1 / shape, hazard)
        return -np.expm1(-hazard), np.where(hazard < 1e-12, 1.0, served)
    reach = _FORGOTTEN / np.maximum(discount, _FORGOTTEN)
    nodes, weights = _quadrature()
    wear = hazard[:, None] * (reach[:, None] * nodes) ** shape[:, None]
    worth = np.exp(-(discount * reach)[:, None] * nodes) * weights * reach[:, None]
    # By parts, which spares the density's peak at age 0 and keeps the digits of a small hazard.
    failing = -np.exp(-discount) * np.expm1(-hazard) - discount * np.vecdot(worth, np.expm1(-wear))
    return failing, np.vecdot(worth, np.exp(-wear))


@cache
def _quadrature() -> tuple[Floats, Floats]:
    """Gauss and Legendre's on (0, 1), with the nodes cubed to crowd them towards 0."""
    nodes, weights = np.polynomial.legendre.leggauss(128)
    nodes = (nodes + 1) / 2
    return nodes**3, 1.5 * nodes**2 * weights


def _best_log_hazard(shape: Floats, discount: Floats, pm_cost: float, failure_cost: float) -> Floats:
    """The cumulative hazard at the best age: h(a) * integral of exp(-rt) R - F_r(a) = pm/(failure - pm).

    The left side rises with age if the shape is above 1, so halving finds the root. `discount` is r scale.
    """
    wanted = pm_cost / (failure_cost - pm_cost) if failure_cost > pm_cost else math.inf
    wearing = np.maximum(shape, 1)

    def is_past(log_hazard: Floats) -> Flags:
        hazard = np.exp(log_hazard)
        failing, served = _discounted(wearing, hazard, discount * np.exp(log_hazard / wearing))
        return np.asarray(wearing * hazard * served - failing > wanted)

    low, high = np.full(shape.size, -500.0), np.full(shape.size, math.log(_LAST_HAZARD))
    exists = (shape > 1) & is_past(high)
    for _ in range(50):
        past = is_past(middle := (low + high) / 2)
        low, high = np.where(past, low, middle), np.where(past, middle, high)
    return np.where(exists, high, np.inf)

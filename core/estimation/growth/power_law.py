"""The maximum-likelihood power law, and limits for anything that follows from it."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import lambertw

from core.estimation.growth.record import Record
from core.estimation.inference.result import Estimate
from core.estimation.nonparametric.mcf import normal_quantile
from core.runtime.arrays import Floats
from core.runtime.errors import InputError
from core.runtime.progress import checkpoint
from core.runtime.roots import root

LogQuantity = Callable[[Floats, Floats], Floats]
"""The logarithm of a figure, from beta and the logarithm of the mean count at the oldest age."""

LEAST_BETA, MOST_BETA = 1e-3, 1e3
_NODES = 65
_NUDGE = 1e-5


@dataclass(frozen=True, eq=False)
class PowerLawFit:
    record: Record
    beta: float
    level: float

    @cached_property
    def at_end(self) -> float:
        """The mean count of one system from age 0 to the oldest age."""
        return self.record.count / self.record.watched.total(self.beta)

    @property
    def log_lambda(self) -> float:
        return math.log(self.at_end) - self.beta * math.log(self.record.end)

    def mean_count(self, ages: Floats) -> Floats:
        return self.at_end * (ages / self.record.end) ** self.beta

    def value(self, quantity: LogQuantity) -> float:
        return _exp(quantity(np.array([self.beta]), np.log([self.at_end]))[0])

    def likelihood_limits(self, quantity: LogQuantity) -> Estimate:
        """The least and the greatest value among the laws that a likelihood-ratio test would not reject."""
        values = quantity(*self._contour)
        lower, upper = _exp(values.min()), _exp(values.max())
        return Estimate(self.value(quantity), None, lower, upper)

    def wald_limits(self, quantity: LogQuantity) -> Estimate:
        """Symmetric in the logarithm, by the delta method."""
        # The total expected count and beta are uncorrelated, and the log of the first has variance 1/N.
        betas = self.beta * (1 + _NUDGE * np.array([-1, 1, 0, 0]))
        values = quantity(betas, self._log_at_end(betas) + _NUDGE * np.array([0, 0, -1, 1]))
        estimate = self.value(quantity)
        if not np.isfinite(values).all():
            return Estimate(estimate)
        along_beta, along_count = (values[1::2] - values[::2]) / (2 * _NUDGE)
        error = math.hypot(
            along_beta * self.beta_error / self.beta, along_count / math.sqrt(self.record.count)
        )
        reach = _exp(normal_quantile(self.level) * error)
        return Estimate(estimate, estimate * error, estimate / reach, estimate * reach)

    @cached_property
    def beta_error(self) -> float:
        """The standard error, from the curvature of the likelihood."""
        below, above = (self.record.score(self.beta * (1 + side * _NUDGE)) for side in (-1, 1))
        return math.sqrt(2 * _NUDGE * self.beta / (below - above)) if below > above else math.inf

    def _log_at_end(self, betas: Floats) -> Floats:
        return np.log([self.record.count / self.record.watched.total(beta) for beta in betas])

    @cached_property
    def _contour(self) -> tuple[Floats, Floats]:
        """The laws whose log-likelihood lies half a chi-square quantile below the best."""
        record = self.record
        floor = record.profile(self.beta) - normal_quantile(self.level) ** 2 / 2
        lowest, highest = (
            bound if record.profile(bound) >= floor else _root(record.profile, floor, self.beta, bound)
            for bound in (LEAST_BETA, MOST_BETA)
        )
        checkpoint()
        betas = lowest * (highest / lowest) ** ((1 - np.cos(np.linspace(0, np.pi, _NODES))) / 2)
        slack = np.maximum([record.profile(beta) - floor for beta in betas], 0) / record.count
        # Multiplying lambda by r costs N (r - 1 - ln r). Near r = 1 Lambert's function loses its digits.
        factors = [
            np.where(slack < 1e-7, 1 + side * np.sqrt(2 * slack), -lambertw(-np.exp(-1 - slack), branch).real)
            for side, branch in ((-1, 0), (1, -1))
        ]
        return np.tile(betas, 2), (self._log_at_end(betas) + np.log(factors)).ravel()


def fit_power_law(record: Record, level: float) -> PowerLawFit:
    if record.counted and record.watched.start.size < 2:
        raise InputError("Counts from a single interval cannot show how the rate changes. Give two or more.")
    if not record.score(LEAST_BETA) > 0:
        raise InputError(
            "The failures crowd into the earliest ages watched more than any power law allows, so beta has "
            "no estimate. Check the ages at which the records begin."
        )
    if not record.score(MOST_BETA) < -1e-12:
        raise InputError(
            "The failures all lie at the oldest age watched, or next to it, so beta has no estimate. "
            "It takes failures at several ages, or the age at which the records end."
        )
    return PowerLawFit(record, _root(record.score, 0.0, LEAST_BETA, MOST_BETA), level)


def log_beta(beta: Floats, _: Floats) -> Floats:
    return np.log(beta)


def _root(function: Callable[[float], float], height: float, one: float, other: float) -> float:
    found = root(
        lambda log: function(math.exp(log)) - height, math.log(one), math.log(other), tolerance=1e-13
    )
    return math.exp(found)


def _exp(log: float) -> float:
    return math.inf if log > 700 else math.exp(log)

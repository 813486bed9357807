"""The one allowance for bursts: how much more than Poisson counts the failures vary.

Each analysis measures it about its own fit and on its own scale, since a spell of trouble sways a year's
count more than a day's. What follows from the measure is decided here. Only the forecast keeps bursts of its
own: it draws them, so it needs their distribution and not a correction to a variance.
"""

import math
from dataclasses import dataclass
from typing import Self

from scipy.special import chdtrc, fdtrc, ndtr, ndtri, stdtr, stdtrit

from core.estimation.nonparametric.evidence import Evidence
from core.runtime.arrays import AnyArray

_NO_VARIANCE = 1e-9


@dataclass(frozen=True)
class Scatter:
    """A variance as a multiple of the Poisson one. Tests and limits never go below the Poisson one."""

    factor: float = 1.0
    freedom: float = math.inf
    """The degrees of freedom with which `factor` is known."""

    @classmethod
    def of(cls, residuals: AnyArray, variance: float, freedom: float = math.inf) -> Self:
        """`variance` is what the squared residuals would add up to, were the counts Poisson."""
        return cls(float(residuals @ residuals) / variance if variance > _NO_VARIANCE else 1.0, freedom)

    @property
    def burst(self) -> float:
        """The failures that count as one."""
        return max(self.factor, 1.0)

    def at_least(self, other: "Scatter") -> "Scatter":
        """With the larger of the two factors, and this one's degrees of freedom."""
        return Scatter(max(self.factor, other.factor), self.freedom)

    def is_beyond_chance(self, chance: float) -> bool:
        """Whether Poisson counts would scatter this much less often than `chance`."""
        return bool(chdtrc(self.freedom, self.factor * self.freedom) < chance)

    def inflation(self, level: float) -> float:
        """The multiple of the Poisson variance that gives Student's limits from normal ones."""
        tail = (1 + level) / 2
        student = stdtrit(self.freedom, tail) / ndtri(tail) if math.isfinite(self.freedom) else 1.0
        return max(1.0, self.factor * float(student) ** 2)

    def evidence(self, score: float) -> Evidence:
        """Two-sided, from a score that would be standard normal for Poisson counts."""
        student = stdtr(self.freedom, -abs(score) / math.sqrt(self.factor)) if self.factor else 0
        p_value = 2 * float(max(student, ndtr(-abs(score))))
        return Evidence(score / math.sqrt(self.burst), p_value, 1 if score > 0 else -1)

    def p_value(self, statistic: float, terms: int = 1) -> float:
        """Of a statistic that would be chi-square on `terms` degrees of freedom for Poisson counts."""
        if not math.isfinite(self.freedom):
            return float(chdtrc(terms, statistic / self.burst))
        allowed = fdtrc(terms, self.freedom, statistic / terms / self.factor) if self.factor else 0
        return float(max(allowed, chdtrc(terms, statistic)))

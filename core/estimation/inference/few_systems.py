"""Limits and p-values for what only a comparison between systems can show.

Where systems differ by chance, the fleet's level, the effect of a covariate that stays the same within
each system, and the variance between systems all rest on the number of systems, however many failures
each has. Large-sample limits are then too narrow. These are the ones that are exact for a regression
on that many normal values.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtri, fdtrc, stdtrit

from core.runtime.arrays import Flags, Floats, Integers

_MOSTLY = 0.9
_LEAST_DEPTH = 0.5


def between_systems(matrix: Floats, system: Integers) -> Flags:
    """Which columns vary almost only from system to system. Each system's rows must be together."""
    starts = np.flatnonzero(np.diff(system, prepend=-1))
    centred = matrix - matrix.mean(axis=0)
    between = np.add.reduceat(centred, starts) ** 2 / np.diff(starts, append=system.size)[:, None]
    mostly: Flags = between.sum(axis=0) > _MOSTLY * (centred**2).sum(axis=0)
    return mostly


@dataclass(frozen=True)
class FewSystems:
    systems: float
    estimated: float
    """How many values are estimated from the differences between them, the level included."""

    @property
    def degrees(self) -> float:
        return max(self.systems - self.estimated, 1)

    @property
    def shortfall(self) -> float:
        """The factor by which maximum likelihood underestimates the variance between systems."""
        return self._size / self.degrees

    def diluted(self, share: float) -> "FewSystems":
        """For an estimate of whose variance only `share` comes from between the systems (Satterthwaite)."""
        degrees, shortfall = self.degrees / max(share, 1e-3) ** 2, 1 + share * (self.shortfall - 1)
        return FewSystems(degrees * shortfall, degrees * (shortfall - 1))

    def student(self, level: float) -> float:
        return float(stdtrit(self.degrees, (1 + level) / 2))

    def reach(self, level: float, *, variance: bool = False) -> tuple[float, float]:
        """How many standard errors the lower and the upper Wald limit lie from the estimate."""
        if not variance:
            return (self.student(level) * math.sqrt(self.shortfall),) * 2
        high, low = (math.log(ratio) * math.sqrt(self._size / 2) for ratio in self._ratios(level))
        return max(high, _LEAST_DEPTH), -low

    def depth(self, level: float, *, variance: bool = False) -> tuple[float, float]:
        """The square root of the likelihood-ratio statistic at the lower and the upper profile limit."""
        if not variance:
            return (math.sqrt(self._size * math.log1p(self.student(level) ** 2 / self.degrees)),) * 2
        high, low = (
            math.copysign(math.sqrt(self._size * (ratio - 1 - math.log(ratio))), ratio - 1)
            for ratio in self._ratios(level)
        )
        return max(high, _LEAST_DEPTH), -low

    def wald_p_value(self, statistic: float, terms: int) -> float:
        return float(fdtrc(terms, self.degrees, statistic / terms))

    def ratio_p_value(self, statistic: float, terms: int) -> float:
        """Of a likelihood-ratio statistic for so many effects."""
        return self.wald_p_value(math.expm1(min(statistic / self._size, 700)) * self.degrees, terms)

    @property
    def _size(self) -> float:
        return self.degrees + self.estimated

    def _ratios(self, level: float) -> tuple[float, float]:
        """The estimated variance over the true one, at the variance's lower and upper limit."""
        high, low = chdtri(self.degrees, [(1 - level) / 2, (1 + level) / 2]) / self._size
        return float(high), float(low)

"""The wait for each system's next failure, with no preventive work meanwhile."""

import numpy as np

from core.estimation.forecasting.outlook import Mixture
from core.runtime.arrays import Flags, Floats, Integers
from core.runtime.progress import checkpoint

_LOG_REACH = 28.0
"""Waits are sought within a factor of 1e12 of the oldest age."""
_HALVINGS = 36
_NODES = np.linspace(-5.5, 5.5, 139)


class NextFailure:
    """Averaged over the forecasters. Arrays have an entry for each of `systems`."""

    def __init__(self, mixture: Mixture, systems: Integers, oldest: float, horizon: float):
        self._parts = [(forecaster.reliability(systems, horizon), weight) for forecaster, weight in mixture]
        self._oldest, self._count = oldest, systems.size

    def reliability(self, wait: Floats | float) -> Floats:
        checkpoint()
        waits = np.broadcast_to(wait, self._count)
        return sum((weight * chance(waits) for chance, weight in self._parts), np.zeros(self._count))

    def may_stop(self) -> Flags:
        """Whether there is a fair chance that no failure ever comes."""
        late, later = (
            self.reliability(self._oldest * np.exp(reach)) for reach in (_LOG_REACH / 2, _LOG_REACH)
        )
        return (later > 0.01) & (later > 0.99 * late)

    def medians(self) -> Floats:
        """Infinite where the next failure more likely than not never comes."""
        low, width = np.full(self._count, np.log(self._oldest) - _LOG_REACH), 2 * _LOG_REACH
        never = self.reliability(np.exp(low + width)) > 0.5
        for _ in range(_HALVINGS):
            width /= 2
            low += width * (self.reliability(np.exp(low + width)) > 0.5)
        return np.where(never, np.inf, np.exp(low + width / 2))

    def means(self, medians: Floats) -> Floats:
        """The area under the reliability curve, from nodes that crowd around the median."""
        centre, total = np.where(np.isfinite(medians), medians, 1.0), np.zeros(self._count)
        term = total
        for node in _NODES:
            wait = centre * np.exp(0.2 * np.sinh(node))
            term = wait * self.reliability(wait) * 0.2 * np.cosh(node) * (_NODES[1] - _NODES[0])
            total = total + term
        return np.where(np.isfinite(medians) & (term < 1e-4 * total), total, np.inf)

"""What a fit implies for the fleet as a whole: mean cumulative failures, and the mean time between them."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.estimation.assessment.pieces import Pieces
from core.estimation.inference.fitted import IntensityFit
from core.estimation.inference.problem import Problem
from core.estimation.nonparametric.mcf import normal_quantile
from core.runtime.arrays import Floats

_MOST_AGES, _FEWEST_AGES, _MOST_PIECES = 120, 20, 300_000
_MOST_EXACT_CUTS = 400


class Banded(NamedTuple):
    """A positive curve with its limits, which are NaN where the fit has none."""

    value: Floats
    lower: Floats
    upper: Floats


def banded(fit: IntensityFit, log_curve: Callable[[Mapping[str, float]], Floats]) -> Banded:
    """Pointwise limits by the delta method, on the log scale."""
    centre, error = fit.curvature.propagate(log_curve)
    if not any(estimate.se for estimate in fit.wald.values()):
        error = error * np.nan
    reach = normal_quantile(fit.level) * np.where(np.isneginf(centre), 0.0, error)
    with np.errstate(over="ignore", invalid="ignore"):
        return Banded(np.exp(centre), np.exp(centre - reach), np.exp(centre + reach))


class FleetCurves:
    """The intensity given each system's own history, averaged over the systems observed at each age."""

    def __init__(self, problem: Problem):
        fleet = problem.sample.fleet
        count = int(np.clip(_MOST_PIECES // fleet.system_count, _FEWEST_AGES, _MOST_AGES)) // 4 * 4
        self.even_ages = np.linspace(fleet.entry.min(), fleet.end.max(), count + 1)
        self.ages = self.even_ages
        # Between these cuts the same systems are observed, which makes the average exact.
        for cuts in (np.append(fleet.windows.start, fleet.windows.stop), fleet.time):
            if np.unique(cuts).size <= min(_MOST_EXACT_CUTS, _MOST_PIECES // fleet.system_count):
                self.ages = np.union1d(self.ages, cuts)
        self._pieces = Pieces.cut_at(problem, self.ages)
        self._cell = np.maximum(np.searchsorted(self.ages, self._pieces.stop), 1)

    def mcf(self, values: Mapping[str, float]) -> Floats:
        """At `ages`."""
        return np.cumsum(self._by_cell(self._pieces.expected(values)) * self._share)

    def log_mtbf(self, values: Mapping[str, float]) -> Floats:
        """The instantaneous MTBF and then the cumulative one, at `even_ages` after the first."""
        pieces, even = self._pieces, np.searchsorted(self.ages, self.even_ages[1:])
        ends = (pieces.stop == self.ages[self._cell]) & (pieces.watched_length > 0)
        with np.errstate(all="ignore"):
            rates = self._by_cell(np.where(ends, np.exp(pieces.log_intensity(values)), 0.0))
            observed = np.cumsum(np.diff(self.ages, prepend=self.ages[0]) * (self._share > 0))
            return np.log([self._by_cell(ends * 1.0) / rates, observed / self.mcf(values)])[:, even]

    def _by_cell(self, amounts: Floats) -> Floats:
        return np.bincount(self._cell, amounts, self.ages.size).astype(float)

    @cached_property
    def _share(self) -> Floats:
        """One over the mean number of systems observed in each cell."""
        observed = self._by_cell(self._pieces.watched_length)
        width = np.diff(self.ages, prepend=self.ages[0])
        shares: Floats = np.divide(width, observed, out=np.zeros_like(width), where=observed > 0)
        return shares

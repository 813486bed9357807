"""Residuals, which are the integrated intensity between failures, and the test of fit built on them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.estimation.assessment.pieces import Pieces
from core.estimation.inference import bootstrap
from core.estimation.inference.fitted import IntensityFit
from core.estimation.inference.optimum import Optimum
from core.estimation.inference.problem import Problem
from core.estimation.nonparametric.evidence import Evidence
from core.runtime.arrays import Flags, Floats

_CHECKED_AGES = 40
ASPECTS = {
    "fit_gaps": "The gaps between failures vary as the model says",
    "fit_ages": "Failures fall at the ages that the model says",
}


@dataclass(frozen=True, eq=False)
class Residuals:
    """One for each gap. If the model is right they are exponential with mean 1, or cut short by an end."""

    value: Floats
    failed: Flags
    age: Floats

    @classmethod
    def of(cls, problem: Problem, values: Mapping[str, float]) -> "Residuals":
        fleet = problem.sample.fleet
        closing = np.union1d(np.flatnonzero(fleet.failed), fleet.last_row)
        opening = np.insert(closing[:-1] + 1, 0, 0)
        totals = np.add.reduceat(Pieces.whole(problem).expected(values), opening)
        return cls(totals, fleet.failed[closing], fleet.time[closing])

    @cached_property
    def quantiles(self) -> tuple[Floats, Floats]:
        """What the complete residuals should be, by Nelson and Aalen's estimate, and what they are."""
        order = np.lexsort((~self.failed, self.value))
        failed = self.failed[order]
        return np.cumsum(failed / np.arange(order.size, 0, -1))[failed], self.value[order][failed]


def goodness_of_fit(fit: IntensityFit, replicates: int, seed: int) -> dict[str, Evidence]:
    """For each of `ASPECTS`, how often fleets drawn from the fit, and refitted, are as far from it."""
    if not fit.optimum.sound or fit.problem.overflows(fit.values):
        return dict.fromkeys(ASPECTS, Evidence(reason="A degenerate fit cannot be tested."))
    drawn = bootstrap.refit(fit.optimum, _misfit, replicates, seed, "Testing the fit")
    distances = np.reshape(drawn, (-1, len(ASPECTS)))
    distances = distances[np.isfinite(distances).all(axis=1)]
    if len(distances) < replicates / 2:
        return dict.fromkeys(
            ASPECTS, Evidence(reason="Most fleets drawn from this fit explode or are empty.")
        )
    observed = _distances(fit.problem, fit.values).tolist()
    return {
        name: Evidence(distance, bootstrap.p_value(distance, column))
        for name, distance, column in zip(ASPECTS, observed, distances.T, strict=True)
    }


def _misfit(optimum: Optimum) -> Floats:
    with np.errstate(all="ignore"):
        return _distances(optimum.problem, optimum.values)


def _distances(problem: Problem, values: Mapping[str, float]) -> Floats:
    """Cramér and von Mises's of the residuals, and the largest surplus of failures up to any age."""
    fleet = problem.sample.fleet
    expected, found = Residuals.of(problem, values).quantiles
    ages = np.linspace(fleet.entry.min(), fleet.end.max(), _CHECKED_AGES + 1)[1:]
    pieces = Pieces.cut_at(problem, ages)
    due = np.bincount(np.searchsorted(ages, pieces.stop), pieces.expected(values), ages.size)
    seen = np.bincount(np.searchsorted(ages, fleet.time[fleet.failed]), minlength=ages.size)
    surplus = np.abs(np.cumsum(seen - due)).max() / np.sqrt(fleet.failure_count)
    return np.array([np.sum((np.exp(-expected) - np.exp(-found)) ** 2), surplus])

"""Maximise a partial likelihood, and say how well its coefficients are known."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.estimation.cox.partial_likelihood import PartialLikelihood, StratifiedRiskSets
from core.runtime.arrays import Flags, Floats, Integers

_MOST_STEPS, _MOST_HALVINGS = 80, 25
_SETTLED = 1e-7
"""Newton's method stops once a step promises less than this gain in log-likelihood."""
_LONGEST_STEP = 10.0
"""In standard deviations of a term, which is how `matrix` is scaled."""


@dataclass(frozen=True, eq=False)
class Regression:
    coefficients: Floats
    likelihood: PartialLikelihood
    infinite: Flags
    """The terms along which the likelihood rises for ever."""
    converged: bool
    system: Integers

    @cached_property
    def model_covariance(self) -> Floats:
        return inverse(self.likelihood.information)

    @cached_property
    def system_scores(self) -> Floats:
        return self.by_system(self.likelihood.score_residuals())

    @cached_property
    def robust_covariance(self) -> Floats:
        """Lin and Wei's sandwich, with the systems as clusters."""
        influence = self.model_covariance @ self.system_scores
        return influence @ influence.T

    def by_system(self, residuals: Floats) -> Floats:
        return np.add.reduceat(residuals, np.flatnonzero(np.diff(self.system, prepend=-1)), axis=1)


def estimable(at_zero: PartialLikelihood) -> Flags:
    """The terms that vary within risk sets, beyond what the estimable ones before them explain."""
    left = at_zero.information.copy()
    rounding = 1e-9 * (at_zero.matrix**2 @ at_zero.expected)
    found = np.zeros(len(left), bool)
    for term in range(len(left)):
        if left[term, term] > rounding[term]:
            found[term] = True
            left -= np.outer(left[term], left[term]) / left[term, term]
    return found


def regress(
    sets: StratifiedRiskSets,
    matrix: Floats,
    offset: Floats,
    system: Integers,
    start: PartialLikelihood | None = None,
) -> Regression:
    """Newton's method from zero. The likelihood is concave, so its one maximum is found or is infinite."""
    coefficients = np.zeros(len(matrix))
    here = start or PartialLikelihood(sets, matrix, offset)
    reach = np.ptp(matrix, axis=1)
    step = inverse(here.information) @ here.score
    for _ in range(_MOST_STEPS):
        settled = step @ here.score < _SETTLED
        taken = step / max(1.0, np.abs(step).max(initial=0) / _LONGEST_STEP)
        for _ in range(_MOST_HALVINGS):
            there = PartialLikelihood(sets, matrix, offset + (coefficients + taken) @ matrix)
            if there.value >= here.value - 1e-11 * (1 + abs(here.value)):
                break
            taken = taken / 2
        else:
            break
        coefficients, here = coefficients + taken, there
        step = inverse(here.information) @ here.score
        if settled:
            # Near a true maximum the steps collapse; towards an infinite one they keep their length.
            infinite = (np.abs(step) > 0.3 * np.abs(taken)) & (np.abs(step) * reach > 1e-3)
            return Regression(coefficients, here, infinite, True, system)
    infinite = np.abs(coefficients) * reach > 30
    return Regression(coefficients, here, infinite, bool(infinite.any()), system)


def inverse(information: Floats) -> Floats:
    """Of a matrix that is positive definite but for rounding, as it is beside an infinite coefficient."""
    values, vectors = np.linalg.eigh(information)
    floor = max(1e-15 * values.max(initial=0), 1e-100)
    inverted: Floats = (vectors / np.maximum(values, floor)) @ vectors.T
    return inverted

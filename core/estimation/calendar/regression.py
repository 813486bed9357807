"""Poisson regression within strata, and how much more than Poisson the counts scatter about it."""

from dataclasses import dataclass

import numpy as np

from core.estimation.nonparametric.scatter import Scatter
from core.runtime.arrays import Floats, Integers
from core.runtime.progress import checkpoint

_MOST_STEPS, _LONGEST_STEP = 40, 2.0


@dataclass(frozen=True, eq=False)
class StratifiedRateFit:
    coefficients: Floats
    observed: Floats
    fitted: Floats
    stratum: Integers
    centred: Floats
    """The design, less its mean in each stratum."""

    @property
    def information(self) -> Floats:
        return self.centred.T @ (self.centred * self.fitted[:, None])

    @property
    def score(self) -> Floats:
        return self.centred.T @ (self.observed - self.fitted)

    @property
    def log_likelihood(self) -> float:
        """Up to a constant that is the same for all fits to these cells."""
        seen = self.observed > 0
        return float(self.observed[seen] @ np.log(self.fitted[seen]))

    def scatter(self, block: Integers) -> Scatter:
        """The squared residuals of the blocks' totals, over what Poisson counts would leave after the fit.

        Whatever joins the failures within a block, of one system or of many, shows in its total.
        """
        expected = np.bincount(block, self.fitted)
        of_stratum = np.bincount(self.stratum, self.fitted)[self.stratum]
        # A stratum may have several cells in one block.
        _, shared = np.unique(self.stratum * expected.size + block, return_inverse=True)
        share = np.bincount(shared, self.fitted)[shared] / np.where(of_stratum > 0, of_stratum, 1)
        variance = np.bincount(block, self.fitted * (1 - share))
        if self.coefficients.size:
            pull = np.array([np.bincount(block, self.fitted * column) for column in self.centred.T])
            variance = variance - np.sum(pull * (np.linalg.pinv(self.information) @ pull), axis=0)
        total = float(variance.sum())
        if total <= 1e-6 * expected.sum():
            return Scatter(freedom=0.0)
        residuals = np.bincount(block, self.observed) - expected
        return Scatter.of(residuals, total, total**2 / float(variance @ expected))


def fit_rates(
    observed: Floats, exposure: Floats, stratum: Integers, *design: Floats, steps: int = _MOST_STEPS
) -> StratifiedRateFit:
    """Each cell expects exposure x its stratum's level x exp(design . coefficients). Exposure is above 0.

    The levels are solved in closed form. Where no maximum exists, the coefficients stop at large values.
    With `steps=0` they stay at 0, for a score test.
    """
    columns = np.array(design, dtype=float).reshape(len(design), observed.size).T
    totals = np.bincount(stratum, observed)[stratum]

    def at(coefficients: Floats) -> StratifiedRateFit:
        checkpoint()
        weight = exposure * np.exp(columns @ coefficients)
        share = weight / np.bincount(stratum, weight)[stratum]
        centred = columns.copy()
        for column in centred.T:
            column -= np.bincount(stratum, share * column)[stratum]
        return StratifiedRateFit(coefficients, observed, totals * share, stratum, centred)

    fit = at(np.zeros(len(design)))
    for _ in range(steps if design else 0):
        step = np.linalg.pinv(fit.information) @ fit.score
        if step @ fit.score < 1e-12:
            break
        step *= min(1, _LONGEST_STEP / np.abs(fit.centred @ step).max())
        fit = at(fit.coefficients + step)
    return fit

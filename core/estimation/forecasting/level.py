"""How many failures there are: the fleet's log rate as a Gaussian process, by Laplace's approximation."""

from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from core.runtime.arrays import Floats

# Each maps a value to its prior chance, given that the rate is not calm.
_WALKS = {0.0: 0.1, 0.2: 0.2, 0.4: 0.25, 0.8: 0.25, 1.6: 0.2}
"""How far the log rate wanders over the length of the history, as a standard deviation."""
_SHOCKS = {0.0: 0.7, 0.12: 0.17, 0.3: 0.09, 0.7: 0.04}
"""The standard deviation of spells of good or bad luck that pass."""
_SETTLED = 0.75
"""The variance at which a walk of 1 settles, for which its change over the history is about 1."""
_SPELL = 1 / 24
_EARLY, _EARLY_LIFE = 2.0, 0.1
"""The start of the records is the least like the rest, so a rate that wanders may stray further there."""
_VAGUE = 25.0


class Times(NamedTuple):
    clock: Floats
    """In lengths of the history, which runs from −1 to 0."""
    curve: Floats


@dataclass(frozen=True, eq=False)
class Prior:
    """The log rate is a constant + a walk + shocks + a slope times the curve. Arrays run over settings."""

    walk: Floats
    shock: Floats
    slope_variance: float

    def covariance(self, these: Times, those: Times) -> Floats:
        apart = np.abs(np.subtract.outer(these.clock, those.clock))
        early = np.exp(-np.add.outer(these.clock + 1, those.clock + 1) / _EARLY_LIFE)
        # No rate wanders without bound: it is drawn back over about one length of the history.
        walked, passing = _SETTLED * np.exp(-apart) + _EARLY**2 * early, np.exp(-apart / _SPELL)
        total: Floats = np.multiply.outer(self.walk**2, walked) + np.multiply.outer(self.shock**2, passing)
        return total + _VAGUE + self.slope_variance * np.outer(these.curve, those.curve)


@dataclass(frozen=True, eq=False)
class Level:
    prior: Prior
    periods: Times
    chances: Floats
    """Of the prior's settings."""
    fitted: Floats
    """The failures of each period."""
    flattery: float
    """By how much the log-likelihood at `fitted` exceeds that of the predictions, beyond a constant's."""
    centre: float
    pull: Floats
    precision: Floats

    @property
    def slopes(self) -> Floats:
        return self.prior.slope_variance * self.pull @ self.periods.curve

    def ahead(self, times: Times) -> tuple[Floats, Floats]:
        """For each setting, the likeliest log rates at these times, and a root of their covariance."""
        cross = self.prior.covariance(times, self.periods)
        spread = self.prior.covariance(times, times) - cross @ self.precision @ cross.mT
        variances, directions = np.linalg.eigh(spread)
        return self.centre + np.matvec(cross, self.pull), directions * np.sqrt(np.abs(variances))[:, None]


def find_level(
    failures: Floats, exposure: Floats, periods: Times, slope_variance: float, calm: float
) -> Level:
    """Each period has some exposure. `calm` is the prior chance of neither a walk nor shocks."""
    grid = np.array(list(product(_WALKS.items(), _SHOCKS.items())))
    prior, beliefs = (
        Prior(grid[:, 0, 0], grid[:, 1, 0], slope_variance),
        (1 - calm) * grid[..., 1].prod(axis=1),
    )
    beliefs[0] += calm
    centre = float(np.log(failures.sum() / exposure.sum()))
    due, covariance = exposure * np.exp(centre), prior.covariance(periods, periods)
    logs = np.tile(np.log((failures + 0.5) / (due + 0.5)), (len(grid), 1))
    for _ in range(50):
        mean = np.maximum(due * np.exp(logs), 1e-12)
        noisy = covariance + np.eye(failures.size) / mean[:, None]
        pull = np.linalg.solve(noisy, (logs + failures / mean - 1)[..., None])[..., 0]
        step = np.matvec(covariance, pull) - logs
        logs += np.minimum(step, 2)
        if np.abs(step).max() < 1e-3:
            break
    fit = logs @ failures - (np.exp(logs) - 1) @ due - np.vecdot(pull, logs) / 2
    price = (np.linalg.slogdet(noisy)[1] + np.log(mean).sum(axis=1) - np.log1p(_VAGUE * due.sum())) / 2
    score = fit - price + np.log(beliefs)
    gain = float(logsumexp(score))
    chances = np.exp(score - gain)
    fitted = chances @ mean
    flattery = float(failures @ np.log(fitted / due) - fitted.sum() + due.sum()) - gain
    return Level(prior, periods, chances, fitted, flattery, centre, pull, np.linalg.inv(noisy))

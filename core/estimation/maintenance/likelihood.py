"""One mechanism's likelihood, for many sets of parameter values at once.

With E1 the exponential integral and S(y) = exp(-H(y)) - q H(y) E1(H(y)), a stretch from effective
age a to b contributes, divided by S(a):

    (1 - q) h(b) exp(-H(b))   if it ends in a critical failure of this mechanism,
    q h(b) E1(H(b))           if in a degraded one,
    S(b)                      otherwise.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np
from scipy.special import expn, poch

from core.estimation.models import hidden_age
from core.estimation.models.stretches import Stretches
from core.runtime.arrays import Flags, Floats, Integers

_LOWEST, _HIGHEST, _CELLS_PER_UNIT = -60.0, 30.0, 256
_CACHED_NUMBERS = 40_000
"""About as many as the filter can work on without leaving the processor's cache."""


class MechanismLikelihood:
    """Parameter values are the rows (shape, scale, q, p, pi) of a matrix."""

    def __init__(self, stretches: Stretches, critical: Flags, degraded: Flags, *, exact: bool):
        self.stretches, self.critical, self.degraded, self._exact = stretches, critical, degraded, exact

    def __call__(self, values: Floats) -> Floats:
        distinct, position = _distinct_rows(values)
        total = np.zeros(len(distinct))
        for rows, block in self.stretches.blocks:
            critical, degraded = self.critical[rows], self.degraded[rows]
            widest = max((place + 1) * at.size for place, at in enumerate(block.by_position))
            batch = max(32, _CACHED_NUMBERS // widest)
            for first in range(0, len(distinct), batch):
                some = distinct[first : first + batch]
                factor, renewal = _log_factor(some, critical, degraded), _renewal(some, block, critical)
                factors = hidden_age.log_factors(block, factor, renewal, exact=self._exact)
                with np.errstate(invalid="ignore", over="ignore"):
                    total[first : first + batch] += factors.sum(axis=1)
        return np.where(np.isnan(total), -np.inf, total)[position]

    def beliefs(self, values: Floats) -> Iterator[hidden_age.Belief]:
        factor = _log_factor(values, self.critical, self.degraded)
        renewal = _renewal(values, self.stretches, self.critical)
        return hidden_age.beliefs(self.stretches, factor, renewal, exact=self._exact)

    def on(self, rows: Flags) -> "MechanismLikelihood":
        """`rows` holds each system from its first stretch on, or not at all."""
        kept = np.flatnonzero(rows)
        return MechanismLikelihood(
            self.stretches[kept], self.critical[kept], self.degraded[kept], exact=self._exact
        )


def log_odds_caught(log_wear: Floats) -> Floats:
    """log(H E1(H) / E2(H)), from log H.

    Take a failure that the crew is going to catch, and that has not turned critical by the time the
    integrated rate reaches H. These are the log odds that they have caught it by then. Unlike E1
    they never underflow, and a table of them is twenty times faster.
    """
    place = (np.fmin(np.fmax(log_wear, _LOWEST), _HIGHEST) - _LOWEST) * _CELLS_PER_UNIT
    cell = place.astype(np.intp)
    place -= cell
    level, slope, bend = _parabolas()
    odds: Floats = (bend[cell] * place + slope[cell]) * place + level[cell] + log_wear
    return odds


@cache
def _parabolas() -> tuple[Floats, Floats, Floats]:
    """For each cell of the table, the parabola through log(E1/E2) at its ends and middle."""
    cells = round((_HIGHEST - _LOWEST) * _CELLS_PER_UNIT) + 1
    wear = np.exp(_LOWEST + np.arange(2 * cells + 1) / (2 * _CELLS_PER_UNIT))
    small, large = wear[wear < 500], wear[wear >= 500]
    first, second = (np.polyval(poch(order, np.arange(8, -1, -1)), -1 / large) for order in (1, 2))
    values = np.log(np.concatenate((expn(1, small) / expn(2, small), first / second)))
    left, middle, right = values[:-2:2], values[1::2], values[2::2]
    return left.copy(), 4 * middle - 3 * left - right, 2 * (left + right) - 4 * middle


def _renewal(values: Floats, stretches: Stretches, critical: Flags) -> Floats:
    """Where the records only pause or resume, nothing is renewed."""
    return np.where(critical, values[:, 4:], values[:, 3:4]) * (stretches.failed | stretches.maintained)


def _log_factor(values: Floats, critical: Flags, degraded: Flags) -> hidden_age.LogFactor:
    # The points of a search share many values, and the costly terms depend only on the first few.
    alerts, of_point = _distinct_rows(values[:, :3])
    laws, of_alert = _distinct_rows(alerts[:, :2])
    shape, log_scale = laws[:, 0, None, None], np.log(laws[:, 1, None, None])
    q, log_shape = alerts[:, 2, None, None], np.log(shape)
    missed, failures = 1 - q, critical | degraded

    def log_factor(rows: Integers, early: Floats, late: Floats) -> Floats:
        log_age = np.log((early, late))[:, None]
        log_wear = shape * (log_age - log_scale)
        wear, log_odds = np.exp(log_wear), log_odds_caught(log_wear)
        uncaught = 1 / (1 + np.exp(np.minimum(log_odds, 700)))
        # S(y) = exp(-H) (1 - q + q uncaught), and H E1(H) = exp(-H) (1 - uncaught).
        before, closing = missed + q * uncaught.take(of_alert, axis=1)
        factor = wear[0] - wear[1]
        is_critical, failed = critical[rows], failures[rows]
        if failed.any():
            share = np.where(is_critical, log_wear[1], log_odds[1] + np.log(uncaught[1]))
            factor += np.where(failed, share + (log_shape - log_age[1]), 0.0)
            closing = np.where(failed, np.where(is_critical, missed, q), closing)
        found: Floats = (factor.take(of_alert, axis=0) + np.log(closing / before)).take(of_point, axis=0)
        return found

    return log_factor


def _distinct_rows(values: Floats) -> tuple[Floats, Integers]:
    """As np.unique(axis=0), which takes ten times as long."""
    order = np.lexsort(values.T[::-1])
    new = np.insert((values[order[1:]] != values[order[:-1]]).any(axis=1), 0, True)
    position = np.empty(len(values), np.intp)
    position[order] = np.cumsum(new) - 1
    return values[order[new]], position

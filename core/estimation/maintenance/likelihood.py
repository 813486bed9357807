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
from core.runtime.arrays import Flags, Floats, distinct_rows

_LOWEST, _HIGHEST, _CELLS_PER_UNIT = -60.0, 30.0, 256


class MechanismLikelihood:
    """Parameter values are the rows (shape, scale, q, p, pi) of a matrix, and then any coefficients.

    These multiply H by exp(b'x), where x is a system's row of `conditions`.
    """

    def __init__(
        self, stretches: Stretches, critical: Flags, degraded: Flags, conditions: Floats, *, exact: bool
    ):
        self.conditions = conditions
        self.stretches, self.critical, self.degraded, self._exact = stretches, critical, degraded, exact

    def __call__(self, values: Floats) -> Floats:
        distinct, position = distinct_rows(values)
        with np.errstate(all="ignore"):
            blocks = self.stretches.blocks
            total = sum(
                self._filter(values[distinct], rows, block).log_likelihoods() for rows, block in blocks
            )
        return np.where(np.isnan(total), -np.inf, total)[position]

    def beliefs(self, values: Floats) -> Iterator[tuple[Floats, Floats]]:
        """For one system and one row of values: the possible origins, and their weights, at each stretch."""
        return self._filter(values, slice(None), self.stretches).along_one_life()

    def on(self, rows: Flags) -> "MechanismLikelihood":
        """`rows` holds each system from its first stretch on, or not at all."""
        kept = np.flatnonzero(rows)
        return MechanismLikelihood(
            self.stretches[kept], self.critical[kept], self.degraded[kept], self.conditions, exact=self._exact
        )

    def _filter(self, values: Floats, rows: slice, block: Stretches) -> hidden_age.Filter:
        critical, degraded = self.critical[rows], self.degraded[rows]
        return hidden_age.Filter(
            block,
            lambda points: _factors(values[points], block, critical, degraded, self.conditions),
            _renewal(values, block, critical),
            exact=self._exact,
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
    return np.where(critical, values[:, 4:5], values[:, 3:4]) * (stretches.failed | stretches.maintained)


def _factors(
    values: Floats, stretches: Stretches, critical: Flags, degraded: Flags, conditions: Floats
) -> hidden_age.Factors:
    """Those of the power law alone, and what an alert crew changes in them."""
    distinct, which = distinct_rows(np.delete(values, (3, 4), axis=1))
    shape, scale, q = values[distinct, :3].T[..., None]
    failures = critical | degraded
    log_level = -shape * np.log(scale)
    if by_row := values.shape[1] > 5:
        log_level = log_level + values[distinct, 5:] @ conditions[stretches.system].T
    unalert = hidden_age.power_law_factors(stretches, failures, shape, log_level)
    if not (q.any() or degraded.any()):
        return hidden_age.Factors(unalert.logs, unalert.which[which])
    _, laws = np.unique(unalert.which, return_index=True)
    exponents, log_level = shape[laws, :, None, None], log_level[laws]
    q = q[..., None, None]

    def logs(run: hidden_age.Run) -> Floats:
        levels = log_level[:, run.rows[0]] if by_row else log_level
        log_wear = exponents * run.log_ages + levels[:, None, :, None]
        log_odds = log_odds_caught(log_wear)
        uncaught = 1 / (1 + np.exp(np.minimum(log_odds, 700)))
        found, caught = unalert.logs(run), degraded[run.rows]
        # S(y) = exp(-H) (1 - q + q uncaught), and H E1(H) = exp(-H) (1 - uncaught).
        found[:, caught] += (log_odds - log_wear)[:, 1:][:, caught] + np.log(uncaught[:, 1:][:, caught])
        surviving = 1 - q + q * uncaught.take(unalert.which, axis=0)
        ending = np.where(critical[run.rows][..., None], 1 - q, q)
        closing = np.where(failures[run.rows][..., None], ending, surviving[:, 1:])
        total: Floats = found.take(unalert.which, axis=0) + np.log(closing / surviving[:, :-1])
        return total

    return hidden_age.Factors(logs, which)

"""The likelihood of histories in which any event may have renewed the system, unseen.

The filter keeps a probability for each "the last renewal was at this event". A stretch contributes the
weighted mean of its factors given each age; then the weights are updated by those factors (Bayes' rule,
which the published likelihood omits), and then by the chance that the event renewed the system.

The factors are worked out for a run of stretches at a time, once for all the sets of parameter values
that differ only in their chances of renewal. That leaves a few multiplications for each stretch.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from core.estimation.models.stretches import Stretches
from core.runtime.arrays import Flags, Floats, Integers, distinct_rows
from core.runtime.progress import checkpoint

NEGLIGIBLE = -45.0
"""The log of a probability that no later evidence is likely to revive."""
_LARGEST_LOG, _SMALLEST_MEAN = 300.0, 1e-100
_CELLS_PER_RUN = 5_000
"""So many factors take as long as the calls that set up a run."""
_CACHED_CELLS = 30_000


class Run(NamedTuple):
    """Consecutive stretches of several lives, under each hypothesis about the last renewal."""

    rows: Integers
    """(stretches, lives)"""
    log_ages: Floats
    """(stretches + 1, lives, hypotheses): at the start of the run, then at the end of each stretch."""


class Factors(NamedTuple):
    """How to work out the factors for some sets of parameter values, which `which` maps to distinct laws."""

    logs: Callable[[Run], Floats]
    """Gives (laws, stretches, lives, hypotheses), as a new array."""
    which: Integers


class _Belief(NamedTuple):
    """What some sets of values make of the lives, before the stretches at `position`."""

    points: Integers
    factors: Factors
    position: int
    origins: Floats
    """(lives, hypotheses): the time of the last renewal."""
    weights: Floats
    """(points, lives, hypotheses)"""


class Filter:
    """`renewal` (points, rows) is the chance that the event which ends a stretch renews the system.

    Use it under `np.errstate(all="ignore")`: logs of zero are part of the method.
    """

    def __init__(
        self,
        stretches: Stretches,
        factors_of: Callable[[Integers], Factors],
        renewal: Floats,
        *,
        exact: bool,
    ):
        self._stretches, self._factors_of, self._renewal, self._exact = stretches, factors_of, renewal, exact
        order = np.argsort(-stretches.life_sizes, kind="stable")
        self._firsts, self._sizes = stretches.life_starts[order], stretches.life_sizes[order]
        self._idle = (stretches.length == 0) & ~stretches.failed

    def log_likelihoods(self) -> Floats:
        totals = np.zeros(len(self._renewal))
        pending = [self._first_belief()]
        while pending:
            checkpoint()
            belief = pending.pop()
            belief, gained = self._advance(belief, self._run_length(belief))
            totals[belief.points] += gained
            if belief.position < self._sizes[0]:
                pending += self._pruned(belief)
        return totals

    def along_one_life(self) -> Iterator[tuple[Floats, Floats]]:
        """For one set of values: the possible origins, and their weights, at the start of each stretch."""
        belief = self._first_belief()
        for _ in range(len(self._stretches)):
            checkpoint()
            [belief] = self._pruned(belief)
            yield belief.origins[0], belief.weights[0, 0]
            belief, _ = self._advance(belief, 1)

    def _first_belief(self) -> _Belief:
        points, origins = np.arange(len(self._renewal)), np.zeros((self._sizes.size, 1))
        return _Belief(points, self._factors_of(points), 0, origins, np.ones((points.size, *origins.shape)))

    def _run_length(self, belief: _Belief) -> int:
        """A long run saves calls, but also works on origins still to come and on lives that have ended."""
        points, lives, known = belief.weights.shape
        best = round(math.sqrt(2 * _CELLS_PER_RUN / (points * lives) + known))
        most = min(
            self._sizes[2 * lives // 3] - belief.position, 4 * _CACHED_CELLS // (belief.weights.size + 1)
        )
        return max(1, min(best, int(most)))

    def _advance(self, belief: _Belief, length: int) -> tuple[_Belief, Floats]:
        """The belief `length` stretches later, and each point's log-likelihood of them."""
        stretches, (points, lives, known) = self._stretches, belief.weights.shape
        positions = belief.position + np.arange(length)[:, None]
        rows = self._firsts[:lives] + np.minimum(positions, self._sizes[:lives] - 1)
        times = np.concatenate((stretches.start[rows[:1]], stretches.stop[rows]))
        origins = np.concatenate((belief.origins, times[1:].T), axis=1)
        # An origin that is still to come has no weight, so its age need only be harmless.
        logs = belief.factors.logs(Run(rows, np.log(np.abs(times[..., None] - origins))))
        logs[:, self._idle[rows] | (positions >= self._sizes[:lives])] = 0
        which, renewal = belief.factors.which, self._renewal[belief.points[:, None, None], rows]
        weights = np.zeros((points, lives, known + length))
        weights[..., :known] = belief.weights

        # The floor also spares exp its slow path for underflow.
        factors = np.maximum(logs, -_LARGEST_LOG)
        np.exp(np.minimum(factors, _LARGEST_LOG, out=factors), out=factors)
        means = self._weigh(weights, lambda step: factors[which, step], renewal)
        gained = np.log(means).sum(axis=(0, 2))
        if not means.min() > _SMALLEST_MEAN:
            again = np.flatnonzero(~(means.min(axis=(0, 2)) > _SMALLEST_MEAN))
            redone = np.zeros((again.size, lives, known + length))
            redone[..., :known] = belief.weights[again]
            gained[again] = self._weigh_in_logs(redone, logs[which[again]], renewal[again])
            weights[again] = redone
        return belief._replace(position=belief.position + length, origins=origins, weights=weights), gained

    def _weigh(self, weights: Floats, factors_at: Callable[[int], Floats], renewal: Floats) -> Floats:
        """Take `weights` through a run, in place. Gives each stretch's mean factor."""
        points, length, lives = renewal.shape
        means, spared = np.empty((length, points, lives)), 1 - renewal
        for step, mean in enumerate(means):
            factors = factors_at(step)
            np.vecdot(weights, factors, out=mean)
            if self._exact:
                weights *= factors
            weights *= (spared[:, step] / mean if self._exact else spared[:, step])[..., None]
            weights[..., step - length] = renewal[:, step]
        return means

    def _weigh_in_logs(self, weights: Floats, logs: Floats, renewal: Floats) -> Floats:
        """The same where the factors underflow: each stretch's are scaled by their largest term."""
        tops = []

        def scaled(step: int) -> Floats:
            possible = weights > 1e-290
            top = np.where(possible, logs[:, step] + np.log(weights), -np.inf).max(axis=2, keepdims=True)
            tops.append(top[..., 0])
            return np.where(possible, np.exp(logs[:, step] - top), 0.0)

        gained: Floats = (np.log(self._weigh(weights, scaled, renewal)) + tops).sum(axis=(0, 2))
        return gained

    def _pruned(self, belief: _Belief) -> list[_Belief]:
        """Without ended lives and negligible origins. Points that need far fewer origins go their own way."""
        lives = int(np.count_nonzero(self._sizes > belief.position))
        origins, weights = belief.origins[:lives], belief.weights[:, :lives]
        matters: Flags = np.logical_or.reduce(weights > math.exp(NEGLIGIBLE), axis=1)
        needs = np.count_nonzero(matters, axis=1)
        modest = needs < 0.6 * needs.max()
        if lives * (needs.max() - needs[modest]).sum() > _CELLS_PER_RUN / 2:
            parts = [np.flatnonzero(modest), np.flatnonzero(~modest)]
        elif needs.size > 48 and needs.size * lives * needs.max() > _CACHED_CELLS:
            parts = np.array_split(np.arange(needs.size), 2)
        else:
            kept = matters.any(axis=0)
            return [belief._replace(origins=origins[:, kept], weights=weights[..., kept])]
        beliefs = []
        for part in parts:
            points, kept = belief.points[part], matters[part].any(axis=0)
            own = origins[:, kept], weights[part][..., kept]
            beliefs.append(_Belief(points, self._factors_of(points), belief.position, *own))
        return beliefs


def power_law_factors(stretches: Stretches, failed: Flags, shape: Floats, log_level: Floats) -> Factors:
    """For an integrated intensity of exp(log_level) age^shape, which the `failed` stretches end in.

    `shape` is a column. So is `log_level`, unless it differs from row to row.
    """
    level_key = log_level if log_level.shape[1] == 1 else np.arange(len(shape))[:, None]
    laws, which = distinct_rows(np.hstack((shape, level_key)))
    shapes, of_law = distinct_rows(shape[laws])
    exponents = shape[laws[shapes], :, None, None]
    # Ages are taken relative to the oldest, so that their powers cannot overflow.
    log_oldest = math.log(stretches.stop.max())
    log_level = np.broadcast_to(log_level[laws] + shape[laws] * log_oldest, (laws.size, len(stretches)))
    log_rate = np.log(shape[laws, :, None]) - log_oldest

    def logs(run: Run) -> Floats:
        log_ages, ends = run.log_ages - log_oldest, failed[run.rows]
        wear = np.exp(exponents * log_ages)
        level = log_level[:, run.rows]
        found: Floats = (wear[:, :-1] - wear[:, 1:]).take(of_law, axis=0)
        found *= np.exp(level)[..., None]
        found += ((exponents - 1) * (np.maximum(log_ages[1:], -700) * ends[..., None])).take(of_law, axis=0)
        found += ((level + log_rate) * ends)[..., None]
        return found

    return Factors(logs, which)

"""The likelihood of histories in which any event may have renewed the system, unseen.

The filter keeps a probability for each "the last renewal was at this event". A stretch contributes the
weighted mean of its factors given each age; then the weights are updated by those factors (Bayes' rule,
which the published likelihood omits), and then by the chance that the event renewed the system.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from core.estimation.models.stretches import Stretches
from core.runtime.arrays import Floats, Integers
from core.runtime.progress import checkpoint

LogFactor = Callable[[Integers, Floats, Floats], Floats]
"""Takes stretches (r,) and the ages (k, r) at their start and stop under each of k hypotheses.
Returns the log factors (b, k, r) for b sets of parameter values, as a new array."""

NEGLIGIBLE = -45.0
"""The log of a probability that no later evidence is likely to revive."""


class Belief(NamedTuple):
    """What was known at the start of some stretches, and what they then contributed."""

    rows: Integers
    origins: Floats
    """(k, r): the time of the last renewal under each hypothesis."""
    log_weights: Floats
    """(b, k, r)"""
    log_factors: Floats
    """(b, r)"""


def beliefs(stretches: Stretches, log_factor: LogFactor, renewal: Floats, *, exact: bool) -> Iterator[Belief]:
    """`renewal` (b, all rows) is the chance that the event which ends a stretch renews the system.

    Call it under `np.errstate(all="ignore")`: logs of zero are part of the method.
    """
    log_renewed, log_spared = np.log(renewal), np.log1p(-renewal)
    lives = stretches.life_starts.size
    origins, log_weights = np.zeros((1, lives)), np.zeros((len(renewal), 1, lives))
    for position, rows in enumerate(stretches.by_position):
        checkpoint()
        origins, log_weights = origins[:, : rows.size], log_weights[..., : rows.size]
        if position % 4 == 3:
            matters = (log_weights > NEGLIGIBLE).any(axis=(0, 2))
            if matters.any() and not matters.all():
                origins, log_weights = origins[matters], log_weights[:, matters]
        stop = stretches.stop[rows]
        joint = log_factor(rows, stretches.start[rows] - origins, stop - origins)
        joint += log_weights
        top = joint.max(axis=1, keepdims=True)
        # The floor spares exp its slow path for underflow.
        relative = np.maximum(joint - top, -700.0)
        total = top + np.log(np.exp(relative, out=relative).sum(axis=1, keepdims=True))
        yield Belief(rows, origins, log_weights, total[:, 0])
        spared = (
            joint + (log_spared[:, None, rows] - total) if exact else log_weights + log_spared[:, None, rows]
        )
        log_weights = np.concatenate((spared, log_renewed[:, None, rows]), axis=1)
        origins = np.concatenate((origins, stop[None]))


def log_factors(stretches: Stretches, log_factor: LogFactor, renewal: Floats, *, exact: bool) -> Floats:
    """What each stretch contributes to the log-likelihood: (b, all rows)."""
    factors = np.empty(renewal.shape)
    with np.errstate(all="ignore"):
        for belief in beliefs(stretches, log_factor, renewal, exact=exact):
            factors[:, belief.rows] = belief.log_factors
    return factors

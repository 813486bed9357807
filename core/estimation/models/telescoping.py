"""A shortcut for the power law, where every action multiplies the whole age, as in Kijima II.

A stretch then starts at a factor times the age at which the last one stopped. So the integrals sum to that
of H(stop) (1 - factor^shape), and only the ages at the stops need their logarithms and powers.
"""

import numpy as np

from core.estimation.models.increments import accumulate
from core.estimation.models.model import Terms
from core.estimation.models.stretches import Stretches
from core.runtime.arrays import Floats, distinct_rows


def telescoped_totals(stretches: Stretches, shape: Floats, scale: Floats, factors: Floats) -> Terms:
    """For unbroken stretches. `factors` has a column for a repair, and one for each kind of work."""
    endings, oldest = stretches.endings, stretches.oldest
    distinct, which = distinct_rows(factors)
    # In the order of `Endings`: the end of a life leaves no age, and a row without an action leaves it all.
    left = np.empty((len(factors), 2 + factors.shape[1]))
    left[:, :2], left[:, 2:] = (0.0, 1.0), factors
    carried = left[distinct].take(endings.before, axis=1)
    log_late = accumulate(carried, np.broadcast_to(endings.gained, carried.shape))
    # The floor spares log and exp their slow path for zero.
    np.log(np.maximum(log_late, 1e-300, out=log_late), out=log_late)
    at_failures = log_late.take(stretches.failure_rows, axis=1).sum(axis=1, keepdims=True)[which]
    powers = log_late[which]
    powers *= shape
    np.exp(powers, out=powers)
    if shape.min() < 0.1:
        powers *= (log_late > -690)[which]
    by_ending = powers @ endings.table
    total = np.vecdot(by_ending, 1 - left[:, : by_ending.shape[1]] ** shape)[:, None]
    total -= (endings.entered**shape).sum(axis=1, keepdims=True)
    log_level = shape * np.log(oldest / scale)
    constant = stretches.failure_rows.size * (np.log(shape / oldest) + log_level)
    return Terms((shape - 1) * at_failures + constant, total * np.exp(log_level))

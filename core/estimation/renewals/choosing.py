"""Spending a limited sum on the assets in their order of merit."""

import numpy as np

from core.runtime.arrays import Floats, Integers

_CRUMBS = 0.005
"""What is left of the limit below this share is not spent on whatever happens to be small enough."""


def ranked(kept: Floats, new: Floats, weight: Floats) -> Integers:
    """By failures avoided times `weight`. Those that avoid none follow, by the failures that they have."""
    return np.lexsort((-kept * weight, -np.maximum(kept - new, 0) * weight))


def within(order: Integers, spend: Floats, limit: float) -> Integers:
    """The first of `order` that `limit` pays for. One that no longer fits is passed over."""
    chosen, left = [order[:0]], limit * (1 + 1e-9)
    while left > _CRUMBS * limit and (order := order[spend[order] <= left]).size:
        running = np.cumsum(spend[order])
        count = int(np.searchsorted(running, left, side="right"))
        chosen.append(order[:count])
        order, left = order[count:], left - running[count - 1]
    return np.concatenate(chosen)

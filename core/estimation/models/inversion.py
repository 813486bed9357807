"""The time at which an integrated intensity reaches a given amount, where no formula gives it."""

from collections.abc import Callable

import numpy as np

from core.estimation.models.stretches import Rows
from core.runtime.arrays import Floats

_MOST_STEPS = 200
_TOLERANCE = 1e-10
_NEVER = 1e120


def invert_integral(
    reach: Callable[[Rows, Floats], tuple[Floats, Floats]], start: Floats, exposure: Floats, limit: Floats
) -> Floats:
    """`reach(rows, time)` gives the integral from `start`, and the intensity. Infinity means not by `limit`.

    Newton's method on log integral against log wait is exact for a power law and quick for most else.
    A bracket catches the steps that go astray.
    """
    found = np.full(start.shape, np.inf)
    with np.errstate(all="ignore"):
        longest = np.minimum(limit, _NEVER) - start
        wait = np.where(np.isfinite(limit), longest, np.where(start > 0, start, 1.0))
        low, high = np.zeros(start.shape), np.full(start.shape, np.inf)
        rows = np.flatnonzero(longest > 0)
        for _ in range(_MOST_STEPS):
            if not rows.size:
                break
            tried, wanted = wait[rows], exposure[rows]
            integral, intensity = reach(rows, start[rows] + tried)
            short = integral < wanted
            low[rows] = below = np.where(short, tried, low[rows])
            high[rows] = above = np.where(short, high[rows], tried)
            newton = tried * (wanted / integral) ** (integral / (intensity * tried))
            halved = np.where(
                np.isinf(above), below * 100, np.where(below > 0, np.sqrt(below * above), above / 30)
            )
            sound = (newton > below) & (newton < above) & (np.abs(np.log(newton / tried)) > 0.01 * _TOLERANCE)
            # Far from the answer an exponential makes Newton creep, so the bracket takes over.
            sound &= np.abs(np.log(integral / wanted)) < 30
            wait[rows] = np.minimum(np.where(sound, newton, halved), longest[rows])
            hit = (np.abs(integral - wanted) <= _TOLERANCE * wanted) | (
                above - below <= 1e-15 * start[rows] + _TOLERANCE * below
            )
            found[rows[hit]] = start[rows[hit]] + tried[hit]
            rows = rows[~hit & (below < longest[rows])]
    return found

"""Profile-likelihood limits and curves on any surface.

The profile along an axis is the highest value with that coordinate held. Its depth below the maximum
is measured as sqrt(2 x difference), which is nearly straight, so that secant steps find a limit quickly.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.special import ndtri

from core.estimation.inference.maximise import Maxima, maximise
from core.estimation.inference.surface import Surface
from core.runtime.arrays import Flags, Floats, Integers

Rival = Callable[[Floats, Flags], Maxima]
"""A global search from a point, with the flagged coordinates held."""

_TOLERANCE = 1e-3
_MOST_ROUNDS = 40


def profile_limits(
    surface: Surface,
    maxima: Maxima,
    axes: Sequence[int],
    level: float,
    *,
    frozen: Flags | None = None,
    rival: Rival | None = None,
    depths: Floats | None = None,
) -> Floats:
    """A row (lower, upper) of coordinates for each of `axes`. The first of `maxima` is the estimate.

    A limit that lies beyond the box is given as its edge, and one that could not be found as NaN.
    Limits enclose every other maximum that the data does not rule out. `rival` checks that no
    other ridge stands higher at a limit than the one that led there. `depths`, a row for each
    axis, replaces the normal quantile of `level`.
    """
    target = np.full(2 * len(axes), ndtri((1 + level) / 2)) if depths is None else depths.ravel()
    top = float(maxima.values[0])
    axis, side = np.repeat(axes, 2), np.tile([-1.0, 1.0], len(axes))
    plausible = maxima.values[:, None] > top - target**2 / 2
    outermost = np.where(plausible, maxima.points[:, axis] * side, -np.inf).argmax(axis=0)
    walk = _RidgeWalk(surface, maxima.points[0], top, axis, frozen)
    points = walk.to_depth(target, side, maxima.points[outermost], maxima.values[outermost])
    for _ in range(3 if rival else 0):
        assert rival
        heights = np.full(len(axis), -np.inf)
        position = points[np.arange(len(axis)), axis]
        for row in np.flatnonzero((position > surface.lower[axis]) & (position < surface.upper[axis])):
            found = rival(points[row], walk.held[row])
            if top - (target[row] - 10 * _TOLERANCE) ** 2 / 2 < found.values[0] <= top + _TOLERANCE:
                points[row], heights[row] = found.points[0], found.values[0]
        again = np.isfinite(heights)
        if not again.any():
            break
        onward = _RidgeWalk(surface, maxima.points[0], top, axis[again], frozen)
        points[again] = onward.to_depth(target[again], side[again], points[again], heights[again])
    return np.reshape(points[np.arange(len(axis)), axis], (-1, 2))


def profile_curves(
    surface: Surface, maxima: Maxima, axes: Sequence[int], reach: Floats, count: int = 10
) -> list[tuple[Floats, Floats]]:
    """For each axis, rising coordinates from `reach[row, 0]` to `reach[row, 1]`, and the profile there."""
    centre = maxima.points[0]
    axis = np.repeat(axes, 2)
    rows = np.arange(len(axis))
    walk = _RidgeWalk(surface, centre, float(maxima.values[0]), axis, None)
    positions = np.linspace(centre[axis], reach.ravel(), count + 1)
    heights = np.full(positions.shape, maxima.values[0])
    points = np.tile(centre, (len(axis), 1))
    for step in range(1, count + 1):
        reached = walk.move(rows, points, positions[step])
        heights[step] = reached.values
        points = np.where(np.isfinite(reached.values)[:, None], reached.points, points)

    def joined(table: Floats, row: int) -> Floats:
        return np.concatenate((table[:0:-1, row], table[:, row + 1]))

    return [(joined(positions, row), joined(heights, row)) for row in rows[::2]]


class _RidgeWalk:
    """Several walks along ridges at once, each with one axis held."""

    def __init__(self, surface: Surface, centre: Floats, top: float, axis: Integers, frozen: Flags | None):
        self._surface, self._top, self._axis = surface, top, axis
        fixed = np.zeros(len(centre), bool) if frozen is None else frozen
        self.held: Flags = fixed | (np.arange(len(centre)) == axis[:, None])
        # The curvature at the maximum gives the length of the first step, and the ridge's direction.
        inside = np.flatnonzero(~fixed & (centre > surface.lower) & (centre < surface.upper))
        covariance = np.zeros((len(centre), len(centre)))
        hessian = surface.expand(centre[None], inside).hessian[0]
        if inside.size and np.isfinite(hessian).all():
            curvature, directions = np.linalg.eigh(-hessian)
            covariance[np.ix_(inside, inside)] = directions / np.maximum(curvature, 0.1) @ directions.T
        variance = covariance[axis, axis]
        self._spread = np.where(variance > 0, np.sqrt(np.abs(variance)), 0.5)
        self._direction = covariance[axis] / self._spread[:, None] ** 2

    def move(self, rows: Integers, points: Floats, positions: Floats) -> Maxima:
        """Step the held coordinates to `positions`, and climb back onto the ridge."""
        index, axis = np.arange(len(rows)), self._axis[rows]
        distance = positions - points[index, axis]
        starts = np.stack((points, points + self._direction[rows] * distance[:, None]))
        starts[:, index, axis] = positions
        starts = np.clip(starts, self._surface.lower, self._surface.upper)
        heights = np.nan_to_num(self._surface.value(np.concatenate(starts)), nan=-np.inf).reshape(2, -1)
        reached = maximise(
            self._surface, starts[heights.argmax(axis=0), index], self.held[rows], tolerance=1e-5
        )
        learnt = np.isfinite(reached.values) & (np.abs(distance) > 1e-6)
        self._direction[rows[learnt]] = (reached.points - points)[learnt] / distance[learnt, None]
        return reached

    @np.errstate(over="ignore", invalid="ignore")
    def to_depth(self, target: Floats, side: Floats, points: Floats, heights: Floats) -> Floats:
        """From points above the depth `target`, the points at it."""
        axis, count = self._axis, len(side)
        edge = np.where(side > 0, self._surface.upper[axis], self._surface.lower[axis])
        inner, inner_depth = points.copy(), self._depth(heights)
        outer, outer_depth = np.full(count, np.nan), np.full(count, np.nan)
        stride = np.minimum(self._spread * (target - inner_depth), 1.0)
        found = np.full_like(points, np.nan)
        rows = np.arange(count)
        for round_number in range(_MOST_ROUNDS):
            position = inner[rows, axis[rows]]
            ended = (position == edge[rows]) | (np.abs(outer[rows] - position) < 1e-7)
            found[rows[ended]] = inner[rows[ended]]
            rows, position = rows[~ended], position[~ended]
            if not rows.size:
                break
            share = (target[rows] - inner_depth[rows]) / (outer_depth[rows] - inner_depth[rows])
            # Now and then halving keeps the secant from creeping along a bent profile.
            share = 0.5 if round_number % 4 == 3 and round_number > 3 else np.clip(share, 0.002, 0.998)
            beyond = position + side[rows] * np.minimum(stride[rows], np.abs(edge[rows] - position))
            beyond = np.where(stride[rows] >= np.abs(edge[rows] - position), edge[rows], beyond)
            trial = np.where(np.isnan(outer[rows]), beyond, position + share * (outer[rows] - position))
            reached = self.move(rows, inner[rows], trial)
            depth = self._depth(reached.values)

            lost, above = np.isinf(depth), depth < target[rows]
            below = ~lost & ~above
            outer[rows[below]], outer_depth[rows[below]] = trial[below], depth[below]
            outer[rows[lost]] = np.nan
            growth = 1.02 * (target[rows] - depth) / np.maximum(depth - inner_depth[rows], 1e-9)
            stride[rows] = np.abs(trial - position) * np.where(lost, 0.25, np.clip(growth, 0.002, 3))
            inner[rows[above]], inner_depth[rows[above]] = reached.points[above], depth[above]
            hit = np.abs(depth - target[rows]) < _TOLERANCE
            found[rows[hit]] = reached.points[hit]
            rows = rows[~hit]
        return found

    def _depth(self, heights: Floats) -> Floats:
        depth: Floats = np.sqrt(2 * np.maximum(self._top - heights, 0))
        return depth

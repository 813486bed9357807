"""A function to maximise over a box, evaluated for many points at once."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from core.runtime.arrays import Flags, Floats, Integers

_STEP = 1e-4


@dataclass(frozen=True)
class Axis:
    """One coordinate of a search. It has no unit, and a change of 1 is a large one."""

    name: str
    lower: float
    upper: float
    nodes: tuple[float, ...] = (0.0,)
    """Where to start from, in rising order."""
    rugged: bool = False
    """Whether there can be several maxima along it, so that every node must be explored."""


class Expansion(NamedTuple):
    """For each point, the value and its derivatives along the moving axes."""

    value: Floats
    gradient: Floats
    hessian: Floats
    allowed: Flags


class Surface(ABC):
    """Points are the rows of a matrix, with a column for each axis."""

    axes: tuple[Axis, ...]
    bulk = 1.0
    """How many times larger it is than a small fleet's likelihood, and so its rounding."""

    @abstractmethod
    def value(self, points: Floats) -> Floats:
        """Minus infinity or NaN where the point is impossible."""

    def relaxed(self, points: Floats) -> tuple[Floats, Floats]:
        """Where a constraint cuts the box: the value continued past it, and a margin, negative beyond it."""
        return self.value(points), np.ones(len(points))

    def aim(self, points: Floats, frozen: Flags) -> Floats:
        """Better starts than these, if the surface can tell without climbing."""
        return points

    def expand(self, points: Floats, moving: Integers) -> Expansion:
        stencil = Stencil(self, points, moving)
        value, margin = (
            part.reshape(len(points), -1) for part in self.relaxed(np.concatenate(stencil.points))
        )
        return Expansion(value[:, stencil.own], *stencil.derivatives(value), margin[:, stencil.own] >= 0)

    @cached_property
    def lower(self) -> Floats:
        return np.array([axis.lower for axis in self.axes], dtype=float)

    @cached_property
    def upper(self) -> Floats:
        return np.array([axis.upper for axis in self.axes], dtype=float)


class Stencil:
    """The points around each given one from which central differences give two derivatives."""

    def __init__(self, surface: Surface, points: Floats, moving: Integers):
        offsets, self._slope, self._curvature = _weights(len(moving))
        # At an edge of the box the stencil stands a step inside, and the point itself is added.
        own = points[:, moving]
        centre = np.minimum(np.maximum(own, surface.lower[moving] + _STEP), surface.upper[moving] - _STEP)
        self._size = len(offsets)
        self._shift = own - centre
        self.own = self._size if self._shift.any() else 0
        self.points = np.repeat(points[:, None], max(self._size, self.own + 1), axis=1)
        self.points[:, : self._size, moving] = centre[:, None] + offsets

    def slopes(self, values: Floats) -> Floats:
        """The first derivatives of values whose middle axis runs over the stencil."""
        return self._slope.T @ values[:, : self._size]

    def derivatives(self, values: Floats) -> tuple[Floats, Floats]:
        count = self._slope.shape[1]
        with np.errstate(invalid="ignore", over="ignore"):
            rises = values[:, : self._size] - values[:, :1]
            gradient, hessian = (
                rises @ self._slope,
                (rises @ self._curvature).reshape(len(values), count, count),
            )
            if self.own:
                gradient += (hessian @ self._shift[..., None])[..., 0]
        return gradient, hessian


@cache
def _weights(count: int) -> tuple[Floats, Floats, Floats]:
    """The offsets of a stencil, and the weights that turn rises from its centre into derivatives."""
    pairs = list(combinations(range(count), 2))
    unit = np.eye(count)
    forward = np.array([*unit, *(unit[first] + unit[second] for first, second in pairs)])
    forward = forward.reshape(count + len(pairs), count)
    slope = np.zeros_like(forward)
    slope[:count] = unit / (2 * _STEP)
    curvature = np.zeros((len(forward), count, count))
    curvature[range(count), range(count), range(count)] = 1
    for row, (first, second) in enumerate(pairs, count):
        for one, other in ((first, second), (second, first)):
            curvature[[row, first, second], one, other] = 0.5, -0.5, -0.5
    flat = curvature.reshape(len(forward), count * count) / _STEP**2

    def around(ahead: Floats, sign: int) -> Floats:
        return np.vstack((np.zeros((1, ahead.shape[1])), ahead, sign * ahead))

    return around(forward * _STEP, -1), around(slope, -1), around(flat, 1)

"""The profile likelihood of two parameters together: the best fit at each node of a grid over them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.estimation.inference.likelihood import Likelihood
from core.estimation.inference.maximise import Maxima, maximise
from core.estimation.inference.optimum import Optimum
from core.estimation.inference.profile import profile_limits
from core.estimation.inference.surface import Surface
from core.runtime import wording
from core.runtime.arrays import Flags, Floats
from core.runtime.errors import InputError
from core.runtime.progress import steps

NODES = 21
_REACH = 0.999
"""The level of the single limits that frame the grid, which so holds the joint 99% region."""
_OPEN_REACH = 4.0
_MOST_SWEEPS = 6


@dataclass(frozen=True, eq=False)
class PairProfile:
    names: tuple[str, str]
    grids: tuple[Floats, Floats]
    """Each parameter's values, rising."""
    heights: Floats
    """The log-likelihood at (first, second); minus infinity where those values are impossible."""
    estimate: tuple[float, float]
    top: float


def require_pair(names: Sequence[str], free: Sequence[str]) -> tuple[str, str]:
    known = wording.listed(free, 20)
    if len(set(names)) != 2 or len(names) != 2:
        raise InputError(f"A joint profile takes two parameters. This fit estimates {known}.")
    if absent := [f"“{name}”" for name in names if name not in free]:
        raise InputError(f"This fit does not estimate {wording.listed(absent, last='or')}, only {known}.")
    return names[0], names[1]


def intensity_pair_profile(optimum: Optimum, names: Sequence[str]) -> PairProfile:
    problem, likelihood, maxima = optimum.problem, optimum.likelihood, optimum.maxima
    pair = require_pair(names, [item.name for item in problem.free if item.name not in optimum.vanished])
    if not optimum.sound:
        raise InputError("This fit has no proper maximum, so it has no profile to draw.")
    if any(part.level in pair for part in problem.model.parts):
        # A level is solved for, and is an axis only on the natural surface.
        natural = Likelihood(problem, natural=True)
        points = natural.natural_points(likelihood.values(maxima.points[:1]))
        likelihood, maxima = natural, replace(maxima[:1], points=points.clip(natural.lower, natural.upper))
    axes = [likelihood.index[name] for name in pair]
    values = [likelihood.coordinates[axis].value for axis in axes]
    return pair_profile(likelihood, maxima, axes, values, likelihood.settled)


def pair_profile(
    surface: Surface,
    maxima: Maxima,
    axes: Sequence[int],
    values: Sequence[Callable[[Floats], Floats]],
    frozen: Flags | None = None,
) -> PairProfile:
    """`values` turn the coordinates of the two `axes` into their parameters' values."""
    centre, edges = maxima.points[0], np.stack((surface.lower[axes], surface.upper[axes]), axis=1)
    reach = profile_limits(surface, maxima, axes, _REACH, frozen=frozen)
    # A share's whole range is short. Along any other axis, a profile that never falls is cut off.
    is_open = (np.isnan(reach) | (reach == edges)) & (np.ptp(edges, axis=1, keepdims=True) > 15)
    reach = np.where(is_open, centre[axes, None] + _OPEN_REACH * np.array([-1, 1]), reach)
    reach = np.where(np.isnan(reach), edges, reach).clip(edges[:, :1], edges[:, 1:])
    first, second = (_nodes(ends, value) for ends, value in zip(reach, values, strict=True))
    held = np.zeros(centre.size, bool) if frozen is None else frozen.copy()
    held[axes] = True
    grid = np.stack(np.meshgrid(first, second, indexing="ij"), axis=-1).reshape(-1, 2)
    points, heights = np.tile(centre, (len(grid), 1)), np.full(len(grid), -np.inf)
    starts = np.repeat(maxima.points[:3, None], len(grid), axis=1)
    for _ in steps(range(_MOST_SWEEPS), "Profiling two parameters"):
        starts[..., axes] = grid
        tried = np.nan_to_num([surface.value(each) for each in starts], nan=-np.inf, neginf=-np.inf)
        if not (rising := np.flatnonzero(tried.max(axis=0) > heights + 1e-3)).size:
            break
        reached = maximise(surface, starts[tried.argmax(axis=0)[rising], rising], held, tolerance=1e-4)
        points[rising], heights[rising] = reached.points, reached.values
        # A neighbour may have found a higher ridge, or a way into a corner that the estimate's values bar.
        square = points.reshape(NODES, NODES, -1)
        starts = np.array(
            [np.roll(square, step, axis).reshape(points.shape) for step in (1, -1) for axis in (0, 1)]
        )
    return PairProfile(
        (surface.axes[axes[0]].name, surface.axes[axes[1]].name),
        (values[0](first), values[1](second)),
        heights.reshape(NODES, NODES),
        (values[0](centre[axes[:1]]).item(), values[1](centre[axes[1:]]).item()),
        float(maxima.values[0]),
    )


def contour(profile: PairProfile, drop: float) -> tuple[Floats, Floats]:
    """Where the profile lies `drop` below its top: short lines, with NaN between them.

    Each cell is cut into two triangles, over which the root of the drop is taken to be flat.
    """
    depth = np.sqrt(np.clip(profile.top - profile.heights, 0, 100 * drop)) - np.sqrt(drop)
    nodes = np.stack((*np.meshgrid(*profile.grids, indexing="ij"), depth), axis=-1)
    corners = [(nodes[:-1, :-1], beside, nodes[1:, 1:]) for beside in (nodes[1:, :-1], nodes[:-1, 1:])]
    starts: Floats = np.moveaxis(np.array(corners), 1, -2).reshape(-1, 3, 3)
    stops = np.roll(starts, 1, axis=1)
    crossed = (starts[..., 2] < 0) != (stops[..., 2] < 0)
    start, stop = starts[crossed], stops[crossed]
    ends = (start + (stop - start) * start[:, 2:] / (start[:, 2:] - stop[:, 2:])).reshape(-1, 2, 3)
    lines = np.pad(ends, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan)
    return lines[..., 0].ravel(), lines[..., 1].ravel()


def _nodes(ends: Floats, value: Callable[[Floats], Floats]) -> Floats:
    """Half way between even in the coordinate, in which the likelihood is smooth, and even as drawn."""
    fine = np.linspace(ends[0], ends[1], 400)
    drawn = value(fine)
    along = np.linspace(0, 1, fine.size) + (drawn - drawn[0]) / (drawn[-1] - drawn[0])
    return np.interp(np.linspace(0, 2, NODES), along, fine)

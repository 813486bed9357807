"""Newton's method within a box, from many starts at once.

On small data a numpy call costs more than its arithmetic, so twenty starts take little longer than
one. scipy's optimisers take one start at a time.
"""

import math
from dataclasses import dataclass, fields
from functools import cache

import numpy as np

from core.estimation.inference.surface import Expansion, Surface
from core.runtime.arrays import Flags, Floats, Integers
from core.runtime.progress import checkpoint

_FLAT = 1e-9
_SMALLEST_RADIUS = 1e-7
_LAST_STEP = 0.02
_CAUTION = 1 / _LAST_STEP
_OPTIMISM = 10
"""A climb may gain this many times what its next step promises."""


@dataclass(frozen=True)
class Maxima:
    """Where each start ended."""

    points: Floats
    values: Floats
    converged: Flags
    constrained: Flags
    """Whether the surface's constraint stood in the way."""

    def __getitem__(self, rows: Integers | Flags | slice) -> "Maxima":
        return Maxima(*(getattr(self, field.name)[rows] for field in fields(self)))

    def __add__(self, other: "Maxima") -> "Maxima":
        return Maxima(
            *(
                np.concatenate((getattr(self, field.name), getattr(other, field.name)))
                for field in fields(self)
            )
        )

    def best_first(self) -> "Maxima":
        return self[np.argsort(-self.values, kind="stable")]


def maximise(
    surface: Surface,
    starts: Floats,
    frozen: Flags | None = None,
    *,
    tolerance: float = 1e-7,
    most_steps: int = 100,
    follow_constraint: bool = True,
    hopeless: float = math.inf,
) -> Maxima:
    """Climb from each start until a Newton step promises less than `tolerance`.

    `frozen` marks the coordinates that stay as they are, for all starts or for each. A start is given up
    once it looks like ending more than `hopeless` below the best.
    """
    points = np.clip(starts, surface.lower, surface.upper)
    frozen = np.broadcast_to(False if frozen is None else frozen, points.shape)
    moving = np.flatnonzero(~frozen.all(axis=0))
    converged = np.zeros(len(points), bool)
    if not moving.size:
        values = np.nan_to_num(surface.value(points), nan=-np.inf, neginf=-np.inf)
        return Maxima(points, values, np.isfinite(values), converged)

    lower, upper, held = surface.lower[moving], surface.upper[moving], frozen[:, moving]
    here = surface.expand(points, moving)
    usable = _usable(here)
    values = np.where(here.allowed & np.isfinite(here.value), here.value, -np.inf)
    constrained = ~here.allowed & np.isfinite(here.value)
    radius = np.ones(len(points))
    rows = np.flatnonzero(usable)
    for _ in range(most_steps):
        if not rows.size:
            break
        checkpoint()
        trial = points[rows]
        position = trial[:, moving]
        step, gain = _newton_step(
            here.gradient[rows],
            here.hessian[rows],
            held[rows],
            position <= lower,
            position >= upper,
            radius[rows],
        )
        trial[:, moving] = _within(position, step, lower, upper)
        # A short step that nothing has held back leaves an error of about its gain times its length.
        length = np.abs(step).max(axis=1)
        short = length < _LAST_STEP
        done = gain * np.where(short & (radius[rows] >= 1), _CAUTION * length / surface.bulk, 1) < tolerance
        if hopeless < math.inf:
            done |= values[rows] + _OPTIMISM * gain < values.max() - hopeless
        if done.any():
            # So near the top the quadratic is exact, and its last step need not be checked.
            close = done & short & ~constrained[rows]
            points[rows[close]] = trial[close]
            values[rows[close]] += gain[close]
            converged[rows[done]] = radius[rows[done]] > 1e-3
            rows, trial, step = rows[~done], trial[~done], step[~done]
            if not rows.size:
                break
        there = surface.expand(trial, moving)
        better = _usable(there) & (there.value >= values[rows])
        moved = rows[better]
        points[moved], values[moved] = trial[better], there.value[better]
        here.gradient[moved], here.hessian[moved] = there.gradient[better], there.hessian[better]
        constrained[rows] |= ~there.allowed
        length = np.sqrt((step * step).sum(axis=1))
        radius[rows] = np.where(better, np.maximum(radius[rows], 2 * length), length / 4)
        rows = rows[radius[rows] > _SMALLEST_RADIUS]

    constrained &= ~converged
    if follow_constraint:
        for row in np.flatnonzero(constrained):
            point, value = _along_constraint(surface, points[row], np.flatnonzero(~frozen[row]))
            if value >= values[row] - tolerance:
                points[row], values[row], converged[row] = point, value, np.isfinite(value)
    return Maxima(points, values, converged, constrained)


def _usable(expansion: Expansion) -> Flags:
    with np.errstate(invalid="ignore", over="ignore"):
        total = expansion.value + expansion.gradient.sum(axis=1) + expansion.hessian.sum(axis=(1, 2))
    usable: Flags = expansion.allowed & np.isfinite(total)
    return usable


def _newton_step(
    gradient: Floats, hessian: Floats, held: Flags, at_lower: Flags, at_upper: Flags, radius: Floats
) -> tuple[Floats, Floats]:
    """The step along the axes that are free to move, and the gain that it promises."""
    held = held | (at_lower & (gradient <= 0)) | (at_upper & (gradient >= 0))
    while True:
        free = ~held
        curvature, directions = np.linalg.eigh(hessian * (free[:, :, None] & free[:, None, :]))
        slope = ((gradient * free)[:, None] @ directions)[:, 0]
        # Taking the curvature's size, not its sign, climbs out of saddles and valleys too.
        size = np.maximum(np.abs(curvature), np.maximum(np.abs(slope) / radius[:, None], _FLAT))
        along = slope / size
        step = (directions @ along[..., None])[..., 0] * free
        outward = (at_lower & (step < 0)) | (at_upper & (step > 0))
        if not outward.any():
            return step, (slope * along).sum(axis=1) / 2
        held = held | outward


def _within(position: Floats, step: Floats, lower: Floats, upper: Floats) -> Floats:
    """The step, cut short exactly on the first edge that it meets."""
    target = position + step
    if ((target >= lower) & (target <= upper)).all():
        return target
    edge = np.where(step > 0, upper, lower)
    room = np.divide(edge - position, step, out=np.full_like(step, np.inf), where=np.abs(step) > 1e-200)
    share = np.minimum(room.min(axis=1, keepdims=True), 1)
    return np.where(room <= share, edge, position + share * step)


def _along_constraint(surface: Surface, start: Floats, moving: Integers) -> tuple[Floats, float]:
    """Finish a climb that the constraint stopped. Few need it, so the slow import waits until here."""
    from scipy.optimize import NonlinearConstraint, minimize

    lower, upper = surface.lower[moving], surface.upper[moving]
    best = start, -np.inf
    count = len(moving)

    @cache
    def measure(position: tuple[float, ...]) -> tuple[Floats, Floats]:
        nonlocal best
        checkpoint()
        centre = np.clip(position, lower, upper)
        ahead, behind = np.minimum(centre + 1e-6, upper), np.maximum(centre - 1e-6, lower)
        points = np.tile(start, (2 * count + 1, 1))
        points[:, moving] = centre
        points[np.arange(1, 2 * count + 1), np.tile(moving, 2)] = np.concatenate((ahead, behind))
        both = np.array(surface.relaxed(points))
        if not np.isfinite(both).all():
            return np.array([-1e12, -1.0]), np.zeros((2, count))
        if both[1, 0] >= 0 and both[0, 0] > best[1]:
            best = points[0], both[0, 0]
        return both[:, 0], (both[:, 1 : count + 1] - both[:, count + 1 :]) / (ahead - behind)

    # The first step goes a whole gradient's length, so the gradient is made about 0.1.
    (origin, _), slopes = measure(tuple(start[moving]))
    size = max(10 * float(np.abs(slopes[0]).max(initial=0)), 1.0)

    def loss(position: Floats) -> tuple[float, Floats]:
        value, slope = (part[0] for part in measure(tuple(position)))
        return (origin - value) / size, -slope / size

    if count:
        minimize(
            loss,
            start[moving],
            jac=True,
            method="SLSQP",
            bounds=list(zip(lower, upper, strict=True)),
            constraints=NonlinearConstraint(
                lambda position: measure(tuple(position))[0][1:],
                1e-8,
                np.inf,
                jac=lambda position: measure(tuple(position))[1][1:],
            ),
            options={"ftol": 1e-9 / size, "maxiter": 60},
        )
    return best

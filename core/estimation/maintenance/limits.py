"""Profile limits on a likelihood that, with few failures, has several ridges."""

from collections.abc import Sequence

import numpy as np

from core.estimation.inference.maximise import Maxima, maximise
from core.estimation.inference.profile import profile_limits
from core.estimation.inference.surface import Surface
from core.estimation.maintenance.climbing import QUICK_WORK, work
from core.estimation.maintenance.surface import MaintenanceSurface, domain_of
from core.estimation.nonparametric.mcf import normal_quantile
from core.runtime.arrays import Floats

_PLENTY_OF_FAILURES = 100
_RIDGES = (
    *({"p": p, "pi": pi} for p in (0.03, 0.8) for pi in (0.03, 0.8)),
    {"shape": 2.0, "p": 0.0, "pi": 0.15},
)
_MOST_ROUNDS = 4
_CLEARLY = 0.02
"""A difference in log-likelihood that is more than a search's tolerance."""


def profiled(
    surface: MaintenanceSurface, maxima: Maxima, axes: Sequence[int], level: float, *, explore: bool = True
) -> tuple[Floats, Maxima]:
    """A row (lower, upper) of coordinates for each of `axes`, and plausible points, the best first.

    Any point within the limits' depth of the maximum proves that they reach at least that far. So
    all such points met on the way are kept, and a walk that stopped at or short of one resumes from it.
    Without `explore`, `maxima` are trusted to hold the best point and one on every ridge.
    """
    depth = normal_quantile(level) ** 2 / 2
    watched = _Watched(surface, maxima, maxima.values[0] - depth + _CLEARLY)
    found = profile_limits(watched, maxima, axes, level)
    edges = np.stack((surface.lower[axes], surface.upper[axes]), axis=1)
    short = np.ones(len(axes), bool)
    for _ in range(_MOST_ROUNDS):
        for row in np.flatnonzero(short & explore).tolist():
            _try_other_ridges(surface, watched, axes[row], found[row])
        plausible = watched.plausible
        if explore and plausible.values[0] > maxima.values[0] + _CLEARLY:
            return profiled(surface, maximise(surface, plausible.points[:1]) + plausible, axes, level)
        seen = plausible.points[:, axes]
        reached = np.stack((seen.min(axis=0) <= found[:, 0], seen.max(axis=0) >= found[:, 1]), axis=1)
        short = (reached & (found != edges)).any(axis=1)
        if not short.any():
            break
        found[short] = profile_limits(watched, maxima[:1] + plausible, np.array(axes)[short].tolist(), level)
    return np.where(np.isnan(found), edges, found), maxima[:1] + watched.plausible


class _Watched(Surface):
    """Remembers the best of the points evaluated above `floor`, and the outermost along each axis."""

    def __init__(self, surface: Surface, known: Maxima, floor: float):
        self.axes, self._surface, self._floor = surface.axes, surface, floor
        self.plausible = known[:1] + known[known.values > floor]

    def value(self, points: Floats) -> Floats:
        values = self._surface.value(points)
        unsettled = np.zeros(len(points), bool)
        seen = self.plausible + Maxima(points, values, unsettled, unsettled)[values > self._floor]
        kept = np.concatenate(
            ([seen.values.argmax()], seen.points.argmin(axis=0), seen.points.argmax(axis=0))
        )
        self.plausible = seen[kept]
        return values


def _try_other_ridges(surface: MaintenanceSurface, watched: _Watched, axis: int, ends: Floats) -> None:
    """Quite another thoroughness may fit better at a limit than the one that led there."""
    member = next(member for member in surface.members if surface.axes[axis].name in member.names.values())
    likelihood = member.likelihood
    ends = ends[(ends > surface.lower[axis]) & (ends < surface.upper[axis])]
    plenty = np.count_nonzero(likelihood.critical | likelihood.degraded) >= _PLENTY_OF_FAILURES
    if plenty or work(likelihood.stretches) > QUICK_WORK or not ends.size:
        return
    starts = np.tile(watched.plausible.points[0], (len(_RIDGES), ends.size, 1))
    for start, ridge in zip(starts, _RIDGES, strict=True):
        for role, value in ridge.items():
            if (name := member.names.get(role, "")) in surface.position:
                start[:, surface.position[name]] = domain_of(role).straighten(value)
    starts[..., axis] = ends
    held = ~surface.own_axes(member)
    held[axis] = True
    maximise(watched, surface.aim(np.concatenate(starts), held), held, tolerance=1e-2, most_steps=8)

"""From the maximum of a surface to estimates with errors and limits, for each of its mechanisms."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from core.estimation.inference.maximise import Maxima
from core.estimation.inference.result import Estimate
from core.estimation.maintenance.limits import profiled
from core.estimation.maintenance.mechanism import Mechanism
from core.estimation.maintenance.surface import MaintenanceSurface, Member, domain_of
from core.estimation.models.parameters import Domain
from core.estimation.nonparametric.mcf import normal_quantile
from core.runtime.arrays import Floats

_NUDGE = 1e-5


@dataclass(frozen=True, eq=False)
class Solution:
    """The maximum of one surface. `direct` and `derived` hold the estimates along its two sets of axes."""

    surface: MaintenanceSurface
    maxima: Maxima
    direct: Mapping[str, Estimate]
    derived: Mapping[str, Estimate]

    def mechanism(self, member: Member) -> Mechanism:
        return Mechanism(*self.surface.values(member, self.maxima.points[:1])[0, :5].tolist())

    def estimates(self, member: Member) -> dict[str, Estimate]:
        values, names = self.mechanism(member), member.names
        found = {
            role: self.direct.get(name) or Estimate(self.surface.fixed[name]) for role, name in names.items()
        }
        if "kappa" in names:
            found["pi"] = replace(self.derived.get(names["p"], Estimate(0)), estimate=values.pi)
        return found | {"mean_life": self.derived.get(names["scale"]) or Estimate(values.mean_life)}

    def is_at_edge(self, name: str) -> bool:
        axis = self.surface.position.get(name)
        return (
            axis is not None
            and not self.surface.lower[axis] < self.maxima.points[0, axis] < self.surface.upper[axis]
        )


def solution_at(surface: MaintenanceSurface, maxima: Maxima, level: float, intervals: str) -> Solution:
    """`intervals` is profile, wald, or empty for no limits."""
    other = surface.derived()
    axes = list(range(len(surface.axes)))
    if intervals != "profile" or not axes:
        reach = normal_quantile(level) if intervals else math.nan
        direct = _wald(surface, maxima.points[0], reach)
        return Solution(
            surface, maxima, direct, _wald(other, surface.to_derived(maxima.points[:1])[0], reach)
        )
    ends, maxima = profiled(surface, maxima, axes, level)
    moved = replace(maxima, points=surface.to_derived(maxima.points))
    other_ends = ends.copy()
    if differing := [axis for axis in axes if not np.allclose(moved.points[:, axis], maxima.points[:, axis])]:
        other_ends[differing] = profiled(other, moved, differing, level, explore=False)[0]
    direct, derived = (
        _with_limits(surface, maxima.points[0], ends),
        _with_limits(other, moved.points[0], other_ends),
    )
    return Solution(surface, maxima, direct, derived)


def _wald(surface: MaintenanceSurface, point: Floats, reach: float) -> dict[str, Estimate]:
    spread = _spread(surface, point)
    return _estimates(surface, point, spread, point[:, None] + np.outer(spread, (-reach, reach)))


def _with_limits(surface: MaintenanceSurface, point: Floats, ends: Floats) -> dict[str, Estimate]:
    return _estimates(surface, point, _spread(surface, point), ends)


def _spread(surface: MaintenanceSurface, point: Floats) -> Floats:
    """Standard errors of the coordinates: NaN at an edge, and for all if the surface is flat."""
    spread = np.full(point.size, np.nan)
    inside = np.flatnonzero((point > surface.lower) & (point < surface.upper))
    if inside.size:
        information = -surface.expand(point[None], inside).hessian[0]
        if np.isfinite(information).all() and np.linalg.eigvalsh(information)[0] > 1e-4:
            spread[inside] = np.sqrt(np.diag(np.linalg.inv(information)))
    return spread


def _estimates(
    surface: MaintenanceSurface, point: Floats, spread: Floats, ends: Floats
) -> dict[str, Estimate]:
    found = {}
    for name, axis in surface.position.items():
        lowest, highest = surface.lower[axis], surface.upper[axis]
        value, nudged = surface.natural(name, point[axis] + np.array([0, _NUDGE]))
        limits = surface.natural(name, np.clip(ends[axis], lowest, highest))
        # A limit at the end of the search is no limit, except for a chance, whose range really ends there.
        is_share = domain_of(surface.roles[name]) is Domain.SHARE
        limits[ends[axis] <= lowest] = 0.0 if is_share else np.nan
        limits[ends[axis] >= highest] = 1.0 if is_share else np.nan
        figures = (spread[axis] * (nudged - value) / _NUDGE, *limits)
        found[name] = Estimate(float(value), *(None if np.isnan(each) else float(each) for each in figures))
    return found

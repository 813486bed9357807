"""The global search of a maintenance-quality likelihood, one mechanism at a time."""

from collections.abc import Sequence
from functools import reduce
from operator import add

import numpy as np

from core.estimation.inference.maximise import Maxima, maximise
from core.estimation.inference.search import search
from core.estimation.maintenance.surface import MaintenanceSurface, Member
from core.estimation.models.parameters import Domain
from core.estimation.models.stretches import Stretches
from core.runtime.arrays import Flags, Floats

QUICK_WORK = 30_000
"""Up to this much `work`, a fit with all its checks takes only seconds."""
_KAPPA_STARTS = (0.1, 1.0, 8.0)
_WORN_SHAPE, _MORE_ALERT = 2.8, 1.5
_PILOT_LENGTH, _PILOT_WORK = 120, 6_000


def work(stretches: Stretches) -> int:
    """The pairs of a stretch and a possible last renewal, which is what a likelihood costs."""
    return int(np.sum(stretches.life_sizes * (stretches.life_sizes + 1) // 2))


def highest(surface: MaintenanceSurface) -> Maxima:
    """Every maximum found, best first."""
    start = np.array([axis.nodes[0] for axis in surface.axes])
    for name, role in surface.roles.items():
        if role == "q":
            sharing = [member.likelihood for member in surface.members if member.names["q"] == name]
            caught, missed = np.sum([(each.degraded.sum(), each.critical.sum()) for each in sharing], axis=0)
            start[surface.position[name]] = Domain.SHARE.straighten((caught + 0.5) / (caught + missed + 1))
    kappa = _playing(surface, "kappa")
    starts = [np.where(kappa, np.log(value), start) for value in _KAPPA_STARTS] if kappa.any() else [start]
    found = reduce(add, (climb_from(surface, each, surface.members) for each in starts)).best_first()
    if len(surface.members) > 1:
        # The shared values have moved since each mechanism was searched, and may favour another peak.
        found = (climb_from(surface, found.points[0], surface.members) + found).best_first()
    return found


def climb_from(surface: MaintenanceSurface, start: Floats, members: Sequence[Member]) -> Maxima:
    """Search the axes of each of `members` in turn, then climb along all axes together."""
    if len(surface.members) == 1 and surface.axes:
        return _search_one(surface, start)
    point, others = start.copy(), []
    for member in members:
        if (own := surface.own_axes(member)).any():
            shared = {
                name: value for name, value in surface.named(point).items() if not own[surface.position[name]]
            }
            alone = surface.only(member).holding(shared)
            peaks = _search_one(alone, point[own])
            point[own] = peaks.points[0]
            near = (peaks.values > peaks.values[0] - 3) & (np.diff(peaks.values, prepend=0) < -1e-3)
            others += [(own, peak) for peak in peaks.points[1:][near[1:]][:2]]
    starts = np.tile(point, (1 + len(others), 1))
    for row, (own, peak) in enumerate(others, 1):
        starts[row, own] = peak
    return maximise(surface, starts).best_first()


def _search_one(surface: MaintenanceSurface, start: Floats) -> Maxima:
    """Quick wear, caught by a very alert crew, can mimic no wear at all. So both are searched from,
    except on long histories in which nothing was ever caught."""
    shape, q, pilots = _playing(surface, "shape"), _playing(surface, "q"), _pilots(surface)
    starts = [np.where(shape, 0.0, start)]
    if shape.any() and (q.any() or not pilots or surface.members[0].likelihood.degraded.any()):
        starts.append(np.where(shape, np.log(_WORN_SHAPE), start + _MORE_ALERT * q))
    return reduce(add, (search(surface, each, pilots=pilots) for each in starts)).best_first()


def _playing(surface: MaintenanceSurface, role: str) -> Flags:
    return np.array([each == role for each in surface.roles.values()], bool)


def _pilots(surface: MaintenanceSurface) -> list[MaintenanceSurface]:
    """The surface on the early parts of some histories, where the whole would take too long."""
    stretches = surface.members[0].likelihood.stretches
    if work(stretches) <= 2 * _PILOT_WORK:
        return []
    sizes = np.minimum(stretches.life_sizes, _PILOT_LENGTH)
    # Spread evenly in order of exposure, which does not depend on the systems' names.
    order = np.argsort(np.add.reduceat(stretches.length, stretches.life_starts), kind="stable")
    chosen = np.zeros(sizes.size, bool)
    chosen[order[:: -int(np.ceil(np.sum(sizes * (sizes + 1) / 2) / _PILOT_WORK))]] = True
    early = np.arange(len(stretches)) - stretches.first_of_life < _PILOT_LENGTH
    return [surface.on(np.repeat(chosen, stretches.life_sizes) & early)]

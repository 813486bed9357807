"""A deterministic search for the highest of a surface's maxima.

The rugged axes are laid out as a grid. At each node the other axes are maximised, which traces the
profile of the surface over the grid, and a free climb starts from each peak of that profile.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from core.estimation.inference.maximise import Maxima, maximise
from core.estimation.inference.stack import Stack
from core.estimation.inference.surface import Surface
from core.runtime.arrays import AnyArray, Flags, Floats, Integers

_HOPELESS = 15.0
"""A node this far below the best, in log-likelihood, on a sample of the data is not tried on all of it."""
_NODES_AFTER_PILOT = 5
_COARSE_NODES = 12


@dataclass(frozen=True)
class Effort:
    most_nodes: int = 150
    most_peaks: int = 6

    @property
    def node_tolerance(self) -> float:
        """The nodes of a coarse grid differ by more, so their heights need less care."""
        return 2e-3 if self.most_nodes > _COARSE_NODES else 0.05


def search(
    surface: Surface,
    start: Floats,
    frozen: Flags | None = None,
    *,
    resting: Flags | None = None,
    pilots: Sequence[Surface] = (),
    effort: Effort = Effort(),
) -> Maxima:
    """All the maxima found, best first.

    `start` gives the `frozen` coordinates, and those of axes with a single node. `resting` axes move
    only in the last climb. `pilots` are the same surface on growing samples of the data, to rule nodes out.
    """
    pilot = pilots[0] if pilots else None
    frozen = np.zeros(len(start), bool) if frozen is None else frozen
    rugged = np.array([axis.rugged for axis in surface.axes], bool) & ~frozen
    held = frozen | rugged if resting is None else frozen | rugged | resting
    points, shape = _grid(pilot or surface, start, frozen, rugged, effort.most_nodes)
    if pilot is not None or len(points) > 1:
        nodes = _settle(pilot or surface, points, held, effort.node_tolerance)
        points, heights = nodes.points, nodes.values
        if pilot is not None and len(points) > 1:
            if len(pilots) > 1 and len(shape) == 1:
                for larger in pilots[1:]:
                    heights = _narrow(larger, points, heights, held)
                if len(_peaks(heights)) == 1:
                    return _climb_the_one_peak(surface, pilots[-1], points, heights, frozen, held)
            heights = _confirm(surface, points, heights, shape, held)
        peaks = _peaks(heights.reshape(shape))
        points = points[peaks[: effort.most_peaks]] if peaks.size else points[:1]
        if pilots:
            points = _closer(pilots[-1], points, frozen, heights)
    return maximise(surface, points, frozen).best_first()


def search_stack(stack: Stack, start: Floats, frozen: Flags, effort: Effort) -> list[Maxima]:
    """What `search` finds on each of a stack's likelihoods."""
    rugged = np.array([axis.rugged for axis in stack.axes[:-1]], bool) & ~frozen
    starts, shape = _starts(stack.likelihoods[0], start, frozen, rugged, effort.most_nodes)
    fleets, nodes = len(stack.likelihoods), math.prod(shape)
    starts = np.column_stack((np.tile(starts, (fleets, 1)), np.arange(fleets).repeat(len(starts))))
    starts = starts.reshape(fleets * nodes, -1, len(stack.axes))
    points = _best(starts, stack.heights(starts))
    if nodes > 1:
        settled = _settle(stack, points, np.append(frozen | rugged, True), effort.node_tolerance)
        peaks = (_peaks(each)[: effort.most_peaks] for each in settled.values.reshape(fleets, *shape))
        points = settled.points[np.concatenate([own + fleet * nodes for fleet, own in enumerate(peaks)])]
    found = maximise(stack, points, np.append(frozen, True)).best_first()
    fleet_of, found = found.points[:, -1], replace(found, points=found.points[:, :-1])
    return [found[fleet_of == fleet] for fleet in range(fleets)]


def _grid(
    surface: Surface, start: Floats, frozen: Flags, rugged: Flags, most_nodes: int
) -> tuple[Floats, tuple[int, ...]]:
    """For each node of the rugged axes, the best of the other axes' starts."""
    points, shape = _starts(surface, start, frozen, rugged, most_nodes)
    count = math.prod(shape)
    aimed = surface.aim(points, frozen).reshape(count, len(points) // count, len(start))
    return (aimed[:, 0] if aimed.shape[1] == 1 else _best(aimed, surface.value(np.concatenate(aimed)))), shape


def _best(starts: Floats, heights: Floats) -> Floats:
    """Of each node's starts."""
    chosen = np.nan_to_num(heights, nan=-np.inf).reshape(len(starts), -1).argmax(axis=1)
    best: Floats = starts[np.arange(len(starts)), chosen]
    return best


def _starts(
    surface: Surface, start: Floats, frozen: Flags, rugged: Flags, most_nodes: int
) -> tuple[Floats, tuple[int, ...]]:
    """Every combination of the axes' starts, node by node, and the shape of the grid of nodes."""
    choices = [
        np.array([start[index]] if frozen[index] or len(axis.nodes) == 1 else axis.nodes)
        for index, axis in enumerate(surface.axes)
    ]
    outer, inner = np.flatnonzero(rugged), np.flatnonzero(~rugged)
    while outer.size and np.prod([len(choices[index]) for index in outer]) > max(most_nodes, 3**outer.size):
        longest = max(outer, key=lambda index: len(choices[index]))
        choices[longest] = _thinned(choices[longest], max(3, 2 * len(choices[longest]) // 3))
    shape = tuple(len(choices[index]) for index in outer)
    order = [*outer, *inner]
    combinations = list(product(*(choices[index] for index in order)))
    points = np.empty((len(combinations), len(start)))
    points[:, order] = combinations
    return points, shape


def _thinned(items: AnyArray, count: int) -> AnyArray:
    """At most `count` evenly spaced items, the first and last among them."""
    return items.take(np.unique(np.linspace(0, len(items) - 1, count).round().astype(np.intp)))


def _settle(
    surface: Surface, points: Floats, held: Flags, tolerance: float, hopeless: float = math.inf
) -> Maxima:
    return maximise(
        surface, points, held, tolerance=tolerance, most_steps=12, follow_constraint=False, hopeless=hopeless
    )


def _narrow(pilot: Surface, points: Floats, heights: Floats, held: Flags) -> Floats:
    """Along one axis, measure some hopeful nodes on a larger sample, and interpolate the others."""
    hopeful = np.flatnonzero(heights >= heights.max() - _HOPELESS)
    tried = np.union1d(_thinned(hopeful, _NODES_AFTER_PILOT + 2), np.intersect1d(_peaks(heights), hopeful))
    settled = _settle(pilot, points[tried], held, tolerance=0.5)
    if not np.isfinite(settled.values).all():
        return heights
    points[tried] = settled.points
    narrowed = np.full(len(heights), -np.inf)
    narrowed[hopeful] = np.interp(hopeful, tried, settled.values)
    return narrowed


def _climb_the_one_peak(
    surface: Surface, pilot: Surface, points: Floats, heights: Floats, frozen: Flags, held: Flags
) -> Maxima:
    """The profile of thousands of failures is smooth, so only the ends of its hopeful part can be rivals."""
    peak = heights.argmax()
    start = maximise(
        pilot, points[[peak]], frozen, tolerance=0.1, most_steps=8, follow_constraint=False
    ).points
    found = maximise(surface, start, frozen)
    ends = np.setdiff1d(np.flatnonzero(heights >= heights[peak] - _HOPELESS)[[0, -1]], peak)
    ends = ends[heights[ends] >= heights[peak] - _HOPELESS / 2]
    if ends.size:
        # The sample's error along the other axes is about the same at every node.
        moved = points[ends] + np.where(held, 0, np.nan_to_num(found.points[0] - start[0]))
        settled = _settle(surface, moved, held, tolerance=_HOPELESS / 5)
        if (rivals := settled.values > found.values[0] - _HOPELESS / 3).any():
            found += maximise(surface, settled.points[rivals], frozen)
    return found.best_first()


def _confirm(
    surface: Surface, points: Floats, heights: Floats, shape: tuple[int, ...], held: Flags
) -> Floats:
    """Measure on all the data the nodes that the pilot could not rule out. Moves `points` to suit."""
    hopeful = np.flatnonzero(heights >= heights.max() - _HOPELESS)
    peaks = np.intersect1d(_peaks(heights.reshape(shape)), hopeful)
    if len(peaks) == 1 and len(hopeful) <= max(1, len(heights) // 4):
        return np.where(heights == heights.max(), heights, -np.inf)
    tried = np.union1d(_thinned(hopeful, _NODES_AFTER_PILOT * len(shape)), peaks[:_NODES_AFTER_PILOT])
    settled = _settle(surface, points[tried], held, tolerance=0.5, hopeless=_HOPELESS)
    points[tried] = settled.points
    confirmed = np.full(len(heights), -np.inf)
    confirmed[tried] = settled.values
    if len(shape) == 1:
        # Untried nodes between tried ones must not make peaks of them all.
        summits = tried[_peaks(settled.values)]
        confirmed[np.setdiff1d(tried, summits)] = -np.inf
    return np.where(confirmed >= confirmed.max() - _HOPELESS, confirmed, -np.inf)


def _closer(pilot: Surface, points: Floats, frozen: Flags, heights: Floats) -> Floats:
    """Where the pilot alone chose the peak, climbing it there first saves steps on all the data."""
    if np.isfinite(heights).sum() > 1 or len(points) > 1:
        return points
    climbed = maximise(pilot, points, frozen, tolerance=1e-2, most_steps=5, follow_constraint=False)
    return climbed.points if np.abs(climbed.points - points).max() < 0.5 else points


def _peaks(heights: Floats) -> Integers:
    """The flat positions of the nodes that no neighbour exceeds, highest first."""
    peak = np.isfinite(heights)
    for dimension in range(heights.ndim):
        along, flags = np.moveaxis(heights, dimension, 0), np.moveaxis(peak, dimension, 0)
        flags[1:] &= along[1:] >= along[:-1]
        flags[:-1] &= along[:-1] >= along[1:]
    found = np.flatnonzero(peak)
    return found[np.argsort(-heights.ravel()[found], kind="stable")]

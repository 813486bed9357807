"""Tests on the gaps between failures, which allow for failures more regular or more bunched than Poisson.

Each takes a fleet that has been through `for_fitting`. Gaps are measured in watched time, since leaving out
those that span a pause would leave out the long ones.
"""

import math
from dataclasses import replace

import numpy as np

from core.estimation.nonparametric.evidence import Evidence
from core.estimation.nonparametric.scatter import Scatter
from core.estimation.nonparametric.trend import positions_in_windows
from core.history.fleet import Fleet
from core.history.watching import closed_up
from core.runtime.arrays import Floats, Integers
from core.runtime.progress import checkpoint

_TOO_FEW = Evidence(reason="It needs an asset with at least 3 complete gaps between failures.")
_ALL_EQUAL = Evidence(reason="The gaps between failures do not vary.")
_LEAST_GAPS = 3
# Gaps are differences of ages, so they carry rounding error in proportion to the ages.
_ROUNDING = 1e-13


def lewis_robinson(fleet: Fleet, placed: Fleet) -> Evidence:
    """Laplace's statistic, with each system's variance times the squared variation of its complete gaps.

    `placed` is the same fleet after `for_trend`.
    """
    system, gaps = _complete_gaps(fleet)
    size = np.bincount(system, minlength=fleet.system_count)
    if size.max() < _LEAST_GAPS:
        return _TOO_FEW
    mean = np.bincount(system, gaps)[system] / size[system]
    deviations = np.where(np.abs(gaps - mean) > _ROUNDING * fleet.end[system], gaps / mean - 1, 0)
    variation = np.bincount(system, deviations**2, size.size) / np.maximum(size - 1, 1)
    checkpoint()
    system, shares, widths = positions_in_windows(closed_up(placed))
    widths = np.where(size[system] >= 2, widths, 0)
    variance = float(widths**2 @ variation[system]) / 12
    if variance == 0:
        return _TOO_FEW if variation.any() else _ALL_EQUAL
    return Evidence.normal(float((shares - 0.5) @ widths) / math.sqrt(variance))


def mann(fleet: Fleet) -> Evidence:
    """How often a gap is longer than an earlier one of its system, as a normal score. Ties count half.

    It is positive when the gaps lengthen: the opposite sign to Laplace's.
    """
    system, gaps = _complete_gaps(fleet)
    size = np.bincount(system, minlength=1)
    if size.max() < _LEAST_GAPS:
        return _TOO_FEW
    order = np.argsort(gaps)
    checkpoint()
    order = order[np.argsort(system[order], kind="stable")]
    longer = (np.diff(gaps[order]) > _ROUNDING * fleet.end[system[1:]]) | (np.diff(system) != 0)
    rank = np.empty(gaps.size, np.intp)
    rank[order] = np.insert(np.cumsum(longer), 0, 0)

    def pairs_and_variance(sizes: Integers) -> Floats:
        pairs = sizes * (sizes - 1.0) / 2
        return np.array([pairs.sum(), pairs @ (2 * sizes + 5) / 36])

    pairs, variance = pairs_and_variance(size) - pairs_and_variance(np.bincount(rank))
    if pairs == 0:
        return _ALL_EQUAL
    shortening = _inversions(rank, np.arange(gaps.size) - (np.cumsum(size) - size)[system])
    evidence = Evidence.normal((pairs / 2 - shortening) / math.sqrt(variance))
    return replace(evidence, direction=-evidence.direction)


def scatter_of_gaps(fleet: Fleet) -> Scatter:
    """How many times more than in a Poisson process the failures' positions vary, and at least 1.

    The n failures inside a window of width w cut it into n + 1 spacings. If their order is a matter
    of chance, the sum of the failure ages has the variance (n + 1)(n + 2)/24 times the expected sum
    of squared differences of neighbouring spacings, against n w²/12 for a Poisson process.
    Neighbours are compared so that a smooth trend counts for little. Bursts of a fixed size are overrated.
    """
    fleet = closed_up(fleet)
    entry, end = fleet.entry, fleet.end
    inside = fleet.failed & (fleet.time > entry[fleet.system]) & (fleet.time < end[fleet.system])
    system, ages = fleet.system[inside], fleet.time[inside]
    if not ages.size:
        return Scatter()
    before = np.where(np.diff(system, prepend=-1) != 0, entry[system], np.roll(ages, 1))
    after = np.where(np.diff(system, append=-1) != 0, end[system], np.roll(ages, -1))
    count = np.bincount(system)[system]
    observed = (count + 1.0) * (count + 2) @ (after - 2 * ages + before) ** 2 / 24
    return Scatter(max(1.0, float(observed / np.sum((end - entry)[system] ** 2 / 12))))


def _complete_gaps(fleet: Fleet) -> tuple[Integers, Floats]:
    """The time from new to the first failure is a gap. The time from a late entry is only part of one."""
    fleet = closed_up(fleet)
    system, ages = fleet.system[fleet.failed], fleet.time[fleet.failed]
    first = np.diff(system, prepend=-1) != 0
    complete = ~first | (fleet.entry[system] == 0)
    return system[complete], np.where(first, ages, np.diff(ages, prepend=0))[complete]


def _inversions(rank: Integers, place: Integers) -> int:
    """Pairs of one system in which the later has the lower rank; `place` counts from 0 in each system.

    As in a merge sort, blocks are sorted in pairs, and the later block's items pass one item for each.
    """
    index, count = np.arange(rank.size), 0
    for bit in range(int(place.max()).bit_length()):
        checkpoint()
        later = (place >> bit) & 1
        block = index - (place & ((2 << bit) - 1))
        count += int(index @ (later - (np.sort((block * rank.size + rank) * 2 + later) & 1)))
    return count

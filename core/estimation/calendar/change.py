"""The failure rate after a date or an age, against that before it."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from core.estimation.calendar.regression import StratifiedRateFit, fit_rates
from core.estimation.calendar.timeline import Cells, Timeline
from core.estimation.inference.result import Estimate
from core.estimation.nonparametric.evidence import Evidence
from core.estimation.nonparametric.mcf import normal_quantile
from core.estimation.nonparametric.scatter import Scatter
from core.runtime.arrays import Flags, Floats
from core.runtime.roots import ratio_with_score

_BLOCKS, _GRID = 12, 512
_LEAST_FAILURES = 5
_WARNING_LEVEL = 0.9
_CLEAR_SLOPE = 0.01
_LARGEST_LOG_RATIO = 30.0


@dataclass(frozen=True)
class Side:
    failures: int
    exposure: float

    @property
    def rate(self) -> float:
        return self.failures / self.exposure if self.exposure else math.nan


class Course(NamedTuple):
    """The compared systems, block by block."""

    edges: Floats
    opening: int
    """The first block after the mark."""
    failures: Floats
    exposure: Floats
    """Weighted by each system's own rate, so that a change in the mix of systems does not show."""


@dataclass(frozen=True, eq=False)
class Change:
    mark: float
    """On the timeline's axis."""
    before: Side
    after: Side
    """Of all the systems."""
    compared: int
    """The systems observed on both sides, on which alone the ratio rests."""
    evidence: Evidence
    ratio: Estimate | None = None
    """After over before. The limits exclude 1 if the test rejects."""
    course: Course | None = None
    scatter: Scatter | None = None
    earlier_trend: Evidence | None = None
    """The test of a trend before the mark."""
    gradual: bool = False
    """Whether one steady trend fits the whole record better than a step at the mark."""

    @property
    def was_trending(self) -> bool:
        """Judged at the 10% level, since a missed warning costs more than a needless one."""
        return self.earlier_trend is not None and self.earlier_trend.rejects(_WARNING_LEVEL)

    @property
    def is_doubtful(self) -> bool:
        """Whether a trend could explain the difference."""
        return self.gradual or (self.was_trending and self.continues_trend)

    @property
    def continues_trend(self) -> bool:
        return self.earlier_trend is not None and self.earlier_trend.direction == self.evidence.direction


def compare_sides(timeline: Timeline, mark: float, level: float) -> Change:
    """Each system is compared with itself: given its count, its failures after the mark are binomial.

    The variance is raised by the scatter of the fleet's totals over 12 blocks, and further if the
    systems' own ratios scatter more. The mark lies inside the timeline.
    """
    halves = timeline.cells(np.array([timeline.first, mark, timeline.last]))
    count = timeline.fleet.system_count
    exposure = np.bincount(halves.system * 2 + halves.block, halves.exposure, 2 * count).reshape(count, 2)
    both = exposure.min(axis=1) > 0
    edges = _blocks(timeline, mark, both)
    cells, opening = timeline.cells(edges), int(np.searchsorted(edges, mark))
    before, after = (
        Side(round(halves.failures[side].sum()), float(halves.exposure[side].sum()))
        for side in (halves.block == 0, halves.block == 1)
    )
    compared = int(np.count_nonzero(both))

    def unanswered(reason: str) -> Change:
        return Change(mark, before, after, compared, Evidence(reason=reason))

    if not compared:
        return unanswered("No asset was observed both before and after, so none can be compared with itself.")
    failures = np.bincount(cells.system, cells.failures, count).astype(float) * both
    if failures.sum() < _LEAST_FAILURES:
        return unanswered(f"It needs at least {_LEAST_FAILURES} failures of assets observed on both sides.")
    cells = cells.take(failures[cells.system] > 0)
    later = cells.block >= opening
    step = _fit(cells, later.astype(float))
    middles = ((edges[:-1] + edges[1:]) / 2 - mark) / (edges[-1] - edges[0])
    smooth = _with_a_clear_slope(cells, step, later, middles)
    scatter = smooth.scatter(cells.block)
    if scatter.freedom < 0.9:
        return unanswered("The record has too few separate intervals to show how much the counts vary.")
    # A spell of trouble that outlasts a block still shows as a difference between the systems' own ratios.
    between = smooth.scatter(2 * cells.system + later)
    if between.freedom >= 1 and between.factor > scatter.factor:
        weight = max(between.freedom / (between.freedom + scatter.freedom), 0.5)
        scatter = replace(scatter, factor=scatter.factor + weight * (between.factor - scatter.factor))

    failing = failures > 0
    odds, alike = np.unique(np.log(exposure[failing, 1] / exposure[failing, 0]), return_inverse=True)
    score = _ChangeScore(
        float(cells.failures[later].sum()), np.bincount(alike, failures[failing]).astype(float), odds
    )
    spread = normal_quantile(level) * math.sqrt(scatter.inflation(level))
    ratio = Estimate(
        ratio_with_score(score, 0, _LARGEST_LOG_RATIO),
        None,
        ratio_with_score(score, spread, _LARGEST_LOG_RATIO),
        ratio_with_score(score, -spread, _LARGEST_LOG_RATIO),
    )
    gradual = _fit(cells, middles[cells.block]).log_likelihood > step.log_likelihood + 1e-9
    return Change(
        mark,
        before,
        after,
        compared,
        scatter.evidence(score(0)),
        ratio,
        _course(cells, step, edges, opening, float(exposure[both].sum())),
        scatter,
        _trend(cells.take(~later), middles),
        gradual,
    )


def _with_a_clear_slope(
    cells: Cells, step: StratifiedRateFit, later: Flags, middles: Floats
) -> StratifiedRateFit:
    """A rate that climbs on after the mark is no noise, and must not hide the change."""
    sloped = fit_rates(
        cells.failures, cells.exposure, cells.system, later.astype(float), middles[cells.block]
    )
    scatter, gain = sloped.scatter(cells.block), max(2 * (sloped.log_likelihood - step.log_likelihood), 0)
    return sloped if scatter.freedom >= 1 and scatter.p_value(gain) < _CLEAR_SLOPE else step


def _course(cells: Cells, step: StratifiedRateFit, edges: Floats, opening: int, exposure: float) -> Course:
    without_step = step.fitted * np.exp(-step.coefficients[0] * (cells.block >= opening))
    failures, weighted = (
        np.bincount(cells.block, values, edges.size - 1).astype(float)
        for values in (cells.failures, without_step * exposure / without_step.sum())
    )
    return Course(edges, opening, failures, weighted)


def _blocks(timeline: Timeline, mark: float, compared: Flags) -> Floats:
    """Of about equal exposure of the systems compared, with at least one on each side."""
    weights = timeline.exposure * (compared[timeline.system] | ~compared.any())
    sides = [np.linspace(*ends, _GRID + 1) for ends in ((timeline.first, mark), (mark, timeline.last))]
    amounts = np.split(timeline.spread(weights, np.concatenate((sides[0], sides[1][1:]))), 2)
    earlier = int(np.clip(round(_BLOCKS * amounts[0].sum() / (weights.sum() or 1)), 1, _BLOCKS - 1))
    edges = [np.array([timeline.first, mark, timeline.last])]
    for grid, amount, count in zip(sides, amounts, (earlier, _BLOCKS - earlier), strict=True):
        running = np.concatenate(([0], np.cumsum(amount)))
        edges.append(np.interp(np.arange(1, count) / count * running[-1], running, grid))
    return np.unique(np.concatenate(edges))


def _fit(cells: Cells, covariate: Floats) -> StratifiedRateFit:
    return fit_rates(cells.failures, cells.exposure, cells.system, covariate)


def _trend(cells: Cells, middles: Floats) -> Evidence:
    """The score test of a log-linear trend, with the blocks' scatter about that trend."""
    covariate = middles[cells.block]
    steady = fit_rates(cells.failures, cells.exposure, cells.system, covariate, steps=0)
    scatter = _fit(cells, covariate).scatter(cells.block)
    if cells.failures.sum() < _LEAST_FAILURES or scatter.freedom < 0.9 or steady.information[0, 0] < 1e-12:
        return Evidence(reason="The record before it is too short to show a trend.")
    return scatter.evidence(float(steady.score[0]) / math.sqrt(steady.information[0, 0]))


@dataclass(frozen=True, eq=False)
class _ChangeScore:
    """The normal score of the failures after the mark, for a given log ratio of the rates."""

    later: float
    failures: Floats
    odds: Floats
    """For each group of systems, the log of the exposure after over that before."""

    def __call__(self, log_ratio: float) -> float:
        after, before = expit(self.odds + log_ratio), expit(-self.odds - log_ratio)
        # Written so that neither side's small expectation is lost in rounding.
        excess = self.later * (self.failures @ before) - (self.failures.sum() - self.later) * (
            self.failures @ after
        )
        return float(excess / self.failures.sum()) / math.sqrt(self.failures @ (after * before))

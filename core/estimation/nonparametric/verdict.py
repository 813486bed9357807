"""The one trend test that findings rest on, and the size of the trend that it allows."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from core.estimation.inference.result import Estimate
from core.estimation.nonparametric.counted import scatter_of_counts
from core.estimation.nonparametric.evidence import Evidence
from core.estimation.nonparametric.mcf import normal_quantile
from core.estimation.nonparametric.scatter import Scatter
from core.estimation.nonparametric.spacing import scatter_of_times
from core.estimation.nonparametric.trend import for_trend, free_failures, inner_failures
from core.history.counts import intervals
from core.history.fleet import Fleet, Spans
from core.history.same_time import SameTime, for_fitting, merged, recording_step
from core.runtime.arrays import Flags, Floats, Integers
from core.runtime.progress import checkpoint
from core.runtime.roots import ratio_with_score

_LEAST_OCCASIONS = 4
_POISSON = Scatter()
_TOO_FEW_COUNTS = f"It needs at least {_LEAST_OCCASIONS} failures on assets with several intervals."


@dataclass(frozen=True)
class TrendVerdict:
    evidence: Evidence
    failure_count: int
    """The failures that the test could use."""
    scatter: Scatter = _POISSON
    span: float = 0.0
    """The window of the typical failure's system."""
    rate_ratio: Estimate | None = None
    """The rate at the end of `span` over that at its start. The limits exclude 1 if the test rejects."""
    score: float = 0.0
    """Laplace's statistic, before the scatter is allowed for."""


def trend_verdict(
    fleet: Fleet,
    *,
    level: float = 0.95,
    same_time: SameTime = "spread",
    seed: int = 0,
    separated: Fleet | None = None,
) -> TrendVerdict:
    """Laplace's test, made safe against rounded times and against failures that come in bursts.

    Each system is compared with itself, so systems may differ in rate. The variance is multiplied by
    their scatter. `separated` is the fleet after `for_fitting`, for a caller who has it already.
    """
    if fleet.is_counted:
        score, occasions = _of_counts(fleet)
    elif fleet.has_pauses:
        score, occasions = _of_windows(for_trend(fleet, same_time, seed)[0])
    else:
        score, occasions = _of_systems(merged(fleet, same_time), recording_step(fleet))
    count = int(score.counts.sum())
    if occasions < _LEAST_OCCASIONS:
        reason = f"It needs failures on at least {_LEAST_OCCASIONS} occasions before the end of observation."
        return TrendVerdict(Evidence(reason=_TOO_FEW_COUNTS if fleet.is_counted else reason), count)
    checkpoint()
    if fleet.is_counted:
        scatter = scatter_of_counts(fleet)
    else:
        scatter = scatter_of_times(separated or for_fitting(fleet, same_time, seed=seed), level)
    spread = normal_quantile(level) * math.sqrt(scatter.inflation(level))
    ratio = Estimate(
        ratio_with_score(score, 0), None, ratio_with_score(score, spread), ratio_with_score(score, -spread)
    )
    return TrendVerdict(scatter.evidence(score(0)), count, scatter, score.span, ratio, score(0))


def _of_systems(fleet: Fleet, step: float) -> tuple["_TrendScore", int]:
    """In steps s, the inner failures of a window of width w have the variance w(w - 2s)/12."""
    windows = fleet.end - fleet.entry
    inner = inner_failures(fleet, step) & (windows > 2.001 * step)[fleet.system]
    system = fleet.system[inner]
    lateness = float(np.sum(fleet.time[inner] - (fleet.entry + windows / 2)[system]))
    distinct, counts = np.unique(windows[system], return_counts=True)
    half = np.sqrt(distinct * (distinct - 2 * step)) / 2
    spans = Spans(np.arange(counts.size), -half, half)
    return _TrendScore(lateness, spans, counts, _typical(fleet, inner)), _occasions(fleet, inner)


def _of_windows(placed: Fleet) -> tuple["_TrendScore", int]:
    """Failures fall anywhere in their system's windows. They keep their ages, which run on in a pause."""
    free = free_failures(placed)
    counts = np.bincount(placed.system[free], minlength=placed.system_count)
    windows = placed.windows
    spans = windows.take((counts[windows.system] > 0) & (windows.length > 0))
    score = _TrendScore(float(placed.time[free].sum()), spans, counts[counts > 0], _typical(placed, free))
    return score, _occasions(placed, free)


def _of_counts(fleet: Fleet) -> tuple["_TrendScore", int]:
    """Each failure scores the middle of its interval. A system with one interval says nothing."""
    system, start, stop, failures = intervals(fleet)
    counts = fleet.failures_by_system * (np.bincount(system, minlength=fleet.system_count) > 1)
    kept = counts[system] > 0
    spans = Spans(system, start, stop).take(kept)
    lateness = float(failures[kept] @ (spans.start + spans.stop) / 2)
    order = np.argsort(lives := fleet.end - fleet.entry)
    span = float(lives[order][np.searchsorted(np.cumsum(counts[order]), counts.sum() / 2)])
    return _TrendScore(lateness, spans, counts[counts > 0], span, at_middles=True), int(counts.sum())


def _typical(fleet: Fleet, rows: Flags) -> float:
    return float(np.median((fleet.end - fleet.entry)[fleet.system[rows]])) if rows.any() else 0.0


def _occasions(fleet: Fleet, rows: Flags) -> int:
    new = np.diff(fleet.system[rows], prepend=-1) | (np.diff(fleet.time[rows], prepend=0) != 0)
    return int(np.count_nonzero(new))


@dataclass(frozen=True)
class _TrendScore:
    """The normal score for a rate proportional to exp(slope x age / span), given each system's count.

    At slope 0 it is Laplace's statistic.
    """

    lateness: float
    """The sum of the failures' ages."""
    spans: Spans
    """Where they could have fallen."""
    counts: Integers
    """For each system among the spans."""
    span: float
    at_middles: bool = False

    def __call__(self, slope: float) -> float:
        checkpoint()
        widths, middles = self.spans.length / self.span, (self.spans.start + self.spans.stop) / 2 / self.span
        half = slope * widths / 2
        flat = np.abs(half) < 1e-4
        safe = np.where(flat, 1.0, half)
        coth = 1 / np.tanh(safe)
        mean, variance = middles, np.zeros(widths.size)
        if not self.at_middles:
            mean = middles + np.where(flat, half / 3, coth - 1 / safe) * widths / 2
            variance = np.where(flat, 1 / 3, 1 / safe**2 + (1 - coth**2)) * widths**2 / 4
        if widths.size > self.counts.size:
            log_mass = slope * middles + np.abs(half) + np.log(widths * exprel(-2 * np.abs(half)))
            mean, variance = self._mixed(log_mass, mean, variance)
        surplus = float(self.lateness / self.span - self.counts @ mean)
        return surplus / math.sqrt(max(float(self.counts @ variance), 1e-18))

    def _mixed(self, log_mass: Floats, mean: Floats, variance: Floats) -> tuple[Floats, Floats]:
        """For each system, the mean and the variance over all its spans."""
        opens = np.diff(self.spans.system, prepend=-1) != 0
        first, own = np.flatnonzero(opens), np.cumsum(opens) - 1
        weight = np.exp(log_mass - np.maximum.reduceat(log_mass, first)[own])
        weight /= np.add.reduceat(weight, first)[own]
        centre = np.add.reduceat(weight * mean, first)
        return centre, np.add.reduceat(weight * (variance + (mean - centre[own]) ** 2), first)

"""The one trend test that findings rest on, and the size of the trend that it allows."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from core.estimation.inference.result import Estimate
from core.estimation.nonparametric.evidence import Evidence
from core.estimation.nonparametric.gaps import bunching
from core.estimation.nonparametric.mcf import normal_quantile
from core.estimation.nonparametric.trend import inner_failures
from core.history.fleet import Fleet
from core.history.same_time import SameTime, for_fitting, merged, recording_step
from core.runtime.arrays import Floats, Integers
from core.runtime.progress import checkpoint

_LEAST_OCCASIONS = 4
_LARGEST_LOG_RATIO = 700.0


@dataclass(frozen=True)
class TrendVerdict:
    evidence: Evidence
    failure_count: int
    """The failures that the test could use."""
    bunching: float = 1.0
    """The factor on Laplace's variance."""
    span: float = 0.0
    """The window of the typical failure's system."""
    rate_ratio: Estimate | None = None
    """The rate at the end of `span` over that at its start. The limits exclude 1 if the test rejects."""


def trend_verdict(
    fleet: Fleet,
    *,
    level: float = 0.95,
    same_time: SameTime = "spread",
    seed: int = 0,
    separated: Fleet | None = None,
) -> TrendVerdict:
    """Laplace's test, made safe against rounded times and against failures that come in bursts.

    Each system is compared with itself, so systems may differ in rate. The inner failures of a window
    of width w, recorded in steps s, have the variance w(w - 2s)/12 about its middle. That is multiplied
    by `bunching`. `separated` is the fleet after `for_fitting`, for a caller who has it already.
    """
    spread, step = normal_quantile(level), recording_step(fleet)
    recorded = merged(fleet, same_time)
    windows = recorded.end - recorded.entry
    inner = inner_failures(recorded, step) & (windows > 2.001 * step)[recorded.system]
    system = recorded.system[inner]
    occasions = np.count_nonzero(
        np.diff(system, prepend=-1) | (np.diff(recorded.time[inner], prepend=0) != 0)
    )
    if occasions < _LEAST_OCCASIONS:
        reason = f"It needs failures on at least {_LEAST_OCCASIONS} occasions before the end of observation."
        return TrendVerdict(Evidence(reason=reason), system.size)
    checkpoint()
    separated = separated or for_fitting(fleet, same_time, seed=seed)
    failed = separated.failed
    factor = bunching(separated.system[failed], separated.time[failed], separated.entry, separated.end)

    span = float(np.median(windows[system]))
    lateness = float(np.sum(recorded.time[inner] - (recorded.entry + windows / 2)[system])) / span
    distinct, counts = np.unique(windows[system], return_counts=True)
    score = _Score(lateness, np.sqrt(distinct * (distinct - 2 * step)) / span, counts, factor)
    ratio = Estimate(score.ratio_at(0), None, score.ratio_at(spread), score.ratio_at(-spread))
    return TrendVerdict(Evidence.normal(score(0)), system.size, factor, span, ratio)


@dataclass(frozen=True)
class _Score:
    """The normal score for a rate proportional to exp(slope x age), given each system's count.

    At slope 0 it is Laplace's statistic. Ages are in typical windows.
    """

    lateness: float
    widths: Floats
    counts: Integers
    bunching: float

    def __call__(self, slope: float) -> float:
        checkpoint()
        half = slope * self.widths / 2
        flat = np.abs(half) < 1e-4
        safe = np.where(flat, 1.0, half)
        coth = 1 / np.tanh(safe)
        mean = np.where(flat, half / 3, coth - 1 / safe) * self.widths / 2
        variance = np.where(flat, 1 / 3, 1 / safe**2 + (1 - coth**2)) * self.widths**2 / 4
        return float(self.lateness - self.counts @ mean) / math.sqrt(self.bunching * (self.counts @ variance))

    def ratio_at(self, score: float) -> float:
        """exp(slope), for the slope that has this score."""
        if self(_LARGEST_LOG_RATIO) >= score:
            return math.inf
        if self(-_LARGEST_LOG_RATIO) <= score:
            return 0.0
        return math.exp(brentq(lambda slope: self(slope) - score, -_LARGEST_LOG_RATIO, _LARGEST_LOG_RATIO))

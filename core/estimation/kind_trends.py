"""Trends within kinds. A plant's total can hide one kind that wears, or show an age that is only a kind."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from core.estimation.assessment.diagnosis import battery_of
from core.estimation.assessment.rivals import try_trend
from core.estimation.investigation import Investigation, once
from core.estimation.nonparametric.verdict import trend_verdict
from core.estimation.parts.patterns import Halves, halves, lasting_trend, slow_scatter_of
from core.estimation.plant.standing import yardstick_of
from core.history.same_time import SameTime, for_fitting, merged

_FEWEST_FAILURES, _MOST_EXAMINED = 20, 8


@dataclass(frozen=True)
class KindTrend:
    kind: int
    direction: int
    halves: Halves


@once
def trends_of_kinds(
    investigation: Investigation, level: float, same_time: SameTime, seed: int
) -> tuple[KindTrend, ...]:
    """The kinds whose own assets fail more often than they did, or less, the clearest first.

    Each has survived the number of kinds, its long swings, and the rival readings of its records.
    """
    fleet, yardstick = merged(investigation.fleet, same_time), yardstick_of(investigation, same_time)
    if not yardstick or yardstick.kinds.count < 2 or fleet.is_counted:
        return ()
    kinds = yardstick.kinds
    later, variance = (np.bincount(kinds.codes, it) for it in yardstick.blocks.drift())
    is_tried = (np.bincount(kinds.codes, fleet.failures_by_system) >= _FEWEST_FAILURES) & (variance > 0)
    is_tried &= np.array(kinds.names) != ""
    chance = (1 - level) / max(int(is_tried.sum()), 1)
    # Only those that pass a quick and lenient test are worth the full one.
    scores = np.where(is_tried, np.abs(later) / np.sqrt(np.maximum(variance, 1e-300) * yardstick.burst), 0)
    found = []
    for kind in np.argsort(-scores, kind="stable")[:_MOST_EXAMINED].tolist():
        if 2 * ndtr(-scores[kind]) >= chance:
            break
        own = fleet.with_systems(kinds.codes == kind)
        separated = for_fitting(own, seed=seed)
        verdict = trend_verdict(own, seed=seed, separated=separated)
        change = lasting_trend(verdict, slow_scatter_of(separated, verdict.scatter))
        p_value = math.inf if change.p_value is None else change.p_value
        if p_value < chance and not try_trend(own, change.direction).overruled_by:
            found.append(KindTrend(kind, change.direction, halves(own)))
    # What overrules the plant's trend is a fault of its records, which its kinds share.
    return (
        () if found and battery_of(investigation, level, same_time, seed).trial.overruled_by else tuple(found)
    )

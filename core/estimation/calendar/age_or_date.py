"""Whether the rate follows the systems' age or the calendar.

For one system the two pass together. They part only between systems that entered service at different
times, which are compared first at the same date, and then at the same age.
"""

import math
from dataclasses import dataclass

import numpy as np

from core.estimation.calendar.limits import failure_dispersion
from core.estimation.calendar.regression import fit_rates
from core.estimation.calendar.timeline import YEAR, Timeline, by_age
from core.estimation.inference.result import Estimate
from core.estimation.nonparametric.evidence import Evidence
from core.estimation.nonparametric.mcf import normal_quantile
from core.estimation.nonparametric.scatter import Scatter
from core.runtime.arrays import Floats

_LEAST_SYSTEMS, _LEAST_FAILURES = 6, 20
_FEWEST_BLOCKS, _MOST_BLOCKS, _MOST_CELLS = 12, 48, 500_000
_LEAST_STAGGER = 0.05
"""The standard deviation of the in-service dates, as a share of the span of the records."""
_LARGEST_LOG_RATIO = 50.0


@dataclass(frozen=True)
class Slope:
    evidence: Evidence
    yearly: Estimate
    """The factor on the rate for each year."""


@dataclass(frozen=True)
class AgeOrDate:
    age: Slope | None = None
    """At the same date, for a system that is a year older."""
    date: Slope | None = None
    """At the same age, a year later."""
    reason: str = ""
    """Why the data cannot tell."""


def age_or_date(timeline: Timeline, level: float) -> AgeOrDate:
    fleet = timeline.fleet
    if fleet.system_count == 1:
        return AgeOrDate(reason="For one asset they pass together.")
    if np.isnat(fleet.started).any() or any(note.code == "assumed-start" for note in fleet.notes):
        return AgeOrDate(reason="It needs the date on which each asset entered service, from an asset list.")
    born = fleet.started.astype(float) / YEAR
    born -= born.mean()
    if born.std() * YEAR <= _LEAST_STAGGER * (timeline.last - timeline.first):
        return AgeOrDate(reason="The assets entered service at about the same time, so they aged together.")
    if fleet.system_count < _LEAST_SYSTEMS or fleet.failure_count < _LEAST_FAILURES:
        return AgeOrDate(reason=f"It needs at least {_LEAST_SYSTEMS} assets and {_LEAST_FAILURES} failures.")
    bursts = failure_dispersion(timeline).scatter
    age, date = _slope(timeline, -born, bursts, level), _slope(by_age(fleet), born, bursts, level)
    if age is None and date is None:
        return AgeOrDate(reason="Too few assets of different ages were observed side by side.")
    return AgeOrDate(age, date)


def _slope(timeline: Timeline, years: Floats, bursts: Scatter, level: float) -> Slope | None:
    """Within blocks of the timeline, each at its own level. The variance comes from leaving out systems."""
    blocks = int(np.clip(_MOST_CELLS // timeline.fleet.system_count, _FEWEST_BLOCKS, _MOST_BLOCKS))
    cells = timeline.cells(np.linspace(timeline.first, timeline.last, blocks + 1))
    fit = fit_rates(cells.failures, cells.exposure, cells.block, years[cells.system])
    slope, information, lever = float(fit.coefficients[0]), float(fit.information[0, 0]), fit.centred[:, 0]
    if information < 1e-6:
        return None
    weight = np.bincount(cells.system, fit.fitted * lever**2) / information
    leverage = weight + np.bincount(cells.system, fit.fitted) / fit.fitted.sum()
    if leverage.max() > 0.95:
        return None
    pulls = np.bincount(cells.system, (fit.observed - fit.fitted) * lever) / (1 - leverage)
    freedom = min(1 / float(weight @ weight), int(np.count_nonzero(weight)) - 2)
    scatter = Scatter.of(pulls, information, max(freedom, 1)).at_least(bursts)
    margin = normal_quantile(level) * math.sqrt(scatter.inflation(level) / information)
    logs = np.clip([slope, slope - margin, slope + margin], -_LARGEST_LOG_RATIO, _LARGEST_LOG_RATIO)
    yearly, lower, upper = np.exp(logs).tolist()
    return Slope(scatter.evidence(slope * math.sqrt(information)), Estimate(yearly, None, lower, upper))

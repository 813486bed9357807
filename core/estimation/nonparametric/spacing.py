"""How each system's failures are spread over its own record: in bursts, by chance, or held off by work.

Each system's count is taken as given, so nothing here depends on how the systems differ in rate.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.special import betainc, digamma, polygamma

from core.estimation.nonparametric.evidence import Evidence
from core.estimation.nonparametric.gaps import scatter_of_gaps
from core.estimation.nonparametric.risk import risk_sets, scaled_time_on_test
from core.estimation.nonparametric.scatter import Scatter
from core.history.fleet import Fleet
from core.history.watching import closed_up, windows_as_systems
from core.history.work_kinds import WorkKinds
from core.runtime.arrays import Floats, Integers

_LEAST_GAPS = 8
_SHORT_SHARE = 0.2
_FREEDOM_SOUGHT, _LOWEST_DEGREE, _HIGHEST_DEGREE = 24, 3, 12
_SHARED_DEGREES = 2
_UNEVEN_BELOW = 0.15
_SILENT_GAPS, _SILENT_LONGEST = 20, 2


@dataclass(frozen=True)
class Spacing:
    evidence: Evidence
    """Positive where failures are more evenly spaced than by chance, as when repairs hold them off."""
    gaps: int = 0
    short: int = 0
    """The gaps that are as short as a fifth of them would be by chance."""

    @property
    def short_by_chance(self) -> float:
        return _SHORT_SHARE * self.gaps

    @property
    def score(self) -> float:
        return self.evidence.statistic or 0.0


@dataclass(frozen=True)
class AroundWork:
    """The failures just before preventive jobs, and in equally long stretches just after them."""

    before: int = 0
    after: int = 0
    p_value: float = 1.0
    """One-sided, for fewer after. A rate that rises with age errs on the safe side."""
    kind: str = ""
    """The kind of work that this is about, if there are several."""


def on_the_fleets_clock(separated: Fleet) -> tuple[Fleet, int]:
    """Ages as the failures expected by then, so that a trend which all share vanishes; and its pieces."""
    sets = risk_sets(separated)
    pieces = round(sets.ages.size ** (1 / 3))
    knots = np.arange(1, pieces) * sets.ages.size // pieces
    mean = np.cumsum(sets.totals() / sets.at_risk)
    first, last = _failing_ages(separated, sets.ages)
    ages = (first, *sets.ages[knots], last)
    time, entry = (
        np.interp(it, ages, (0, *mean[knots], mean[-1])) for it in (separated.time, separated.entry)
    )
    return replace(separated, time=time, entry=entry), pieces


def _failing_ages(fleet: Fleet, ages: Floats) -> tuple[float, float]:
    """The ages observed, less a long silence at either end: a fault that starts or is cured is no burst."""
    first, last = float(fleet.entry.min()), float(fleet.end.max())
    if ages.size <= _LEAST_GAPS:
        return first, last
    shares, usual = scaled_time_on_test(fleet), float(np.diff(ages).mean())
    gaps = np.diff(shares)
    silence = max(_SILENT_GAPS * gaps.mean(), _SILENT_LONGEST * gaps.max())
    return (
        max(ages[0] - usual, first) if shares[0] > silence else first,
        min(ages[-1] + usual, last) if 1 - shares[-1] > silence else last,
    )


def spacing_of(separated: Fleet) -> Spacing:
    """Moran's test, on a fleet after `for_fitting`.

    The n failures inside a window cut it into n + 1 shares. If they fall by chance, the sum of the logs
    of the k = n - 1 inner ones has the mean k(ψ(1) - ψ(n + 1)) and the variance k ψ'(1) - k² ψ'(n + 1).
    """
    fleet, pieces = on_the_fleets_clock(separated)
    fleet = windows_as_systems(fleet)
    inside = fleet.failed & (fleet.time < fleet.end[fleet.system])
    system, ages = fleet.system[inside], fleet.time[inside]
    follows = np.diff(system) == 0
    shares = np.diff(ages)[follows] / np.maximum(fleet.end - fleet.entry, 1e-300)[system[1:]][follows]
    if shares.size < _LEAST_GAPS:
        return Spacing(Evidence(reason=f"It needs {_LEAST_GAPS} gaps between failures."))
    counts = np.bincount(system)
    count, gaps = counts[system[1:]][follows], np.maximum(counts - 1, 0)
    by_chance = -np.expm1(count * np.log1p(-np.minimum(shares, 1 - 1e-12)))
    # A record that repeats another must not outweigh the rest, so no gap counts as under a hundredth.
    logs = np.log(np.maximum(shares * (count + 1), 0.01) / (count + 1)) - 0.01
    # Each piece of the clock that was fitted makes the gaps look a little more even.
    excess = logs.sum() - gaps @ (digamma(1) - digamma(counts + 1)) - (pieces - 1) / 2
    variance = np.sum(gaps * polygamma(1, 1) - gaps**2 * polygamma(1, counts + 1))
    return Spacing(
        Evidence.normal(excess / math.sqrt(variance)), shares.size, int(np.sum(by_chance < _SHORT_SHARE))
    )


def scatter_of_times(separated: Fleet, level: float = 0.95) -> Scatter:
    """How many times more than in a Poisson process the failures' positions vary, and at least 1."""
    fleet = closed_up(separated)
    inside = fleet.failed & (fleet.time > fleet.entry[fleet.system]) & (fleet.time < fleet.end[fleet.system])
    system = fleet.system[inside]
    if system.size < _LEAST_GAPS:
        return scatter_of_gaps(fleet)
    position = (fleet.time[inside] - fleet.entry[system]) / (fleet.end - fleet.entry)[system]
    # A steep trend is no burst, so the power law that fits the positions is taken out first.
    shape = -1 / np.log(np.clip(position, 1e-6, 1 - 1e-6)).mean()
    return scatter_of_gaps(fleet).at_least(_unevenness(system, position**shape, level))


def _unevenness(system: Integers, position: Floats, level: float) -> Scatter:
    """How many times more than by chance failures crowd into parts of their windows; 1 unless it shows.

    `position` runs from 0 to 1 in each window. Each system's failures are summed under Legendre's
    polynomials, whose first is Laplace's statistic. Beyond the slope and bend that all systems share,
    those sums vary as the counts do if failures fall by chance, and more under bursts of any length.
    The ratio is raised so that a normal limit on it is Student's.
    """
    counts = np.bincount(system).astype(float)
    systems = counts.sum() ** 2 / (counts @ counts)
    degree = int(np.clip((_FREEDOM_SOUGHT + _SHARED_DEGREES) / systems, _LOWEST_DEGREE, _HIGHEST_DEGREE))
    waves = legvander(2 * position - 1, degree)[:, 1:] * np.sqrt(2 * np.arange(1, degree + 1) + 1)
    sums = np.stack([np.bincount(system, wave) for wave in waves.T], axis=1)
    sums[:, :_SHARED_DEGREES] -= np.outer(counts, sums[:, :_SHARED_DEGREES].sum(axis=0) / counts.sum())
    freedom = systems * degree - _SHARED_DEGREES
    scatter = Scatter.of(sums.ravel(), counts.sum() * freedom / systems, freedom)
    return Scatter(scatter.inflation(level) if scatter.is_beyond_chance(_UNEVEN_BELOW) else 1.0)


def around_preventive_work(fleet: Fleet, scatter: Scatter) -> AroundWork:
    """Of several kinds, the one with the clearest effect, allowing for how many were tried."""
    kinds = WorkKinds.of(fleet)
    if not kinds.are_several:
        return _around_jobs(fleet, scatter)
    each = [replace(_around_jobs(kinds.alone(fleet, name), scatter), kind=name) for name in kinds.names]
    clearest = min(each, key=lambda work: work.p_value)
    return replace(clearest, p_value=min(len(each) * clearest.p_value, 1.0))


def _around_jobs(fleet: Fleet, scatter: Scatter) -> AroundWork:
    """Each stretch reaches halfway to the nearer of the neighbouring jobs or ends of the record."""
    fleet = windows_as_systems(fleet)
    jobs = np.flatnonzero(fleet.maintained)
    system, age = fleet.system[jobs], fleet.time[jobs]
    earlier = np.where(np.diff(system, prepend=-1) != 0, fleet.entry[system], np.roll(age, 1))
    later = np.where(np.diff(system, append=-1) != 0, fleet.end[system], np.roll(age, -1))
    reach = np.minimum(age - earlier, later - age) / 2
    failures = np.flatnonzero(fleet.failed & (fleet.time < fleet.end[fleet.system]))
    following = np.searchsorted(jobs, failures)

    def within(job: Integers) -> int:
        row, job = failures[(job >= 0) & (job < jobs.size)], job[(job >= 0) & (job < jobs.size)]
        apart = np.abs(fleet.time[row] - age[job])
        return int(np.sum((fleet.system[row] == system[job]) & (apart > 0) & (apart < reach[job])))

    before, after = within(following), within(following - 1)
    p_value = float(betainc(before / scatter.burst, after / scatter.burst + 1, 0.5)) if before else 1.0
    return AroundWork(before, after, p_value)

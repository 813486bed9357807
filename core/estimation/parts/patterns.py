"""What one part's failures show: a trend, wear, and systems with more than their share."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaln, ndtr, rel_entr, stdtr

from core.estimation.nonparametric.evidence import Evidence
from core.estimation.nonparametric.risk import risk_sets
from core.estimation.nonparametric.scatter import Scatter
from core.estimation.nonparametric.verdict import TrendVerdict
from core.estimation.plant.peers import kind_factors
from core.estimation.plant.standing import Yardstick
from core.history.fleet import Fleet
from core.history.watching import closed_up, windows_as_systems
from core.runtime.arrays import Floats, Integers

_CELLS, _MOST_GROUPS = 40, 5
_AFTERMATH = 0.1
"""As a share of the mean gap."""
_LEAST_GAPS, _FEWEST_IN_A_SURPLUS = 5, 4


@dataclass(frozen=True)
class Halves:
    """The failures in the earlier and the later half of every system's observed time."""

    earlier: int
    later: int


@dataclass(frozen=True, eq=False)
class Shares:
    """For each system. The p-value allows for the number of systems."""

    observed: Integers
    expected: Floats
    p_value: Floats


def halves(fleet: Fleet) -> Halves:
    _, share = _positions(fleet)
    later = int(np.count_nonzero(share > 0.5))
    return Halves(share.size - later, later)


def slow_scatter_of(separated: Fleet, bursts: Scatter) -> Scatter:
    """A campaign or a stubborn fault lasts longer than the `bursts`.

    So each window is cut into stretches, and Pearson's dispersion of their counts about a steady trend
    is taken if it is the larger. Many systems are pooled into a few groups.
    """
    system, share = _positions(separated)
    group = np.unique(system, return_inverse=True)[1] % _MOST_GROUPS
    groups = int(group.max()) + 1
    stretches = _CELLS // groups
    stretch = np.minimum((share * stretches).astype(np.intp), stretches - 1)
    counts = np.bincount(group * stretches + stretch, minlength=groups * stretches).reshape(groups, -1)
    expected = np.outer(counts.sum(axis=1), _log_linear_shares(counts.sum(axis=0)))
    freedom = groups * (stretches - 1) - 1
    return Scatter.of(((counts - expected) / np.sqrt(expected)).ravel(), freedom, freedom).at_least(bursts)


def lasting_trend(verdict: TrendVerdict, slow_scatter: Scatter) -> Evidence:
    """The trend test, made no surer than the swings about the trend allow."""
    return verdict.evidence if verdict.evidence.statistic is None else slow_scatter.evidence(verdict.score)


def shares_of_systems(counted: Fleet, slow_scatter: Scatter) -> Shares:
    """Each failure is shared among the systems of its age. A surplus is scored by its binomial deviance."""
    sets, observed, total = risk_sets(counted), counted.failures_by_system, counted.failure_count
    expected = sets.over_windows(sets.totals() / sets.at_risk)
    high = observed > expected + 1e-9
    deviance = 2 * (
        rel_entr(observed[high], expected[high]) + rel_entr(total - observed[high], total - expected[high])
    )
    p_value = np.ones(observed.size)
    tail = stdtr(slow_scatter.freedom, -np.sqrt(np.maximum(deviance, 0) / slow_scatter.burst))
    p_value[high] = np.minimum(2 * tail * np.count_nonzero(expected), 1)
    return Shares(observed, expected, p_value)


def shares_within_kinds(fleet: Fleet, slow_scatter: Scatter, yardstick: Yardstick) -> Shares:
    """In a plant, against the others of each asset's kind, and beyond their ordinary spread."""
    observed = fleet.failures_by_system
    if observed.max() < _FEWEST_IN_A_SURPLUS:
        weights = kind_factors(observed, yardstick.exposure, yardstick.kinds.codes) * yardstick.exposure
        return Shares(observed, weights * observed.sum() / weights.sum(), np.ones(observed.size))
    found = yardstick.compare(observed, max(yardstick.burst, slow_scatter.burst))
    return Shares(observed, found.usual, np.minimum(found.tail * observed.size, 1))


def evenness(separated: Fleet) -> Evidence:
    """Whether the gaps are more even than chance makes them, as when a part wears out and is renewed.

    Repeat orders would hide that, so the short time after each failure is cut out with whatever it holds.
    At a constant rate, whatever it is, the n failures that are left cut their window into m = n + 1 shares
    that are Dirichlet. The sum of their roots then has the mean G(m + 1) G(3/2)/G(m + 1/2), where G is the
    gamma function, and the mean square 1 + (m - 1) pi/4. Each window weighs by the root of its m.
    """
    fleet = windows_as_systems(separated)
    aftermath = _AFTERMATH * (fleet.end - fleet.entry) / (fleet.failures_by_system + 1)
    gaps = fleet.time - fleet.start - aftermath[fleet.system]
    system, gaps = fleet.system[gaps > 0], gaps[gaps > 0]
    sizes = np.bincount(system)
    # One failure has no gap, and where it falls is a matter for the trend.
    telling = sizes > 2
    m = sizes[telling].astype(float)
    if np.sum(m - 2) < _LEAST_GAPS:
        return Evidence(reason=f"It needs at least {_LEAST_GAPS} gaps between failures.")
    roots = np.bincount(system, np.sqrt(gaps))[telling] / np.sqrt(np.bincount(system, gaps)[telling])
    mean = np.exp(gammaln(m + 1) + gammaln(1.5) - gammaln(m + 0.5))
    # The exact variance is a small difference of large numbers, and by then has reached its limit.
    variance = np.where(m < 1000, 1 + (m - 1) * math.pi / 4 - mean**2, 1 - 5 * math.pi / 16)
    score = float(np.sqrt(m) @ (roots - mean)) / math.sqrt(m @ variance)
    return Evidence(score, float(ndtr(-score)))


def holm(p_values: Floats) -> Floats:
    """Each p-value, allowing for all the others (Holm's method). NaN is a test that was not made."""
    made = np.flatnonzero(~np.isnan(p_values))
    order = made[np.argsort(p_values[made])]
    allowed = np.full(p_values.size, np.nan)
    allowed[order] = np.minimum(np.maximum.accumulate(p_values[order] * np.arange(order.size, 0, -1)), 1)
    return allowed


def _positions(fleet: Fleet) -> tuple[Integers, Floats]:
    """For each failure, its system and the share of that system's observed time that had passed."""
    fleet = closed_up(fleet)
    system = fleet.system[fleet.failed]
    passed, width = fleet.time[fleet.failed] - fleet.entry[system], (fleet.end - fleet.entry)[system]
    return system, np.divide(passed, width, out=np.zeros(system.size), where=width > 0)


def _log_linear_shares(counts: Integers) -> Floats:
    """The likeliest shares that change by the same factor from each stretch to the next."""
    shares = np.exp(np.outer(np.linspace(-10, 10, 201), np.linspace(0, 1, counts.size)))
    shares /= shares.sum(axis=1, keepdims=True)
    best: Floats = shares[np.argmax(np.log(shares) @ counts)]
    return best

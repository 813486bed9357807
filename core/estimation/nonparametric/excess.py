"""Which systems fail more than others of their age, or in a plant of their kind, beyond chance."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betainc, chdtrc

from core.estimation.nonparametric.counted import CountedMean, scatter_of_counts
from core.estimation.nonparametric.evidence import Evidence
from core.estimation.nonparametric.risk import risk_sets
from core.estimation.nonparametric.spacing import on_the_fleets_clock, scatter_of_times
from core.history.asset_kinds import AssetKinds
from core.history.fleet import Fleet
from core.runtime.arrays import Flags, Floats, Integers
from core.runtime.progress import checkpoint

_ENOUGH_FOR_CHI_SQUARE = 5
_LEAST_DRAWS, _MOST_DRAWS, _MOST_WORK = 199, 1_999, 3_000_000
_BATCH_WORK = 200_000
# Once this many simulated fleets are as uneven as the real one, the p-value is known well enough.
_ENOUGH_AS_UNEVEN = 100
_LEEWAY = 2
"""Only too many failures are looked for, so at the 95% level a tenth of the assets named may be ordinary."""


@dataclass(frozen=True, eq=False)
class Excess:
    """Each array has a value for each system."""

    observed: Integers
    expected: Floats
    """The rise of the fleet's MCF over the system's window. In a plant, what is usual for its kind."""
    p_value: Floats
    """The chance that any of the systems, if all were alike, would be this far above expectation.
    In a plant, the share of ordinary assets among all those that are at least as far out."""
    common_rate: Evidence
    """In a plant, within each kind."""
    kinds: AssetKinds | None = None
    score: Floats | None = None
    """Only a plant has these two. The score is about the standard deviations above the asset's kind."""

    @property
    def ranking(self) -> Integers:
        """The systems, from the furthest above expectation to the furthest below."""
        if self.score is not None:
            return np.lexsort((-self.observed, -np.round(self.score, 9), self.p_value))
        return np.argsort(np.round(self.expected - self.observed, 9), kind="stable")

    def stands_out(self, level: float) -> Flags:
        return self.p_value < min((1 - level) * (_LEEWAY if self.kinds else 1), 1)

    def standing_out(self, level: float) -> Integers:
        ranking = self.ranking
        return ranking[self.stands_out(level)[ranking]]


def excess_failures(counted: Fleet, separated: Fleet, seed: int = 0) -> Excess:
    """From one fleet after `for_counting` and after `for_fitting`; or counts by interval, twice.

    If systems are alike, each failure is equally likely to be that of any system then at risk. A system's
    count is then at most binomially spread; its tail is multiplied by the number of systems (Bonferroni).
    Where failures come in bursts, counts are first divided by the size of a burst.
    """
    observed, sets = counted.failures_by_system, None
    if counted.is_counted:
        mean = CountedMean(counted)
        expected, at_risk = mean.expected, mean.at_risk
    else:
        sets = risk_sets(counted)
        expected, at_risk = sets.over_windows(sets.totals() / sets.at_risk), sets.at_risk
    if at_risk.max() < 2:
        reason = "It needs 2 assets observed at the age of a failure."
        return Excess(observed, expected, np.ones(observed.size), Evidence(reason=reason))
    factor = (
        scatter_of_times(on_the_fleets_clock(separated)[0]) if sets else scatter_of_counts(counted)
    ).burst
    total = counted.failure_count
    high = observed > expected + 1e-9
    p_value = np.ones(observed.size)
    tail = betainc(observed[high] / factor, (total - observed[high]) / factor + 1, expected[high] / total)
    p_value[high] = np.minimum(tail * np.count_nonzero(expected), 1)
    seen = expected > 0
    return Excess(observed, expected, p_value, _common_rate(observed[seen], expected[seen], factor, seed))


def _common_rate(observed: Integers, expected: Floats, factor: float, seed: int) -> Evidence:
    """Pearson's chi-square. Where expected counts are small, its null distribution is simulated.

    The squares are then divided by the mean expected count, not by each system's own: a record that
    ends at an early failure has a tiny one, and would pass for a bad system.
    """
    squares = (observed - expected) ** 2 / factor
    if expected.min() >= _ENOUGH_FOR_CHI_SQUARE:
        statistic = float(np.sum(squares / expected))
        return Evidence(statistic, float(chdtrc(expected.size - 1, statistic)))
    expected, total = np.sort(expected), int(observed.sum())
    draws = int(np.clip(_MOST_WORK // expected.size, _LEAST_DRAWS, _MOST_DRAWS))
    random, drawn, as_uneven = np.random.default_rng(seed), 0, 0
    while drawn < draws and as_uneven < _ENOUGH_AS_UNEVEN:
        checkpoint()
        batch = min(draws - drawn, 1 + _BATCH_WORK // expected.size, 500)
        counts = random.multinomial(total, expected / expected.sum(), batch)
        as_uneven += int(np.count_nonzero(np.sum((counts - expected) ** 2, axis=1) >= squares.sum() - 1e-9))
        drawn += batch
    return Evidence(float(squares.sum() / expected.mean()), (as_uneven + 1) / (drawn + 1))

"""Failures seen and expected in bands of age: the test of fit that any kind of record allows."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from core.estimation.growth.power_law import PowerLawFit
from core.estimation.growth.record import AgeSpans, Record
from core.estimation.nonparametric.evidence import Evidence
from core.estimation.nonparametric.risk import running_total
from core.estimation.nonparametric.scatter import Scatter
from core.runtime.arrays import Floats

LEAST_EXPECTED = 5
_BEYOND_CHANCE = 0.01
_LEAST_FOR_SCATTER = 8


@dataclass(frozen=True, eq=False)
class Bands:
    """In order of age, which is a share of the oldest."""

    start: Floats
    stop: Floats
    seen: Floats
    expected: Floats

    def beta_slopes(self, beta: float) -> Floats:
        """How each band's log mean moves with beta."""
        return AgeSpans(self.start, self.stop, self.expected).log_rise_slope(beta)

    def chi_square(self, law: PowerLawFit) -> Evidence:
        """Pearson's statistic, with two degrees of freedom fewer than bands."""
        if self.seen.size < 3:
            return Evidence(
                reason=f"It needs 3 intervals that each expect {LEAST_EXPECTED} failures or more."
            )
        statistic = float(np.sum((self.seen - self.expected) ** 2 / self.expected))
        if not law.record.counted:
            # Beta came from the ages, so take off what a beta fitted to the bands would have absorbed.
            slopes = self.beta_slopes(law.beta)
            slopes -= np.average(slopes, weights=self.expected)
            statistic = max(statistic - float((slopes @ self.seen) ** 2 / (slopes**2 @ self.expected)), 0.0)
        return Evidence(statistic, float(chdtrc(self.seen.size - 2, statistic)))


def bands_of(law: PowerLawFit, most: int | None = None, least_expected: float = LEAST_EXPECTED) -> Bands:
    """Counts keep their intervals, pooled until each expects enough. Ages get bands that expect alike."""
    record = law.record
    if record.counted:
        return _pooled(law, max(least_expected, record.count / most if most else 0))
    number = max(min(most or round(2 * record.count**0.4), int(record.count / least_expected)), 1)
    cut = record.at_risk
    running = running_total(cut.weight * np.exp(cut.log_rise(law.beta)))
    wanted = running[-1] * np.arange(1, number) / number
    within = np.searchsorted(running, wanted) - 1
    inner = (cut.start[within] ** law.beta + (wanted - running[within]) / cut.weight[within]) ** (
        1 / law.beta
    )
    seen = np.bincount(np.searchsorted(inner, record.ages), minlength=number).astype(float)
    edges = np.concatenate((cut.start[:1], inner, [1.0]))
    return Bands(edges[:-1], edges[1:], seen, np.full(number, record.count / number))


def scatter_of(law: PowerLawFit) -> Scatter | None:
    """How many times the variance of the counts is the Poisson's, if chance is ruled out.

    It is measured between neighbouring bands, and must be clear without their largest difference, so
    that neither a slow bend nor one break counts as scatter.
    """
    bands = bands_of(law, round(2 * law.record.count**0.5), least_expected=3)
    if bands.seen.size < _LEAST_FOR_SCATTER:
        return None
    # Given the sum of two neighbours, the first is binomial, even where the power law's level is wrong.
    pairs = bands.seen[:-1] + bands.seen[1:]
    share = bands.expected[:-1] / (bands.expected[:-1] + bands.expected[1:])
    residuals = (bands.seen[:-1] - share * pairs) / np.sqrt(share * (1 - share))
    kept = np.argsort(residuals**2 / np.maximum(pairs, 1), kind="stable")[:-1]
    # Successive differences overlap, which leaves two degrees of freedom in three.
    freedom = 2 * kept.size / 3
    if not Scatter.of(residuals[kept], pairs[kept].sum(), freedom).is_beyond_chance(_BEYOND_CHANCE):
        return None
    return Scatter.of(residuals, pairs.sum(), freedom)


def _pooled(law: PowerLawFit, least: float) -> Bands:
    watched = law.record.watched
    expected = law.at_end * watched.weight * np.exp(watched.log_rise(law.beta))
    running = running_total(expected)
    opens = [0]
    while (following := int(np.searchsorted(running, running[opens[-1]] + least))) < expected.size:
        if running[-1] - running[following] < least:
            break
        opens.append(following)
    return Bands(
        np.minimum.reduceat(watched.start, opens),
        np.maximum.reduceat(watched.stop, opens),
        np.add.reduceat(counts_by_interval(law.record), opens),
        np.add.reduceat(expected, opens),
    )


def counts_by_interval(record: Record) -> Floats:
    """For each of the record's watched intervals."""
    assert record.counted
    watched, counted = (
        spans.start + spans.stop + 1j * spans.stop for spans in (record.watched, record.counted)
    )
    return np.bincount(np.searchsorted(watched, counted), record.counted.weight, watched.size).astype(float)

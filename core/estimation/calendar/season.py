"""Whether the failure rate follows the time of year."""

import math
from dataclasses import dataclass

import numpy as np

from core.estimation.calendar.limits import Bounded, Dispersion, bounded_total
from core.estimation.calendar.periods import can_divide
from core.estimation.calendar.regression import fit_rates
from core.estimation.calendar.timeline import YEAR, Timeline, months_of
from core.estimation.nonparametric.evidence import Evidence
from core.estimation.nonparametric.scatter import Scatter
from core.runtime.arrays import Floats

_LEAST_FAILURES = 24
_MONTHS_BETWEEN_KNOTS, _MOST_KNOTS = 30, 20
_WAVES = 2


@dataclass(frozen=True, eq=False)
class Season:
    evidence: Evidence
    by_month: Bounded | None = None
    """From January to December, the failures over those expected without a season."""
    wave: Floats | None = None
    """The same, smoothed."""


def find_season(timeline: Timeline, level: float) -> Season:
    """Waves of 12 and 6 months on the monthly totals, beside a slow drift and each system's own rate.

    The F test takes its variance from the months' scatter, raised where one month's excess carries
    into the next: by the spectrum of a first-order autoregression at the yearly frequency.
    """
    fleet, edges = timeline.fleet, months_of(timeline)
    rates = fleet.failures_by_system / np.where(
        fleet.exposure_by_system > 0, fleet.exposure_by_system, np.inf
    )
    expected = timeline.spread(timeline.exposure * rates[timeline.system], edges)
    seen = np.flatnonzero(expected > 0)
    month = (edges[seen].astype("datetime64[s]").astype("datetime64[M]").astype(np.int64) % 12).astype(
        np.intp
    )
    if not can_divide(timeline, "month"):
        return Season(Evidence(reason="It needs failures by month, or their dates."))
    if np.bincount(month, minlength=12).min() < 2 or timeline.last - timeline.first < 1.9 * YEAR:
        return Season(Evidence(reason="It needs records of each month in at least two years."))
    if fleet.failure_count < _LEAST_FAILURES:
        return Season(Evidence(reason=f"It needs at least {_LEAST_FAILURES} failures."))

    observed, one = timeline.failures(edges)[seen], np.zeros(seen.size, np.intp)
    knots = np.quantile(
        seen, np.linspace(0, 1, 1 + min(round(seen.size / _MONTHS_BETWEEN_KNOTS), _MOST_KNOTS))
    )
    drift = [np.interp(seen, knots, height) for height in np.eye(knots.size)[1:]]
    angles = 2 * np.pi * np.outer(np.arange(1, _WAVES + 1), np.arange(12)) / 12
    waves = np.concatenate((np.cos(angles), np.sin(angles)))
    without = fit_rates(observed, expected[seen], one, *drift)
    fit = fit_rates(observed, expected[seen], one, *waves[:, month], *drift)

    scatter, residuals = fit.scatter(np.arange(seen.size)), observed - fit.fitted
    # The fitted terms take up some of the likeness of neighbours, which is put back.
    likeness = (
        residuals[1:] @ residuals[:-1] / (residuals @ residuals or 1) + (len(waves) + knots.size) / seen.size
    )
    carry = float(np.clip(likeness, 0, 0.8))
    factor = scatter.factor * (1 - carry**2) / (1 - 2 * carry * math.cos(math.pi / 6) + carry**2)
    gain, terms = max(2 * (fit.log_likelihood - without.log_likelihood), 0), len(waves)
    p_value = Scatter(factor, max(scatter.freedom, 1)).p_value(gain, terms)

    wave = np.exp(fit.coefficients[:terms] @ waves)
    usual = np.bincount(month, fit.fitted / wave[month] * wave.mean()).astype(float)
    totals = np.bincount(month, observed).astype(float)
    dispersion = Dispersion(1.0, scatter if scatter.freedom >= 1 else Scatter())
    evidence = Evidence(gain / terms / max(factor, 1), p_value)
    return Season(evidence, bounded_total(totals, totals, dispersion, level).per(usual), wave / wave.mean())

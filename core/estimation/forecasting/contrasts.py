"""What conditions and age do to the rate, learnt from the systems that ran side by side."""

import math
from typing import NamedTuple

import numpy as np

from core.estimation.assessment.rate_regression import RateSpells, fit_rates
from core.estimation.forecasting.cells import SystemPeriods, by_period_mean, mean_log, mean_power
from core.runtime.arrays import Floats

_USUAL_POWER, _POWER_PRIOR = 0.35, 0.65
"""The power of age is the shape less 1. Machines wear more often than they settle in."""
_CONDITION_PRIOR, _LEVEL_PRIOR = 0.7, 5.0
_POWERS = (-0.9, 5.0)
_BANDS = 6


class Contrasts(NamedTuple):
    coefficients: Floats
    power: float
    power_variance: float


def find_contrasts(cells: SystemPeriods, log_ages: Floats | None) -> Contrasts:
    """A regression in which each period has a level of its own; of a large fleet, each few periods."""
    fleet, (sample, weight) = cells.past.fleet, cells.past.sample
    exposure = cells.exposure[sample]
    terms = [cells.means(fleet.columns[name], sample) for name in fleet.covariate_names]
    priors = [_CONDITION_PRIOR] * len(terms)
    if log_ages is not None:
        terms.append(log_ages[sample] - by_period_mean(log_ages[sample], exposure))
        priors.append(_POWER_PRIOR)
    if not terms:
        return Contrasts(np.empty(0), 0.0, 0.0)
    periods = exposure.shape[1]
    starts = np.arange(0, periods, math.ceil(periods / _BANDS) if exposure.size > 5_000 else 1)

    def pooled(values: Floats) -> Floats:
        return np.add.reduceat(values, starts, axis=1)

    system, band = np.nonzero(pooled(exposure))
    present, number = np.unique(system, return_inverse=True)
    time = pooled(exposure)[system, band]
    matrix = [pooled(term * exposure)[system, band] / time for term in terms]
    fit = fit_rates(
        RateSpells(number, pooled(cells.failures[sample])[system, band], time, weight[present]),
        np.column_stack((*matrix, np.eye(starts.size)[band])),
        np.append(priors, np.full(starts.size, _LEVEL_PRIOR)),
        alike=present.size < 2,
    )
    count = len(fleet.covariate_names)
    if log_ages is None:
        return Contrasts(fit.coefficients[:count], 0.0, 0.0)
    variance = fit.covariance[count, count]
    power = fit.coefficients[count] + _USUAL_POWER * variance / _POWER_PRIOR**2
    return Contrasts(fit.coefficients[:count], power, variance)


def pooled_power(cells: SystemPeriods, risk: Floats, contrasts: Contrasts) -> float:
    """The likeliest power of age if the level is constant. `risk` is the exposure, weighted by all else."""
    (systems, weight), totals = cells.past.sample, cells.failures.sum(axis=0)
    risk, ages, power = risk[systems] * weight[:, None], cells.relative_ages[systems], 0.0
    log_ages = mean_log(ages)
    for _ in range(20):
        due = risk * mean_power(ages, power)
        curve, due = by_period_mean(log_ages, due), due.sum(axis=0) / due.sum() * totals.sum()
        curve -= np.average(curve, weights=due)
        slope = totals @ curve + (contrasts.power - power) / contrasts.power_variance
        step = slope / (due @ curve**2 + 1 / contrasts.power_variance)
        power = float(np.clip(power + np.clip(step, -0.4, 1), *_POWERS))
        if abs(step) < 1e-3:
            break
    return power


def price_of_power(power: float, contrasts: Contrasts) -> float:
    """What it costs the predictions to learn the power from the contrasts, in log-likelihood."""
    return (
        math.log(_POWER_PRIOR**2 / contrasts.power_variance) + ((power - _USUAL_POWER) / _POWER_PRIOR) ** 2
    ) / 2

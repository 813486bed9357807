"""What a fitted Cox model implies and how well it fits: baselines, residuals, proportionality."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from core.estimation.cox.cautions import FEW_SYSTEMS
from core.estimation.cox.effects import NO_PREVIOUS_FAILURE
from core.estimation.cox.fitting import chi_square_test, quadratic_form
from core.estimation.cox.result import CovariateTest, CoxFit
from core.runtime.arrays import Flags, Floats

_FEWEST_FAILURE_TIMES = 5


@dataclass(frozen=True, eq=False)
class BreslowBaseline:
    """Breslow's cumulative rate in one stratum, at reference levels and mean values."""

    stratum: str
    time: Floats
    cumulative: Floats


def baselines(fit: CoxFit, most: int) -> list[BreslowBaseline]:
    """Of the `most` strata with the most failures, in the strata's order."""
    likelihood, stretches = fit.regression.likelihood, fit.stretches
    sets = likelihood.sets
    shift = np.clip(fit.log_risk_when_typical - likelihood.centre, -300, 300)
    rises = likelihood.breslow_steps * np.exp(shift)
    failures = np.bincount(sets.stratum, sets.tied)
    largest = np.argsort(-failures, kind="stable")[:most]
    found = []
    for stratum in np.sort(largest[failures[largest] > 0]):
        own = sets.stratum == stratum
        times = stretches.times[sets.tick[own] // 2]
        found.append(BreslowBaseline(stretches.stratum_label(stratum), times, np.cumsum(rises[own])))
    return found


def cox_snell_residuals(fit: CoxFit) -> tuple[Floats, Flags]:
    """The failures expected in each wait for one, plus 1 if it was cut short; and which were."""
    stretches = fit.stretches
    first = np.flatnonzero(np.diff(stretches.wait, prepend=-1))
    censored = ~np.logical_or.reduceat(stretches.failed, first)
    return np.add.reduceat(fit.regression.likelihood.breslow_expected(), first) + censored, censored


def exponential_order_statistics(count: int) -> Floats:
    """The mean of the r-th smallest of n unit exponentials: 1/n + 1/(n-1) + ... + 1/(n-r+1)."""
    return np.cumsum(1 / np.arange(count, 0, -1))


def scaled_schoenfeld_residuals(fit: CoxFit, term: int) -> tuple[Floats, Floats]:
    """The failures' times, in order, and for each a noisy reading of one coefficient at that time.

    That is b + d V r: d failures, V the covariance, and r the failing stretch's terms less the risk set's.
    """
    regression, stretches = fit.regression, fit.stretches
    likelihood, sets = regression.likelihood, regression.likelihood.sets
    row = np.where(regression.infinite, 0.0, regression.model_covariance[term])
    # Efron's rule gives tied failures different means, in an order that means nothing.
    means = (sets.over_ties(row @ likelihood.means) / sets.tied)[sets.of_failure]
    residuals = row @ likelihood.matrix[:, sets.failures] - means
    scaled = (regression.coefficients[term] + sets.failures.size * residuals) / fit.standardisation[1][term]
    times = stretches.times[sets.tick[sets.of_failure] // 2]
    order = np.argsort(times, kind="stable")
    return times[order], scaled[order]


def with_proportionality(fit: CoxFit) -> CoxFit:
    """Test whether each covariate's Schoenfeld residuals drift with the rank of the failure time.

    This is the score test for adding covariate x rank to the model (Grambsch and Therneau). Its
    variance is clustered by system, unless the systems are few.
    """
    regression = fit.regression
    likelihood = regression.likelihood
    sets = likelihood.sets
    _, position, tied = np.unique(sets.tick[sets.of_failure], return_inverse=True, return_counts=True)
    if tied.size < _FEWEST_FAILURE_TIMES or not fit.parameter_count:
        return replace(fit, proportionality=())
    rank = (np.cumsum(tied) - tied / 2)[position] / position.size - 0.5
    drift = (likelihood.matrix[:, sets.failures] - likelihood.means) @ rank
    cross = likelihood.weighted_information(rank)
    explained = cross @ regression.model_covariance
    variances = [likelihood.weighted_information(rank**2) - explained @ cross]
    # Where a covariate varies at only one failure time, there is nothing to follow over time.
    testable = ~regression.infinite & (np.diag(variances[0]) > 1e-8 * np.diag(likelihood.information))
    if fit.robust:
        scores = regression.by_system(likelihood.score_residuals(rank)) - explained @ regression.system_scores
        variances = [scores @ scores.T, *variances[: scores.shape[1] < FEW_SYSTEMS]]
    covariates = np.array([effect.covariate for effect in fit.effects[: fit.parameter_count]])
    testable &= ~np.isin(covariates, fit.options.changing)
    testable &= np.isfinite([found.estimate for found in fit.parameters.values()])[: fit.parameter_count]
    tests = []
    for name in dict.fromkeys(covariates[testable & (covariates != NO_PREVIOUS_FAILURE)].tolist()):
        own = testable & (covariates == name)
        statistic = min(quadratic_form(drift, variance, own) for variance in variances)
        tests.append(chi_square_test(name, statistic, int(own.sum())))
    return replace(fit, proportionality=tuple(tests))


def change_test(fit: CoxFit, covariate: str) -> CovariateTest | None:
    """Wald's test that a changing covariate's coefficients are the same in every span of time."""
    regression, scales = fit.regression, fit.standardisation[1]
    terms = [
        (index, effect.common_name)
        for index, effect in enumerate(fit.effects[: fit.parameter_count])
        if effect.covariate == covariate and math.isfinite(fit.parameters[effect.name].estimate)
    ]
    unit = np.diag(1 / scales)
    pairs = [unit[one] - unit[other] for (one, name), (other, same) in pairwise(terms) if name == same]
    if not pairs:
        return None
    contrasts = np.array(pairs) / np.abs(pairs).max(axis=1, keepdims=True)
    covariances = [regression.robust_covariance] if fit.robust else []
    if not fit.robust or any(fit.effects[index].name in fit.thin for index, _ in terms):
        covariances.append(regression.model_covariance)
    statistic = min(
        quadratic_form(
            contrasts @ regression.coefficients, contrasts @ each @ contrasts.T, np.ones(len(pairs), bool)
        )
        for each in covariances
    )
    return chi_square_test(covariate, statistic, len(pairs))

"""What a fitted Cox model implies and how well it fits: baselines, residuals, proportionality."""

from dataclasses import dataclass, replace

import numpy as np

from core.estimation.cox.cautions import FEW_SYSTEMS
from core.estimation.cox.effects import NO_PREVIOUS_FAILURE
from core.estimation.cox.fitting import chi_square_test, quadratic_form
from core.estimation.cox.result import CoxFit
from core.runtime.arrays import Flags, Floats

_FEWEST_FAILURE_TIMES = 5


@dataclass(frozen=True, eq=False)
class Baseline:
    """Breslow's cumulative rate in one stratum, at reference levels and mean values."""

    stratum: str
    time: Floats
    cumulative: Floats


def baselines(fit: CoxFit, most: int) -> list[Baseline]:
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
        found.append(Baseline(stretches.stratum_label(stratum), times, np.cumsum(rises[own])))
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
    tests = []
    for name in dict.fromkeys(covariates[testable & (covariates != NO_PREVIOUS_FAILURE)].tolist()):
        own = testable & (covariates == name)
        statistic = min(quadratic_form(drift, variance, own) for variance in variances)
        tests.append(chi_square_test(name, statistic, int(own.sum())))
    return replace(fit, proportionality=tuple(tests))

"""The joint profile of two parameters, for a fit of any family."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from core.estimation.cox.regression import regress
from core.estimation.cox.result import CoxFit
from core.estimation.inference.fitted import IntensityFit
from core.estimation.inference.pair_profile import (
    NODES,
    PairProfile,
    intensity_pair_profile,
    pair_profile,
    require_pair,
)
from core.estimation.inference.result import FitResult
from core.estimation.maintenance.result import MaintenanceFit
from core.runtime.errors import InputError
from core.runtime.progress import steps

_COX_ERRORS = 3.6


def pair_profile_of(fit: FitResult, names: Sequence[str]) -> PairProfile:
    if isinstance(fit, CoxFit):
        return _of_cox(fit, names)
    if isinstance(fit, MaintenanceFit):
        return _of_maintenance(fit, names)
    assert isinstance(fit, IntensityFit)
    return intensity_pair_profile(fit.optimum, names)


def _of_maintenance(fit: MaintenanceFit, names: Sequence[str]) -> PairProfile:
    """A plain name, such as p, is that of the mechanism with the most failures."""
    free = [name for solution in fit.solutions for name in solution.surface.position]
    commonest = max(fit.mechanisms, key=lambda each: each.critical + each.degraded).name
    pair = require_pair([own if (own := f"{name}[{commonest}]") in free else name for name in names], free)
    for solution in fit.solutions:
        surface = solution.surface
        if all(name in surface.position for name in pair):
            axes, values = (
                [surface.position[it] for it in pair],
                [partial(surface.natural, it) for it in pair],
            )
            found = pair_profile(surface, solution.maxima, axes, values)
            others = fit.log_likelihood - found.top
            return replace(found, heights=found.heights + others, top=fit.log_likelihood)
    raise InputError(
        f"{pair[0]} and {pair[1]} belong to mechanisms that share nothing, so neither bears on the other. "
        "Choose two of one mechanism."
    )


def _of_cox(fit: CoxFit, names: Sequence[str]) -> PairProfile:
    known = list(fit.parameters)
    pair = require_pair(names, [name for name, found in fit.parameters.items() if found.model_se])
    regression, terms = fit.regression, [known.index(name) for name in pair]
    likelihood, scales = regression.likelihood, fit.standardisation[1][terms]
    shifts = np.outer(
        np.sqrt(np.diag(regression.model_covariance)[terms]), np.linspace(-_COX_ERRORS, _COX_ERRORS, NODES)
    )
    (first, second), log_risk = likelihood.matrix[terms], np.log(likelihood.risk)
    others = likelihood.matrix[~regression.infinite & ~np.isin(np.arange(fit.parameter_count), terms)]
    heights = [
        [
            regress(
                likelihood.sets, others, log_risk + one * first + two * second, regression.system
            ).likelihood.value
            for two in shifts[1]
        ]
        for one in steps(shifts[0].tolist(), "Profiling two parameters")
    ]
    grids = (regression.coefficients[terms, None] + shifts) / scales[:, None]
    estimate = fit.parameters[pair[0]].estimate, fit.parameters[pair[1]].estimate
    return PairProfile(pair, (grids[0], grids[1]), np.array(heights), estimate, fit.log_likelihood)

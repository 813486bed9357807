"""What a forecast rests on: the history as it is used, and the forecasters fitted to it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from functools import partial

import numpy as np

from core.estimation.assessment.choice import ModelChoice, options_of, ranking_of
from core.estimation.assessment.conditions import conditions_of
from core.estimation.assessment.drivers import drivers_of
from core.estimation.forecasting.blend import blend
from core.estimation.forecasting.cells import Past
from core.estimation.forecasting.modelled import Modelled
from core.estimation.forecasting.outlook import Forecaster, Mixture
from core.estimation.forecasting.service import Service, service_of
from core.estimation.forecasting.settings import ForecastSettings
from core.estimation.inference.fitted import IntensityFit, fit_problem
from core.estimation.inference.problem import Sample
from core.estimation.investigation import Investigation, once
from core.estimation.models.model import USUAL
from core.estimation.models.stretches import FITTED_PM
from core.estimation.prediction.usable import fit_notes, is_usable, usable_fit
from core.history.building import require_failures
from core.history.covariates import design_matrix
from core.history.fleet import Fleet
from core.history.same_time import merged
from core.runtime.arrays import Floats
from core.runtime.errors import InputError
from core.runtime.notes import Note

_MOST_AVERAGED = 8
_LEAST_WEIGHT = 0.015


@dataclass(frozen=True, eq=False)
class Basis:
    service: Service
    past: Past
    blended: bool
    """If not, the forecasters are fitted intensity models."""
    candidates: Sequence[tuple[Forecaster, float]]
    """With the logs of their odds, the best first."""
    refit: Callable[[Past], Sequence[tuple[Forecaster, float]]]
    """The candidates of an earlier history. Raises `InputError` if it cannot carry them."""
    covariates: tuple[str, ...]
    notes: tuple[Note, ...]


def weighted(candidates: Sequence[tuple[Forecaster, float]], most: int = _MOST_AVERAGED) -> Mixture:
    odds = np.exp([log_odds - candidates[0][1] for _, log_odds in candidates[:most]])
    odds = odds[odds >= _LEAST_WEIGHT * odds.sum()]
    return [
        (item, weight) for (item, _), weight in zip(candidates, (odds / odds.sum()).tolist(), strict=False)
    ]


def basis_of(investigation: Investigation, settings: ForecastSettings) -> Basis:
    if settings.model is not None and settings.average:
        raise InputError("A forecast rests either on one named model or on the average of all, not on both.")
    choice = ModelChoice(**{field.name: getattr(settings, field.name) for field in fields(ModelChoice)})
    options = options_of(choice)
    # Options that only intensity models have ask for the best ranked of those.
    particular = options.memory is not None or options.fix or options.likelihood != "exact"
    particular = particular or options.form != USUAL or options.pm_effect == "by-kind"
    if options.pm_effect == "by-kind" and settings.pm_interval:
        raise InputError(
            "Each kind of preventive work goes on at its own interval, so one interval cannot stand for "
            "them. Leave it out, or give 0 for no work."
        )
    blended = not (choice.model or settings.average or particular)
    if blended:
        choice = replace(choice, level=ModelChoice.level, frailty=False)
    return _basis(investigation, choice, blended, settings.keep_silent)


@once
def _basis(investigation: Investigation, choice: ModelChoice, blended: bool, keep_silent: bool) -> Basis:
    service = service_of(investigation.fleet, keep_silent=keep_silent)
    require_failures(service.fleet)
    if not service.fleet.exposure:
        raise InputError("No asset was observed for any length of time, so there is no rate to forecast.")
    service = replace(service, fleet=merged(service.fleet, choice.same_time))
    if blended:
        return _blended(investigation, service, choice)
    return _modelled(investigation, service, choice)


def _blended(investigation: Investigation, service: Service, choice: ModelChoice) -> Basis:
    fleet = service.fleet
    notes: tuple[Note, ...] = ()
    if names := choice.covariates:
        design = design_matrix(fleet, names, dict(choice.reference))
        matrix, notes = _standardised(design.matrix), design.notes
    else:
        names = drivers_of(investigation).columns if fleet.covariate_names else ()
        matrix = _coded(fleet, names)
    past, refit = (
        Past.of(fleet, service.lag, matrix),
        partial(blend, seed=choice.seed, pm_effect=choice.pm_effect),
    )
    return Basis(service, past, True, refit(past), refit, names, notes)


def _coded(fleet: Fleet, names: tuple[str, ...]) -> Floats:
    matrices = [condition.matrix for condition in conditions_of(fleet, names)[0]]
    return np.hstack([np.empty((fleet.time.size, 0)), *matrices])


def _standardised(matrix: Floats) -> Floats:
    scores: Floats = (matrix - matrix.mean(axis=0)) / matrix.std(axis=0)
    return scores


def _modelled(investigation: Investigation, service: Service, choice: ModelChoice) -> Basis:
    ranked = ranking_of(investigation, choice).ranked if choice.model is None else ()
    fits = [fit for fit in ranked if is_usable(fit)] or [usable_fit(investigation, choice)]
    candidates = [(Modelled.of(fit), -fit.aicc / 2 if len(fits) > 1 else 0.0) for fit in fits]
    past, refit = Past(fits[0].problem.sample.fleet, service.lag), partial(_refitted, fits[0], choice)
    return Basis(service, past, False, candidates, refit, choice.covariates, tuple(fit_notes(fits[0])))


def _refitted(fit: IntensityFit, choice: ModelChoice, past: Past) -> list[tuple[Forecaster, float]]:
    sample = Sample(past.fleet, design_matrix(past.fleet, choice.covariates, dict(choice.reference)))
    if fit.pm_effect in FITTED_PM and not sample.fleet.pm_count:
        raise InputError("The earlier part of the history has no preventive work to learn from.")
    if sample.design.names != fit.problem.sample.design.names:
        raise InputError("Some conditions occur only in the later part of the history.")
    refit = fit_problem(replace(fit.problem, sample=sample))
    if not is_usable(refit):
        raise InputError("The earlier part of the history does not determine the model.")
    return [(Modelled.of(refit), 0.0)]

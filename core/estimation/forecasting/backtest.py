"""Refit on the earlier part of each history, and set the forecast against what then happened."""

from dataclasses import dataclass, replace

import numpy as np

from core.estimation.assessment.choice import chosen_fit, constant_rate, ranking_of
from core.estimation.forecasting.forecast import (
    Forecast,
    Prediction,
    planned,
    predicted_failures,
    running_quantiles,
)
from core.estimation.forecasting.outlook import MOST_RUNS, look_ahead
from core.estimation.forecasting.schedule import Schedule
from core.estimation.inference.fitted import IntensityFit, fit_problem
from core.estimation.inference.problem import Sample
from core.estimation.investigation import Investigation
from core.estimation.prediction.usable import is_usable
from core.history.covariates import design_matrix
from core.history.fleet import Fleet
from core.runtime.arrays import Flags, Floats
from core.runtime.errors import InputError
from core.runtime.progress import steps

KEPT_SHARE = 0.75
EDGES = np.linspace(0, 1, 11)
_LEADING = 3
_FEWEST_FAILURES = 5


@dataclass(frozen=True, eq=False)
class Hindcast:
    fit: IntensityFit
    """On all the records."""
    failures: Prediction
    course: Floats
    """The median and the two limits of the failures up to each edge."""

    def holds(self, count: int) -> bool:
        return self.failures.lower <= count <= self.failures.upper


@dataclass(frozen=True, eq=False)
class Backtest:
    happened: Floats
    """The held-back failures in order, as shares of their systems' held-back spans."""
    hindcasts: tuple[Hindcast, ...]
    """The forecast's own model first."""
    given_up: int
    """The failures that close a system's records, which were bound to be there."""
    second_opinion: tuple[IntensityFit, Prediction] | None
    """Where the forecast's own model missed: the first that did not, and what it forecasts from now."""


def run_backtest(investigation: Investigation, forecast: Forecast) -> Backtest:
    """Raises `InputError` if the earlier part cannot carry the forecast's model."""
    settings, own = forecast.settings, forecast.fits[0][0]
    fleet = own.problem.sample.fleet
    observed = fleet.end > fleet.entry
    closing = _closing_failures(forecast.fleet, fleet)[observed[fleet.system]]
    fleet = fleet.with_systems(observed)
    cut = fleet.entry + KEPT_SHARE * (fleet.end - fleet.entry)
    earlier, later = fleet.until(cut), fleet.time > cut[fleet.system]
    if earlier.failure_count < _FEWEST_FAILURES:
        raise InputError(f"The earlier part of the history has fewer than {_FEWEST_FAILURES} failures.")
    sample = Sample(earlier, design_matrix(earlier, settings.covariates, dict(settings.reference)))
    span, jobs = fleet.end - cut, later & fleet.maintained
    schedule = Schedule.of(earlier, np.arange(cut.size), span, fleet.system[jobs], fleet.time[jobs])

    hindcasts = []
    for fit in steps(_contestants(investigation, forecast), "Testing the forecast on the past"):
        try:
            refit = _refitted(fit, sample)
        except InputError:
            if fit is own:
                raise
            continue
        outlook = look_ahead([(refit, 1.0)], schedule, EDGES, settings.seed, most_runs=MOST_RUNS // 4)
        failures = predicted_failures(outlook, settings.level)
        course = running_quantiles(outlook.by_period, settings.level, failures)
        hindcasts.append(Hindcast(fit, failures, course))
    held = later & fleet.failed & ~closing
    happened = np.sort(((fleet.time - cut[fleet.system]) / span[fleet.system])[held])
    right = next((item.fit for item in hindcasts if item.holds(happened.size)), own)
    second_opinion = None if right is own else (right, _forecast_by(right, forecast))
    return Backtest(happened, tuple(hindcasts), int(np.count_nonzero(closing)), second_opinion)


def _forecast_by(fit: IntensityFit, forecast: Forecast) -> Prediction:
    settings = forecast.settings
    schedule = planned(forecast.fleet, [(fit, 1.0)], forecast.horizon, settings)[0]
    outlook = look_ahead([(fit, 1.0)], schedule, EDGES[[0, -1]], settings.seed, most_runs=MOST_RUNS // 2)
    return predicted_failures(outlook, settings.level)


def _closing_failures(recorded: Fleet, prepared: Fleet) -> Flags:
    """The rows of `prepared`, in which a tied or coarse time may have moved off the end."""
    at_end = recorded.failed & (recorded.time == recorded.end[recorded.system])
    last = np.zeros(prepared.system_count, np.intp)
    np.maximum.at(last, prepared.system[prepared.failed], np.flatnonzero(prepared.failed))
    closing = np.zeros(prepared.time.size, bool)
    closing[last[recorded.system[at_end]]] = True
    return closing


def _contestants(investigation: Investigation, forecast: Forecast) -> list[IntensityFit]:
    settings, fits = forecast.settings, [forecast.fits[0][0]]
    if settings.model is None:
        ranked = ranking_of(investigation, settings).ranked
        leading = [fit for fit in ranked if fit not in forecast.passed_over][:_LEADING]
        fits += [fit for fit in leading if fit.label != fits[0].label]
    if all(fit.model != "hpp" for fit in fits):
        fits.append(chosen_fit(investigation, constant_rate(settings)))
    return fits


def _refitted(fit: IntensityFit, sample: Sample) -> IntensityFit:
    if fit.pm_effect == "estimated" and not sample.fleet.pm_count:
        raise InputError("The earlier part of the history has no preventive work to learn from.")
    if sample.design.names != fit.problem.sample.design.names:
        raise InputError("Some conditions occur only in the later part of the history.")
    refit = fit_problem(replace(fit.problem, sample=sample))
    if not is_usable(refit):
        raise InputError("The earlier part of the history does not determine the model.")
    return refit

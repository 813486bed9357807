"""A fleet's forecast, in numbers."""

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np

from core.estimation.assessment.choice import chosen_fleet, ranking_of
from core.estimation.forecasting.next_failure import NextFailure
from core.estimation.forecasting.outlook import Outlook, look_ahead, quantiles, run_bounds
from core.estimation.forecasting.schedule import Schedule
from core.estimation.forecasting.settings import ForecastSettings, default_horizon, default_mission
from core.estimation.forecasting.timeline import Timeline, timeline_of
from core.estimation.inference.fitted import IntensityFit
from core.estimation.investigation import Investigation
from core.estimation.prediction.practice import recorded_costs, usual_cost, usual_pm_interval
from core.estimation.prediction.usable import is_usable, usable_fit
from core.history.fleet import Fleet
from core.history.same_time import merged
from core.runtime.arrays import Floats
from core.runtime.errors import InputError
from core.runtime.requirements import require_positive, require_share

Weighted = Sequence[tuple[IntensityFit, float]]

_LEAST_WEIGHT = 0.01
_MOST_AVERAGED = 8
_MOST_PASSED = 6
_FEW_RUNAWAYS = 0.025


@dataclass(frozen=True)
class Prediction:
    """Of an amount to come. A figure is infinite where the failures run away too often to give it."""

    expected: float
    median: float
    lower: float
    upper: float


@dataclass(frozen=True, eq=False)
class Costs:
    each: float
    """The mean cost of a failure."""
    recorded: int
    """How many recorded costs that rests on; 0 if the user gave it."""
    by_period: Floats
    """For each run."""
    total: Prediction


@dataclass(frozen=True, eq=False)
class Forecast:
    fleet: Fleet
    settings: ForecastSettings
    fits: Weighted
    passed_over: Sequence[IntensityFit]
    """Well ranked, but of no use over this horizon."""
    horizon: float
    mission: float
    pm_interval: float | None
    schedule: Schedule
    timeline: Timeline
    outlook: Outlook
    failures: Prediction
    spares: float
    costs: Costs | None
    next_failure: NextFailure


def make_forecast(investigation: Investigation, settings: ForecastSettings) -> Forecast:
    require_positive("The horizon", settings.horizon)
    require_positive("The length of the mission", settings.mission)
    require_positive("The cost of a failure", settings.failure_cost)
    require_positive("The interval of preventive work", settings.pm_interval or None)
    require_share("The service level", settings.service_level)
    fleet = merged(chosen_fleet(investigation, settings), settings.same_time)
    if fleet.retired.all():
        raise InputError("Every system has been retired, so there is none to forecast.")
    candidates = _candidates(investigation, settings)
    horizon = settings.horizon or default_horizon(fleet)
    if horizon < 1e-9 * fleet.end.max():
        raise InputError(f"A horizon of {fleet.duration(horizon)} is too short to tell from now.")
    timeline = timeline_of(fleet, horizon)
    passed_over: list[IntensityFit] = []
    while True:
        fits = _weighted(candidates, average=settings.average)
        schedule, pm_interval = planned(fleet, fits, horizon, settings)
        outlook = look_ahead(fits, schedule, timeline.edges, settings.seed)
        if outlook.runaway_share <= _FEW_RUNAWAYS or len(candidates) == 1 or len(passed_over) == _MOST_PASSED:
            break
        passed_over.append(_most_explosive(fits, outlook))
        candidates.remove(passed_over[-1])
    failures = predicted_failures(outlook, settings.level)
    return Forecast(
        fleet=fleet,
        settings=settings,
        fits=fits,
        passed_over=passed_over,
        horizon=horizon,
        mission=settings.mission or default_mission(fleet, horizon),
        pm_interval=pm_interval,
        schedule=schedule,
        timeline=timeline,
        outlook=outlook,
        failures=failures,
        spares=outlook.quantile(settings.service_level),
        costs=_costs(fleet, outlook, failures, settings),
        next_failure=NextFailure(fits, schedule.systems),
    )


def planned(
    fleet: Fleet, fits: Weighted, horizon: float, settings: ForecastSettings
) -> tuple[Schedule, float | None]:
    """The schedule of the systems in service, and its interval of preventive work if the fits heed any."""
    interval = usual_pm_interval(fleet) if settings.pm_interval is None else settings.pm_interval
    if not interval or all(fit.pm_effect == "none" for fit, _ in fits):
        interval = None
    prepared = fits[0][0].problem.sample.fleet
    return Schedule.periodic(prepared, np.flatnonzero(~fleet.retired), horizon, interval), interval


def predicted_failures(outlook: Outlook, level: float) -> Prediction:
    tail = (1 - level) / 2
    expected = (
        math.inf if outlook.runaway_share > _FEW_RUNAWAYS else float(outlook.expected_by_system().sum())
    )
    return Prediction(expected, *map(outlook.quantile, (0.5, tail, 1 - tail)))


def running_quantiles(by_period: Floats, level: float, total: Prediction | None = None) -> Floats:
    """The median and the two limits of the running sum, from 0. They end on those of `total`."""
    tail = (1 - level) / 2
    course = np.pad(quantiles(by_period.cumsum(axis=1), (0.5, tail, 1 - tail)), ((0, 0), (1, 0)))
    if total is not None:
        course[:, -1] = total.median, total.lower, total.upper
    return np.minimum(course, course[:, -1:])


def _candidates(investigation: Investigation, settings: ForecastSettings) -> list[IntensityFit]:
    """Best first. Unless the user named a model, one whose failures explode gives way to the next."""
    if settings.model is not None and settings.average:
        raise InputError("A forecast rests either on one named model or on the average of all, not on both.")
    ranked = ranking_of(investigation, settings).ranked if settings.model is None else ()
    return [fit for fit in ranked if is_usable(fit)] or [usable_fit(investigation, settings)]


def _weighted(candidates: Sequence[IntensityFit], *, average: bool) -> Weighted:
    if not average or len(candidates) == 1:
        return [(candidates[0], 1.0)]
    odds = np.exp([(candidates[0].aicc - fit.aicc) / 2 for fit in candidates[:_MOST_AVERAGED]])
    odds = odds[odds >= _LEAST_WEIGHT * odds.sum()]
    return list(zip(candidates, (odds / odds.sum()).tolist(), strict=False))


def _most_explosive(fits: Weighted, outlook: Outlook) -> IntensityFit:
    bounds = run_bounds([weight for _, weight in fits], outlook.runs)
    owners = np.searchsorted(bounds, np.flatnonzero(np.isinf(outlook.totals)), side="right") - 1
    return fits[int(np.bincount(owners).argmax())][0]


def _costs(fleet: Fleet, outlook: Outlook, failures: Prediction, settings: ForecastSettings) -> Costs | None:
    if each := settings.failure_cost:
        total = Prediction(*(each * count for count in astuple(failures)))
        return Costs(each, 0, each * outlook.by_period, total)
    if (each := usual_cost(fleet, fleet.failed)) is None:
        return None
    # A sum of costs is taken to be gamma, with the recorded variance and a mean that is itself uncertain.
    known, random = recorded_costs(fleet, fleet.failed), np.random.default_rng((settings.seed, 1))
    spread = max(float(np.var(known / each, ddof=1)) if known.size > 1 else 1.0, 1e-20)
    mean = each * random.gamma(known.size / spread, spread / known.size, (outlook.runs, 1))
    finite = np.isfinite(outlook.by_period)
    by_period = np.where(
        finite, mean * random.gamma(np.where(finite, outlook.by_period, 0) / spread, spread), np.inf
    )
    tail = (1 - settings.level) / 2
    limits = quantiles(by_period.sum(axis=1), (0.5, tail, 1 - tail)).tolist()
    return Costs(each, known.size, by_period, Prediction(each * failures.expected, *limits))

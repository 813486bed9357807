"""A fleet's forecast, in numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.estimation.forecasting.backtest import Backtest, run_backtest
from core.estimation.forecasting.basis import Basis, basis_of, weighted
from core.estimation.forecasting.costs import Costs, given_costs, prices_of, resampled_costs
from core.estimation.forecasting.next_failure import NextFailure
from core.estimation.forecasting.outlook import (
    FEW_RUNAWAYS,
    MOST_RUNS,
    Forecaster,
    Mixture,
    Outlook,
    Prediction,
    look_ahead,
    mixed,
)
from core.estimation.forecasting.precedent import without_precedent
from core.estimation.forecasting.schedule import Schedule
from core.estimation.forecasting.settings import ForecastSettings, default_horizon, default_mission
from core.estimation.forecasting.timeline import ForecastTimeline, timeline_of
from core.estimation.investigation import Investigation, once
from core.estimation.prediction.practice import usual_pm_interval
from core.history.fleet import Fleet
from core.runtime.arrays import Floats, Integers
from core.runtime.errors import InputError
from core.runtime.requirements import require_positive, require_share

_MOST_PASSED = 6
_STRAY_RUNAWAYS = 0.004


@dataclass(frozen=True, eq=False)
class Futures:
    mixture: Mixture
    passed_over: Sequence[Forecaster]
    """Well supported, but of no use over this horizon."""
    pm_interval: float | None
    """None if no more preventive work is planned, or no forecaster heeds it."""
    outlook: Outlook
    """Of the systems in service; if there is none, of one system like them."""
    expected: tuple[float, ...]
    """By each forecaster alone."""


@dataclass(frozen=True, eq=False)
class Forecast:
    settings: ForecastSettings
    basis: Basis
    horizon: float
    mission: float
    timeline: ForecastTimeline
    futures: Futures
    failures: Prediction
    spares: float
    costs: Costs | None
    backtest: Backtest | None = None

    @property
    def fleet(self) -> Fleet:
        return self.basis.service.fleet

    @property
    def outlook(self) -> Outlook:
        return self.futures.outlook

    def next_failure(self, systems: Integers) -> NextFailure:
        return NextFailure(self.futures.mixture, systems, float(self.fleet.end.max()), self.horizon)


def make_forecast(investigation: Investigation, settings: ForecastSettings) -> Forecast:
    """The investigation keeps each part, so asking again, or at another level, costs little."""
    require_positive("The horizon", settings.horizon)
    require_positive("The length of the mission", settings.mission)
    require_positive("The cost of a failure", settings.failure_cost)
    require_positive("The interval of preventive work", settings.pm_interval or None)
    require_share("The service level", settings.service_level)
    forecast = _forecast(investigation, replace(settings, backtest=False))
    if not settings.backtest:
        return forecast
    backtest = run_backtest(investigation, forecast.basis, forecast.horizon, settings.seed)
    return replace(forecast, settings=settings, backtest=backtest)


@once
def _forecast(investigation: Investigation, settings: ForecastSettings) -> Forecast:
    basis = basis_of(investigation, settings)
    fleet = basis.service.fleet
    horizon = settings.horizon or default_horizon(fleet)
    if horizon < 1e-9 * fleet.end.max():
        raise InputError(f"A horizon of {fleet.duration(horizon)} is too short to tell from now.")
    timeline = timeline_of(basis.service, horizon, settings.period)
    alone = not (basis.blended or settings.average)
    futures = investigation.remembered(
        (basis, horizon, settings.period, settings.pm_interval, alone),
        lambda: _simulate(basis, horizon, timeline.edges, settings.pm_interval, settings.seed, alone=alone),
    )
    outlook = futures.outlook
    # A model that the user names is theirs to judge.
    if basis.blended and (objection := without_precedent(basis, outlook, horizon, timeline.edges)):
        raise InputError(objection)
    failures = outlook.prediction(settings.level)
    costs = None
    if settings.failure_cost:
        costs = given_costs(settings.failure_cost, outlook, failures)
    elif prices := prices_of(basis.service):
        # A named model allows for no drift, of the rate or of prices.
        prices = prices if basis.blended else replace(prices, drift=None)
        costs = resampled_costs(prices, outlook, failures, settings.level, settings.seed, horizon)
    mission, spares = (
        settings.mission or default_mission(fleet, horizon),
        outlook.quantile(settings.service_level),
    )
    return Forecast(settings, basis, horizon, mission, timeline, futures, failures, spares, costs)


def _simulate(
    basis: Basis,
    horizon: float,
    edges: Floats,
    pm_interval: float | None,
    seed: int,
    *,
    alone: bool,
) -> Futures:
    """A forecaster whose failures explode gives way to the next, if there is one."""
    service, candidates = basis.service, list(basis.candidates)
    planned = usual_pm_interval(service.fleet) if pm_interval is None else pm_interval
    lots = service.systems[:, None] if service.all_retired else [service.systems]
    passed_over: list[Forecaster] = []
    while True:
        mixture = weighted(candidates[:1] if alone else candidates)
        interval = planned if planned and any(item.heeds_pm for item, _ in mixture) else None
        by_lot = [
            look_ahead(
                mixture,
                Schedule.periodic(basis.past.fleet, systems, horizon, interval),
                edges,
                seed + number,
                most_runs=MOST_RUNS // len(lots),
            )
            for number, systems in enumerate(lots)
        ]
        parts = [mixed(outlooks) if any(outlooks) else None for outlooks in zip(*by_lot, strict=True)]
        outlook = mixed(parts)
        tolerated = _STRAY_RUNAWAYS if basis.blended else FEW_RUNAWAYS
        if outlook.runaway_share <= tolerated or len(candidates) == 1 or len(passed_over) == _MOST_PASSED:
            expected = tuple(float(part.expected_by_system.sum()) if part else np.nan for part in parts)
            return Futures(mixture, passed_over, interval, outlook, expected)
        worst = int(np.argmax([part.runaway_share * part.runs if part else 0 for part in parts]))
        passed_over.append(candidates.pop(worst)[0])

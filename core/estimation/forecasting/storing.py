"""The forecast of the next twelve calendar months, in the form that a project keeps."""

from contextlib import suppress

import numpy as np

from core.estimation.calendar.timeline import DAY
from core.estimation.forecasting.forecast import Forecast, make_forecast
from core.estimation.forecasting.outlook import quantiles
from core.estimation.forecasting.service import service_of
from core.estimation.forecasting.settings import ForecastSettings
from core.estimation.forecasting.stored import LEVEL, Expectation, PeriodForecast, days_of
from core.estimation.investigation import Investigation
from core.runtime.arrays import Floats
from core.runtime.errors import InputError

_MONTHS_TRIED = (12, 6, 3, 1)
"""A short history may not bear a whole year."""


def months_ahead(investigation: Investigation, data_end: str) -> tuple[PeriodForecast, ...]:
    """The months, then their whole quarters. Always by the blend, so that a score is of one method."""
    service, first = service_of(investigation.fleet), np.datetime64(data_end, "M") + 1
    if service.now is None or service.all_retired:
        return ()
    for months in _MONTHS_TRIED:
        horizon = float((first + months).astype("datetime64[s]").astype(float) - service.now) / service.pace
        with suppress(InputError):
            settings = ForecastSettings(horizon=horizon, period="month", level=LEVEL, backtest=False)
            forecast = make_forecast(investigation, settings)
            if np.isfinite(forecast.failures.expected):
                return _periods(forecast, first)
    return ()


def _periods(forecast: Forecast, first: np.datetime64) -> tuple[PeriodForecast, ...]:
    outlook, costs = forecast.outlook, forecast.costs
    month = (forecast.timeline.future[1:] - DAY / 2).astype("datetime64[s]").astype("datetime64[M]")
    periods = []
    for length in (1, 3):
        for start in month[(month >= first) & (month.astype(int) % length == 0)]:
            inside = (month >= start) & (month < start + length)
            if inside.sum() == length:
                expected = float(outlook.expected_by_period[inside].sum())
                failures = _expectation(expected, outlook.by_period[:, inside])
                cost = _expectation(costs.each * expected, costs.by_period[:, inside]) if costs else None
                periods.append(PeriodForecast(*days_of(start, length), failures, cost))
    return tuple(periods)


def _expectation(expected: float, runs: Floats) -> Expectation:
    tail = (1 - LEVEL) / 2
    return Expectation(expected, *quantiles(runs.sum(axis=1), (tail, 1 - tail)).tolist())

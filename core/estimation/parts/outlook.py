"""What is to come of one part, and how its rate has run so far."""

from dataclasses import dataclass

import numpy as np

from core.estimation.forecasting.forecast import make_forecast
from core.estimation.forecasting.outlook import Prediction
from core.estimation.forecasting.settings import ForecastSettings
from core.estimation.investigation import Investigation
from core.history.fleet import Fleet
from core.history.same_time import SameTime
from core.history.watching import tally
from core.parts.narrowing import only_parts
from core.runtime.arrays import Floats, Integers

CHANCE = 0.8

_STRETCHES = 14
_THIN = 0.15
"""A stretch with less than this share of the mean exposure says too little to be drawn."""


@dataclass(frozen=True)
class Coming:
    horizon: float
    failures: Prediction
    in_service: int
    """With none, the failures are those of one system like the last to go."""


@dataclass(frozen=True, eq=False)
class AgeCourse:
    """A value for each stretch of age."""

    middle: Floats
    failures: Integers
    steady: Floats
    """The failures that it would have if each system had kept its own mean rate."""


def coming_failures(named: Fleet, part: str, same_time: SameTime, seed: int) -> Coming:
    """Just what the forecast gives when the data is narrowed to this part."""
    settings = ForecastSettings(level=CHANCE, same_time=same_time, seed=seed, backtest=False)
    forecast = make_forecast(Investigation(only_parts(named, (part,))), settings)
    service = forecast.basis.service
    return Coming(forecast.horizon, forecast.failures, 0 if service.all_retired else service.systems.size)


def course_of(fleet: Fleet) -> AgeCourse:
    edges = np.linspace(fleet.entry.min(), fleet.end.max(), _STRETCHES + 1)
    exposure, failures = tally(fleet, edges)
    rates = fleet.failures_by_system / np.maximum(fleet.exposure_by_system, 1e-300)
    seen = exposure.sum(axis=0) > _THIN * fleet.exposure / _STRETCHES
    return AgeCourse(
        ((edges[1:] + edges[:-1]) / 2)[seen], failures.sum(axis=0)[seen], (rates @ exposure)[seen]
    )

"""What the user chooses about a forecast, and the times that are chosen otherwise."""

import math
from dataclasses import dataclass

import numpy as np

from core.estimation.assessment.choice import ModelChoice
from core.estimation.calendar.periods import Period
from core.estimation.calendar.timeline import DAY
from core.estimation.forecasting.service import seconds_per_unit
from core.history.fleet import Fleet

_DAYS_IN = {"days": 1.0, "weeks": 7.0, "months": 365 / 12, "years": 365.0}
_HORIZONS = ((2 * 365, 365), (500, 182), (270, 91))
"""In days: the records that a typical system needs, and the horizon that they support."""


@dataclass(frozen=True)
class ForecastSettings(ModelChoice):
    """With no `model`, the forecast is the blend."""

    horizon: float | None = None
    """The further age that each system runs."""
    mission: float | None = None
    """The time within which each system's chance of failing is given."""
    failure_cost: float | None = None
    """None uses the recorded costs, if any."""
    service_level: float = 0.95
    pm_interval: float | None = None
    """None carries on the usual interval, and 0 stops preventive work."""
    average: bool = False
    """Over the ranked models, by their weights, in place of the blend."""
    backtest: bool = True
    period: Period | None = None
    """Of the calendar. None suits it to the horizon."""
    keep_silent: bool = False
    """Whether a system stays in service although the import retired it for a long silence."""


def typical_window(fleet: Fleet) -> float:
    windows = fleet.end - fleet.entry
    return float(np.median(windows[windows > 0])) if windows.any() else 1.0


def default_horizon(fleet: Fleet) -> float:
    """A year, if the records are long enough to support that; otherwise about a quarter of their length."""
    window, days = typical_window(fleet), seconds_per_unit(fleet) / DAY or _DAYS_IN.get(fleet.time_unit)
    for needed, horizon in _HORIZONS:
        if days and window * days >= needed:
            return float(f"{horizon / days:.3g}" if horizon / days < 100 else round(horizon / days))
    return _rounded(window / 4)


def default_mission(fleet: Fleet, horizon: float) -> float:
    """Short enough for the chances to tell the systems apart."""
    return min(horizon, _rounded(max(fleet.exposure, 1e-100) / max(fleet.failure_count, 1) / 2))


def _rounded(time: float) -> float:
    """To the nearest of 1, 2, 5, 10 and so on."""
    power = math.floor(math.log10(time))
    return min(
        (float(f"{digit}e{power}") for digit in (1, 2, 5, 10)), key=lambda it: abs(math.log(it / time))
    )

"""What the user chooses about a forecast, and the times that are chosen otherwise."""

import math
from dataclasses import dataclass

import numpy as np

from core.estimation.assessment.choice import ModelChoice
from core.estimation.calendar.periods import Period
from core.estimation.calendar.timeline import DAY
from core.estimation.forecasting.service import seconds_per_unit
from core.history.fleet import Fleet
from core.runtime.settings import POSITIVE, setting

_DAYS_IN = {"days": 1.0, "weeks": 7.0, "months": 365 / 12, "years": 365.0}
_HORIZONS = ((2 * 365, 365), (500, 182), (270, 91))
"""In days: the records that a typical system needs, and the horizon that they support."""


@dataclass(frozen=True)
class ForecastSettings(ModelChoice):
    """With no `model`, the forecast is the blend."""

    horizon: float | None = setting(None, "Look ahead by", metavar="H", is_time=True, **POSITIVE)
    """The further age that each system runs."""
    period: Period | None = setting(None, "Split by", labels={None: "Whatever suits"})
    failure_cost: float | None = setting(None, "Cost of a failure", metavar="B", **POSITIVE)
    """None uses the recorded costs, if any."""
    service_level: float = setting(0.95, "Spares should last in", metavar="P", is_share=True)
    pm_interval: float | None = setting(
        None, "Preventive work every", "0 for no more of it.", metavar="T", is_time=True, minimum=0
    )
    """None carries on the usual interval."""
    mission: float | None = setting(
        None, "Each asset's chance of failing within", metavar="T", is_time=True, more=True, **POSITIVE
    )
    average: bool = setting(False, "Average the ranked models instead", more=True)
    """By their weights, in place of the blend."""
    keep_silent: bool = setting(
        False,
        "Keep silent assets in service",
        "Also forecast the assets that the import retired because their records stop.",
        more=True,
    )
    backtest: bool = setting(True, "Try the forecast on the past", more=True)


def typical_window(fleet: Fleet) -> float:
    windows = fleet.end - fleet.entry
    return float(np.median(windows[windows > 0])) if windows.any() else 1.0


def unit_in_days(fleet: Fleet) -> float | None:
    """None if the history does not say how long its unit of age is."""
    return seconds_per_unit(fleet) / DAY or _DAYS_IN.get(fleet.time_unit)


def default_horizon(fleet: Fleet) -> float:
    """A year, if the records are long enough to support that; otherwise about a quarter of their length."""
    window, days = typical_window(fleet), unit_in_days(fleet)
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

"""What the user chooses about a forecast, and the times that are chosen otherwise."""

import math
from dataclasses import dataclass

import numpy as np

from core.estimation.assessment.choice import ModelChoice
from core.history.fleet import Fleet

_DAYS_IN = {"days": 1.0, "weeks": 7.0, "months": 365 / 12, "years": 365.0}


@dataclass(frozen=True)
class ForecastSettings(ModelChoice):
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
    """Over the ranked models, by their weights."""
    backtest: bool = True


def typical_window(fleet: Fleet) -> float:
    windows = fleet.end - fleet.entry
    return float(np.median(windows[windows > 0])) if windows.any() else 1.0


def default_horizon(fleet: Fleet) -> float:
    """A year, if the records are long enough to support that; otherwise about a quarter of their length."""
    window, days = typical_window(fleet), fleet.days_per_unit or _DAYS_IN.get(fleet.time_unit)
    if days and window * days >= 2 * 365:
        return float(f"{365 / days:.3g}" if 365 / days < 100 else round(365 / days))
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

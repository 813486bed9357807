"""What the user chooses about a forecast, and what is chosen otherwise."""

from core.estimation.calendar.periods import MONTHS_IN
from core.estimation.calendar.timeline import by_date
from core.estimation.forecasting.settings import ForecastSettings, default_horizon, default_mission
from core.history.fleet import Fleet

__all__ = ["PERIODS", "ForecastSettings", "default_horizon", "default_mission", "has_dates"]

PERIODS = tuple(MONTHS_IN)


def has_dates(fleet: Fleet) -> bool:
    return by_date(fleet) is not None

"""What the user chooses about a forecast, and what is chosen otherwise."""

from core.estimation.calendar.periods import MONTHS_IN
from core.estimation.calendar.timeline import by_date
from core.estimation.forecasting.service import service_of
from core.estimation.forecasting.settings import ForecastSettings, default_horizon, default_mission
from core.estimation.prediction.practice import usual_cost
from core.history.fleet import Fleet

__all__ = ["PERIODS", "ForecastSettings", "default_horizon", "default_mission", "has_dates", "recorded_cost"]

PERIODS = tuple(MONTHS_IN)


def recorded_cost(fleet: Fleet, settings: ForecastSettings) -> float | None:
    """The mean cost of a failure, without the stray records that the forecast leaves out."""
    used = service_of(fleet, keep_silent=settings.keep_silent).fleet
    return usual_cost(used, used.failed)


def has_dates(fleet: Fleet) -> bool:
    return by_date(fleet) is not None

"""What the user chooses about a forecast, and what is chosen otherwise."""

from core.estimation.forecasting.costs import prices_of
from core.estimation.forecasting.service import service_of
from core.estimation.forecasting.settings import ForecastSettings, default_horizon, default_mission
from core.history.fleet import COST, Fleet

__all__ = ["ForecastSettings", "default_horizon", "default_mission", "recorded_cost"]


def recorded_cost(fleet: Fleet, settings: ForecastSettings) -> float | None:
    """The mean cost of a failure, as the forecast takes it."""
    prices = COST in fleet.columns and prices_of(service_of(fleet, keep_silent=settings.keep_silent))
    return prices.mean if prices else None

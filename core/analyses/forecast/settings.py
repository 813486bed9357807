"""What the user chooses about a forecast, and what is chosen otherwise."""

from core.estimation.forecasting.settings import ForecastSettings, default_horizon, default_mission

__all__ = ["ForecastSettings", "default_horizon", "default_mission"]

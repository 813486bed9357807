"""What the user chooses about an overhaul plan, and what the records give otherwise."""

from core.estimation.overhaul.plan import OverhaulSettings
from core.estimation.prediction.practice import usual_cost, usual_pm_interval

__all__ = ["OverhaulSettings", "usual_cost", "usual_pm_interval"]

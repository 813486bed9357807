"""What the summary takes from the other pages. It has no choices of its own."""

from dataclasses import dataclass

from core.history.same_time import SameTime


@dataclass(frozen=True)
class SummarySettings:
    horizon: float | None = None
    forecast_cost: float | None = None
    """The cost of a failure in the forecast. None uses the recorded costs, if any."""
    pm_cost: float | None = None
    failure_cost: float | None = None
    """The two costs that decide on overhauls."""
    change: str = ""
    """The date or the age at which something was changed."""
    level: float = 0.95
    seed: int = 0
    same_time: SameTime = "spread"
    kind: str | None = None
    """The kind of preventive work that `pm_cost` is for."""
    discount: float | None = None

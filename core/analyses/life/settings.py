"""What the user chooses about a Weibull life."""

from dataclasses import dataclass
from typing import Literal

from core.estimation.growth.life import LifeLimits
from core.history.same_time import SameTime


@dataclass(frozen=True)
class LifeSettings:
    pm_cost: float | None = None
    failure_cost: float | None = None
    """All that a failure costs, with the new part and lost production."""
    discount: float | None = None
    """Continuous, for each year; for each unit of age where the data has no unit."""
    fix: tuple[tuple[str, float], ...] = ()
    """A known shape, or a known shape and scale."""
    pm_effect: Literal["none", "renewal"] | None = None
    """Whether preventive work replaces the part. None takes the likelier."""
    all_replaced: bool = False
    """Whether each failure got a new part, whatever the orders say."""
    mode: str | None = None
    intervals: LifeLimits = "profile"
    level: float = 0.95
    seed: int = 0
    same_time: SameTime = "spread"

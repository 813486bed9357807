"""What the user chooses about a Weibull life."""

from dataclasses import dataclass, field
from typing import Literal

from core.estimation.growth.life import LifeLimits
from core.history.same_time import SameTime


@dataclass(frozen=True)
class LifeSettings:
    pm_cost: float | None = field(default=None, metadata={"help": "the cost of a planned replacement"})
    failure_cost: float | None = field(
        default=None, metadata={"help": "all that a failure costs, with the new part and lost production"}
    )
    pm_effect: Literal["none", "renewal"] | None = field(
        default=None,
        metadata={
            "help": "renewal if preventive work replaces the part, none if not (default: the likelier)"
        },
    )
    mode: str | None = field(default=None, metadata={"help": "count only the failures of this mode"})
    intervals: LifeLimits = field(default="profile", metadata={"help": "profile (the default) or wald"})
    level: float = 0.95
    seed: int = 0
    same_time: SameTime = "spread"

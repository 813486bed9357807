"""What the user chooses about a Weibull life."""

from dataclasses import dataclass
from typing import Literal

from core.estimation.growth.life import LifeLimits
from core.history.fleet import ACTION, DESCRIPTION
from core.history.same_time import SameTime
from core.runtime.settings import DISCOUNT, POSITIVE, setting
from core.selection.keeping import KeepsOnly

_COST = {"group": "When to replace it", "placeholder": "None", **POSITIVE}


@dataclass(frozen=True)
class LifeSettings(KeepsOnly):
    pm_effect: Literal["renewal", "none"] | None = setting(
        None,
        "Preventive work",
        labels={None: "As fits the data best", "renewal": "Replaces the part", "none": "Leaves it as it was"},
        visible=lambda fleet, _: fleet.pm_count > 0,
    )
    all_replaced: bool = setting(
        False,
        "Each failure got a new part",
        "Otherwise only the orders that tell of a replacement count.",
        visible=lambda fleet, _: DESCRIPTION in fleet.columns or ACTION in fleet.columns,
    )
    pm_cost: float | None = setting(None, "Cost of a planned replacement", metavar="A", **_COST)
    failure_cost: float | None = setting(
        None, "Cost of a failure", "With the new part and lost production.", metavar="B", **_COST
    )
    fix: tuple[tuple[str, float], ...] = setting(
        (),
        "Known values",
        "With the shape known from like parts, few failures are needed, or none.",
        names=[("shape", "Shape"), ("scale", "Scale")],
        placeholder="Estimate",
        more=True,
    )
    discount: float | None = setting(None, **DISCOUNT)
    intervals: LifeLimits = setting("profile", "Limits", labels={"profile": "Profile likelihood"}, more=True)
    level: float = 0.95
    seed: int = 0
    same_time: SameTime = "spread"

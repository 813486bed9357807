"""What the user chooses about the service plan, and the cells that can be typed in."""

from dataclasses import dataclass

from core.estimation.plan.advice import Goal
from core.runtime.settings import DISCOUNT, POSITIVE, setting
from core.sections.cells import EditableColumn, Edits

PLANNED_COST = EditableColumn("planned_cost", "Planned cost")
FAILED_COST = EditableColumn("failed_cost", "Failed cost")
PLANNED_DOWNTIME = EditableColumn("planned_downtime", "Planned downtime")
FAILED_DOWNTIME = EditableColumn("failed_downtime", "Failed downtime")
TODAY = EditableColumn("today", "Today")
SERVICE_COLUMNS = (PLANNED_COST, FAILED_COST, PLANNED_DOWNTIME, FAILED_DOWNTIME, TODAY)

_FOR_ALL = {"group": "For parts without a typed cost", "placeholder": "As recorded", **POSITIVE}


@dataclass(frozen=True)
class ServiceTerms:
    """The spares follow these, so that they are stocked for the plan that is shown."""

    goal: Goal = setting(
        "cost",
        "The best interval is",
        labels={
            "cost": "That of least cost",
            "downtime": "That of least downtime",
            "reliability": "The longest that meets a target",
        },
    )
    reliability: float = setting(
        0.9,
        "Reliability target",
        "The share of parts that must reach the interval: 0.9 is 90%.",
        metavar="P",
        minimum=0,
        maximum=1,
        above=True,
        is_share=True,
        visible=lambda _, settings: settings.goal == "reliability",
    )
    planned_cost: float | None = setting(None, "Cost of a planned change", metavar="A", **_FOR_ALL)
    failed_cost: float | None = setting(
        None, "Cost of a failure", "With the new part and lost production.", metavar="B", **_FOR_ALL
    )
    part_cost: tuple[tuple[str, str], ...] = setting(
        (), "One part's two costs", "Repeatable.", metavar="NAME=PLANNED,FAILED", field=False
    )
    all_replaced: bool = setting(
        False,
        "Each failure got a new part",
        "Otherwise only the orders that tell of a replacement count.",
        more=True,
    )
    discount: float | None = setting(None, **DISCOUNT)
    level: float = 0.95


@dataclass(frozen=True)
class ServiceSettings(ServiceTerms):
    edits: Edits = setting((), option=False, field=False)
    seed: int = 0

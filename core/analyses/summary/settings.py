"""What the summary takes from the other pages. It has no choices of its own."""

from dataclasses import dataclass

from core.analyses.service.settings import ServiceSettings
from core.estimation.plan.advice import Goal
from core.history.same_time import SameTime
from core.sections.cells import Edits

_SERVICE = "service_"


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
    service_goal: Goal = "cost"
    service_planned_cost: float | None = None
    service_failed_cost: float | None = None
    service_part_cost: tuple[tuple[str, str], ...] = ()
    service_all_replaced: bool = False
    service_discount: float | None = None
    service_edits: Edits = ()

    @property
    def of_the_service_plan(self) -> ServiceSettings:
        own = {
            name.removeprefix(_SERVICE): it for name, it in vars(self).items() if name.startswith(_SERVICE)
        }
        return ServiceSettings(**own, level=self.level)

"""What the user chooses about an overhaul plan, and what the records give otherwise."""

from core.estimation.overhaul.plan import OverhaulSettings
from core.estimation.prediction.practice import usual_cost, usual_pm_interval
from core.history.fleet import Fleet
from core.history.work_kinds import WorkKinds

__all__ = ["OverhaulSettings", "kind_names", "planned_work", "usual_cost", "usual_pm_interval"]


def kind_names(fleet: Fleet) -> tuple[str, ...]:
    kinds = WorkKinds.of(fleet)
    return kinds.names if kinds.are_several else ()


def planned_work(fleet: Fleet, settings: OverhaulSettings) -> Fleet | None:
    """With only the work whose cost and interval count. None if the analysis is to pick its kind."""
    if not (names := kind_names(fleet)):
        return fleet
    return (
        WorkKinds.of(fleet).alone(fleet, settings.kind) if settings.kind in names and settings.kind else None
    )

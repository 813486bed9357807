"""What the fields of a forecast and of a plan show while they are left empty."""

from core.analyses.overhaul.settings import usual_pm_interval
from core.history.fleet import Fleet
from core.runtime import wording


def time_unit(fleet: Fleet, _: object) -> str:
    return fleet.time_unit


def as_recorded(cost: float | None, otherwise: str) -> str:
    return otherwise if cost is None else f"As recorded: {wording.number(cost)}"


def usual_interval(fleet: Fleet, _: object) -> str:
    return as_recorded(usual_pm_interval(fleet), "None")

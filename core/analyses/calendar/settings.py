"""What the user chooses about the calendar."""

from dataclasses import dataclass

from core.estimation.calendar.periods import Period
from core.history.same_time import SameTime
from core.runtime.settings import setting
from core.selection.keeping import KeepsOnly


@dataclass(frozen=True)
class CalendarSettings(KeepsOnly):
    period: Period | None = setting(None, "Count failures by")
    change: str = setting(
        "",
        "Date or age of a change",
        "Did a modification or a new practice work? Compares the failure rates before and after.",
        metavar="DATE|AGE",
    )
    level: float = 0.95
    same_time: SameTime = "spread"

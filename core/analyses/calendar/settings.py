"""What the user chooses about the calendar."""

from dataclasses import dataclass, field

from core.estimation.calendar.periods import Period
from core.history.same_time import SameTime


@dataclass(frozen=True)
class CalendarSettings:
    period: Period | None = field(
        default=None, metadata={"help": "month, quarter or year (default: what suits the data)"}
    )
    change: str = field(
        default="", metadata={"help": "a date (2024-12-31) or an age: compare the rates before and after it"}
    )
    mode: str | None = field(default=None, metadata={"help": "count only the failures of this mode"})
    level: float = 0.95
    same_time: SameTime = "spread"

"""What the user chooses about a review, and what the project adds."""

from dataclasses import dataclass, field

from core.estimation.forecasting.stored import StoredForecast
from core.estimation.review.periods import ReviewPeriod
from core.history.same_time import SameTime

_FROM_THE_PROJECT = {"option": False, "field": False}


@dataclass(frozen=True)
class ReviewSettings:
    period: ReviewPeriod = field(default="month", metadata={"label": "Period", "help": "a month or a quarter"})
    ending: str = field(default="", metadata={"label": "Ending", "help": "a date of the period"})
    level: float = 0.95
    same_time: SameTime = "spread"
    remarks: tuple[tuple[str, str], ...] = field(default=(), metadata=_FROM_THE_PROJECT)
    """The key of a line, and what the user wrote beside it. Those of every period are kept."""
    forecasts: tuple[StoredForecast, ...] = field(default=(), metadata=_FROM_THE_PROJECT)
    """Those that the project stored of the present selection."""

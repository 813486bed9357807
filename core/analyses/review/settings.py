"""What the user chooses about a review, and what the project adds."""

from dataclasses import dataclass

from core.estimation.forecasting.stored import StoredForecast
from core.estimation.review.periods import ReviewPeriod, periods_on_record
from core.history.fleet import Fleet
from core.history.same_time import SameTime
from core.runtime.settings import setting


def _endings(fleet: Fleet, settings: "ReviewSettings") -> list[tuple[str, str]]:
    return [("", f"The last whole {settings.period}"), *reversed(periods_on_record(fleet, settings.period))]


@dataclass(frozen=True)
class ReviewSettings:
    period: ReviewPeriod = setting("month", "Review by")
    ending: str = setting(
        "",
        "Period ending",
        "",
        metavar="DATE",
        options=_endings,
    )
    level: float = 0.95
    same_time: SameTime = "spread"
    remarks: tuple[tuple[str, str], ...] = setting((), option=False, field=False)
    """The key of a line, and what the user wrote beside it. Those of every period are kept."""
    forecasts: tuple[StoredForecast, ...] = setting((), option=False, field=False)
    """Those that the project stored of the present selection."""

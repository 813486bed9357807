"""All that the calendar and the downtime say about a fleet, each part worked out when it is asked for."""

from functools import cached_property

from core.estimation.calendar.age_or_date import AgeOrDate, age_or_date
from core.estimation.calendar.downtime import Availability, Downtime, has_downtime
from core.estimation.calendar.periods import Period, Periods, by_period
from core.estimation.calendar.season import Season, find_season
from core.estimation.calendar.timeline import by_age, by_date
from core.estimation.investigation import Investigation, once
from core.history.fleet import Fleet


class CalendarRecord:
    """A part is None if the data has no dates, or no downtime."""

    def __init__(self, fleet: Fleet, period: Period | None = None, level: float = 0.95):
        self.fleet, self.level, self._period = fleet, level, period
        self.timeline = by_date(fleet)

    @cached_property
    def periods(self) -> Periods | None:
        return by_period(self.timeline, self._period, self.level) if self.timeline else None

    @cached_property
    def downtime(self) -> Downtime | None:
        return Downtime(self.timeline or by_age(self.fleet), self.level) if has_downtime(self.fleet) else None

    @cached_property
    def availability_by_system(self) -> Availability | None:
        return self.downtime.by_system() if self.downtime and self.fleet.system_count > 1 else None

    @cached_property
    def availability_by_period(self) -> Availability | None:
        return self.downtime.by_period(self.periods.edges) if self.downtime and self.periods else None

    @cached_property
    def season(self) -> Season | None:
        return find_season(self.timeline, self.level) if self.timeline else None

    @cached_property
    def age_or_date(self) -> AgeOrDate | None:
        return age_or_date(self.timeline, self.level) if self.timeline else None


def record_of(
    investigation: Investigation, period: Period | None = None, level: float = 0.95
) -> CalendarRecord:
    return _shared(investigation, period, level)


@once
def _shared(investigation: Investigation, period: Period | None, level: float) -> CalendarRecord:
    """Every argument is spelt out, so that callers who leave them to default share one result."""
    return CalendarRecord(investigation.fleet, period, level)

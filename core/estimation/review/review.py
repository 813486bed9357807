"""The review of one period, in numbers."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.estimation.calendar.downtime import Downtime, has_downtime
from core.estimation.calendar.limits import Bounded, quotient
from core.estimation.forecasting.stored import PeriodForecast, StoredForecast, forecast_for
from core.estimation.investigation import Investigation, once
from core.estimation.review.comebacks import Comeback, find_comebacks
from core.estimation.review.flares import Flare, find_flares
from core.estimation.review.periods import ReviewedPeriods, ReviewPeriod, reviewed_periods
from core.estimation.review.usual import Measure, counted, summed
from core.history.asset_kinds import kinds_of
from core.history.fleet import COST, DOWNTIME, PART, Fleet, numbers_of
from core.history.same_time import SameTime, merged
from core.runtime.arrays import Flags, Floats, Integers
from core.runtime.texts import coded

FAILURES, PLANNED_COST, AVAILABILITY = "failures", "planned_cost", "availability"


@dataclass(frozen=True, eq=False)
class Review:
    periods: ReviewedPeriods
    measures: dict[str, Measure]
    """By `FAILURES`, and by `COST`, `PLANNED_COST`, `DOWNTIME` and `AVAILABILITY` where they are recorded."""
    part_names: tuple[str, ...]
    part: Integers
    """For each row, its place in `part_names`, or -1."""
    assets: list[Flare]
    parts: list[Flare]
    comebacks: list[Comeback]

    @property
    def fleet(self) -> Fleet:
        return self.periods.timeline.fleet

    @property
    def is_job(self) -> Flags:
        jobs: Flags = (self.fleet.failures_by_row > 0) | self.fleet.maintained
        return jobs

    def largest_jobs(self, amount: str, place: int | None = None) -> Integers:
        """The period's rows that have any of this amount, planned work too, from the largest down."""
        values, periods = amounts_of(self.fleet, amount), self.periods
        place = periods.current if place is None else place
        rows = np.flatnonzero(self.is_job & (periods.of_row == place) & (values > 0))
        return rows[np.argsort(-values[rows], kind="stable")]


@dataclass(frozen=True)
class Scored:
    """A stored forecast of one period, beside what happened."""

    place: int
    stored: StoredForecast
    forecast: PeriodForecast
    failures: float
    cost: float | None
    is_whole: bool
    """Part of a period is not judged."""

    @property
    def held(self) -> bool | None:
        if not self.is_whole:
            return None
        return self.forecast.failures.lower <= self.failures <= self.forecast.failures.upper

    @property
    def cost_held(self) -> bool | None:
        cost = self.forecast.cost if self.is_whole else None
        return None if cost is None or self.cost is None else cost.lower <= self.cost <= cost.upper


def amounts_of(fleet: Fleet, name: str) -> Floats:
    return np.nan_to_num(numbers_of(fleet, name), posinf=0, neginf=0)


@once
def review_of(
    investigation: Investigation, period: ReviewPeriod, ending: str, level: float, same_time: SameTime
) -> Review:
    periods = reviewed_periods(merged(investigation.named_fleet(), same_time), period, ending)
    fleet = periods.timeline.fleet
    names, part = coded(fleet.labels(PART)) if PART in fleet.columns else ([""], np.zeros_like(fleet.system))
    part = np.where(np.array([bool(name) for name in names])[part], part, -1)
    assets, parts = find_flares(periods, part, kinds_of(fleet).codes)
    # The only part, as after narrowing to it, is the whole plant.
    parts = parts if np.unique(part[fleet.failures_by_row > 0]).size > 1 else []
    measures = _measures(periods, level)
    return Review(periods, measures, tuple(names), part, assets, parts, find_comebacks(periods, part))


def scored(review: Review, forecasts: Sequence[StoredForecast]) -> list[Scored]:
    """The reviewed period and each whole one before it, by the last forecast made before each."""
    periods, cost, scores = review.periods, review.measures.get(COST), []
    for place in [*np.flatnonzero(periods.is_whole[: periods.current]).tolist(), periods.current]:
        if forecasts and (found := forecast_for(forecasts, forecasts[0].selection, *periods.days(place))):
            happened = float(review.measures[FAILURES].by_period[place])
            paid = float(cost.by_period[place]) if cost else None
            scores.append(Scored(place, *found, happened, paid, bool(periods.is_whole[place])))
    return scores


def _measures(periods: ReviewedPeriods, level: float) -> dict[str, Measure]:
    timeline, edges = periods.timeline, periods.edges
    fleet, cost = timeline.fleet, amounts_of(timeline.fleet, COST)
    measures = {FAILURES: counted(periods, timeline.failures(edges), level)}
    for name, rows in ((COST, fleet.failures_by_row > 0), (PLANNED_COST, fleet.maintained)):
        if cost[rows].sum() > 0:
            measures[name] = summed(periods, timeline.totals(cost * rows, edges), level)
    if has_downtime(fleet):
        stood = Downtime(timeline, level).by_period(edges)
        measures[DOWNTIME] = down = summed(periods, stood.down, level)
        usual = None
        if down.usual:
            time = (stood.up + stood.down) * periods.stretch
            amounts = down.usual.estimate, down.usual.upper, down.usual.lower
            usual = Bounded(*(np.maximum(1 - quotient(it, time), 0) for it in amounts))
        measures[AVAILABILITY] = Measure(stood.share.estimate, usual)
    return measures

"""Failures, cost and availability along the calendar."""

import numpy as np

from core.estimation.calendar.downtime import Availability
from core.estimation.calendar.limits import Bounded
from core.estimation.calendar.marks import MONTH_NAMES
from core.estimation.calendar.periods import Periods
from core.estimation.calendar.record import CalendarRecord
from core.estimation.calendar.season import Season
from core.history.labels import label_of, money_heading
from core.runtime import wording
from core.runtime.arrays import Flags, Floats
from core.sections.blocks import NEUTRAL, Chart, Guide, Mark, Series

_LEAST_IN_SERVICE = 0.25
_MOST_SYSTEMS = 20


def failures_chart(record: CalendarRecord, periods: Periods) -> Chart:
    return _per_system(record, periods, "failures", "Failures", periods.failures)


def cost_chart(record: CalendarRecord, periods: Periods, cost: Bounded) -> Chart:
    return _per_system(record, periods, "cost", "Cost", cost)


def _per_system(record: CalendarRecord, periods: Periods, key: str, what: str, totals: Bounded) -> Chart:
    shown, several = _shown(periods), record.fleet.system_count > 1
    heights, lower, upper = (values[shown] for values in totals.per(periods.in_service))
    served, axis = float(periods.in_service.sum()), f"{what}{' per asset in service' * several}"
    return Chart(
        key,
        f"{what} by {periods.period}",
        "",
        money_heading(record.fleet, axis) if key == "cost" else axis,
        (Series(Mark.BARS, what, _middles(periods)[shown], heights, lower, upper),),
        f"Whiskers are {wording.level(record.level)} limits, which allow for bursts: a bar whose "
        f"whisker reaches the average may be chance. Part of a {periods.period} is scaled up to a whole one.",
        guides=(Guide("Average", y=float(totals.estimate.sum()) / served),) if served else (),
        x_is_date=True,
    )


def availability_chart(record: CalendarRecord, periods: Periods, by_period: Availability) -> Chart:
    shown = _shown(periods)
    share, lower, upper = (100 * values[shown] for values in by_period.share)
    middles, limits = _middles(periods)[shown], f"{wording.level(record.level)} limits"
    return Chart(
        "availability",
        f"Availability by {periods.period}",
        "",
        "Availability (%)",
        (
            Series(Mark.BAND, limits, middles, lower=lower, upper=upper),
            Series(Mark.LINE, "", middles, share),
            Series(Mark.POINTS, "Availability", middles, share),
        ),
        "The points are what happened. The band is the long-run availability that each could come from.",
        guides=(Guide("Average", y=_overall(by_period)),),
        x_is_date=True,
    )


def systems_chart(record: CalendarRecord, systems: Availability) -> Chart:
    shown = np.argsort(systems.share.estimate, kind="stable")[:_MOST_SYSTEMS]
    share, lower, upper = (100 * values[shown] for values in systems.share)
    which = f"The {shown.size} least available assets" if shown.size < systems.up.size else "Each asset"
    return Chart(
        "availability-by-system",
        "Availability by asset",
        "Availability (%)",
        "",
        (Series(Mark.SPANS, "Availability", share, np.arange(shown.size, dtype=float), lower, upper),),
        f"{which}, with {wording.level(record.level)} limits. Some asset always comes last: it may be "
        "chance unless its line stays well clear of the fleet's figure.",
        guides=(Guide("Fleet", x=_overall(systems)),),
        y_categories=tuple(label_of(record.fleet, record.fleet.names[system]) for system in shown),
    )


def season_chart(season: Season, by_month: Bounded, level: float) -> Chart:
    months = np.arange(12.0)
    series = [Series(Mark.SPANS, "Observed", by_month.estimate, months, *by_month[1:], colour=NEUTRAL)]
    if season.wave is not None and season.evidence.rejects(level):
        series.append(Series(Mark.LINE, "Season", season.wave, months))
    return Chart(
        "season",
        "Time of year",
        "Failure rate, as a multiple of the year's average",
        "",
        tuple(series),
        f"Each month over all the years, with {wording.level(level)} limits, allowing for the assets in "
        "service and for slow drift. One month may miss the average by chance.",
        guides=(Guide(x=1),),
        y_categories=MONTH_NAMES,
    )


def _overall(groups: Availability) -> float:
    return 100 * float(groups.up.sum() / (groups.up + groups.down).sum())


def _middles(periods: Periods) -> Floats:
    return (periods.edges[:-1] + periods.edges[1:]) / 2


def _shown(periods: Periods) -> Flags:
    """A sliver of a period has limits that would dwarf the rest. The table has it."""
    return periods.in_service >= _LEAST_IN_SERVICE * min(1.0, float(periods.in_service.max()))

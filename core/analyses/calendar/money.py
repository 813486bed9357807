"""The trend of cost and of downtime in plain words, and planned beside breakdown spending."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from core.analyses.amounts import name_of, written
from core.analyses.overview.rivals import without
from core.estimation.calendar.periods import Periods
from core.estimation.calendar.timeline import DAY, YEAR, Timeline
from core.estimation.investigation import Investigation
from core.estimation.money.trend import AmountTrend, Span, amount_trends, spans_of
from core.estimation.nonparametric.battery import Rival
from core.history.fleet import COST, Fleet
from core.history.labels import money, money_heading
from core.runtime import wording
from core.sections.blocks import UNKNOWN, Chart, Column, Finding, Mark, Series, Style, Table
from core.sections.storing import finite_or_none

METHOD = (
    "For the trend of cost or downtime, the largest 1% of jobs are capped. Each asset is compared with "
    "itself, against the scatter of the fleet's totals over 12 blocks of dates. The trend is then tried "
    "against the same rivals as that of failures, and with blanks filled in. Prices are as recorded."
)
_NOTABLE_RISE, _INFLATION = 1.25, 1.05
_SAME_FLEET = 1.15


def money_actions(investigation: Investigation, level: float) -> Iterator[Finding]:
    """For page one: the rises that stand, and that inflation alone would not give."""
    for trend in amount_trends(investigation, level):
        earlier, later = trend.earlier, trend.later
        years = (later.start - earlier.start) / YEAR
        least = max(_NOTABLE_RISE, _INFLATION**years if trend.amount == COST else 1)
        if trend.verdict == "worse" and later.for_each_system >= least * earlier.for_each_system:
            yield trend_finding(trend)
            return


def trend_finding(trend: AmountTrend) -> Finding:
    fleet, earlier, later = trend.timeline.fleet, trend.earlier, trend.later
    name, (then, now) = name_of(fleet, trend.amount), _names(trend)
    if trend.verdict == UNKNOWN:
        return Finding(f"The records cannot tell whether {name} is rising or falling.", _why_not(trend))
    first, last = (written(fleet, trend.amount, span.total) for span in (earlier, later))
    if not trend.direction:
        detail = f"It was {first} in {then}, and {last} in {now}{_fleet_change(trend)}."
        fewer, more = sorted((earlier.for_each_system, later.for_each_system))
        detail += " A few large jobs or one bad spell could make that difference." * (
            more > _NOTABLE_RISE * fewer
        )
        return Finding(f"{name.capitalize()} shows no clear trend.", detail)
    moved = "rose" if trend.direction > 0 else "fell"
    if trend.direction * (later.total - earlier.total) > 0:
        headline = f"{name.capitalize()} {moved} from {first} in {then} to {last} in {now}{_cause(trend)}."
        detail = ""
    else:
        headline = f"{name.capitalize()} {moved} for each asset in service{_cause(trend)}."
        detail = f"In all it was {first} in {then}, and {last} in {now}. "
    detail += f"Failures went from {earlier.failures:,.0f} to {later.failures:,.0f}{_fleet_change(trend)}"
    if earlier.jobs and later.jobs:
        sizes = (written(fleet, trend.amount, span.each) for span in (earlier, later))
        detail += (
            f", and the average {'costed job' if trend.amount == COST else 'stop'} from {' to '.join(sizes)}"
        )
    detail += "."
    if rival := trend.trial.weakened_by:
        detail += f" It is less than half as steep {without(fleet, rival, trend.direction > 0)}."
    return Finding(headline, detail, source="calendar")


def _names(trend: AmountTrend) -> tuple[str, str]:
    if trend.earlier.start != trend.timeline.first or trend.later.stop != trend.timeline.last + 1:
        first, last = np.array([trend.earlier.start, trend.later.start]).astype("M8[s]").astype("M8[Y]")
        return str(first), str(last)
    days = (trend.later.stop - trend.later.start) / DAY
    if days > 700:
        length = f"{round(days / 365.25, 1):g} years"
    else:
        length = f"{days / 30.44:.0f} months" if days > 75 else "half"
    return f"the first {length}", f"the {'second' if length == 'half' else 'last'} {length}"


def _cause(trend: AmountTrend) -> str:
    """Only what both the tests and the quoted figures bear."""
    earlier, later, rises = trend.earlier, trend.later, trend.direction > 0
    if not (earlier.jobs and later.jobs):
        return ""
    count = trend.direction * math.log(later.failures / earlier.failures)
    size = trend.direction * math.log(later.each / earlier.each)
    larger = ("dearer jobs" if rises else "cheaper jobs", "longer stops" if rises else "shorter stops")
    more = f"{'more' if rises else 'fewer'} failures"
    causes = [(count, more, trend.by_count), (size, larger[trend.amount != COST], trend.by_size)]
    (most, first, is_first), (less, second, is_second) = sorted(causes, reverse=True)
    if not is_first or most <= 0:
        return ""
    if less > most / 2:
        return f", through {first} and {second}" if is_second else ""
    return f", mostly through {first}"


def _fleet_change(trend: AmountTrend) -> str:
    before, after = trend.earlier.in_service, trend.later.in_service
    if max(before, after) <= _SAME_FLEET * min(before, after):
        return ""
    then, now = (wording.number(round(it, 1), 2) for it in (before, after))
    return f" (assets in service: {then}, then {now})"


def _why_not(trend: AmountTrend) -> str:
    rival, rises = trend.trial.overruled_by, trend.direction > 0
    seen = f"{'More' if rises else 'Less'} is recorded later on"
    if rival is Rival.OPEN_ORDERS:
        return "The file seems to hold open orders only, so older jobs are missing."
    if rival is Rival.SHORT_LOG:
        return "They cover less than three months."
    if rival is Rival.SLOW_SCATTER:
        return f"{seen}, but it goes up and down by as much from one spell to the next."
    if rival is None:
        before, after = (
            wording.percent(it.jobs / max(it.failures, 1)) for it in (trend.earlier, trend.later)
        )
        then, now = _names(trend)
        return (
            f"A {trend.amount} is entered for {before} of the failures in {then}, and for {after} in {now}."
        )
    return f"{seen}, but that does not hold {without(trend.timeline.fleet, rival, rises)}."


def trends_to_json(trends: Sequence[AmountTrend]) -> dict[str, object]:
    def span_json(span: Span) -> dict[str, object]:
        start, stop = np.array([span.start, span.stop - 1]).astype("M8[s]").astype("M8[D]")
        figures = {"total": span.total, "failures": int(span.failures), "each": finite_or_none(span.each)}
        return {"start": str(start), "end": str(stop), **figures}

    return {
        f"{it.amount}_trend": {
            "verdict": it.verdict,
            "p_value": it.evidence.p_value,
            "by_count": it.by_count,
            "by_size": it.by_size,
            "earlier": span_json(it.earlier),
            "later": span_json(it.later),
        }
        for it in trends
    }


def spending(
    timeline: Timeline, periods: Periods, names: Sequence[str]
) -> tuple[Finding, Chart, Table] | None:
    """None unless planned work has a cost too."""
    fleet, spans = timeline.fleet, spans_of(timeline, COST, periods.edges)
    breakdown, planned = np.array([(span.total, span.planned) for span in spans]).T
    if planned.sum() <= 0 or breakdown.sum() <= 0:
        return None
    middles, titles = (periods.edges[1:] + periods.edges[:-1]) / 2, ("Breakdowns", "Planned work")
    series = tuple(
        Series(mark, title * (mark is Mark.LINE), middles, amounts, colour=colour)
        for colour, (title, amounts) in enumerate(zip(titles, (breakdown, planned), strict=True))
        for mark in (Mark.LINE, Mark.POINTS)
    )
    title = "Planned and breakdown cost"
    columns = (
        Column(periods.period.capitalize(), Style.TEXT),
        *(Column(money_heading(fleet, it), Style.COUNT) for it in (*titles, "Both")),
        Column("Planned share", Style.PERCENT),
    )
    rows = tuple(
        (name, it.total, it.planned, both, it.planned / both if both > 0 else None)
        for name, it in zip(names, spans, strict=True)
        for both in [it.total + it.planned]
    )
    return (
        _spending_finding(fleet, float(breakdown.sum()), float(planned.sum())),
        Chart("spending", title, "", money_heading(fleet), series, x_is_date=True),
        Table("spending", title, columns, rows[::-1]),
    )


def _spending_finding(fleet: Fleet, breakdown: float, planned: float) -> Finding:
    verb = "lost" if fleet.attributes.cost_is_lost_output else "cost"
    return Finding(
        f"Breakdowns {verb} {money(fleet, breakdown)}, and planned work {money(fleet, planned)}.",
        f"Planned work is {wording.percent(planned / (planned + breakdown))} of the whole.",
    )

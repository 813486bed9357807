"""What changed in the last month or quarter, what did it cost, and did the forecast hold?"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict

from core.analyses.analysis import Analysis
from core.analyses.review import charts, findings, tables
from core.analyses.review.lines import ReviewLine, lines_of
from core.analyses.review.settings import ReviewSettings
from core.estimation.calendar.timeline import DAY, by_date
from core.estimation.investigation import Investigation
from core.estimation.review.review import (
    AVAILABILITY,
    FAILURES,
    PLANNED_COST,
    Review,
    Scored,
    review_of,
    scored,
)
from core.history.fleet import COST, DOWNTIME, Fleet
from core.runtime.requirements import require_share
from core.sections.agenda import REVIEW, Topic
from core.sections.blocks import Section, Table
from core.sections.storing import finite_or_none

TITLE = "Review"

_AMOUNTS = (COST, PLANNED_COST, DOWNTIME, AVAILABILITY)
_ALERTS = (Topic.NEW, Topic.DEAREST, Topic.REPEATS)
_SHORTEST_LOG = 120 * DAY


def _worked_out(
    investigation: Investigation, settings: ReviewSettings
) -> tuple[Review, list[Scored], list[ReviewLine]]:
    require_share("The confidence level", settings.level)
    review = review_of(investigation, settings.period, settings.ending, settings.level, settings.same_time)
    scores = scored(review, settings.forecasts)
    return review, scores, lines_of(review, scores, settings.remarks)


def orders_of(investigation: Investigation, settings: ReviewSettings, key: str) -> Table:
    """Those behind the line with this key."""
    review, _, lines = _worked_out(investigation, settings)
    return tables.orders_table(review, next((it.rows for it in lines if it.key == key), lines[0].rows[:0]))


def _stages(investigation: Investigation, settings: ReviewSettings) -> Iterator[Section]:
    review, scores, lines = _worked_out(investigation, settings)
    place = review.periods.current
    yield Section(
        REVIEW,
        TITLE,
        findings=(findings.lead(review, lines),),
        charts=tuple(charts.control_chart(review, name, settings.level) for name in review.measures),
        tables=(
            tables.totals_table(review),
            tables.lines_table(lines),
            *([tables.scores_table(review, scores)] if scores else []),
        ),
        notes=tuple(findings.notes_of(review)),
        methods=findings.METHODS,
        values={
            "period": {**_totals(review, place), **_usual(review)},
            "previous": _totals(review, place - 1) if place else None,
            "alerts": _listed(lines, *_ALERTS),
            "continuing": _listed(lines, Topic.STILL),
            "cleared": _listed(lines, Topic.CLEARED),
            "forecast": _forecast(scores[-1]) if scores and scores[-1].place == place else None,
            "score": _score([it for it in scores if it.is_whole]),
            "lines": [
                {
                    "topic": it.topic.value,
                    "key": it.key,
                    "text": it.text,
                    "remark": it.remark,
                    "orders": it.rows.size,
                }
                for it in lines
            ],
        },
    )


def _totals(review: Review, place: int) -> dict[str, object]:
    periods, measures = review.periods, review.measures
    start, end = periods.days(place)
    return {
        "name": periods.name(place),
        "start": start,
        "end": end,
        "whole": bool(periods.is_whole[place]),
        FAILURES: int(measures[FAILURES].by_period[place]),
        **{
            it: finite_or_none(float(measures[it].by_period[place])) if it in measures else None
            for it in _AMOUNTS
        },
    }


def _usual(review: Review) -> dict[str, object]:
    def usual(name: str) -> dict[str, object]:
        limits = review.measures[name].usual
        figures = [float(it[review.periods.current]) for it in limits] if limits else [math.nan] * 3
        return {key: finite_or_none(it) for key, it in zip(("usual", "lower", "upper"), figures, strict=True)}

    return {**usual(FAILURES), "ranges": {name: usual(name) for name in _AMOUNTS if name in review.measures}}


def _listed(lines: Sequence[ReviewLine], *topics: Topic) -> list[dict[str, object]]:
    return [
        {"kind": it.kind, "system": it.system or None, "part": it.part or None, "text": it.text}
        for it in lines
        if it.topic in topics
    ]


def _forecast(score: Scored) -> dict[str, object]:
    cost = score.forecast.cost
    return {
        **asdict(score.forecast.failures),
        "happened": int(score.failures),
        "held": score.held,
        "level": score.stored.level,
        "made": score.stored.data_end,
        "cost": {**asdict(cost), "happened": score.cost, "held": score.cost_held} if cost else None,
    }


def _score(scores: Sequence[Scored]) -> dict[str, object] | None:
    if not scores:
        return None
    costs = [it.cost_held for it in scores if it.cost_held is not None]
    return {
        "periods": len(scores),
        "held": sum(bool(it.held) for it in scores),
        "cost_periods": len(costs),
        "cost_held": sum(costs),
    }


def _has_a_past(fleet: Fleet) -> bool:
    timeline = by_date(fleet)
    return bool(timeline and timeline.last - timeline.first > _SHORTEST_LOG and not fleet.is_counted)


ANALYSIS = Analysis(REVIEW, TITLE, ReviewSettings, _stages, suits=_has_a_past)

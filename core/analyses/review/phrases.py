"""A review's measures and jobs, as they are written."""

from datetime import date

import numpy as np

from core.analyses.amounts import downtime_unit, name_of, written
from core.estimation.review.periods import day_of
from core.estimation.review.review import AVAILABILITY, FAILURES, PLANNED_COST, Review
from core.history.fleet import COST, DESCRIPTION, DOWNTIME, ORDER, as_label
from core.history.labels import money_heading
from core.runtime import wording

_LONGEST_DESCRIPTION = 70


def title_of(review: Review, measure: str) -> str:
    others = {FAILURES: "Failures", PLANNED_COST: "Planned cost", AVAILABILITY: "Availability"}
    return others.get(measure) or name_of(review.fleet, measure).capitalize()


def axis_of(review: Review, measure: str) -> tuple[float, str]:
    """The factor by which a measure is shown, and its title with the unit."""
    title = title_of(review, measure)
    if measure == DOWNTIME:
        factor, unit = downtime_unit(review.fleet)
        return factor, f"{title} ({unit})"
    if measure == AVAILABILITY:
        return 100, f"{title} (%)"
    return 1, title if measure == FAILURES else money_heading(review.fleet, title)


def figure(review: Review, measure: str, value: float, *, rough: bool = False) -> str:
    if not np.isfinite(value):
        return wording.MISSING
    if measure == FAILURES:
        return wording.number(value, 2)
    if measure == AVAILABILITY:
        usual = np.nanmedian(review.measures[measure].by_period[: review.periods.current + 1])
        return f"{100 * value:.{1 + sum(usual > it for it in (0.98, 0.999, 0.9999))}f}%"
    return written(review.fleet, COST if measure == PLANNED_COST else measure, value, rough=rough)


def usual_range(review: Review, measure: str) -> str:
    if (usual := review.measures[measure].usual) is None:
        return ""
    ends = (float(it[review.periods.current]) for it in (usual.lower, usual.upper))
    lower, upper = (figure(review, measure, it, rough=True) for it in ends)
    return f"{lower.rpartition(' ')[0] if measure == DOWNTIME else lower} to {upper}"


def day_in_words(review: Review, row: int) -> str:
    day = date.fromisoformat(day_of(review.periods.timeline.position[row]))
    return f"{day.day} {day:%B}"


def cell(review: Review, column: str, row: int) -> str:
    values = review.fleet.columns.get(column)
    return "" if values is None else " ".join(as_label(values[row]).split())


def job_in_words(review: Review, row: int) -> str:
    """What the order says, or else its part or its number."""
    if text := cell(review, DESCRIPTION, row):
        return f"“{text if len(text) <= _LONGEST_DESCRIPTION else text[: _LONGEST_DESCRIPTION - 1] + '…'}”"
    if review.part[row] >= 0:
        return review.part_names[int(review.part[row])]
    return f"order {number}" if (number := cell(review, ORDER, row)) else ""

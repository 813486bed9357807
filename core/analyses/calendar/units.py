"""How periods, rates and availabilities are written."""

import math

from core.estimation.calendar.marks import MONTH_NAMES, day_in_words, moment
from core.estimation.calendar.periods import Periods
from core.estimation.calendar.timeline import DAY, YEAR, age_stands_still
from core.history.fleet import Fleet
from core.runtime import wording


def period_names(periods: Periods) -> list[str]:
    return [
        {
            "month": f"{MONTH_NAMES[when.month - 1][:3]} {when.year}",
            "quarter": f"{when.year} Q{(when.month + 2) // 3}",
            "year": str(when.year),
        }[periods.period]
        + " (part)" * partial
        for when, partial in zip(map(moment, periods.edges[:-1]), periods.partial.tolist(), strict=True)
    ]


def mark_name(fleet: Fleet, mark: float, dated: bool) -> str:
    return day_in_words(mark) if dated else f"the age of {fleet.duration(mark)}"


def rate_basis(fleet: Fleet) -> tuple[float, str]:
    """An exposure, with its name, in which a system has a readable number of failures."""
    if fleet.days_per_unit and not age_stands_still(fleet):
        return YEAR / DAY / fleet.days_per_unit, "a year"
    span = 10.0 ** math.ceil(math.log10(fleet.exposure / max(fleet.failure_count, 1)))
    return span, f"in {fleet.duration(span)}"


def availability(share: float, like: float | None = None) -> str:
    """With two figures of the time lost, or as many decimals as `like` would have: 91.2%, 99.53%."""
    lost = 1 - (share if like is None else like)
    decimals = min(max(-math.floor(math.log10(lost)) - 1, 0), 6) if lost > 0 else 0
    return f"{100 * share:.{decimals}f}%" if math.isfinite(share) else wording.MISSING


def repair_unit(fleet: Fleet, typical: float) -> tuple[float, str]:
    """A factor and its unit: hours, where a repair takes a small number of calendar days."""
    in_hours = fleet.time_unit == "days" and fleet.days_per_unit in (None, 1) and typical < 2
    return (24, "hours") if in_hours else (1, fleet.unit)


def repair_time(fleet: Fleet, length: float) -> str:
    factor, unit = repair_unit(fleet, length)
    written = wording.number(length * factor, 2)
    return f"{written} {unit.removesuffix('s') if written == '1' else unit}"

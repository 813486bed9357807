"""How periods, rates and availabilities are written."""

import math

from core.estimation.calendar.marks import MONTH_NAMES, day_in_words, moment
from core.estimation.calendar.periods import Periods
from core.estimation.calendar.timeline import DAY, YEAR, age_stands_still
from core.estimation.inference.result import Estimate
from core.history.fleet import Fleet
from core.history.repair_units import repair_unit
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


def availability(share: float, centre: float | None = None, width: float = 1.0) -> str:
    """With two figures of the time lost: 91.2%, 99.53%. Limits follow their `centre` and `width`."""
    finest = min(1 - (share if centre is None else centre), 5 * width)
    decimals = min(max(-math.floor(math.log10(finest)) - 1, 0), 6) if finest > 0 else 0
    return f"{100 * share:.{decimals}f}%" if math.isfinite(share) else wording.MISSING


def ratio_with_limits(ratio: Estimate) -> list[str]:
    """A limit close to 1 must show on which side it lies."""
    values = ratio.estimate, ratio.lower, ratio.upper
    is_close = any(limit is not None and abs(limit - 1) < 0.005 for limit in values[1:])
    return [
        f"{value:.{4 if is_close else 2}f}"
        if value is not None and 0.1 <= value < 10
        else wording.number(value, 2)
        for value in values
    ]


def repair_time(fleet: Fleet, length: float) -> str:
    factor, unit = repair_unit(fleet, length)
    written = wording.number(length * factor, 2)
    return f"{written} {unit.removesuffix('s') if written == '1' else unit}"

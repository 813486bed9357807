"""Times and amounts, as a forecast words them."""

import math
from collections.abc import Callable

import numpy as np

from core.estimation.calendar.timeline import DAY, YEAR
from core.estimation.forecasting.forecast import Forecast
from core.estimation.forecasting.outlook import Prediction
from core.runtime import wording

_SKEWED = 1.25
_MONTH = YEAR / DAY / 12
_STEPS = {
    "day": 1, "2 days": 2, "3 days": 3, "5 days": 5, "week": 7, "10 days": 10, "2 weeks": 14, "3 weeks": 21,
    "month": _MONTH, "2 months": 2 * _MONTH, "quarter": 3 * _MONTH, "4 months": 4 * _MONTH,
    "6 months": 6 * _MONTH, "year": 12 * _MONTH, "2 years": 24 * _MONTH, "3 years": 36 * _MONTH,
    "5 years": 60 * _MONTH, "10 years": 120 * _MONTH,
}  # fmt: skip
"""In days."""


def duration(forecast: Forecast, time: float, *, rough: bool = False) -> str:
    """In months or years, if the history has dates and the time is close to a whole number of them."""
    months = time * forecast.basis.service.pace / YEAR * 12
    if months >= 23.5 and abs(months / 12 - round(months / 12)) < 0.05:
        return f"{round(months / 12):,} years"
    if months > 0.9 and abs(months - round(months)) < 0.1:
        return wording.counted(round(months), "month")
    if rough and months > 3:
        return f"about {round(months):,} months"
    return forecast.fleet.duration(float(f"{time:.3g}") if time < 100 else round(time))


def round_step(forecast: Forecast, time: float) -> tuple[float, str]:
    """The nearest length that people count by, and its name as it reads after "per"."""
    days = time * forecast.basis.service.pace / DAY
    if 0.75 < days < 15 * 365:
        name = min(_STEPS, key=lambda it: abs(math.log(_STEPS[it] / days)))
        # A year of 365 days is a year, and its steps must end where it does.
        return time if math.isclose(_STEPS[name], days, rel_tol=0.01) else time * _STEPS[name] / days, name
    step = float(f"{time:.{2 if time >= 10 else 1}g}")
    step = step if math.isclose(step, time) else float(f"{time:.1g}")
    return step, forecast.fleet.duration(step).removeprefix("1 ")


def date(forecast: Forecast, clock: float) -> str:
    """Of a time from now, on a dated timeline."""
    return str(np.datetime64(round(forecast.timeline.position(np.array(clock)).item() / DAY), "D"))


def is_skewed(total: Prediction) -> bool:
    return total.expected > _SKEWED * total.median + 2


def typical(total: Prediction) -> float:
    return total.median if is_skewed(total) else total.expected


def amount(count: float) -> str:
    """To two digits, since no forecast is surer than that."""
    return wording.rough(round(count) if count >= 2 else count)


def between(total: Prediction, written: Callable[[float], str] = wording.number) -> str:
    if math.isinf(total.lower):
        return "countless"
    if math.isinf(total.upper):
        return f"at least {written(total.lower)}"
    return " to ".join(dict.fromkeys((written(total.lower), written(total.upper))))

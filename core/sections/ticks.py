"""Round values along an axis, written as the rest of the product writes numbers."""

import math
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from itertools import takewhile

import numpy as np

from core.runtime import wording
from core.sections.geometry import Range, Scale, along_axis

Ticks = list[tuple[float, str]]

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_DATED = (-6e10, 2.5e11)
"""The seconds since 1970 that `datetime` can hold."""
_PERCENTS = (10, 50, 1, 99, 90, 0.1, 0.01, 0.001, 0.0001, 99.9, 5, 2, 20, 30, 70, 0.5, 0.2, 3, 40, 60, 80, 95)
_DAY = 86400
_CALENDAR = (
    ("m", 60, (1, 5, 15, 30), "%d %b %H:%M"),
    ("h", 3600, (1, 3, 6, 12), "%d %b %H:%M"),
    ("D", _DAY, (1, 2, 7, 14), "%d %b %Y"),
    ("M", 30.44 * _DAY, (1, 2, 3, 6), "%b %Y"),
    ("Y", 365.25 * _DAY, (1, 2, 5, 10, 20, 50, 100, 1000), "%Y"),
)


def number_ticks(span: Range, most: float, *, whole: bool = False) -> Ticks:
    step = _round_step((span[1] - span[0]) / max(most, 2))
    step = max(step, 1.0) if whole and span[1] - span[0] >= 1 else step
    values = [step * count for count in range(math.ceil(span[0] / step), math.floor(span[1] / step) + 1)]
    decimals = max(0, -math.floor(math.log10(step) + 1e-9))
    plain = decimals <= 6 and max(map(abs, span)) < 1e10
    style = f",.{decimals}f" if plain else ".10g"
    return [(value, format(value, style).replace("-", "−")) for value in values]


def log_ticks(span: Range, most: float) -> Ticks:
    """`span` and the positions are powers of ten; the labels are the values themselves."""
    low, high = np.clip(span, -300, 300).tolist()
    if 0 < high - low < 0.8:
        return [(math.log10(value), text) for value, text in number_ticks((10**low, 10**high), most)]
    every = max(1, math.ceil((high - low) / max(most, 2)))
    multiples = (1, 2, 5) if 3 * (high - low) <= max(most, 5) else (1,)
    return [
        (position, f"{value:,.10g}" if 1e-4 <= value < 1e7 else f"{multiple}e{power}".replace("-", "−"))
        for power in range(math.ceil(math.floor(low) / every) * every, math.ceil(high) + 1, every)
        for multiple in multiples
        if low <= (position := math.log10(value := multiple * 10.0**power)) <= high
    ]


def weibull_ticks(span: Range, most: float) -> Ticks:
    """Round percentages, the roundest first, as many as there is room for."""
    ticks: Ticks = []
    room = 0.7 * (span[1] - span[0]) / max(most, 2)
    for percent in _PERCENTS:
        position = float(along_axis(percent, "weibull"))
        if span[0] <= position <= span[1] and all(abs(position - other) >= room for other, _ in ticks):
            ticks.append((position, f"{percent:g}"))
    return sorted(ticks)


def date_ticks(span: Range, most: float) -> Ticks:
    low, high = np.clip(span, *_DATED).tolist()
    choices = [
        (unit, seconds, count, style) for unit, seconds, counts, style in _CALENDAR for count in counts
    ]
    unit, _, count, style = next(
        (choice for choice in choices if (high - low) / (choice[1] * choice[2]) <= max(most, 2)), choices[-1]
    )
    first, last = np.array([low, high]).astype("datetime64[s]").astype(f"datetime64[{unit}]").astype(int)
    origin = 1970 if unit == "Y" else 0
    counted = np.arange(first - (first + origin) % count, last + 1, count)
    moments = counted.astype(f"datetime64[{unit}]").astype("datetime64[s]").astype(float).tolist()
    return [(moment, _date(moment, style)) for moment in moments if low <= moment <= high]


def category_ticks(span: Range, most: float, names: Sequence[str]) -> Ticks:
    """Every name where they fit, and otherwise evenly spaced ones."""
    first, last = max(math.ceil(span[0]), 0), min(math.floor(span[1]), len(names) - 1)
    every = max(1, math.ceil((last - first + 1) / max(most, 1)))
    return [(row, names[row]) for row in range(math.ceil(first / every) * every, last + 1, every)]


def without_shared_start(ticks: Ticks) -> Ticks:
    """Depot bus 41 and Depot bus 47 become 41 and 47."""
    letters = zip(*(name for _, name in ticks), strict=False) if len(ticks) > 1 else ()
    shared = "".join(each[0] for each in takewhile(lambda each: len(set(each)) == 1, letters))
    cut = max(map(shared.rfind, " -_/.")) + 1
    return [(position, name[cut:] or name) for position, name in ticks]


def value_text(position: float, *, log: Scale = False, date: bool = False) -> str:
    """The value at a position along an axis, for the hover read-out."""
    if date and _DATED[0] < position < _DATED[1]:
        return _date(position, "%d %b %Y")
    if log == "weibull":
        return wording.number(-100 * math.expm1(-(10 ** min(position, 2))), digits=4)
    return wording.number((math.inf if position > 300 else 10**position) if log else position, digits=4)


def _date(seconds: float, style: str) -> str:
    return (_EPOCH + timedelta(seconds=seconds)).strftime(style).removeprefix("0")


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * multiple for multiple in (1, 2, 5, 10, 20) if power * multiple >= least)

"""Lengths of repairs, which people write in whatever unit suits each: 45 min, 2 hrs, 1d 4h 30m."""

import math
import re

import numpy as np

from core.importing.recipe import DecimalMark
from core.importing.spelling.numbers import Numbers, read_numbers
from core.importing.spelling.vocabulary import time_unit
from core.importing.table import SourceColumn, once_per_column

_SECONDS = {"weeks": 604_800, "days": 86_400, "hours": 3600, "minutes": 60, "m": 60, "seconds": 1, "s": 1}
_PIECE = re.compile(r"(\d{1,9}(?:[.,]\d\d?)?) ?([^\W\d_]+)[., ]*")
_DURATION = re.compile(
    rf"(?P<pieces>(?:{_PIECE.pattern})*)(?P<clock>\d{{1,9}}:[0-5]\d(?::[0-5]\d)?)?(?(clock)(?:\.\d+)?)"
)


def is_duration(text: str) -> bool:
    return not math.isnan(_seconds(text))


@once_per_column
def read_durations(column: SourceColumn, mark: DecimalMark, unit: str) -> Numbers:
    """`unit` is the header's. Without it, bare numbers have the unit of the others if those are most."""
    numbers = read_numbers(column, mark)
    if not unit and column.share(is_duration) >= 0.5:
        unit = numbers.unit or "hours"
    if (numbers.unit in ("", unit) and not numbers.unreadable.any()) or (unit or "hours") not in _SECONDS:
        return numbers
    spelt = np.fromiter(column.each(_seconds), float)[column.codes] / _SECONDS[unit or "hours"]
    if np.isnan(spelt).all():
        return numbers
    values = np.where(np.isnan(spelt), numbers.values, spelt)
    return Numbers(values, numbers.unreadable & np.isnan(values), unit)


def _seconds(text: str) -> float:
    if not 0 < len(text) < 60 or not (found := _DURATION.fullmatch(text)):
        return math.nan
    clock = found["clock"].split(":") if found["clock"] else ()
    return sum(int(part) * size for part, size in zip(clock, (3600, 60, 1), strict=False)) + sum(
        float(number.replace(",", ".")) * _SECONDS.get(time_unit(name) or name.lower(), math.nan)
        for number, name in _PIECE.findall(found["pieces"])
    )

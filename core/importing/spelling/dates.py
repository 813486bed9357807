"""Dates and times of day in any usual spelling.

Cells that differ only in their digits share a shape. Each shape is understood once, and its digits
are then read for all its cells together, which keeps a million timestamps quick.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from numpy.typing import NDArray

from core.importing.recipe import DateOrder
from core.importing.spelling.calendar_words import FILLERS, ZONES, month_named
from core.importing.spelling.vocabulary import is_missing
from core.importing.table import SourceColumn, once_per_column
from core.runtime.arrays import Flags, Floats
from core.runtime.progress import checkpoint

Moments = NDArray[np.datetime64]
Span = tuple[int, int]

DAY = 86_400
_BLOCK, _LONGEST = 10_000, 64
_ZEROS = str.maketrans("123456789\xa0\u202f", "000000000  ")
_AFTER_TIME = (
    r"\s*(?P<half>[ap]\.? ?m\b\.?)?\s*(?P<zone>\b[a-z]{2,4}\b|z)?"
    r"\s*(?:(?P<sign>[+-])(?P<zone_hour>00?)(?::?(?P<zone_minute>00))?(?!0))?"
)
_TIMES = [
    re.compile(pattern + _AFTER_TIME, re.IGNORECASE)
    for pattern in (
        r"(?P<before>上午|下午|午前|午後|오전|오후)? ?(?<!0)(?P<hour>00?)[:h](?P<minute>00)(?!0)"
        r"(?::(?P<second>00)(?:[.,:]0+)?)?",
        r"(?<=0{8}[T ])(?P<hour>00)(?P<minute>00)(?P<second>00)?",
        r"(?<=^0{8})(?P<hour>00)(?P<minute>00)(?P<second>00)$",
        r"(?:(?<=[-./]00 )|(?<=0000 ))(?P<hour>00?)\.(?P<minute>00)(?:\.(?P<second>00)(?:\.0+)?)?(?![.0])",
        r"(?<![0.:/-])(?P<hour>00?)(?= ?[ap]m\b)",
    )
]
_SERIAL = re.compile(r"0{5}(?:[.,]0+)?|0{10}|0{13}")
_SERIAL_EPOCH = -25_569 * DAY
# What databases and spreadsheets write for "no date".
_PLACEHOLDER = re.compile(
    r"[0./: -]+|.*\b(9999|0001|1753|1899)\b.*|(1900\D0?1\D0?[01]|0?[01]\D0?[01]\D1900)\b.*|9999.{4}"
)
_FIRST, _SECOND, _THIRD, _SECONDS, _OFFSET, _KIND = range(6)
_NO_DATE, _FIXED, _FREE, _FREE_SHORT, _MOMENT, _TIME_ONLY = range(6)


@dataclass(frozen=True, eq=False)
class Dates:
    moments: Moments
    """For each row, in seconds; NaT where the cell is missing or unreadable."""
    unreadable: Flags


@dataclass(frozen=True)
class DateOrders:
    """The orders of day, month and year that fit a column best. Several, if it cannot tell."""

    fitting: tuple[DateOrder, ...] = ()
    example: str = ""


def is_date(text: str) -> bool:
    """Whether a cell is spelt like a date. A bare number is not, though it can be read as one."""
    shape = text.translate(_ZEROS)
    return not re.fullmatch(r"0*[.,]?0*", shape) and _understand(shape).kind in (_FIXED, _FREE, _FREE_SHORT)


def is_time_of_day(text: str) -> bool:
    return _understand(text.translate(_ZEROS)).kind == _TIME_ONLY


@once_per_column
def orders_of(column: SourceColumn) -> DateOrders:
    parts = _parts(column)
    free = np.flatnonzero(np.isin(parts[_KIND], (_FREE, _FREE_SHORT)))
    orders: tuple[DateOrder, ...] = ("dmy", "mdy", "ymd")
    # The time of day has no say in this, so each day is judged once.
    days = np.array([1e8, 1e4, 1]) @ parts[:_SECONDS, free]
    _, first, counts = np.unique(days, return_index=True, return_counts=True)
    free, counts = free[np.sort(first)], counts[np.argsort(first)]
    parts = parts[:, free]
    parts[_SECONDS] = 0
    read = {order: _seconds(parts, order) for order in orders}
    valid = {order: ~np.isnan(seconds) for order, seconds in read.items()}
    most = max(int(counts[flags].sum()) for flags in valid.values())
    if not most:
        return DateOrders()
    fitting = [order for order in orders if counts[valid[order]].sum() == most]
    # 30/06/21 could be in 2030, but is so only if the dates then lie much closer together.
    spans = {order: np.ptp(read[order][valid[order]]) for order in fitting}
    if (
        "ymd" in fitting
        and len(fitting) > 1
        and spans["ymd"] >= min(spans[order] for order in fitting[:-1]) / 2
    ):
        fitting.remove("ymd")
    differing = ~np.all([read[order] == read[fitting[0]] for order in fitting], axis=0) & valid[fitting[0]]
    if len(fitting) > 1 and not differing.any():
        return DateOrders()
    telling = differing if len(fitting) > 1 else valid[fitting[0]] & ~(valid["dmy"] & valid["mdy"])
    return DateOrders(tuple(fitting), column.texts[free[telling.argmax()]])


@once_per_column
def read_dates(column: SourceColumn, order: DateOrder) -> Dates:
    parts = _parts(column)
    seconds = _seconds(parts, order)
    zoned = ~np.isnan(parts[_OFFSET])
    if zoned.any():
        # The commonest zone becomes the clock, so that dates stay the ones people wrote.
        offsets, position = np.unique(parts[_OFFSET, zoned], return_inverse=True)
        usual = offsets[np.bincount(position, column.counts[zoned]).argmax()]
        seconds[zoned] -= parts[_OFFSET, zoned] - usual
    unread = np.isnan(seconds)
    unreadable = unread.copy()
    unreadable[unread] = [
        not (is_missing(t) or _PLACEHOLDER.fullmatch(t[:_LONGEST])) for t in column.texts[unread]
    ]
    return Dates(moments(seconds)[column.codes], unreadable[column.codes])


def read_times_of_day(column: SourceColumn) -> tuple[Floats, Flags]:
    """Seconds after midnight for each row (0 if missing), and which cells are unreadable."""
    parts = _parts(column)
    timed = np.isin(parts[_KIND], (_TIME_ONLY, _FIXED, _FREE, _FREE_SHORT))
    seconds = np.where(timed, parts[_SECONDS], np.nan)
    digits = 6 if any(len(text) > 4 and text.isdecimal() for text in column.texts[~timed]) else 4
    for index in np.flatnonzero(~timed):
        text = column.texts[index]
        if is_missing(text):
            seconds[index] = 0
        elif re.fullmatch(r"0[.,][0-9]+", text):
            seconds[index] = round(float(text.replace(",", ".")) * DAY)
        elif packed := re.fullmatch(
            r"([01]\d|2[0-4])([0-5]\d)([0-5]\d)?", text.replace(".", "").zfill(digits)
        ):
            seconds[index] = int(packed[1]) * 3600 + int(packed[2]) * 60 + int(packed[3] or 0)
    return np.nan_to_num(seconds)[column.codes], np.isnan(seconds)[column.codes]


def undated(column: SourceColumn) -> Flags:
    """The rows whose cell is empty, or says that there is no date."""
    missing = column.texts[unread := _parts(column)[_KIND] == _NO_DATE]
    found = np.zeros(unread.size, bool)
    found[unread] = list(map(is_missing, missing.tolist()))
    return found[column.codes]


def swapped_cells(column: SourceColumn) -> Flags:
    """For each text, whether a spreadsheet with the wrong locale has made a date of it."""
    parts = _parts(column)
    converted = parts[_KIND] == _FIXED
    left = parts[_FIRST : _SECOND + 1, np.isin(parts[_KIND], (_FREE, _FREE_SHORT))]
    if (
        converted.sum() > 2
        and left.size > 0
        and parts[_THIRD, converted].max() <= 12 < left.max(axis=0).min()
    ):
        return np.asarray(converted)
    return np.zeros(converted.size, bool)


def moments(seconds: Floats) -> Moments:
    known = ~np.isnan(seconds)
    result = np.full(seconds.shape, "NaT", "datetime64[s]")
    result[known] = np.rint(seconds[known]).astype(np.int64)
    return result


def seconds_of(dates: Moments) -> Floats:
    return np.where(np.isnat(dates), np.nan, dates.astype(np.int64))


def written(seconds: float) -> str:
    return str(np.datetime64(round(seconds), "s")).replace("T", " ").removesuffix(" 00:00:00")


@dataclass(frozen=True)
class _Shape:
    kind: int = _NO_DATE
    date: tuple[Span | int, ...] = ()
    """Where each part's digits lie, or its value: year, month and day if the kind is fixed."""
    time: re.Match[str] | None = None


@lru_cache(4096)
def _understand(shape: str) -> _Shape:
    if len(shape) > _LONGEST or "0" not in shape:
        return _Shape()
    if _SERIAL.fullmatch(shape):
        return _Shape(_MOMENT)
    time = next(filter(None, (pattern.search(shape) for pattern in _TIMES)), None)
    if time:
        if time["zone"] and time["zone"].upper() not in ZONES and time["zone"].casefold() not in FILLERS:
            return _Shape()
        shape = shape[: time.start()] + " " * len(time[0]) + shape[time.end() :]
    if re.search(r"[^\w\s./,:'’()-]|^\s*-", shape):
        return _Shape()
    words = [word.casefold() for word in re.findall(r"[^\W\d_]+", shape)]
    if not all(month_named(word) or word in FILLERS for word in words):
        return _Shape()
    month = next(filter(None, map(month_named, reversed(words))), 0)
    runs = [found.span() for found in re.finditer("0+", shape)]
    sizes = tuple(stop - start for start, stop in runs)
    match tuple(2 if size == 1 else size for size in sizes), bool(month):
        case (), False if time:
            return _Shape(_TIME_ONLY, (), time)
        case (8,), False:
            at = runs[0][0]
            return _Shape(_FIXED, ((at, at + 4), (at + 4, at + 6), (at + 6, at + 8)), time)
        case (4, 2, 2), False:
            return _Shape(_FIXED, tuple(runs), time)
        case (2, 2, 4), False:
            return _Shape(_FREE, tuple(runs), time)
        case (2, 2, 2), False if sizes[2] == 2:
            return _Shape(_FREE_SHORT, tuple(runs), time)
        case (2, 4 | 2), True:
            return _Shape(_FIXED, (runs[1], month, runs[0]), time)
        case (4, 2), True:
            return _Shape(_FIXED, (runs[0], month, runs[1]), time)
        case (4,), True:
            return _Shape(_FIXED, (runs[0], month, 1))
        case (4, 2), False if re.fullmatch(r"0{4}([-/]00|年00?月)", shape):
            return _Shape(_FIXED, (*runs, 1))
        case (2, 4), False if "/" in shape:
            return _Shape(_FIXED, (runs[1], runs[0], 1))
    return _Shape()


@once_per_column
def _parts(column: SourceColumn) -> Floats:
    """For each distinct text: the date's three numbers, its time, its zone's offset and its kind."""
    parts = np.zeros((6, column.texts.size))
    parts[_OFFSET] = np.nan
    for start in range(0, column.texts.size, _BLOCK):
        checkpoint()
        texts = column.texts[start : start + _BLOCK]
        shapes = _shapes(texts.tolist())
        by_shape = np.split(np.argsort(shapes.codes, kind="stable"), np.cumsum(shapes.counts)[:-1])
        for spelling, rows in zip(shapes.texts, by_shape, strict=True):
            shape = _understand(spelling[: _LONGEST + 1])
            at = start + rows
            parts[_KIND, at] = shape.kind
            if shape.kind == _MOMENT:
                number = np.array([float(text.replace(",", ".")) for text in texts[rows]])
                since_1970 = np.where(number < 1e12, number, number / 1000)
                parts[_SECONDS, at] = np.where(number < 1e5, number * DAY + _SERIAL_EPOCH, since_1970)
            elif shape.kind != _NO_DATE:
                letters = texts[rows].astype(f"U{len(spelling)}").view(np.int32).reshape(rows.size, -1)
                number_at = partial(_number_at, letters)
                for index, part in enumerate(shape.date):
                    parts[index, at] = part if isinstance(part, int) else number_at(part)
                if shape.time:
                    parts[_SECONDS, at], parts[_OFFSET, at] = _clock(shape.time, number_at)
    return parts


def _shapes(texts: list[str]) -> SourceColumn:
    shapes = "\0".join(texts).translate(_ZEROS).split("\0")
    if shapes.count(shapes[-1]) == len(texts):
        return SourceColumn(np.array(shapes[-1:], dtype=object), np.zeros(len(texts), np.intp))
    return SourceColumn.of(shapes)


def _number_at(letters: NDArray[np.int32], span: Span) -> Floats:
    start, stop = span
    return (letters[:, start:stop] - ord("0")) @ 10.0 ** np.arange(stop - start)[::-1]


def _clock(time: re.Match[str], number_at: Callable[[Span], Floats]) -> tuple[Floats, Floats | float]:
    named = time.groupdict()
    hour, minute, second, zone_hour, zone_minute = (
        number_at(time.span(name) if named.get(name) else (0, 0))
        for name in ("hour", "minute", "second", "zone_hour", "zone_minute")
    )
    if half := named["half"] or named.get("before"):
        hour = hour % 12 + 12 * (half[0] in "pP" or half in ("下午", "午後", "오후"))
    seconds = hour * 3600 + minute * 60 + second
    seconds[(seconds > DAY) | (minute > 59) | (second > 60)] = np.nan
    if named["sign"]:
        return seconds, (zone_hour * 3600 + zone_minute * 60) * (-1 if named["sign"] == "-" else 1)
    return seconds, ZONES.get((named["zone"] or "").upper(), np.nan) * 3600


def _seconds(parts: Floats, order: DateOrder) -> Floats:
    """Seconds since 1970, and NaN for what is no date when read in this order."""
    first, second, third, seconds, _, kind = parts
    as_written = (kind == _FIXED) | (order == "ymd")
    year = np.where(as_written, first, third)
    month = np.where(as_written | (order == "dmy"), second, first)
    day = np.where(as_written, third, first if order == "dmy" else second)
    year = np.where(year < 100, year + np.where(year < 50, 2000, 1900), year)
    months = ((year - 1970) * 12 + month - 1).astype(np.int64).astype("datetime64[M]")
    opens, closes = (edge.astype("datetime64[D]").astype(np.int64) for edge in (months, months + 1))
    valid = (
        (month >= 1) & (month <= 12) & (day >= 1) & (opens + day <= closes) & (year > 1800) & (year < 2200)
    )
    valid &= np.isin(kind, (_FIXED, _FREE, _FREE_SHORT)) & ~np.isin(
        opens + day - 1, (-25_568, -25_569, -25_567)
    )
    return np.where(kind == _MOMENT, seconds, np.where(valid, (opens + day - 1) * DAY + seconds, np.nan))

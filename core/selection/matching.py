"""Which systems, orders and ages meet a selection."""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from core.history.dating import Dating
from core.history.fleet import DATE, MODE, PART, SEVERITY, Event
from core.runtime import wording
from core.runtime.arrays import Flags, Floats
from core.runtime.errors import InputError
from core.selection.facts import SYSTEM, Fact, Rows, fact_for, held_fact, is_order, nearest
from core.selection.selection import Condition, Selection, shown

_DAY = np.timedelta64(86_400, "s")
_MOST_REMEMBERED = 8
_COMPARISONS = {">": np.greater, ">=": np.greater_equal, "<": np.less, "<=": np.less_equal}


@dataclass(frozen=True, eq=False)
class Match:
    systems: Flags
    dropped: Flags
    """For each row, whether it is an order that stops counting."""
    first: Floats
    last: Floats
    """For each system, the ages between which it is looked at."""


def match(rows: Rows, selection: Selection) -> Match:
    systems, dropped = np.ones(len(rows.names), bool), np.zeros(rows.time.size, bool)
    for column, condition in conditions_of(rows, selection):
        fails = ~meeting(column, condition)[column.codes]
        if column.of_assets:
            systems[rows.system[fails]] = False
        elif rows.is_counted:
            raise InputError(
                f"“{column.header}” differs from row to row, and this data has only counts by interval. "
                "Choose by a fact about the assets, or by a period."
            )
        else:
            dropped |= fails & _concerned(rows, column)
    return Match(systems, dropped, *_period(rows, selection))


def conditions_of(rows: Rows, selection: Selection) -> Iterator[tuple[Fact, Condition]]:
    """All but the period, each with its column."""
    for held, values in ((SYSTEM, selection.systems), (MODE, selection.modes), (PART, selection.parts)):
        if values:
            yield held_fact(rows, held), Condition(held, "=", values)
    for condition in selection.where:
        yield fact_for(rows, condition), condition


def meeting(column: Fact, condition: Condition) -> Flags:
    """For each of the column's levels."""
    if (meets := column.met.get(condition)) is None:
        if len(column.met) >= _MOST_REMEMBERED:
            column.met.clear()
        meets = column.met[condition] = _meeting(column, condition)
    return meets


def _meeting(column: Fact, condition: Condition) -> Flags:
    if condition.is_comparison:
        return _compared(column, condition)
    meets = np.zeros(column.levels.size, bool)
    if "~" in condition.operator:
        for word in map(str.casefold, condition.values):
            meets |= np.array([word in text for text in column.folded], bool)
    else:
        exact = set(condition.values)
        if column.levels.dtype == object:
            meets = np.fromiter((text in exact for text in column.levels.tolist()), bool, meets.size)
            exact -= set(column.levels[meets & (column.counts > 0)].tolist())
        for value in exact:
            meets |= equal_to(column, value)
    return ~meets if condition.operator[0] == "!" else meets


def equal_to(column: Fact, value: str) -> Flags:
    """The levels that are written so; failing that, in another case, or as the same number."""
    if not value:
        return column.is_blank
    number, is_used = _number(value), column.counts > 0
    if column.levels.dtype != object:
        close: Flags = np.isclose(column.levels, number, rtol=1e-14, atol=0)
        return close
    equal: Flags = column.levels == value
    if not (equal & is_used).any():
        folded = value.casefold()
        equal = np.fromiter((text == folded for text in column.folded), bool, equal.size)
    if not (equal & is_used).any() and not math.isnan(number) and column.held_as != SYSTEM:
        equal = column.numbers == number
    return equal


def absence(column: Fact, condition: Condition) -> str:
    """Sentences on the values that no cell has, with the nearest that some have. Empty if there are none."""
    if condition.operator not in ("=", "!="):
        return ""
    used = column.counts > 0
    cells = set(column.levels[used].tolist())
    lost = [it for it in condition.values if it not in cells and not (equal_to(column, it) & used).any()]
    if not lost:
        return ""
    known, names = column.commonest(), wording.listed(map(shown, lost), last="or")
    near = nearest(lost[0], known)
    hint = f"Did you mean {wording.listed(map(shown, near), last='or')}? " * bool(near)
    if column.held_as == MODE:
        return (
            f"No failure has the mode {names}. {hint}The modes are {wording.listed(filter(None, known), 12)}."
        )
    holds = wording.listed(filter(None, known), 12) or "nothing"
    return f"No {column.subject} has {names} in “{column.header}”, which holds {holds}. {hint}".strip()


def span_of(text: str) -> tuple[np.datetime64, np.datetime64]:
    """The first and last days of 2024, 2024-03 or 2024-03-31."""
    if re.fullmatch(r"[1-9][0-9]{3}(-[0-9]{2}){0,2}", text):
        with suppress(ValueError):
            start = np.datetime64(text)
            return start.astype("datetime64[D]"), (start + 1).astype("datetime64[D]") - 1
    raise InputError(f"“{text}” is not a date. Write it like 2024-12-31, 2024-12 or 2024.")


def limit_of(text: str) -> float:
    if math.isnan(number := _number(text)):
        raise InputError(f"“{text}” is not a number. Write it like 1250.5.")
    return number


def last_day(rows: Rows) -> np.datetime64:
    """Of the records. An end at midnight belongs to the day before, unless all moments are bare dates."""
    seconds = rows.started[rows.system].astype(float) + rows.time * _days_per_unit(rows) * 86_400
    if DATE in rows.columns and not np.isnan(rows.columns[DATE]).all():
        seconds = rows.columns[DATE]
    moments = np.rint(seconds[~np.isnan(seconds)]).astype(np.int64)
    has_times = rows.is_counted or bool(np.any(moments % 86_400))
    return np.datetime64((int(moments.max()) - has_times) // 86_400, "D")


def first_of_last_months(rows: Rows, months: int) -> np.datetime64:
    after = last_day(rows) + 1
    month = after.astype("datetime64[M]")
    earlier = (month - months).astype("datetime64[D]") + (after - month.astype("datetime64[D]"))
    day: np.datetime64 = min(earlier, (month - months + 1).astype("datetime64[D]"))
    return day


def _number(text: str) -> float:
    with suppress(ValueError):
        if math.isfinite(number := float(text)):
            return number
    return math.nan


def _compared(column: Fact, condition: Condition) -> Flags:
    operator, value, used = condition.operator, condition.values[0], column.counts > 0
    if column.holds_dates:
        first, last = span_of(value)
        compared: Flags = _COMPARISONS[operator](column.days, first if operator in (">=", "<") else last)
    elif np.isnan(column.numbers[used]).all():
        examples = wording.listed(map(shown, column.commonest(3)))
        raise InputError(f"“{column.header}” holds no numbers or dates to compare, but {examples}.")
    else:
        compared = _COMPARISONS[operator](column.numbers, limit_of(value))
    return compared


def _concerned(rows: Rows, column: Fact) -> Flags:
    """The orders that a column speaks of. Preventive work has no cause, and a service reaches every part."""
    failed: Flags = rows.event == Event.FAILURE.value
    filled = (rows.event == Event.PM.value) & ~column.is_blank[column.codes]
    if column.held_as in (MODE, SEVERITY) or not filled.any():
        return failed
    return failed | filled if column.header == PART else is_order(rows)


def _period(rows: Rows, chosen: Selection) -> tuple[Floats, Floats]:
    count = len(rows.names)
    first = np.full(count, -np.inf if chosen.from_age is None else chosen.from_age)
    last = np.full(count, np.inf if chosen.to_age is None else chosen.to_age)
    days = [np.datetime64(chosen.from_date)] if chosen.from_date else []
    days += [first_of_last_months(rows, chosen.last_months)] if chosen.last_months else []
    # An event stamped 00:00 belongs to the day that begins, but an interval that ends then does not.
    if days:
        first = np.maximum(first, _ages_at(rows, max(days).astype("datetime64[s]"), -0.5))
    if chosen.to_date:
        midnight = np.datetime64(chosen.to_date, "s") + _DAY
        last = np.minimum(last, _ages_at(rows, midnight, 0.5 if rows.is_counted else -0.5))
    return first, last


def _ages_at(rows: Rows, midnight: np.datetime64, seconds: float) -> Floats:
    days_per_unit = _days_per_unit(rows)
    if DATE in rows.columns:
        dating = Dating.of(rows.system, rows.time, rows.columns[DATE], rows.started)
        return dating.ages_on(np.full(len(rows.names), midnight.astype(float) + seconds))
    ages: Floats = ((midnight - rows.started).astype(float) + seconds) / 86_400 / days_per_unit
    return ages


def _days_per_unit(rows: Rows) -> float:
    if not rows.days_per_unit or np.isnat(rows.started).any():
        raise InputError("The dates of some assets are not known, so give the period in ages.")
    return rows.days_per_unit

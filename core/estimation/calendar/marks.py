"""The date or the age of a change, as the user writes it."""

import math
import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from core.estimation.calendar.timeline import Timeline, by_age, by_date
from core.history.fleet import Fleet
from core.runtime import wording
from core.runtime.errors import InputError

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_DATE = re.compile(
    r"(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})(?:[ T](\d{1,2}):(\d\d)(?::(\d\d))?)?|(\d{4})-(\d{1,2})"
)
_GROUPED = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
MONTH_NAMES = (
    "January", "February", "March", "April", "May", "June", "July", "August", "September", "October",
    "November", "December",
)  # fmt: skip


def read_mark(fleet: Fleet, text: str) -> tuple[Timeline, float]:
    """The axis that `text` lies on, and its place there, which is inside the records."""
    text, dated = text.strip(), by_date(fleet)
    if (seconds := _seconds(text)) is not None:
        if dated is None:
            raise InputError(f"The data has no dates, so give the change as an age in {fleet.unit}.")
        if not dated.first < seconds < dated.last:
            raise InputError(
                f"The change on {day_in_words(seconds)} must lie inside the records, which run from "
                f"{day_in_words(dated.first)} to {day_in_words(dated.last)}."
            )
        return dated, seconds
    age, timeline = math.nan, by_age(fleet)
    with suppress(ValueError):
        age = float(text.replace(",", "") if _GROUPED.fullmatch(text) else text)
    as_date = " Write a date as year, month and day: 2024-12-31." if dated else ""
    if not math.isfinite(age):
        raise InputError(f"The change “{text}” is not an age{' or a clear date' * bool(dated)}.{as_date}")
    if not timeline.first < age < timeline.last:
        raise InputError(
            f"The change at age {text} must lie inside the ages observed, which run from "
            f"{wording.number(timeline.first)} to {fleet.duration(timeline.last)}.{as_date}"
        )
    return timeline, age


def moment(seconds: float) -> datetime:
    return _EPOCH + timedelta(seconds=round(seconds))


def day_in_words(seconds: float) -> str:
    when = moment(seconds)
    return f"{when.day} {MONTH_NAMES[when.month - 1]} {when.year}"


def _seconds(text: str) -> float | None:
    """A month stands for its first day."""
    if not (match := _DATE.fullmatch(text)):
        return None
    given = [int(part) for part in match.groups() if part]
    year, month, day, hour, minute, second = given + [0, 0, 1, 0, 0, 0][len(given) :]
    try:
        return (datetime(year, month, day, hour, minute, second, tzinfo=UTC) - _EPOCH).total_seconds()
    except ValueError:
        raise InputError(f"There is no date {text}. Write the year, month and day: 2024-12-31.") from None

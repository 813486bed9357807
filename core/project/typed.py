"""Reading what the user types into a table: one number, or a small history."""

import math
import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

import numpy as np

from core.history.building import build_fleet
from core.history.fleet import COST, DESCRIPTION, Event, Fleet
from core.history.provenance import Provenance
from core.runtime import wording
from core.runtime.arrays import AnyArray, Floats
from core.runtime.errors import InputError
from core.runtime.notes import Note

_TWO_READINGS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?")
_GROUPED_WITH_POINTS = re.compile(r"[-+]?[1-9][0-9]{0,2}(\.[0-9]{3})+(,[0-9]*)?")
_EVENTS = {"failure": Event.FAILURE, "pm": Event.PM, "preventive": Event.PM, "end": Event.END, "start": None}
_LIKE_A_DATE = re.compile(r"[0-9]{1,4}([-/.])\w{1,9}\1[0-9]{1,4}(?<!\.[0-9]{3})(?![\w.,])")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}( [0-9]{2}:[0-9]{2}(:[0-9]{2})?)?")


def typed_number(text: str) -> float:
    """With a decimal point or a decimal comma. What could be read two ways is refused."""
    bare = "".join(text.split()).replace("−", "-")
    if _TWO_READINGS.fullmatch(bare):
        decimal = typable(float(bare.replace(",", ".")))
        raise InputError(f"“{text}” can be read two ways. Type {re.sub('[.,]', '', bare)} or {decimal}.")
    if _GROUPED_WITH_POINTS.fullmatch(bare):
        bare = bare.replace(".", "")
    try:
        value = float(bare.replace(",", "" if _GROUPED.fullmatch(bare) else "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"“{text}” is not a number. Write it like 1250.5." if bare else "Type a number.")
    return value


def typable(value: float, digits: int = 15) -> str:
    """As `typed_number` reads it back: 1.125 is written 1.1250."""
    text = f"{value:.{digits}g}"
    return f"{text}0" if _TWO_READINGS.fullmatch(text) else text


class _Typed(NamedTuple):
    number: int
    system: int
    when: float
    """An age, or a moment in days since 1970."""
    event: Event | None
    """None is the start of service."""
    cost: float
    description: str


def typed_fleet(rows: Sequence[Sequence[str]], time_unit: str = "") -> Fleet:
    """From rows of system, age or date, event, and perhaps cost and description.

    A blank system repeats the one above, and a blank event is a failure. An event may be cut to its
    first letters. With dates, ages are in days.
    """
    positions: dict[str, int] = {}
    typed: list[_Typed] = []
    system, is_dated = "1", has_typed_dates(rows)
    for number, row in enumerate(rows, start=1):
        name, when, word, cost, description = (cell.strip() for cell in (*row, "", "")[:5])
        system = name or system
        if not name + when + word + cost + description:
            continue
        if not when:
            raise InputError(f"Row {number} has no {'date' if is_dated else 'age'}.")
        try:
            time, price = (
                (_typed_day if is_dated else typed_number)(when),
                typed_number(cost) if cost else math.nan,
            )
            position = positions.setdefault(system, len(positions))
            typed.append(_Typed(number, position, time, _event(word), price, description))
        except InputError as error:
            raise InputError(f"Row {number}: {error}") from error
    if not (events := [row for row in typed if row.event is not None]):
        raise InputError("Type the age or the date of a first failure.")
    numbers, systems, times, kinds, costs, descriptions = zip(*events, strict=True)
    columns: dict[str, AnyArray] = {} if np.isnan(costs).all() else {COST: np.array(costs)}
    columns |= {DESCRIPTION: np.array(descriptions, dtype=object)} if any(descriptions) else {}
    starts, details = _starts(typed, list(positions), is_dated)
    if idle := [name for name, position in positions.items() if position not in systems]:
        raise InputError(f"{idle[0]} has only a start. Add its failures, or its end.")
    return build_fleet(
        list(positions),
        systems,
        np.array(times) - starts[list(systems)] * is_dated,
        kinds,
        entry=None if is_dated else starts,
        columns=columns,
        source_rows=numbers,
        provenance=Provenance("Typed history", rows_read=len(typed)),
        **{"time_unit": time_unit, **details},
    )


def has_typed_dates(rows: Sequence[Sequence[str]]) -> bool:
    first = next((row[1].strip() for row in rows if row[1].strip()), "")
    return _LIKE_A_DATE.match(first) is not None


def _typed_day(text: str) -> float:
    try:
        moment = datetime.fromisoformat(text) if _DATE.fullmatch(text) else None
    except ValueError:
        moment = None
    if moment is None:
        raise InputError(
            f"“{text}” is not a date like 2024-12-31. Give every row a date, or every row an age."
        )
    return (moment - datetime(1970, 1, 1)) / timedelta(days=1)


def _starts(typed: Sequence[_Typed], names: Sequence[str], is_dated: bool) -> tuple[Floats, dict[str, Any]]:
    """For each system, the day of its age 0 or else its age at entry; and what dates add to a fleet."""
    given = {row.system: row.when for row in typed if row.event is None}
    for row in typed:
        if row.when < given.get(row.system, -math.inf) or (
            row.event is None and row.when != given[row.system]
        ):
            raise InputError(
                f"Row {row.number} is before the start of {names[row.system]}, or is a second start."
            )
    eve = math.ceil(min(row.when for row in typed if row.event is not None)) - 1 if is_dated else 0
    starts = np.array([given.get(system, eve) for system in range(len(names))], float)
    if not is_dated:
        return starts, {}
    text = (
        f"No start is given for {wording.counted(len(names) - len(given), 'asset')}, so age counts from "
        f"{np.datetime64(eve, 'D')}, just before the first event. Add a row with S for the true start."
    )
    return starts, {
        "started": np.rint(starts * 86_400).astype("datetime64[s]"),
        "time_unit": "days",
        "days_per_unit": 1.0,
        "notes": [Note("assumed-start", text)] * (len(given) < len(names)),
    }


def _event(word: str) -> Event | None:
    for name, event in _EVENTS.items():
        if name.startswith(word.casefold()):
            return event
    raise InputError(f"“{word}” is not an event. Type failure, PM, start or end.")

"""Reading what the user types into a table: one number, or a small history."""

import math
import re
from collections.abc import Sequence

from core.history.building import build_fleet
from core.history.fleet import Event, Fleet
from core.history.provenance import Provenance
from core.runtime.errors import InputError

_TWO_READINGS = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?")
_GROUPED_WITH_POINTS = re.compile(r"[-+]?[1-9][0-9]{0,2}(\.[0-9]{3})+(,[0-9]*)?")
_EVENTS = {"failure": Event.FAILURE, "pm": Event.PM, "preventive": Event.PM, "end": Event.END}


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


def typed_fleet(rows: Sequence[tuple[str, str, str]], time_unit: str = "") -> Fleet:
    """From rows of system, age and event.

    A blank system repeats the one above, and a blank event is a failure. An event may be cut to its
    first letters.
    """
    positions: dict[str, int] = {}
    events: list[tuple[int, float, Event, int]] = []
    system = "1"
    for number, (name, age, word) in enumerate(rows, start=1):
        system = name.strip() or system
        if not (name + age + word).strip():
            continue
        try:
            events.append(
                (positions.setdefault(system, len(positions)), typed_number(age), _event(word), number)
            )
        except InputError as error:
            raise InputError(
                f"Row {number}: {error}" if age.strip() else f"Row {number} has no age."
            ) from error
    if not events:
        raise InputError("Type the age of a first failure.")
    systems, times, kinds, numbers = zip(*events, strict=True)
    origin = Provenance("Typed history", rows_read=len(events))
    return build_fleet(
        list(positions), systems, times, kinds, source_rows=numbers, time_unit=time_unit, provenance=origin
    )


def _event(word: str) -> Event:
    for name, event in _EVENTS.items():
        if name.startswith(word.strip().casefold()):
            return event
    raise InputError(f"“{word}” is not an event. Type failure, PM or end.")

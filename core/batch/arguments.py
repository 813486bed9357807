"""Options and argument types that several commands share."""

import argparse
import json
import math
from contextlib import suppress
from typing import Any

from core.runtime.errors import InputError
from core.runtime.plain import from_plain


def add_common_arguments(parser: argparse.ArgumentParser) -> None:
    """The options of every command that computes something."""
    parser.add_argument("--json", action="store_true", help="print one JSON document instead of tables")
    parser.add_argument("--level", type=proportion, help="confidence level (default 0.95)")
    parser.add_argument("--seed", type=whole_number, help="seed of all random draws (default 0)")


def add_calendar_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--period", choices=("month", "quarter", "year"), help="for a history with dates")
    parser.add_argument("--change", metavar="DATE|AGE", help="compare the failure rates before and after it")


def given(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    """The options that the user set, so that defaults live in one place: the settings classes."""
    return {name: value for name in names if (value := getattr(arguments, name, None)) is not None}


def comma_list(text: str) -> tuple[str, ...]:
    return tuple(item.strip() for item in text.split(",") if item.strip())


def finite_number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"“{text}” is not a number")
    return value


def positive_number(text: str) -> float:
    if (value := finite_number(text)) <= 0:
        raise argparse.ArgumentTypeError(f"{text} is not above 0")
    return value


def proportion(text: str) -> float:
    if not 0 < (value := finite_number(text)) < 1:
        raise argparse.ArgumentTypeError(f"{text} is not between 0 and 1; write 95% as 0.95")
    return value


def whole_number(text: str) -> int:
    if not text.strip().isdecimal():
        raise argparse.ArgumentTypeError(f"“{text}” is not a whole number of 0 or more")
    return int(text)


def text_assignment(text: str) -> tuple[str, str]:
    """NAME=VALUE, split at the first equals sign."""
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise argparse.ArgumentTypeError(f"“{text}” is not of the form NAME=VALUE")
    return name.strip(), value.strip()


def number_assignment(text: str) -> tuple[str, float]:
    """NAME=NUMBER, split at the last equals sign, since a level's name is `column=level`."""
    name, equals, value = text.rpartition("=")
    if not equals or not name.strip():
        raise argparse.ArgumentTypeError(f"“{text}” is not of the form NAME=NUMBER")
    return name.strip(), finite_number(value)


def as_typed(kind: type[Any], name: str, text: str) -> object:
    """The first reading of `text` that the setting accepts: as JSON, as it stands, or as a list."""
    readings: list[object] = [text, comma_list(text)]
    with suppress(ValueError):
        readings.insert(0, json.loads({"yes": "true", "no": "false"}.get(text, text)))
    for reading in readings:
        with suppress(InputError):
            from_plain(kind, {name: reading})
            return reading
    return readings[0]

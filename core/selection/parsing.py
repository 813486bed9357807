"""Conditions as people write them: `Site=North,South`, `Text~leak`, `Cost>500`, `last 12 months`."""

import csv
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, cast

from core.history.fleet import MODE, PART, Fleet
from core.runtime.errors import InputError
from core.selection.facts import AGE, DAY, SYSTEM, fact, find_header, require_header
from core.selection.matching import equal_to, limit_of, span_of
from core.selection.selection import Condition, Operator, Selection

Where = str | Iterable[str] | Mapping[str, Any]
"""One condition, several, or columns with the value or the values to keep."""
Names = str | int | Iterable[str | int]
"""Several, or one text with commas."""

FIELD_FOR = {SYSTEM: "systems", MODE: "modes", PART: "parts"}
"""The columns whose values a selection holds in a field of their own."""
_OPERATOR = re.compile(r"!=|!~|>=|<=|==|[=~<>]")
_LAST_MONTHS = re.compile(r"last\s+(?:([0-9]{1,4})\s*)?(month|year)s?", re.IGNORECASE)
_BLANKS = ("(blank)", "(empty)")
_FORMS = 'COLUMN=A,B, COLUMN!=A, COLUMN~word, COLUMN>N, COLUMN<N or "last 12 months"'


def names_in(given: Names) -> tuple[str, ...]:
    items = given.split(",") if isinstance(given, str) else given if isinstance(given, Iterable) else [given]
    return tuple(name for item in items if (name := str(item).strip()))


def written_conditions(where: Where | None) -> tuple[str, ...]:
    if isinstance(where, Mapping):
        cells = {name: it if isinstance(it, list | tuple | set) else [it] for name, it in where.items()}
        return tuple(Condition(str(name), "=", tuple(map(str, it))).written() for name, it in cells.items())
    texts = () if where is None else tuple(where) if isinstance(where, list | tuple) else (where,)
    if not all(isinstance(text, str) for text in texts):
        raise InputError(f"Give each condition as text: {_FORMS}.")
    return cast(tuple[str, ...], texts)


def with_written(selection: Selection, fleet: Fleet, where: Where | None) -> Selection:
    """`selection`, and these conditions too."""
    for text in written_conditions(where):
        if recent := _LAST_MONTHS.fullmatch(text.strip()):
            if not (months := int(recent[1] or 1) * (12 if recent[2].lower() == "year" else 1)):
                raise InputError(f"“{text}” is no time at all. Give one month or more.")
            selection = replace(selection, last_months=min(months, selection.last_months or months))
        else:
            selection = with_condition(selection, fleet, _condition(fleet, text))
    return selection


def with_condition(selection: Selection, fleet: Fleet, condition: Condition) -> Selection:
    """One on the date or the age becomes the period, since the time outside it must not count either."""
    header, held = require_header(fleet, condition.column)
    condition = replace(condition, column=header)
    if not condition.values or (condition.operator not in ("=", "!=") and not all(condition.values)):
        raise InputError(f"Give a value for “{header}”.")
    if held == DAY:
        return _with_dates(selection, condition)
    if held == AGE and condition.is_comparison:
        return _with_ages(selection, condition)
    name = FIELD_FOR.get(held) if held != PART or header == PART else None
    if name and condition.operator == "=" and not getattr(selection, name):
        if name == "parts" and not fleet.parts_are_named:
            return replace(selection, where=(*selection.where, condition))
        if set(condition.values) <= set(fact(fleet, header).commonest()):
            return replace(selection, **cast(Any, {name: condition.values}))
    return replace(selection, where=tuple(dict.fromkeys((*selection.where, condition))))


def _condition(fleet: Fleet, text: str) -> Condition:
    """A header may itself hold an operator, and a cell a comma."""
    splits = [found for found in _OPERATOR.finditer(text) if text[: found.start()].strip()]
    if not splits:
        raise InputError(f"“{text}” is not a condition. Write {_FORMS}.")
    split = next((it for it in splits if find_header(fleet, text[: it.start()].strip())), splits[0])
    header, held = require_header(fleet, text[: split.start()].strip())
    operator, rest = cast(Operator, split[0].replace("==", "=")), text[split.end() :].strip()
    values: tuple[str, ...] = (rest,)
    if operator[0] not in "<>" and rest:
        is_one_cell = "," in rest and held not in (DAY, PART) and equal_to(fact(fleet, header), rest).any()
        if not is_one_cell:
            values = _cells(rest)
    return Condition(header, operator, values)


def _cells(text: str) -> tuple[str, ...]:
    try:
        cells = next(csv.reader([text], skipinitialspace=True))
    except csv.Error:
        return (text,)
    cells = cells if '"' in text else [cell.strip() for cell in cells if cell.strip()]
    return tuple("" if cell.casefold() in _BLANKS else cell for cell in cells)


def _with_dates(selection: Selection, condition: Condition) -> Selection:
    if condition.operator[0] == "!" or len(condition.values) > 1:
        raise InputError(f"“{condition.column}” holds the dates, so it takes one period: use =, > or <.")
    first, last = span_of(condition.values[0])
    since = {">": last + 1, "<": "", "<=": ""}.get(condition.operator, first)
    until = {"<": first - 1, ">": "", ">=": ""}.get(condition.operator, last)
    return replace(
        selection,
        from_date=max(selection.from_date, str(since)),
        to_date=min(filter(None, (selection.to_date, str(until))), default=""),
    )


def _with_ages(selection: Selection, condition: Condition) -> Selection:
    age = limit_of(condition.values[0])
    if condition.operator in (">=", "<") and age:
        age = math.nextafter(age, -math.inf)
    if condition.operator[0] == ">":
        return replace(
            selection, from_age=age if selection.from_age is None else max(age, selection.from_age)
        )
    return replace(selection, to_age=age if selection.to_age is None else min(age, selection.to_age))

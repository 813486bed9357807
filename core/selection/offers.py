"""What there is to choose from in building a selection by hand."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from core.history.asset_kinds import kinds_of
from core.history.fleet import DESCRIPTION, ORDER, PART, Fleet
from core.selection.facts import AGE, DAY, KIND, fact, headers, require_header
from core.selection.parsing import FIELD_FOR
from core.selection.selection import OPERATORS, Operator, Selection

Test = Operator | Literal["last"]

_MOST_CATEGORIES = 30
_ON_DATES: dict[Test, str] = {">=": "is on or after", "<=": "is on or before"}


@dataclass(frozen=True)
class Offer:
    tests: dict[Test, str]
    """With their words, the likeliest first."""
    cells: tuple[tuple[str, int], ...] = ()
    """Commonest first, each with the number of systems or orders that have it."""
    effect: str = "Only this time counts, for failures and for time in service alike."
    on_dates: bool = False

    @property
    def example(self) -> str:
        return "2024-12-31, 2024-12 or 2024" if self.on_dates else "1250.5"


def columns_on_offer(fleet: Fleet) -> list[str]:
    found = headers(fleet)
    is_guessed = KIND not in map(str.casefold, found) and kinds_of(fleet).are_guessed
    return [*[KIND] * (is_guessed and kinds_of(fleet).count > 1), *found]


def offer_for(fleet: Fleet, header: str) -> Offer:
    _, held = require_header(fleet, header)
    if held == DAY:
        return Offer({"last": "is in the last", **_ON_DATES, "=": "is in"}, on_dates=True)
    if held == AGE:
        return Offer({">": OPERATORS[">"], "<=": OPERATORS["<="]})
    column = fact(fleet, header)
    is_filled = (column.counts > 0) & ~column.is_blank
    tests: dict[Test, str] = {test: OPERATORS[test] for test in ("=", "!=", "~", "!~")}
    effect = (
        "A fact about assets: the others are left out."
        if column.of_assets
        else "A fact about orders: the others do not count, but every asset keeps its time in service."
    )
    compared: dict[Test, str] = {test: OPERATORS[test] for test in (">", ">=", "<", "<=")}
    if column.holds_dates:
        return Offer(_ON_DATES | {"~": tests["~"]}, effect=effect, on_dates=True)
    if column.holds_numbers and column.levels.dtype != object and is_filled.sum() > _MOST_CATEGORIES:
        return Offer(compared, effect=effect)
    if held == DESCRIPTION:
        tests = {"~": tests["~"], "!~": tests["!~"], **tests}
    elif column.holds_numbers:
        is_amount = is_filled.sum() > _MOST_CATEGORIES and not column.of_assets and held != ORDER
        tests = compared | tests if is_amount else tests | compared
    counts = np.sort(column.counts)[::-1].tolist()
    return Offer(tests, tuple(zip(column.commonest(), counts, strict=False)), effect)


def taken_out(
    selection: Selection, fleet: Fleet, header: str, test: Test
) -> tuple[tuple[str, ...], Selection]:
    """The values that the selection already has for this column and test, and the selection without them."""
    if test not in ("=", "!="):
        return (), selection
    held = require_header(fleet, header)[1]
    name = FIELD_FOR.get(held) if test == "=" and (held != PART or header == PART) else None
    if name and getattr(selection, name):
        return getattr(selection, name), replace(selection, **{name: ()})  # type: ignore[arg-type]
    for condition in selection.where:
        if (condition.column, condition.operator) == (header, test):
            return condition.values, replace(
                selection, where=tuple(it for it in selection.where if it != condition)
            )
    return (), selection

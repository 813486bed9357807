"""The one value that says which assets and orders are meant."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from core.history.fleet import PART
from core.runtime import wording

Operator = Literal["=", "!=", "~", "!~", ">", ">=", "<", "<="]
OPERATORS: dict[Operator, str] = {
    "=": "is",
    "!=": "is not",
    "~": "contains",
    "!~": "does not contain",
    ">": "is over",
    ">=": "is at least",
    "<": "is under",
    "<=": "is at most",
}


@dataclass(frozen=True)
class Condition:
    column: str
    """The file's header."""
    operator: Operator
    values: tuple[str, ...]
    """Any one of them will do. A comparison has one: a number, or a date as 2024-12-31."""

    @property
    def is_comparison(self) -> bool:
        return self.operator[0] in "<>"

    def describe(self) -> str:
        values = self.values[0] if self.is_comparison else _any_of(self.values)
        return f"{self.column} {OPERATORS[self.operator]} {values}"

    def written(self) -> str:
        """As `--where` takes it."""
        return f"{self.column}{self.operator}{','.join(map(_quoted, self.values))}"


@dataclass(frozen=True)
class Selection:
    """All of its choices must hold. An empty one lets everything through."""

    systems: tuple[str, ...] = ()
    modes: tuple[str, ...] = ()
    parts: tuple[str, ...] = ()
    """The unnamed rest is the empty name."""
    where: tuple[Condition, ...] = ()
    from_age: float | None = None
    """An event exactly at this age belongs to the time before, unless the records begin there."""
    to_age: float | None = None
    from_date: str = ""
    """As 2024-12-31. Both dates are included."""
    to_date: str = ""
    last_months: int | None = None
    """Of the records, so that it moves on with each newer export."""

    @property
    def is_active(self) -> bool:
        return self != Selection()

    @property
    def needs_parts(self) -> bool:
        return bool(self.parts) or any(condition.column == PART for condition in self.where)

    def describe(self, unit: str) -> str:
        return "; ".join(text for text, _ in self.choices(unit))

    def choices(self, unit: str) -> Iterator[tuple[str, "Selection"]]:
        """Each choice in words, with the selection that is left without it."""
        if self.systems:
            yield f"asset {wording.listed(self.systems, last='or')}", replace(self, systems=())
        for condition in self.where:
            others = tuple(other for other in self.where if other != condition)
            yield condition.describe(), replace(self, where=others)
        if self.modes:
            yield f"failure mode {_any_of(self.modes)}", replace(self, modes=())
        if self.parts:
            yield f"part {_any_of(self.parts)}", replace(self, parts=())
        if self.from_age is not None:
            yield f"ages over {self.from_age:,.12g} {unit}", replace(self, from_age=None)
        if self.to_age is not None:
            yield f"ages up to {self.to_age:,.12g} {unit}", replace(self, to_age=None)
        if self.from_date:
            yield f"from {self.from_date}", replace(self, from_date="")
        if self.to_date:
            yield f"until {self.to_date}", replace(self, to_date="")
        if self.last_months:
            months = "month" if self.last_months == 1 else f"{self.last_months:,} months"
            yield f"the last {months} of the records", replace(self, last_months=None)


def shown(cell: str) -> str:
    return f"“{cell}”" if cell else "(blank)"


def _any_of(cells: tuple[str, ...]) -> str:
    return wording.listed(map(shown, cells), last="or")


def _quoted(cell: str) -> str:
    is_plain = cell and cell == cell.strip() and not set(cell) & set(',"=\r\n')
    return cell if is_plain else '"' + cell.replace('"', '""') + '"'

"""The user's corrections to the data, each a small named piece of plain data.

`rows` count the imported fleet's rows from 0, followed by the added events in the order of adding.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from core.history.fleet import Event

Value = str | float


@dataclass(frozen=True)
class AddEvent:
    """A system that does not exist yet is created."""

    system: str
    time: float
    event: Event
    values: Mapping[str, Value] = field(default_factory=dict)
    """By column. The others are missing."""


@dataclass(frozen=True)
class ChangeEvent:
    row: int
    system: str
    time: float
    event: Event


@dataclass(frozen=True)
class SetValue:
    rows: tuple[int, ...]
    column: str
    value: Value | None
    """None is a missing value."""


@dataclass(frozen=True)
class Exclude:
    """The rows stay in the table, but no analysis sees them. Excluding an end excludes its system."""

    rows: tuple[int, ...]
    excluded: bool = True


@dataclass(frozen=True)
class ChangeSystem:
    system: str
    entry: float
    retired: bool


@dataclass(frozen=True)
class SetKind:
    """A system that the data lacks is passed over, so that this holds for any later export."""

    systems: tuple[str, ...]
    kind: str


@dataclass(frozen=True)
class SetCurrency:
    currency: str


Edit = AddEvent | ChangeEvent | SetValue | Exclude | ChangeSystem | SetKind | SetCurrency

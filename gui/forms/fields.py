"""What a form holds.

Anything that may vary is a value, or a function of (data, settings). On a page, the data is the fleet.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, TypeAlias, TypeVar

from core.runtime import wording

Value = TypeVar("Value")

Depending: TypeAlias = Value | Callable[[Any, Any], Value]
Options: TypeAlias = Iterable[str | tuple[Any, str]]
"""Pairs of a value and its label; a bare string is both."""


@dataclass(frozen=True)
class Context:
    data: object | None
    settings: Any

    def resolve(self, given: Depending[Value], without_data: Value) -> Value:
        if not callable(given):
            return given
        return without_data if self.data is None else given(self.data, self.settings)

    def options(self, given: Depending[Options]) -> list[tuple[Any, str]]:
        options: Options = self.resolve(given, ())
        return [(option, option) if isinstance(option, str) else option for option in options]


@dataclass(frozen=True)
class Field:
    name: str
    """Of the settings' attribute."""
    label: str
    _: KW_ONLY
    help: Depending[str] = ""
    """A sentence shown under the field."""
    disabled: Depending[str] = ""
    """Why the field cannot be used just now, which is then shown in place of the help."""
    visible: Depending[bool] = True


@dataclass(frozen=True)
class Choice(Field):
    options: Depending[Options]


@dataclass(frozen=True)
class Flag(Field):
    pass


@dataclass(frozen=True, kw_only=True)
class Text(Field):
    placeholder: Depending[str] = ""
    suggestions: Sequence[str] = ()


@dataclass(frozen=True, kw_only=True)
class Number(Field):
    minimum: float = -math.inf
    maximum: float = math.inf
    above: bool = False
    """The minimum itself is not allowed."""
    unit: Depending[str] = ""


@dataclass(frozen=True, kw_only=True)
class OptionalNumber(Number):
    """None when left empty."""

    placeholder: Depending[str] = "Automatic"
    is_whole: bool = False


@dataclass(frozen=True, kw_only=True)
class Whole(Field):
    minimum: int = 0
    maximum: int = 2**31 - 1
    step: int = 1


@dataclass(frozen=True)
class Several(Field):
    """A tuple of the ticked values, in the order of the options."""

    options: Depending[Options]
    empty: str = "The data offers none."
    """Shown when there are no options."""


@dataclass(frozen=True)
class Pairs(Field):
    """A tuple of (name, value) for the names that were given a value."""

    names: Depending[Options]
    values: Callable[[Any, Any, str], Options] | None = None
    """The choices for a name. Without them, each value is a number."""
    placeholder: str = "Automatic"


@dataclass(frozen=True)
class Group:
    title: str
    items: Sequence["Item"]


@dataclass(frozen=True)
class More:
    """Folded away until it is asked for, or holds a value other than the default."""

    items: Sequence["Item"]
    title: str = "More settings"


Item: TypeAlias = Field | Group | More

LEVEL = Choice(
    "level",
    "Confidence level",
    [(level, wording.level(level)) for level in (0.8, 0.9, 0.95, 0.99)],
    help="A higher level gives wider limits.",
)
SAME_TIME = Choice(
    "same_time",
    "Events at the same time",
    [("spread", "Are separate events"), ("merge", "Are one event")],
    help="Count them as one if several records can describe one failure.",
)
SEED = Whole("seed", "Random seed", help="The same seed always gives the same numbers.")

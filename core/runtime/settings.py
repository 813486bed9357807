"""A setting is declared once, in its dataclass. Its option and its field in the window follow from that."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

Value = TypeVar("Value")

POSITIVE: Mapping[str, Any] = {"minimum": 0, "above": True}
DISCOUNT: Mapping[str, Any] = {
    "label": "Discount rate",
    "help": "Continuous, for each year, or each unit of age if that has no name: 0.05 is 5%.",
    "metavar": "RATE",
    "minimum": 0,
    "maximum": 0.99,
    "placeholder": "None",
    "more": True,
}


@dataclass(frozen=True)
class Alias:
    """Another name that scripts, options and older projects may use. A class lists them in `ALIASES`."""

    expand: Callable[[Any], Mapping[str, Any]]
    """From its value to the settings that it stands for. Raises `InputError` if that does not suit."""
    metavar: str = ""
    help: str = ""
    """It is an option of the command only if it has this."""
    adds: bool = False
    """Whether it adds to the lists that it stands for, and may be repeated."""


def setting(default: Value, label: str = "", help: Any = "", *, metavar: str = "", **form: Any) -> Value:
    """A field of a settings dataclass. Its type picks the control, and how the option is read.

    `form` may hold `minimum`, `maximum` and `above`, which hold on the command line too; `labels`, for
    the values of a `Literal`; `is_time`, to show the unit of age; `is_share`, for a number between 0 and 1;
    `group`, the title that it stands under;
    `more`, to fold it away; `option=False` or `field=False`, to leave one out; and any argument of a field in
    `gui.forms.fields`, such as `options`, `placeholder` or `visible`. As there, `help` and those may be
    functions of the fleet and the settings.
    """
    return field(default=default, metadata={"label": label, "help": help, "metavar": metavar, **form})


def aliases_of(kind: type) -> Mapping[str, Alias]:
    found: Mapping[str, Alias] = getattr(kind, "ALIASES", {})
    return found

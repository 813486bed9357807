"""Checks of the numbers that a user types for a forecast, a plan or a study."""

from collections.abc import Callable

from core.runtime import wording
from core.runtime.errors import InputError

_SMALLEST, _LARGEST = 1e-100, 1e100
_FARTHEST = 1000
"""In lengths of the records."""


def require_positive(what: str, value: float | None) -> None:
    if value is None or _SMALLEST <= value <= _LARGEST:
        return
    if value > 0:
        raise InputError(f"{what}, {value:g}, is too {'large' if value > 1 else 'small'} to work with.")
    raise InputError(f"{what} must be above 0, not {value:g}.")


def require_within_reach(horizon: float | None, oldest_age: float, duration: Callable[[float], str]) -> None:
    """Such a horizon is a slip of the finger, or in the wrong unit. `duration` words a time."""
    if horizon and horizon > _FARTHEST * oldest_age:
        raise InputError(
            f"The horizon is too far: {duration(horizon)} is over {_FARTHEST:,} times the "
            f"{duration(oldest_age)} that the records reach. Check its unit, or look less far ahead."
        )


def require_share(what: str, value: float) -> None:
    if not 0 < value < 1:
        raise InputError(f"{what} must be between 0 and 1, not {value:g}. Write 95% as 0.95.")


def require_count(what: str, value: int | None, least: int, most: int) -> None:
    if value is not None and not least <= value <= most:
        raise InputError(f"{what} must be from {least:,} to {most:,}, not {wording.number(value)}.")

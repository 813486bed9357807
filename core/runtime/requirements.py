"""Checks of the numbers that a user types for a forecast, a plan or a study."""

from core.runtime import wording
from core.runtime.errors import InputError

_SMALLEST, _LARGEST = 1e-100, 1e100


def require_positive(what: str, value: float | None) -> None:
    if value is None or _SMALLEST <= value <= _LARGEST:
        return
    if value > 0:
        raise InputError(f"{what}, {value:g}, is too {'large' if value > 1 else 'small'} to work with.")
    raise InputError(f"{what} must be above 0, not {value:g}.")


def require_share(what: str, value: float) -> None:
    if not 0 < value < 1:
        raise InputError(f"{what} must be between 0 and 1, not {value:g}. Write 95% as 0.95.")


def require_count(what: str, value: int | None, least: int, most: int) -> None:
    if value is not None and not least <= value <= most:
        raise InputError(f"{what} must be from {least:,} to {most:,}, not {wording.number(value)}.")

"""Figures as a section's `values` hold them."""

import math
from dataclasses import asdict
from typing import Any


def finite_or_none(value: object) -> object:
    """JSON has no infinity."""
    return None if isinstance(value, float) and not math.isfinite(value) else value


def stored(figures: Any) -> dict[str, object]:
    """The fields of a dataclass."""
    return {name: finite_or_none(value) for name, value in asdict(figures).items()}

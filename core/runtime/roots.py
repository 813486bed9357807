"""Where a function is zero."""

from collections.abc import Callable


def root(function: Callable[[float], float], one: float, other: float, tolerance: float = 2e-12) -> float:
    """Between two points where its signs differ. The slow import waits until here, to spare each start."""
    from scipy.optimize import brentq

    return float(brentq(function, one, other, xtol=tolerance))

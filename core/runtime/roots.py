"""Where a function is zero."""

import math
from collections.abc import Callable

_HALVINGS = 52


def root(function: Callable[[float], float], one: float, other: float, tolerance: float = 2e-12) -> float:
    """Between two points where its signs differ. The slow import waits until here, to spare each start."""
    from scipy.optimize import brentq

    return float(brentq(function, one, other, xtol=tolerance))


def ratio_with_score(score_of: Callable[[float], float], score: float, reach: float = 700.0) -> float:
    """The ratio at whose log a falling function has this score; 0 or infinite if that is beyond `reach`.

    Every summary needs one, and halving the range takes far less time than importing an optimiser.
    """
    low, high = -reach, reach
    if score_of(high) >= score:
        return math.inf
    if score_of(low) <= score:
        return 0.0
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if score_of(middle) > score else (low, middle)
    return math.exp((low + high) / 2)

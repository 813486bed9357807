"""Where a function is zero."""

import math
from collections.abc import Callable

_MOST_STEPS, _TOLERANCE, _WIDENING = 200, 1e-12, 6


def root(function: Callable[[float], float], one: float, other: float, tolerance: float = 2e-12) -> float:
    """Between two points where its signs differ. The slow import waits until here, to spare each start."""
    from scipy.optimize import brentq

    return float(brentq(function, one, other, xtol=tolerance))


def ratio_with_score(score_of: Callable[[float], float], score: float, reach: float = 700.0) -> float:
    """The ratio at whose log a falling function has this score; 0 or infinite if that is beyond `reach`.

    Every summary needs many, and false position (Illinois) takes far less time than importing an optimiser.
    """
    near, at_near = 0.0, score_of(0.0) - score
    if not at_near:
        return 1.0
    far = math.copysign(min(1.0, reach), at_near)
    while (at_far := score_of(far) - score) * at_near >= 0:
        if abs(far) >= reach:
            return math.inf if far > 0 else 0.0
        near, at_near, far = far, at_far or at_near, math.copysign(min(_WIDENING * abs(far), reach), far)
    for _ in range(_MOST_STEPS):
        middle = far - at_far * (far - near) / (at_far - at_near)
        if not min(near, far) <= middle <= max(near, far):
            middle = (near + far) / 2
        at_middle = score_of(middle) - score
        near, at_near = (far, at_far) if at_middle * at_far < 0 else (near, at_near / 2)
        far, at_far = middle, at_middle
        if abs(at_far) < _TOLERANCE or abs(far - near) < _TOLERANCE:
            break
    return math.exp(far)

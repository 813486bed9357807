"""The kinds of array that core passes around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
Flags = NDArray[np.bool_]
Texts = NDArray[np.object_]
"""Python strings; the empty string is a missing value."""
AnyArray = NDArray[Any]


def finite_or_nan(values: Floats) -> Floats:
    """Charts and tables show NaN as a gap, and cannot place an infinity."""
    return np.where(np.isfinite(values), values, np.nan)

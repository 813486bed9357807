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


def distinct_rows(values: Floats) -> tuple[Integers, Integers]:
    """One row of each kind, and for each row its kind. np.unique takes several times as long."""
    order = np.lexsort(values.T[::-1])
    ranked, new = values[order], np.ones(len(values), bool)
    new[1:] = (ranked[1:] != ranked[:-1]).any(axis=1)
    kind = np.empty(len(values), np.intp)
    kind[order] = new.cumsum() - 1
    return order[new], kind


def reuse_freed_memory() -> None:
    """Keep glibc from handing the memory of each large temporary array back to the system.

    Fetching it again page by page is a third of a large fit's time. Once a block has been freed, smaller
    ones are kept for reuse (mallopt(3), on the dynamic mmap threshold). This one is never touched.
    """
    np.empty(16 * 2**20, np.uint8)

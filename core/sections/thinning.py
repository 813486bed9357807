"""Long columns of numbers, made fit for a chart or a table."""

import numpy as np

from core.runtime.arrays import AnyArray, Floats, Integers
from core.runtime.progress import checkpoint
from core.sections.blocks import Cell

MOST_POINTS = 2_000
"""A longer curve is thinned: no screen or page could show more."""
MOST_EXPORTED_AGES = 20_000
_ROWS_AT_ONCE = 5_000


def thinned(increasing: Floats, most: int = MOST_POINTS) -> Integers:
    """Positions that keep the shape of a long curve: evenly spread both in rank and in value."""
    count = increasing.size
    if count <= most:
        return np.arange(count)
    by_rank = np.linspace(0, count - 1, most // 2).astype(np.intp)
    grid = np.linspace(increasing[0], increasing[-1], most // 2)
    return np.union1d(by_rank, np.searchsorted(increasing, grid, side="right") - 1)


def rows_of(*columns: AnyArray) -> tuple[tuple[Cell, ...], ...]:
    rows: list[tuple[Cell, ...]] = []
    for start in range(0, len(columns[0]), _ROWS_AT_ONCE):
        checkpoint()
        rows += zip(*(column[start : start + _ROWS_AT_ONCE].tolist() for column in columns), strict=True)
    return tuple(rows)

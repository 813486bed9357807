"""Failures that are known only as counts by interval."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from core.history.fleet import Event, Fleet, Spans
from core.runtime.arrays import Floats, Integers
from core.runtime.errors import InputError


class Intervals(NamedTuple):
    """Ages (start, stop] of systems and the failures in each, sorted by system and age."""

    system: Integers
    start: Floats
    stop: Floats
    failures: Integers


def intervals(fleet: Fleet) -> Intervals:
    """The intervals of a fleet that `is_counted`."""
    rows = fleet.event == Event.COUNT.value
    return Intervals(fleet.system[rows], fleet.start[rows], fleet.time[rows], fleet.failures_by_row[rows])


def require_apart(spans: Spans, names: Sequence[str], source_rows: Integers | None) -> None:
    """Refuse intervals that run backwards or overlap."""
    system, start, stop = spans
    before = np.roll(stop, 1)
    overlaps = (np.diff(system, prepend=-1) == 0) & (start < before) & ~np.isclose(start, before, 1e-9, 0)
    for wrong, problem in (
        (~(stop > start), "which does not end after it starts"),
        (overlaps, "which overlaps its interval from {:.12g} to {:.12g}{}"),
    ):
        if wrong.any():
            row = int(wrong.argmax())
            where = "Asset" if source_rows is None else f"In row {source_rows[row]}, asset"
            other = "" if source_rows is None else f" (row {source_rows[row - 1]})"
            raise InputError(
                f"{where} {names[system[row]]} has an interval from {start[row]:.12g} to "
                f"{stop[row]:.12g}, {problem.format(start[row - 1], stop[row - 1], other)}."
            )

"""Failures that are known only as counts by interval."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from core.history.building import build_fleet
from core.history.fleet import COUNT, Event, Fleet, Spans
from core.history.watching import blank_outcomes
from core.runtime.arrays import AnyArray, Floats, Integers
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


def counted_fleet(
    names: Sequence[str],
    system: ArrayLike,
    start: ArrayLike,
    stop: ArrayLike,
    count: ArrayLike,
    *,
    columns: Mapping[str, AnyArray] | None = None,
    source_rows: ArrayLike | None = None,
    **description: Any,
) -> Fleet:
    """A fleet from intervals in any order. Ages between a system's intervals are unobserved.

    The other arguments are those of `build_fleet`.
    """
    order = np.lexsort((np.asarray(stop), np.asarray(start), np.asarray(system)))
    systems = np.asarray(system, np.intp)[order]
    starts, stops = (np.asarray(ages, float)[order] for ages in (start, stop))
    source = None if source_rows is None else np.asarray(source_rows)[order]
    opens = np.diff(systems, prepend=-1) != 0
    before = np.roll(stops, 1)
    starts = np.where(~opens & np.isclose(starts, before, 1e-9, 0), before, starts)
    require_apart(Spans(systems, starts, stops), names, source)
    late, last = np.flatnonzero(~opens & (starts > before)), np.flatnonzero(np.roll(opens, -1))
    rows = np.concatenate((np.arange(order.size), late - 1, late, last))
    event = np.repeat(
        [Event.COUNT, Event.PAUSE, Event.RESUME, Event.END], [order.size, late.size, late.size, last.size]
    )
    given = {**(columns or {}), COUNT: np.asarray(count, float)}
    entry = np.zeros(len(names))
    entry[systems[opens]] = starts[opens]
    return build_fleet(
        names,
        systems[rows],
        np.where(event == Event.RESUME, starts[rows], stops[rows]),
        event,
        entry=entry,
        columns=blank_outcomes(
            {name: values[order][rows] for name, values in given.items()}, event != Event.COUNT
        ),
        source_rows=None if source is None else source[rows],
        **description,
    )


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
            where = "System" if source_rows is None else f"In row {source_rows[row]}, system"
            other = "" if source_rows is None else f" (row {source_rows[row - 1]})"
            raise InputError(
                f"{where} {names[system[row]]} has an interval from {start[row]:.12g} to "
                f"{stop[row]:.12g}, {problem.format(start[row - 1], stop[row - 1], other)}."
            )

"""Take time out of a fleet's observation."""

from dataclasses import replace

import numpy as np

from core.history.building import build_fleet
from core.history.fleet import Event, Fleet, Spans, blank_outcomes
from core.history.watching import rows_reaching
from core.runtime.arrays import Flags, Floats
from core.runtime.errors import InputError


def with_unobserved(fleet: Fleet, spans: Spans) -> Fleet:
    """The spans may be in any order, overlap, and reach beyond the records. None may hold a failure."""
    given = Spans.together((spans, fleet.unobserved))
    spans = _joined(
        Spans(
            given.system,
            np.maximum(given.start, fleet.entry[given.system]),
            np.minimum(given.stop, fleet.end[given.system]),
        )
    )
    if not spans.system.size:
        return fleet
    marks = np.isin(fleet.event, (Event.PAUSE, Event.RESUME))
    kept = np.flatnonzero(~marks & ~_empty_intervals_within(fleet, spans))
    system, ages = np.tile(spans.system, 2), np.append(spans.start, spans.stop)
    # A pause cuts a stretch, whose covariates hold on both sides.
    cut = rows_reaching(fleet, system, ages)
    rows = np.append(kept, cut)
    added = np.arange(rows.size) >= kept.size
    columns = blank_outcomes({name: values[rows] for name, values in fleet.columns.items()}, added)
    built = build_fleet(
        fleet.names,
        fleet.system[rows],
        np.append(fleet.time[kept], ages),
        np.append(fleet.event[kept], np.repeat([Event.PAUSE, Event.RESUME], spans.system.size)),
        entry=fleet.entry,
        columns=columns,
    )
    return replace(fleet, system=built.system, time=built.time, event=built.event, columns=built.columns)


def observed_from(fleet: Fleet, ages: Floats) -> Fleet:
    """With each system's records beginning no earlier than its age in `ages`, which lies before its end.

    Of counts by interval, only whole intervals are kept.
    """
    if fleet.is_counted:
        whole = (fleet.event == Event.COUNT.value) & (fleet.start >= ages[fleet.system])
        ages = np.minimum.reduceat(np.where(whole, fleet.start, np.inf), fleet.first_row)
        fleet, ages = fleet.with_systems(np.isfinite(ages)), ages[np.isfinite(ages)]
    late = ages > fleet.entry
    kept = ~late[fleet.system] | (fleet.time > ages[fleet.system])
    # Where the cut falls in a pause, the last row before it stays, as the pause.
    pauses = ~kept & np.roll(kept & ~fleet.watched, -1)
    if pauses.any():
        fleet = replace(
            fleet,
            time=np.where(pauses, ages[fleet.system], fleet.time),
            event=np.where(pauses, np.int8(Event.PAUSE), fleet.event),
            columns=blank_outcomes(fleet.columns, pauses),
        )
    return replace(fleet.with_rows(kept | pauses), entry=np.where(late, ages, fleet.entry))


def _joined(spans: Spans) -> Spans:
    """Sorted, with those that touch or overlap as one, and none of no length."""
    system, start, stop = spans.take(spans.stop > spans.start)
    starts, stops = start[np.lexsort((start, system))], stop[np.lexsort((stop, system))]
    system = np.sort(system)
    opens = (np.diff(system, prepend=-1) != 0) | (starts > np.roll(stops, 1))
    return Spans(system[opens], starts[opens], stops[np.roll(opens, -1)])


def _empty_intervals_within(fleet: Fleet, spans: Spans) -> Flags:
    """The counts of 0 that the spans replace. A span may not begin or end inside an interval."""
    if not fleet.is_counted:
        return np.zeros(fleet.time.size, bool)
    counts = fleet.event == Event.COUNT.value
    first, last = (rows_reaching(fleet, spans.system, ages) for ages in spans[1:])
    for rows, ages in ((first, spans.start), (last, spans.stop)):
        if (inside := counts[rows] & (fleet.start[rows] < ages) & (ages < fleet.time[rows])).any():
            row = rows[inside.argmax()]
            name, start, stop = fleet.names[fleet.system[row]], fleet.start[row], fleet.time[row]
            raise InputError(
                f"Unobserved time begins or ends inside the interval of asset {name} from age "
                f"{start:.12g} to {stop:.12g}. Give whole intervals."
            )
    opening = first + (fleet.time[first] == spans.start)
    size = fleet.time.size + 1
    covered = np.cumsum(np.bincount(opening, minlength=size) - np.bincount(last + 1, minlength=size))[:-1]
    within: Flags = (covered > 0) & counts & (fleet.failures_by_row == 0)
    return within

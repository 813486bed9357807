"""When a fleet was watched: what was seen between given ages, and each window on its own."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from core.history.fleet import Event, Fleet
from core.runtime import wording
from core.runtime.arrays import AnyArray, Flags, Floats, Integers
from core.runtime.notes import Note


class PeriodTally(NamedTuple):
    """A row for each system, and a column for each period."""

    exposure: Floats
    failures: Integers


def tally(fleet: Fleet, edges: ArrayLike, closed: Literal["right", "left"] = "right") -> PeriodTally:
    """The watched time and the failures in each period between rising ages.

    `edges` is one row of ages for all systems, or a row for each. A failure on an edge belongs to the
    period that is `closed` there, unless its system was watched on the other side only. An interval
    of counts is never divided: its time and its failures go to the period that holds its middle.
    """
    ages = np.asarray(edges, float)
    ages = np.broadcast_to(ages, (fleet.system_count, ages.shape[-1]))
    shape = (fleet.system_count, ages.shape[1] - 1)
    keys = _pairs(np.arange(shape[0]).repeat(ages.shape[1]), ages.ravel())

    def totals(rows: Flags, at: Floats, after_edge: Flags, amounts: AnyArray | None = None) -> Floats:
        system = fleet.system[rows]
        moments = _pairs(system, np.where(after_edge, np.nextafter(at, np.inf), at)[rows])
        period = np.searchsorted(keys, moments) - system * ages.shape[1] - 1
        inside = (period >= 0) & (period < shape[1])
        weights = None if amounts is None else amounts[rows][inside]
        cells = np.bincount((system * shape[1] + period)[inside], weights, shape[0] * shape[1])
        return cells.reshape(shape).astype(float)

    if fleet.is_counted:
        rows, middle = fleet.event == Event.COUNT.value, (fleet.start + fleet.time) / 2
        after = np.full(rows.size, closed == "left")
        failures = totals(rows, middle, after, fleet.failures_by_row)
        return PeriodTally(totals(rows, middle, after, fleet.time - fleet.start), failures.astype(np.intp))
    windows = fleet.windows
    reached = np.clip(ages[windows.system], windows.start[:, None], windows.stop[:, None])
    exposure = np.add.reduceat(np.diff(reached), np.searchsorted(windows.system, np.arange(shape[0])))
    own = window_of_row(fleet)
    after = fleet.time < windows.stop[own] if closed == "left" else fleet.time == windows.start[own]
    return PeriodTally(exposure, totals(fleet.failed, fleet.time, after).astype(np.intp))


def rows_reaching(fleet: Fleet, system: Integers, ages: Floats) -> Integers:
    """For each age, the first row of its system that is no earlier. No age may lie after the end."""
    return np.searchsorted(_pairs(fleet.system, fleet.time), _pairs(system, ages))


def _pairs(system: Integers, ages: Floats) -> AnyArray:
    """As complex numbers, which numpy orders by their first part and then by their second."""
    return np.stack((system, ages), axis=-1).view(complex).ravel()


def window_of_row(fleet: Fleet) -> Integers:
    """For each row, its place in `fleet.windows`. A row that is not watched has the window before it."""
    if not fleet.has_pauses:
        return fleet.system
    opens = np.roll(fleet.event == Event.RESUME.value, 1)
    opens[fleet.first_row] = True
    return np.cumsum(opens, dtype=np.intp) - 1


def windows_as_systems(fleet: Fleet) -> Fleet:
    """Each window as a system that enters late. Its rows are those that are `watched`, in their order.

    That is all that a method needs if it neither remembers earlier events nor compares systems.
    """
    if not fleet.has_pauses:
        return fleet
    windows, rows = fleet.windows, fleet.watched
    return replace(
        fleet,
        names=tuple(fleet.names[system] for system in windows.system.tolist()),
        entry=windows.start,
        retired=fleet.retired[windows.system] & (windows.stop == fleet.end[windows.system]),
        started=fleet.started[windows.system],
        system=window_of_row(fleet)[rows],
        time=fleet.time[rows],
        event=np.where(fleet.event == Event.PAUSE.value, np.int8(Event.END), fleet.event)[rows],
        columns={name: values[rows] for name, values in fleet.columns.items()},
    )


def window_by_window(fleet: Fleet, change: Callable[[Fleet], Fleet]) -> Fleet:
    """Let `change` move or drop the events of `windows_as_systems`, and put the windows together again."""
    if not fleet.has_pauses:
        return change(fleet)
    changed = change(windows_as_systems(fleet))
    hidden = np.flatnonzero(~fleet.watched)
    before = window_of_row(fleet)[hidden]
    event = changed.event.copy()
    event[changed.last_row[before]] = Event.PAUSE
    time = np.maximum(fleet.time[hidden], changed.end[before])
    resumes = fleet.event[hidden] == Event.RESUME.value
    time[resumes] = np.maximum(time[resumes], changed.entry[before[resumes] + 1])
    places = changed.last_row[before] + 1
    return replace(
        fleet,
        entry=changed.entry[window_of_row(fleet)[fleet.first_row]],
        system=np.insert(fleet.windows.system[changed.system], places, fleet.system[hidden]),
        time=np.insert(changed.time, places, time),
        event=np.insert(event, places, fleet.event[hidden]),
        columns={
            name: np.insert(changed.columns[name], places, values[hidden])
            for name, values in fleet.columns.items()
        },
        notes=changed.notes,
    )


def closed_up(fleet: Fleet) -> Fleet:
    """The history on a clock that stands still in unobserved time. A constant rate stays constant on it."""
    if not fleet.has_pauses:
        return fleet
    windows, own = fleet.windows, window_of_row(fleet)
    passed = np.cumsum(windows.length) - windows.length
    opens = fleet.entry[windows.system] + (passed - passed[own[fleet.first_row]][windows.system])
    time = opens[own] + (np.minimum(fleet.time, windows.stop[own]) - windows.start[own])
    return replace(fleet, time=time).with_rows(fleet.failed)


def memory_notes(fleet: Fleet) -> tuple[Note, ...]:
    """What a model that remembers earlier repairs has to assume about unobserved time."""
    if not fleet.has_pauses:
        return ()
    hidden = float(fleet.unobserved.length.sum())
    missed = hidden * fleet.failure_count / max(fleet.exposure, 1e-100)
    text = (
        f"This model remembers earlier repairs, and assumes that none was made in the "
        f"{fleet.duration(hidden)} that were not observed."
    )
    if missed >= 1:
        text += (
            f" At the recorded rate that time held about {wording.counted(round(missed), 'failure')}. "
            "Without their repairs, wear comes out too low and the effect of repairs is distorted. Models "
            "without memory, such as the power law, are not affected."
        )
    return (Note("unobserved-time", text),)

"""What is new, changed and gone between two readings of the same records."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.estimation.calendar.timeline import by_date
from core.history.fleet import (
    COST,
    DATE,
    DESCRIPTION,
    DOWNTIME,
    MODE,
    ORDER,
    OUTCOMES,
    Event,
    Fleet,
    as_label,
)
from core.importing.spelling.dates import written
from core.importing.table import SourceColumn
from core.project.matching import NONE, Marks, matches, order_numbers
from core.runtime.arrays import AnyArray, Flags, Floats, Integers, Texts

KINDS = {Event.FAILURE: "failure", Event.PM: "preventive job", Event.COUNT: "count"}
"""The events that stand for an order, or for a row of counts."""


@dataclass(frozen=True, eq=False)
class ComparedReading:
    """One of the two readings."""

    fleet: Fleet
    when: Floats
    """For each row: in seconds since 1970 if `is_dated`, or else its age."""
    is_dated: bool

    @cached_property
    def is_order(self) -> Flags:
        return np.isin(self.fleet.event, list(KINDS))

    @cached_property
    def system(self) -> Texts:
        return np.array(self.fleet.names, dtype=object)[self.fleet.system]

    def texts(self, name: str) -> Texts:
        return self.fleet.labels(name) if name in self.fleet.columns else np.full(self.when.size, "", object)

    def moment(self, when: float) -> str:
        return written(when) if self.is_dated else as_label(when)

    def describe(self, row: int) -> str:
        """As in: the failure of P-1 on 2024-03-01 (4711, seal leaking)."""
        kind = KINDS.get(Event(self.fleet.event[row]), Event(self.fleet.event[row]).name.lower())
        columns = self.fleet.columns
        said = ", ".join(
            it
            for name in (ORDER, DESCRIPTION)
            if name in columns and (it := as_label(columns[name][row])[:60])
        )
        at = f"{'on' if self.is_dated else 'at'} {self.moment(self.when[row])}"
        return f"the {kind} of {self.system[row]} {at}{f' ({said})' if said else ''}"


@dataclass(frozen=True, eq=False)
class Changes:
    before: ComparedReading
    after: ComparedReading
    rows: Integers
    """For each row of the earlier fleet, its row in the later one, or `NONE`. An end goes with its system."""

    @cached_property
    def new(self) -> Integers:
        """Rows of the later fleet."""
        is_new = self.after.is_order.copy()
        is_new[self.rows[self.rows != NONE]] = False
        return np.flatnonzero(is_new)

    @cached_property
    def gone(self) -> Integers:
        """Rows of the earlier fleet, as are `changed`."""
        return np.flatnonzero(self.before.is_order & (self.rows == NONE))

    @cached_property
    def changed(self) -> Integers:
        return np.unique(np.concatenate(list(self.differences.values())))

    @cached_property
    def differences(self) -> dict[str, Integers]:
        """By what differs, the rows of the earlier fleet in which it does."""
        old, new = self.before, self.after
        rows = np.flatnonzero(old.is_order & (self.rows != NONE))
        pairs: dict[str, tuple[AnyArray, AnyArray]] = {
            "system": (old.system, new.system),
            "when": (old.when, new.when),
            "event": (old.fleet.event, new.fleet.event),
        }
        for name in (it for it in _shared(old.fleet, new.fleet) if it != ORDER):
            pairs[name] = old.fleet.columns[name], new.fleet.columns[name]
        return {
            name: rows[~_alike(one[rows], other[self.rows[rows]], name)]
            for name, (one, other) in pairs.items()
        }


def changes_between(old: Fleet, new: Fleet) -> Changes:
    timelines = by_date(old), by_date(new)
    before, after = (
        ComparedReading(fleet, np.rint(own.position), True)
        if own and all(timelines)
        else ComparedReading(fleet, fleet.time, False)
        for fleet, own in zip((old, new), timelines, strict=True)
    )
    shared = _shared(old, new)
    events, others = (np.flatnonzero(fleet.event != Event.END.value) for fleet in (old, new))
    found = matches(_marks(before, events, shared), _marks(after, others, shared))
    rows = np.full(old.time.size, NONE)
    rows[events[found != NONE]] = others[found[found != NONE]]
    ends = dict(zip(new.names, new.last_row.tolist(), strict=True))
    rows[old.last_row] = [ends.get(name, NONE) for name in old.names]
    return Changes(before, after, rows)


def _shared(old: Fleet, new: Fleet) -> list[str]:
    """The columns that describe an event in both."""
    return [
        name
        for name in OUTCOMES
        if name != DATE
        and name in old.shown_columns.keys() & new.columns.keys()
        and old.columns[name].dtype == new.columns[name].dtype
    ]


def _marks(side: ComparedReading, rows: Integers, shared: list[str]) -> Marks:
    """An age is no mark where there are dates: it changes with the day on which an export begins."""
    fleet = side.fleet
    number, text = (side.texts(name if name in shared else "")[rows] for name in (ORDER, DESCRIPTION))
    # A pause is never taken for an order.
    text = np.where(side.is_order[rows], text, fleet.event[rows].astype(object))
    details = [fleet.event, *(fleet.columns[name] for name in (MODE, COST, DOWNTIME) if name in shared)]
    return Marks(
        order_numbers(SourceColumn.of(number.tolist())),
        side.system[rows],
        side.when[rows],
        text,
        [values[rows] if values.dtype == object else values[rows].round(6) for values in details],
    )


def _alike(one: AnyArray, other: AnyArray, name: str) -> Flags:
    exact = one.dtype == object or name == "when"
    alike: Flags = one == other if exact else np.isclose(one, other, rtol=1e-9, atol=0, equal_nan=True)
    return alike

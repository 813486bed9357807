"""A sheet as the tables that the user browses: which columns, which rows, in which order."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from core.history.building import natural_order
from core.history.fleet import (
    COST,
    COUNT,
    DATE,
    DESCRIPTION,
    DOWNTIME,
    MODE,
    ORDER,
    OUTCOMES,
    PART,
    RECORD,
    Event,
)
from core.history.repair_units import downtime_heading
from core.project.filters import matching
from core.project.sheet import EventSheet
from core.runtime.arrays import AnyArray, Flags, Integers
from core.runtime.progress import checkpoint
from core.runtime.texts import coded
from core.selection.selection import Selection

EVENT_NAMES = {
    Event.FAILURE: "Failure",
    Event.PM: "Preventive work",
    Event.END: "End of observation",
    Event.CHANGE: "Change of conditions",
    Event.PAUSE: "Records pause",
    Event.RESUME: "Records resume",
    Event.COUNT: "Interval ends",
}
_STATES = ("", "Edited", "Added", "Excluded")
_LATEST_SECONDS = 1e11


class Role(Enum):
    USED = auto()
    SYSTEM = auto()
    AGE = auto()
    EVENT = auto()
    VALUE = auto()
    """One of the fleet's own columns."""
    ENTRY = auto()
    END = auto()
    RETIRED = auto()
    DERIVED = auto()
    """Follows from the others, and so cannot be edited."""


@dataclass(frozen=True, eq=False)
class ListedColumn:
    role: Role
    title: str
    values: AnyArray
    names: Sequence[str] = ()
    """If given, `values` are positions in these."""
    column: str = ""
    """Of a `VALUE`, its name in the fleet."""
    factor: float = 1
    """What the fleet's numbers were multiplied by."""

    def cell(self, row: int) -> str | float | bool:
        if self.values.dtype.kind == "M":
            moment = self.values[row]
            return "" if np.isnat(moment) else str(moment).replace("T", " ")
        value: str | float | bool = self.names[self.values[row]] if self.names else self.values.item(row)
        return value


@dataclass(frozen=True)
class Order:
    column: int = -1
    """-1 is by system and age."""
    descending: bool = False


@dataclass(frozen=True, eq=False)
class Listing:
    sheet: EventSheet
    fields: tuple[ListedColumn, ...]
    rows: Integers
    """Those that pass the filter, in order, as positions in the fields' values."""
    excluded: Flags
    changed: Flags


def list_events(sheet: EventSheet, chosen: Selection, order: Order) -> Listing:
    fleet = sheet.imported
    is_added = np.arange(sheet.time.size) >= fleet.time.size
    state = np.select([sheet.left_out, is_added, sheet.changed], [3, 2, 1]).astype(np.int8)
    kinds = sorted(Event)
    fields = [
        ListedColumn(Role.USED, "Use", ~sheet.left_out),
        ListedColumn(Role.SYSTEM, "Asset", sheet.system, sheet.names),
        ListedColumn(Role.AGE, fleet.axis_label(), sheet.time),
        *(
            [ListedColumn(Role.DERIVED, "Date", _dates(sheet))]
            if DATE in sheet.columns or _has_any_date(sheet)
            else []
        ),
        ListedColumn(
            Role.EVENT, "Event", sheet.event - np.int8(kinds[0]), [EVENT_NAMES[kind] for kind in kinds]
        ),
        *_value_fields(sheet),
        ListedColumn(Role.DERIVED, "Your change", state, _STATES),
    ]
    checkpoint()
    rows = np.flatnonzero(matching(sheet, chosen)[1])
    if sheet.edits:
        rows = rows[
            np.lexsort((sheet.event[rows], sheet.time[rows], _ranks(sheet.names)[sheet.system[rows]]))
        ]
    return Listing(sheet, tuple(fields), _sorted(rows, fields, order), sheet.left_out, sheet.changed)


def _value_fields(sheet: EventSheet) -> list[ListedColumn]:
    """What happened comes before the conditions in which it did."""
    first = [
        name for name in (COUNT, DESCRIPTION, PART, MODE, COST, DOWNTIME, ORDER) if name in sheet.columns
    ]
    return [
        _value_field(sheet, name)
        for name in dict.fromkeys([*first, *sheet.columns])
        if name not in (DATE, RECORD)
    ]


def _value_field(sheet: EventSheet, name: str) -> ListedColumn:
    values = sheet.columns[name]
    if name == DOWNTIME:
        factor, title = downtime_heading(sheet.imported)
        return ListedColumn(Role.VALUE, title, np.round(values * factor, 10), column=name, factor=factor)
    title = (
        "Failures in it"
        if name == COUNT
        else name.capitalize().replace("_", " ")
        if name in OUTCOMES
        else name
    )
    return ListedColumn(Role.VALUE, title, values, column=name)


def list_systems(sheet: EventSheet, chosen: Selection, order: Order) -> Listing:
    fleet, count = sheet.imported, len(sheet.names)
    systems, counted = matching(sheet, chosen)
    counted &= ~sheet.excluded
    failures, pms = (
        np.bincount(sheet.system[counted & (sheet.event == kind.value)], minlength=count)
        for kind in (Event.FAILURE, Event.PM)
    )
    if fleet.is_counted:
        rows = np.flatnonzero(counted & (sheet.event == Event.COUNT.value))
        failures = np.bincount(sheet.system[rows], sheet.columns[COUNT][rows], count).astype(np.intp)
    excluded = sheet.excluded[sheet.end_row]
    fields = [
        ListedColumn(Role.USED, "Use", ~excluded),
        ListedColumn(Role.DERIVED, "Asset", np.arange(count), sheet.names),
        *([ListedColumn(Role.DERIVED, "In service", _tidied(sheet.started))] if _has_any_date(sheet) else []),
        ListedColumn(Role.ENTRY, fleet.axis_label("Entry age"), sheet.entry),
        ListedColumn(Role.END, fleet.axis_label("End age"), sheet.time[sheet.end_row]),
        ListedColumn(Role.RETIRED, "Retired", sheet.retired),
        ListedColumn(Role.DERIVED, "Failures", failures),
        ListedColumn(Role.DERIVED, "Preventive work", pms),
    ]
    rows = np.flatnonzero(systems)
    if count > fleet.system_count:
        rows = rows[np.argsort(_ranks(sheet.names)[rows])]
    return Listing(sheet, tuple(fields), _sorted(rows, fields, order), excluded, np.zeros(count, bool))


def _has_any_date(sheet: EventSheet) -> bool:
    return bool(sheet.imported.days_per_unit) and not np.isnat(sheet.started).all()


def _dates(sheet: EventSheet) -> AnyArray:
    if DATE in sheet.columns:
        return _tidied(np.rint(sheet.columns[DATE]).astype("datetime64[s]"))
    seconds = np.minimum(sheet.time * (sheet.imported.days_per_unit or 0) * 86_400, _LATEST_SECONDS)
    if sheet.imported.is_counted:
        # An interval that ends at midnight is known by its last day.
        seconds = seconds - 86_400 * (sheet.event != Event.RESUME.value) * (np.rint(seconds) % 86_400 == 0)
    return _tidied(sheet.started[sheet.system] + np.rint(seconds).astype("timedelta64[s]"))


def _tidied(moments: AnyArray) -> AnyArray:
    """In days if none has a time of day, and otherwise in minutes."""
    days = moments.astype("datetime64[D]")
    return days if np.all((days == moments) | np.isnat(moments)) else moments.astype("datetime64[m]")


def _ranks(names: Sequence[str]) -> Integers:
    keys = []
    for name in names:
        checkpoint()
        keys.append(natural_order(name))
    return np.argsort(sorted(range(len(names)), key=keys.__getitem__))


def _sorted(rows: Integers, fields: Sequence[ListedColumn], order: Order) -> Integers:
    """Ties keep their order, and empty cells go last either way."""
    if not 0 <= order.column < len(fields):
        return rows
    values, names = fields[order.column].values[rows], fields[order.column].names
    if values.dtype == object:
        names, values = coded(values)
    if names:
        keys = np.where([name == "" for name in names], np.nan, _ranks(names))[values]
    else:
        keys = np.where(values != values, np.nan, values.astype(float))
    checkpoint()
    return rows[np.argsort(-keys if order.descending else keys, kind="stable")]

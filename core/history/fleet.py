"""The failure history of a fleet, as columns."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.history.attributes import Attributes
from core.history.dating import Dating
from core.history.provenance import Provenance
from core.runtime import wording
from core.runtime.arrays import AnyArray, Flags, Floats, Integers, Texts
from core.runtime.display import Displayed
from core.runtime.errors import InputError
from core.runtime.notes import Note

COST, MODE, SEVERITY = "cost", "mode", "severity"
DESCRIPTION, PART, ORDER = "description", "part", "order"
DOWNTIME = "downtime"
"""Each job's own length in the unit of age, even where jobs overlap."""
DATE = "calendar_date"
"""In seconds since 1970, also on `END` rows. Only there if age stands still while a system does."""
COUNT = "failures_counted"
"""On the rows that end an interval of counts."""
WORK_KIND = "work_kind"
"""The file's code on each preventive job. Only there if such work has several codes."""
ACTION = "repair_action"
"""What was done, in the file's own words, where it has a column for that."""
RECORD = "source_record"
"""Where the row's cells are in `Attributes.of_orders`. It is never shown."""
DETAILS = (DESCRIPTION, PART, ORDER, DOWNTIME, DATE, COUNT, WORK_KIND, ACTION, RECORD)
"""The outcomes that no model of failure times uses."""
OUTCOMES = (COST, MODE, SEVERITY, *DETAILS)
"""The columns that describe an event, and so are known only once it has happened."""


class Event(IntEnum):
    """What happened at a row, in the order in which simultaneous rows are kept."""

    FAILURE = 0
    PM = 1
    END = 2
    CHANGE = -1
    """Nothing was done to the system, but its covariates change here."""
    PAUSE = 3
    """The records stop here, while the system runs on and ages: until a `RESUME`, or its end."""
    RESUME = -2
    COUNT = -3
    """The row's stretch held as many failures as the column `COUNT` says, at times that are not known."""


class Spans(NamedTuple):
    """Ages (start, stop] of systems. A fleet's own are sorted by system and age."""

    system: Integers
    start: Floats
    stop: Floats

    @property
    def length(self) -> Floats:
        return self.stop - self.start

    def take(self, which: Flags) -> "Spans":
        return Spans(self.system[which], self.start[which], self.stop[which])

    @classmethod
    def together(cls, parts: Iterable["Spans"]) -> "Spans":
        system, start, stop = zip(*parts, strict=True)
        return cls(np.concatenate(system), np.concatenate(start), np.concatenate(stop))


@dataclass(frozen=True, eq=False)
class Fleet(Displayed):
    """Systems and their events. Make one with `build_fleet`; after that, code trusts it.

    Rows are sorted by system and time, and each system's last row is its one `END`. So each row
    closes a stretch, which began at the row before or at the system's entry. Systems are sorted
    by name. Times are ages in `time_unit`, as recorded: see `same_time` for what estimators use.

    A stretch between a `PAUSE` and a `RESUME` is not `watched`: it adds to age, but not to exposure.
    In a fleet that `is_counted`, each watched stretch is a `COUNT`, and no row is a failure.
    """

    names: tuple[str, ...]
    entry: Floats
    """For each system, the age at which its records begin."""
    retired: Flags
    """For each system, whether it left service at its end, rather than only the records."""
    started: NDArray[np.datetime64]
    """For each system, the moment of age 0, in seconds; NaT where unknown."""

    system: Integers
    time: Floats
    event: NDArray[np.int8]
    columns: Mapping[str, AnyArray] = field(default_factory=dict)
    """A value for each row: floats (NaN is missing) or text ("" is missing). Those in `OUTCOMES`
    describe the row's event. Any other is a covariate or group, and holds over the row's stretch."""

    time_unit: str = ""
    """A plural such as "days", or empty if unknown."""
    days_per_unit: float | None = None
    """The calendar days that pass in one unit of age, where that is known."""
    step: float | None = None
    """The recording step, if the user or the dates gave it."""
    notes: tuple[Note, ...] = ()
    provenance: Provenance = field(default_factory=Provenance)
    attributes: Attributes = field(default_factory=Attributes)
    parts_are_named: bool = False
    """Whether the column `PART` is complete: learnt from descriptions too, and with the user's rules."""

    def __repr__(self) -> str:
        counts = (
            wording.counted(self.system_count, "asset"),
            wording.counted(self.failure_count, "failure"),
            *[wording.counted(self.pm_count, "preventive job")] * bool(self.pm_count),
        )
        return f"<Fleet: {', '.join(counts)}, {self.duration(self.exposure)} observed>"

    @property
    def system_count(self) -> int:
        return len(self.names)

    @cached_property
    def failed(self) -> Flags:
        """For each row, whether it is a failure. Counts by interval have none: see `failures_by_row`."""
        return np.equal(self.event, Event.FAILURE.value)

    @cached_property
    def maintained(self) -> Flags:
        """For each row, whether it is preventive work."""
        return np.equal(self.event, Event.PM.value)

    @cached_property
    def failure_count(self) -> int:
        return int(np.sum(self.failures_by_row) if self.is_counted else np.count_nonzero(self.failed))

    @cached_property
    def pm_count(self) -> int:
        return int(np.count_nonzero(self.maintained))

    @cached_property
    def last_row(self) -> Integers:
        return np.flatnonzero(self.event == Event.END.value)

    @cached_property
    def first_row(self) -> Integers:
        return np.concatenate(([0], self.last_row[:-1] + 1))

    @cached_property
    def end(self) -> Floats:
        """For each system, the age at which its records stop."""
        return self.time[self.last_row]

    @cached_property
    def start(self) -> Floats:
        """For each row, the age at which its stretch begins."""
        start = np.roll(self.time, 1)
        start[self.first_row] = self.entry
        return start

    @cached_property
    def failures_by_system(self) -> Integers:
        return np.add.reduceat(self.failures_by_row, self.first_row)

    @cached_property
    def failures_by_row(self) -> Integers:
        """For each row, the failures that it records: one or none, or its interval's count."""
        if not self.is_counted:
            return self.failed.astype(np.intp)
        return np.where(self.event == Event.COUNT.value, self.columns[COUNT], 0).astype(np.intp)

    @cached_property
    def is_counted(self) -> bool:
        """Whether failures are known only as counts by interval."""
        return bool(np.any(self.event == Event.COUNT.value))

    def require_times(self, what: str) -> None:
        """Refuse counts by interval. `what` begins the sentence, as in "A Cox model"."""
        if self.is_counted:
            raise InputError(
                f"{what} needs the time of each failure, and this data has only counts by interval. "
                "Counts give the overview, the calendar, the Crow-AMSAA sheet and a forecast."
            )

    @cached_property
    def has_pauses(self) -> bool:
        """Whether some time between a system's entry and its end is unobserved."""
        return bool(np.any(self.event == Event.PAUSE.value))

    @cached_property
    def watched(self) -> Flags:
        """For each row, whether failures were being recorded during its stretch."""
        if not self.has_pauses:
            return np.ones(self.time.size, bool)
        change = (self.event == Event.PAUSE.value).astype(np.intp) - (self.event == Event.RESUME.value)
        before = np.cumsum(change) - change
        watched: Flags = before == before[self.first_row][self.system]
        return watched

    @cached_property
    def watched_from(self) -> Floats:
        """As `start`, except that a stretch which is not watched has no length."""
        return np.where(self.watched, self.start, self.time) if self.has_pauses else self.start

    @cached_property
    def windows(self) -> Spans:
        """The unbroken spells of observation. Without pauses they are the systems, from entry to end."""
        if not self.has_pauses:
            return Spans(np.arange(self.system_count), self.entry, self.end)
        return self._runs(self.watched)

    @cached_property
    def unobserved(self) -> Spans:
        """The spells between entry and end in which nothing was recorded."""
        return self._runs(~self.watched)

    @cached_property
    def exposure_by_system(self) -> Floats:
        return np.bincount(self.windows.system, self.windows.length, self.system_count).astype(float)

    @cached_property
    def exposure(self) -> float:
        """The total observed time."""
        return float(np.sum(self.exposure_by_system))

    @property
    def last_real_ages(self) -> dict[str, float]:
        """Where the systems that fell silent are taken to have left service. Scripts of 1.1.0 may ask."""
        ends = zip(self.names, self.end.tolist(), strict=True)
        return {name: end for name, end in ends if name in self.provenance.silent}

    @property
    def covariate_names(self) -> tuple[str, ...]:
        return tuple(name for name in self.columns if name not in OUTCOMES)

    @property
    def explaining_names(self) -> tuple[str, ...]:
        """The covariates, and the outcomes whose previous value may bear on the next failure."""
        return tuple(name for name in self.columns if name not in DETAILS)

    @property
    def unit(self) -> str:
        """The time unit as it reads after a number."""
        return self.time_unit or "time units"

    def duration(self, time: float) -> str:
        """A time with its unit, for a sentence: 1 day, 2.50 days."""
        written = wording.number(time)
        return f"{written} {self.unit.removesuffix('s') if written == '1' else self.unit}"

    def axis_label(self, quantity: str = "Age") -> str:
        return f"{quantity} ({self.time_unit})" if self.time_unit else quantity

    def is_outcome(self, name: str) -> bool:
        return name in OUTCOMES and name in self.columns

    def column(self, name: str) -> AnyArray:
        """A value for each row. A covariate whose header is reserved answers to it, as attributes do."""
        for held in (name, f"{name} (covariate)"):
            if held in self.columns:
                return self.columns[held]
        if name in self.attributes.of_assets:
            return self.asset_attribute(name)[self.system]
        if name in self.attributes.of_orders:
            records = np.nan_to_num(self.columns[RECORD], nan=-1).astype(np.intp)
            return self.attributes.of_orders[name].cells(records)
        known = wording.listed((f"“{other}”" for other in self.shown_columns), most=20)
        hint = f"The data has {known}." if known else "The data has no further columns."
        raise InputError(f"There is no column “{name}”. {hint}")

    @property
    def shown_columns(self) -> dict[str, AnyArray]:
        return {name: values for name, values in self.columns.items() if name != RECORD}

    def asset_attribute(self, header: str) -> Texts:
        """For each system, its cell under a header; empty if it has none, or there is no such header."""
        if header not in self.attributes.of_assets:
            return np.full(self.system_count, "", dtype=object)
        places = {name: place for place, name in enumerate(self.attributes.assets)}
        return self.attributes.of_assets[header].cells(np.array([places.get(it, -1) for it in self.names]))

    def labels(self, name: str) -> Texts:
        """A column as text, for grouping: numbers are written plainly, and missing values are empty."""
        values = self.column(name)
        if values.dtype == object:
            return values
        distinct, position = np.unique(values, return_inverse=True)
        return np.array([as_label(value) for value in distinct], dtype=object)[position]

    def groups(self, name: str) -> Texts:
        """For each system, its label in a column that is constant within systems."""
        labels = self.labels(name)
        of_system: Texts = labels[self.last_row]
        changing = np.flatnonzero(labels != of_system[self.system])
        if changing.size:
            system = self.names[self.system[changing[0]]]
            raise InputError(f"“{name}” changes within asset {system}, so it cannot divide the fleet.")
        return of_system

    def with_rows(self, keep: Flags) -> "Fleet":
        """Without some events. Every `END` row stays."""
        keep = keep | (self.event == Event.END.value)
        return self._with_rows(keep, self.system[keep])

    def with_systems(self, keep: Flags) -> "Fleet":
        if not keep.any():
            raise InputError("No asset is left to analyse.")
        rows = keep[self.system]
        return replace(
            self._with_rows(rows, (np.cumsum(keep) - 1)[self.system[rows]]),
            names=tuple(name for name, kept in zip(self.names, keep.tolist(), strict=True) if kept),
            entry=self.entry[keep],
            retired=self.retired[keep],
            started=self.started[keep],
        )

    def with_names(self, names: Iterable[str]) -> "Fleet":
        wanted = set(names)
        if unknown := sorted(wanted.difference(self.names)):
            raise InputError(
                f"There is no asset {wording.listed(unknown, last='or')}. "
                f"The data has {wording.listed(self.names, most=12)}."
            )
        return self.with_systems(np.array([name in wanted for name in self.names]))

    def in_group(self, column: str, label: str) -> "Fleet":
        groups = self.groups(column)
        if label not in groups:
            known = wording.listed(sorted(set(groups) - {""}), most=12)
            raise InputError(f"No asset has “{label}” in “{column}”, which holds {known}.")
        return self.with_systems(groups == label)

    def for_mode(self, mode: str) -> "Fleet":
        """Only one mode's failures count; the others are taken to leave this mode as it was."""
        modes = self.labels(MODE)
        other = self.failed & (modes != mode)
        if other.sum() == self.failure_count:
            known = wording.listed(sorted(set(modes[self.failed]) - {""}), most=12)
            raise InputError(f"No failure has the mode “{mode}”. The modes are {known}.")
        return replace(self, event=np.where(other, np.int8(Event.CHANGE), self.event))

    def until(self, ages: Floats) -> "Fleet":
        """The history as it stood when each system had reached its age in `ages`.

        Of counts by interval, only the intervals that were complete by then are kept.
        """
        if self.is_counted:
            complete = (self.event == Event.COUNT.value) & (self.time <= ages[self.system])
            last = np.maximum.reduceat(np.where(complete, self.time, -np.inf), self.first_row)
            ages = np.where(ages >= self.end, ages, last)
        seen = ages > self.entry
        fleet, ages = self.with_systems(seen), np.minimum(ages, self.end)[seen]
        past = (fleet.time <= ages[fleet.system]) & (fleet.event != Event.END.value)
        past &= (fleet.event != Event.PAUSE.value) | (fleet.time < ages[fleet.system])
        # The first row beyond the cut becomes the end, as its covariates hold over the cut stretch.
        closing = fleet.first_row + np.bincount(fleet.system[past], minlength=fleet.system_count)
        time, event = fleet.time.copy(), fleet.event.copy()
        time[closing], event[closing] = ages, Event.END
        columns = blank_outcomes(fleet.columns, closing)
        if DATE in columns:
            dating = Dating.of(fleet.system, fleet.time, fleet.columns[DATE], fleet.started)
            uncut = ages == fleet.end
            columns[DATE][closing] = np.where(uncut, fleet.columns[DATE][closing], dating.dates_at(ages))
        past[closing] = True
        cut = replace(
            fleet, time=time, event=event, columns=columns, retired=fleet.retired & (ages >= fleet.end)
        )
        return cut._with_rows(past, fleet.system[past])

    def _runs(self, chosen: Flags) -> Spans:
        joined = chosen[:-1] & chosen[1:] & (np.diff(self.system) == 0)
        first, last = chosen & ~np.insert(joined, 0, False), chosen & ~np.append(joined, False)
        return Spans(self.system[first], self.start[first], self.time[last])

    def _with_rows(self, keep: Flags, system: Integers) -> "Fleet":
        columns = {name: values[keep] for name, values in self.columns.items()}
        return replace(self, system=system, time=self.time[keep], event=self.event[keep], columns=columns)


def numbers_of(fleet: Fleet, name: str) -> Floats:
    """A column such as the cost. All are missing if the fleet has no such column, or it holds text."""
    values = fleet.columns.get(name)
    return np.full(fleet.time.size, np.nan) if values is None or values.dtype == object else values


def as_label(value: str | float) -> str:
    if isinstance(value, str):
        return value
    return "" if np.isnan(value) else f"{value:.15g}"


def missing_value(values: AnyArray) -> str | float:
    return "" if values.dtype == object else np.nan


def blank_outcomes(columns: Mapping[str, AnyArray], rows: Flags | Integers) -> dict[str, AnyArray]:
    """The columns, without a cost, a mode and the like at `rows`."""
    blanked = {name: values.copy() if name in OUTCOMES else values for name, values in columns.items()}
    for name in blanked.keys() & OUTCOMES:
        blanked[name][rows] = missing_value(blanked[name])
    return blanked

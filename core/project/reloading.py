"""Carrying a project's edits and filter over to a newer reading of the same records."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.history.building import ImpossibleHistory
from core.history.fleet import DATE, Event, Fleet
from core.project.changes import Changes, changes_between
from core.project.dataset import Dataset, Revision
from core.project.edits import AddEvent, ChangeEvent, ChangeSystem, Edit, Exclude, SetValue
from core.project.matching import NONE
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.progress import checkpoint
from core.selection.selection import Selection


@dataclass(frozen=True)
class Reloaded:
    revision: Revision
    changes: Changes
    losses: tuple[str, ...]
    """A sentence on each thing that could not be carried over."""


def carry_over(old: Revision, newer: Fleet) -> Reloaded:
    """An edit follows its order. If some make a system's history impossible, only that system's go."""
    changes = changes_between(old.imported, newer)
    misfits: set[str] = set()
    reasons: list[str] = []
    while True:
        carrier = _Carrier(changes, misfits)
        revision = replace(old, imported=newer, edits=carrier.carry(old.edits), filter=Selection())
        problem = _problem(revision)
        if not isinstance(problem, ImpossibleHistory) or misfits.issuperset(problem.systems):
            break
        misfits.update(problem.systems)
        reasons.append(f"The edits of ages on {wording.listed(problem.systems)} no longer fit. {problem}")
    losses = [*carrier.losses, *reasons]
    if problem:
        revision, losses = replace(revision, edits=()), [f"The edits do not fit the newer data. {problem}"]
    if problem := _problem(replace(revision, filter=old.filter)):
        return Reloaded(revision, changes, (*losses, f"The filter does not fit the newer data. {problem}"))
    return Reloaded(replace(revision, filter=old.filter), changes, tuple(losses))


def _problem(revision: Revision) -> InputError | None:
    try:
        Dataset(revision)
    except InputError as error:
        return error
    return None


class _Carrier:
    def __init__(self, changes: Changes, misfits: Collection[str]):
        self._changes, self._misfits = changes, misfits
        self._old, self._newer = changes.before.fleet, changes.after.fleet
        self._before, self._now = (
            {name: at for at, name in enumerate(it.names)} for it in (self._old, self._newer)
        )
        self._added: list[int] = []
        """For each event that was added, its row now."""
        self._next_row = self._newer.time.size
        self._unclaimed = np.isin(np.arange(self._newer.time.size), changes.new)
        self.losses: list[str] = []

    def carry(self, edits: Sequence[Edit]) -> tuple[Edit, ...]:
        carried = []
        for edit in edits:
            checkpoint()
            carried.append(self._carried(edit))
        return tuple(edit for edit in carried if edit)

    def _carried(self, edit: Edit) -> Edit | None:
        if isinstance(edit, AddEvent):
            return self._add(edit)
        if isinstance(edit, ChangeEvent):
            return self._change(edit)
        if isinstance(edit, Exclude):
            rows = self._rows(edit.rows, "exclusion" if edit.excluded else "")
            return replace(edit, rows=rows) if rows else None
        if isinstance(edit, SetValue):
            if edit.column not in self._newer.columns:
                self.losses.append(f"Your changes to “{edit.column}” found no such column.")
                return None
            rows = self._whole_system(edit) or self._rows(edit.rows, f"change to “{edit.column}”")
            return replace(edit, rows=rows) if rows else None
        if isinstance(edit, ChangeSystem):
            return self._change_system(edit)
        return edit

    def _add(self, edit: AddEvent) -> AddEvent | None:
        """If the newer export has the event itself, later edits of it go to that one."""
        time, row = self._age(edit.system, edit.time), NONE
        what = f"The {'end' if edit.event is Event.END else 'event'} that you added to {edit.system}"
        if edit.system in self._now and (row := self._recorded(edit, time)) != NONE:
            self.losses.append(f"{what} gives way to the export's own: {self._changes.after.describe(row)}.")
        elif self._is_gone(edit.system):
            self.losses.append(f"{what} found no such asset.")
        elif edit.system not in self._misfits:
            self._added.append(self._next_row)
            self._next_row += 1
            return replace(edit, time=time)
        self._added.append(row)
        return None

    def _recorded(self, edit: AddEvent, time: float) -> int:
        newer, position = self._newer, self._now[edit.system]
        if edit.event is Event.END:
            return int(newer.last_row[position])
        rows = np.arange(newer.first_row[position], newer.last_row[position])
        rows = rows[
            self._unclaimed[rows]
            & (newer.event[rows] == edit.event)
            & np.isclose(newer.time[rows], time, rtol=1e-9)
        ]
        self._unclaimed[rows[:1]] = False
        return int(rows[0]) if rows.size else NONE

    def _change(self, edit: ChangeEvent) -> ChangeEvent | None:
        old, newer = self._old, self._newer
        if not (rows := self._rows((edit.row,), "change")) or edit.system in self._misfits:
            return None
        if self._is_gone(edit.system):
            self.losses.append(f"Your move of an event to {edit.system} found no such asset.")
            return None
        row, time = rows[0], self._age(edit.system, edit.time)
        if edit.event is Event.END and row < newer.time.size and self._is_overtaken(edit, row, time):
            self.losses.append(f"The end that you gave {edit.system} gives way, since its records go on.")
            return None
        if edit.row < old.time.size and (edit.system, edit.time) == (
            old.names[old.system[edit.row]],
            old.time[edit.row],
        ):
            # Only its kind was changed, so it goes where the newer export puts it.
            return replace(edit, row=row, system=newer.names[newer.system[row]], time=float(newer.time[row]))
        return replace(edit, row=row, time=time)

    def _is_overtaken(self, edit: ChangeEvent, row: int, time: float) -> bool:
        """An end that was put off stands until the records pass it; an earlier one, until a new order."""
        newer = self._newer
        if edit.row >= self._old.time.size or edit.time >= self._old.time[edit.row]:
            return bool(newer.time[row] > time)
        new = self._changes.new
        return bool(np.any((newer.system[new] == newer.system[row]) & (newer.time[new] > time)))

    def _change_system(self, edit: ChangeSystem) -> ChangeSystem | None:
        if self._is_gone(edit.system):
            self.losses.append(f"Your change to {edit.system} found no such asset.")
            return None
        if edit.system in self._misfits:
            return None
        if edit.system in self._before and edit.entry == self._old.entry[self._before[edit.system]]:
            return replace(edit, entry=float(self._newer.entry[self._now[edit.system]]))
        return replace(edit, entry=max(self._age(edit.system, edit.entry), 0))

    def _is_gone(self, system: str) -> bool:
        return system in self._before and system not in self._now

    def _age(self, system: str, age: float) -> float:
        """The age that falls on the same date now: a system's records may begin on another day."""
        old, newer = self._old, self._newer
        by_calendar = old.days_per_unit and newer.days_per_unit and DATE not in {*old.columns, *newer.columns}
        if not by_calendar or system not in self._before or system not in self._now:
            return age
        earlier = (old.started[self._before[system]] - newer.started[self._now[system]]) / np.timedelta64(
            1, "D"
        )
        scale = newer.days_per_unit or 1
        return float(age * ((old.days_per_unit or 1) / scale) + np.nan_to_num(earlier) / scale)

    def _rows(self, rows: Sequence[int], name: str) -> tuple[int, ...]:
        """Where these rows are now. Each that is gone is reported, if the edit has a `name`."""
        size, before = self._old.time.size, self._changes.before
        found = [self._added[row - size] if row >= size else int(self._changes.rows[row]) for row in rows]
        for row, now in zip(rows, found, strict=True):
            if now == NONE and row < size and name:
                is_end = self._old.event[row] == Event.END
                what = f"asset: {before.system[row]}" if is_end else f"order: {before.describe(row)}"
                self.losses.append(f"Your {name} found no {what}.")
        return tuple(row for row in found if row != NONE)

    def _whole_system(self, edit: SetValue) -> tuple[int, ...]:
        """The rows that a value set for all of a system's rows reaches now, its new events included."""
        old, first = self._old, min(edit.rows)
        if first >= old.time.size:
            return ()
        system = old.system[first]
        position = self._now.get(old.names[system])
        if position is None or not set(edit.rows) >= set(
            range(old.first_row[system], old.last_row[system] + 1)
        ):
            return ()
        added = self._rows([row for row in edit.rows if row >= old.time.size], "")
        return (*range(self._newer.first_row[position], self._newer.last_row[position] + 1), *added)

"""Carrying a project's edits and filter over to a newer export of the same records."""

from dataclasses import dataclass, replace

import numpy as np

from core.history.fleet import Event, Fleet
from core.history.idle import same_values
from core.project.dataset import Dataset, Revision
from core.project.edits import AddEvent, ChangeEvent, ChangeSystem, Edit, Exclude, SetValue
from core.runtime import wording
from core.runtime.arrays import Integers
from core.runtime.errors import InputError
from core.runtime.progress import checkpoint

_GONE = -1


@dataclass(frozen=True)
class Reloaded:
    revision: Revision
    losses: tuple[str, ...]
    """A sentence on each thing that could not be carried over."""


def carry_over(old: Revision, newer: Fleet) -> Reloaded:
    """An edit follows its event, which is recognised by its system, age and kind."""
    edits, lost = _Carrier(old, newer).carry()
    losses = [f"{wording.counted(lost, 'edit')} no longer applied to the newer data."] if lost else []
    revision = Revision(newer, edits, part_rules=old.part_rules)
    if problem := _problem(revision):
        revision, losses = replace(revision, edits=()), [f"The edits do not fit the newer data. {problem}"]
    if problem := _problem(replace(revision, filter=old.filter)):
        return Reloaded(revision, (*losses, f"The filter does not fit the newer data. {problem}"))
    return Reloaded(replace(revision, filter=old.filter), tuple(losses))


def _problem(revision: Revision) -> str:
    try:
        Dataset(revision)
    except InputError as error:
        return str(error)
    return ""


class _Carrier:
    def __init__(self, old: Revision, newer: Fleet):
        self._edits, self._old, self._newer = old.edits, old.imported, newer
        self._positions = {name: position for position, name in enumerate(newer.names)}
        self._added: list[int] = []
        """For each event that was added, its row now."""
        self._next_row = newer.time.size

    def carry(self) -> tuple[tuple[Edit, ...], int]:
        carried = []
        for edit in self._edits:
            checkpoint()
            carried.append(self._carried(edit))
        return tuple(edit for edit in carried if edit), carried.count(None)

    def _carried(self, edit: Edit) -> Edit | None:
        match edit:
            case AddEvent():
                return self._add(edit)
            case ChangeEvent():
                row = self._row(edit.row)
                return None if row == _GONE or self._end_is_outdated(edit, row) else replace(edit, row=row)
            case SetValue() | Exclude():
                if isinstance(edit, SetValue) and edit.column not in self._newer.columns:
                    return None
                rows = tuple(row for row in map(self._row, edit.rows) if row != _GONE)
                if isinstance(edit, SetValue):
                    rows = self._whole_system(edit) or rows
                return replace(edit, rows=rows) if rows else None
            case ChangeSystem():
                return edit if edit.system in self._positions or edit.system not in self._old.names else None

    def _add(self, edit: AddEvent) -> AddEvent | None:
        if edit.system in self._positions:
            recorded = _alike(self._newer, self._positions[edit.system], edit.time, edit.event).size
            known = edit.system in self._old.names
            before = (
                _alike(self._old, self._old.names.index(edit.system), edit.time, edit.event).size
                if known
                else 0
            )
            is_needed = recorded <= before
        else:
            is_needed = edit.system not in self._old.names
        self._added.append(self._next_row if is_needed else _GONE)
        self._next_row += is_needed
        return edit if is_needed else None

    def _row(self, row: int) -> int:
        old = self._old
        if row >= old.time.size:
            return self._added[row - old.time.size]
        position = self._positions.get(old.names[old.system[row]])
        if position is None:
            return _GONE
        before = _alike(old, old.system[row], old.time[row], old.event[row])
        now = _alike(self._newer, position, old.time[row], old.event[row])
        if before.size == now.size == 1:
            return int(now[0])
        # Of simultaneous events, only one that is the same in every column can stand in.
        before, now = (self._twins(row, fleet, rows) for fleet, rows in ((old, before), (self._newer, now)))
        rank = int(np.searchsorted(before, row))
        return int(now[rank]) if rank < now.size else _GONE

    def _twins(self, row: int, fleet: Fleet, rows: Integers) -> Integers:
        for name in self._old.shown_columns.keys() & self._newer.columns.keys():
            rows = rows[same_values(fleet.columns[name][rows], self._old.columns[name][[row]])]
        return rows

    def _end_is_outdated(self, edit: ChangeEvent, row: int) -> bool:
        """Whether this is a corrected end, and the newer export brings an end of its own."""
        imported_end = edit.event is Event.END and edit.row < self._old.time.size
        return imported_end and bool(self._newer.time[row] != self._old.time[edit.row])

    def _whole_system(self, edit: SetValue) -> tuple[int, ...]:
        """The rows that a value set for all of a system's rows reaches now, its new events included."""
        old, first = self._old, min(edit.rows)
        if first >= old.time.size:
            return ()
        system = old.system[first]
        position = self._positions.get(old.names[system])
        if position is None or not set(edit.rows) >= set(
            range(old.first_row[system], old.last_row[system] + 1)
        ):
            return ()
        added = [self._row(row) for row in edit.rows if row >= old.time.size]
        rows = range(self._newer.first_row[position], self._newer.last_row[position] + 1)
        return (*rows, *(row for row in added if row != _GONE))


def _alike(fleet: Fleet, system: int, time: float, event: int) -> Integers:
    """A system's rows of this kind and age. Its end counts at any age."""
    first, last = fleet.first_row[system], fleet.last_row[system]
    if event == Event.END:
        return np.array([last])
    times = fleet.time[first:last]
    rows = first + np.arange(np.searchsorted(times, time), np.searchsorted(times, time, side="right"))
    alike: Integers = rows[fleet.event[rows] == event]
    return alike

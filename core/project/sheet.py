"""The events as the user edits them. Unlike a fleet's, these rows keep their places."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from core.history.asset_kinds import with_kinds
from core.history.building import build_fleet
from core.history.fleet import COUNT, Event, Fleet, Spans, blank_outcomes, missing_value
from core.history.idle import without_idle_rows
from core.history.pausing import with_unobserved
from core.history.watching import rows_reaching
from core.project.edits import (
    AddEvent,
    ChangeEvent,
    ChangeSystem,
    Edit,
    Exclude,
    SetCurrency,
    SetKind,
    SetValue,
)
from core.runtime import wording
from core.runtime.arrays import AnyArray, Flags, Integers, Texts
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.runtime.progress import checkpoint

_HISTORY = ("names", "entry", "retired", "started", "system", "time", "event", "columns")


class EventSheet:
    """An imported fleet with edits played over it. The attributes mean what they do in `Fleet`."""

    def __init__(
        self, imported: Fleet, edits: Sequence[Edit], name_parts: Callable[[Mapping[str, AnyArray]], Texts]
    ):
        imported = _described(imported, edits)
        self._changes_history = not all(isinstance(edit, SetKind | SetCurrency) for edit in edits)
        self.imported, self.edits, self._name_parts = imported, edits, name_parts
        self.attributes, self.days_per_unit = imported.attributes, imported.days_per_unit
        self.is_counted = imported.is_counted
        added = [edit for edit in edits if isinstance(edit, AddEvent)]
        self.names = tuple(dict.fromkeys((*imported.names, *(edit.system for edit in added))))
        new_systems = len(self.names) - imported.system_count
        self.entry = self._extended(imported.entry, new_systems, 0)
        self.retired = self._extended(imported.retired, new_systems, False)
        self.started = self._extended(imported.started, new_systems, np.datetime64("NaT", "s"))
        self.system = self._extended(imported.system, len(added), 0)
        self.time = self._extended(imported.time, len(added), 0)
        self.event = self._extended(imported.event, len(added), 0)
        self.columns = {
            name: self._extended(values, len(added), missing_value(values))
            for name, values in imported.columns.items()
        }
        self.excluded: Flags = np.zeros(self.time.size, bool)
        self.changed: Flags = np.zeros(self.time.size, bool)
        self._next_row = imported.time.size
        for edit in edits:
            checkpoint()
            self._play(edit)

    @cached_property
    def _positions(self) -> dict[str, int]:
        return {name: position for position, name in enumerate(self.names)}

    def position(self, system: str) -> int:
        if system not in self._positions:
            raise InputError(f"There is no asset “{system}”. To start one, add an event for it.")
        return self._positions[system]

    def column(self, name: str) -> AnyArray:
        self.imported.column(name)  # Refuses an unknown name.
        return self.columns[name]

    @cached_property
    def parts(self) -> Texts:
        return self._name_parts(self.columns)

    @cached_property
    def end_row(self) -> Integers:
        """For each system, the row of its end."""
        ends = np.flatnonzero(self.event == Event.END.value)
        if not np.array_equal(np.sort(self.system[ends]), np.arange(len(self.names))):
            raise InputError("Each asset needs exactly one end of observation.")
        return ends[np.argsort(self.system[ends])]

    @cached_property
    def left_out(self) -> Flags:
        """For each row, whether it or its whole system is excluded."""
        return self.excluded | self.excluded[self.end_row][self.system]

    def to_fleet(self) -> Fleet:
        """Raises `InputError` if the edits make the history impossible."""
        if not self._changes_history:
            return self.imported
        kept_systems = ~self.excluded[self.end_row]
        if not kept_systems.any():
            raise InputError("That would exclude every asset.")
        end, entry = self.time[self.end_row][self.system], self.entry[self.system]
        kept = kept_systems[self.system] & ~(self.excluded & ((self.time > end) | (self.time < entry)))
        columns = blank_outcomes(
            {name: values[kept] for name, values in self.columns.items()}, self.excluded[kept]
        )
        dropped = self.excluded & (self.event == Event.COUNT.value)
        if dropped.any():
            columns[COUNT][dropped[kept]] = 0
        checkpoint()
        built = build_fleet(
            [name for name, keep in zip(self.names, kept_systems.tolist(), strict=True) if keep],
            (np.cumsum(kept_systems) - 1)[self.system[kept]],
            self.time[kept],
            # An excluded event still closes the stretch that its covariates describe.
            np.where(self.excluded & ~dropped, Event.CHANGE.value, self.event)[kept],
            entry=self.entry[kept_systems],
            retired=self.retired[kept_systems],
            started=self.started[kept_systems],
            columns=columns,
        )
        if (dropped := dropped & kept).any():
            built = self._without_intervals(built, dropped)
        fleet = replace(
            self.imported,
            **{name: getattr(built, name) for name in _HISTORY},
            notes=(*self._import_notes(), *self._edit_notes()),
        )
        return without_idle_rows(fleet)

    def _without_intervals(self, built: Fleet, rows: Flags) -> Fleet:
        """An interval whose count is excluded was not observed."""
        position = {name: index for index, name in enumerate(built.names)}
        system = np.array([position[self.names[each]] for each in self.system[rows]])
        start = built.start[rows_reaching(built, system, self.time[rows])]
        built = with_unobserved(built, Spans(system, start, self.time[rows]))
        if not built.is_counted:
            raise InputError("That would exclude every interval.")
        return built

    def _extended(self, values: AnyArray, count: int, filler: object) -> AnyArray:
        checkpoint()
        return np.append(values, np.full(count, filler, values.dtype)) if self._changes_history else values

    def _play(self, edit: Edit) -> None:
        match edit:
            case AddEvent():
                row, self._next_row = self._next_row, self._next_row + 1
                self._play(ChangeEvent(row, edit.system, edit.time, edit.event))
                for column in edit.values.keys() & self.columns.keys():
                    self._play(SetValue((row,), column, edit.values[column]))
            case ChangeEvent():
                self.system[edit.row] = self.position(edit.system)
                self.time[edit.row], self.event[edit.row], self.changed[edit.row] = (
                    edit.time,
                    edit.event,
                    True,
                )
            case SetValue():
                values = self.column(edit.column)
                if edit.value is not None and isinstance(edit.value, str) != (values.dtype == object):
                    raise InputError(f"“{edit.value}” does not suit the column “{edit.column}”.")
                values[list(edit.rows)] = missing_value(values) if edit.value is None else edit.value
                self.changed[list(edit.rows)] = True
            case Exclude():
                self.excluded[list(edit.rows)] = edit.excluded
            case ChangeSystem():
                position = self.position(edit.system)
                self.entry[position], self.retired[position] = edit.entry, edit.retired

    def _import_notes(self) -> list[Note]:
        """Without the warning about missing ends, once the user has moved every end past the events."""
        acted = np.flatnonzero((self.event != Event.END.value) & ~self.left_out)
        ends_at_event = np.any(self.time[acted] == self.time[self.end_row][self.system[acted]])
        return [note for note in self.imported.notes if ends_at_event or note.code != "no-end"]

    def _edit_notes(self) -> list[Note]:
        rows, systems = self.imported.time.size, self.imported.system_count
        is_event, kept = self.event != Event.END.value, ~self.left_out
        moved = (self.entry[:systems] != self.imported.entry) | (
            self.retired[:systems] != self.imported.retired
        )
        counts = (
            ((is_event & kept)[rows:], "event", "added"),
            ((self.changed & kept)[:rows], "row", "changed"),
            (moved, "system", "changed"),
            ((self.excluded & kept[self.end_row][self.system])[:rows], "event", "excluded"),
            (self.excluded[self.end_row], "asset", "excluded"),
            (kept[self.end_row][systems:], "system", "added"),
        )
        done = [f"{wording.counted(int(it.sum()), noun)} {verb}" for it, noun, verb in counts if it.any()]
        return [Note("edited", f"The data was edited in Rocof: {wording.listed(done)}.")] if done else []


def _described(fleet: Fleet, edits: Sequence[Edit]) -> Fleet:
    """With the edits that leave the history as it is."""
    if kinds := {name: edit.kind for edit in edits if isinstance(edit, SetKind) for name in edit.systems}:
        fleet = with_kinds(fleet, kinds)
    if currencies := [edit.currency for edit in edits if isinstance(edit, SetCurrency)]:
        fleet = replace(fleet, attributes=replace(fleet.attributes, currency=currencies[-1]))
    return fleet

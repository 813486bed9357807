"""From what the user means to do to the edits that do it."""

from collections.abc import Sequence

import numpy as np

from core.history.fleet import OUTCOMES, Event
from core.history.idle import same_values
from core.project.edits import AddEvent, ChangeEvent, Edit, Exclude, SetValue, Value
from core.project.sheet import EventSheet
from core.runtime.arrays import Flags
from core.runtime.errors import InputError

Edits = tuple[Edit, ...]


def add_event(sheet: EventSheet, system: str, time: float, event: Event) -> Edits:
    """A new system ends at its first event until it is told otherwise. Adding an end moves the end."""
    if not system:
        raise InputError("Name the asset.")
    if system not in sheet.names:
        ending = () if event is Event.END else (AddEvent(system, time, Event.END),)
        return (AddEvent(system, time, event), *ending)
    if event is Event.END:
        return (ChangeEvent(int(sheet.end_row[sheet.position(system)]), system, time, event),)
    return (*_room_for(sheet, system, time), AddEvent(system, time, event, _conditions(sheet, system, time)))


def change_event(sheet: EventSheet, row: int, system: str, time: float, event: Event) -> Edits:
    """An event that moves to another system takes on that system's covariates."""
    moves = sheet.position(system) != sheet.system[row]
    change = ChangeEvent(row, system, time, event)
    if Event.END in (event, sheet.event[row]):
        if moves or event != sheet.event[row]:
            raise InputError("Each asset has exactly one end of observation. Change the age of its end.")
        return (change,)
    conditions = _conditions(sheet, system, time) if moves else {}
    taken_on = [
        SetValue((row,), name, conditions.get(name)) for name in sheet.imported.covariate_names if moves
    ]
    return (*_room_for(sheet, system, time), change, *taken_on)


def set_value(sheet: EventSheet, row: int, column: str, value: Value | None) -> Edits:
    """In a column that describes whole systems, such as the site, the row's whole system changes."""
    rows = np.flatnonzero(sheet.system == sheet.system[row]).tolist()
    return (SetValue(tuple(rows) if describes_systems(sheet, column) else (row,), column, value),)


def exclude(sheet: EventSheet, rows: Sequence[int], excluded: bool) -> Edits:
    """Ends are passed over, since they go with their system. Including a row brings its system back."""
    chosen = np.zeros(sheet.time.size, bool)
    chosen[np.asarray(rows, np.intp)] = True
    _pair_pauses(sheet, chosen)
    if excluded:
        chosen[sheet.end_row] = False
        if not chosen.any():
            raise InputError("An end cannot be excluded by itself. Exclude the whole asset under Assets.")
    else:
        chosen[sheet.end_row[sheet.system[chosen]]] = True
    changing = np.flatnonzero(chosen & (sheet.excluded != excluded))
    return (Exclude(tuple(changing.tolist()), excluded),) if changing.size else ()


def exclude_systems(sheet: EventSheet, systems: Sequence[int], excluded: bool) -> Edits:
    ends = sheet.end_row[np.asarray(systems, np.intp)]
    ends = ends[sheet.excluded[ends] != excluded]
    return (Exclude(tuple(ends.tolist()), excluded),) if ends.size else ()


def describes_systems(sheet: EventSheet, column: str) -> bool:
    values = sheet.columns[column]
    return column not in OUTCOMES and bool(same_values(values, values[sheet.end_row][sheet.system]).all())


def _pair_pauses(sheet: EventSheet, chosen: Flags) -> None:
    """A pause and the resume that ends it are chosen together."""
    rows = np.flatnonzero(np.isin(sheet.event, (Event.PAUSE, Event.RESUME)))
    if sheet.imported.is_counted and chosen[rows].any():
        raise InputError("There is no count for the time of that pause, so it stays unobserved.")
    rows = rows[np.lexsort((sheet.time[rows], sheet.system[rows]))]
    paired = (sheet.event[rows[:-1]] == Event.PAUSE.value) & (np.diff(sheet.system[rows]) == 0)
    pauses, resumes = rows[:-1][paired], rows[1:][paired]
    chosen[pauses] = chosen[resumes] = chosen[pauses] | chosen[resumes]


def _room_for(sheet: EventSheet, system: str, time: float) -> Edits:
    """An end that only marks the last event moves on with it. One that was recorded stays."""
    position = sheet.position(system)
    end = int(sheet.end_row[position])
    at_end = np.count_nonzero((sheet.system == position) & (sheet.time == sheet.time[end]))
    return (ChangeEvent(end, system, time, Event.END),) if time > sheet.time[end] and at_end > 1 else ()


def _conditions(sheet: EventSheet, system: str, time: float) -> dict[str, Value]:
    """The covariates of the stretch that holds `time`, without those that are missing."""
    position = sheet.position(system)
    later = np.flatnonzero((sheet.system == position) & (sheet.time >= time))
    row = later[sheet.time[later].argmin()] if later.size else sheet.end_row[position]
    values = {name: sheet.columns[name].item(row) for name in sheet.imported.covariate_names}
    return {name: value for name, value in values.items() if value == value}

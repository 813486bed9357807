"""The one door into a `Fleet`: sort the rows, add missing ends, refuse an impossible history."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from core.history.fleet import COUNT, DETAILS, RECORD, Event, Fleet, blank_outcomes
from core.runtime import wording
from core.runtime.arrays import AnyArray, Flags, Floats, Integers
from core.runtime.errors import InputError
from core.runtime.notes import Note

_DIGITS = re.compile(r"([0-9]+)")
# Beyond these, squares of times and of rates leave the range of a float.
_LARGEST_TIME, _SMALLEST_TIME = 1e100, 1e-100
_LARGEST_COUNT = 1e12
_EVENT_WORDS = {
    Event.FAILURE: "a failure",
    Event.PM: "preventive work",
    Event.END: "its end",
    Event.COUNT: "a count",
}


class ImpossibleHistory(InputError):
    """The records of some systems contradict themselves."""

    def __init__(self, message: str, systems: Sequence[str] = ()):
        super().__init__(message)
        self.systems = systems


def build_fleet(
    names: Sequence[str],
    system: ArrayLike,
    time: ArrayLike,
    event: ArrayLike,
    *,
    entry: ArrayLike | None = None,
    retired: ArrayLike | None = None,
    started: ArrayLike | None = None,
    columns: Mapping[str, AnyArray] | None = None,
    source_rows: ArrayLike | None = None,
    notes: Sequence[Note] = (),
    **description: Any,
) -> Fleet:
    """Check a history and put it in order.

    `system` (a position in `names`), `time`, `event`, `columns` and `source_rows` (the numbers that
    messages quote) have a value for each row, in any order. `entry`, `retired` and `started` have
    one for each name. `description` holds further fields of `Fleet`, such as `time_unit`.
    A system with no `END` row ends at its last event.
    """
    count = len(names)
    rows = _UnsortedRows(names, system, time, event, columns or {}, source_rows)
    entries = np.zeros(count) if entry is None else np.asarray(entry, dtype=float)
    rows.check_times(entries)
    by_name = np.array(sorted(range(count), key=lambda index: natural_order(names[index])), dtype=np.intp)
    rows.sort(by_name)
    rows.drop_idle_pauses()
    rows.check_ends()
    if unended := rows.add_ends():
        text = (
            f"No end of observation is given for {wording.counted(unended, 'asset')}, so each ends at "
            "its last event. If they ran on without failing, give the end: otherwise rates come out too high."
        )
        notes = (*notes, Note("no-end", text))
    rows.check_pauses()
    rows.check_counts(entries[by_name])
    return Fleet(
        names=tuple(rows.names),
        entry=entries[by_name],
        retired=np.zeros(count, bool) if retired is None else np.asarray(retired, dtype=bool)[by_name],
        started=np.asarray(np.full(count, "NaT") if started is None else started, "datetime64[s]")[by_name],
        system=rows.system,
        time=rows.time,
        event=rows.event,
        columns=rows.columns,
        notes=tuple(notes),
        **description,
    )


def natural_order(name: str) -> tuple[str, str]:
    """A sort key under which P-2 comes before P-10."""
    return _DIGITS.sub(lambda digits: digits[0].zfill(20), name.casefold()), name


def require_failures(fleet: Fleet) -> None:
    if not fleet.failure_count:
        raise InputError(
            f"There are no failures on {wording.counted(fleet.system_count, 'asset')}, so there is "
            "nothing to analyse. Check which event codes count as failures."
        )


class _UnsortedRows:
    """The rows of a history while they are put in order."""

    def __init__(
        self,
        names: Sequence[str],
        system: ArrayLike,
        time: ArrayLike,
        event: ArrayLike,
        columns: Mapping[str, AnyArray],
        source_rows: ArrayLike | None,
    ):
        self.names = names
        self.system: Integers = np.asarray(system, dtype=np.intp)
        self.time: Floats = np.asarray(time, dtype=float) + 0.0  # turns -0.0 into 0.0
        self.event = np.asarray(event, dtype=np.int8)
        self.columns = {
            name: np.asarray(values, dtype=object if np.asarray(values).dtype.kind in "OUT" else float)
            for name, values in columns.items()
        }
        self.source = None if source_rows is None else np.asarray(source_rows)
        if not self.time.size:
            raise InputError("There are no events.")
        if (silent := np.flatnonzero(np.bincount(self.system, minlength=len(names)) == 0)).size:
            raise InputError(f"Asset {names[silent[0]]} has no event and no end of observation.")

    def check_times(self, entry: Floats) -> None:
        self._refuse(~np.isfinite(self.time), "has a time that is not a number")
        self._refuse(self.time < 0, "has the negative age {time}")
        self._refuse(self.time > _LARGEST_TIME, "has the age {time}, which is too large to work with")
        tiny = (self.time > 0) & (self.time < _SMALLEST_TIME)
        self._refuse(tiny, "has the age {time}, which is too small to work with")
        self._refuse(~(entry >= 0)[self.system], "has an entry age that is negative or missing")
        early = self.time < entry[self.system]
        if early.any():
            entered = entry[self.system[early.argmax()]]
            self._refuse(early, f"has {{event}} at {{time}}, before its entry at {entered:.12g}")

    def sort(self, by_name: Integers) -> None:
        self.names = [self.names[index] for index in by_name]
        self.system = np.argsort(by_name)[self.system]
        # Texts are slow to move, so the order is settled first. Small integers are sorted by counting.
        system = self.system.astype(np.min_scalar_type(len(self.names)))
        order = np.argsort(system, kind="stable")
        same_system = np.diff(system[order]) == 0
        wait, kind = np.diff(self.time[order]), np.diff(self.event[order])
        if np.any(same_system & ((wait < 0) | ((wait == 0) & (kind < 0)))):
            order = np.lexsort((self.event, self.time, system))
            wait, kind = np.diff(self.time[order]), np.diff(self.event[order])
        repeats = same_system & (wait == 0) & (kind == 0)
        if self.columns and repeats.any():
            self._order_ties(order, repeats)
        self._take(order)

    def drop_idle_pauses(self) -> None:
        """A pause says nothing if the records resume, or the system ends, at the same age."""
        pauses = np.flatnonzero(self.event == Event.PAUSE)
        if not pauses.size:
            return
        moment = np.cumsum(np.insert((np.diff(self.system) != 0) | (np.diff(self.time) != 0), 0, False))
        resumes = np.flatnonzero(self.event == Event.RESUME)
        _, paused, resumed = np.intersect1d(moment[pauses], moment[resumes], return_indices=True)
        last = np.isin(moment[pauses], moment[self.event == Event.END])
        idle = np.concatenate((pauses[paused], resumes[resumed], pauses[last]))
        self._take(np.delete(np.arange(self.time.size), idle))

    def check_pauses(self) -> None:
        pauses, resumes = self.event == Event.PAUSE, self.event == Event.RESUME
        if not (pauses.any() or resumes.any()):
            return
        change = pauses.astype(np.intp) - resumes
        before = np.cumsum(change) - change
        paused = before - before[np.searchsorted(self.system, self.system)]
        self._refuse(resumes & (paused == 0), "resumes at {time}, with no pause before it")
        self._refuse(pauses & (paused > 0), "pauses at {time}, without having resumed since its last pause")
        hidden = (paused > 0) & np.isin(self.event, (Event.FAILURE, Event.COUNT))
        if hidden.any():
            since = self.time[np.flatnonzero(pauses[: hidden.argmax()])[-1]]
            self._refuse(hidden, f"has {{event}} at {{time}}, inside the unobserved time from {since:.12g}")

    def check_counts(self, entry: Floats) -> None:
        counts = self.event == Event.COUNT
        if not counts.any():
            return
        timed = np.isin(self.event, (Event.FAILURE, Event.PM, Event.CHANGE))
        self._refuse(timed, "has {event} at {time}, but exact times cannot be mixed with counts by interval")
        values = self.columns.get(COUNT, np.full(counts.size, np.nan))
        values = np.full(counts.size, np.nan) if values.dtype == object else values
        self._refuse(counts & (values < 0), "has a negative count at {time}")
        whole = (values == np.floor(values)) & (values <= _LARGEST_COUNT)
        self._refuse(counts & ~whole, "has a count at {time} that is missing or not a whole number")
        opens = np.insert(np.diff(self.system) != 0, 0, True)
        lasts = self.time > np.where(opens, entry[self.system], np.roll(self.time, 1))
        self._refuse(counts & ~lasts, "has a count for an interval of no length, at {time}")
        uncounted = lasts & ~counts & (opens | (np.roll(self.event, 1) != Event.PAUSE))
        self._refuse(uncounted, "has no count for the interval that ends at {time}")

    def check_ends(self) -> None:
        followed = np.append(np.diff(self.system) == 0, False) & (self.event == Event.END)
        if followed.any():
            row = int(followed.argmax())
            where = "" if self.source is None else f" (row {self.source[row]})"
            verb = "a second end" if self.event[row + 1] == Event.END else "{event}"
            self._refuse(
                np.roll(followed, 1),
                f"has {verb} at {{time}}, after its end at {self.time[row]:.12g}{where}",
            )

    def add_ends(self) -> int:
        unended = np.append(np.diff(self.system) != 0, True) & (self.event != Event.END)
        if unended.any():
            added = (np.cumsum(1 + unended) - 1)[unended]
            self._take(np.repeat(np.arange(self.time.size), 1 + unended))
            self.event[added] = Event.END
            self.columns = blank_outcomes(self.columns, added)
        return int(unended.sum())

    def _order_ties(self, order: Integers, repeats: Flags) -> None:
        """Order simultaneous events by their contents, so that the file's row order does not matter."""
        tied = np.flatnonzero(np.append(repeats, False) | np.insert(repeats, 0, False))
        group = np.cumsum(~np.insert(repeats, 0, False))[tied]
        names = sorted(self.columns.keys() - {RECORD}, key=lambda name: (name not in DETAILS, name))
        keys = [np.unique(self.columns[name][order[tied]], return_inverse=True)[1] for name in names]
        order[tied] = order[tied[np.lexsort((*keys, group))]]

    def _take(self, order: Integers) -> None:
        self.system, self.time, self.event = self.system[order], self.time[order], self.event[order]
        self.columns = {name: values[order] for name, values in self.columns.items()}
        self.source = None if self.source is None else self.source[order]

    def _refuse(self, wrong: Flags, problem: str) -> None:
        if not wrong.any():
            return
        row = int(wrong.argmax())
        event = _EVENT_WORDS.get(self.event[row], "a record")
        problem = problem.format(time=f"{self.time[row]:.12g}", event=event)
        where = "Asset" if self.source is None else f"In row {self.source[row]}, asset"
        others = int(wrong.sum()) - 1
        more = f" The same holds for {wording.counted(others, 'more row')}." if others else ""
        systems = [self.names[system] for system in np.unique(self.system[wrong]).tolist()]
        raise ImpossibleHistory(f"{where} {self.names[self.system[row]]} {problem}.{more}", systems)

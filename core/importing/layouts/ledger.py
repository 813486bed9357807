"""Account for every row: it is used, joined into another, or left out for a reason."""

from collections.abc import Sequence
from typing import NoReturn

import numpy as np

from core.history.provenance import LeftOut, Month, RecordingDoubt
from core.importing.spelling.dates import DAY
from core.importing.table import SourceTable
from core.runtime import wording
from core.runtime.arrays import AnyArray, Flags, Floats, Integers
from core.runtime.errors import InputError
from core.runtime.notes import Note

_USED, _NO_TIMES = 0, 1


class Ledger:
    def __init__(self, table: SourceTable):
        self._table = table
        self.kept: Flags = np.ones(table.rows.size, bool)
        self.notes: list[Note] = []
        self.doubts: list[RecordingDoubt] = []
        self.silent: list[str] = []
        self._fates = np.full(table.rows.size, _USED, np.int32)
        self._reasons = ["", "no times"]
        self._joins: set[str] = set()

    @property
    def rows(self) -> AnyArray:
        """What a message calls each row."""
        return self._table.row_names

    def leave_out(self, rows: Flags, reason: str) -> None:
        """A row that is already out keeps its first reason."""
        if (rows := rows & self.kept).any():
            if reason not in self._reasons:
                self._reasons.append(reason)
            self._fates[rows] = self._reasons.index(reason)
            self.kept = self.kept & ~rows

    def join(self, rows: Flags, reason: str) -> None:
        self._joins.add(reason)
        self.leave_out(rows, reason)

    def set_aside(self, rows: Flags) -> None:
        """Rows that are used, though they hold no event."""
        self.kept = self.kept & ~rows

    def note(self, code: str, text: str) -> None:
        if (note := Note(code, text)) not in self.notes:
            self.notes.append(note)

    def refuse_all(self) -> NoReturn:
        counts = np.bincount(self._fates, minlength=len(self._reasons))
        parts = (
            f"{count:,} with {why}" for why, count in zip(self._reasons, counts, strict=True) if why and count
        )
        raise InputError(f"No row is left to read: {wording.listed(parts, 12) or 'none holds a time'}.")

    def close(self, whole: SourceTable) -> tuple[tuple[LeftOut, ...], tuple[LeftOut, ...]]:
        """The rows of the table as it was read that were left out, and those joined. Also notes both."""
        # One row may hold several events, and is used if any of them is.
        fates = np.full(whole.rows.size, _NO_TIMES, np.int32)
        fates[self._table.places] = self._fates
        fates[self._table.places[self._fates == _USED]] = _USED
        left_out: list[LeftOut] = []
        joined: list[LeftOut] = []
        unused = np.flatnonzero(fates != _USED)
        for fate, reason in enumerate(self._reasons):
            (joined if reason in self._joins else left_out).extend(
                _by_source(whole, unused[fates[unused] == fate], reason)
            )
        notable = [part for part in whole.left_out if part.reason in ("a total", "a remark")]
        self._tell("joined", "joined into others, so that each job counts once", joined)
        self._tell("left-out", "left out", notable + [part for part in left_out if part.reason != "no times"])
        return (*whole.left_out, *left_out), tuple(joined)

    def months(self, when: Floats) -> tuple[Month, ...]:
        dated = ~np.isnan(when)
        if not dated.any():
            return ()
        days = (when[dated] // DAY).astype(np.int64)
        first = int(days.min())
        months = np.arange(first, days.max() + 1).astype("datetime64[D]").astype("datetime64[M]")
        month = (months - months[0]).astype(np.intp)[days - first]
        rows, used = np.bincount(month), np.bincount(month, self._fates[dated] == _USED).astype(int)
        return tuple(
            Month(str(months[0] + at), int(used[at]), int(rows[at] - used[at]))
            for at in np.flatnonzero(rows).tolist()
        )

    def _tell(self, code: str, fate: str, parts: Sequence[LeftOut]) -> None:
        if parts:
            count = wording.counted(sum(len(part.rows) for part in parts), "row")
            told = [f"{len(part.rows):,} with {part.reason} ({_rows(part)})" for part in parts[:12]]
            more = f"; and {len(parts) - 12} more reasons" if len(parts) > 12 else ""
            self.notes.insert(0, Note(code, f"{count} {fate}: {'; '.join(told)}{more}."))


def _by_source(table: SourceTable, rows: Integers, reason: str) -> list[LeftOut]:
    names = [part.name for part in table.parts] or [""]
    origins = table.origins[rows]
    return [
        LeftOut(reason, tuple(table.rows[rows[origins == origin]].tolist()), names[origin])
        for origin in np.unique(origins).tolist()
    ]


def _rows(part: LeftOut) -> str:
    rows = part.rows
    where = f" of {part.source}" if part.source else ""
    if len(rows) > 3:
        return f"rows {', '.join(map(str, rows[:3]))} and {len(rows) - 3:,} more{where}"
    return f"row{'s' * (len(rows) > 1)} {wording.listed(rows)}{where}"

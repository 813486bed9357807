"""Account for every row: it is used, or left out for a reason."""

from typing import NoReturn

import numpy as np

from core.history.provenance import LeftOut
from core.importing.table import Table
from core.runtime import wording
from core.runtime.arrays import Flags, Integers
from core.runtime.errors import InputError
from core.runtime.notes import Note


class Ledger:
    def __init__(self, rows: Integers):
        self.rows = rows
        self.kept: Flags = np.ones(rows.size, bool)
        self.notes: list[Note] = []
        self._reasons: dict[str, Integers] = {}

    def leave_out(self, rows: Flags, reason: str) -> None:
        """A row that is already out keeps its first reason."""
        if (rows := rows & self.kept).any():
            self._reasons[reason] = np.union1d(self._reasons.get(reason, self.rows[:0]), self.rows[rows])
            self.kept = self.kept & ~rows

    def note(self, code: str, text: str) -> None:
        if (note := Note(code, text)) not in self.notes:
            self.notes.append(note)

    def refuse_all(self) -> NoReturn:
        reasons = wording.listed(
            (f"{rows.size:,} with {reason}" for reason, rows in self._reasons.items()), 12
        )
        raise InputError(f"No row is left to read: {reasons or 'none holds a time'}.")

    def close(self, table: Table) -> tuple[int, tuple[LeftOut, ...]]:
        """The number of the table's rows that were used, and the others. Also notes what was left out."""
        told = np.zeros(table.rows[-1] + 1, bool)
        told[self.rows[self.kept]] = True
        used, left_out = int(told.sum()), []
        # In a wide table one row holds several events, and is used if any of them is.
        for reason, rows in (*self._reasons.items(), ("no times", table.rows)):
            if (rows := rows[~told[rows]]).size:
                left_out.append(LeftOut(reason, tuple(rows.tolist())))
                told[rows] = True
        notable = [part for part in table.left_out if part.reason in ("a total", "a remark")]
        notable += [LeftOut(reason, tuple(rows.tolist())) for reason, rows in self._reasons.items()]
        if notable:
            count = wording.counted(sum(len(part.rows) for part in notable), "row")
            parts = [f"{len(part.rows):,} with {part.reason} ({_rows(part.rows)})" for part in notable[:12]]
            more = f"; and {len(notable) - 12} more reasons" if len(notable) > 12 else ""
            self.notes.insert(0, Note("left-out", f"{count} left out: {'; '.join(parts)}{more}."))
        return used, (*table.left_out, *left_out)


def _rows(rows: tuple[int, ...]) -> str:
    return f"row {rows[0]}" if len(rows) == 1 else f"rows {wording.listed(rows, most=3)}"

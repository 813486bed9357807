"""A newer export and the rows of the earlier ones, as the one long export that they would make."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from core.importing.fields import Fields
from core.importing.jobs.dates import placeholders
from core.importing.layouts.intervals import as_intervals
from core.importing.proposal import Proposal
from core.importing.recipe import SPARE_ROLES, Role
from core.importing.source import Source
from core.importing.spelling.dates import DAY, written
from core.importing.table import Grid, SourceColumn, SourceTable, TablePart, stacked
from core.project.export import with_dates_mended
from core.project.matching import NONE, REUSED, Marks, matches, numbers_last, order_numbers
from core.runtime.arrays import Flags, Floats, Integers, Texts
from core.runtime.notes import Note

EARLIER = "earlier exports"
_DATES: tuple[Role, ...] = ("second-date", "pm-date", "restored", "completed")
_DETAILS: tuple[Role, ...] = ("event", "mode", "part", "cost")
_MOST_MISSED = 5
"""An export that lacks more rows than this after its first, and most of those, really begins later."""


@dataclass(frozen=True, eq=False)
class _JoinedSource(Source):
    """The newer file, with `joined` in place of its history. Its other sheets can still be read."""

    joined: SourceTable | None = None

    def table(self, grid: Grid, header_row: int | None = None) -> SourceTable:
        return self.joined if self.joined and grid is self.joined.grid else super().table(grid, header_row)


def extended(earlier: SourceTable, roles: Mapping[str, Role], newer: Proposal) -> Source | None:
    """None if the newer export leaves nothing of the earlier rows, whose columns had `roles`."""
    table = _history(with_dates_mended(newer))
    earlier = _with_headers_of(newer, earlier, roles)
    old, new = _marks(earlier, newer), _marks(table, newer)
    kept = (matches(old, new) == NONE) & ~_covered(old, new, table.origins)
    if not kept.any():
        return None
    earlier = earlier.take(np.flatnonzero(kept))
    if not numbers_last(old, new):
        # Or an earlier order would be taken for a line of the one that has its number now.
        header, taken = newer.fields.header("order"), set(new.number.tolist()) - {""}
        export = written(old.when.max())[:10]
        numbers = earlier.columns[header].mapped(lambda it: f"{it}{REUSED}{export})" if it in taken else it)
        earlier = replace(earlier, columns={**earlier.columns, header: numbers})
    joined = _joined(earlier, table)
    return _JoinedSource(**vars(newer.source), joined=joined)


def _history(table: SourceTable) -> SourceTable:
    """Without the files of preventive work, which the importer adds again."""
    own = tuple(part for part in table.parts if not part.preventive)
    if len(own) == len(table.parts):
        return table
    rows = table.take(np.flatnonzero(table.origins < len(own)))
    if len(own) == 1:
        return replace(own[0].table, columns={name: rows.columns[name] for name in own[0].table.headers})
    left_out = tuple(it for it in table.left_out if it.source in {part.name for part in own})
    return replace(rows, parts=own, left_out=left_out, place=None)


def _with_headers_of(newer: Proposal, earlier: SourceTable, roles: Mapping[str, Role]) -> SourceTable:
    """A column that has been renamed is known by its role."""
    now, before = ({name.casefold(): name for name in it.headers} for it in (newer.table, earlier))
    heirs = {
        role: header
        for header, role in newer.recipe.roles.items()
        if role not in SPARE_ROLES and header.casefold() not in before
    }
    columns = {
        now.get(header.casefold()) or heirs.pop(roles.get(header, "ignore"), header): column
        for header, column in earlier.columns.items()
    }
    return replace(earlier, columns=columns)


def _marks(table: SourceTable, reading: Proposal) -> Marks:
    size, like = table.rows.size, reading.fields
    blank = SourceColumn.filled("", size)
    columns = {header: table.columns.get(header, blank) for header in reading.recipe.roles}
    fields = replace(
        Fields(replace(table, columns=columns), reading.recipe.roles),
        decimal=like.decimal,
        date_order=like.date_order,
        fill_down=like.fill_down,
    )

    def cells(role: Role) -> Texts:
        return (fields.column(role) if fields.has(role) else blank).cells

    number = order_numbers(fields.column("order") if fields.has("order") else blank)
    details = [cells(role) for role in _DETAILS if fields.has(role)]
    system = cells("site") + fields.systems.cells
    return Marks(number, system, _dates(fields, reading), cells("description"), details)


def _dates(fields: Fields, reading: Proposal) -> Floats:
    """A row that has none goes with the one above."""
    if reading.recipe.layout == "period-counts":
        when = as_intervals(fields, "period-counts").numbers("start").values
    else:
        when = fields.seconds("date")
        for role in filter(fields.has, _DATES):
            when = np.where(np.isnan(when), fields.seconds(role), when)
    filled = pd.Series(np.where(placeholders(when), np.nan, when)).ffill().bfill().fillna(0)
    return np.asarray(filled, np.float64)


def _covered(old: Marks, new: Marks, origins: Integers) -> Flags:
    """The old rows that lie in the period of one of the newer sheets or files. The latest one's is open."""
    covered = np.zeros(old.when.size, bool)
    for origin in np.unique(origins):
        when = new.when[origins == origin]
        start, stop = _start(old.when, when), when.max()
        covered |= (old.when > start) & ((old.when <= stop) | (stop == new.when.max()))
        # An export may begin part of the way through a day, unless it begins where the last one did.
        first = old.when == start
        if start == old.when.min() < old.when.max() or (
            start < old.when.max() and np.count_nonzero(when == start) >= first.sum()
        ):
            covered |= first
    return covered


def _start(old: Floats, new: Floats) -> float:
    """Where an export's period begins. Old orders that were still open, or changed since, may precede it."""
    days, day = np.unique(np.append(old, new) // DAY, return_inverse=True)
    before, now = (np.bincount(part, minlength=days.size) for part in np.split(day, [old.size]))
    held = np.minimum(before, now)
    # For each day: of the old rows from then on, those that the newer export holds, less those it lacks.
    support = np.cumsum((2 * held - before)[::-1])[::-1][now > 0]
    best = int(support.argmax())
    if support[best] <= support[0] + _MOST_MISSED:
        return float(new.min())
    return float(new[new // DAY >= days[now > 0][best]].min())


def _joined(earlier: SourceTable, newer: SourceTable) -> SourceTable:
    count, last = earlier.rows.size, int(newer.rows.max())
    columns = {
        header: stacked(
            [it.columns.get(header) or SourceColumn.filled("", it.rows.size) for it in (earlier, newer)]
        )
        for header in dict.fromkeys((*newer.headers, *earlier.headers))
    }
    labels = newer.labels | (earlier.labels & columns.keys())
    if not newer.parts:
        last = max(last, *(row for part in newer.left_out for row in part.rows), 0)
        text = f"The rows of {EARLIER} are kept, and numbered from {last + 1:,}: {count:,} in all."
        rows = np.append(last + 1 + np.arange(count), newer.rows)
        return replace(
            newer, columns=columns, rows=rows, labels=labels, notes=(*newer.notes, Note("earlier", text))
        )
    return replace(
        newer,
        columns=columns,
        labels=labels,
        rows=np.append(earlier.rows, newer.rows),
        parts=(*newer.parts, TablePart(EARLIER, EARLIER, EARLIER, "", earlier)),
        origin=np.append(np.full(count, len(newer.parts)), newer.origins),
    )

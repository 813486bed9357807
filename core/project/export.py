"""The rows that a project's data was read from, kept so that a newer export can add to them."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from core.history.provenance import Provenance
from core.importing.table import Grid, SourceColumn, SourceTable
from core.runtime.arrays import Flags

if TYPE_CHECKING:
    from core.importing.proposal import Proposal

DATED_ROWS = ("dates", "period-counts")
"""The layouts in which each row belongs to a date, so that exports of different periods can be joined."""
_REPEATS = ("an order that a later export has too", "the same cells as an earlier row")


@dataclass(frozen=True, eq=False)
class Export:
    """Every row, used or not: those left out also show when the records were kept."""

    columns: dict[str, SourceColumn]
    labels: tuple[str, ...] = ()
    """The headers of the columns that name each row's sheet, file or heading."""
    is_extended: bool = False
    """Whether it holds rows that its latest file does not."""

    def table(self) -> SourceTable:
        size = next(iter(self.columns.values())).codes.size
        return SourceTable(Grid(()), 1, self.columns, np.arange(size) + 2, labels=frozenset(self.labels))


def export_of(proposal: "Proposal", origin: Provenance, *, is_extended: bool = False) -> Export | None:
    if proposal.recipe.layout not in DATED_ROWS:
        return None
    table = with_dates_mended(proposal)
    if table.parts:
        table = table.take(np.flatnonzero(_once_each(table, origin)))
    # Anew, so that what was parsed from them does not stay in memory.
    columns = {
        name: SourceColumn(it.texts, it.codes, it.typed, it.spanned) for name, it in table.columns.items()
    }
    return Export(columns, tuple(sorted(table.labels)), is_extended)


def with_dates_mended(proposal: "Proposal") -> SourceTable:
    """Whether a spreadsheet swapped day and month is a fact of one file, so it is settled before joining."""
    if proposal.recipe.swapped_dates != "mend":
        return proposal.table
    # Imported late, so that opening a project does not wait for pandas.
    from core.importing.draft import Draft
    from core.importing.fields import Fields
    from core.importing.jobs.dates import with_swaps_mended

    return with_swaps_mended(Fields(proposal.table, proposal.recipe.roles), Draft(proposal.recipe)).table


def _once_each(table: SourceTable, origin: Provenance) -> Flags:
    """Without the files of preventive work, which are read again, or what overlapping files repeat."""
    kept: Flags = np.array([not part.preventive for part in table.parts])[table.origins]
    names = [part.name for part in table.parts]
    for rows in origin.joined:
        if rows.reason in _REPEATS and rows.source in names:
            kept &= (table.origins != names.index(rows.source)) | ~np.isin(table.rows, rows.rows)
    return kept

"""Cells in which a formula failed, or was never calculated. They count as empty, but never silently."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from core.importing.draft import Draft
from core.importing.recipe import Role
from core.importing.spelling.vocabulary import UNCALCULATED, is_error
from core.importing.table import SourceColumn, SourceTable, once_per_column
from core.runtime import wording
from core.runtime.arrays import Flags
from core.runtime.notes import Note


@once_per_column
def broken_rows(column: SourceColumn) -> Flags:
    if "#" not in "".join(column.texts.tolist()):
        return np.zeros(column.codes.size, bool)
    return column.where(is_error)


def without_errors(column: SourceColumn) -> SourceColumn:
    return column.mapped(lambda text: "" if is_error(text) else text) if broken_rows(column).any() else column


def note_broken_cells(table: SourceTable, roles: Mapping[str, Role], draft: Draft) -> None:
    """With the notes of the table's container. A column of nothing else may be the one that is missed."""
    draft.notes += table.grid.notes
    for header, column in table.columns.items():
        if roles.get(header, "ignore") in ("attribute", "ignore") and not table.grid.sheet:
            continue
        rows = broken_rows(column)
        whole = rows.any() and (rows | column.blank).all()
        if not rows.any() or (roles.get(header, "ignore") in ("attribute", "ignore") and not whole):
            continue
        first, cells = int(rows.argmax()), wording.counted(int(rows.sum()), "cell")
        row = table.row_names[first]
        if column[first] == UNCALCULATED:
            text = (
                f"“{header}” has formulas that were never calculated, in {cells} from row {row}. "
                "Open the workbook in a spreadsheet and save it, so that their values are stored."
            )
        else:
            text = f"“{header}” has an error instead of a value in {cells}: row {row} has {column[first]}."
        draft.notes.append(Note("broken-cells", text))
        if whole:
            draft.questions[:] = [
                replace(question, text=f"{text} {question.text}") if question.about == "roles" else question
                for question in draft.questions
            ]

"""Copy cells so that a spreadsheet takes numbers as numbers, and never takes text for a formula."""

import csv
import io
import math
import re
from collections.abc import Iterable

from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QApplication, QTableView

EXACT_ROLE = Qt.ItemDataRole.UserRole
"""A model may give a cell's unrounded value here."""

_FORMULA = re.compile(r"\s*[=+@-]")
_NEGATIVE_NUMBER = re.compile(r"-[\d.,]+(e[+-]?\d+)?")


def cells_text(rows: Iterable[Iterable[object]]) -> str:
    """Safe to call in a job."""
    text, decimal = io.StringIO(), QLocale.system().decimalPoint()
    csv.writer(text, "excel-tab", lineterminator="\n").writerows(
        [_written(cell, decimal) for cell in row] for row in rows
    )
    return text.getvalue()


def copy_cells(rows: Iterable[Iterable[object]]) -> None:
    QApplication.clipboard().setText(cells_text(rows))


def copy_selection(view: QTableView) -> None:
    """The rows and columns that hold a selected cell, under their headings if the rows are whole."""
    model, ranges = view.model(), view.selectionModel().selection().toList()
    rows = sorted({row for each in ranges for row in range(each.top(), each.bottom() + 1)})
    shown = [column for column in range(model.columnCount()) if not view.isColumnHidden(column)]
    columns = [column for column in shown if any(each.left() <= column <= each.right() for each in ranges)]

    def cell(row: int, column: int) -> object:
        index = model.index(row, column)
        exact = index.data(EXACT_ROLE)
        return index.data() if exact is None else exact

    cells = [[cell(row, column) for column in columns] for row in rows]
    if columns == shown and len(rows) > 1:
        titles = (str(model.headerData(column, Qt.Orientation.Horizontal)) for column in columns)
        cells.insert(0, [title.replace("\n", " ") for title in titles])
    if cells:
        copy_cells(cells)


def _written(cell: object, decimal: str) -> str:
    if isinstance(cell, float):
        if math.isinf(cell):
            return "∞" if cell > 0 else "−∞"
        return "" if math.isnan(cell) else repr(float(cell)).removesuffix(".0").replace(".", decimal)
    text = "" if cell is None else str(cell)
    return f"'{text}" if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text

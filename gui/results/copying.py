"""Copy cells so that a spreadsheet takes numbers as numbers, and never takes text for a formula."""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence

from PySide6.QtCore import QAbstractItemModel, QLocale, QMimeData, Qt
from PySide6.QtWidgets import QApplication, QTableView

from gui.results.clipboard_html import ShownCell, table_html

EXACT_ROLE = Qt.ItemDataRole.UserRole
"""A model may give a cell's unrounded value here."""

MOST_FORMATTED_ROWS = 2_000
"""A longer table is for a spreadsheet, which takes plain text far sooner."""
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
    if rows and columns:
        copy_table(model, rows, columns, titled=columns == shown and len(rows) > 1)


def copy_table(
    model: QAbstractItemModel, rows: Sequence[int], columns: Sequence[int], *, titled: bool
) -> None:
    """Formatted and rounded as on screen, and also as plain text at full precision."""

    def exact(row: int, column: int) -> object:
        index = model.index(row, column)
        value = index.data(EXACT_ROLE)
        return index.data() if value is None else value

    def is_right(column: int) -> bool:
        alignment = model.index(0, column).data(Qt.ItemDataRole.TextAlignmentRole)
        return alignment is not None and bool(Qt.AlignmentFlag(alignment) & Qt.AlignmentFlag.AlignRight)

    titles = [str(model.headerData(at, Qt.Orientation.Horizontal)).replace("\n", " ") for at in columns]
    values = [[exact(row, column) for column in columns] for row in rows]
    content = QMimeData()
    content.setText(cells_text([titles] * titled + values))
    if len(rows) <= MOST_FORMATTED_ROWS and (titled or len(rows) * len(columns) > 1):
        sides = list(map(is_right, columns))
        shown = (
            [
                ShownCell(str(model.index(row, column).data() or ""), value, side)
                for column, value, side in zip(columns, line, sides, strict=True)
            ]
            for row, line in zip(rows, values, strict=True)
        )
        headings = [ShownCell(title, None, side) for title, side in zip(titles, sides, strict=True)]
        content.setHtml(table_html(headings * titled, shown))
    QApplication.clipboard().setMimeData(content)


def _written(cell: object, decimal: str) -> str:
    if isinstance(cell, float):
        if math.isinf(cell):
            return "∞" if cell > 0 else "−∞"
        return "" if math.isnan(cell) else repr(float(cell)).removesuffix(".0").replace(".", decimal)
    text = "" if cell is None else str(cell)
    return f"'{text}" if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text

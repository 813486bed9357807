"""A result's table, which sorts and copies."""

import re
import textwrap
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QAction, QFontMetrics, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QTableView, QWidget

from core.sections.blocks import Cell, Style, Table
from gui import theme
from gui.results.copying import EXACT_ROLE, MOST_FORMATTED_ROWS, copy_cells, copy_selection, copy_table
from gui.results.pieces import quieten_header

Index = QModelIndex | QPersistentModelIndex

_ROOT = QModelIndex()
_DISPLAY, _TOOLTIP = Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole
_ALIGNMENT = Qt.ItemDataRole.TextAlignmentRole
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_DIGITS = re.compile(r"\d+")
_MEASURED_ROWS = 60
_PADDING, _ROW_PADDING, _MOST_SPARE = 26, 10, 110
_LEAST_WRAPPED = 170
_MOST_ROWS_SHOWN = 12


class _TableModel(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.table = Table("", "", (), ())
        self.order: list[int] = []
        self.titles: list[str] = []
        self.longest_unbroken = 12

    def hold(self, table: Table) -> None:
        self.beginResetModel()
        self.table, self.order = table, list(range(len(table.rows)))
        self.titles = [_on_two_lines(column.title, self.longest_unbroken) for column in table.columns]
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.titles)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _ALIGNMENT:
            return self._alignment(index.column())
        if role not in (_DISPLAY, _TOOLTIP, EXACT_ROLE):
            return None
        cell = self.table.rows[self.order[index.row()]][index.column()]
        if role == EXACT_ROLE:
            return "" if cell is None else cell if isinstance(cell, str) else float(cell)
        text = self.table.columns[index.column()].show(cell)
        return text if role == _DISPLAY else theme.tooltip(text) if len(text) > 20 else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.titles):
            return None
        if role == _ALIGNMENT:
            return self._alignment(section)
        return self.titles[section] if role == _DISPLAY else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """Empty cells go last either way. A column of -1 restores the table's own order."""
        self.beginResetModel()
        self.order = list(range(len(self.table.rows)))
        if 0 <= column < len(self.titles):
            keys = [_sort_key(row[column]) for row in self.table.rows]
            filled = [row for row in self.order if keys[row]]
            filled.sort(key=keys.__getitem__, reverse=order == Qt.SortOrder.DescendingOrder)
            self.order = filled + [row for row in self.order if not keys[row]]
        self.endResetModel()

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        return _LEFT if self.table.columns[column].style is Style.TEXT else _RIGHT


class TableView(QTableView):
    """As tall as its rows, up to a dozen."""

    row_activated = Signal(int)
    """On a double click or Enter: the row's position in `Table.rows`, however it is sorted."""
    row_clicked = Signal(int)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._rows = _TableModel(self)
        self._natural_widths: list[int] = []
        self.setModel(self._rows)
        theme.set_role(self, "result")
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + _ROW_PADDING)
        self.verticalHeader().setMinimumSectionSize(self.fontMetrics().height() + _ROW_PADDING)
        header = self.horizontalHeader()
        quieten_header(self)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)
        self.activated.connect(self._activate)
        self.clicked.connect(self._click)
        copy, copy_all = QAction("Copy", self), QAction("Copy the whole table", self)
        copy.setShortcut(QKeySequence.StandardKey.Copy)
        copy.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        copy.triggered.connect(self.copy)
        copy_all.triggered.connect(self.copy_table)
        self.addActions([copy, copy_all])
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    @property
    def table(self) -> Table:
        return self._rows.table

    def show_table(self, table: Table) -> None:
        """A new version of the table on show keeps its sorting and its scroll position."""
        if table is self.table or (len(table.rows) <= _MEASURED_ROWS and table == self.table):
            return
        header, same = (
            self.horizontalHeader(),
            (table.key, table.columns) == (self.table.key, self.table.columns),
        )
        scrolled = self.verticalScrollBar().value() if same else 0
        self._rows.hold(table)
        self.sortByColumn(header.sortIndicatorSection() if same else -1, header.sortIndicatorOrder())
        self.setAccessibleName(table.title)
        self.ensurePolished()
        metrics, bold = self.fontMetrics(), self.font()
        bold.setBold(True)
        sample = table.rows[:: max(1, len(table.rows) // _MEASURED_ROWS)] + table.rows[:_MOST_ROWS_SHOWN]
        self._natural_widths = [
            max(
                QFontMetrics(bold).size(0, self._rows.titles[position]).width() + _PADDING,
                *(metrics.horizontalAdvance(column.show(row[position])) + _PADDING for row in sample),
                _PADDING,
            )
            for position, column in enumerate(table.columns)
        ]
        self._fit()
        self.verticalScrollBar().setValue(scrolled)

    def copy(self) -> None:
        if self.selectionModel().hasSelection():
            copy_selection(self)
        else:
            self.copy_table()

    def copy_table(self) -> None:
        titles = [column.title for column in self.table.columns]
        if len(self.table.rows) > MOST_FORMATTED_ROWS:
            copy_cells([titles, *(self.table.rows[row] for row in self._rows.order)])
        else:
            copy_table(self._rows, range(len(self.table.rows)), range(len(titles)), titled=True)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit()

    def _fit(self) -> None:
        """Spare width is shared out. Where there is too little, long text wraps before the table scrolls."""
        count, widths = len(self.table.rows), list(self._natural_widths)
        scroll_bar = self.verticalScrollBar().sizeHint().width() if count > _MOST_ROWS_SHOWN else 0
        room = self.width() - 2 * self.frameWidth() - scroll_bar
        for column in sorted(range(len(widths)), key=widths.__getitem__, reverse=True):
            if sum(widths) > room and widths[column] > _LEAST_WRAPPED:
                widths[column] = max(_LEAST_WRAPPED, widths[column] - (sum(widths) - room))
        spare = min(max(room - sum(widths), 0) // max(len(widths), 1), _MOST_SPARE)
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width + spare)
        squeezed = [column for column, width in enumerate(widths) if width < self._natural_widths[column]]
        wraps = bool(squeezed) and count <= _MEASURED_ROWS
        self.setWordWrap(wraps)
        line = self.verticalHeader().defaultSectionSize()
        for row in range(count if count <= _MEASURED_ROWS else 0):
            self.setRowHeight(row, max(line, self._wrapped_height(row, squeezed)) if wraps else line)
        height = sum(self.rowHeight(row) for row in range(min(count, _MOST_ROWS_SHOWN)))
        height += self.horizontalScrollBar().sizeHint().height() if sum(widths) > room else 0
        self.setFixedHeight(height + self.horizontalHeader().sizeHint().height() + 2 * self.frameWidth())

    def _wrapped_height(self, row: int, columns: list[int]) -> int:
        """Qt's own hint forgets the padding of the cells, and so cuts off a last line."""
        return _ROW_PADDING + max(
            self.fontMetrics()
            .boundingRect(
                0,
                0,
                self.columnWidth(column) - _PADDING,
                0,
                Qt.TextFlag.TextWordWrap,
                self._rows.index(row, column).data(),
            )
            .height()
            for column in columns
        )

    def _activate(self, index: QModelIndex) -> None:
        self.row_activated.emit(self._rows.order[index.row()])

    def _click(self, index: QModelIndex) -> None:
        self.row_clicked.emit(self._rows.order[index.row()])


def _on_two_lines(title: str, longest_unbroken: int) -> str:
    width = max(longest_unbroken, len(title) // 2 + 2)
    lines = textwrap.wrap(title, width, break_long_words=False, break_on_hyphens=False)
    return title if len(lines) < 2 else f"{lines[0]}\n{' '.join(lines[1:])}"


def _sort_key(cell: Cell) -> tuple[int, float, str] | tuple[()]:
    """Numbers, then text in which Pump 2 precedes Pump 10. Empty for an empty cell."""
    if cell is None or cell == "" or cell != cell:
        return ()
    if isinstance(cell, str):
        return 1, 0.0, _DIGITS.sub(lambda digits: digits[0].zfill(20), cell.casefold())
    return 0, cell, ""

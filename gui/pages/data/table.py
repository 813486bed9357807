"""A listing on screen. Cells are read from the arrays as they are drawn, so size does not matter."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from PySide6.QtCore import (
    QAbstractItemModel,
    QAbstractTableModel,
    QItemSelectionModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QAction, QColor, QFont, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from core.history.fleet import Event
from core.project.listing import EVENT_NAMES, ListedColumn, Listing, Order, Role
from core.project.typed import typable
from core.runtime.arrays import Integers
from core.runtime.progress import checkpoint
from gui import theme
from gui.dialogs.messages import refusals_shown
from gui.dialogs.waiting import wait_for
from gui.results.copying import cells_text
from gui.results.pieces import quieten_header

Index = QModelIndex | QPersistentModelIndex

_ROOT = QModelIndex()
_DISPLAY, _EDIT, _TOOLTIP = Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole, Qt.ItemDataRole.ToolTipRole
_CHECK, _ALIGNMENT = Qt.ItemDataRole.CheckStateRole, Qt.ItemDataRole.TextAlignmentRole
_FONT, _INK = Qt.ItemDataRole.FontRole, Qt.ItemDataRole.ForegroundRole
_SPOKEN = Qt.ItemDataRole.AccessibleTextRole
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE, _TICKABLE = _FIXED | Qt.ItemFlag.ItemIsEditable, _FIXED | Qt.ItemFlag.ItemIsUserCheckable
_MEASURED_ROWS = 40
_PADDING, _WIDEST = 26, 300


class _EventsModel(QAbstractTableModel):
    edited = Signal(object, int, object)

    def __init__(self, parent: QWidget):
        super().__init__(parent)
        self.listing: Listing | None = None
        self.fields: tuple[ListedColumn, ...] = ()
        self.rows: Integers = np.empty(0, np.intp)
        self._struck = QFont(parent.font())
        self._struck.setStrikeOut(True)

    def hold(self, listing: Listing) -> None:
        """The same rows in the same places keep the selection and any open editor."""
        is_alike = len(listing.fields) == len(self.fields) and np.array_equal(listing.rows, self.rows)
        if not is_alike:
            self.beginResetModel()
        self.listing, self.fields, self.rows = listing, listing.fields, listing.rows
        if not is_alike:
            self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self.rows.size

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.fields)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid() or (field := self.fields[index.column()]).role is Role.DERIVED:
            return _FIXED
        return _TICKABLE if field.values.dtype == bool else _EDITABLE

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if self.listing is None or not index.isValid():
            return None
        field, row = self.fields[index.column()], self.rows[index.row()]
        if field.values.dtype == bool:
            if role == _CHECK:
                return Qt.CheckState.Checked if field.values[row] else Qt.CheckState.Unchecked
            return field.title if role == _SPOKEN else None
        if role == _DISPLAY:
            return _shown(field.cell(row))
        if role == _ALIGNMENT:
            return _alignment(field)
        if role == _INK and (self.listing.excluded[row] or self.listing.changed[row]):
            return QColor(theme.colours().faint if self.listing.excluded[row] else theme.colours().accent)
        if role == _FONT and self.listing.excluded[row] and field.role is not Role.DERIVED:
            return self._struck
        if role == _EDIT:
            return _typed(field.cell(row))
        if role == _TOOLTIP and len(text := _typed(field.cell(row))) > 30:
            return theme.tooltip(text)
        return None

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        field, row = self.fields[index.column()], int(self.rows[index.row()])
        if role == _CHECK:
            self.edited.emit(field, row, not field.values[row])
        elif value != self.data(index, _EDIT):
            self.edited.emit(field, row, value.strip())
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.fields):
            return None
        if role == _ALIGNMENT:
            return _alignment(self.fields[section])
        return self.fields[section].title if role == _DISPLAY else None


class _Editors(QStyledItemDelegate):
    """A list for the kind of event; the usual line for everything else."""

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model = index.model()
        if not isinstance(model, _EventsModel) or model.fields[index.column()].role is not Role.EVENT:
            return super().createEditor(parent, option, index)
        kinds = QComboBox(parent)
        kinds.addItems(list(dict.fromkeys([EVENT_NAMES[Event.FAILURE], EVENT_NAMES[Event.PM], index.data()])))
        kinds.activated.connect(lambda: self.commitData.emit(kinds))
        return kinds

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        model.setData(index, editor.property("currentText" if isinstance(editor, QComboBox) else "text"))


class ListingView(QTableView):
    edited = Signal(object, int, object)
    """The field, the row in the sheet, and the text typed or the tick."""
    order_changed = Signal()
    exclusion_requested = Signal(bool)

    def __init__(self, name: str):
        super().__init__()
        self._model = _EventsModel(self)
        self._measured: object = None
        self.setModel(self._model)
        self.setItemDelegate(_Editors(self))
        self.setAccessibleName(name)
        self.setAlternatingRowColors(True)
        self.setStyleSheet("QTableView::item { padding: 0 3px; }")
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        rows, header = self.verticalHeader(), self.horizontalHeader()
        rows.hide()
        rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        rows.setDefaultSectionSize(self.fontMetrics().height() + 10)
        quieten_header(self)
        header.setSortIndicatorClearable(True)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.setSortingEnabled(True)
        header.sortIndicatorChanged.connect(self.order_changed)
        # Queued, so that the editor has closed before the table changes under it.
        self._model.edited.connect(self.edited, Qt.ConnectionType.QueuedConnection)

        self._add_action("Copy", self.copy, QKeySequence.StandardKey.Copy)
        self._add_action(
            "Exclude", lambda: self.exclusion_requested.emit(True), QKeySequence.StandardKey.Delete
        )
        self._add_action("Include again", lambda: self.exclusion_requested.emit(False))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    @property
    def listing(self) -> Listing | None:
        return self._model.listing

    @property
    def order(self) -> Order:
        header = self.horizontalHeader()
        return Order(
            header.sortIndicatorSection(), header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        )

    def show_listing(self, listing: Listing) -> None:
        current, before = self.currentIndex(), self.listing
        was_on = int(self._model.rows[current.row()]) if current.isValid() else None
        column = current.column()
        self._model.hold(listing)
        self.viewport().update()
        self.horizontalHeader().viewport().update()
        if listing.sheet.imported is not self._measured:
            self._measured = listing.sheet.imported
            self._fit_columns(listing)
            self.scrollToTop()
        elif was_on is not None and not self.currentIndex().isValid() and before:
            if before.sheet is listing.sheet:
                self.scrollToTop()
            else:
                self.go_to(was_on, column)

    def go_to(self, row: int, column: int) -> None:
        """Select a row of the sheet, if the filter shows it."""
        for place in np.flatnonzero(self._model.rows == row).tolist():
            index = self._model.index(place, column)
            self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)
            self.scrollTo(index)

    def selected_rows(self) -> Integers:
        """From the ranges, since listing a million selected cells would take minutes."""
        chosen = np.zeros(self._model.rows.size, bool)
        for part in self.selectionModel().selection().toList():
            chosen[part.top() : part.bottom() + 1] = True
        return self._model.rows[chosen]

    def copy(self) -> None:
        """The selected cells, or with none selected the whole table, at full precision."""
        parts = self.selectionModel().selection().toList()
        rows = self.selected_rows() if parts else self._model.rows
        fields = [
            field
            for column, field in enumerate(self._model.fields)
            if not parts or any(part.left() <= column <= part.right() for part in parts)
        ]

        def lines() -> Iterator[list[object]]:
            if len(fields) == len(self._model.fields):
                yield [field.title for field in fields]
            for row in rows:
                checkpoint()
                yield [field.cell(row) for field in fields]

        with refusals_shown(self, "Nothing was copied"):
            QApplication.clipboard().setText(wait_for(self, "Copying", lambda: cells_text(lines())))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if is_enter and self.state() != QTableView.State.EditingState:
            self.edit(self.currentIndex(), QTableView.EditTrigger.EditKeyPressed, event)
        else:
            super().keyPressEvent(event)

    def _add_action(self, text: str, do: Any, keys: QKeySequence.StandardKey | str = "") -> None:
        action = QAction(text, self)
        action.setShortcut(QKeySequence(keys))
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(do)
        self.addAction(action)

    def _fit_columns(self, listing: Listing) -> None:
        self.ensurePolished()
        metrics = self.fontMetrics()
        for column, field in enumerate(listing.fields):
            rows = np.linspace(0, field.values.size - 1, _MEASURED_ROWS).astype(int)
            texts = [] if field.values.dtype == bool else [_shown(field.cell(row)) for row in rows]
            texts += field.names if field.role is Role.EVENT else []
            width = max(metrics.horizontalAdvance(text) for text in (f"{field.title} ", *texts))
            least = 0 if field.role is Role.USED else 3 * _PADDING
            self.setColumnWidth(column, min(max(width + _PADDING, least), _WIDEST))
        self.horizontalHeader().setStretchLastSection(_alignment(listing.fields[-1]) == _LEFT)


def _alignment(field: ListedColumn) -> Qt.AlignmentFlag:
    return _RIGHT if field.values.dtype.kind in "fi" and not field.names else _LEFT


def _shown(cell: str | float) -> str:
    if isinstance(cell, str):
        return " ".join(cell.splitlines())
    if cell != cell:
        return ""
    # Two decimals, as money has. Editing and copying give every digit.
    return f"{cell:,.2f}".rstrip("0").rstrip(".") if 10 <= abs(cell) < 1e15 else f"{cell:.4g}"


def _typed(cell: str | float) -> str:
    return cell if isinstance(cell, str) else "" if cell != cell else typable(cell)

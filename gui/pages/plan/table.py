"""A result's table in which some columns can be typed over."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QIdentityProxyModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QAction, QColor, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemDelegate, QLineEdit

from core.project.typed import typable, typed_number
from core.runtime.errors import InputError
from core.sections.blocks import Table
from core.sections.cells import EditableColumn, Edits
from gui import theme
from gui.results.pieces import quieten_header
from gui.results.table import Index, TableView

_Role = Qt.ItemDataRole
_OWN_ROLES = {int(it) for it in (_Role.EditRole, _Role.BackgroundRole, _Role.FontRole, _Role.ToolTipRole)}
_UNUSED_ROLES = {int(it) for it in (_Role.DecorationRole, _Role.ForegroundRole, _Role.CheckStateRole)}


class _TypableRows(QIdentityProxyModel):
    def __init__(self, view: "EditableTable", rows: QAbstractTableModel) -> None:
        super().__init__(view)
        self._view, self._rows = view, rows
        self.setSourceModel(rows)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if index.column() in self._view.editable else flags

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        # Each cell is asked seven things whenever it is drawn.
        if role in _UNUSED_ROLES:
            return None
        if role not in _OWN_ROLES or index.column() not in self._view.editable:
            return self._rows.data(index, role)
        if role == _Role.BackgroundRole:
            return QColor(theme.colours().accent_soft)
        if role == _Role.EditRole:
            return self._view.text_to_edit(index)
        is_typed = self._view.cell_at(index) in self._view.typed
        if role == _Role.ToolTipRole:
            return "As you typed it. Delete takes it back." if is_typed else "Type over it to change it."
        font = self._view.font()
        font.setBold(is_typed)
        return font

    def setData(self, index: Index, value: Any, role: int = _Role.EditRole) -> bool:
        if value != self._view.text_to_edit(index):
            self._view.enter([(index, str(value))])
        return True


class EditableTable(TableView):
    """Reports what is typed, and changes nothing itself. Its tinted cells can be typed in or pasted over."""

    edited = Signal(object)
    """By the names of the row and the column: a number that the column allows, or None if it was cleared."""
    refused = Signal(str)

    def __init__(self, columns: Sequence[EditableColumn]) -> None:
        super().__init__()
        self.editable: dict[int, EditableColumn] = {}
        self.typed: Mapping[tuple[str, str], float] = {}
        self._columns = columns
        self._names: Sequence[str] = ()
        self._rows.longest_unbroken = 0
        self.setModel(_TypableRows(self, self._rows))
        quieten_header(self)
        trigger = TableView.EditTrigger
        self.setEditTriggers(trigger.DoubleClicked | trigger.EditKeyPressed | trigger.AnyKeyPressed)
        self._add_action("Paste", QKeySequence.StandardKey.Paste, self.paste)
        self._add_action("Take back what was typed", QKeySequence.StandardKey.Delete, self.take_back)

    def show_rows(self, table: Table, names: Sequence[str]) -> None:
        """`names` are the rows' in the edits. The cursor, and what is being typed, stay on their row."""
        current, editor = self.currentIndex(), self._editor()
        name = self._names[self._rows.order[current.row()]] if current.isValid() else None
        column, draft = current.column(), editor.text() if editor and editor.isModified() else None
        if editor:
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)
        self._names = names
        self.editable = {
            place: each
            for place, shown in enumerate(table.columns)
            for each in self._columns
            if each.is_shown_by(shown)
        }
        self.show_table(table)
        if name is None or name not in names:
            return
        self.setAutoScroll(editor is not None)
        self.setCurrentIndex(index := self.index_of(name, column))
        self.setAutoScroll(True)
        if editor and column in self.editable:
            self.edit(index)
            if draft is not None and (reopened := self._editor()):
                reopened.setText(draft)
                reopened.setModified(True)

    def show_edits(self, edits: Edits) -> None:
        self.typed = {(row, name): value for row, name, value in edits}
        self.viewport().update()

    def index_of(self, name: str, column: int) -> QModelIndex:
        return self.model().index(self._rows.order.index(self._names.index(name)), column)

    def cell_at(self, index: Index) -> tuple[str, str]:
        return self._names[self._rows.order[index.row()]], self.editable[index.column()].name

    def text_to_edit(self, index: Index) -> str:
        shown = self.table.rows[self._rows.order[index.row()]][index.column()]
        value = self.typed.get(self.cell_at(index), shown)
        return "" if value is None or isinstance(value, str) else typable(value, 9)

    def enter(self, texts: Sequence[tuple[Index, str]]) -> None:
        """All are taken, or none."""
        try:
            changes = {
                self.cell_at(index): self._read(index, text)
                for index, text in texts
                if index.isValid() and index.column() in self.editable
            }
        except InputError as error:
            self.refused.emit(str(error))
        else:
            self.edited.emit(changes)

    def paste(self) -> None:
        """A block of cells, from the cursor down and to the right."""
        if (corner := self.currentIndex()).isValid():
            self.enter(
                [
                    (corner.sibling(corner.row() + down, corner.column() + across), text)
                    for down, line in enumerate(QGuiApplication.clipboard().text().splitlines())
                    for across, text in enumerate(line.split("\t"))
                ]
            )

    def take_back(self) -> None:
        self.enter([(index, "") for index in self.selectedIndexes()])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if is_enter and not self._editor() and self.currentIndex().column() in self.editable:
            self.edit(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def _read(self, index: Index, text: str) -> float | None:
        if not text.strip():
            return None
        column, row = self.editable[index.column()], str(index.sibling(index.row(), 0).data())
        try:
            value = typed_number(text)
        except InputError as error:
            raise InputError(f"{column.cell_name(row)}: {error}") from None
        column.check(row, value)
        return value

    def _editor(self) -> QLineEdit | None:
        editor = self.indexWidget(self.currentIndex())
        return editor if isinstance(editor, QLineEdit) else None

    def _add_action(self, text: str, key: QKeySequence.StandardKey, act: Callable[[], None]) -> None:
        action = QAction(text, self)
        action.setShortcut(key)
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(act)
        self.addAction(action)

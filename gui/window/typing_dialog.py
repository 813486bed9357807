"""Typing in a small history from nothing."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from core.history.fleet import Fleet
from core.project.typed import has_typed_dates, typed_fleet
from core.runtime import wording
from core.runtime.errors import InputError
from gui import theme

_UNITS = ("hours", "days", "weeks", "months", "years", "cycles", "km", "miles")
_HEADINGS = ("Asset", "Age or date", "Event", "Cost", "Description")
_SYSTEM, _AGE, _EVENT = range(3)
_SPARE_ROWS = 10


class TypingDialog(QDialog):
    def __init__(self, parent: QWidget):
        super().__init__(parent)
        self.fleet: Fleet | None = None
        self.setWindowTitle("New history")
        self.resize(760, 600)
        self.grid = _TypingGrid()
        self.unit = QComboBox(editable=True)
        self.unit.addItems(_UNITS)
        self.status = theme.label()
        self.status.setMinimumHeight(self.fontMetrics().lineSpacing() * 3)
        self.status.setAlignment(Qt.AlignmentFlag.AlignTop)
        buttons = QDialogButtonBox()
        buttons.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole).setAutoDefault(False)
        self.create_button = buttons.addButton("&Create", QDialogButtonBox.ButtonRole.AcceptRole)
        theme.set_role(self.create_button, "primary")

        form = self._form = QFormLayout()
        form.addRow("Ages are &in", self.unit)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(20, 18, 20, 16)
        layout.setSpacing(10)
        layout.addWidget(theme.label("Type a row for each event", "heading"))
        hint = (
            "Give dates, as 2024-12-31, or ages: running totals, not the time since the last failure. For "
            "the event type F (failure), P (preventive work), S (start) or E (end of the time watched). "
            "Costs and descriptions may be left out. Enter moves down and Tab across."
        )
        layout.addWidget(theme.label(hint, "muted"))
        layout.addLayout(form)
        layout.addWidget(self.grid, 1)
        layout.addWidget(self.status)
        layout.addWidget(buttons)

        self.grid.itemChanged.connect(self._read)
        self.unit.currentTextChanged.connect(self._read)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.grid.setFocus()
        self._read()

    def accept(self) -> None:
        self.create_button.setFocus()  # Commits the cell that is being typed in.
        if self.fleet:
            super().accept()

    def _read(self) -> None:
        rows = self.grid.rows()
        self._form.setRowVisible(self.unit, not has_typed_dates(rows))
        try:
            self.fleet = fleet = typed_fleet(rows, self.unit.currentText().strip())
        except InputError as error:
            self.fleet, said = None, str(error)
        else:
            failures, systems = wording.counted(fleet.failure_count, "failure"), fleet.system_count
            said = " ".join(
                [f"{failures} on {wording.counted(systems, 'asset')}.", *(n.text for n in fleet.notes)]
            )
        self.status.setText(said)
        theme.set_role(
            self.status, "problem" if self.fleet is None and any(row[_AGE] for row in rows) else "small"
        )


class _TypingGrid(QTableWidget):
    def __init__(self) -> None:
        super().__init__(_SPARE_ROWS, len(_HEADINGS))
        self.setAccessibleName("Events")
        self.setHorizontalHeaderLabels(_HEADINGS)
        self.horizontalHeader().setStretchLastSection(True)
        self.setItemDelegate(_BlankCellDelegate(self))
        self.setCurrentCell(0, _SYSTEM)
        self.currentCellChanged.connect(self._keep_spare_rows)
        self.itemChanged.connect(lambda: self.viewport().update())

    def text(self, row: int, column: int) -> str:
        item = self.item(row, column)
        return item.text().strip() if item else ""

    def rows(self) -> list[list[str]]:
        return [
            [self.text(row, column) for column in range(len(_HEADINGS))] for row in range(self.rowCount())
        ]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        is_editing = self.state() == QTableWidget.State.EditingState
        if event.matches(QKeySequence.StandardKey.Paste):
            self._paste(QApplication.clipboard().text())
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            for item in self.selectedItems():
                item.setText("")
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if is_editing:
                self.setFocus()  # Commits the cell at once, before the next key can reach it.
            row = self.currentRow()
            self.setCurrentCell(*((row + 1, _AGE) if self.text(row, _AGE) else (row, _AGE)))
        else:
            super().keyPressEvent(event)

    def _keep_spare_rows(self, row: int) -> None:
        self.setRowCount(max(self.rowCount(), row + _SPARE_ROWS))

    def _paste(self, text: str) -> None:
        top, left = self.currentRow(), self.currentColumn()
        lines = text.splitlines()
        self._keep_spare_rows(top + len(lines))
        self.blockSignals(True)
        for row, line in enumerate(lines, start=top):
            for column, cell in zip(range(left, len(_HEADINGS)), line.split("\t"), strict=False):
                self.setItem(row, column, QTableWidgetItem(cell))
        self.blockSignals(False)
        if lines:
            self.itemChanged.emit(self.item(top, left))


class _BlankCellDelegate(QStyledItemDelegate):
    """Shows in grey what a blank cell is taken to mean."""

    def __init__(self, grid: _TypingGrid):
        super().__init__(grid)
        self._grid = grid

    def initStyleOption(
        self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> None:
        super().initStyleOption(option, index)
        row = index.row()
        if index.data() or index.column() not in (_SYSTEM, _EVENT) or not self._grid.text(row, _AGE):
            return
        above = (name for earlier in range(row, -1, -1) if (name := self._grid.text(earlier, _SYSTEM)))
        option.text = "failure" if index.column() == _EVENT else next(above, "1")
        option.features |= QStyleOptionViewItem.ViewItemFeature.HasDisplay
        palette = option.palette
        palette.setColor(palette.ColorRole.Text, theme.colours().faint)
        option.palette = palette

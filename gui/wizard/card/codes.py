"""Which codes are failures: a tick for each, with its count and texts, a search, and all the rest."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QLineEdit, QPushButton, QTableView, QWidget

from core.importing.card.choices import marking, rest_of, resting
from core.importing.card.outcomes import short
from core.importing.card.reading import Reading
from core.importing.questions import EMPTY
from core.importing.recipe import MEANINGS, Meaning, is_dated
from core.runtime import wording
from gui import theme
from gui.results.cards import Card
from gui.wizard.card.sampled import SAMPLES, SampledItems
from gui.wizard.preview import Index, Role

_ROOT = QModelIndex()
_TICKS: dict[Meaning, str] = {"failure": "Failure", "pm": "Preventive", "end": "End"}
_MEANT = tuple(_TICKS)
_NAME, _ROWS = len(_TICKS), len(_TICKS) + 1
_ALL_AT_ONCE: dict[Meaning, str] = {"failure": "Failures", "pm": "Preventive", "ignore": "Left out"}
_SEARCHED_FROM = 7


class _CodeModel(QAbstractTableModel):
    codes: Sequence[Any] = ()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.ticked: dict[str, Meaning] = {}
        """What the user has just said, until the file has been read with it."""

    def hold(self, codes: Sequence[Any]) -> None:
        if [code.value for code in codes] == [code.value for code in self.codes]:
            self.codes = codes
            self.refresh()
        else:
            self.beginResetModel()
            self.codes = codes
            self.endResetModel()

    def refresh(self) -> None:
        if self.codes:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.codes) - 1, _ROWS))

    def meaning(self, row: int) -> Meaning | None:
        return self.ticked.get(self.codes[row].value, self.codes[row].meaning)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.codes)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return _ROWS + 1

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        code, meaning, column = self.codes[index.row()], self.meaning(index.row()), index.column()
        if role == Role.ToolTipRole:
            return theme.tooltip("\n".join((code.value, code.reason, *map(_quoted, code.examples))).strip())
        if column < _NAME and role == Role.CheckStateRole:
            return Qt.CheckState.Checked if meaning == _MEANT[column] else Qt.CheckState.Unchecked
        if column < _NAME and role == Role.AccessibleTextRole:
            return f"{code.value or EMPTY}: {_TICKS[_MEANT[column]]}"
        if column < _NAME and role == Role.BackgroundRole and meaning is None:
            return QColor(theme.colours().warning_soft)
        if column == _NAME and role == Role.DisplayRole:
            other = (
                "" if meaning is None or meaning in (*_TICKS, "ignore") else f": {MEANINGS[meaning].lower()}"
            )
            return (short(code.value, 80) or EMPTY) + other
        if column == _NAME and role == SAMPLES:
            return " · ".join(short(text, 60) for text in code.examples)
        if column == _ROWS and role == Role.DisplayRole:
            return f"{code.count:,} "
        if column == _ROWS and role == Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role == Role.TextAlignmentRole:
            side = Qt.AlignmentFlag.AlignRight if section == _ROWS else Qt.AlignmentFlag.AlignLeft
            return side | Qt.AlignmentFlag.AlignVCenter
        is_heading = role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal
        return (*_TICKS.values(), "Code", "Rows")[section] if is_heading else None


def _quoted(text: str) -> str:
    return f"“{short(text, 120)}”"


class _CodeTable(QTableView):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and self.currentIndex().isValid():
            self.clicked.emit(self.currentIndex())
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            event.ignore()
        else:
            super().keyPressEvent(event)


class CodeTicks(Card):
    chose = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._reading: Reading | None = None
        self.model = _CodeModel(self)
        self._title = theme.label(role="strong")
        self.search = QLineEdit(placeholderText="Search codes and texts", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the codes")
        self.search.textChanged.connect(self._show_found)
        self.table = _CodeTable(showGrid=False, wordWrap=False)
        self.table.setAccessibleName("Codes")
        self.table.setModel(self.model)
        self.table.setItemDelegateForColumn(_NAME, SampledItems(self))
        self.table.setTabKeyNavigation(False)
        self.table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.table.verticalHeader().hide()
        self.table.horizontalHeader().setHighlightSections(False)
        self.table.horizontalHeader().setSectionResizeMode(_NAME, QHeaderView.ResizeMode.Stretch)
        for column, text in (*enumerate(_TICKS.values()), (_ROWS, "888,888")):
            self.table.setColumnWidth(column, round(1.15 * self.fontMetrics().horizontalAdvance(text)) + 14)
        self.table.clicked.connect(self._toggle)

        self._many = theme.label(role="muted")
        foot = QHBoxLayout()
        foot.setSpacing(4)
        foot.addWidget(self._many, 1)
        self.buttons: dict[Meaning, QPushButton] = {}
        """For all the rest, or for all that the search has found."""
        for meaning, text in _ALL_AT_ONCE.items():
            button = self.buttons[meaning] = QPushButton(text, autoDefault=False)
            button.setCheckable(True)
            button.clicked.connect(partial(self._mark_many, meaning))
            foot.addWidget(button)
        for widget in (self._title, self.search):
            self.column.addWidget(widget)
        self.column.addWidget(self.table, 1)
        self.column.addLayout(foot)

    def show_reading(self, reading: Reading) -> None:
        self._reading, proposal, self.model.ticked = reading, reading.proposal, {}
        codes, header = proposal.codes, next(iter(proposal.fields.headers("event")), "")
        title = f"Which rows are failures, by “{short(header)}”?"
        if title != self._title.text() or len(codes) < _SEARCHED_FROM:
            self.search.clear()
        self._title.setText(title)
        self.search.setVisible(len(codes) >= _SEARCHED_FROM)
        has_ends = not is_dated(proposal.recipe.layout) or any(code.meaning == "end" for code in codes)
        self.table.setColumnHidden(_MEANT.index("end"), not has_ends)
        lines = 2 if any(code.examples for code in codes) else 1
        self.table.verticalHeader().setDefaultSectionSize(lines * self.fontMetrics().height() + 9)
        self._show_found()

    def _show_found(self) -> None:
        if not self._reading:
            return
        wanted, codes = self.search.text().strip().casefold(), self._reading.proposal.codes
        # A word that is in the codes themselves means them, and not every code with such a text.
        found = [code for code in codes if wanted in (code.value or EMPTY).casefold()]
        found = found or [code for code in codes if wanted in " ".join(code.examples).casefold()]
        self.model.hold(found)
        self._many.setText(f"{wording.counted(len(found), 'code')} found:" if wanted else "All the rest:")
        for meaning, button in self.buttons.items():
            button.setChecked(not wanted and meaning == rest_of(self._reading.given))
            button.setEnabled(bool(found))
            button.setAccessibleName(f"{self._many.text()} {button.text()}")

    def _toggle(self, index: Index) -> None:
        """A click on the code itself says that it is a failure."""
        meaning = _MEANT[index.column() if index.column() < _NAME else 0]
        is_ticked = self.model.meaning(index.row()) == meaning
        self._mark([self.model.codes[index.row()].value], "ignore" if is_ticked else meaning)

    def _mark_many(self, meaning: Meaning) -> None:
        if self.search.text().strip():
            self._mark([code.value for code in self.model.codes], meaning)
        elif self._reading:
            self.chose.emit(resting(self._reading, meaning))

    def _mark(self, codes: list[str], meaning: Meaning) -> None:
        if self._reading:
            self.model.ticked |= dict.fromkeys(codes, meaning)
            self.model.refresh()
            self.chose.emit(marking(self._reading, codes, meaning))

"""The right half of the wizard: the rows as they are read, over the plot that they give."""

from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QCursor
from PySide6.QtWidgets import QHBoxLayout, QMenu, QSplitter, QStackedWidget, QTableView, QWidget

from core.history.fleet import Fleet
from core.importing.recipe import ASSET_ROLES, ROLES, Recipe, roles_for
from core.runtime import wording
from gui import theme
from gui.forms import ComboBox
from gui.results import EmptyState, stacked
from gui.results.cards import Card, ChartDeck
from gui.wizard.draft import ImportDraft
from gui.wizard.sheets import ASSETS, DOUBTFUL, FILE, ROWS, USED, PreviewCell, PreviewSheet

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

_ROOT = QModelIndex()
_NO_SHEET = PreviewSheet("", "", (), np.zeros(0, np.intp), lambda row, column: PreviewCell(""))
_CELL_ROLES = {
    Role.DisplayRole,
    Role.ToolTipRole,
    Role.BackgroundRole,
    Role.ForegroundRole,
    Role.DecorationRole,
}
_MEASURED_ROWS, _MEASURED_COLUMNS, _WIDEST = 25, 40, 260
_HINTS = {
    FILE: "Click a row's number to make it the header.",
    ROWS: "Click a heading to change its role. Grey is not used.",
    USED: "Click a heading to change its role. Grey is not used.",
    ASSETS: "Click a heading to change its role.",
    DOUBTFUL: "Point at a marked cell to see why.",
}


class _SheetModel(QAbstractTableModel):
    sheet = _NO_SHEET

    def hold(self, sheet: PreviewSheet) -> None:
        self.beginResetModel()
        self.sheet = sheet
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return self.sheet.numbers.size

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.sheet.headings)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in _CELL_ROLES:
            return None
        cell, colours = self.sheet.cell(index.row(), index.column()), theme.colours()
        match role, cell.look:
            case Role.DisplayRole, _:
                return cell.text
            case Role.ToolTipRole, _:
                return theme.tooltip(cell.remark or (cell.text if len(cell.text) > 30 else ""))
            case Role.BackgroundRole, "doubtful":
                return QColor(colours.warning_soft)
            case Role.DecorationRole, "doubtful":
                return theme.icon("mdi6.alert-outline", "warning")
            case Role.BackgroundRole, "header":
                return QColor(colours.accent_soft)
            case Role.ForegroundRole, "unused":
                return QColor(colours.faint)
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        labels = self.sheet.headings if orientation == Qt.Orientation.Horizontal else self.sheet.numbers
        return str(labels[section]) if role == Role.DisplayRole and section < len(labels) else None


class RowsCard(Card):
    chose = Signal(object)
    """Changes to the recipe, by field."""

    def __init__(self) -> None:
        super().__init__()
        self._sheets: dict[str, PreviewSheet] = {}
        self._draft = ImportDraft(Recipe())
        self._wanted = ROWS
        self._model = _SheetModel(self)
        self.chooser = ComboBox("Rows to show")
        self.chooser.setMinimumContentsLength(28)
        self.chooser.picked.connect(self.choose)
        self._hint = theme.label(role="small")
        self._hint.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.table = QTableView(wordWrap=False)
        self.table.setTabKeyNavigation(False)
        self.table.setAccessibleName("Preview of the rows")
        self.table.setModel(self._model)
        self.table.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        across, down = self.table.horizontalHeader(), self.table.verticalHeader()
        across.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        across.setTextElideMode(Qt.TextElideMode.ElideNone)
        down.setDefaultSectionSize(self.fontMetrics().height() + 9)
        down.setDefaultAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        across.sectionClicked.connect(self._click_heading)
        down.sectionClicked.connect(self._click_number)
        top = QHBoxLayout()
        top.addWidget(self.chooser)
        top.addWidget(self._hint, 1)
        self.column.addLayout(top)
        self.column.addWidget(self.table, 1)

    @property
    def sheet(self) -> PreviewSheet:
        return self._model.sheet

    def show_draft(self, draft: ImportDraft) -> None:
        self._draft, self._sheets = draft, {sheet.key: sheet for sheet in draft.sheets}
        self.choose(self._wanted)

    def choose(self, key: str) -> None:
        self._wanted = key
        before, sheet = self.sheet, self._sheets.get(key) or self._sheets.get(ROWS, _NO_SHEET)
        self.chooser.offer([(each.key, each.title) for each in self._sheets.values()], sheet.key)
        self._hint.setText(_HINTS.get(sheet.key, ""))
        if sheet is before:
            return
        bars = (self.table.horizontalScrollBar(), self.table.verticalScrollBar())
        places = [bar.value() if sheet.key == before.key else 0 for bar in bars]
        self._model.hold(sheet)
        self._fit_columns()
        for bar, place in zip(bars, places, strict=True):
            bar.setValue(place)

    def _fit_columns(self) -> None:
        sheet, metrics, header = self.sheet, self.fontMetrics(), self.table.horizontalHeader()
        rows = range(min(sheet.numbers.size, _MEASURED_ROWS))
        for column in range(min(len(sheet.headings), _MEASURED_COLUMNS)):
            cells = (sheet.cell(row, column) for row in rows)
            widths = (
                metrics.horizontalAdvance(cell.text[:60]) + (42 if cell.look == "doubtful" else 18)
                for cell in cells
            )
            self.table.setColumnWidth(column, min(max(header.sectionSizeHint(column), 60, *widths), _WIDEST))

    def _click_heading(self, column: int) -> None:
        if not self.sheet.headers or (proposal := self._draft.proposal) is None:
            return
        header, assets = self.sheet.headers[column], proposal.assets if self.sheet.key == ASSETS else None
        current = (assets.roles if assets else proposal.recipe.roles).get(header, "ignore")
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for role in ASSET_ROLES if assets else roles_for(self._draft.shown.layout or "ages"):
            action = menu.addAction(ROLES[role])
            action.setCheckable(True)
            action.setChecked(role == current)
            action.triggered.connect(
                partial(self._choose, {"asset_roles" if assets else "roles": {header: role}})
            )
        menu.popup(QCursor.pos())

    def _click_number(self, row: int) -> None:
        if self.sheet.key == FILE:
            self._choose({"header_row": row + 1})

    def _choose(self, changes: dict[str, Any]) -> None:
        self.chose.emit(changes)


class ImportPreview(QSplitter):
    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=8)
        self.rows, self.charts = RowsCard(), ChartDeck(fills=True)
        self.charts.prepare_soon(3)
        self.tally = theme.label(role="strong", wrap=False)
        self.charts.head.addWidget(self.tally)
        self.obstacle = EmptyState(icon="mdi6.chart-timeline")
        blank = Card()
        blank.column.addWidget(self.obstacle)
        self._lower = QStackedWidget()
        self._lower.addWidget(blank)
        holder = QWidget()
        stacked(holder, self.charts)
        self._lower.addWidget(holder)
        self.addWidget(self.rows)
        self.addWidget(self._lower)
        self.setSizes([1000, 1000])

    def show_outcome(self, draft: ImportDraft) -> None:
        self._lower.setCurrentIndex(int(bool(draft.charts)))
        if draft.charts:
            self.charts.show_blocks(draft.charts, ())
            self.tally.setText(tally(draft.imported.fleet) if draft.imported else "Waiting for your answer")
        elif draft.questions:
            self.obstacle.say(
                "Waiting for your answer", "The events are drawn here once nothing is left open."
            )
        else:
            self.obstacle.say("No events to draw yet", "They appear here once the file can be read.")


def tally(fleet: Fleet) -> str:
    counts = [wording.counted(fleet.system_count, "asset"), wording.counted(fleet.failure_count, "failure")]
    return wording.listed(counts + [wording.counted(fleet.pm_count, "preventive job")] * bool(fleet.pm_count))

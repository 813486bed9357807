"""A table that fills its room, and draws each row's history."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem

from core.analyses.assets.tables import BARS, HISTORY, STANDS_OUT
from core.sections.blocks import Cell, Style, Table
from gui import theme
from gui.results.table import Index, TableView

_HISTORY_WIDTH, _NARROWEST_TEXT, _PADDING, _MOST_SPARE = 72, 84, 15, 60
_MEASURED = 40


class _RegisterDelegate(QStyledItemDelegate):
    def __init__(self, view: TableView) -> None:
        super().__init__(view)
        self._view = view

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        if self._is_history(index):
            option.text = ""
        elif option.text.startswith(STANDS_OUT):
            option.palette.setColor(option.palette.ColorRole.Text, QColor(theme.colours().danger))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        if not self._is_history(index):
            return
        room, bars, colours = QRectF(option.rect).adjusted(8, 4, -4, -4), index.data(), theme.colours()
        width = min(room.width() / len(bars), 10)
        for place, bar in enumerate(bars):
            if step := BARS.index(bar):
                height = max(room.height() * (step - 1) / 8, 1)
                colour = colours.of_series(0) if step > 1 else QColor(colours.outline)
                painter.fillRect(
                    QRectF(room.left() + place * width, room.bottom() - height, width - 1, height), colour
                )

    def _is_history(self, index: Index) -> bool:
        return self._view.table.columns[index.column()].title == HISTORY


class RegisterTable(TableView):
    def __init__(self) -> None:
        super().__init__()
        self.setItemDelegate(_RegisterDelegate(self))
        self.setWordWrap(False)
        self.setSelectionBehavior(TableView.SelectionBehavior.SelectRows)
        self.setStyleSheet("QTableView::item { padding: 0 3px; } QHeaderView::section { padding: 3px 6px; }")

    def show_table(self, table: Table) -> None:
        """More tightly than other tables, and with each unit under its title."""
        super().show_table(table)
        self._rows.titles = [
            column.title.replace(" (", "\n(").replace(" of ", " of\n") for column in table.columns
        ]
        self._rows.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(table.columns) - 1)
        bold, metrics = self.font(), self.fontMetrics()
        bold.setBold(True)
        sample = table.rows[:: max(1, len(table.rows) // _MEASURED)] + table.rows[:_MEASURED]
        self._natural_widths = [
            _PADDING
            + max(
                [
                    QFontMetrics(bold).size(0, title).width(),
                    *(metrics.horizontalAdvance(column.show(row[place])) for row in sample),
                ]
            )
            for place, (column, title) in enumerate(zip(table.columns, self._rows.titles, strict=True))
        ]
        self._fit()

    def selected_rows(self) -> list[tuple[Cell, ...]]:
        spans = self.selectionModel().selection()
        places = (
            row for at in range(spans.count()) for row in range(spans.at(at).top(), spans.at(at).bottom() + 1)
        )
        return [self.table.rows[self._rows.order[place]] for place in dict.fromkeys(places)]

    def _fit(self) -> None:
        """Long texts are cut short before the table scrolls sideways."""
        columns, room = self.table.columns, self.viewport().width()
        widths = [
            _HISTORY_WIDTH if column.title == HISTORY else width
            for column, width in zip(columns, self._natural_widths, strict=True)
        ]
        texts = [place for place, column in enumerate(columns) if column.style is Style.TEXT]
        while sum(widths) > room and texts:
            # The first column says what the row is, so it gives way last.
            widest = max(texts, key=lambda place: widths[place] / (1 if place else 1.6))
            if widths[widest] <= _NARROWEST_TEXT:
                texts.remove(widest)
            else:
                widths[widest] -= 2
        spare = min(max(room - sum(widths), 0) // max(len(widths), 1), _MOST_SPARE)
        for place, width in enumerate(widths):
            self.setColumnWidth(place, width + spare)

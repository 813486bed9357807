"""A whole result on one scrolling page: findings, then charts, then tables."""

from PySide6.QtCore import QCoreApplication, QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from core.sections.blocks import Chart, Section
from gui import theme
from gui.results.cards import ChartDeck, FindingsCard, TableDeck
from gui.results.equation import EquationCard
from gui.results.pieces import Fold, scrolling, stacked

_ROOMY_LINES, _TABLE_LINES = 58, 11
"""Lines of text: in a view that needs no tightening, and in a table's tabs, heading and first rows."""
_LAYOUT_ROUNDS = 4
"""A change of size climbs one level of widgets in each."""


class _Veil(QWidget):
    def paintEvent(self, event: QPaintEvent) -> None:
        colour = QColor(theme.colours().window)
        colour.setAlphaF(0.6)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour)


class ResultView(QWidget):
    """A scrolling column of cards that shows a section."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.section: Section | None = None
        content = QWidget()
        self._column = stacked(content, spacing=10)
        self._column.setContentsMargins(14, 0, 14, 14)
        self.scroller = scrolling(content)
        stacked(self, self.scroller)
        self._veil = _Veil(self)
        self._veil.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self._veil.hide()

    @property
    def is_stale(self) -> bool:
        return not self._veil.isHidden()

    def set_stale(self, stale: bool) -> None:
        """Fade the result, to show that it no longer matches the data or the settings."""
        self._veil.setVisible(stale)

    def hold(self, *cards: QWidget) -> None:
        for card in cards:
            self._column.addWidget(card)
        self._column.addStretch()

    def show_section(self, section: Section) -> None:
        if section is not self.section:
            self.section = section
            self.draw(section)

    def draw(self, section: Section) -> None:
        raise NotImplementedError

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._veil.setGeometry(self.rect())


class SectionView(ResultView):
    """Updates in place, so the chosen tabs, the zoom and the scroll position survive a refit."""

    row_activated = Signal(str, int)
    """On a double click or Enter: the table's key, and the row's position in `Table.rows`."""
    row_clicked = Signal(str, int)
    chart_chosen = Signal(str)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._replaced: dict[str, Chart] = {}
        self._makes_room, self._shrinking = False, QTimer(self, singleShot=True, interval=0)
        self._shrinking.timeout.connect(self._shrink_chart)
        self.findings, self.charts, self.tables = FindingsCard(), ChartDeck(), TableDeck()
        self.equation = EquationCard()
        self._method_text = theme.label(role="muted")
        self._method_text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._method_text.setContentsMargins(8, 0, 8, 0)
        self.methods = Fold("How this was worked out", self._method_text)
        self.hold(self.findings, self.charts, self.tables, self.equation, self.methods)
        self.charts.chosen.connect(self.chart_chosen)
        self.charts.chosen.connect(self._fit)
        self.tables.view.row_activated.connect(self._activate_row)
        self.tables.view.row_clicked.connect(self._click_row)
        self.show_section(Section("", ""))

    def draw(self, section: Section) -> None:
        tables = [table for table in section.tables if not table.export_only]
        placed = {chart.key for chart in section.charts} | {table.key for table in tables}
        self.findings.show_findings(
            section.findings, [note for note in section.notes if note.about not in placed]
        )
        self.restore_charts()
        self.tables.show_blocks(tables, section.notes)
        self.equation.show_equation(section.equation)
        self._method_text.setText("\n\n".join((*section.methods, *section.references)))
        self.methods.setVisible(bool(self._method_text.text()))
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def showEvent(self, event: QShowEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        """On a small screen, make room for the top of the table."""
        line, section = self.fontMetrics().height(), self.section
        is_tight = self.height() < _ROOMY_LINES * line and not self.tables.isHidden()
        for card in (self.findings, self.charts, self.tables):
            card.set_tight(is_tight)
        self._column.setSpacing(6 if is_tight else 10)
        # A ranking of bars cannot shrink, and its table says the same in less room.
        table_first = is_tight and bool(section and section.charts and section.charts[0].y_categories)
        if table_first != (self._column.indexOf(self.tables) < self._column.indexOf(self.charts)):
            self._column.removeWidget(self.tables)
            self._column.insertWidget(
                self._column.indexOf(self.charts if table_first else self.equation), self.tables
            )
        self._makes_room = is_tight and not table_first
        self._shrinking.start()

    def _shrink_chart(self) -> None:
        """From where the table has come to lie, since wrapped text has no height until it is laid out."""
        for _ in range(_LAYOUT_ROUNDS):
            QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        beyond = self.tables.y() + _TABLE_LINES * self.fontMetrics().height() - self.height()
        # What the user has scrolled to must not move.
        if self.isVisible() and not self.scroller.verticalScrollBar().value():
            self.charts.give_up(beyond if self._makes_room else None)

    def replace_chart(self, chart: Chart) -> None:
        """Show `chart` for the section's chart of the same key, until the next section arrives."""
        self._replaced[chart.key] = chart
        self._show_charts()

    def restore_charts(self) -> None:
        self._replaced.clear()
        self._show_charts()

    def choose_chart(self, key: str) -> None:
        self.charts.choose(key)

    def choose_table(self, key: str) -> None:
        self.tables.choose(key)

    def add_chart_control(self, widget: QWidget) -> None:
        """Put `widget` right under the chart."""
        self.charts.add_control(widget)

    def add_card(self, card: QWidget) -> None:
        """Put `card` between the charts and the tables."""
        self._column.insertWidget(self._column.indexOf(self.charts) + 1, card)

    def _show_charts(self) -> None:
        if self.section:
            charts = {chart.key: chart for chart in self.section.charts} | self._replaced
            self.charts.show_blocks(list(charts.values()), self.section.notes)

    def _activate_row(self, row: int) -> None:
        self.row_activated.emit(self.tables.view.table.key, row)

    def _click_row(self, row: int) -> None:
        self.row_clicked.emit(self.tables.view.table.key, row)

"""A review's lines on screen. Each opens its orders, and takes a remark."""

from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLineEdit, QPushButton, QWidget

from core.runtime import wording
from core.sections.agenda import Agenda, AgendaLine, Topic
from core.sections.blocks import Section, Table
from gui import theme
from gui.results.cards import Card, ChartDeck, FindingsCard, TableDeck
from gui.results.pieces import Fold, laid_out_once, refill, stacked
from gui.results.section import ResultView

_FEW, _FURTHER, _CHART_LINES, _TOPIC_CHARACTERS = 5, 25, 20, 19
_PAUSE_MILLISECONDS = 300


class AgendaRow(QWidget):
    orders_wanted = Signal()
    remarked = Signal(str)

    def __init__(self, line: AgendaLine) -> None:
        super().__init__()
        self.line = line
        self.orders: TableDeck | None = None
        self.orders_button = QPushButton(wording.counted(line.orders, "order"))
        self.orders_button.setCheckable(True)
        self.remark_button = QPushButton(theme.icon("mdi6.comment-edit-outline", "accent"), "")
        self.remark_button.setToolTip("Add a remark")
        self.remark = QLineEdit(line.remark, placeholderText="Your remark")
        self._text = theme.label(line.text)
        self._text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._column, top = stacked(self, spacing=2), QHBoxLayout()
        self._text.setContentsMargins(0, 4, 0, 2)
        top.addWidget(self._text, 1, Qt.AlignmentFlag.AlignTop)
        for button, name in ((self.orders_button, "The orders of"), (self.remark_button, "Add a remark on")):
            theme.set_role(button, "flat")
            button.setAccessibleName(f"{name}: {line.text}")
            top.addWidget(button, 0, Qt.AlignmentFlag.AlignTop)
        self.remark.setAccessibleName(f"The remark on: {line.text}")
        self._column.addLayout(top)
        self._column.addWidget(self.remark)
        self.remark.setVisible(bool(line.remark))
        self.orders_button.setVisible(bool(line.orders))

        self.orders_button.toggled.connect(self._toggle_orders)
        self.remark_button.clicked.connect(self._begin_remark)
        self.remark.editingFinished.connect(self.commit)
        # Saving from the keyboard does not end the editing.
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self.commit)
        self.remark.textEdited.connect(lambda: self._pause.start())

    def commit(self) -> None:
        if self.remark.isModified():
            self.remark.setModified(False)
            self.remarked.emit(self.remark.text().strip())

    def show_remark(self, remark: str) -> None:
        """What is still being typed stays."""
        if not self.remark.isModified() and self.remark.text().strip() != remark:
            self.remark.setText(remark)
        self.remark.setVisible(bool(self.remark.text()) or self.remark.hasFocus())

    def show_orders(self, table: Table) -> None:
        if self.orders is None:
            self.orders = TableDeck()
            self._column.addWidget(self.orders)
        self.orders.show_blocks([table], ())

    def _toggle_orders(self, wanted: bool) -> None:
        if wanted:
            self.orders_wanted.emit()
        elif self.orders:
            self.orders.hide()

    def _begin_remark(self) -> None:
        self.remark.show()
        self.remark.setFocus()


class AgendaView(ResultView):
    orders_wanted = Signal(str)
    remarked = Signal(str, str)
    """The key of a line, and for a remark its text."""

    def __init__(self) -> None:
        super().__init__()
        self.rows: dict[str, AgendaRow] = {}
        self.findings, self.charts, self._lines = FindingsCard(), ChartDeck(fills=True), Card()
        self.charts.setFixedHeight(_CHART_LINES * self.fontMetrics().height())
        self.charts.prepare_soon()
        self._totals, self._method = Card(), theme.label(role="muted")
        self._most, self._shown = _FEW, list[object]()
        self.hold(
            self.findings,
            self._totals,
            self.charts,
            self._lines,
            Fold("How this was worked out", self._method),
        )

    def draw(self, section: Section) -> None:
        self.findings.show_findings(section.findings, section.notes)
        self.charts.show_blocks(section.charts, ())
        self._method.setText("\n\n".join(section.methods))
        topics = Agenda(section).topics(self._most)
        # A change of remark alone must leave the rows as they are, with the cursor and the open orders.
        shown: list[object] = [line._replace(remark="") for _, lines, _ in topics for line in lines]
        if shown != self._shown:
            self._shown, self.rows = shown, {}
            for card, chosen in ((self._totals, topics[:1]), (self._lines, topics[1:])):
                with laid_out_once(card.column):
                    refill(card.column, [self._topic(*each) for each in chosen])
        for _, lines, _ in topics:
            for line in lines:
                self.rows[line.key].show_remark(line.remark)

    def close_orders(self) -> None:
        for row in self.rows.values():
            row.orders_button.setChecked(False)

    def _topic(self, topic: Topic, lines: list[AgendaLine], more: int) -> QWidget:
        widget = QWidget()
        grid = QGridLayout(widget)
        grid.setContentsMargins(4, 0, 0, 0)
        grid.setVerticalSpacing(0)
        grid.setColumnMinimumWidth(0, _TOPIC_CHARACTERS * self.fontMetrics().averageCharWidth())
        grid.setColumnStretch(1, 1)
        title = theme.label(topic.value, "topic", wrap=False)
        title.setContentsMargins(0, 5, 0, 0)
        grid.addWidget(title, 0, 0, Qt.AlignmentFlag.AlignTop)
        for place, line in enumerate(lines):
            self.rows[line.key] = row = AgendaRow(line)
            row.orders_wanted.connect(partial(self.orders_wanted.emit, line.key))
            row.remarked.connect(partial(self.remarked.emit, line.key))
            grid.addWidget(row, place, 1)
        if more:
            button = QPushButton(f"{more:,} more…")
            theme.set_role(button, "flat")
            button.clicked.connect(self._show_more)
            grid.addWidget(button, len(lines), 1, Qt.AlignmentFlag.AlignLeft)
        return widget

    def _show_more(self) -> None:
        self._most += _FURTHER
        if self.section:
            self.draw(self.section)

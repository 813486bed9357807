"""The cards of a section: its findings, and a deck each for its charts and its tables."""

from collections.abc import Sequence
from typing import Generic, TypeVar

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import (
    QButtonGroup,
    QFrame,
    QHBoxLayout,
    QPushButton,
    QToolButton,
    QWidget,
)
from superqt import QFlowLayout

from core.runtime import wording
from core.runtime.notes import Note
from core.sections.blocks import Chart, Finding, Mark, Table
from gui import theme
from gui.plots import ChartView
from gui.results.pieces import Fold, Notice, refill, selectable, stacked
from gui.results.table import TableView

Block = TypeVar("Block", Chart, Table)

_CHART_HEIGHT, _TALLEST_CHART = 330, 520
_LONGEST_TAB = 300
_PREPARE_MILLISECONDS = 80


class Card(QFrame):
    def __init__(self) -> None:
        super().__init__()
        theme.set_role(self, "card")
        self.column = stacked(self, margin=12)


class Shortlist(QWidget):
    """Shows the first few of its widgets, and folds the rest away so that the chart stays in sight."""

    def __init__(self, noun: str, few: int) -> None:
        super().__init__()
        self._noun, self._few = noun, few
        first, rest = QWidget(), QWidget()
        self._first, self._rest = stacked(first), stacked(rest)
        self.fold = Fold("", rest)
        stacked(self, first, self.fold, spacing=4)
        self.hide()

    def fill(self, widgets: Sequence[QWidget]) -> None:
        # A fold would take as much room as a single item.
        shown = self._few if len(widgets) > self._few + 1 else len(widgets)
        refill(self._first, widgets[:shown])
        refill(self._rest, widgets[shown:])
        self.fold.button.setText(wording.counted(len(widgets) - shown, f"more {self._noun}"))
        self.fold.setVisible(len(widgets) > shown)
        self.setVisible(bool(widgets))


class Notes(Shortlist):
    def __init__(self) -> None:
        super().__init__("note", 1)
        self._texts: list[str] = []

    def show_notes(self, notes: Sequence[Note]) -> None:
        texts = list(dict.fromkeys(note.text for note in notes))
        if texts != self._texts:
            self._texts = texts
            self.fill([Notice(text, "warning") for text in texts])


class FindingsCard(Card):
    def __init__(self) -> None:
        super().__init__()
        self._findings: Sequence[Finding] = ()
        self._list, self.notes = Shortlist("finding", 2), Notes()
        self.column.setContentsMargins(16, 12, 16, 12)
        self.column.addWidget(self._list)
        self.column.addWidget(self.notes)

    def show_findings(self, findings: Sequence[Finding], notes: Sequence[Note]) -> None:
        if findings != self._findings:
            self._findings = findings
            self._list.fill([_finding(each, leading=not place) for place, each in enumerate(findings)])
        self.notes.show_notes(notes)
        self.setVisible(bool(findings or notes))


class Deck(Card, Generic[Block]):
    """One chart or table at a time, chosen from tabs that wrap. Only the chosen one is ever drawn."""

    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._blocks: dict[str, Block] = {}
        self._notes: Sequence[Note] = ()
        self._wanted = ""
        self._tab_bar, self._tabs = QWidget(), QButtonGroup(self)
        self._flow = QFlowLayout(self._tab_bar)
        self._flow.setContentsMargins(0, 0, 0, 0)
        self._flow.setHorizontalSpacing(2)
        self._flow.setVerticalSpacing(2)
        self._tabs.idClicked.connect(self._choose_tab)
        self._title, self._caption, self.notes = (
            theme.label(role="strong"),
            theme.label(role="muted"),
            Notes(),
        )
        self.head = QHBoxLayout()
        self.head.addWidget(self._tab_bar, 1)
        self.head.addWidget(self._title, 1)
        self.column.addLayout(self.head)
        self.column.addWidget(self._caption)
        self.column.addWidget(self.notes)

    @property
    def current(self) -> Block | None:
        """The user's choice, which is remembered while a growing result lacks it; or else the first."""
        return self._blocks.get(self._wanted) or next(iter(self._blocks.values()), None)

    def show_blocks(self, blocks: Sequence[Block], notes: Sequence[Note]) -> None:
        self._blocks, self._notes = {block.key: block for block in blocks}, notes
        while len(self._tabs.buttons()) < len(blocks):
            tab = QPushButton(autoDefault=False)
            tab.setCheckable(True)
            theme.set_role(tab, "chip")
            self._tabs.addButton(tab, len(self._tabs.buttons()))
            self._flow.addWidget(tab)
        for spare in self._tabs.buttons()[len(blocks) :]:
            self._tabs.removeButton(spare)
            self._flow.removeWidget(spare)
            spare.hide()
            spare.deleteLater()
        for button, block in zip(self._tabs.buttons(), blocks, strict=True):
            text = self.fontMetrics().elidedText(block.title, Qt.TextElideMode.ElideRight, _LONGEST_TAB)
            button.setText(theme.caption(text))
            button.setToolTip(theme.tooltip(block.title) if text != block.title else "")
            noted = any(note.about == block.key for note in notes)
            button.setIcon(theme.icon("mdi6.alert-outline", "warning") if noted else QIcon())
        self._tab_bar.setVisible(len(blocks) > 1)
        self._title.setVisible(len(blocks) == 1)
        self.setVisible(bool(blocks))
        self._refresh()

    def choose(self, key: str) -> None:
        before, self._wanted = self.current, key
        if self.current is not before:
            self._refresh()
            self.chosen.emit(key)

    def draw(self, block: Block) -> None:
        raise NotImplementedError

    def _choose_tab(self, place: int) -> None:
        self.choose(list(self._blocks)[place])

    def _refresh(self) -> None:
        if block := self.current:
            self._tabs.button(list(self._blocks).index(block.key)).setChecked(True)
            self._title.setText(block.title)
            self._caption.setText(block.caption)
            self._caption.setVisible(bool(block.caption))
            self.notes.show_notes([note for note in self._notes if note.about == block.key])
            self.draw(block)


class ChartDeck(Deck[Chart]):
    """As tall as its chart needs, unless it `fills` the room that it is given."""

    picked = Signal(str, str)
    """As `ChartView.picked`."""

    def __init__(self, *, fills: bool = False) -> None:
        super().__init__()
        self._fills = fills
        self.view: ChartView | None = None

    def add_control(self, widget: QWidget) -> None:
        self.column.insertWidget(self.column.indexOf(self._caption), widget)

    def prepare_soon(self, turn: int = 1) -> None:
        """While the first result is worked out, and one deck a turn, so that the window does not pause."""
        QTimer.singleShot(turn * _PREPARE_MILLISECONDS, self, self._prepare)

    def _prepare(self) -> ChartView:
        """Build the view, which takes a while."""
        if self.view is None:
            self.view = ChartView()
            self.view.picked.connect(self.picked)
            self.column.insertWidget(1, self.view, 1)
        return self.view

    def draw(self, block: Chart) -> None:
        view = self._prepare()
        if not self._fills:
            lines = 1.6 if any(series.mark is Mark.STRIPS for series in block.series) else 1
            rows = round(len(block.y_categories) * lines * (self.fontMetrics().height() + 3)) + 90
            view.setFixedHeight(min(max(_CHART_HEIGHT, rows), _TALLEST_CHART))
        view.show_chart(block)


class TableDeck(Deck[Table]):
    def __init__(self) -> None:
        super().__init__()
        self.view = TableView()
        self.column.insertWidget(1, self.view)
        copy = QToolButton()
        copy.setIcon(theme.icon("mdi6.content-copy"))
        copy.setToolTip("Copy the table, for a spreadsheet")
        copy.setAccessibleName("Copy the table")
        copy.clicked.connect(self.view.copy_table)
        self.head.addWidget(copy, 0, Qt.AlignmentFlag.AlignTop)

    def draw(self, block: Table) -> None:
        self.view.show_table(block)


def _finding(finding: Finding, *, leading: bool) -> QWidget:
    widget = QWidget()
    column = stacked(widget, selectable(finding.headline, "heading" if leading else "strong"), spacing=2)
    if finding.detail:
        column.addWidget(selectable(finding.detail, "muted"))
    return widget

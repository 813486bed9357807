"""The cards of a section: its findings, and a deck each for its charts and its tables."""

from collections.abc import Sequence
from typing import Generic, TypeVar

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QIcon, QResizeEvent
from PySide6.QtWidgets import (
    QButtonGroup,
    QFrame,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QSizePolicy,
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
_SHORTEST_CHART = 230
_LONGEST_TAB, _BESIDE_TABS = 300, 150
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
        self._noun, self._few, self._is_tight = noun, few, False
        self._widgets: Sequence[QWidget] = ()
        self._shown, rest = QWidget(), QWidget()
        self._first, self._rest = stacked(self._shown), stacked(rest)
        self.fold = Fold("", rest)
        stacked(self, self._shown, self.fold, spacing=4)
        self.hide()

    def fill(self, widgets: Sequence[QWidget]) -> None:
        for layout in (self._first, self._rest):
            refill(layout, ())
        self._widgets = widgets
        self._arrange()

    def set_tight(self, is_tight: bool) -> None:
        """Where room is short, one fewer is shown."""
        if is_tight != self._is_tight:
            self._is_tight = is_tight
            self._arrange()

    def _arrange(self) -> None:
        count = len(self._widgets)
        # A fold would take as much room as a single item.
        shown = min(self._few - 1, count) if self._is_tight else self._few if count > self._few + 1 else count
        for place, widget in enumerate(self._widgets):
            (self._first if place < shown else self._rest).addWidget(widget)
            widget.show()
        self._shown.setVisible(shown > 0)
        self.fold.button.setText(self._folded(shown))
        self.fold.setVisible(count > shown)
        self.setVisible(count > 0)

    def _folded(self, shown: int) -> str:
        return wording.counted(len(self._widgets) - shown, f"more {self._noun}")


class Notes(Shortlist):
    def __init__(self) -> None:
        super().__init__("note", 1)
        self._texts: list[str] = []

    def show_notes(self, notes: Sequence[Note]) -> None:
        texts = list(dict.fromkeys(note.text for note in notes))
        if texts != self._texts:
            self._texts = texts
            self.fill([Notice(text, "warning") for text in texts])

    def _folded(self, shown: int) -> str:
        """With none on show, the fold is itself the warning, and begins the first."""
        is_warning = not shown and bool(self._texts)
        theme.set_role(self.fold.button, "caution" if is_warning else "flat")
        policy = QSizePolicy.Policy.Ignored if is_warning else QSizePolicy.Policy.Minimum
        self.fold.button.setSizePolicy(policy, QSizePolicy.Policy.Fixed)
        if layout := self.fold.layout():
            layout.setAlignment(
                self.fold.button, Qt.AlignmentFlag(0) if is_warning else Qt.AlignmentFlag.AlignLeft
            )
        if not is_warning:
            return super()._folded(shown)
        words = f"{wording.counted(len(self._texts), 'note')}: {' '.join(self._texts[0].split())}"
        return theme.caption(self.fontMetrics().elidedText(words, Qt.TextElideMode.ElideRight, self._room))

    @property
    def _room(self) -> int:
        return max(self.width() - 50, _LONGEST_TAB)

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._is_tight:
            self.fold.button.setText(self._folded(0))


class FindingsCard(Card):
    def __init__(self) -> None:
        super().__init__()
        self._findings: Sequence[Finding] = ()
        self._list, self.notes = Shortlist("finding", 2), Notes()
        self.column.setContentsMargins(16, 12, 16, 12)
        self.column.addWidget(self._list)
        self.column.addWidget(self.notes)

    def set_tight(self, is_tight: bool) -> None:
        self.column.setContentsMargins(16, *((6, 16, 6) if is_tight else (12, 16, 12)))
        self.column.setSpacing(2 if is_tight else 8)
        for shortlist in (self._list, self.notes):
            shortlist.set_tight(is_tight)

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
        self._wanted, self._is_tight = "", False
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
        self.more_button, self._more = QPushButton("More", autoDefault=False), QMenu(self)
        theme.set_role(self.more_button, "chip")
        self.more_button.clicked.connect(
            lambda: self._more.popup(self.more_button.mapToGlobal(self.more_button.rect().bottomLeft()))
        )
        self.head.addWidget(self.more_button)
        self.more_button.hide()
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

    def set_tight(self, is_tight: bool) -> None:
        """Where room is short, the tabs keep to one line, and notes are folded."""
        if is_tight != self._is_tight:
            self._is_tight = is_tight
            self.column.setContentsMargins(12, *((6, 12, 6) if is_tight else (12, 12, 12)))
            self.column.setSpacing(3 if is_tight else 8)
            self.notes.set_tight(is_tight)
            self._fit_tabs()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._fit_tabs()

    def _fit_tabs(self) -> None:
        tabs, room = self._tabs.buttons(), self.width() - _BESIDE_TABS
        chosen = self._tabs.checkedButton()
        room -= chosen.sizeHint().width() if chosen else 0
        self._more.clear()
        for tab in tabs:
            room -= 0 if tab is chosen else tab.sizeHint().width() + 2
            tab.setVisible(is_shown := tab is chosen or room > 0 or not self._is_tight)
            if not is_shown:
                self._more.addAction(tab.icon(), tab.text(), tab.click)
        self.more_button.setText(f"{len(self._more.actions())} more…")
        self.more_button.setVisible(not self._more.isEmpty())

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
            self._fit_tabs()


class ChartDeck(Deck[Chart]):
    """As tall as its chart needs, unless it `fills` the room that it is given."""

    picked = Signal(str, str)
    """As `ChartView.picked`."""

    def __init__(self, *, fills: bool = False) -> None:
        super().__init__()
        self._fills, self._natural_height = fills, _CHART_HEIGHT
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
            self._natural_height = min(max(_CHART_HEIGHT, rows), _TALLEST_CHART)
            if not self._is_tight or block.y_categories or view.maximumHeight() > self._natural_height:
                view.setFixedHeight(self._natural_height)
        view.show_chart(block)

    def give_up(self, height: int | None) -> None:
        """As far as the chart can shrink and still be read; None restores it. A list of names cannot."""
        if self.view and self.current:
            wanted = self._natural_height
            if height is not None and not self.current.y_categories:
                wanted = min(max(self.view.height() - height, _SHORTEST_CHART), wanted)
            self.view.setFixedHeight(wanted)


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

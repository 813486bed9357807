"""The orders of the chosen part or system, and the ways to correct their parts and actions."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QMenu, QPushButton

from core.analyses.parts.findings import UNNAMED, replacements_in_words
from core.analyses.parts.tables import MOST_ORDERS, orders_table
from core.history.fleet import DESCRIPTION
from core.parts.actions import ACTIONS
from core.parts.naming import can_name
from core.parts.rules import PartRule
from core.project.dataset import Dataset
from core.runtime import wording
from gui import theme
from gui.pages.parts.rules import RuleDialog
from gui.results.cards import Card
from gui.results.table import TableView


class OrdersCard(Card):
    cleared = Signal()
    ruled = Signal(object)
    """The user made these rules."""

    def __init__(self) -> None:
        super().__init__()
        self._data: Dataset | None = None
        self._parts: Sequence[str] = ()
        self.title, self._caption, self.view = (
            theme.label(role="strong"),
            theme.label(role="muted"),
            TableView(),
        )
        self.view.setSelectionBehavior(TableView.SelectionBehavior.SelectRows)
        self.clear_button = QPushButton("Show everything again")
        self.rename_button, self.split_button = (
            QPushButton("Rename or merge…"),
            QPushButton("Split by a word…"),
        )
        self.move_button = QPushButton("Move the selected orders…")
        self.mark_button, marks = QPushButton("Count them as"), QMenu(self)
        for action in ACTIONS:
            marks.addAction(f"{action.capitalize()}s", partial(self._mark, action))
        self.mark_button.setMenu(marks)
        theme.set_role(self.clear_button, "flat")
        head, buttons = QHBoxLayout(), QHBoxLayout()
        head.addWidget(self.title, 1)
        head.addWidget(self.clear_button)
        for button in (self.rename_button, self.split_button, self.move_button, self.mark_button):
            buttons.addWidget(button)
        buttons.addStretch()
        self.column.addLayout(head)
        self.column.addWidget(self._caption)
        self.column.addLayout(buttons)
        self.column.addWidget(self.view)
        self.hide()

        self.clear_button.clicked.connect(self.cleared)
        self.rename_button.clicked.connect(self._rename)
        self.split_button.clicked.connect(self._split)
        self.move_button.clicked.connect(self._move)
        for change in (self.view.selectionModel().selectionChanged, self.view.model().modelReset):
            change.connect(self._enable)

    def show_orders(self, data: Dataset, parts: Sequence[str]) -> None:
        """`parts` are those that orders can be moved to."""
        is_new, self._data, self._parts = data is not self._data, data, parts
        chosen = data.revision.filter
        self.setVisible(bool(chosen.parts or chosen.systems) and can_name(data.fleet))
        if self.isHidden() or not is_new:
            return
        table = orders_table(fleet := data.named())
        self.view.show_table(table)
        names = (
            wording.listed(part or UNNAMED for part in chosen.parts),
            wording.listed(map(wording.system, chosen.systems)),
        )
        self.title.setText(
            f"{', '.join(filter(None, names))}: {wording.counted(fleet.failure_count, 'failure')}"
        )
        latest = f" These are the latest {len(table.rows):,}." if len(table.rows) == MOST_ORDERS else ""
        is_described = DESCRIPTION in fleet.columns
        replaced = f" {replacements_in_words(fleet)}" if len(chosen.parts) == 1 and chosen.parts[0] else ""
        self._caption.setText(f"Every other page now analyses only these.{latest}{replaced}".strip())
        self.rename_button.setVisible(len(chosen.parts) == 1)
        self.split_button.setVisible(len(chosen.parts) == 1 and is_described)
        self.move_button.setVisible(is_described)
        self.mark_button.setVisible(is_described)

    @property
    def _part(self) -> str:
        assert self._data is not None
        return self._data.revision.filter.parts[0]

    def _selected(self) -> list[str]:
        """Their descriptions."""
        titles = [column.title.lower() for column in self.view.table.columns]
        if DESCRIPTION not in titles:
            return []
        cells = self.view.selectionModel().selectedRows(titles.index(DESCRIPTION))
        return list(dict.fromkeys(text for cell in cells if (text := cell.data()).strip()))

    def _enable(self) -> None:
        for button in (self.move_button, self.mark_button):
            button.setEnabled(bool(self._selected()))

    def _mark(self, action: str) -> None:
        self.ruled.emit(tuple(PartRule("", description=each, action=action) for each in self._selected()))

    def _rename(self) -> None:
        text = f"Type a new name for “{self._part or UNNAMED}”, or choose a part to merge it into."
        if answer := RuleDialog(self, "Rename or merge", text, self._parts, name=self._part).ask():
            self.ruled.emit((PartRule(answer.into, part=self._part),))

    def _split(self) -> None:
        text = f"Orders of “{self._part or UNNAMED}” that have the word, in any spelling, go to another part."
        if answer := RuleDialog(self, "Split by a word", text, self._parts, splits=self._part).ask():
            self.ruled.emit((PartRule(answer.into, part=self._part, word=answer.word),))

    def _move(self) -> None:
        selected = self._selected()
        which = "this description" if len(selected) == 1 else f"one of these {len(selected):,} descriptions"
        text = f"Every order with {which}, now and in later exports, goes to the part that you name."
        if answer := RuleDialog(self, "Move orders", text, self._parts).ask():
            self.ruled.emit(tuple(PartRule(answer.into, description=each) for each in selected))

"""The register's card: its three tables, and the search."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QPushButton, QSpinBox, QWidget

from core.analyses.assets.tables import HISTORY, TAG
from core.runtime import wording
from core.sections.blocks import Cell, Style, Table
from gui import theme
from gui.pages.assets.table import RegisterTable
from gui.results import stacked
from gui.results.cards import Deck

ASSETS, KINDS, PLACES = "assets", "kinds", "places"


class RegisterCard(Deck[Table]):
    asset_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.view, self.search, self.level = (
            RegisterTable(),
            QLineEdit(),
            QSpinBox(minimum=1, prefix="Level "),
        )
        self.all_button, self.count = QPushButton(), theme.label(role="muted", wrap=False)
        self._group: tuple[str, set[str]] | None = None
        """The kind or the place that was opened, and its assets."""
        self.search.setPlaceholderText("Search")
        self.search.setAccessibleName("Search the register")
        self.search.setClearButtonEnabled(True)
        self.search.setFixedWidth(200)
        self.level.setAccessibleName("Level of the functional location")
        self.all_button.setIcon(theme.icon("mdi6.close", "accent"))
        self.all_button.setToolTip("List all the assets again")
        theme.set_role(self.all_button, "flat")
        for widget in (self.all_button, self.level, self.count, self.search):
            self.head.addWidget(widget)
        self.column.insertWidget(1, self.view, 1)
        self._foot = QWidget()
        stacked(self._foot, self._caption, self.notes, spacing=4)
        self.column.addWidget(self._foot)
        self.column.setSpacing(6)
        self.search.textChanged.connect(self._refresh)
        self.all_button.clicked.connect(lambda: self.list_only(None))
        self.view.selectionModel().selectionChanged.connect(self._follow_selection)

    @property
    def key(self) -> str:
        return self.current.key if self.current else ""

    def list_only(self, group: tuple[str, set[str]] | None) -> None:
        self._group = group
        if group:
            self.search.clear()
            self.choose(ASSETS)
        self._refresh()

    def set_brief(self, is_brief: bool) -> None:
        """Without the caption and the notes, to leave room for an asset."""
        self._foot.setVisible(not is_brief)

    def start_afresh(self) -> None:
        self.search.clear()
        self.list_only(None)
        self.choose(ASSETS)

    def selected(self) -> list[str]:
        """The assets' names, or those of the kinds or the places."""
        column = _naming_column(self.view.table)
        return [str(row[column]) for row in self.view.selected_rows()]

    def draw(self, block: Table) -> None:
        rows, group = block.rows, self._group if block.key == ASSETS else None
        if group:
            column = _naming_column(block)
            rows = tuple(row for row in rows if row[column] in group[1])
            self.all_button.setText(theme.caption(group[0][:40]))
        if words := self.search.text().casefold().split():
            texts = [
                at for at, it in enumerate(block.columns) if it.style is Style.TEXT and it.title != HISTORY
            ]
            rows = tuple(row for row in rows if _holds(row, texts, words))
        self.all_button.setVisible(group is not None)
        self.level.setVisible(block.key == PLACES and self.level.maximum() > 1)
        whole = wording.counted(len(block.rows), block.key.removesuffix("s"))
        self.count.setText(whole if len(rows) == len(block.rows) else f"{len(rows):,} of {whole}")
        self.view.show_table(block if rows is block.rows else replace(block, rows=rows))

    def _follow_selection(self) -> None:
        if self.key == ASSETS and len(chosen := self.selected()) == 1:
            self.asset_chosen.emit(chosen[0])


def _naming_column(table: Table) -> int:
    titles = [column.title for column in table.columns]
    return titles.index(TAG) if TAG in titles else 0


def _holds(row: tuple[Cell, ...], columns: list[int], words: list[str]) -> bool:
    text = " ".join([str(row[column]) for column in columns]).casefold()
    return all(word in text for word in words)

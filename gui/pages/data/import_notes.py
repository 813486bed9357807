"""Where the data came from, what the import noted, and the rows that it joined or left out."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QWidget

from core.history.fleet import Fleet
from core.history.provenance import Provenance
from core.report.account import account_sentence, account_tables, fates, further_notes, months_charts
from gui import theme
from gui.results import Notice, TableView, stacked
from gui.results.cards import ChartDeck
from gui.results.copying import copy_cells
from gui.results.pieces import refill, selectable


class ImportNotes(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._origin = Provenance()
        content = QWidget()
        self._column = stacked(content, spacing=10)
        layout = stacked(self, content)
        layout.setContentsMargins(0, 12, 8, 12)
        layout.addStretch()

    def show_fleet(self, fleet: Fleet) -> None:
        """`fleet` as it is analysed, whose notes tell of edits and filters too."""
        self._origin = origin = fleet.provenance
        parts = [selectable(_account(origin), "strong")]
        parts += [
            Notice(note.text, "warning" if note.code not in ("edited", "filtered") else "info")
            for note in further_notes(fleet)
        ]
        if charts := months_charts(origin):
            deck = ChartDeck()
            deck.show_blocks(charts, ())
            parts.append(deck)
        for table in account_tables(origin):
            if not table.export_only:
                view = TableView()
                view.show_table(table)
                parts += [theme.label(table.title, "strong"), view]
        if fates(origin):
            self.copy_button = QPushButton("Copy the numbers of all these rows")
            theme.set_role(self.copy_button, "flat")
            self.copy_button.clicked.connect(self._copy_numbers)
            parts.append(self.copy_button)
        details = (origin.credit, origin.sha256 and f"SHA-256 of the file: {origin.sha256}")
        refill(self._column, [*parts, *(selectable(text, "small") for text in details if text)])
        if fates(origin):
            self._column.setAlignment(self.copy_button, Qt.AlignmentFlag.AlignLeft)

    def _copy_numbers(self) -> None:
        copy_cells([("Row", "Why"), *((row, it.text) for it in fates(self._origin) for row in it.part.rows)])


def _account(origin: Provenance) -> str:
    if not origin.rows_read:
        return f"Source: {origin.name or 'not recorded'}."
    return f"{origin.name}: {account_sentence(origin)}"

"""Where the data came from, what the import noted, and the rows that it left out."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QWidget

from core.history.fleet import Fleet
from core.history.provenance import Provenance
from core.report.reproduction import row_ranges
from core.runtime import wording
from core.sections.blocks import Column, Style, Table
from gui import theme
from gui.results import Notice, TableView, stacked
from gui.results.copying import copy_cells
from gui.results.pieces import refill, selectable

_COLUMNS = (
    Column("Why", Style.TEXT),
    Column("Rows", Style.COUNT),
    Column("In the file", Style.TEXT),
)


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
            for note in fleet.notes
        ]
        if origin.left_out:
            rows = tuple((it.reason, len(it.rows), row_ranges(it.rows)) for it in origin.left_out)
            table = TableView()
            table.show_table(Table("left-out", "Rows left out", _COLUMNS, rows))
            copy = QPushButton("Copy the numbers of all rows left out")
            theme.set_role(copy, "flat")
            copy.clicked.connect(self._copy_numbers)
            parts += [theme.label("Rows left out", "strong"), table, copy]
        details = (origin.credit, origin.sha256 and f"SHA-256 of the file: {origin.sha256}")
        refill(self._column, [*parts, *(selectable(text, "small") for text in details if text)])
        for button in self.findChildren(QPushButton):
            self._column.setAlignment(button, Qt.AlignmentFlag.AlignLeft)

    def _copy_numbers(self) -> None:
        copy_cells([("Row", "Why"), *((row, it.reason) for it in self._origin.left_out for row in it.rows)])


def _account(origin: Provenance) -> str:
    if not origin.rows_read:
        return f"Source: {origin.name or 'not recorded'}."
    left_out = sum(len(it.rows) for it in origin.left_out)
    fate = f"{origin.rows_read - left_out:,} used and {left_out:,} left out" if left_out else "all used"
    return f"{origin.name}: {wording.counted(origin.rows_read, 'row')} read, {fate}."

"""What a newer export would change, shown before it is accepted."""

from PySide6.QtWidgets import QDialog, QHBoxLayout, QPushButton, QTabWidget, QWidget

from core.project.updating import Update
from core.sections.blocks import Section
from gui import theme
from gui.results.pieces import Notice, scrolling, stacked
from gui.results.table import TableView

REPLACE = 2
"""The dialog's result if the user wants the newer export alone."""


class UpdateDialog(QDialog):
    def __init__(self, parent: QWidget, name: str, update: Update, section: Section):
        super().__init__(parent)
        self.setWindowTitle(f"Update from {name}")
        self.finding = section.findings[0]
        notices = [Notice(text, "warning") for text in (*update.doubts, *update.cautions)]
        self.tabs = QTabWidget()
        for table in section.tables:
            view, page = TableView(), QWidget()
            view.show_table(table)
            stacked(page, view, theme.label(table.caption, "muted"), margin=4).addStretch()
            count = len(update.losses) if table.key == "lost-edits" else section.values[table.key]
            self.tabs.addTab(scrolling(page), f"{table.title} ({count:,})")
        headline, detail = theme.label(self.finding.headline, "heading"), theme.label(self.finding.detail)
        layout = stacked(self, headline, detail, *notices, margin=20, spacing=10)
        layout.addWidget(self.tabs, 1)
        layout.addLayout(self._buttons(update))
        self.resize(960, 580)

    def _buttons(self, update: Update) -> QHBoxLayout:
        self.accept_button, self.cancel_button = QPushButton("&Update"), QPushButton("Cancel")
        self.replace_button = QPushButton("Use this export &alone")
        self.replace_button.setToolTip("Keep no order from before its period")
        self.accept_button.clicked.connect(self.accept)
        self.cancel_button.clicked.connect(self.reject)
        self.replace_button.clicked.connect(lambda: self.done(REPLACE))
        row = QHBoxLayout()
        if update.project.export and update.project.export.is_extended:
            row.addWidget(self.replace_button)
        row.addStretch()
        row.addWidget(self.cancel_button)
        row.addWidget(self.accept_button)
        usual = self.cancel_button if update.doubts else self.accept_button
        theme.set_role(usual, "primary")
        usual.setDefault(True)
        return row

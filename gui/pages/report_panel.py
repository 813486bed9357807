"""The report's settings: what it holds, whose it is, and the author's remarks."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QFileDialog, QHBoxLayout, QLineEdit, QPlainTextEdit, QPushButton, QWidget

from core.analyses.registry import ENTRIES
from core.report.settings import ReportSettings, read_logo
from core.runtime.errors import InputError
from gui import theme
from gui.forms import Choice, Form, Several, Text
from gui.pdf.front import logo_image
from gui.results import stacked
from gui.workspace import Workspace

_FIELDS = (
    Text("title", "Title", placeholder="Reliability report"),
    Text("author", "Author", placeholder="Your name or department"),
    Choice(
        "full",
        "Length",
        ((False, "Short: five pages"), (True, "Full: whole sections")),
        help="Spreadsheets hold every table either way.",
    ),
    Several(
        "sections",
        "Sections",
        lambda *_: [(entry.key, entry.label) for entry in ENTRIES if not entry.joins],
        help="Each uses the settings of its own page.",
        visible=lambda _, settings: settings.full,
    ),
    Choice("paper", "Paper", (("a4", "A4"), ("letter", "US Letter"))),
)
_REMARK_LINES = 4


class ReportPanel(QWidget):
    refused = Signal(str)

    def __init__(self, workspace: Workspace):
        super().__init__()
        self._workspace = workspace
        self.form = Form(_FIELDS)
        self.logo_button, self.remove_logo_button = QPushButton(), QPushButton("Remove")
        theme.set_role(self.remove_logo_button, "flat")
        self.remove_logo_button.setAccessibleName("Remove the logo")
        self.remarks = QPlainTextEdit(tabChangesFocus=True, placeholderText="Shown under the summary")
        self.remarks.setAccessibleName("Remarks")
        self.remarks.setFixedHeight(_REMARK_LINES * self.fontMetrics().lineSpacing() + 16)

        remarks, logo = QWidget(), QHBoxLayout()
        stacked(remarks, theme.label("Remarks"), self.remarks, spacing=4)
        logo.addWidget(self.logo_button)
        logo.addWidget(self.remove_logo_button)
        logo.addStretch()
        column = stacked(self, self.form, remarks, margin=14, spacing=12)
        column.addLayout(logo)
        column.addStretch(1)

        self.form.changed.connect(self._store)
        self.logo_button.clicked.connect(self._choose_logo)
        self.remove_logo_button.clicked.connect(self._remove_logo)
        self.remarks.textChanged.connect(self._store_remarks)
        workspace.state_changed.connect(self._refresh)
        self._refresh()

    @property
    def settings(self) -> ReportSettings:
        return self._workspace.settings("report", ReportSettings)

    def commit(self) -> None:
        """Take what is still being typed, as when a shortcut saves the report."""
        for line in self.form.findChildren(QLineEdit):
            if line.isModified():
                line.editingFinished.emit()

    def _refresh(self) -> None:
        if (project := self._workspace.project) is None:
            return
        settings = self.settings
        shown = replace(settings, sections=settings.chosen_sections(project), full=not settings.is_short)
        self.form.show_settings(shown, project.fleet)
        self.logo_button.setText("Change the logo…" if settings.logo else "Add a logo…")
        self.remove_logo_button.setVisible(bool(settings.logo))
        if self.remarks.toPlainText() != project.remarks:
            with QSignalBlocker(self.remarks):
                self.remarks.setPlainText(project.remarks)

    def _store(self, shown: ReportSettings) -> None:
        project, stored = self._workspace.project, self.settings
        if not shown.full:
            shown = replace(shown, sections=None)
        elif project and shown.sections == stored.chosen_sections(project):
            # Until the user changes the ticks, they go on following the work on other pages.
            shown = replace(shown, sections=stored.sections)
        self._workspace.set_settings("report", shown)

    def _store_remarks(self) -> None:
        self._workspace.set_remarks(self.remarks.toPlainText())

    def _choose_logo(self) -> None:
        name, _ = QFileDialog.getOpenFileName(
            self, "Choose a logo", "", "Images (*.png *.jpg *.jpeg *.svg *.gif)"
        )
        if not name:
            return
        try:
            logo = read_logo(Path(name))
            logo_image(logo)
        except InputError as error:
            self.refused.emit(str(error))
        else:
            self._workspace.set_settings("report", replace(self.settings, logo=logo))

    def _remove_logo(self) -> None:
        self._workspace.set_settings("report", replace(self.settings, logo=""))

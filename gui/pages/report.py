"""The Report page: choose what goes in, see the pages, and save them."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QMenu, QPushButton, QStackedWidget, QWidget

from core.report.composing import Report, compose
from core.report.csv_files import write_csv_files
from core.report.script import write_script
from core.report.workbook import write_workbook
from gui import theme
from gui.dialogs.desktop import open_outside
from gui.jobs import JobRunner
from gui.pages.frame import frame_page
from gui.pages.report_panel import ReportPanel
from gui.pages.report_targets import Targets
from gui.pdf.builder import ReportBuilder
from gui.pdf.document import Document, write_pdf
from gui.pdf.preview import Preview
from gui.results import EmptyState, JobProgress, Notice, scrolling, stacked
from gui.results.pieces import Severity
from gui.workspace import Workspace

Work = Callable[[], object]


class ReportPage(QWidget):
    def __init__(self, workspace: Workspace):
        super().__init__()
        self._workspace = workspace
        self.document: Document | None = None
        """The report as the project now stands; None while it is being made."""
        self._waiting: deque[tuple[Path, Callable[[Document], Work]]] = deque()
        """Files to write once the report is ready."""
        self._saved: Path | None = None
        self._targets = Targets(self, workspace)
        self.builder = ReportBuilder(workspace, self)
        self.saver, self.script_saver = JobRunner(self), JobRunner(self)
        self.panel, self.preview = ReportPanel(workspace), Preview()
        self.notice, self.empty = Notice(), EmptyState(icon="mdi6.file-document-outline")
        self.pdf_button, self.more_button = QPushButton("Save PDF…"), QPushButton("Export")
        self.open_button, self.update_button = QPushButton("Open"), QPushButton("Update")
        self.start_button = QPushButton("Go to Start")
        self._status = theme.label(role="muted", wrap=False)
        self._side, self._stack = QFrame(), QStackedWidget()
        self._lay_out()
        self._connect()
        self._start_over()

    def save_pdf(self) -> None:
        if path := self._targets.file("Save the report", "PDF document", ".pdf"):
            self._save(path, lambda document: partial(write_pdf, document, path))

    def save_xlsx(self) -> None:
        if path := self._targets.file("Export the tables", "Excel workbook", ".xlsx"):
            self._save(path, partial(self._tables, write_workbook, path))

    def save_csv(self) -> None:
        if folder := self._targets.folder("Choose where to put the folder of CSV tables"):
            self._save(folder, partial(self._tables, write_csv_files, folder))

    def save_script(self, keys: Sequence[str] | None = None) -> None:
        """The analyses `keys`, or else the report's."""
        project = self._workspace.project
        if project and (path := self._targets.file("Export a script", "Python script", ".py")):
            chosen = self.panel.settings.chosen_sections(project) if keys is None else keys
            self.script_saver.start(partial(_written, path, write_script, project, chosen, path))

    def showEvent(self, event: QShowEvent) -> None:
        if self.document is None and not self.builder.busy:
            self._build()

    def _tables(self, write: Callable[[Report, Path], object], path: Path, document: Document) -> Work:
        """Spreadsheets keep every table, however short the PDF is."""
        project, investigation = self._workspace.project, self._workspace.investigation
        assert project is not None
        settings = replace(document.report.settings, full=True)
        return lambda: write(compose(project, settings, investigation), path)

    def _lay_out(self) -> None:
        frame_page(
            self,
            self._side,
            self._stack,
            heading=[theme.label("Report", "title", wrap=False), self._status],
            progress=[JobProgress(self.builder.runner), JobProgress(self.saver, "Saving")],
            notice=self.notice,
        )
        menu = QMenu(self)
        menu.addAction("Excel workbook…", self.save_xlsx)
        menu.addAction("CSV tables…", self.save_csv)
        menu.addAction("Python script…", lambda: self.save_script())
        self.more_button.setMenu(menu)
        for button in (self.pdf_button, self.start_button):
            theme.set_role(button, "primary")
        self.notice.add_button(self.open_button)
        self.notice.add_button(self.update_button)
        self.empty.add_button(self.start_button)
        self._stack.addWidget(self.empty)
        self._stack.addWidget(self.preview)

        buttons = QHBoxLayout()
        buttons.setContentsMargins(12, 12, 12, 12)
        buttons.setSpacing(8)
        buttons.addWidget(self.pdf_button, 1)
        buttons.addWidget(self.more_button)
        stacked(self._side, scrolling(self.panel), spacing=0).addLayout(buttons)

    def _connect(self) -> None:
        workspace = self._workspace
        workspace.opened.connect(self._start_over)
        workspace.fleet_changed.connect(self._outdate)
        workspace.settings_changed.connect(self._outdate)
        workspace.result_changed.connect(self._outdate)
        workspace.remarks_changed.connect(self._outdate)
        self.builder.stage_changed.connect(self._status.setText)
        self.builder.finished.connect(self._show)
        self.builder.stopped.connect(self._stop)
        for saver in (self.saver, self.script_saver):
            saver.finished.connect(self._announce)
            saver.refused.connect(self._refuse)
        self.saver.busy_changed.connect(self._save_next)
        self.panel.refused.connect(self._refuse)
        self.preview.page_changed.connect(self._show_page_number)
        self.pdf_button.clicked.connect(self.save_pdf)
        self.update_button.clicked.connect(self._build)
        self.open_button.clicked.connect(self._open_saved)
        self.start_button.clicked.connect(lambda: workspace.page_requested.emit("start"))

    def _start_over(self) -> None:
        has_data = self._workspace.project is not None
        self.builder.cancel()
        self._waiting.clear()
        self.preview.show_document(None)
        self._stack.setCurrentWidget(self.empty)
        self._side.setVisible(has_data)
        self.start_button.setVisible(not has_data)
        self._status.clear()
        self.empty.say("No data yet", "Open a file, paste from a spreadsheet or try an example.")
        self._outdate()

    def _outdate(self) -> None:
        self.document = None
        self.preview.set_stale()
        self._say("")
        if self.isVisible() or self._waiting:
            self._build()
        else:
            self.builder.cancel()

    def _build(self) -> None:
        if self._workspace.project:
            self._say("")
            self.empty.say("Writing the report…", "Analyses that you have not opened yet are run first.")
            self.builder.build()

    def _show(self, document: Document) -> None:
        self.document = document
        self._stack.setCurrentWidget(self.preview)
        self.preview.show_document(document)
        refused = [item for item in document.report.chapters if item.refusal]
        doubts = [f"“{item.section.title}” could not be worked out: {item.refusal}" for item in refused]
        if text := "\n".join(filter(None, (*doubts, document.warning))):
            self._say(text, "warning")
        self._save_next()

    def _stop(self, reason: str) -> None:
        unsaved = " Nothing was saved." if self._waiting else ""
        self._waiting.clear()
        self._status.clear()
        self.empty.say("The report is not finished", "Untick any section that you do not need.")
        self._say(
            f"{reason or 'This was stopped before it had finished.'}{unsaved}",
            "error" if reason else "warning",
        )
        self.update_button.setVisible(not reason)

    def _save(self, path: Path, write: Callable[[Document], Work]) -> None:
        self.panel.commit()
        self._waiting.append((path, write))
        if self.document is None:
            # The wait, and the way to cancel it, must be seen.
            self._workspace.page_requested.emit("report")
            self._build()
        self._save_next()

    def _save_next(self) -> None:
        if self._waiting and (document := self.document) and not self.saver.busy:
            path, writer = self._waiting.popleft()
            self.saver.start(partial(_written, path, writer(document)))

    def _announce(self, path: Path) -> None:
        self._saved, text = path, f"Saved “{path}”."
        self._say(text)
        self.open_button.setVisible(path.suffix != ".py")
        self._workspace.announced.emit(text)

    def _refuse(self, reason: str) -> None:
        self._workspace.page_requested.emit("report")
        self._say(reason, "error")

    def _say(self, text: str, severity: Severity = "info") -> None:
        self.notice.say(text, severity)
        self.open_button.hide()
        self.update_button.hide()

    def _open_saved(self) -> None:
        if self._saved:
            open_outside(self, self._saved)

    def _show_page_number(self, page: int) -> None:
        if self.document:
            self._status.setText(f"Page {page + 1} of {len(self.document.pages)}")


def _written(path: Path, write: Callable[..., object], *arguments: object) -> Path:
    write(*arguments)
    return path

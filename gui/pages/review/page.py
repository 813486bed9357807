"""The page itself."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QPushButton

from core.analyses.review import ANALYSIS, orders_of
from core.analyses.review.settings import ReviewSettings
from core.report.review import review_report
from core.report.settings import ReportSettings
from core.sections.blocks import Section
from gui import theme
from gui.dialogs.messages import refusals_shown
from gui.dialogs.waiting import wait_for
from gui.forms.derived import fields_of
from gui.pages.analysis_page import AnalysisPage
from gui.pages.report_targets import Targets
from gui.pages.review.lines import AgendaView
from gui.workspace import Workspace


class ReviewPage(AnalysisPage[ReviewSettings]):
    def __init__(self, workspace: Workspace) -> None:
        self.agenda = AgendaView()
        super().__init__(workspace, ANALYSIS, fields_of(ReviewSettings), view=self.agenda)
        self._targets = Targets(self, workspace)
        self.pdf_button = QPushButton("Save as one page…")
        self.pdf_button.setEnabled(False)
        theme.set_role(self.pdf_button, "primary")
        self.add_action(self.pdf_button)
        self.pdf_button.clicked.connect(self._ask_to_save_pdf)
        self.agenda.orders_wanted.connect(self._show_orders)
        self.agenda.remarked.connect(self.remark)
        workspace.fleet_changed.connect(self.agenda.close_orders)

    def adjusted(self, settings: ReviewSettings) -> ReviewSettings:
        return settings if settings.period == self.settings.period else replace(settings, ending="")

    def section_shown(self, section: Section) -> None:
        self.pdf_button.setEnabled(True)

    def remark(self, key: str, text: str) -> None:
        remarks = {**dict(self.settings.remarks), key: text}
        self.change(remarks=tuple((key, text) for key, text in remarks.items() if text))

    def save_pdf(self, path: Path) -> None:
        # Imported late, as most visits to the page write no PDF.
        from gui.pdf.service import save_pdf

        project, settings = self.workspace.project, self.settings
        assert project is not None
        with refusals_shown(self, "The review was not saved"):
            section = wait_for(self, "Reviewing", lambda: ANALYSIS.run(project.data.investigation, settings))
            report = review_report(
                project, self.workspace.settings("report", ReportSettings), section, settings
            )
            if warning := save_pdf(report, path, as_review=True):
                self.notice.say(warning, "warning")
            else:
                self.notice.say(f"Saved “{path.name}”.", "info")

    def _ask_to_save_pdf(self) -> None:
        name = f"review {self.section.values['period']['name']}" if self.section else "review"
        if path := self._targets.file("Save the review", "PDF document", ".pdf", name):
            self.save_pdf(path)

    def _show_orders(self, key: str) -> None:
        investigation, settings = self.workspace.investigation, self.settings
        if investigation is None:
            return
        with refusals_shown(self, "The orders cannot be shown"):
            table = wait_for(self, "Finding the orders", lambda: orders_of(investigation, settings, key))
            if row := self.agenda.rows.get(key):
                row.show_orders(table)

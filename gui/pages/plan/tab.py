"""A tab of the plan: its assumptions, one table to type in, and the evidence below."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QPushButton

from core.analyses.analysis import Analysis
from core.analyses.registry import analysis as analysis_for
from core.analyses.registry import followed
from core.report.composing import Chapter, assemble
from core.report.settings import ReportSettings
from core.report.workbook import write_workbook
from core.sections.blocks import Section, Table
from core.sections.cells import EditableColumn, with_cells
from gui import theme
from gui.dialogs.messages import refusals_shown
from gui.dialogs.waiting import wait_for
from gui.forms import Item
from gui.pages.analysis_page import AnalysisPage
from gui.pages.plan.table import EditableTable
from gui.pages.report_targets import Targets
from gui.results import Notice
from gui.results.cards import Card
from gui.results.section import SectionView
from gui.workspace import Workspace

RowNames = Callable[[Section], Sequence[str]]


def _first_cells(section: Section) -> list[str]:
    return [str(row[0]) for row in section.tables[0].rows]


class _PlanView(SectionView):
    """The section's first table stands under the findings, and the rest is as on any page."""

    def __init__(self, columns: Sequence[EditableColumn], row_names: RowNames) -> None:
        self.sheet, self.problem, self._row_names = EditableTable(columns), Notice(), row_names
        self._card, self._caption = Card(), theme.label(role="muted")
        for widget in (self.problem, self.sheet, self._caption):
            self._card.column.addWidget(widget)
        super().__init__()
        self._column.insertWidget(1, self._card)

    def draw(self, section: Section) -> None:
        super().draw(replace(section, tables=section.tables[1:]))
        table = section.tables[0] if section.tables else Table("", "", (), ())
        self._card.setVisible(bool(table.rows))
        self._caption.setText(table.caption)
        self.sheet.show_rows(table, self._row_names(section) if table.rows else ())


class PlanTab(AnalysisPage[Any]):
    """For an analysis whose settings have `edits`, and whose first table has some of these `columns`.

    `row_names` gives the name that each row has in the edits.
    """

    def __init__(
        self,
        workspace: Workspace,
        analysis: Analysis[Any],
        fields: Sequence[Item],
        columns: Sequence[EditableColumn],
        row_names: RowNames = _first_cells,
    ) -> None:
        view = _PlanView(columns, row_names)
        super().__init__(workspace, analysis, fields, view=view)
        self.sheet, self.problem = view.sheet, view.problem
        self._targets = Targets(self, workspace)
        self.export_button = QPushButton("Save as a spreadsheet…", autoDefault=False)
        self.export_button.clicked.connect(self._ask_to_export)
        self.add_action(self.export_button)
        self.sheet.edited.connect(self._edit)
        self.sheet.refused.connect(lambda message: self.problem.say(message, "error"))

    def section_shown(self, section: Section) -> None:
        self.sheet.show_edits(self.settings.edits)

    def export(self, path: Path) -> None:
        """With the findings, the evidence and the settings that made it."""
        project, investigation, settings = self.workspace.project, self.workspace.investigation, self.settings
        shown = self.result() if self.is_current() else None
        if project is None or investigation is None:
            return

        def write() -> bool:
            chapter = Chapter(shown or self.analysis.run(investigation, settings), settings)
            write_workbook(assemble(project, ReportSettings(title=self.analysis.title), [chapter]), path)
            return True

        with refusals_shown(self, "The spreadsheet could not be saved"):
            if wait_for(self, "Writing the spreadsheet", write):
                self.workspace.announced.emit(f"Saved {path.name}.")

    def _store(self, settings: Any) -> None:
        """A setting that is kept with another tab is changed there."""
        for name, owner, there in followed(self.analysis.key):
            if getattr(settings, name) != getattr(self.settings, name):
                kept = self.workspace.settings(owner, analysis_for(owner).settings)
                self.workspace.set_settings(owner, replace(kept, **{there: getattr(settings, name)}))
        super()._store(settings)

    def _edit(self, changes: Mapping[tuple[str, str], float | None]) -> None:
        self.problem.say("")
        self.change(edits=with_cells(self.settings.edits, changes))
        self.sheet.show_edits(self.settings.edits)

    def _ask_to_export(self) -> None:
        if path := self._targets.file("Save the plan", "Excel workbook", ".xlsx"):
            self.export(path)

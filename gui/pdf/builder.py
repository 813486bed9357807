"""Keeps the open project's report up to date without pausing the window."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QSize, QTimer, Signal

from core.analyses.registry import analysis
from core.project.project import Project
from core.report.composing import Chapter, Report, assemble, chapter, contents
from core.report.settings import ReportSettings
from core.sections.blocks import Chart
from core.sections.digest import SUMMARY
from gui.jobs import JobRunner
from gui.pdf.document import Document, lay_out
from gui.pdf.figures import Figure, record, sizes_of
from gui.workspace import Workspace

_TYPING_PAUSE_MILLISECONDS = 250
_BREATH_MILLISECONDS = 5


class ReportBuilder(QObject):
    """Runs the missing analyses, records the plots one at a time, then lays out the pages.

    What is still valid is kept, so a change of title neither repeats nor interrupts an analysis.
    """

    stage_changed = Signal(str)
    finished = Signal(object)
    """The `Document`."""
    stopped = Signal(str)
    """No document is coming. With the reason, if the user can mend it."""

    def __init__(self, workspace: Workspace, parent: QObject | None = None):
        super().__init__(parent)
        self._workspace = workspace
        self._chapters: dict[str, tuple[object, Chapter]] = {}
        self._figures: dict[Chart, Figure] = {}
        self._assembled: tuple[Project, Report] | None = None
        self._task: object = None
        self._then: Callable[[Any], None] | None = None
        self._next_step = QTimer(self, singleShot=True)
        self._next_step.timeout.connect(self._advance)
        self.runner = JobRunner(self)
        self.runner.finished.connect(self._job_finished)
        self.runner.refused.connect(self._job_failed)
        self.runner.busy_changed.connect(self._busy_changed)

    @property
    def busy(self) -> bool:
        return self._next_step.isActive() or self.runner.busy

    def build(self) -> None:
        self._next_step.start(_TYPING_PAUSE_MILLISECONDS)

    def cancel(self) -> None:
        self._task = self._then = None
        self._next_step.stop()
        self.runner.cancel()

    def _advance(self) -> None:
        project = self._workspace.project
        if project is None:
            self.cancel()
            return
        settings = self._workspace.settings("report", ReportSettings)
        whole = not settings.is_short
        self._chapters = {
            key: kept for key, kept in self._chapters.items() if kept[0] == _inputs(project, key, whole)
        }
        keys = contents(project, settings, self._chapters.get(SUMMARY, (None, None))[1])
        if missing := [key for key in keys if key not in self._chapters]:
            self.stage_changed.emit(f"Working out “{analysis(missing[0]).title}”…")
            self._run_analysis(project, missing[0], whole)
            return
        # Its charts are known by their identity, so it is put together only once for each project.
        if self._assembled is None or self._assembled[0] is not project:
            self._assembled = project, assemble(project, settings, [self._chapters[key][1] for key in keys])
        report = self._assembled[1]
        sizes = sizes_of(report)
        self._figures = {
            chart: figure
            for chart, figure in self._figures.items()
            if sizes.get(chart) == QSize(figure.width, figure.height)
        }
        self.stage_changed.emit("Setting the pages…")
        if unrecorded := [chart for chart in sizes if chart not in self._figures]:
            self.cancel()
            self._figures[unrecorded[0]] = record(unrecorded[0], sizes[unrecorded[0]])
            self._next_step.start(_BREATH_MILLISECONDS)
            return
        self._start(project, partial(lay_out, report, dict(self._figures)), self._laid_out)

    def _run_analysis(self, project: Project, key: str, whole: bool) -> None:
        inputs, investigation = _inputs(project, key, whole), self._workspace.investigation
        assert investigation is not None

        def keep(made: Chapter) -> None:
            workspace = self._workspace
            if workspace.project and _inputs(workspace.project, key, whole) == inputs:
                if made.is_whole and not made.refusal and not workspace.is_current(key):
                    workspace.set_result(key, made.section, made.settings)
                self._chapters[key] = _inputs(workspace.project, key, whole), made
            self._advance()

        if self._task != (key, inputs):
            self._start((key, inputs), lambda: chapter(project, investigation, key, whole=whole), keep)

    def _laid_out(self, document: Document) -> None:
        # A change that came in meanwhile has already asked for another layout.
        if not self._next_step.isActive():
            self.finished.emit(document)

    def _start(self, task: object, work: Callable[[], object], then: Callable[[Any], None]) -> None:
        self._task, self._then = task, then
        self.runner.start(work)

    def _job_finished(self, outcome: object) -> None:
        then, self._task, self._then = self._then, None, None
        if then:
            then(outcome)

    def _job_failed(self, reason: str) -> None:
        self.cancel()
        self.stopped.emit(reason)

    def _busy_changed(self, busy: bool) -> None:
        if not busy and self._then:
            self._job_failed("")


def _inputs(project: Project, key: str, whole: bool) -> object:
    caution = project.results[key].caution if key in project.results else ""
    return project.data.revision, project.settings_of(key), caution, whole or project.settings_of(SUMMARY)

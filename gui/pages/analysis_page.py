"""The frame of every analysis: settings on the left, the result on the right, refitted in the background."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Generic, TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QPushButton, QStackedWidget, QWidget

from core.analyses.analysis import Analysis, Investigation
from core.sections.blocks import Section
from gui import theme
from gui.forms import Form, Item
from gui.jobs import JobRunner
from gui.pages.frame import frame_page
from gui.results import EmptyState, JobProgress, Notice, scrolling, stacked
from gui.results.section import ResultView, SectionView
from gui.workspace import Workspace

Settings = TypeVar("Settings")

_VEIL_MILLISECONDS = 150


class AnalysisPage(QWidget, Generic[Settings]):
    """Runs `analysis` whenever it is on show and out of date; with a `run_label`, only on that button.

    A subclass lists its fields, and may override `section_shown` and `adjusted`.
    """

    def __init__(
        self,
        workspace: Workspace,
        analysis: Analysis[Settings],
        fields: Sequence[Item],
        *,
        run_label: str = "",
        introduction: str = "",
        view: ResultView | None = None,
    ) -> None:
        super().__init__()
        self.workspace, self.analysis = workspace, analysis
        self.keys: tuple[str, ...] = (analysis.key,)
        """Of the analyses whose settings and results it shows."""
        self.section: Section | None = None
        """What is on show, which may be unfinished or out of date."""
        self._run_label, self._introduction = run_label, introduction
        self._running: Settings | None = None
        self._unfinished: Section | None = None
        self._refusal = ""
        self._tried = False
        """With this data and these settings: a cancelled or failed run must not restart by itself."""

        self.runner = JobRunner(self)
        self.form, self.view, self.empty = Form(fields), view or SectionView(), EmptyState()
        self._has_fields = bool(fields)
        self.notice, self.progress = Notice(), JobProgress(self.runner)
        self.run_button = QPushButton(theme.caption(run_label))
        self.update_button, self.start_button = QPushButton("Update"), QPushButton()
        self.own_filter_button = QPushButton()
        self._stack = QStackedWidget()
        self._lay_out(analysis.title)
        # A result that is back within a blink should not flicker on its way.
        self._veil_timer = QTimer(self, singleShot=True, interval=_VEIL_MILLISECONDS)
        self._veil_timer.timeout.connect(self._veil)

        self.form.changed.connect(self._store)
        self.run_button.clicked.connect(self.run)
        self.update_button.clicked.connect(self.run)
        self.start_button.clicked.connect(self._start)
        self.own_filter_button.clicked.connect(lambda: self.change(keep_only=()))
        self.runner.partial.connect(self._show_stage)
        self.runner.finished.connect(self._finish)
        self.runner.refused.connect(self._refuse)
        self.runner.busy_changed.connect(self._follow_runner)
        workspace.fleet_changed.connect(self._start_over)
        workspace.settings_changed.connect(self._follow_settings)
        workspace.result_changed.connect(self._follow_result)
        self._is_behind = True

    @property
    def results(self) -> SectionView:
        assert isinstance(self.view, SectionView)
        return self.view

    @property
    def settings(self) -> Settings:
        return self.workspace.settings(self.analysis.key, self.analysis.settings)

    def change(self, **changes: Any) -> None:
        """Change some settings, as one undoable step."""
        settings: Any = self.settings
        self._store(replace(settings, **changes))

    def run(self) -> None:
        if self.form.commit():
            self._launch()
            self._present()

    def add_action(self, button: QWidget) -> None:
        """Put `button` at the foot of the settings, where it is always in sight."""
        self._actions.addWidget(button)
        self._foot.show()

    def add_to_heading(self, button: QWidget) -> None:
        self._heading.addWidget(button)

    def adjusted(self, settings: Settings) -> Settings:
        """The settings to store for those that the user chose."""
        return settings

    def section_shown(self, section: Section) -> None:
        """Called for each new section on show, finished or not."""

    def result(self) -> Section | None:
        """This and the next five are for a page that shows other data than the analyses get."""
        return self.workspace.result(self.analysis.key)

    def is_current(self) -> bool:
        return self.workspace.is_current(self.analysis.key)

    def work(self, investigation: Investigation, settings: Settings) -> Callable[[], Iterator[Section]]:
        return partial(self.analysis.stages, investigation, settings)

    def keep(self, section: Section, settings: Settings | None) -> None:
        self.workspace.set_result(self.analysis.key, section, settings)

    def put(self, settings: Settings) -> None:
        self.workspace.set_settings(self.analysis.key, settings)

    def caution(self, section: Section) -> str:
        return self.workspace.caution(section)

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_behind:
            self._catch_up()

    def _lay_out(self, title: str) -> None:
        self.panel, self._foot, settings = QFrame(), QWidget(), QWidget()
        heading = [theme.label(title, "title", wrap=False), self.own_filter_button]
        self._heading = frame_page(
            self, self.panel, self._stack, heading=heading, progress=[self.progress], notice=self.notice
        )
        self._actions = stacked(self._foot, self.run_button, margin=12)
        stacked(self.panel, scrolling(settings), self._foot, spacing=0)
        stacked(settings, self.form, margin=14, spacing=12).addStretch()
        for widget in (self.run_button, self._foot):
            widget.setVisible(bool(self._run_label))
        for button in (self.run_button, self.start_button):
            theme.set_role(button, "primary")
        self.notice.add_button(self.update_button)
        self.empty.add_button(self.start_button)
        self._stack.addWidget(self.empty)
        self._stack.addWidget(self.view)

    def _store(self, settings: Settings) -> None:
        self.put(self.adjusted(settings))
        self.form.show_settings(self.settings, self.workspace.fleet)

    def _follow_settings(self, key: str) -> None:
        if key in self.keys:
            self._start_over()

    def _follow_result(self, key: str) -> None:
        if key in self.keys:
            self._is_behind = True
            if self.isVisible():
                self._catch_up()

    def _start_over(self) -> None:
        self._unfinished, self._refusal, self._tried, self._is_behind = None, "", False, True
        self.runner.cancel()
        if self.isVisible():
            self._catch_up()

    def _catch_up(self) -> None:
        self._is_behind = False
        self.form.show_settings(self.settings, self.workspace.fleet)
        self._show_own_filter()
        if not (self._run_label or self._tried or self.is_current()):
            self._launch()
        self._present()

    def _show_own_filter(self) -> None:
        """Older projects and scripts can narrow one analysis. In the window that can only be ended."""
        words = "; ".join(getattr(self.settings, "keep_only", ()))
        self.own_filter_button.setVisible(bool(words))
        if words:
            words = self.fontMetrics().elidedText(words, Qt.TextElideMode.ElideRight, 300)
            self.own_filter_button.setText(theme.caption(f"On this page only: {words}"))
            self.own_filter_button.setIcon(theme.icon("mdi6.close"))
            self.own_filter_button.setToolTip("Click to end this page's own filter")

    def _launch(self) -> None:
        if investigation := self.workspace.investigation:
            self._running = self.settings
            self._unfinished, self._refusal, self._tried = None, "", True
            self.runner.start(self.work(investigation, self._running), after_drawing=True)

    def _show_stage(self, section: Section) -> None:
        self._unfinished = section
        self._present()

    def _finish(self, section: Section) -> None:
        self._unfinished = None
        self.keep(section, self._running)

    def _refuse(self, message: str) -> None:
        self._unfinished, self._refusal = None, message

    def _follow_runner(self, busy: bool) -> None:
        if not busy and not self._is_behind:
            self._present()

    def _present(self) -> None:
        busy = self.runner.busy
        has_data = self.workspace.fleet is not None
        section = self._unfinished or self.result()
        self.panel.setVisible(has_data and self._has_fields)
        self.run_button.setEnabled(not busy)
        self._stack.setCurrentWidget(self.view if section else self.empty)
        if section is None:
            self._explain_absence(has_data, busy)
        if section is None or busy:
            self.notice.say("")
        elif self.is_current() and not self._unfinished:
            self.notice.say(self._refusal or self.caution(section), "warning")
        elif self._refusal:
            self.notice.say(self._refusal, "error")
        elif self._unfinished:
            self.notice.say("This was stopped before it had finished.", "warning")
        else:
            self.notice.say(
                "These results are out of date: the data or the settings have changed.", "warning"
            )
        self.update_button.setVisible(not self._refusal)
        if busy and not self._unfinished:
            self._veil_timer.start()
        else:
            self._veil()
        shown, self.section = self.section, section
        if section and section is not shown:
            self.view.show_section(section)
            self.section_shown(section)

    def _veil(self) -> None:
        self.view.set_stale(not (self._unfinished or self.is_current()))

    def _explain_absence(self, has_data: bool, busy: bool) -> None:
        button = self._run_label or "Run again"
        if not has_data:
            self.empty.say("No data yet", "Open a file, paste from a spreadsheet or try an example.")
            button = "Go to Start"
        elif busy:
            self.empty.say("Working it out…", self._introduction)
        elif self._refusal:
            self.empty.say("This cannot be worked out yet", self._refusal)
        elif self._tried:
            self.empty.say("This was stopped before it had finished", self._introduction)
        else:
            self.empty.say(
                "Ready when you are", self._introduction or "Choose the settings on the left first."
            )
        self.start_button.setText(theme.caption(button))
        self.start_button.setVisible(not busy and not self._refusal)

    def _start(self) -> None:
        if self.workspace.fleet is None:
            self.workspace.page_requested.emit("start")
        else:
            self.run()

"""The main window: a sidebar, and the page that it points to."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDragLeaveEvent, QDropEvent
from PySide6.QtWidgets import (
    QAbstractScrollArea,
    QFrame,
    QHBoxLayout,
    QMainWindow,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from core.project.dataset import Dataset, Revision
from core.project.views import VIEWS
from core.runtime import wording
from core.sections.digest import SUMMARY
from gui import focus, preferences, theme
from gui.dialogs.waiting import QUICK_ROWS, wait_for
from gui.jobs import JobRunner
from gui.pages.registry import START, Page, page_for
from gui.window import loading
from gui.window.documents import Documents, files_in
from gui.window.filter_bar import FilterBar
from gui.window.menus import Menus
from gui.window.recovery import Autosave
from gui.window.sidebar import Sidebar
from gui.window.start import StartPage
from gui.workspace import Workspace

if TYPE_CHECKING:
    from gui.window.help import HelpWindow

_FIRST_SIZE = QSize(1360, 860)
_MESSAGE_MILLISECONDS = 15_000


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.workspace = Workspace(self)
        self.workspace.work_out = self._work_out
        self.documents = Documents(self, self.workspace)
        self.autosave = Autosave(self, self.workspace)
        self.current = START
        self._start = StartPage(self.documents)
        self._pages: dict[str, QWidget] = {"start": self._start}
        self._help: HelpWindow | None = None
        self._stack = QStackedWidget()
        self._stack.addWidget(self._start)
        self.sidebar = Sidebar()
        self.filter_bar = FilterBar(self.workspace, lambda: self.current.key)
        self._summary = theme.label(role="muted", wrap=False)
        self._summary.setContentsMargins(0, 0, 12, 0)
        self.statusBar().addPermanentWidget(self._summary)
        self.menus = Menus(self, self, self.sidebar)
        self._lay_out()

        self.sidebar.currentRowChanged.connect(lambda row: self.show_page(self.sidebar.pages[row].key))
        self._start.help_requested.connect(self.show_help)
        self.workspace.page_requested.connect(lambda key: None if key == VIEWS else self.show_page(key))
        self.workspace.opened.connect(self._show_first_page)
        self.workspace.pdf_requested.connect(lambda: self.menus.export("save_pdf"))
        self.workspace.state_changed.connect(self._describe_project)
        self.workspace.announced.connect(
            lambda text: self.statusBar().showMessage(text, _MESSAGE_MILLISECONDS)
        )
        self.setAcceptDrops(True)
        self._describe_project()

    def begin(self, path: str | None = None) -> None:
        """What can wait until the window is on screen."""
        JobRunner(self).start(loading.warm_up)
        self.autosave.offer_recovery()
        if path:
            self.documents.open(Path(path))

    def page(self, key: str) -> QWidget:
        """Built on first use."""
        entry = page_for(key)
        if entry.key not in self._pages:
            build = loading.load(self, entry)
            if entry.key not in self._pages:  # It may have been asked for again during the wait.
                self._add_page(entry, build(self.workspace))
        return self._pages[entry.key]

    def show_page(self, key: str) -> None:
        wanted = page_for(key)
        self.sidebar.point_to(wanted)
        try:
            self._stack.setCurrentWidget(page := self.page(key))
            self.current = wanted
            # A page that shows several analyses is told which one was asked for.
            if hasattr(page, "bring_forward"):
                page.bring_forward(key)
        finally:
            self.sidebar.point_to(self.current)
        self._describe_project()

    def show_help(self, topic: str = "") -> "HelpWindow":
        """By default, on the present page."""
        from gui.window.help import HelpWindow  # Late, to spare each start.

        self._help = self._help or HelpWindow(self)
        self._help.show_topic(topic or self.current.topic)
        return self._help

    def focusNextPrevChild(self, forwards: bool) -> bool:
        return focus.move(self, forwards) or super().focusNextPrevChild(forwards)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.sidebar.setFocus()  # Commits a field that is being typed in.
        if not self.documents.may_discard():
            event.ignore()
            return
        preferences.set_geometry(self.saveGeometry())
        for runner in self.findChildren(JobRunner):
            runner.cancel()
        self.autosave.discard()
        if self._help:
            self._help.close()
        event.accept()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if event.source() is None and self.documents.accepts(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            self._start.drop_zone.set_lit(True)

    def dragLeaveEvent(self, _: QDragLeaveEvent) -> None:
        self._start.drop_zone.set_lit(False)

    def dropEvent(self, event: QDropEvent) -> None:
        self._start.drop_zone.set_lit(False)
        paths, text = files_in(event.mimeData()), event.mimeData().text()
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        # The program that was dragged from stays frozen until this returns.
        QTimer.singleShot(0, self, lambda: self.documents.receive(paths, text))

    def _lay_out(self) -> None:
        side, content, centre = QFrame(), QVBoxLayout(), QWidget()
        theme.set_role(side, "panel")
        QVBoxLayout(side).addWidget(self.sidebar)
        content.addWidget(self.filter_bar)
        content.addWidget(self._stack, 1)
        whole = QHBoxLayout(centre)
        whole.addWidget(side)
        whole.addLayout(content, 1)
        for layout in (side.layout(), content, whole):
            assert layout is not None
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(0)
        self.setCentralWidget(centre)
        if not self.restoreGeometry(preferences.geometry()):
            room = self.screen().availableSize()
            self.resize(_FIRST_SIZE.boundedTo(room))
            if room.width() < _FIRST_SIZE.width() or room.height() < _FIRST_SIZE.height():
                self.setWindowState(Qt.WindowState.WindowMaximized)

    def _add_page(self, entry: Page, page: QWidget) -> None:
        page.setAccessibleName(f"{entry.title} page")
        self._pages[entry.key] = page
        self._stack.addWidget(page)

    def _show_first_page(self) -> None:
        fleet = self.workspace.fleet
        for area in self._stack.findChildren(QAbstractScrollArea):
            area.verticalScrollBar().setValue(0)
        self.show_page("start" if fleet is None else SUMMARY if fleet.failure_count else "data")

    def _describe_project(self) -> None:
        project = self.workspace.project
        name = self.workspace.title.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – Rocof" if project else "Rocof[*]")
        self.setWindowModified(self.workspace.is_modified)
        self._summary.setText(_counts(project.data) if project else "")
        self.filter_bar.setVisible(project is not None and self.current != START)

    def _work_out(self, revision: Revision) -> Dataset:
        if revision.imported.time.size <= QUICK_ROWS:
            return Dataset(revision)
        return wait_for(self, "Updating the data", lambda: Dataset(revision), cancellable=False)


def _counts(data: Dataset) -> str:
    fleet, whole = data.fleet, data.whole.fleet
    counts = (
        (fleet.system_count, whole.system_count, "asset"),
        (fleet.failure_count, whole.failure_count, "failure"),
    )
    return ", ".join(
        f"{kept:,} of " * (kept < total) + wording.counted(total, noun) for kept, total, noun in counts
    )

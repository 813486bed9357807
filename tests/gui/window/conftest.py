"""The real window, and a user who answers its dialogs."""

from collections import deque

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QPushButton

from core.project.file import save
from core.project.project import Project
from gui.window.main_window import MainWindow
from gui.window.update_dialog import UpdateDialog
from gui.wizard import ImportWizard
from tests.core.project.samples import pumps


class User:
    def __init__(self, qtbot, monkeypatch):
        self.qtbot = qtbot
        self.answers, self.files = deque(), deque()
        """The buttons to press and the files to choose, in order."""
        self.read = []
        """The text of each message box."""
        self.surprises = []
        self.timer = QTimer(interval=5, timeout=self._answer)
        self.timer.start()
        monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(self.files.popleft()))
        for chooser in ("getOpenFileName", "getSaveFileName"):
            monkeypatch.setattr(QFileDialog, chooser, lambda *_: (str(self.files.popleft()), ""))

    def choose(self, window, text):
        """Pick a menu item."""
        (action,) = [
            it for it in window.menuBar().findChildren(QAction) if it.text().replace("&", "") == text
        ]
        assert action.isEnabled()
        action.trigger()
        QApplication.processEvents()

    def activate(self, window):
        window.activateWindow()
        # On Windows, `isActiveWindow` is true before the focus has moved.
        self.qtbot.waitUntil(lambda: QApplication.activeWindow() is window)

    def press(self, window, key, modifier=Qt.KeyboardModifier.ControlModifier):
        self.activate(window)
        self.qtbot.keyClick(QApplication.focusWidget() or window, key, modifier)
        QApplication.processEvents()

    def type_cell(self, table, row, title, text):
        table.setFocus()
        table.setCurrentIndex(cell(table, row, title))
        self.qtbot.keyClick(table, Qt.Key.Key_Return)
        editor = table.indexWidget(table.currentIndex())
        self.qtbot.keyClick(editor, Qt.Key.Key_Backspace)
        self.qtbot.keyClicks(editor, text)
        self.qtbot.keyClick(editor, Qt.Key.Key_Return)
        self.qtbot.waitUntil(lambda: table.state() != table.State.EditingState)
        QApplication.processEvents()

    def _answer(self):
        box = QApplication.activeModalWidget()
        if isinstance(box, UpdateDialog):
            self.read.append(f"{box.finding.headline} {box.finding.detail}")
        elif isinstance(box, QMessageBox):
            self.read.append(f"{box.text()} {box.informativeText()}")
        else:
            return
        buttons = {button.text().replace("&", ""): button for button in box.findChildren(QPushButton)}
        if self.answers and self.answers[0] in buttons:
            buttons[self.answers.popleft()].click()
        elif isinstance(box, UpdateDialog):
            box.accept_button.click()
        else:
            self.surprises.append(self.read[-1])
            box.reject()


def cell(table, row, title):
    model = table.model()
    titles = [model.headerData(at, Qt.Orientation.Horizontal) for at in range(model.columnCount())]
    return model.index(row, titles.index(title))


def column(table, title):
    return [cell(table, row, title).data() for row in range(table.model().rowCount())]


@pytest.fixture
def user(qtbot, monkeypatch):
    user = User(qtbot, monkeypatch)
    yield user
    user.timer.stop()
    assert (user.surprises, list(user.answers), list(user.files)) == ([], [], [])


@pytest.fixture
def importing(qtbot):
    """The user accepts whatever the import wizard proposes."""

    def go_on():
        if isinstance(wizard := QApplication.activeModalWidget(), ImportWizard):
            wizard.import_button.click()

    timer = QTimer(interval=10, timeout=go_on)
    timer.start()
    yield
    timer.stop()


@pytest.fixture
def new_window(user, qtbot):
    def agree_to_discard(window):
        window.documents.may_discard = lambda: True

    def made():
        window = MainWindow()
        qtbot.addWidget(window, before_close_func=agree_to_discard)
        with qtbot.waitExposed(window):
            window.show()
        return window

    return made


@pytest.fixture
def window(new_window):
    return new_window()


@pytest.fixture
def project_path(tmp_path):
    save(Project.of(pumps()), path := tmp_path / "pumps.rocof")
    return path


@pytest.fixture
def data(window):
    """The Data page, showing the sample pumps. The window stays there, so that no analysis runs."""
    window.workspace.opened.disconnect()
    window.workspace.open_fleet(pumps())
    window.show_page("data")
    return window.page("data")

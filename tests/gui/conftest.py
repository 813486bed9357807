"""Every GUI test gets the theme, its own settings and folders, and no job left running.

pytest-qt fails a test when a slot raises, and so when a job hands an error to `sys.excepthook`.
"""

import gc

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QSettings, QStandardPaths

from gui import jobs, theme

SCREEN = (1366, 768)


@pytest.fixture(scope="session")
def themed_application(qapp):
    theme.apply(qapp)
    return qapp


@pytest.fixture(autouse=True)
def isolated_gui(themed_application, qtbot, tmp_path_factory, monkeypatch):
    home = tmp_path_factory.mktemp("home")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(home))
    monkeypatch.setattr(QStandardPaths, "writableLocation", lambda place: str(home / place.name))
    yield
    assert jobs.shut_down(30), "A job ignored its cancellation."
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    theme.set_mode("system")
    gc.collect(1)


@pytest.fixture
def show(qtbot):
    """Show a widget at the size of a small laptop's screen, and close it after the test."""

    def shown(widget, size=SCREEN):
        qtbot.addWidget(widget)
        widget.resize(*size)
        with qtbot.waitExposed(widget):
            widget.show()
        return widget

    return shown


@pytest.fixture
def settle(qtbot):
    """Wait until no job runs in a widget, and none is about to."""

    def settled(widget, seconds=60):
        def idle():
            QCoreApplication.processEvents()
            return not any(runner.busy for runner in widget.findChildren(jobs.JobRunner))

        qtbot.waitUntil(idle, timeout=seconds * 1000)
        return widget

    return settled

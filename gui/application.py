"""Starting and ending the application."""

import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, QMessageLogContext, QObject, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QFileOpenEvent, QIcon
from PySide6.QtWidgets import QApplication

import resources
from core.runtime.places import resolved
from gui import jobs, preferences, theme
from gui.window.faults import FaultReporter
from gui.window.main_window import MainWindow

_FIRST_PAINT_MILLISECONDS = 60
_NO_WINDOW = (
    "rocof: the window cannot open, because the display does not answer or a system library is missing. "
    "docs/installing.md lists the libraries. The commands need no display: see `rocof --help`."
)


def run_window(path: str | None = None) -> int:
    """Show the window, with `path` opened in it, until the user closes it."""
    application = start_application()
    window = MainWindow()
    reporter = FaultReporter(window)
    reporter.faulted.connect(window.autosave.save_now)
    if sys.platform == "darwin":
        application.installEventFilter(_FinderFiles(window, [*sys.orig_argv[1:], *sys.argv[1:]]))
    # Python's own handler would turn Ctrl+C in the terminal into an error inside some slot.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    with reporter.listening():
        window.show()
        QTimer.singleShot(_FIRST_PAINT_MILLISECONDS, window, lambda: window.begin(path))
        code = application.exec()
        jobs.shut_down()
    return code


def start_application() -> QApplication:
    application = QApplication.instance()
    if not isinstance(application, QApplication):
        qInstallMessageHandler(_explain_fatal)
        application = QApplication(["rocof"])
        qInstallMessageHandler(None)
    application.setApplicationName("Rocof")
    application.setDesktopFileName("rocof")
    application.setWindowIcon(QIcon(str(Path(resources.__file__).with_name("icon.svg"))))
    theme.set_mode(preferences.theme_mode())
    theme.apply(application)
    return application


def _explain_fatal(kind: QtMsgType, _: QMessageLogContext, message: str) -> None:
    """Qt aborts the process when it cannot reach a display, so leave first."""
    is_fatal = kind == QtMsgType.QtFatalMsg
    if sys.stderr:
        print(_NO_WINDOW if is_fatal else message, file=sys.stderr, flush=True)
    if is_fatal:
        os._exit(2)


class _FinderFiles(QObject):
    """macOS hands over a double-clicked file as an event rather than as an argument.

    It also sends one for each argument of the command line, which is already being opened or is the script.
    """

    def __init__(self, window: MainWindow, arguments: Sequence[str]):
        super().__init__(window)
        self._echoes = set(map(resolved, arguments))
        self._window = window

    def eventFilter(self, _: QObject, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent):
            return False
        path = Path(event.file())
        if resolved(path) in self._echoes:
            self._echoes.remove(resolved(path))
        else:
            QTimer.singleShot(0, self, lambda: self._window.documents.open(path))
        return True

"""What happens on an error that nobody expected: log it, keep the work, and say so calmly."""

import faulthandler
import platform
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from core.runtime.errors import Cancelled, InputError
from core.runtime.version import VERSION
from gui import preferences
from gui.dialogs import messages

_MOST_LOG_BYTES = 1_000_000


def log_path() -> Path:
    return preferences.own_folder() / "rocof.log"


class FaultReporter(QObject):
    faulted = Signal()
    _heard = Signal(str, str)

    def __init__(self, window: QWidget):
        super().__init__(window)
        self._window = window
        self._last = ""
        self._box: QMessageBox | None = None
        # Queued, since the error may come from another thread or from the middle of painting.
        self._heard.connect(self._show, Qt.ConnectionType.QueuedConnection)

    @contextmanager
    def listening(self) -> Iterator[None]:
        hooks = sys.excepthook, threading.excepthook
        sys.excepthook = self._hear
        threading.excepthook = lambda fault: self._hear(*fault[:3])
        try:
            with _crashes_logged():
                yield
        finally:
            sys.excepthook, threading.excepthook = hooks

    def _hear(
        self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None
    ) -> None:
        if isinstance(error, InputError):
            self._heard.emit(str(error), "")
            return
        details = "".join(traceback.format_exception(kind, error, trace))
        if isinstance(error, Cancelled) or (details == self._last and self._box):
            return
        with suppress(OSError), log_path().open("a", encoding="utf-8", errors="replace") as log:
            log.write(
                f"{datetime.now():%Y-%m-%d %H:%M:%S} Rocof {VERSION} on {platform.platform()}\n{details}\n"
            )
        if sys.stderr:
            sys.stderr.write(details)
        # An error in painting comes back whenever the box closes, and would lock the user out.
        is_repeat, self._last = details == self._last, details
        if not (is_repeat and "paint" in details):
            self._heard.emit("", details)

    def _show(self, refusal: str, details: str) -> None:
        if self._box:
            return
        if refusal:
            self._box = messages.message_box(
                self._window, "That cannot be done", refusal, QMessageBox.Icon.Warning
            )
        else:
            self.faulted.emit()
            self._box = messages.message_box(
                self._window,
                "Something went wrong in Rocof",
                "The last step may not have been completed. Your work is still open, and you can save it "
                f"and carry on.\n\nIf you report this, please include the log:\n{log_path()}",
                QMessageBox.Icon.Information,
            )
            self._box.setDetailedText(details)
        self._box.setStandardButtons(QMessageBox.StandardButton.Ok)
        self._box.finished.connect(self._dismiss)
        self._box.open()

    def _dismiss(self) -> None:
        if self._box:
            self._box.deleteLater()
        self._box = None


@contextmanager
def _crashes_logged() -> Iterator[None]:
    """A crash below Python, too, leaves a trace in the log."""
    path = log_path()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with suppress(OSError):
            if path.stat().st_size > _MOST_LOG_BYTES:
                path.replace(path.with_suffix(".old.log"))
        log = path.open("a", encoding="utf-8")
    except OSError:
        log = None
    if log is None or faulthandler.is_enabled():
        yield
        return
    with log:
        faulthandler.enable(log)
        try:
            yield
        finally:
            faulthandler.disable()

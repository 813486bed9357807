"""Work whose outcome is needed before anything else can happen, such as opening or saving."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QDialog, QProgressBar, QPushButton, QVBoxLayout, QWidget

from core.runtime.errors import Cancelled
from gui import theme
from gui.jobs import JobRunner

Outcome = TypeVar("Outcome")

QUICK_ROWS = 20_000
"""Up to this many rows, the data is worked through faster than a thread can be started and heard from."""

_QUIET_MILLISECONDS = 600


def wait_for(
    parent: QWidget, label: str, work: Callable[[], Outcome], *, cancellable: bool = True
) -> Outcome:
    """Call `work` on another thread, while the window keeps drawing but takes no orders.

    Returns or raises what `work` does. Raises `Cancelled` if the user gives up.
    """
    outcomes: list[Outcome] = []
    errors: list[Exception] = []

    def attempt() -> None:
        try:
            outcomes.append(work())
        except Exception as error:
            errors.append(error)

    runner, loop = JobRunner(parent), QEventLoop()
    runner.finished.connect(loop.quit)
    QTimer.singleShot(_QUIET_MILLISECONDS, loop, loop.quit)
    runner.start(attempt)
    # Keys and clicks are held back meanwhile, not lost.
    loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    if runner.busy:
        dialog = _Progress(parent, label, cancellable)
        runner.finished.connect(dialog.accept)
        dialog.exec()
        dialog.deleteLater()
    runner.cancel()
    runner.deleteLater()
    if errors:
        raise errors.pop()
    if not outcomes:
        raise Cancelled
    return outcomes[0]


class _Progress(QDialog):
    def __init__(self, parent: QWidget, label: str, cancellable: bool):
        super().__init__(parent)
        self._cancellable = cancellable
        self.setWindowTitle("Rocof")
        self.setWindowFlag(Qt.WindowType.WindowCloseButtonHint, cancellable)
        self.setMinimumWidth(360)
        bar = QProgressBar(maximum=0, textVisible=False)
        bar.setAccessibleName(label)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(20, 20, 20, 20)
        layout.setSpacing(14)
        layout.addWidget(theme.label(f"{label}…"))
        layout.addWidget(bar)
        if cancellable:
            cancel = QPushButton("Cancel")
            cancel.setAutoDefault(False)
            cancel.clicked.connect(self.reject)
            layout.addWidget(cancel, alignment=Qt.AlignmentFlag.AlignRight)

    def reject(self) -> None:
        if self._cancellable:
            super().reject()

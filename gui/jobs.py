"""The one way to run work in the background.

A worker thread never touches Qt. It leaves its news on the job, and the runner collects that on
the GUI thread. So a runner that has dropped a job cannot hear from it again.
"""

import gc
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator
from contextlib import closing

from PySide6.QtCore import QCoreApplication, QObject, QTimer, Signal

from core.runtime import wording
from core.runtime.errors import Cancelled, InputError
from core.runtime.progress import Monitor

_POLL_MILLISECONDS = 15
_SWEEP_MILLISECONDS = 500
# Windows counts the wait in whole milliseconds, and would spin on one of 0.
_SWITCH_SECONDS = 0.001 if sys.platform == "win32" else 0.0003
"""Painting a table calls into Python hundreds of times, and each call may wait this long for a worker."""


class _Job(threading.Thread):
    def __init__(self, work: Callable[[], object]) -> None:
        super().__init__(name="rocof-job", daemon=True)
        self._work = work
        self.progress: deque[tuple[float, str]] = deque(maxlen=1)
        self.partial: deque[object] = deque(maxlen=1)
        self.monitor = Monitor(lambda share, text: self.progress.append((share, text)), share_cpu=True)
        self.outcome: object = None
        self.error: BaseException | None = None

    def run(self) -> None:
        try:
            with self.monitor:
                self.monitor.check()
                self._follow(self._work())
        except BaseException as error:
            self.error = error

    def _follow(self, outcome: object) -> None:
        if not isinstance(outcome, Generator):
            self.outcome = outcome
            return
        with closing(outcome):
            for self.outcome in outcome:
                self.partial.append(self.outcome)
                self.monitor.check()


class _Sweeper:
    """Frees memory on the GUI thread, since a Qt object that dies on another crashes the program.

    Python's own collector runs on whichever thread happens to allocate, so it is off from the
    first job on. Jobs are held here until they end, as their work may be all that holds a widget.
    """

    def __init__(self) -> None:
        self.jobs: list[_Job] = []
        self._timer: QTimer | None = None

    def watch(self, job: _Job) -> None:
        self.jobs.append(job)
        if self._timer is None:
            gc.disable()
            self._timer = QTimer(QCoreApplication.instance(), interval=_SWEEP_MILLISECONDS)
            self._timer.timeout.connect(self.sweep)
            self._timer.start()

    def sweep(self) -> None:
        self.jobs = [job for job in self.jobs if job.is_alive()]
        due = [count > limit for count, limit in zip(gc.get_count(), gc.get_threshold(), strict=True)]
        if due[0]:
            # A full collection takes long enough to be felt, so it waits for a quiet moment.
            gc.collect(2 if due[2] and not self.jobs else int(due[1]))

    def stop(self, seconds: float) -> bool:
        for job in self.jobs:
            job.monitor.cancel()
        deadline = time.monotonic() + seconds
        for job in self.jobs:
            job.join(max(0.0, deadline - time.monotonic()))
        self.jobs = [job for job in self.jobs if job.is_alive()]
        if self._timer and not self.jobs:
            self._timer.stop()
            self._timer.deleteLater()
            self._timer = None
            gc.enable()
        return not self.jobs


_sweeper = _Sweeper()


def shut_down(seconds: float = 3.0) -> bool:
    """Cancel all work and wait for it. False if some outlasted the wait; it ends with the process."""
    return _sweeper.stop(seconds)


class JobRunner(QObject):
    """Runs one job at a time, which ends in `finished`, `refused` or `sys.excepthook` unless cancelled."""

    progress = Signal(float, str)
    partial = Signal(object)
    """The newest value that a generator has yielded. One that is overtaken before it is shown is skipped."""
    finished = Signal(object)
    """What the work returned, or the last value that it yielded."""
    refused = Signal(str)
    """The message of an `InputError`."""
    busy_changed = Signal(bool)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._current: list[_Job] = []
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._collect)
        current = self._current
        self.destroyed.connect(lambda: _abandon(current))

    @property
    def busy(self) -> bool:
        return bool(self._current)

    def start(self, work: Callable[[], object], *, after_drawing: bool = False) -> None:
        """Run `work`, which returns a value or a generator, in place of whatever was running.

        `after_drawing` holds it until the first poll, since something that has just opened is being drawn.
        """
        was_busy = self.busy
        _abandon(self._current)
        job = _Job(work)
        self._current.append(job)
        _sweeper.watch(job)
        sys.setswitchinterval(_SWITCH_SECONDS)
        if after_drawing:
            job.monitor.hold()
        job.start()
        self._timer.start()
        if not was_busy:
            self.busy_changed.emit(True)

    def cancel(self) -> None:
        if self.busy:
            _abandon(self._current)
            self._timer.stop()
            self.busy_changed.emit(False)

    def _collect(self) -> None:
        job = self._current[0]
        job.monitor.release()
        if job.monitor.cancelled:
            self.cancel()
        elif not job.is_alive():
            self._conclude(job)
        elif job.partial:
            # Drawing takes twice as long beside a busy worker, so the worker waits until the next poll.
            job.monitor.hold()
            self.partial.emit(job.partial.pop())
        elif job.progress:
            self.progress.emit(*job.progress.pop())

    def _conclude(self, job: _Job) -> None:
        self._current.clear()
        self._timer.stop()
        if job.error is None:
            self.finished.emit(job.outcome)
        elif isinstance(job.error, InputError):
            self.refused.emit(wording.without_options(str(job.error)))
        # Whoever heard the outcome may have started the next job already.
        if not self.busy:
            self.busy_changed.emit(False)
        if job.error and not isinstance(job.error, InputError | Cancelled):
            sys.excepthook(type(job.error), job.error, job.error.__traceback__)


def _abandon(jobs: list[_Job]) -> None:
    while jobs:
        jobs.pop().monitor.cancel()

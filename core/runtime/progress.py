"""Progress and cancelling, without passing a callback through every function.

Long loops call `checkpoint()` or iterate through `steps()`. Both cost next to nothing unless the
caller has wrapped the work in `with Monitor(...)`.
"""

import threading
import time
from collections.abc import Callable, Collection, Iterator
from contextvars import ContextVar
from typing import Self, TypeVar

from core.runtime.errors import Cancelled

Item = TypeVar("Item")

# A busy Python thread starves the window's thread unless it sleeps now and then.
_WORK_SECONDS = 0.005
_REST_SECONDS = 0.0005
_REPORT_SECONDS = 0.05
_LONGEST_HOLD = 0.2

_current: ContextVar["Monitor | None"] = ContextVar("monitor", default=None)


class Monitor:
    """Watches the work done inside its `with` block. `cancel` may be called from any thread."""

    def __init__(self, report: Callable[[float, str], None] | None = None, *, share_cpu: bool = False):
        self._report = report
        self._share_cpu = share_cpu
        self._cancelled = threading.Event()
        self._free = threading.Event()
        self._free.set()
        self._rested = time.perf_counter()
        self._reported = 0.0
        self._counting = False

    def __enter__(self) -> Self:
        self._token = _current.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _current.reset(self._token)

    def cancel(self) -> None:
        self._cancelled.set()
        self.release()

    def hold(self) -> None:
        """Make the work wait at its next checkpoint, until `release` or for a moment at most."""
        self._free.clear()

    def release(self) -> None:
        self._free.set()

    @property
    def cancelled(self) -> bool:
        return self._cancelled.is_set()

    def check(self) -> None:
        if not self._free.is_set():
            self._free.wait(_LONGEST_HOLD)
            self.release()
        if self.cancelled:
            raise Cancelled
        if self._share_cpu and time.perf_counter() - self._rested > _WORK_SECONDS:
            time.sleep(_REST_SECONDS)
            self._rested = time.perf_counter()

    def count(self, items: Collection[Item], label: str) -> Iterator[Item]:
        outermost, self._counting = not self._counting, True
        try:
            for done, item in enumerate(items):
                self.check()
                now = time.perf_counter()
                if outermost and self._report and (done == 0 or now - self._reported > _REPORT_SECONDS):
                    self._reported = now
                    self._report(done / len(items), label)
                yield item
        finally:
            self._counting = not outermost


def checkpoint() -> None:
    """Raise `Cancelled` if the user asked for that, and let other threads run."""
    if monitor := _current.get():
        monitor.check()


def steps(items: Collection[Item], label: str) -> Iterator[Item]:
    """Iterate with a checkpoint at each item. Of nested loops, the outermost reports the progress."""
    monitor = _current.get()
    return monitor.count(items, label) if monitor else iter(items)

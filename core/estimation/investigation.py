"""A fleet, and what has been worked out about it. Every page and section asks it, so they agree."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from core.history.fleet import Fleet
from core.parts.naming import Namer
from core.runtime.progress import checkpoint

Result = TypeVar("Result")
Arguments = ParamSpec("Arguments")

_MOST_KEPT = 96
_WAIT_SECONDS = 0.02


class Investigation:
    """The workspace or the command owns one for its fleet. Several threads may ask it at once."""

    def __init__(self, fleet: Fleet, namer: Namer | None = None):
        """`namer` is the project's, which may have learnt the parts already."""
        self.fleet, self.namer = fleet, namer or Namer(fleet)
        self._results: OrderedDict[Hashable, Any] = OrderedDict()
        self._under_way: dict[Hashable, threading.Event] = {}
        self._lock = threading.Lock()

    def known(self, key: Hashable) -> Any:
        """None if it has not been worked out."""
        with self._lock:
            return self._results.get(key)

    def keep(self, key: Hashable, result: object) -> None:
        with self._lock:
            self._results[key] = result
            while len(self._results) > _MOST_KEPT:
                self._results.popitem(last=False)

    def remembered(self, key: Hashable, work: Callable[[], Result]) -> Result:
        """`work()`, unless its result is at hand or another thread is already on it."""
        done = threading.Event()
        while True:
            with self._lock:
                if key in self._results:
                    self._results.move_to_end(key)
                    result: Result = self._results[key]
                    return result
                other = self._under_way.setdefault(key, done)
            if other is done:
                break
            while not other.wait(_WAIT_SECONDS):
                checkpoint()
        try:
            self.keep(key, result := work())
        finally:
            with self._lock:
                self._under_way.pop(key).set()
        return result


def once(
    work: Callable[Concatenate[Investigation, Arguments], Result],
) -> Callable[Concatenate[Investigation, Arguments], Result]:
    """Have the investigation remember what `work` gives for these arguments, which must be hashable."""

    @wraps(work)
    def asked(investigation: Investigation, /, *given: Arguments.args, **named: Arguments.kwargs) -> Result:
        key = work, given, tuple(sorted(named.items()))
        return investigation.remembered(key, lambda: work(investigation, *given, **named))

    return asked

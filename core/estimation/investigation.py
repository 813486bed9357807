"""A fleet, and what has been worked out about it. Every page and section asks it, so they agree."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from functools import lru_cache, wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from core.history.fleet import Fleet
from core.parts.naming import Namer, resolved
from core.runtime.progress import checkpoint
from core.selection.narrowing import narrowed
from core.selection.parsing import Names, Where, names_in, with_written, written_conditions
from core.selection.selection import Selection

Result = TypeVar("Result")
Arguments = ParamSpec("Arguments")

_MOST_KEPT = 96
_MOST_SELECTIONS, _MOST_SELECTED_ROWS = 64, 1_500_000
_WAIT_SECONDS = 0.02


class Investigation:
    """The workspace or the command owns one for its fleet. Several threads may ask it at once."""

    def __init__(self, fleet: Fleet, namer: Namer | None = None):
        """`namer` is the project's, which may have learnt the parts already."""
        self.fleet, self.namer = fleet, namer or Namer(fleet)
        self._results: OrderedDict[Hashable, Any] = OrderedDict()
        self._under_way: dict[Hashable, threading.Event] = {}
        self._selected: OrderedDict[Selection, Investigation] = OrderedDict()
        self._lock = threading.Lock()

    def selected(self, selection: Selection) -> "Investigation":
        """That of the assets and orders that are meant. The latest are kept, with all that they know."""
        if not selection.is_active:
            return self
        with self._lock:
            found = self._selected.get(selection)
        if found is None:
            fleet = self.named_fleet() if selection.needs_parts else self.fleet
            found = Investigation(narrowed(fleet, selection), self.namer)
        with self._lock:
            kept = self._selected
            found = kept.setdefault(selection, found)
            kept.move_to_end(selection)
            while len(kept) > _MOST_SELECTIONS or (
                len(kept) > 1 and sum(each.fleet.time.size for each in kept.values()) > _MOST_SELECTED_ROWS
            ):
                kept.popitem(last=False)
        return found

    def where(self, conditions: Where | None) -> "Investigation":
        """As `selected`, from conditions as `--where` takes them."""
        return self.selected(self.selection_of(conditions))

    def selection_of(
        self,
        where: Where | None = None,
        *,
        system: Names | None = None,
        part: str | Sequence[str] | None = None,
        base: Selection | None = None,
    ) -> Selection:
        """From the options of a command. `system` and `part` replace those of `base`, and `where` adds."""
        base, texts = base or Selection(), written_conditions(where)
        if system is not None:
            self.fleet.with_names(names := names_in(system))  # Refuses a name that is not there.
            base = replace(base, systems=names)
        if part is not None:
            wanted = map(str, part if isinstance(part, list | tuple) else [part])
            base = replace(base, parts=resolved(wanted, self.named_fleet()))
        selection = with_written(base, self.fleet, texts)
        return with_written(base, self.named_fleet(), texts) if selection.needs_parts else selection

    def named_fleet(self) -> Fleet:
        """With a part and an action for each event, as they were learnt from the whole file."""
        return self.remembered(Namer, lambda: self.namer.named(self.fleet))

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


@lru_cache(maxsize=2)
def investigation_of(fleet: Fleet) -> Investigation:
    """For scripts, which hold only the fleet. Few are kept, since each keeps its fleet alive."""
    return Investigation(fleet)


def once(
    work: Callable[Concatenate[Investigation, Arguments], Result],
) -> Callable[Concatenate[Investigation, Arguments], Result]:
    """Have the investigation remember what `work` gives for these arguments, which must be hashable."""

    @wraps(work)
    def asked(investigation: Investigation, /, *given: Arguments.args, **named: Arguments.kwargs) -> Result:
        key = work, given, tuple(sorted(named.items()))
        return investigation.remembered(key, lambda: work(investigation, *given, **named))

    return asked

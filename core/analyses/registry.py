"""The analyses that a page, a report, a project and a script can all run by name."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Generic, TypeVar

from core.history.fleet import Fleet
from core.runtime import wording
from core.runtime.errors import InputError
from core.sections.blocks import Section

Settings = TypeVar("Settings")

KEYS = ("overview", "models", "covariates", "maintenance", "forecast", "overhaul", "study")
"""In the order of a report. Each is a module of this package that defines `ANALYSIS`."""


@dataclass(frozen=True)
class Analysis(Generic[Settings]):
    key: str
    title: str
    settings: type[Settings]
    """A frozen dataclass of plain values, each with a default. Projects store it by field name."""
    stages: Callable[[Fleet, Settings], Iterator[Section]]
    """Yields the section as it grows; the last one is complete. Raises `InputError`, with what to
    do next, when the data or the settings do not allow the analysis."""

    def run(self, fleet: Fleet, settings: Settings | None = None) -> Section:
        return deque(self.stages(fleet, self.settings() if settings is None else settings), maxlen=1).pop()


def analysis(key: str) -> Analysis[Any]:
    """Imported on demand, so that the window need not wait for scipy."""
    if key not in KEYS:
        raise InputError(f"There is no analysis “{key}”. Choose {wording.listed(KEYS, most=9, last='or')}.")
    found: Analysis[Any] = import_module(f"core.analyses.{key}").ANALYSIS
    return found

"""What every analysis is: settings in, and a section that grows."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from core.estimation.investigation import Investigation
from core.history.fleet import Fleet
from core.sections.blocks import Section

__all__ = ["Analysis", "Investigation", "always"]

Settings = TypeVar("Settings")


@dataclass(frozen=True)
class Analysis(Generic[Settings]):
    key: str
    title: str
    settings: type[Settings]
    """A frozen dataclass of plain values, each with a default. Projects store it by field name.
    A field's metadata may give its `label` and `help`, for the form and the command."""
    stages: Callable[[Investigation, Settings], Iterator[Section]]
    """Yields the section as it grows; the last one is complete. Raises `InputError`, with what to
    do next, when the data or the settings do not allow the analysis."""
    suits: Callable[[Fleet], Any] = lambda _: False
    """Whether a report on this fleet includes it unasked."""
    about_the_fleet: bool = True
    """False for one about a method, which a report's options and choice of sections pass over."""
    evidence: Callable[[Investigation, Settings], Section] | None = None
    """What the short report shows of it, where the whole would take too long to work out."""

    def run(self, subject: Investigation | Fleet, settings: Settings | None = None) -> Section:
        investigation = Investigation(subject) if isinstance(subject, Fleet) else subject
        stages = self.stages(investigation, self.settings() if settings is None else settings)
        return deque(stages, maxlen=1).pop()


def always(_: Fleet) -> bool:
    return True

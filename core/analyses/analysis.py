"""What every analysis is: settings in, and a section that grows."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from core.estimation.investigation import Investigation
from core.history.fleet import Fleet
from core.sections.blocks import Section
from core.selection.keeping import KeepsOnly

__all__ = ["Analysis", "Investigation", "always"]

Settings = TypeVar("Settings")


@dataclass(frozen=True)
class Analysis(Generic[Settings]):
    key: str
    title: str
    settings: type[Settings]
    """A frozen dataclass of plain values, each with a default. Projects store it by field name.
    Declare them with `core.runtime.settings.setting`, and the form and the command follow."""
    stages: Callable[[Investigation, Settings], Iterator[Section]]
    """Yields the section as it grows; the last one is complete. Raises `InputError`, with what to
    do next, when the data or the settings do not allow the analysis."""
    suits: Callable[[Fleet], Any] = lambda _: False
    """Whether a report on this fleet includes it unasked."""
    about_the_fleet: bool = True
    """False for one about a method, which a report's options and choice of sections pass over."""
    evidence: Callable[[Investigation, Settings], Section] | None = None
    """What the short report shows of it, where the whole would take too long to work out."""

    narrows_itself: bool = False
    """Otherwise `stages` and `evidence` are given the investigation that the settings keep to."""

    def __post_init__(self) -> None:
        if issubclass(self.settings, KeepsOnly) and self.about_the_fleet and not self.narrows_itself:
            stages, evidence = self.stages, self.evidence
            object.__setattr__(self, "stages", lambda whole, chosen: stages(_kept(whole, chosen), chosen))
            if evidence:
                object.__setattr__(
                    self, "evidence", lambda whole, chosen: evidence(_kept(whole, chosen), chosen)
                )

    def run(self, subject: Investigation | Fleet, settings: Settings | None = None) -> Section:
        investigation = Investigation(subject) if isinstance(subject, Fleet) else subject
        stages = self.stages(investigation, self.settings() if settings is None else settings)
        return deque(stages, maxlen=1).pop()


def _kept(investigation: Investigation, settings: KeepsOnly) -> Investigation:
    return investigation.where(settings.keep_only)


def always(_: Fleet) -> bool:
    return True

"""One simulated fleet, to open or to save as a file that reads back as the same fleet."""

from pathlib import Path

from core.estimation.investigation import Investigation
from core.estimation.studies.scenario import scenario_of
from core.estimation.studies.settings import StudySettings
from core.history.fleet import Fleet
from core.importing.writing import write_events
from core.runtime.files import atomic_write


def drawn_fleet(investigation: Investigation | None, settings: StudySettings) -> Fleet:
    return scenario_of(investigation, settings).fleet(settings.seed)


def save_fleet(fleet: Fleet, path: Path) -> None:
    with atomic_write(path) as draft, draft.open("w", encoding="utf-8", newline="") as stream:
        write_events(fleet, stream)

"""A simulated fleet as a file that reads back as the same fleet."""

from pathlib import Path

from core.history.fleet import Fleet
from core.importing.writing import write_events
from core.runtime.files import atomic_write


def save_fleet(fleet: Fleet, path: Path) -> None:
    with atomic_write(path) as draft, draft.open("w", encoding="utf-8", newline="") as stream:
        write_events(fleet, stream)

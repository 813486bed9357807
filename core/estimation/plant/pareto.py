"""The failures, divided by any column of the file."""

from dataclasses import dataclass

import numpy as np

from core.estimation.investigation import Investigation, once
from core.estimation.plant.register import Tally
from core.history.fleet import PART, Fleet
from core.history.labels import label_of
from core.history.same_time import SameTime, merged
from core.runtime.texts import coded
from core.selection.facts import SYSTEM, fact, require_header


@dataclass(frozen=True, eq=False)
class Breakdown:
    fleet: Fleet
    header: str
    cells: tuple[str, ...]
    """Those that some failure has, as the file writes them. One may be empty."""
    names: tuple[str, ...]
    """The same, for people."""
    tally: Tally


@once
def breakdown_of(investigation: Investigation, column: str, same_time: SameTime) -> Breakdown:
    fleet = investigation.fleet
    if require_header(fleet, column)[1] == PART:
        fleet = investigation.named_fleet()
    found = fact(fleet := merged(fleet, same_time), column)
    failing = np.flatnonzero(np.bincount(found.codes, fleet.failures_by_row))
    cells, position = coded(found.texts[failing])
    group = np.zeros(found.levels.size, np.intp)
    group[failing] = position
    names = [label_of(fleet, cell) for cell in cells] if found.held_as == SYSTEM else cells
    return Breakdown(
        fleet, found.header, tuple(cells), tuple(names), Tally.of(fleet, group[found.codes], len(cells))
    )

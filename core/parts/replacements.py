"""The orders that replaced their part, on which lives, spares and replacement ages rest."""

from dataclasses import dataclass

import numpy as np

from core.history.fleet import ACTION, DESCRIPTION, Fleet
from core.history.idle import without_events
from core.parts.actions import REPLACEMENT, UNTOLD, own_actions
from core.parts.naming import Namer, can_name
from core.runtime import wording
from core.runtime.arrays import Flags

_MOST_UNTOLD = 0.5
"""For each known replacement. With more, the count could be short by over a third."""


@dataclass(frozen=True, eq=False)
class Replacements:
    rows: Flags
    """For each row of the fleet, whether it replaced its part, after a failure or as planned work."""
    untold: int
    """The failures that may have been either."""
    is_recorded: bool
    """Whether the data says anything of the work done. A history of times and codes does not."""

    @property
    def count(self) -> int:
        return int(np.count_nonzero(self.rows))

    @property
    def can_be_told(self) -> bool:
        return self.is_recorded and are_told(self.count, self.untold)

    @property
    def doubt(self) -> str:
        """Why they cannot be told, or nothing if they can."""
        if self.can_be_told:
            return ""
        known = f", and {wording.counted(self.count, 'order')} did" if self.count else ""
        return (
            f"For {wording.counted(self.untold, 'failure')} the records do not say whether the part was "
            f"replaced{known}. Mark the replacements on the Parts page, or add a column headed Action."
        )


def are_told(replaced: int, untold: int) -> bool:
    return untold <= _MOST_UNTOLD * replaced


def replacements(fleet: Fleet) -> Replacements:
    """Of a fleet that is narrowed to one part, as a rule. Its parts are named here if they have not been."""
    if DESCRIPTION not in fleet.columns and not (ACTION in fleet.columns and any(fleet.columns[ACTION])):
        return Replacements(np.zeros(fleet.time.size, bool), fleet.failure_count, is_recorded=False)
    actions = (
        Namer(fleet).named(fleet).columns[ACTION] if can_name(fleet) else own_actions(fleet.labels(ACTION))
    )
    untold = int(np.count_nonzero(fleet.failed & (actions == UNTOLD)))
    return Replacements(
        (fleet.failed | fleet.maintained) & (actions == REPLACEMENT), untold, is_recorded=True
    )


def only_replacements(fleet: Fleet) -> Fleet:
    """Without the repairs and services, so that each failure and each planned job left renews the part."""
    return without_events(fleet, (fleet.failed | fleet.maintained) & ~replacements(fleet).rows)

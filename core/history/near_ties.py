"""Events so close together that they are one time, written down twice: 118 and 118.00000001."""

from dataclasses import replace

import numpy as np

from core.history.fleet import Fleet
from core.runtime import wording
from core.runtime.arrays import Integers
from core.runtime.notes import Note

_NEAR = 1e-5
"""As a share of the median gap."""
_LEAST_GAPS = 5


def near_ties(fleet: Fleet) -> Integers:
    """The events that follow another by next to nothing, if there are far more of them than chance gives."""
    acted = fleet.failed | fleet.maintained
    rows = np.flatnonzero(acted[1:] & acted[:-1]) + 1
    gaps = fleet.time[rows] - fleet.time[rows - 1]
    rows, gaps = rows[gaps > 0], gaps[gaps > 0]
    if gaps.size < _LEAST_GAPS:
        return rows[:0]
    near = _NEAR * np.median(gaps[:: gaps.size // 10_000 + 1])
    found = rows[gaps < near]
    # Where short gaps come by chance or in bursts, those a hundred times as long are many more.
    longer = np.count_nonzero(gaps < 100 * near) - found.size
    return found if found.size > longer else rows[:0]


def near_tie_note(fleet: Fleet) -> Note | None:
    rows = near_ties(fleet)
    if not rows.size:
        return None
    row = rows[0]
    text = (
        f"{wording.counted(rows.size, 'gap')} between events {'is' if rows.size == 1 else 'are'} near zero, "
        f"as from {fleet.time[row - 1]:.15g} to {fleet.time[row]:.15g} on "
        f"{wording.system(fleet.names[fleet.system[row]])}. Models take such events to share one time. If "
        "they are duplicate records of one failure, choose to merge them (--same-time merge)."
    )
    return Note("near-ties", text)


def with_near_ties_closed(fleet: Fleet) -> Fleet:
    """A model could otherwise win by fitting these few gaps alone."""
    rows = near_ties(fleet)
    if not rows.size:
        return fleet
    source = np.arange(fleet.time.size)
    source[rows] = 0
    return replace(fleet, time=fleet.time[np.maximum.accumulate(source)])

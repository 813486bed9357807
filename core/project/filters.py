"""The rows of the Data page's tables that a selection leaves."""

import numpy as np

from core.history.fleet import Event
from core.project.sheet import EventSheet
from core.runtime.arrays import Flags
from core.selection.matching import match
from core.selection.selection import Selection


def matching(sheet: EventSheet, chosen: Selection) -> tuple[Flags, Flags]:
    """The systems, and the rows."""
    found = match(sheet, chosen)
    begins = np.where(found.first > sheet.entry, found.first, -np.inf)
    rows = (sheet.time > begins[sheet.system]) & (sheet.time <= found.last[sheet.system])
    rows &= found.systems[sheet.system] & ~found.dropped
    if sheet.is_counted:
        # The row that ends an interval counts only if the interval also began in the period.
        began = np.append(sheet.imported.start, sheet.time[sheet.imported.time.size :])
        rows &= (sheet.event != Event.COUNT.value) | (began >= found.first[sheet.system])
    return found.systems, rows

"""A fleet's history as that of some of its parts."""

from collections.abc import Collection

import numpy as np

from core.history.fleet import PART, Event, Fleet
from core.history.idle import without_events
from core.runtime.arrays import AnyArray, Flags, Texts
from core.runtime.texts import coded


def only_parts(named: Fleet, wanted: Collection[str]) -> Fleet:
    return without_events(named, of_other_parts(named.event, named.column(PART), wanted))


def of_other_parts(event: AnyArray, parts: Texts, wanted: Collection[str]) -> Flags:
    """Preventive work that names no part, such as a service, is taken to reach every part."""
    names, position = coded(parts)
    is_other = np.array([name not in wanted for name in names])[position]
    others: Flags = is_other & ((event == Event.FAILURE.value) | ((event == Event.PM.value) & (parts != "")))
    return others

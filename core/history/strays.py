"""Records that come long after a system's last real one."""

from collections.abc import Mapping

import numpy as np

from core.history.fleet import Event, Fleet

_MOST_STRAYS, _FEWEST_RECORDS = 2, 10
_IN_USUAL_GAPS, _IN_LONGEST_GAPS, _FEWEST_DAYS = 20, 2, 90


def last_real_ages(fleet: Fleet) -> Mapping[str, float]:
    """Of the systems whose last record or two follow a silence far beyond any that they had before."""
    if fleet.last_real_ages is not None:
        return fleet.last_real_ages
    # Several orders on one day are one sign of life, and so is a failure of another mode.
    alive = fleet.failed | fleet.maintained | (fleet.event == Event.CHANGE.value)
    rows = np.flatnonzero(alive & (fleet.time > fleet.start))
    records = np.bincount(fleet.system[rows], minlength=fleet.system_count)
    lengths = (fleet.time - fleet.start) * fleet.watched
    watched, stops, found = np.cumsum(lengths), np.cumsum(records), {}
    shortest = _FEWEST_DAYS / fleet.days_per_unit if fleet.days_per_unit else 0.0
    for system in np.flatnonzero(records > _FEWEST_RECORDS).tolist():
        own, first = rows[stops[system] - records[system] : stops[system]], fleet.first_row[system]
        gaps = np.diff(watched[own], prepend=watched[first] - lengths[first])
        for real in range(max(own.size - _MOST_STRAYS, _FEWEST_RECORDS), own.size):
            before = gaps[:real]
            if gaps[real] > max(_IN_USUAL_GAPS * before.mean(), _IN_LONGEST_GAPS * before.max(), shortest):
                found[fleet.names[system]] = float(fleet.time[own[real - 1]])
                break
    return found

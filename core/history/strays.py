"""Systems that fell silent, and the records that come long after their last real one."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from core.history.fleet import Event, Fleet

_MOST_STRAYS, _FEWEST_RECORDS = 2, 10
_IN_USUAL_GAPS, _IN_LONGEST_GAPS, _FEWEST_DAYS = 20, 2, 90


class Silence(NamedTuple):
    last_real_age: float
    broken: bool
    """By a stray record or two."""


def last_real_ages(fleet: Fleet) -> Mapping[str, float]:
    """Of the systems that look retired: those with strays, and the silent ones if no other is in service.

    A silence that nothing breaks may be a cure. It is taken for the end of the records only if all share it.
    """
    if fleet.last_real_ages is not None:
        return fleet.last_real_ages
    found = silences(fleet)
    everywhere = all(
        gone or name in found for name, gone in zip(fleet.names, fleet.retired.tolist(), strict=True)
    )
    return {name: age for name, (age, broken) in found.items() if broken or everywhere}


def silences(fleet: Fleet) -> dict[str, Silence]:
    """Of the systems whose records end in a silence far beyond any that they had before."""
    # Several orders on one day are one sign of life, and so is a failure of another mode.
    alive = fleet.failed | fleet.maintained | (fleet.event == Event.CHANGE.value)
    rows = np.flatnonzero(alive & (fleet.time > fleet.start))
    records = np.bincount(fleet.system[rows], minlength=fleet.system_count)
    lengths = (fleet.time - fleet.start) * fleet.watched
    watched, stops, found = np.cumsum(lengths), np.cumsum(records), {}
    shortest = _FEWEST_DAYS / fleet.days_per_unit if fleet.days_per_unit else 0.0
    for system in np.flatnonzero(records > _FEWEST_RECORDS).tolist():
        own, first = rows[stops[system] - records[system] : stops[system]], fleet.first_row[system]
        gaps = np.diff(
            watched[np.append(own, fleet.last_row[system])], prepend=watched[first] - lengths[first]
        )
        for real in range(max(own.size - _MOST_STRAYS, _FEWEST_RECORDS), own.size + 1):
            before = gaps[:real]
            if gaps[real] > max(_IN_USUAL_GAPS * before.mean(), _IN_LONGEST_GAPS * before.max(), shortest):
                found[fleet.names[system]] = Silence(float(fleet.time[own[real - 1]]), real < own.size)
                break
    return found

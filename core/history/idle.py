"""Taking events out of a history without losing the conditions that their stretches had."""

from dataclasses import replace

import numpy as np

from core.history.fleet import DATE, Event, Fleet, blank_outcomes
from core.runtime.arrays import AnyArray, Flags


def without_events(fleet: Fleet, rows: Flags) -> Fleet:
    event = np.where(rows, np.int8(Event.CHANGE), fleet.event)
    fleet = without_idle_rows(replace(fleet, event=event))
    dates = {DATE: fleet.columns[DATE]} if DATE in fleet.columns else {}
    return replace(fleet, columns=blank_outcomes(fleet.columns, fleet.event == Event.CHANGE.value) | dates)


def without_idle_rows(fleet: Fleet) -> Fleet:
    """Drop the rows at which nothing was done and no covariate changes.

    One that has a date stays, since it ties a meter's age to the calendar.
    """
    rows = np.flatnonzero(fleet.event == Event.CHANGE.value)
    if DATE in fleet.columns:
        rows = rows[np.isnan(fleet.columns[DATE][rows])]
    for name in fleet.covariate_names:
        rows = rows[same_values(fleet.columns[name][rows], fleet.columns[name][rows + 1])]
    keep = np.ones(fleet.time.size, bool)
    keep[rows] = False
    return fleet.with_rows(keep) if rows.size else fleet


def same_values(these: AnyArray, those: AnyArray) -> Flags:
    """Equality, under which two missing values are equal."""
    same: Flags = (these == those) | ((these != these) & (those != those))
    return same

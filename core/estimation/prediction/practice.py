"""How the fleet is run at present: what a look ahead carries on unless told otherwise."""

import numpy as np

from core.estimation.inference.problem import Sample
from core.history.fleet import COST, OUTCOMES, Event, Fleet, numbers_of
from core.history.watching import windows_as_systems
from core.runtime.arrays import Flags, Floats, Integers


def usual_pm_interval(fleet: Fleet) -> float | None:
    """The mean time from new or from one preventive job to the next, by Kaplan and Meier.

    None unless at least half of such spells end in a job.
    """
    fleet = windows_as_systems(fleet)
    rows = np.flatnonzero(fleet.maintained | (fleet.event == Event.END.value))
    system, time = fleet.system[rows], fleet.time[rows]
    first = np.diff(system, prepend=-1) != 0
    spell = time - np.where(first, 0.0, np.roll(time, 1))
    # Before a late entry, or in a pause, there may have been jobs that the records lack.
    known = (spell > 0) & ~(first & (fleet.entry[system] > 0))
    spell, ended = spell[known], fleet.maintained[rows][known]
    if not ended.any():
        return None
    order = np.lexsort((~ended, spell))
    spell, ended = spell[order], ended[order]
    waiting = np.cumprod(1 - ended / np.arange(spell.size, 0, -1))
    if waiting[-1] > 0.5:
        return None
    return float(np.diff(spell, prepend=0.0) @ np.insert(waiting[:-1], 0, 1.0))


def last_pm_ages(fleet: Fleet) -> Floats:
    """For each system, its age at the latest preventive job, or at its entry if none is recorded."""
    ages = fleet.entry.copy()
    np.maximum.at(ages, fleet.system[fleet.maintained], fleet.time[fleet.maintained])
    return ages


def latest_rows(fleet: Fleet) -> Integers:
    """For each system, the last row whose covariates were observed: an end on an event has none."""
    observed = (fleet.time > fleet.watched_from) | fleet.failed
    latest = np.maximum.accumulate(np.where(observed, np.arange(observed.size), -1))[fleet.last_row]
    return np.where(latest >= fleet.first_row, latest, fleet.last_row)


def latest_covariates(sample: Sample) -> Floats:
    """A row of the design for each system."""
    fleet, rows = sample.fleet, latest_rows(sample.fleet)
    matrix = sample.design.matrix[rows]
    for index, term in enumerate(sample.design.terms):
        # The design holds a stand-in for a system that has not run yet.
        if term.level is None and term.column in fleet.columns and term.column not in OUTCOMES:
            recorded = fleet.columns[term.column][rows]
            matrix[:, index] = np.where(np.isfinite(recorded), recorded, matrix[:, index])
    return matrix


def recorded_costs(fleet: Fleet, rows: Flags) -> Floats:
    costs = numbers_of(fleet, COST)
    known: Floats = costs[rows & np.isfinite(costs)]
    return known


def usual_cost(fleet: Fleet, rows: Flags) -> float | None:
    """The mean recorded cost of these events, if they cost anything."""
    costs = recorded_costs(fleet, rows)
    return float(costs.mean()) if costs.size and costs.mean() > 0 else None

"""Filters and edits on fleets with pauses, and on counts by interval."""

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import core
from core.history.building import build_fleet
from core.history.counts import intervals
from core.history.fleet import COUNT, Event
from core.project import editing
from core.project.dataset import Dataset, Revision
from core.project.listing import Order, list_systems
from core.runtime.errors import InputError
from core.selection.narrowing import narrowed
from core.selection.selection import Selection
from tests.fleets import paused_fleets
from tests.samples import fleet_of_counts, fleet_of_rows

PAUSED = fleet_of_rows([("A", 2, "failure"), ("A", 4, "pause"), ("A", 9, "resume"), ("A", 12, "end")])
MONTHS = fleet_of_counts(
    [("A", 0, 31, 1), ("A", 31, 60, 2), ("A", 60, 91, 4), ("B", 0, 31, 8), ("B", 60, 91, 16)],
    started=["2024-01-01"] * 2,
    days_per_unit=1.0,
)


def edited(fleet, change):
    return Dataset(Revision(fleet, change(Dataset(Revision(fleet)).sheet))).fleet


@given(paused_fleets(), st.integers(0, 40), st.integers(1, 40))
def test_a_period_keeps_what_was_watched_in_it(case, first, length):
    fleet, watched = case
    last = first + length
    assume(np.any(np.minimum(fleet.end, last) > np.maximum(fleet.entry, first)))
    cut = narrowed(fleet, Selection(from_age=first, to_age=last))
    assert cut.exposure == sum(first < age <= last for ages in watched for age in ages)
    assert cut.failure_count == sum(first < age <= last for age in fleet.time[fleet.failed])
    again = build_fleet(cut.names, cut.system, cut.time, cut.event, entry=cut.entry)
    assert np.array_equal(again.event, cut.event)


@pytest.mark.parametrize(
    ("chosen", "failures", "exposure"),
    [
        (Selection(from_date="2024-02-01", to_date="2024-02-29"), [2], 29),
        (Selection(from_date="2024-01-15"), [6, 16], 91),
        (Selection(to_age=70), [3, 8], 91),
    ],
)
def test_a_period_keeps_whole_intervals(chosen, failures, exposure):
    data = Dataset(Revision(MONTHS, filter=chosen))
    assert (data.fleet.failures_by_system.tolist(), data.fleet.exposure) == (failures, exposure)
    listed = next(
        each for each in list_systems(data.sheet, chosen, Order()).fields if each.title == "Failures"
    )
    assert listed.values.sum() == sum(failures)


def test_a_period_without_a_whole_interval_is_refused():
    with pytest.raises(InputError, match="No asset is left with this filter"):
        narrowed(MONTHS, Selection(from_age=5, to_age=40))


def test_an_excluded_count_was_not_observed():
    fleet = edited(MONTHS, lambda sheet: editing.exclude(sheet, [1], True))
    assert (fleet.failures_by_system.tolist(), fleet.exposure_by_system.tolist()) == ([5, 24], [62, 62])


def test_a_count_can_be_corrected_but_not_mixed_with_times():
    fleet = edited(MONTHS, lambda sheet: editing.set_value(sheet, 0, COUNT, 7.0))
    assert intervals(fleet).failures.tolist() == [7, 2, 4, 8, 16]
    with pytest.raises(InputError, match="negative count"):
        edited(MONTHS, lambda sheet: editing.set_value(sheet, 0, COUNT, -1.0))
    with pytest.raises(InputError, match="cannot be mixed"):
        edited(MONTHS, lambda sheet: editing.add_event(sheet, "A", 5, Event.FAILURE))


def test_a_pause_is_excluded_with_its_resume_and_admits_no_failure():
    assert edited(PAUSED, lambda sheet: editing.exclude(sheet, [2], True)).exposure == 12
    with pytest.raises(InputError, match="inside the unobserved time from 4"):
        edited(PAUSED, lambda sheet: editing.add_event(sheet, "A", 5, Event.FAILURE))


@pytest.mark.parametrize("key", ["models", "covariates", "maintenance", "overhaul", "life", "parts"])
def test_an_analysis_of_times_refuses_counts(key):
    with pytest.raises(InputError, match="needs the time of each failure"):
        core.analyse(MONTHS, key)

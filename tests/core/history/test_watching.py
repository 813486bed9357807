"""Unobserved time and counts by interval, as the fleet holds them."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.history.counts import intervals
from core.history.fleet import COUNT
from core.history.watching import tally, windows_as_systems
from core.runtime.errors import InputError
from tests.fleets import paused_fleets
from tests.samples import fleet_of_counts, fleet_of_rows

ROWS = [
    ("B", 9, "end"), ("A", 20, "end"), ("A", 4, "pause"), ("A", 4, "failure"), ("A", 7, "pm"),
    ("A", 10, "failure"), ("A", 10, "resume"), ("A", 15, "failure"), ("B", 6, "pause"),
]  # fmt: skip
COUNTS = [("A", 10, 30, 0), ("A", 0, 10, 3), ("A", 40, 50, 2), ("B", 5, 25, 4)]


def listed(arrays):
    return list(zip(*(values.tolist() for values in arrays), strict=True))


def test_a_pause_takes_exposure_but_not_age():
    fleet = fleet_of_rows(ROWS, entry={"B": 1})
    assert listed(fleet.windows) == [(0, 0, 4), (0, 10, 20), (1, 1, 6)]
    assert listed(fleet.unobserved) == [(0, 4, 10), (1, 6, 9)]
    assert (fleet.exposure_by_system.tolist(), fleet.exposure, fleet.end.tolist()) == ([14, 5], 19, [20, 9])
    split = windows_as_systems(fleet)
    assert listed((split.entry, split.end, split.failures_by_system)) == [(0, 4, 1), (10, 20, 2), (1, 6, 0)]


@pytest.mark.parametrize(("age", "exposure", "paused"), [(4, 4, False), (8, 4, True), (12, 6, True)])
def test_a_history_can_be_cut_at_or_in_a_pause(age, exposure, paused):
    cut = fleet_of_rows(ROWS).with_names("A").until(np.array([age], float))
    assert (cut.end[0], cut.exposure, cut.has_pauses) == (age, exposure, paused)


def test_pauses_of_no_length_are_dropped():
    rows = [("A", 3, "pause"), ("A", 3, "resume"), ("A", 8, "pause"), ("A", 8, "end")]
    assert fleet_of_rows(rows).time.tolist() == [8]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("A", 5, "failure"), "In row 11, asset A has a failure at 5, inside the unobserved time from 4"),
        (("A", 12, "resume"), "In row 11, asset A resumes at 12, with no pause"),
        (("A", 6, "pause"), "In row 11, asset A pauses at 6, without having resumed"),
    ],
)
def test_impossible_pauses_name_their_row(row, message):
    with pytest.raises(InputError, match=message):
        fleet_of_rows([*ROWS, row], source_rows=range(2, 12))


@given(paused_fleets(), st.lists(st.integers(0, 45), min_size=2, max_size=7, unique=True))
def test_the_tally_is_that_of_each_unit_of_age(case, edges):
    fleet, watched = case
    edges = sorted(edges)
    seen = tally(fleet, edges)
    for system, units in enumerate(watched):
        ages = fleet.time[fleet.failed & (fleet.system == system)]
        for period, (first, last) in enumerate(pairwise(edges)):
            assert seen.exposure[system, period] == sum(first < unit <= last for unit in units)
            assert seen.failures[system, period] == sum(first < age <= last for age in ages)


def test_a_failure_on_an_edge_goes_where_its_system_was_watched():
    fleet = fleet_of_rows(ROWS)
    assert tally(fleet, [0, 4, 10, 15, 20]).failures[0].tolist() == [1, 0, 2, 0]
    assert tally(fleet, [0, 4, 10, 15, 20], "left").failures[0].tolist() == [1, 0, 1, 1]


def test_counts_are_kept_as_counts():
    fleet = fleet_of_counts(COUNTS)
    assert listed(intervals(fleet)) == [(0, 0, 10, 3), (0, 10, 30, 0), (0, 40, 50, 2), (1, 5, 25, 4)]
    assert (fleet.failure_count, fleet.failures_by_system.tolist(), fleet.exposure) == (9, [5, 4], 60)
    assert listed(fleet.unobserved) == [(0, 30, 40)]
    assert not fleet.failed.any()
    with pytest.raises(InputError, match="A Cox model needs the time of each failure"):
        fleet.require_times("A Cox model")


def test_an_interval_of_counts_is_never_divided():
    fleet = fleet_of_counts(COUNTS)
    seen = tally(fleet, [[0, 12, 50], [0, 18, 50]])
    assert (seen.exposure.tolist(), seen.failures.tolist()) == ([[10, 30], [20, 0]], [[3, 2], [4, 0]])
    assert listed(intervals(fleet.until(np.array([45.0, 20.0])))) == [(0, 0, 10, 3), (0, 10, 30, 0)]


@pytest.mark.parametrize(
    ("row", "count", "message"),
    [
        ((30, "count"), -1, "In row 3, asset A has a negative count"),
        ((30, "count"), 1.5, "In row 3, .* not a whole number"),
        ((10, "count"), 4, "In row 3, .* an interval of no length"),
        ((30, "end"), np.nan, "In row 3, .* no count for the interval that ends at 30"),
        ((5, "failure"), np.nan, "In row 3, .* cannot be mixed"),
    ],
)
def test_impossible_counts_name_their_row(row, count, message):
    with pytest.raises(InputError, match=message):
        fleet_of_rows([("A", 10, "count"), ("A", *row)], columns={COUNT: [2, count]}, source_rows=[2, 3])

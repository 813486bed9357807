import numpy as np
import pytest
from hypothesis import given

from core.history.building import build_fleet, natural_order, require_failures
from core.history.fleet import Event
from core.runtime.errors import InputError
from tests.fleets import small_fleets
from tests.samples import fleet_of, fleet_of_rows

FAILURE, PM, END = Event.FAILURE, Event.PM, Event.END


def test_rows_and_systems_are_put_in_order():
    rows = [("P-10", 4, "end"), ("P-2", 5, "end"), ("P-2", 5, "pm"), ("P-2", 5, "failure"), ("P-2", 1, "pm")]
    fleet = fleet_of_rows(rows, entry={"P-10": 3}, columns={"row": [0, 1, 2, 3, 4]})
    assert fleet.names == ("P-2", "P-10")
    assert fleet.entry.tolist() == [0, 3]
    assert fleet.event.tolist() == [PM, FAILURE, PM, END, END]
    assert fleet.columns["row"].tolist() == [4, 3, 2, 1, 0]
    assert not fleet.notes


def test_natural_order_ignores_case_and_counts_digits():
    assert sorted(["b", "A10", "a9", "a09x"], key=natural_order) == ["a9", "a09x", "A10", "b"]


def test_a_missing_end_is_the_last_event_with_its_covariates_but_not_its_outcome():
    columns = {"load": [7], "cost": [3], "mode": ["leak"]}
    fleet = fleet_of_rows([("a", 2, "failure")], columns=columns)
    assert (fleet.time.tolist(), fleet.event.tolist()) == ([2, 2], [FAILURE, END])
    assert (fleet.columns["load"][1], fleet.columns["mode"][1]) == (7, "")
    assert np.isnan(fleet.columns["cost"][1])
    assert [note.code for note in fleet.notes] == ["no-end"]


@given(small_fleets(at_entry=True))
def test_the_order_of_the_rows_changes_nothing(fleet):
    rows = (fleet.system[::-1], fleet.time[::-1], fleet.event[::-1])
    other = build_fleet(fleet.names, *rows, entry=fleet.entry, columns={"cost": fleet.columns["cost"][::-1]})
    for name in ("system", "time", "event"):
        assert getattr(other, name).tolist() == getattr(fleet, name).tolist()
    assert other.columns["cost"].tolist() == fleet.columns["cost"].tolist()


@pytest.mark.parametrize(
    ("times", "events", "entry", "message"),
    [
        ([np.nan, 5], [FAILURE, END], 0, "In row 2, asset a has a time that is not a number"),
        ([-1, -2], [FAILURE, END], 0, "row 2.*negative age -1. The same holds for 1 more row"),
        ([1, 1e200], [FAILURE, END], 0, "row 3.*too large"),
        ([1e-200, 1], [FAILURE, END], 0, "row 2.*too small"),
        ([1, 5], [PM, END], 2, "row 2.*preventive work at 1, before its entry at 2"),
        ([1, 5], [FAILURE, END], np.nan, "entry age that is negative or missing"),
        ([7, 5], [FAILURE, END], 0, r"row 2.*a failure at 7, after its end at 5 \(row 3\)"),
        ([4, 5], [END, END], 0, "row 3.*a second end at 5"),
    ],
)
def test_an_impossible_history_is_refused_with_its_row(times, events, entry, message):
    with pytest.raises(InputError, match=message):
        build_fleet(["a"], [0, 0], times, events, entry=[entry], source_rows=[2, 3])


def test_nothing_to_analyse_is_refused():
    with pytest.raises(InputError, match="no events"):
        build_fleet([], [], [], [])
    with pytest.raises(InputError, match="Asset b has no event"):
        build_fleet(["a", "b"], [0], [1], [END])
    with pytest.raises(InputError, match="no failures on 1 asset"):
        require_failures(fleet_of({"a": ([], 3)}))

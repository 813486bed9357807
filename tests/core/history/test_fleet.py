from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.history.fleet import Event
from core.runtime.errors import InputError
from tests.fleets import small_fleets
from tests.samples import fleet_of, fleet_of_rows

FLEET = fleet_of_rows(
    [("a", 2, "failure"), ("a", 5, "pm"), ("a", 6, "failure"), ("a", 9, "end"), ("b", 7, "end")],
    entry={"b": 3},
    columns={
        "mode": ["leak", "", "wear", "", ""],
        "load": [1, 2, 3, 4, np.nan],
        "site": ["north"] * 4 + ["south"],
    },
    retired=[True, False],
    time_unit="days",
)


def test_counts_and_stretches():
    assert (FLEET.system_count, FLEET.failure_count, FLEET.pm_count, FLEET.exposure) == (2, 2, 1, 13)
    assert FLEET.start.tolist() == [0, 2, 5, 6, 3]
    assert (FLEET.first_row.tolist(), FLEET.end.tolist()) == ([0, 4], [9, 7])
    assert FLEET.failures_by_system.tolist() == [2, 0]
    assert FLEET.covariate_names == ("load", "site")


def test_durations_agree_with_their_unit():
    assert [FLEET.duration(time) for time in (1, 1 - 1e-15, 2.5)] == ["1 day", "1 day", "2.50 days"]
    assert replace(FLEET, time_unit="").duration(1) == "1 time unit"
    assert replace(FLEET, time_unit="km").duration(1) == "1 km"


def test_labels_and_groups():
    assert FLEET.labels("load").tolist() == ["1", "2", "3", "4", ""]
    assert FLEET.groups("site").tolist() == ["north", "south"]
    south = FLEET.in_group("site", "south")
    assert (south.names, south.system.tolist(), south.entry.tolist()) == (("b",), [0], [3])


def test_one_mode_keeps_the_other_rows_for_their_covariates():
    wear = FLEET.for_mode("wear")
    assert wear.time[wear.failed].tolist() == [6]
    assert wear.event[0] == Event.CHANGE


def test_dropping_rows_keeps_every_end():
    assert FLEET.with_rows(FLEET.maintained).time.tolist() == [5, 9, 7]


def test_until_cuts_a_stretch_and_keeps_its_covariates():
    past = FLEET.until(np.array([5.5, 3]))
    assert (past.names, past.time.tolist()) == (("a",), [2, 5, 5.5])
    assert (past.columns["load"][-1], past.columns["mode"][-1]) == (3, "")
    assert not past.retired[0]
    assert FLEET.until(np.array([9, 9])).retired[0]


@given(small_fleets(), st.integers(12, 40))
def test_until_keeps_exactly_the_past(fleet, age):
    past = fleet.until(np.full(fleet.system_count, float(age)))
    assert past.end.tolist() == np.minimum(fleet.end, age).tolist()
    assert past.time[past.failed].tolist() == [time for time in fleet.time[fleet.failed] if time <= age]


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: FLEET.column("make"), "no column “make”. The data has “mode”, “load” and “site”"),
        (lambda: fleet_of({"a": ([], 1)}).column("make"), "no further columns"),
        (lambda: FLEET.groups("load"), "changes within asset a"),
        (lambda: FLEET.in_group("site", "east"), "holds north and south"),
        (lambda: FLEET.for_mode("rust"), "modes are leak and wear"),
        (lambda: FLEET.with_names(["a", "z"]), "no asset z"),
        (lambda: FLEET.with_names([]), "No asset is left"),
    ],
)
def test_refusals_say_what_there_is(ask, message):
    with pytest.raises(InputError, match=message):
        ask()

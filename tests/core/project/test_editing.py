"""Expected histories are worked by hand from `samples.ROWS`."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from core.history.fleet import Event
from core.project import editing
from core.project.dataset import Dataset, Revision
from core.project.edits import ChangeSystem
from core.project.filters import matching
from core.project.reloading import carry_over
from core.project.typed import typable, typed_fleet, typed_number
from core.runtime.errors import InputError
from core.selection.narrowing import narrowed
from core.selection.selection import Condition, Selection
from tests.core.project.samples import ROWS, contents, history, pumps
from tests.fleets import small_fleets


def edited(*steps, fleet=None):
    """Each step is a function of `editing` and its arguments."""
    data = Dataset(Revision(fleet or pumps()))
    for step, *arguments in steps:
        edits = step(data.sheet, *arguments)
        data = Dataset(replace(data.revision, edits=data.revision.edits + edits))
    return data


def of(data, name):
    return [row[1:] for row in history(data.fleet) if row[0] == name]


def notes(data):
    return {note.code: note.text for note in data.fleet.notes}


def filtered(**choice):
    return Dataset(Revision(pumps(), filter=Selection(**choice)))


def test_an_added_event_takes_the_covariates_of_the_stretch_that_it_splits():
    data = edited((editing.add_event, "=1+1", 14, Event.FAILURE))
    assert of(data, "=1+1") == [(10, "failure"), (14, "failure"), (20, "pm"), (30, "failure"), (50, "end")]
    assert data.fleet.columns["load"][:5].tolist() == [1, 2, 2, 3, 3]
    assert (data.fleet.columns["site"][1], data.fleet.columns["mode"][1]) == ("north", "")
    assert notes(data)["edited"].endswith("1 event added.")
    assert contents(data.revision.imported) == contents(pumps())


def test_the_end_of_a_new_system_follows_its_events_until_it_is_given():
    typed = [(editing.add_event, "P-1", age, Event.FAILURE) for age in (5, 9)]
    assert of(edited(*typed), "P-1") == [(5, "failure"), (9, "failure"), (9, "end")]
    ended = [*typed, (editing.add_event, "P-1", 12, Event.END)]
    assert edited(*ended).fleet.names == ("=1+1", "P-1", "P-2", "泵3")
    with pytest.raises(InputError, match="P-1 has a failure at 13, after its end at 12"):
        edited(*ended, (editing.add_event, "P-1", 13, Event.FAILURE))


def test_an_event_that_moves_to_another_system_joins_its_group():
    data = edited((editing.change_event, 0, "泵3", 11, Event.PM))
    assert of(data, "泵3") == [(11, "pm"), (60, "end")]
    assert data.fleet.groups("site").tolist() == ["north", "south", "south"]


@pytest.mark.parametrize(
    ("step", "words"),
    [
        ((editing.change_event, 0, "=1+1", -1, Event.FAILURE), "negative age"),
        ((editing.change_event, 3, "=1+1", 25, Event.END), "failure at 30, after its end at 25"),
        ((editing.change_event, 3, "=1+1", 50, Event.PM), "exactly one end"),
        ((editing.change_event, 0, "P-9", 10, Event.PM), "no asset “P-9”"),
        ((editing.add_event, "泵3", 2, Event.FAILURE), "before its entry at 5"),
        ((editing.add_event, "", 2, Event.FAILURE), "Name the asset"),
        ((editing.set_value, 0, "cost", "dear"), "does not suit"),
        ((editing.exclude, [3], True), "cannot be excluded by itself"),
        ((editing.exclude_systems, range(3), True), "every asset"),
        ((lambda _: (ChangeSystem("P-2", 20, False),),), "before its entry at 20"),
    ],
)
def test_an_impossible_edit_is_refused(step, words):
    with pytest.raises(InputError, match=words):
        edited(step)


def test_a_value_of_the_system_changes_on_all_its_rows_and_any_other_on_one():
    data = edited((editing.set_value, 4, "site", "east"), (editing.set_value, 4, "load", 9.0))
    assert data.fleet.groups("site").tolist() == ["north", "east", "south"]
    assert data.fleet.columns["load"][4:7].tolist() == [9, 5, 5]


def test_an_excluded_event_stops_counting_but_its_stretch_keeps_its_covariates():
    data = edited((editing.exclude, [0, 2, 3], True))
    assert of(data, "=1+1") == [(10, "change"), (20, "pm"), (50, "end")]
    assert data.fleet.columns["load"][:3].tolist() == [1, 2, 3]
    assert math.isnan(data.fleet.columns["cost"][0])
    assert notes(data)["edited"].endswith("2 events excluded.")


def test_an_excluded_system_comes_back_with_any_of_its_rows():
    whole = (editing.exclude_systems, [1], True)
    assert edited(whole).fleet.names == ("=1+1", "泵3")
    assert notes(edited(whole))["edited"].endswith("1 asset excluded.")
    assert contents(edited(whole, (editing.exclude, [4], False)).fleet) == contents(pumps())


@given(small_fleets(), st.data())
def test_excluding_events_removes_just_those(fleet, data):
    acted = np.flatnonzero(fleet.failed | fleet.maintained).tolist()
    rows = data.draw(st.lists(st.sampled_from(acted), unique=True)) if acted else []
    assume(rows)
    left = [
        row for row in history(edited((editing.exclude, rows, True), fleet=fleet).fleet) if row[2] != "change"
    ]
    assert left == [row for at, row in enumerate(history(fleet)) if at not in rows and row[2] != "change"]


def test_the_warning_about_missing_ends_goes_once_they_are_given():
    fleet = typed_fleet([("A", "5", ""), ("B", "7", "")])
    ends = [(editing.add_event, name, 10, Event.END) for name in "AB"]
    assert "no-end" in notes(edited(ends[0], fleet=fleet))
    assert "no-end" not in notes(edited(*ends, fleet=fleet))


def test_filters_by_system_group_and_mode():
    assert filtered(systems=("P-2", "泵3")).fleet.names == ("P-2", "泵3")
    assert filtered(where=(Condition("site", "=", ("north",)),)).fleet.names == ("=1+1",)
    motors = filtered(modes=("motor",))
    assert of(motors, "P-2") == [(15, "failure"), (40, "end")]
    assert (motors.fleet.failure_count, motors.fleet.pm_count, motors.fleet.exposure) == (2, 1, 145)
    assert "failure mode “motor”" in notes(motors)["filtered"]
    with pytest.raises(InputError, match="No asset is left"):
        filtered(systems=("P-2",), where=(Condition("site", "=", ("north",)),))


def test_a_period_cuts_the_observed_time_as_well_as_the_events():
    data = filtered(from_age=15, to_age=45)
    assert of(data, "=1+1") == [(20, "pm"), (30, "failure"), (45, "end")]
    assert (data.fleet.entry.tolist(), data.fleet.exposure) == ([15, 15, 15], 30 + 25 + 30)
    assert "ages over 15 days; ages up to 45 days" in notes(data)["filtered"]


def test_a_period_in_dates_includes_both_days():
    # "=1+1" fails on 11 and 31 January, and P-2, which started on the 11th, twice on the 26th.
    fleet = filtered(from_date="2024-01-11", to_date="2024-01-26").fleet
    assert fleet.failures_by_system.tolist() == [1, 2, 0]
    assert fleet.exposure == pytest.approx(3 * 16, abs=1e-4)
    assert filtered(from_date="2024-01-12", to_date="2024-01-25").fleet.failure_count == 0


@given(small_fleets(), st.floats(0, 0.6), st.floats(0.61, 1.2))
def test_the_table_and_the_analyses_see_the_same_failures(fleet, first, last):
    chosen = Selection(from_age=first * fleet.end.max(), to_age=last * fleet.end.max())
    shown = matching(Dataset(Revision(fleet)).sheet, chosen)[1] & fleet.failed
    observed = np.minimum(fleet.end, chosen.to_age) - np.maximum(fleet.entry, chosen.from_age)
    if (observed > 0).any():
        cut = narrowed(fleet, chosen)
        assert cut.failure_count == (shown & (observed > 0)[fleet.system]).sum()
        assert cut.exposure == pytest.approx(observed.clip(0).sum())


NEWER = [
    ("=1+1", 4, "failure", "north", 1, "seal", 5),
    *ROWS[:3],
    ("=1+1", 55, "failure", "north", 3, "seal", 5),
    ("=1+1", 80, "end", "north", 3, "", math.nan),
    ("P-2", 15, "failure", "south", 5, "belt", 1),
    *ROWS[4:6],
    ("P-2", 33, "failure", "south", 5, "belt", 1),
    *ROWS[6:],
]


def test_edits_follow_their_events_into_a_newer_export():
    old = edited(
        (editing.exclude, [2, 4], True),
        (editing.set_value, 0, "site", "east"),
        (editing.add_event, "P-2", 33, Event.FAILURE),  # Which the newer export now has.
        (editing.add_event, "泵3", 44, Event.PM),
        (editing.change_event, 9, "泵3", 45, Event.PM),
        (editing.add_event, "=1+1", 52, Event.END),  # Which the newer export overtakes.
    )
    reloaded = carry_over(replace(old.revision, filter=Selection(to_age=70)), pumps(NEWER))
    data = Dataset(reloaded.revision)
    assert of(data, "=1+1") == [(4, "failure"), (10, "failure"), (20, "pm"), (55, "failure"), (70, "end")]
    assert data.fleet.columns["mode"][data.fleet.system == 1].tolist() == ["belt", "seal", "belt", ""]
    assert of(data, "泵3") == [(45, "pm"), (60, "end")]
    assert data.fleet.groups("site").tolist() == ["east", "south", "south"]
    assert reloaded.losses == (
        "The event that you added to P-2 gives way to the export's own: the failure of P-2 on 2024-02-13.",
        "The end that you gave =1+1 gives way, since its records go on.",
    )


def test_what_does_not_fit_a_newer_export_is_dropped_and_named():
    old = edited((lambda _: (ChangeSystem("=1+1", 8, False),),))
    reloaded = carry_over(replace(old.revision, filter=Selection(("P-7",))), pumps(NEWER))
    assert (reloaded.revision.edits, reloaded.revision.filter) == ((), Selection())
    assert "failure at 4, before its entry at 8" in reloaded.losses[0]
    assert "asset P-7" in reloaded.losses[1]


def test_a_typed_history():
    rows = [
        ("A", "30", ""),
        ("", "12,5", "f"),
        ("", "", ""),
        ("", "1 200", "End"),
        ("B", "7", "p"),
        ("", "9", "e"),
    ]
    assert history(typed_fleet(rows)) == [
        ("A", 12.5, "failure"),
        ("A", 30, "failure"),
        ("A", 1200, "end"),
        ("B", 7, "pm"),
        ("B", 9, "end"),
    ]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([("", "", "")], "first failure"),
        ([("A", "1", ""), ("", "soon", "")], "Row 2: “soon” is not a number"),
        ([("A", "", "")], "Row 1 has no age"),
        ([("A", "1", "x")], "Row 1: “x” is not an event"),
        ([("A", "5", "end"), ("", "6", "")], "row 2.*after its end"),
    ],
)
def test_a_typing_slip_names_its_row(rows, words):
    with pytest.raises(InputError, match=words):
        typed_fleet(rows)


@pytest.mark.parametrize("text", ["1,250", "12.000", "nan", "inf", "1,2,3", ""])
def test_a_doubtful_number_is_refused(text):
    with pytest.raises(InputError):
        typed_number(text)


@pytest.mark.parametrize(
    ("text", "value"),
    [("1.200.000", 1_200_000), ("12.000,5", 12_000.5), ("12,000.5", 12_000.5), ("0.125", 0.125)],
)
def test_grouped_thousands_are_read_either_way(text, value):
    assert typed_number(text) == value


@pytest.mark.parametrize("value", [1.125, -12.345, 12_000, 0.5, 1e-7])
def test_a_number_that_is_shown_for_editing_can_be_entered_again(value):
    assert typed_number(typable(value)) == value

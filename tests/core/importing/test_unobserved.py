"""Time in which nothing was recorded: between stretches, in rows of its own, or declared."""

import io

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings

from core.importing.recipe import Recipe, Unobserved
from core.importing.writing import write_events
from tests.fleets import paused_fleets

STRETCHES = "system,start,stop,event,load\nA,0,4,failure,1\nA,4,6,end,1\nA,10,12,failure,2\nA,12,15,end,2\n"
AGES = "system,time,event\nA,4,failure\nA,7,pm\nA,12,failure\nA,15,end\nB,8,failure\nB,9,end\n"
ORDERS = "Pump,Date\nA,2020-03-01\nA,2022-01-01\nB,2020-12-31\nB,2022-06-01\n"
PERIOD = {"since": "2020-01-01", "until": "2022-12-31"}


def hidden(fleet):
    return [(fleet.names[system], *ages) for system, *ages in zip(*fleet.unobserved, strict=True)]


def test_time_between_stretches_adds_to_age_but_not_to_exposure(read, refusal):
    fleet = read(STRETCHES, downtime="unobserved")
    assert (hidden(fleet), fleet.exposure) == ([("A", 6, 10)], 11)
    assert fleet.time[fleet.failed].tolist() == [4, 12]
    lasting = fleet.time > fleet.watched_from
    assert fleet.columns["load"][lasting].tolist() == [1, 1, 2, 2]
    assert "--downtime unobserved" in refusal(STRETCHES)


@pytest.mark.parametrize(
    ("declared", "expected"),
    [
        ("A=5..10", [("A", 5, 10)]),
        (("a", 4, 12), [("A", 4, 12)]),
        ([(8.5, 10), "A=5..9"], [("A", 5, 10), ("B", 8.5, 9)]),
        ("0..2", [("A", 0, 2), ("B", 0, 2)]),
    ],
)
def test_declared_ages(read, declared, expected):
    fleet = read(AGES, unobserved=declared)
    assert (hidden(fleet), fleet.failure_count, fleet.pm_count) == (expected, 3, 1)


@pytest.mark.parametrize("declared", ["2021-01-01..2021-12-31", "2021-01..2021-12", "2021..2021"])
def test_declared_dates_include_both_ends(read, declared):
    fleet = read(ORDERS, unobserved=declared, **PERIOD)
    assert hidden(fleet) == [("A", 366, 731), ("B", 366, 731)]
    assert (fleet.exposure, fleet.failure_count) == (2 * (1095 - 365), 4)


def test_time_outside_the_records_is_noted(read):
    assert [note.code for note in read(AGES, unobserved="50..60").notes] == ["unobserved-outside"]


def test_a_meter_is_shared_out_over_the_unobserved_dates(read):
    text = "Pump,Date,Hour meter\nA,2021-01-01,100\nA,2021-01-11,200\nA,2021-01-31,600\nA,2021-02-10,700\n"
    assert hidden(read(text, clock="meter", unobserved="2021-01-16..2021-01-25")) == [("A", 300, 500)]


def test_months_of_zeros_can_be_declared_unobserved(read, refusal):
    text = "Pump,2024-01,2024-02,2024-03\nA,1,0,4\nB,2,0,0\n"
    fleet = read(text, unobserved="2024-02..2024-02")
    assert (hidden(fleet), fleet.exposure) == ([("A", 31, 60), ("B", 31, 60)], 124)
    assert "In row 2, asset A has a failure inside" in refusal(text, unobserved="2024-03..2024-03")
    assert "whole intervals" in refusal(text, unobserved="2024-02-01..2024-02-10")


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (AGES, {"unobserved": "5..10"}, "In row 6, asset B has a failure inside the unobserved time"),
        (ORDERS, {"unobserved": "2020-12-31..2021-06-30"}, "In row 4, asset B has a failure inside"),
        (ORDERS, {"unobserved": "2021-06-30..2022-01-01"}, "In row 3, asset A has a failure inside"),
        (AGES + "A,3,pause\nA,5,resume\n", {}, "In row 2, asset A has a failure at 4, inside"),
        (AGES, {"unobserved": "C=5..6"}, "“C”"),
        (AGES, {"unobserved": "6..5"}, "does not end after it starts"),
        (AGES, {"unobserved": "5-6"}, "FROM..TO"),
        (AGES, {"unobserved": "2021-01-01..2021-02-01"}, "in ages"),
        (ORDERS, {"downtime": "unobserved"}, "--unobserved"),
    ],
)
def test_what_cannot_be_is_named(refusal, text, options, words):
    assert words in refusal(text, **options)


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(case=paused_fleets())
def test_pauses_read_back_from_the_events(read, case):
    fleet, _ = case
    write_events(fleet, text := io.StringIO())
    again = read(text.getvalue())
    for name in ("time", "event", "entry", "watched"):
        assert np.array_equal(getattr(again, name), getattr(fleet, name))


def test_a_recipe_keeps_unobserved_time():
    recipe = Recipe(unobserved=(Unobserved.parse("P=1=5..6.5"),))
    assert Recipe.from_json(recipe.to_json()).unobserved == (Unobserved("5", "6.5", "P=1"),)

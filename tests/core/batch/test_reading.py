"""The reading options, `rocof events` and `core.read`."""

import json

import pandas as pd
import pytest

import core
from tests.core.importing.histories import DATED_FLEET, FLEET, ROWS, aged, dated, history

ORDERS = dated("Order,Equipment,Order type,Date", "{n},{s},{e},{d}", "PM01", "PM02")
TIED = "system,time,event,cost\nA,2,entry,\nA,5,failure,1\nA,5,failure,2\nA,9,end,\nB,4,end,\n"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "orders.csv").write_text(ORDERS)
    (tmp_path / "tied.csv").write_text(TIED)
    (tmp_path / "odd.csv").write_text(aged("a~b~c", "{t}~{e}~{s}", "up", "down"))


def test_events_prints_the_history_and_keeps_notes_out_of_it(rocof):
    assert (rocof("events", "tied.csv").out, "Note:" in rocof("events", "tied.csv").err) == (TIED, False)
    outcome = rocof("events", "orders.csv", "--failure", "PM01")
    assert ("Note:" in outcome.out, "Note: 1 row left out" in outcome.err) == (False, True)


def test_events_as_json(rocof):
    events = rocof("events", "tied.csv", "--json").json["events"]
    assert events[:2] == [
        {"system": "A", "time": 2, "event": "entry", "cost": None},
        {"system": "A", "time": 5, "event": "failure", "cost": 1},
    ]
    left_out = rocof("events", "orders.csv", "--failure", "PM01", "--json").json["left_out"]
    assert left_out == [{"reason": "the code “PM02”", "rows": [4]}]


def test_merging_and_keeping_one_system(rocof):
    outcome = rocof("events", "tied.csv", "--same-time", "merge", "--system", "A")
    assert outcome.out == "system,time,event,cost\nA,2,entry,\nA,5,failure,3\nA,9,end,\n"
    assert core.read("tied.csv", same_time="merge", system=["A"]).failure_count == 1


def test_options_read_what_cannot_be_guessed(rocof):
    roles = ["--role", "a=time", "--role", "b=event", "--role", "c=system"]
    how = ["--separator", "~", *roles, "--failure", "up", "--end", "down", "--save-recipe", "odd.json"]
    assert rocof("events", "odd.csv", *how).code == 0
    assert history(core.read("odd.csv", recipe="odd.json")) == FLEET


def test_a_recipe_serves_a_newer_export_and_options_override_it(rocof, tmp_path):
    rocof("events", "orders.csv", "--failure", "PM01", "--pm", "PM02", "--save-recipe", "monthly.json")
    (tmp_path / "newer.csv").write_text("Exported later\n" + ORDERS + "9,B2,PM07,2021-05-05\n")
    assert history(core.read("newer.csv", recipe="monthly.json")) == DATED_FLEET
    swapped = core.read("newer.csv", recipe="monthly.json", failure="pm02")
    assert (swapped.failure_count, swapped.pm_count) == (1, 0)


@pytest.mark.parametrize(
    ("words", "named"),
    [
        (["absent.csv"], "cannot be opened"),
        (["."], "folder"),
        (["tied.csv", "--system", "Z"], "no asset Z"),
        (["tied.csv", "--until", "2024-01-01"], "holds ages"),
        (["tied.csv", "--role", "price=cost"], "no column “price”"),
        (["tied.csv", "--role", "cost=price"], "HEADER=ROLE"),
        (["tied.csv", "--encoding", "klingon"], "klingon"),
        (["tied.csv", "--recipe", "tied.csv"], "not a recipe"),
        (["tied.csv", "--save-recipe", "tied.csv"], "would overwrite"),
        (["orders.csv", "--failure", "PM1"], "No row has the code “PM1”"),
        (["orders.csv", "--failure", "PM01", "--pm", "pm01"], "both --failure and --pm"),
        (["orders.csv", "--failure", "PM01", "--until", "soon"], "soon"),
        (["orders.csv", "--failure", "PM01", "--assets", "absent.csv"], "absent.csv"),
        (["orders.csv", "--failure", "PM01", "--hours-per-day", "25"], "at most 24"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_option_exits_2_with_its_cause(rocof, tmp_path, words, named):
    outcome = rocof("events", *words)
    assert (outcome.code, outcome.out, named in outcome.err) == (2, "", True), outcome.err
    assert (tmp_path / "tied.csv").read_text() == TIED


@pytest.mark.parametrize("change", [{"version": 99}, {"layout": "round"}, {"colour": 1}, {"roles": []}])
def test_a_recipe_that_is_not_understood_is_refused(rocof, tmp_path, change):
    (tmp_path / "bad.json").write_text(json.dumps({"version": 1, **change}))
    assert rocof("events", "tied.csv", "--recipe", "bad.json").code == 2


def test_a_project_can_be_narrowed_but_not_read_anew(rocof):
    rocof("save", "orders.csv", "--failure", "PM01", "--to", "work.rocof")
    assert core.read("work.rocof", system="B2").names == ("B2",)
    assert "--failure cannot apply" in rocof("events", "work.rocof", "--failure", "PM02").err


def test_no_failures_can_be_listed_but_not_fitted(rocof):
    assert rocof("events", "tied.csv", "--system", "B").code == 0
    outcome = rocof("describe", "tied.csv", "--system", "B")
    assert (outcome.code, "no failures" in outcome.err) == (2, True)


def test_a_data_frame():
    frame = pd.DataFrame(ROWS, columns=["unit", "age", "failed"])
    assert history(core.read(frame)) == history(core.read(frame.set_index("unit"))) == FLEET
    assert core.read(frame.assign(age=frame.age / 1000)).end.tolist() == [1.6, 0.54, 0.58]
    days = pd.to_datetime(["2024-01-02", "2024-01-12", None], utc=True)
    assert history(core.read(pd.DataFrame({"asset": 7, "date": days}))) == {"7": ([0, 10], 10)}


def test_a_script_is_told_of_a_misspelt_keyword():
    with pytest.raises(core.InputError, match="no reading option “failures”"):
        core.read("orders.csv", failures="PM01")

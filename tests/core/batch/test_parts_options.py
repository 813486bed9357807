"""`--part`, the parts that `rocof events` writes, and rules in a recipe."""

import json

import pytest

import core

ORDERS = """system,time,event,description,cost
A,1,failure,Blown hose,10
A,2,failure,=HORN() u/s,5
A,4,failure,Replace hoses,30
B,3,failure,horn not working,5
B,6,failure,Jump start,1
A,9,end,,
B,9,end,,
"""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "orders.csv").write_text(ORDERS)
    rules = [{"into": "hooter", "part": "horn"}, {"into": "battery", "word": "jump start"}]
    (tmp_path / "rules.json").write_text(json.dumps({"version": 2, "part_rules": rules}))


def parts(outcome):
    return [event["part"] for event in outcome.json["events"] if event["event"] == "failure"]


def test_events_have_their_parts_and_read_back(rocof, tmp_path):
    assert parts(rocof("events", "orders.csv", "--json")) == ["hose", "horn", "hose", "horn", None]
    written = rocof("events", "orders.csv").out
    (tmp_path / "again.csv").write_text(written)
    assert rocof("events", "again.csv").out == written


def test_a_part_narrows_any_command_and_keeps_every_system(rocof):
    described = rocof("describe", "orders.csv", "--part", "Hoses", "--json").json
    assert (described["failures"], described["systems"]) == (2, 2)
    assert parts(rocof("events", "orders.csv", "--part", "horn", "--system", "B", "--json")) == ["horn"]
    assert core.read("orders.csv", part=["hose", "horn"]).failure_count == 4


def test_an_unknown_part_is_refused_with_those_there_are(rocof):
    outcome = rocof("describe", "orders.csv", "--part", "wheel")
    assert (outcome.code != 0, "“hose” and “horn”" in outcome.err) == (True, True)


def test_rules_go_from_a_recipe_to_a_project_and_back(rocof):
    expected = ["hose", "hooter", "hose", "hooter", "battery"]
    assert rocof("save", "orders.csv", "--recipe", "rules.json", "--to", "kept.rocof").code == 0
    assert parts(rocof("events", "kept.rocof", "--save-recipe", "next.json", "--json")) == expected
    assert parts(rocof("events", "orders.csv", "--recipe", "next.json", "--json")) == expected
    assert core.read("kept.rocof", part="hooter").failure_count == 2


def test_a_word_is_accepted_as_a_part_and_kept_in_the_recipe(rocof):
    accepted = rocof("events", "orders.csv", "--accept-part", "jump", "--save-recipe", "kept.json", "--json")
    assert parts(accepted) == ["hose", "horn", "hose", "horn", "jump"]
    assert parts(rocof("events", "orders.csv", "--recipe", "kept.json", "--json")) == parts(accepted)
    assert core.read("orders.csv", accept_part="jump", part="jump").failure_count == 1
    assert "Give the word" in rocof("events", "orders.csv", "--accept-part", " ").err

"""`rocof inspect`, the `Read:` lines, and stops with several questions."""

import json

import pytest

ORDERS = """Equipment,Date,Order type,Downtime (h),Cost,Description
A,2024-01-20,PM01,2,100,Seal leaking
A,2024-02-20,PM02,1,10,Monthly service
B,2024-03-20,PM01,4,300,Motor burnt out
A,2024-03-25,,3,50,Belt torn
"""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "orders.csv").write_text(ORDERS)
    (tmp_path / "two.csv").write_text("Asset,Date,Order type\nA,01/02/2024,PM01\nA,03/02/2024,PM02\n")
    (tmp_path / "later.csv").write_text(ORDERS + "B,soon,PM01,1,1,Fuse blown\n")
    (tmp_path / "parts.csv").write_text("Asset,Year,Month,Day\nA,2024,1,20\nA,2024,2,21\nB,2024,3,25\n")
    (tmp_path / "impossible.csv").write_text("system,time,event\nA,9,failure\nA,5,end\n")


def test_inspect_gives_every_column_and_the_open_questions(rocof):
    outcome = rocof("inspect", "orders.csv", "--json")
    roles = [column["role"] for column in outcome.json["columns"]]
    assert (outcome.code, roles) == (0, ["system", "date", "event", "downtime", "cost", "description"])
    assert ["PM01" in question["text"] for question in outcome.json["questions"]] == [True]
    assert [line["line"] for line in outcome.json["lines"] if line["needs_you"]] == ["failures"]
    assert rocof("inspect", "orders.csv", "--failure", "PM01", "--json").json["questions"] == []


def test_the_columns_that_make_a_date_are_shown_as_its_own(rocof):
    roles = {it["header"]: it["role"] for it in rocof("inspect", "parts.csv", "--json").json["columns"]}
    assert [roles[header] for header in ("Year", "Month", "Day")] == ["date"] * 3


def test_the_card_shows_codes_with_their_texts_and_an_impossible_history(rocof):
    card = rocof("inspect", "orders.csv").out
    assert all(words in card for words in ("NEEDS YOU", "“Monthly service”", "(empty)", "--failure"))
    outcome = rocof("inspect", "impossible.csv")
    assert (outcome.code, "after its end" in outcome.out) == (0, True)


@pytest.mark.parametrize("command", ["events", "describe"])
def test_commands_say_how_they_read_the_file(rocof, command):
    outcome = rocof(command, "orders.csv", "--failure", "PM01,(empty)", "--pm", "PM02")
    said = dict(line.split(": ", 2)[1:] for line in outcome.err.splitlines() if line.startswith("Read: "))
    assert said["Assets"] == "“Equipment” -> 2, such as A"
    assert said["Date"] == "“Date” -> January 2024 to March 2024"
    assert said["Failures"].endswith("preventive: PM02) -> 3 failures, 1 preventive job")
    assert said["Downtime"].endswith("-> 9 h, typically 3 h")
    assert said["Cost"].endswith("-> 450, typically 100")
    assert "Read:" not in outcome.out


@pytest.mark.parametrize(
    ("file", "options"),
    [("two.csv", ["--date-order", "--failure"]), ("later.csv", ["--failure", "--skip-unreadable"])],
)
def test_a_stop_lists_all_open_questions(rocof, file, options):
    outcome = rocof("events", file)
    assert (outcome.code, "2 questions are open" in outcome.err) == (2, True)
    assert [option for option in options if option in outcome.err] == options


def test_the_options_reach_the_recipe(rocof, tmp_path):
    words = "--failure PM01 --rest ignore --without part --stops apart"
    words += " --downtime-unit minutes --cost-kind lost-output"
    assert rocof("inspect", "orders.csv", *words.split(), "--save-recipe", "saved.json").code == 0
    saved = json.loads((tmp_path / "saved.json").read_text())
    chosen = [saved[name] for name in ("rest", "without", "stops", "downtime_unit", "cost_kind")]
    assert chosen == ["ignore", ["part"], "apart", "minutes", "lost-output"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--without", "colour"], "no role “colour”"),
        (["--without", "cost", "--role", "Cost=cost"], "Choose one"),
    ],
)
def test_without_is_checked(rocof, words, cause):
    outcome = rocof("events", "orders.csv", *words)
    assert (outcome.code, cause in outcome.err) == (2, True)

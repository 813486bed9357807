"""The card's lines and choices, without the window."""

from dataclasses import replace

import pytest

from core.importing.card.changes import Seen, codes_passed_over, differences
from core.importing.card.choices import options_for
from core.importing.card.lines import lines_of
from core.importing.card.reading import read_through
from core.importing.card.text import brief_lines, card_text
from core.importing.proposal import propose
from core.importing.questions import ImportQuestion
from core.importing.recipe import Recipe
from core.importing.source import source_from_text
from core.importing.store import RecipeStore

ORDERS = """Equipment,Date,Order type,Status,Back in service,Hours run
A,2024-01-20 08:00,PM01,COMP,2024-01-20 10:00,100
A,2024-02-20 08:00,PM02,COMP,2024-02-20 09:00,200
B,2024-03-20 08:00,PM01,COMP,2024-03-20 14:00,300
"""
NAMED = {
    "codes": {"PM01": "failure", "PM02": "ignore"},
    "only_named_codes": True,
    "roles": {"Hours run": "ignore"},
}


def reading(text, **choices):
    given = Recipe().changed(**choices)
    return read_through(propose(source_from_text(text), given), given)


def option(of, line, slot, label):
    (found,) = [it for each in lines_of(of) if each.key == line for it in each.slots if it.key == slot]
    return next(it for it in options_for(found, of) if it.label == label)


@pytest.mark.parametrize(
    ("text", "layout", "said"),
    [
        ("Unit,Hours\nA,10\nA,25\nB,40\n", "ages", "Age: “Hours”, in hours -> Ages up to 40 hours"),
        ("Unit,TBF\nA,10\nA,5\nB,9\n", "gaps", "Time between: “TBF” -> Ages up to 15 time units"),
        ("id,start,stop,status\nA,0,5,1\nA,5,9,0\n", "stretches", "Age: from “start”, to “stop”"),
        ("P1,P2,P3\n10,20,5\n30,40,\n", "age-columns", "Assets: One in each column -> 3, such as P1"),
        ("Unit,From,To,Failures\nA,0,5,2\nA,5,9,3\n", "counts", "counted in “Failures” -> 5 failures"),
        ("Unit,Jan 2024,Feb 2024,Mar 2024\nA,1,0,2\nB,0,3,0\n", "count-rows", "January 2024 to March 2024"),
    ],
)
def test_each_layout_has_a_card(text, layout, said):
    read = reading(text, layout=layout)
    assert said in "\n".join(brief_lines(read))
    assert said.partition(": ")[2] in card_text(read)
    for slot in (slot for line in lines_of(read) for slot in line.slots if not slot.is_typed):
        assert sum(it.is_chosen for it in options_for(slot, read)) == 1, slot


def test_the_best_guesses_give_figures_while_a_question_is_open():
    read = reading(ORDERS, roles={"Back in service": "restored"})
    gives = {line.key: line.gives for line in lines_of(read)}
    assert (read.imported, gives["assets"], gives["failures"]) == (None, "2, such as A", "")
    assert gives["downtime"] == "Up to 9 h, typically 2 h"


def test_a_columns_cells_say_which_role_is_meant():
    read = reading(ORDERS, **NAMED)
    assert option(read, "downtime", "downtime", "Back in service").changes["roles"] == {
        "Back in service": "restored"
    }
    assert option(read, "downtime", "downtime", "Hours run").changes["roles"] == {"Hours run": "downtime"}
    assert option(read, "time", "date", "Hours run").changes["roles"] == {"Hours run": "time"}
    assert option(read, "failures", "event", "Every row").changes == {"without": ("event",)}


def test_questions_go_to_their_lines_and_a_doubted_guess_can_be_confirmed():
    asked = (ImportQuestion("roles", "Which?", "", role="system"), ImportQuestion("decimal", "Comma?", ""))
    lines = lines_of(replace(reading(ORDERS, **NAMED), questions=asked))
    assert [line.title for line in lines if line.questions] == ["Numbers", "Assets"]
    assert lines[1].questions[0].answers[0].changes == {"roles": {"Equipment": "system"}}


def test_what_was_seen_is_kept_with_the_recipe_and_tells_what_is_new(tmp_path):
    store, first = RecipeStore(tmp_path), reading(ORDERS, **NAMED)
    store.remember(["a", "b"], first.given, Seen.of(first))
    seen = store.seen(["B", "A"])
    newer = reading(ORDERS + "B,2024-03-25 08:00,PM09,CAN,2024-03-25 09:00,400\n", **NAMED)
    assert differences(seen, first) == []
    assert differences(seen, newer) == ["the new code “PM09”", "the new status “CAN”"]
    assert (codes_passed_over(first), codes_passed_over(newer)) == ("", "the new code “PM09”")
    assert differences(Seen.of(newer, seen), first) == []

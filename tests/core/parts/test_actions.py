"""Replacements are told from repairs."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.parts.naming import Namer
from core.parts.narrowing import only_parts
from core.parts.replacements import only_replacements, replacements
from core.parts.rules import PartRule
from core.runtime.errors import InputError
from tests.core.parts.orders import excavators, fleet_of_orders
from tests.samples import fleet_of, fleet_of_rows

NEW, MENDED, UNTOLD = "replacement", "repair", ""


def actions_of(descriptions, *rules, **columns):
    fleet = fleet_of_orders(descriptions, **columns)
    named = Namer(fleet).named(fleet, rules)
    return named.columns["repair_action"][named.failed].tolist()


@pytest.mark.parametrize(
    ("part", "orders"),
    [
        (
            "engine",
            {
                "Replace engine": NEW,
                "LH ENGINE FAILURE - CHANGE OUT": NEW,
                "Engine removed and replaced": NEW,
                "Replace belt on engine": MENDED,
                "Replace engine oil": MENDED,
                "Replace engine mount bolts": MENDED,
                "Change engine temp sensor": MENDED,
                "Replace engine frobnitz": MENDED,
                "Replace worn section of engine": MENDED,
                "Repair engine": MENDED,
                "Engine won't start": UNTOLD,
                "Engine not replaced": UNTOLD,
                "Repair or replace engine": UNTOLD,
            },
        ),
        (
            "hose",
            {"Blown hose": NEW, "Tighten hose": MENDED, "Hose clamp broken": UNTOLD, "Hose weeps": UNTOLD},
        ),
        (
            "motor",
            {"Se cambia el motor": NEW, "Cambio de aceite de motor": MENDED, "Motor no arranca": UNTOLD},
        ),
        ("bomba", {"Troca da bomba": NEW, "Troca do selo da bomba": MENDED, "Bomba não liga": UNTOLD}),
        ("pompe", {"Pompe remplacée": NEW, "Changer le joint de la pompe": MENDED, "Pompe en panne": UNTOLD}),
        ("Pumpe", {"Pumpe wurde getauscht": NEW, "Pumpenwechsel": NEW, "Dichtung an Pumpe ersetzt": MENDED}),
    ],
)
def test_the_words_say_what_was_done_to_the_part(part, orders):
    assert actions_of(list(orders), part=[part] * len(orders)) == list(orders.values())


def test_the_cost_settles_what_the_words_leave_open_and_overrules_a_cheap_change_of_a_dear_part():
    orders = [
        ("Replace engine", 90_000, NEW),
        ("Change out engine", 110_000, NEW),
        ("Engine seized", 70_000, NEW),
        ("Engine swap, labour", 4_000, MENDED),
        ("Engine won't start", 300, MENDED),
        ("Engine smoking", 0, MENDED),
        ("Engine knocking", 30_000, UNTOLD),
        ("Engine changeout", 0, NEW),
        *[("Horn u/s", 200, UNTOLD)] * 9,
    ]
    descriptions, costs, actions = zip(*orders, strict=True)
    assert actions_of(descriptions, cost=np.array(costs, float)) == list(actions)


def test_the_files_own_action_comes_before_the_words_and_the_users_before_both():
    descriptions = ["Pump noisy", "Replace pump", "Replace pump", "Pump noisy", "Pump gone", "Pump noisy"]
    own = ["Replaced", "Adjust", "", "Replaced pump seal", "Z9", "Z9"]
    assert actions_of(descriptions, repair_action=own) == [NEW, MENDED, NEW, MENDED, UNTOLD, UNTOLD]
    rules = PartRule("", word="z9", action=NEW), PartRule("", description="pump NOISY", action=MENDED)
    assert actions_of(descriptions, *rules, repair_action=own) == [MENDED, MENDED, NEW, MENDED, NEW, MENDED]


def test_a_part_keeps_its_replacements_under_the_users_names():
    descriptions = ["Replace pump", "Replace frobnitz", "Replace bolt on frobnitz", "Frobnitz jammed"]
    rules = PartRule("P-7", part="pump"), PartRule("frobnitz", word="frobnitz")
    assert actions_of(descriptions, *rules) == [NEW, NEW, MENDED, UNTOLD]


def test_an_action_must_be_one_of_the_two():
    with pytest.raises(InputError, match="replacement or repair"):
        PartRule("", word="swap", action="swapped")


def test_a_planned_change_ends_a_life_and_a_repair_or_a_service_does_not():
    jobs = [
        (10, "failure", "Repair pump"),
        (20, "failure", "Replace pump"),
        (30, "pm", "500 hour service"),
        (40, "pm", "Change out pump"),
        (50, "end", ""),
    ]
    fleet = fleet_of_rows(
        [("A", *job[:2]) for job in jobs], columns={"description": [job[2] for job in jobs]}
    )
    assert (replacements(fleet).count, replacements(fleet).can_be_told) == (2, True)
    lives = only_replacements(fleet)
    assert (lives.time[lives.failed].tolist(), lives.time[lives.maintained].tolist()) == ([20], [40])


def test_replacements_cannot_be_told_where_most_orders_do_not_say():
    found = replacements(fleet_of_orders(["Replace pump"] * 3 + ["Pump down"] * 2))
    assert not found.can_be_told
    assert found.doubt.startswith("For 2 failures the records do not say")
    assert replacements(fleet_of_orders(["Replace pump"] * 4 + ["Pump down"] * 2)).can_be_told
    assert not replacements(fleet_of({"A": ([1, 2], 3)})).is_recorded


@pytest.mark.parametrize(("part", "least", "most"), [("engine", 8, 15), ("final drive", 6, 9)])
def test_the_excavators_changed_few_engines_and_final_drives(part, least, most):
    found = replacements(only_parts(excavators().data.named(), (part,)))
    assert found.can_be_told
    assert least <= found.count <= most


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.lists(
        st.lists(st.sampled_from(["replace", "repair", "not", "on", "pump", "hose", "bolt", ",", "zork"])),
        min_size=1,
        max_size=6,
    )
)
def test_nothing_is_replaced_unless_a_part_is_named_and_the_order_says_so(texts):
    fleet = fleet_of_orders([" ".join(words) for words in texts])
    named = Namer(fleet).named(fleet)
    rows = replacements(named).rows
    assert all(named.columns["part"][rows])
    assert all("replace" in text for text in named.columns["description"][rows])

import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.parts.naming import Namer, resolved
from core.parts.rules import PartRule
from core.runtime.errors import InputError
from tests.core.parts.orders import excavators, fleet_of_orders, parts_of
from tests.core.parts.plant import PLANT, orders
from tests.samples import fleet_of


@pytest.mark.parametrize(
    ("part", "descriptions"),
    [
        ("air conditioner", ["A/C not cold", "air con u/s", "Repair aircond", "AIR-CONDITIONING noisy"]),
        (
            "bearing",
            ["Replace brg", "DE bearings hot", "bearing failed", "bearing", "Bearing", "beraing worn"],
        ),
        ("handrail", ["hand rail bent", "Weld handrail", "R/H handrails loose"]),
        ("battery", ["Flat batteries", "C/O battery", "battery won't hold"]),
        ("impeller", ["impeller worn", "Replace impeller", "impellor worn"]),
        ("hose", ["Blown hose on boom", "hose leaking at l/h boom", "Re-route hoses"]),
        ("exhaust", ["exhaust clamp broken", "Tighten exhaust bolts", "exhaust leak", "repair exhaust"]),
        ("gearbox", ["Oil leak at gear box", "gearbox oil low", "G/BOX noisy"]),
        ("fuel system", ["fuel leak", "Repair fuel system"]),
        ("fencing", ["Replace fencing", "fencing damaged"]),
        ("power supply", ["PSU dead", "Replace power supply"]),
        ("hook", ["Replace hook", "hook latch bent"]),
        ("Ventil", ["Ventil ist undicht", "Bitte Ventil tauschen"]),
        ("final drive", ["Final drive leak", "final drives", "C/O final drive", "finaldrive", "final dirve"]),
        ("slip ring", ["Slip ring worn", "Replace sliprings"]),
        ("emergency stop", ["E-stop faulty", "Replace estop", "Emergency stop stuck"]),
        ("knife", ["Knives blunt", "Replace knife"]),
        ("lens", ["Lens cracked", "Clean lenses"]),
        ("PLC", ["PLC fault", "Reset the PLC"]),
    ],
)
def test_forms_of_one_part_are_joined(part, descriptions):
    assert parts_of(descriptions) == [part] * len(descriptions)


def test_words_that_only_look_alike_stay_apart():
    pairs = ["seal", "seat", "heater", "header", "drive", "driveshaft", "cab", "cable", "belt", "bell"]
    descriptions = [
        f"replace {word}"
        for word, count in zip(pairs, [30, 2, 9, 2] + [9, 2] * 3, strict=True)
        for _ in range(count)
    ]
    assert parts_of(descriptions) == [text.split()[1] for text in descriptions]


def test_work_without_a_thing_has_no_part():
    descriptions = [
        "Jump start",
        "won't start",
        "L/H side leaking",
        "Repair as per text",
        "",
        "123",
        "SHD24 U/S",
    ]
    assert set(parts_of(descriptions * 3)) == {""}


def test_a_thing_that_never_stands_alone_is_told_apart_by_its_kind_once_it_is_common():
    descriptions = ["yaw motor failed", "Replace pitch motor", "pitch motors hot", "yaw mtr"]
    assert set(parts_of(descriptions)) == {"motor"}
    assert parts_of(descriptions * 3) == ["yaw motor", "pitch motor", "pitch motor", "yaw motor"] * 3


def test_the_machine_itself_is_no_part():
    descriptions = ["Pump tripped, seal gone", "pump noisy", "seal leak", "Pump 2 vibrating"]
    assert parts_of(descriptions, systems=("Pump 1", "Pump 2")) == ["seal", "", "seal", ""]


def test_a_single_order_names_a_part_only_if_it_is_costly_or_the_file_is_short():
    assert parts_of(["hose", "horn"]) == ["hose", "horn"]
    descriptions = ["hose"] * 80 + ["crankshaft", "horn"]
    assert parts_of(descriptions, cost=[1.0] * 80 + [500.0, 1.0])[-2:] == ["crankshaft", ""]


@pytest.mark.parametrize("plant", PLANT)
def test_other_plant(plant):
    systems, descriptions, truths = orders(plant, 600, seed=1)
    parts = parts_of(descriptions, systems=systems)
    assert np.mean([truth in part.lower() for truth, part in zip(truths, parts, strict=True)]) > 0.93


def test_the_excavators_are_covered_by_sixty_parts():
    fleet = excavators().data.named()
    parts, cost = fleet.columns["part"][fleet.failed], np.nan_to_num(fleet.columns["cost"][fleet.failed])
    names = set(parts) - {""}
    assert len(names) <= 60
    assert np.mean(parts != "") >= 0.85
    assert cost[parts != ""].sum() >= 0.9 * cost.sum()
    assert {"final drive", "hose", "engine", "tooth", "air conditioner"} <= names
    no_parts = (
        r"\b(re(pl|pa|fi|se)|chang|leak|fault|brok|blow|crack|miss|[lr]hs?\b|left|right|front|rear|shd)"
    )
    assert not [name for name in names if re.search(no_parts, name.lower())]


def test_the_order_of_the_rows_makes_no_difference():
    _, descriptions, _ = orders("turbines", 300)
    assert parts_of(descriptions[::-1]) == parts_of(descriptions)[::-1]


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.lists(
        st.text(max_size=30) | st.sampled_from(["hose", "a/c", "labour labour", "x/", "not"]),
        min_size=1,
        max_size=8,
    )
)
def test_any_text_gets_a_part_or_none(descriptions):
    parts = parts_of(descriptions * 2)
    assert parts[: len(descriptions)] == parts[len(descriptions) :]
    assert all(part == part.strip() for part in parts)


def test_codes_come_first_and_descriptions_fill_their_gaps():
    descriptions = ["hose blown", "hose leak", "hose", "hose split", "horn u/s", "horn", "jump start"]
    codes = ["HYD", "hyd ", "HYD", "", "", "", "Battery"]
    assert parts_of(descriptions, part=codes) == ["HYD"] * 4 + ["horn", "horn", "Battery"]


ORDERS = [
    "grease pump",
    "pump leak",
    "Pump",
    "LUBE PUMPS",
    "P3 pump",
    "hose",
    "hose off",
    "pipe",
    "pipes",
    "jump start",
]


@pytest.mark.parametrize(
    ("rules", "changes"),
    [
        ([PartRule("Hoses", part="HOSE")], {5: "Hoses", 6: "Hoses"}),
        ([PartRule("Hose", part="hose")], {5: "Hose", 6: "Hose"}),
        ([PartRule("HOSE", part="pipe")], {7: "hose", 8: "hose"}),
        ([PartRule("greaser", part="pump", word="grease")], {0: "greaser", 3: "greaser"}),
        ([PartRule("third", part="pump", word="p3")], {4: "third"}),
        ([PartRule("pipe", description=" Hose  OFF")], {6: "pipe"}),
        ([PartRule("odd", part="", word="jump")], {9: "odd"}),
        ([PartRule("", part="pipe")], {7: "", 8: ""}),
        (
            [PartRule("line", part="pipe"), PartRule("pipe", part="hose")],
            {5: "pipe", 6: "pipe", 7: "line", 8: "line"},
        ),
        ([PartRule("x", part="absent"), PartRule("y", word="(")], {}),
    ],
)
def test_rules(rules, changes):
    plain = ["pump"] * 5 + ["hose", "hose", "pipe", "pipe", ""]
    assert parts_of(ORDERS, *rules) == [changes.get(row, part) for row, part in enumerate(plain)]


def test_a_rule_holds_in_an_export_where_its_part_has_become_rare():
    assert parts_of(["hose"] * 50 + ["horn"])[-1] == ""
    assert parts_of(["hose"] * 50 + ["horn"], PartRule("hooter", part="horn"))[-1] == "hooter"


def test_a_rule_needs_a_condition():
    with pytest.raises(InputError, match="needs a part"):
        PartRule("everything")


def test_a_part_is_found_as_the_user_writes_it():
    fleet = fleet_of_orders(["hose", "hose", "fuel leak", "fuel", "a/c", "a/c"])
    named = Namer(fleet).named(fleet)
    assert resolved(["Hoses", "fuel", "A/C"], named) == ("hose", "fuel system", "air conditioner")
    with pytest.raises(InputError, match=r"No failure is of the part “horn”\. The parts are “hose”"):
        resolved(["horn"], named)
    with pytest.raises(InputError, match="Add a column"):
        resolved(["hose"], fleet_of({"A": ([1], 2)}))

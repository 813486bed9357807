from dataclasses import replace

import numpy as np
import pytest

from core.history.asset_kinds import kinds_of, with_kinds
from core.history.attributes import Attribute, Attributes
from core.history.labels import called, labels_of, money, money_heading
from tests.samples import fleet_of


def named(names, currency="", **columns):
    kept = {
        header: Attribute(np.array(cells, dtype=object), np.arange(len(names)))
        for header, cells in columns.items()
    }
    headers = {
        f"{role}_header": role.capitalize() for role in ("class", "label") if role.capitalize() in columns
    }
    attributes = Attributes(tuple(names) if kept else (), kept, currency=currency, **headers)
    return replace(fleet_of({name: ([1], 2) for name in names}), attributes=attributes)


def kinds(fleet):
    return dict(zip(fleet.names, kinds_of(fleet).of_system, strict=True))


@pytest.mark.parametrize(
    "expected",
    [
        {"P-101": "P", "P-101A": "P", "CV-12": "CV", "CV12": "CV"},
        {"10-P-101": "P", "21P001B": "P", "NTH-FAN-001": "FAN", "STH-FAN-2": "FAN"},
        {"10LAC10AP001": "AP", "20PAC10AP002": "AP", "10LAB20AA101": "AA", "10LAB30AA102": "AA"},
        {"HT100-0001": "HT100", "HT100-0002": "HT100", "HT240-0001": "HT240", "HT240-0007": "HT240"},
        {"Feed pump 2": "Pump", "Pump #7": "Pump", "Fan 1": "Fan", "Cooling fan 2": "Fan", "Kiln": ""},
    ],
)
def test_tags_give_kinds(expected):
    fleet = named(list(expected))
    assert kinds(fleet) == expected
    assert (kinds_of(fleet).source, kinds_of(fleet).is_plant) == ("tags", True)


@pytest.mark.parametrize(
    "names",
    [
        ["LD-01", "LD-02", "LD-03"],
        ["7914", "7915"],
        ["A", "B", "C"],
        ["A1", "B1", "C1"],
        ["9f3a1c", "b20e7d"],
    ],
)
def test_like_machines_are_no_plant(names):
    assert not kinds_of(named(names)).is_plant


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["Feed pump", "Sump pump 2", "Dust fan", "Cooling fan"], ["Pump", "Pump", "Fan", "Fan"]),
        (
            ["Bomba de agua", "BOMBA de aceite", "Motor principal", "Motor auxiliar"],
            ["Bomba"] * 2 + ["Motor"] * 2,
        ),
        (["GR-01_ACME", "GR-02_BOLT", "TK-11_ACME", "TK-12_BOLT"], ["GR", "GR", "TK", "TK"]),
    ],
)
def test_labels_give_kinds_where_the_tags_only_number(labels, expected):
    fleet = named(["EQ-1", "EQ-2", "EQ-3", "EQ-4"], Label=labels)
    assert (kinds_of(fleet).of_system.tolist(), kinds_of(fleet).source) == (expected, "labels")


def test_a_column_outranks_the_tags_and_a_narrowed_plant_is_still_one():
    fleet = named(["P-1", "P-2", "V-1", "V-2"], Class=["Wet", "Dry", "Wet", ""])
    assert kinds(fleet) == {"P-1": "Wet", "P-2": "Dry", "V-1": "Wet", "V-2": ""}
    assert kinds_of(fleet).has_peers.tolist() == [True, False, True, False]
    assert kinds_of(fleet.with_names(["P-1", "V-1"])).is_plant


def test_a_correction_leaves_the_other_guesses():
    fleet = with_kinds(named(["P-1", "P-2", "V-1", "V-2"]), {"V-2": "P", "gone": "X"})
    assert kinds(fleet) == {"P-1": "P", "P-2": "P", "V-1": "V", "V-2": "P"}


def test_labels_are_told_apart_and_sentences_keep_the_name():
    fleet = named(["1", "2", "3", "P-4"], Label=["Roll", "Roll", "", "Feed pump"])
    assert labels_of(fleet) == ("Roll (1)", "Roll (2)", "3", "Feed pump")
    assert [called(fleet, name) for name in fleet.names] == [
        "Roll (1)",
        "Roll (2)",
        "asset 3",
        "Feed pump (P-4)",
    ]


@pytest.mark.parametrize(
    ("currency", "rough", "whole", "heading"),
    [
        ("€", "€6.1 million", "−€1,234", "Cost (€)"),
        ("kr.", "kr. 6.1 million", "−kr. 1,234", "Cost (kr.)"),
        ("", "6.1 million", "−1,234", "Cost"),
    ],
)
def test_money(currency, rough, whole, heading):
    fleet = named(["A"], currency)
    assert (money(fleet, 6_123_456), money(fleet, -1234, rough=False), money_heading(fleet)) == (
        rough,
        whole,
        heading,
    )

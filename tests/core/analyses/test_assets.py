import csv
import io
import re
from collections import Counter
from dataclasses import replace

import pytest

import core
from core.examples import plant
from core.history.asset_kinds import kinds_of
from core.project.dataset import Dataset
from core.project.edits import SetCurrency, SetKind
from core.project.file import load, save
from core.project.project import Project
from core.runtime.errors import InputError
from core.sections.digest import Digest
from core.selection.selection import Condition, Selection

BAD = {"P-114", "CV-208", "M-322"}
ORDERS = """Equipment,Name,Class,Functional location,Date,Work type,Cause,Downtime (h),Cost (USD)
P-1,Feed pump,Pump,A-1-X,2020-01-01,PM,,12,7
P-1,Feed pump,Pump,A-1-X,2020-01-11,CM,Wear,24,100
P-2,Sump pump,Pump,A-2-X,2020-01-21,CM,,12,
P-1,Feed pump,Pump,A-1-X,2020-02-10,CM,Wear,12,50
F-1,<b>Fan</b>,Fan,B-1-X,2020-03-01,CM,Dirt,6,900
F-1,<b>Fan</b>,Fan,B-1-X,2020-04-10,PM,,0,7
"""
ROLES = {
    "Equipment": "system",
    "Name": "label",
    "Class": "class",
    "Cause": "attribute",
    "Functional location": "attribute",
}


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    (path := tmp_path_factory.mktemp("plant") / "plant.csv").write_bytes(plant.export())
    return path


@pytest.fixture(scope="module")
def quarry(example):
    return core.read(example)


@pytest.fixture
def small(tmp_path):
    (path := tmp_path / "small.csv").write_text(ORDERS)
    return core.read(path, roles=ROLES, failure="CM", pm="PM")


def by_name(records, key="name"):
    return {record[key]: record for record in records}


def test_the_register_by_hand(small):
    """The log covers 100 days. P-1 stood for 2 of them, half a day of that for preventive work."""
    values = core.analyse(small, "assets", by="cost", place_level=1).values
    assert [it["system"] for it in values["assets"]] == ["F-1", "P-1", "P-2"]
    pump, days = values["assets"][1], small.exposure / 3
    assert days == pytest.approx(100, abs=1)
    assert (pump["label"], pump["class"], pump["place"], pump["failures"]) == (
        "Feed pump",
        "Pump",
        "A-1-X",
        2,
    )
    assert [pump[key] for key in ("cost", "downtime", "mtbf", "mttr", "availability")] == pytest.approx(
        [150, 1.5, (days - 2) / 2, 0.75, 1 - 2 / days]
    )
    assert values["assets"][2]["cost"] is None
    pumps = by_name(values["kinds"])["Pump"]
    assert (pumps["assets"], pumps["failures"], pumps["mtbf"]) == (2, 3, pytest.approx((2 * days - 2.5) / 3))
    assert [(it["name"], it["cost"]) for it in values["places"]] == [("B", 900), ("A", 150)]


def test_a_history_has_a_bar_where_the_failures_are(small):
    table = core.analyse(small, "assets", by="cost").table("assets")
    assert table.rows[1][-1] == "·█··█·······"
    assert "Cost (USD)" in [column.title for column in table.columns]


def test_the_pareto_by_hand(small):
    section = core.analyse(small, "pareto", of="cause")
    assert section.values["groups"] == [
        {"name": "Wear", "failures": 2, "cost": 150, "downtime": 1.5},
        {"name": "Dirt", "failures": 1, "cost": 900, "downtime": 0.25},
        {"name": None, "failures": 1, "cost": None, "downtime": 0.5},
    ]
    assert section.findings[0].headline == "By Cause, “Dirt” has the most cost: USD 900, or 86%."
    assert core.analyse(small, "pareto", of="Equipment").charts[0].y_categories[1] == "Feed pump"
    with pytest.raises(InputError, match="Did you mean “Cause”"):
        core.analyse(small, "pareto", of="Caus")


@pytest.mark.parametrize("column", ["Crew", "Cause", "Asset Class", "Functional Location"])
def test_the_pareto_adds_up_the_file(rocof, example, column):
    rows = [
        it
        for it in csv.DictReader(io.StringIO(example.read_text().split("\n", 2)[2]))
        if it["Work Type"] == "CM"
    ]
    groups = rocof("pareto", example, "--of", column, "--by", "cost", "--json").json["groups"]
    assert {it["name"]: it["failures"] for it in groups} == Counter(it[column] for it in rows)
    costs = [sum(float(row["Cost (EUR)"]) for row in rows if row[column] == it["name"]) for it in groups]
    assert [it["cost"] for it in groups] == pytest.approx(sorted(costs, reverse=True))


def test_the_planted_assets_come_first_even_among_one_kind(rocof, example):
    assets = rocof("assets", example, "--json").json["assets"]
    assert {it["system"] for it in assets[:3]} == {it["system"] for it in assets if it["stands_out"]} == BAD
    pumps = rocof("assets", example, "--where", "Asset Class=Pump", "--json").json["assets"]
    assert (len(pumps), pumps[0]["system"], pumps[0]["stands_out"]) == (54, "P-114", True)
    assert pumps[0]["availability"] == by_name(assets, "system")["P-114"]["availability"]
    nights = rocof("assets", example, "--where", "Crew=Nights", "--json").json["assets"]
    assert {it["availability"] for it in nights} == {None}


def test_page_one_of_a_plant(quarry):
    digest = Digest(core.analyse(quarry, "summary"))
    assert digest.lead.detail.startswith("The kind that costs most is “Crusher”: EUR 1.2 million")
    assets, kinds = digest.actions[:2]
    assert all(tag in assets.headline + assets.detail for tag in BAD)
    assert (assets.headline.startswith("Agitator motor 22 (M-322)"), assets.source) == (True, "assets")
    assert "“Screen”" in kinds.headline
    assert not any("CR-" in it.headline + it.detail for it in digest.actions)


def test_a_retired_asset_is_in_the_register_and_not_on_page_one(quarry):
    fleet = replace(quarry, retired=quarry.retired | [name == "M-322" for name in quarry.names])
    first = next(iter(core.analyse(fleet, "assets").values["assets"]))
    assert (first["system"], first["stands_out"], first["retired"]) == ("M-322", True, True)
    actions = " ".join(it["text"] for it in core.analyse(fleet, "summary").values["actions"])
    assert ("M-322" in actions, "P-114" in actions) == (False, True)


def test_like_machines_get_the_overviews_verdict():
    (loaders,) = (it.load() for it in core.examples.EXAMPLES if it.key == "loaders")
    named = [it["system"] for it in core.analyse(loaders, "assets").values["assets"] if it["stands_out"]]
    assert named == core.analyse(loaders, "overview").values["standing_out"] == ["LD-04"]


def test_corrections_are_kept_and_can_be_filtered_by(small, tmp_path):
    project, fans = Project.of(small), Selection(where=(Condition("Class", "=", ("Fan",)),))
    edits = SetKind(("P-2", "sold"), "Fan"), SetCurrency("£")
    save(
        project.with_data(Dataset(replace(project.data.revision, edits=edits, filter=fans))),
        tmp_path / "a.rocof",
    )
    fleet = load(tmp_path / "a.rocof").fleet
    assert (fleet.names, kinds_of(fleet).names, fleet.attributes.currency) == (("F-1", "P-2"), ("Fan",), "£")


def test_page_one_sets_no_crusher_beside_a_valve_nor_blames_it_for_short_gaps(quarry):
    """An ordinary crusher has the most short gaps, as it has the most failures."""
    said = {it.question: it.headline + it.detail for it in core.analyse(quarry, "summary").findings}
    assert "Valve" not in said["drivers"] and "Within a kind" in said["drivers"]
    named = re.findall(r"\((\d+) against ([\d.]+)\)", said["repairs"])
    excesses = [int(seen) - float(by_chance) for seen, by_chance in named]
    assert len(named) == 3 and excesses == sorted(excesses, reverse=True)

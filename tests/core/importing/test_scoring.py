"""Columns get their roles from the whole table, and the user's word settles them."""

import csv
import io
import random
import string

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import core
from core.examples import loaders
from core.importing.proposal import propose
from core.importing.recipe import Recipe
from core.importing.source import source_from_text
from tests.core.importing.histories import FAILURES, LOG, export, jobs_of

PLANT = (
    export(
        "Order,Equipment,Equipment name,Equipment type,Asset GUID,Work type,Created on,"
        "Planned finish,Crew,Total cost (EUR)",
        "{n},{s},Mill {s},Kind {s[4]},7b0f78b8-d2a8-4622-aadf-722d720000{s[4]}0,{e},{d},{l},Crew {d:%u},{n}",
    )
    .replace("Kind 1", "Pump")
    .replace("Kind 2", "Pump")
    .replace("Kind 3", "Pump")
)
PLANT = PLANT.replace("Kind 4", "Fan").replace("Kind 5", "Fan").replace("Kind 6", "Fan")


def roles_of(content, **choices):
    return propose(source_from_text(content), Recipe(**choices)).recipe.roles


@pytest.mark.parametrize("seed", range(2))
def test_nonsense_for_headers_and_codes_still_gives_the_asset_and_the_date(read, seed):
    letters = random.Random(seed)
    _, _, header, *rows = csv.reader(loaders.export().decode().splitlines())
    true = roles_of(loaders.export().decode())
    new = {}

    def nonsense(word):
        return new.setdefault(word, "".join(letters.choices(string.ascii_lowercase, k=7)))

    coded = [at for at, name in enumerate(header) if true[name] in ("event", "status")]
    rows = [[nonsense(cell) if at in coded else cell for at, cell in enumerate(row)] for row in rows]
    csv.writer(stream := io.StringIO()).writerows([map(nonsense, header), *rows])
    found = roles_of(stream.getvalue())
    for role in ("system", "date"):
        assert [found[new[name]] for name in header if true[name] == role] == [role]
    with pytest.raises(core.InputError, match=new["CM"]):
        read(stream.getvalue())


@settings(max_examples=6)
@given(st.permutations(range(10)))
def test_the_order_of_the_columns_changes_no_role(order):
    rows = [line.split(",") for line in PLANT.splitlines()]
    assert roles_of("\n".join(",".join(row[at] for at in order) for row in rows)) == roles_of(PLANT)


def test_every_column_is_kept_and_a_key_is_no_condition(read):
    fleet = read(PLANT)
    kept = fleet.attributes
    assert (kept.class_header, kept.label_header, kept.currency) == (
        "Equipment type",
        "Equipment name",
        "EUR",
    )
    assert fleet.asset_attribute("Equipment type").tolist() == ["Pump"] * 3 + ["Fan"] * 3
    assert fleet.asset_attribute("Equipment name")[0] == "Mill K-101"
    assert (fleet.covariate_names, "downtime" in fleet.columns) == (("Equipment type",), False)
    assert {*kept.of_assets, *kept.of_orders, *kept.held_as} == set(PLANT.partition("\n")[0].split(","))
    first = sorted(job for job in LOG if job[0] == "K-101")
    assert fleet.column("Crew")[: len(first)].tolist() == [f"Crew {day:%u}" for _, day, _ in first]


def test_an_asset_list_brings_kinds_and_labels(read, written):
    rows = "".join(f"K-10{at},{at}00,Mill no {at},{'Pump' if at < 5 else 'Fan'}\n" for at in range(1, 8))
    fleet = read(
        export("Asset,Type,Date", "{s},{e},{d}"),
        assets=written(f"Tag,OBJECTID,Name,Type\n{rows}", "list.csv"),
    )
    assert fleet.asset_attribute(fleet.attributes.label_header)[-1] == "Mill no 7"
    assert (fleet.attributes.class_header, fleet.covariate_names) == ("Type", ("Type",))


def test_once_the_asset_the_date_and_the_kind_are_given_nothing_more_is_asked(read, refusal):
    content = export("Site,Unit,Type,Date,Status", "North,{s},{e},{d},Closed", "South,{s},{e},{l},Parked")
    assert "2 questions" in refusal(content)
    fleet = read(content, roles={"Unit": "system", "Date": "date", "Type": "event"})
    assert fleet.failure_count == 2 * len(FAILURES)
    assert {"assumed-site", "assumed-statuses"} <= {note.code for note in fleet.notes}


def test_naming_the_codes_finds_their_column_and_the_rest_can_be_named_at_once(read):
    content = export("Asset,Date,Type,Zork", "{s},{d},A,{e}", kinds=("blorp", "{n}")).replace("{n}", "frob")
    assert jobs_of(read(content, failure="blorp")) == FAILURES
    assert jobs_of(read(content, failure="blorp", rest="pm")) == LOG
    assert jobs_of(read(content.replace("blorp", ""), failure="(empty)", pm="frob")) == LOG


def test_the_reasons_for_stops_are_failures_until_some_are_named(read):
    content = export("Asset,Date,Stop reason", "{s},{d},{e}", kinds=("Belt", "Gearbox"))
    fleet = read(content)
    assert (fleet.failure_count, set(fleet.columns["mode"])) == (len(LOG), {"Belt", "Gearbox", ""})
    assert jobs_of(read(content, failure="Belt")) == FAILURES


@pytest.mark.parametrize(("systems", "stops"), [(1000, False), (20, True)])
def test_two_odd_systems_do_not_stop_a_thousand(read, refusal, systems, stops):
    rows = "".join(f"S{at},5,failure\nS{at},{3 if at < 2 else 9},end\n" for at in range(systems))
    content = f"system,time,event\n{rows}"
    if stops:
        assert "--skip-unreadable" in refusal(content)
    fleet = read(content, skip_unreadable=stops or None)
    assert (fleet.system_count, fleet.provenance.rows_left_out) == (systems - 2, 4)
    assert any("S0 and S1" in note.text for note in fleet.notes)


def test_a_recipe_keeps_the_roles_that_no_column_has():
    recipe = Recipe.from_json(
        Recipe().changed(roles={"Hours": "downtime"}).changed(without=["downtime"]).to_json()
    )
    assert (recipe.roles, recipe.without) == ({}, ("downtime",))
    assert recipe.changed(roles={"Hours": "downtime"}).without == ()


def test_systems_that_all_fail_in_their_last_stretch_keep_their_failures(read):
    rows = "".join(f"{name},0,{at},0,1\n{name},{at},{3 * at},1,2\n" for at, name in enumerate("ABCD", 2))
    fleet = read(f"id,start,stop,status,load\n{rows}")
    assert fleet.time[fleet.failed].tolist() == [6, 9, 12, 15]


def test_the_reasons_are_found_behind_a_dozen_other_columns_of_types():
    draw = random.Random(0)
    headers = ["Asset", "Start", *(f"Task type {letter}" for letter in "ABCDEFGHIJKL"), "Stop reason"]
    rows = [
        [f"M-{day % 5}", f"2024-{1 + day // 28:02}-{1 + day % 28:02}"]
        + [draw.choice(["X", "Y", "", "", "", ""]) for _ in range(12)]
        + [draw.choice(["Mechanical", "Electrical", "Planned maintenance"])]
        for day in range(120)
    ]
    assert roles_of("\n".join(map(",".join, [headers, *rows])))["Stop reason"] == "event"

"""The facts that were planted in the simulated export must come out of it, read as a user's file is."""

import csv
from collections import Counter

import pytest

import core
from core.examples import loaders


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("example") / loaders.FILE_NAME
    path.write_bytes(loaders.export())
    return path


@pytest.fixture(scope="module")
def fleet(path):
    return core.read(path)


def test_orders_become_events_without_a_question(path, fleet):
    title, _, _, *rows = csv.reader(path.read_text(encoding="utf-8").splitlines())
    done = [row for row in rows if row[4] == "CLOSED"]
    orders = Counter(kind for _, kind in {(row[0], row[3]) for row in done})
    assert "simulated" in title[0] and orders.total() < len(done) < len(rows)
    assert (fleet.system_count, fleet.failure_count, fleet.pm_count) == (6, orders["CM"], orders["PM"])
    paid = sum(float(row[8].replace(",", "")) for row in done if row[3] == "CM")
    assert fleet.columns["cost"][fleet.failed].sum() == pytest.approx(paid)
    assert not fleet.covariate_names


def test_the_bad_loader_stands_out(fleet):
    assert core.analyse(fleet, "overview").values["standing_out"] == ["LD-04"]


def test_final_drives_wear_and_cost_the_most(fleet):
    parts = core.analyse(fleet, "parts", forecast=False).values["parts"]
    dearest = max(parts, key=lambda part: part["cost"])
    assert dearest["name"] == "final drive"
    assert [part for part in parts if part["trend"] == "worse"] == [dearest]


def test_the_hose_guards_worked(path, fleet):
    whole, hoses = (
        core.analyse(subject, "calendar", change="2022-09-01").values["change"]
        for subject in (fleet, core.read(path, part="hose"))
    )
    assert hoses["lower"] < 0.25 < hoses["upper"] < 0.5 and whole["upper"] < 1
    assert not (hoses["gradual"] or hoses["trend_before"] or whole["gradual"])


def test_air_conditioners_fail_in_summer(path):
    season = core.analyse(core.read(path, part="air conditioner"), "calendar").values["season"]
    assert season["p_value"] < 0.01 and season["peak_month"] in (6, 7, 8)

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import core
from core.analyses.service import ANALYSIS
from core.estimation.growth.life import Lives
from core.estimation.investigation import Investigation
from core.estimation.plan.advice import replayed_cost
from core.estimation.plan.wear import wear_of_parts
from core.history.fleet import Event
from core.runtime.notes import Note
from tests.worn_parts import Worn, fleet_of_orders, log_of_parts

PARTS = {
    "bearing": Worn("bearing", 3, 300.0),
    "belt": Worn("belt", 3, 300.0, every=110.0),
    "seal": Worn("seal", 3, 150.0, every=80.0, failed=120.0),
    "liner": Worn("liner", 3, 100.0, every=50.0, failed=130.0, planned=100.0),
    "blade": Worn("blade", 2.5, 80.0, every=35.0, failed=200.0),
    "sensor": Worn("sensor", 1, 100.0),
    "fuse": Worn("fuse", 1, 60.0, every=60.0),
    "frame": Worn("frame", 3, 5000.0),
}


@cache
def plant():
    return Investigation(log_of_parts(PARTS.values(), np.random.default_rng(3), assets=30))


def plan(**chosen):
    edits = [
        (name, f"{kind}_cost", getattr(part, kind))
        for name, part in PARTS.items()
        for kind in ("planned", "failed")
    ]
    settings = ANALYSIS.settings(**{"edits": tuple(edits), **chosen})
    return {row["part"]: row for row in ANALYSIS.run(plant(), settings).values["parts"]}


def test_lives_by_hand():
    """A: a pair at 10, one failed; a repair; a planned change at 25; a failure at 32. B never had one."""
    rows = [
        (0, 32.0, Event.FAILURE, "pump", "Replaced", 9.0),
        (0, 10.0, Event.PM, "pump", "Replaced", 2.0),
        (0, 10.0, Event.FAILURE, "pump", "Replaced", 5.0),
        (0, 17.0, Event.FAILURE, "pump", "Repaired", 1.0),
        (0, 25.0, Event.PM, "pump", "Replaced", 3.0),
        *((asset, 40.0, Event.END, "", "", np.nan) for asset in (0, 1)),
    ]
    fleet = fleet_of_orders(rows, 2)

    def lives(fleet):
        [part] = wear_of_parts(Investigation(fleet), False, 0.95)
        return sorted(zip(part.lives.stop.tolist(), part.lives.failed.tolist(), strict=True))

    assert lives(fleet) == [(7, True), (8, False), (10, True), (15, False), (40, False)]
    assert lives(replace(fleet, notes=(Note("assumed-start", ""),))) == [(7, True), (8, False), (15, False)]


def test_the_replay_by_hand():
    # Survival is 3/4 from age 2, and 3/8 from age 6.
    lives = Lives(np.zeros(4), np.array([2.0, 4, 6, 8]), np.array([True, False, True, False]))
    assert replayed_cost(lives, 5, 1, 10) == pytest.approx((10 / 4 + 3 / 4) / (2 + 3 * 3 / 4))
    assert replayed_cost(lives, np.inf, 1, 10) == pytest.approx(10 * 5 / 8 / (2 + 4 * 3 / 4 + 2 * 3 / 8))


def test_each_verdict():
    assert {name: row["verdict"] for name, row in plan().items()} == {
        "bearing": "too seldom",
        "belt": "about right",
        "seal": "run to failure",
        "liner": "run to failure",
        "blade": "too often",
        "sensor": "run to failure",
        "fuse": "run to failure",
        "frame": "cannot tell",
    }


@pytest.mark.parametrize("name", ["bearing", "blade", "fuse"])
def test_the_interval_and_the_saving_are_near_the_truth(name):
    part, row = PARTS[name], plan()[name]
    cost = part.cost(row["interval"] or np.inf)
    assert cost <= 1.05 * part.cost(part.best)
    saved = 30 * 365.25 * (part.cost(part.every) - cost)
    assert row["saving"] == pytest.approx(saved, rel=0.25)
    assert row["saving_lower"] <= row["saving"] <= row["saving_upper"]


def test_it_agrees_with_the_life_of_the_part():
    life = core.analyse(
        plant().where("part=bearing").fleet, "life", pm_cost=100, failure_cost=1000, discount=0.3
    )
    assert plan(discount=0.3)["bearing"]["interval"] == pytest.approx(
        life.values["replacement"]["age"], rel=2e-3
    )


def test_assets_are_due_once_their_part_has_passed_the_interval():
    row, fleet = plan()["bearing"], plant().fleet
    own = fleet.columns["part"] == "bearing"
    ages = {name: 2000 - fleet.time[own & (fleet.system == at)].max() for at, name in enumerate(fleet.names)}
    assert row["due"] == sorted(
        (it for it in ages if ages[it] >= row["interval"]), key=ages.get, reverse=True
    )
    assert row["due"]


def test_the_other_goals():
    by_target = plan(goal="reliability", reliability=0.95)
    assert by_target["bearing"]["interval"] == pytest.approx(300 * (-np.log(0.95)) ** (1 / 3), rel=0.15)
    assert by_target["sensor"]["interval"] is None
    hours = (("bearing", "planned_downtime", 1.0), ("bearing", "failed_downtime", 3.0))
    by_downtime = plan(goal="downtime", edits=hours)["bearing"]["interval"]
    assert by_downtime == pytest.approx(replace(PARTS["bearing"], failed=300.0).best, rel=0.1)


def test_recorded_costs_do_not_condemn_a_wearing_part_to_failure():
    row = plan(edits=())["seal"]
    assert (row["verdict"], row["planned_cost"], row["failed_cost"]) == ("cannot tell", 100, 120)


def test_many_parts_that_do_not_wear_get_no_interval():
    parts = [Worn(f"p{number}", 1, 300.0) for number in range(80)]
    found = Investigation(log_of_parts(parts, np.random.default_rng(0), assets=5))
    wear = wear_of_parts(found, False, 0.95)
    assert any(part.life.shape.lower > 1 for part in wear)
    assert not any(part.wears for part in wear)


def test_the_stock_follows_the_service_plan():
    def yearly(**chosen):
        rows = core.analyse(plant().fleet, "spares", part_cost={"bearing": "100,1000"}, **chosen).values[
            "spares"
        ]
        return next(row["yearly"] for row in rows if row["part"] == "bearing")

    changes = replace(PARTS["bearing"], planned=1.0, failed=1.0)
    wanted = changes.cost(plan()["bearing"]["interval"]) / changes.cost(np.inf)
    assert yearly() / yearly(with_service_plan=False) == pytest.approx(wanted, rel=0.05)

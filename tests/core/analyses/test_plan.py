import json
from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

import core
from core.analyses import summary
from core.batch.dispatch import run
from core.estimation.investigation import Investigation
from core.estimation.models.process import Process
from core.examples import EXAMPLES
from core.history.provenance import RecordingDoubt
from core.sections.digest import Digest
from tests.core.parts.orders import excavators, fleet_of_orders
from tests.fleets import serviced_and_overhauled
from tests.worn_parts import Worn, log_of_parts


def worn(*parts):
    return log_of_parts(parts, np.random.default_rng(1), assets=12, whole_days=True)


@pytest.fixture
def export(tmp_path):
    fleet, lines = worn(Worn("bearing", 3, 200.0), Worn("sensor", 1, 200.0)), ["Asset,Date,Description"]
    for row in np.flatnonzero(fleet.failed):
        day = np.datetime64("2018-01-01") + int(fleet.time[row])
        lines.append(f"{fleet.names[fleet.system[row]]},{day},Replace {fleet.columns['part'][row]}")
    (path := tmp_path / "orders.csv").write_text("\n".join(lines))
    return str(path)


def test_the_commands(export, capsys):
    assert run(["plan", export, "--each-part", "--part-cost", "Bearing=100,1000", "--json"]) == 0
    bearing, sensor = json.loads(capsys.readouterr().out)["parts"]
    assert bearing["interval"] == pytest.approx(Worn("", 3, 200.0).best, rel=0.15)
    assert (bearing["verdict"], sensor["interval"]) == ("too seldom", None)
    assert run(["spares", export, "--lead-time", "60", "--service-level", "0.9", "--json"]) == 0
    for row in json.loads(capsys.readouterr().out)["spares"]:
        assert row["yearly"] * 60 / 365 < row["reorder_point"] < row["replacements"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("plan --each-part --part-cost bearing=-5,10", "“Planned cost” of “bearing” must be above 0"),
        ("plan --part-cost bearing=5", "two numbers"),
        ("plan --part-cost baering=5,10", "Perhaps you mean “bearing”"),
        ("plan --each-part --pm-interval 30", "does not use --pm-interval"),
        ("spares --part-lead-time sensor=-1", "“Lead time” of “sensor” must be 0 or more"),
    ],
)
def test_a_bad_cell_is_named(export, capsys, words, message):
    command, *options = words.split()
    assert run([command, export, *options]) == 2
    assert message in capsys.readouterr().err


def test_no_stock_is_given_where_replacements_cannot_be_told():
    fleet = fleet_of_orders(["Engine won't start"] * 30 + ["Replace engine"])
    section = core.analyse(fleet, "spares", lead_time=5.0)
    assert [(row["replacements"], row["reorder_point"]) for row in section.values["spares"]] == [(1, None)]
    assert "cannot be told" in section.findings[0].headline
    # Poisson with a mean of 5.
    typed = core.analyse(fleet, "spares", lead_time=5.0, edits=[("engine", "used", 1.0)])
    assert typed.values["spares"][0]["reorder_point"] == 9


def test_an_export_of_open_orders_gives_neither_a_stock_nor_an_interval():
    fleet = worn(Worn("bearing", 3, 200.0))
    fleet = replace(
        fleet, provenance=replace(fleet.provenance, doubts=(RecordingDoubt("open-orders", "", "", ""),))
    )
    assert core.analyse(fleet, "spares").values["spares"][0]["reorder_point"] is None
    assert core.analyse(fleet, "service", planned_cost=1.0).values["parts"][0]["interval"] is None


def test_the_excavators_keep_an_engine_or_two():
    rows = {
        row["part"]: row
        for row in core.analyse(excavators().fleet, "spares", lead_time=90.0).values["spares"]
    }
    assert 8 <= rows["engine"]["replacements"] <= 15
    assert rows["engine"]["reorder_point"] in (1, 2)


@pytest.mark.parametrize(("shape", "named"), [(3, ["“bearing”"]), (1, [])])
def test_page_one_names_the_largest_saving_that_is_supported(shape, named):
    parts = Worn("bearing", shape, 200.0, 260.0), Worn("belt", shape, 200.0, 260.0, 1.0, 10.0)
    if shape == 1:
        parts = [replace(part, every=np.inf) for part in parts]
    _, with_parts = islice(
        summary.ANALYSIS.stages(Investigation(worn(*parts)), summary.ANALYSIS.settings()), 2
    )
    said = [it for it in Digest(with_parts).actions if it.source == "service"]
    assert [it.headline.split()[1] for it in said] == named
    assert all("The records allow" in it.detail for it in said)


def test_a_kind_of_work_is_planned_as_its_overhaul_is():
    values = {"shape": 2.5, "scale": 2.0, "theta_pm[overhaul]": 0.05, "theta_pm[service]": 1.0}
    fleet = Process("nhpp", values, pm_effect="by-kind").draw(
        serviced_and_overhauled(20), np.random.default_rng(0)
    )
    rows = core.analyse(fleet, "service", part_cost={"overhaul": "3,1"}).values["work"]
    alone = core.analyse(fleet, "overhaul", kind="overhaul", pm_cost=3, failure_cost=1).values
    assert [(row["part"], row["verdict"]) for row in rows] == [
        ("overhaul work", "too seldom"),
        ("service work", "cannot tell"),
    ]
    assert rows[0]["interval"] == pytest.approx(alone["interval"], rel=0.03)


def test_a_part_whose_failures_are_rising_is_not_left_to_fail_and_is_stocked_at_its_later_rate():
    fleet = next(it for it in EXAMPLES if it.key == "loaders").load()
    [row] = [it for it in core.analyse(fleet, "service").values["parts"] if it["part"] == "final drive"]
    assert (row["verdict"], "rising" in row["reason"]) == ("cannot tell", True)
    [stock] = [it for it in core.analyse(fleet, "spares").values["spares"] if it["part"] == "final drive"]
    assert stock["yearly"] > 1.25 * stock["replacements"] / 5

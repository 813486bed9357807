"""`rocof update`, and the forecasts that saving stores."""

from dataclasses import replace

import numpy as np
import pytest

from core.batch.commands import update as command
from core.estimation.forecasting.stored import forecast_for
from core.project.file import load, save
from core.project.forecasts import with_forecasts, with_result_as_forecast
from tests.core.project.exports import export, orders, project_of, without

ORDERS = orders()


@pytest.fixture
def plant(tmp_path):
    save(project_of(export(ORDERS, tmp_path / "orders.csv", before="2023")), path := tmp_path / "plant.rocof")
    return path


@pytest.fixture
def newer(tmp_path):
    return export(ORDERS, tmp_path / "orders.csv", "2020-04", "2023-04")


def test_an_update_is_saved_with_a_forecast_from_before_and_after(rocof, plant, newer):
    added = ORDERS[ORDERS.Date.between("2023", "2023-04") & (ORDERS.Type != "Project")]
    before = plant.read_bytes()
    assert (
        f"Orders: {len(added)} new, 0 changed and 0 gone." in rocof("update", plant, newer, "--dry-run").out
    )
    assert plant.read_bytes() == before
    assert rocof("update", plant, newer, "--json").json["new"] == len(added)
    first, second = load(plant).forecasts
    assert (first.data_end[:7], second.data_end[:7]) == ("2022-12", "2023-03")
    assert [(it.start, it.end) for it in first.periods[11:13]] == [
        ("2023-12-01", "2023-12-31"),
        ("2023-01-01", "2023-03-31"),
    ]
    assert forecast_for((first, second), "", "2023-01-01", "2023-03-31")[0] is first
    assert forecast_for((first, second), "", "2023-04-01", "2023-04-30")[0] is second
    # 480 failures in four years at about 600 each: 30 a quarter, whose Poisson 80% limits are 23 and 37.
    quarter = first.periods[12]
    assert quarter.failures.expected == pytest.approx(30, abs=4)
    assert (quarter.failures.lower, quarter.failures.upper) == pytest.approx((23, 37), abs=5)
    assert quarter.cost.expected == pytest.approx(600 * quarter.failures.expected, rel=0.15)
    assert rocof("update", plant, newer).code == 0
    assert load(plant).forecasts == (first, second)


def test_a_correction_replaces_only_the_forecast_that_has_not_been_tried(plant):
    project = with_forecasts(load(plant))
    [stored] = with_forecasts(without(project, np.flatnonzero(project.fleet.failed)[:5])).forecasts
    assert stored.failures_known == project.fleet.failure_count - 5


def test_an_earlier_releases_result_is_kept_only_if_its_data_is_known(rocof, plant):
    rocof("save", plant, "--analyse", "forecast", "--to", plant)
    project = replace(load(plant), forecasts=())
    result = project.results["forecast"]
    [stored] = with_result_as_forecast(project).forecasts
    [january] = [it for it in result.section.values["periods"] if it["period"] == "2023-01"]
    assert (stored.level, stored.periods[0].failures.upper) == (0.95, january["upper"])
    stale = replace(project, results={"forecast": replace(result, revision=None)})
    assert with_result_as_forecast(stale).forecasts == ()


def test_a_refused_export_leaves_the_project_as_it_was(rocof, plant, tmp_path):
    before = plant.read_bytes()
    for frame in (
        ORDERS.assign(Asset="Fan " + ORDERS.Asset),
        ORDERS[["Asset", "Cost"]].assign(Date="2021"),
        ORDERS[ORDERS.Date < "2022"],
    ):
        refused = rocof("update", plant, export(frame, tmp_path / "wrong.csv"))
        assert (refused.code, "The project is as it was" in refused.err, plant.read_bytes()) == (
            2,
            True,
            before,
        )


def test_work_that_is_saved_during_an_update_is_not_overwritten(rocof, plant, newer, monkeypatch):
    def meanwhile(project):
        save(replace(load(plant), remarks="Mine"), plant)
        return project

    monkeypatch.setattr(command, "with_forecasts", meanwhile)
    refused = rocof("update", plant, newer)
    assert (refused.code, "saved by someone else" in refused.err, load(plant).remarks) == (2, True, "Mine")


def test_saving_other_data_over_a_project_keeps_its_work_beside_it(rocof, plant, newer):
    save(replace(load(plant), remarks="Mine"), plant)
    assert "rocof update" in rocof("save", newer, "--failure", "Breakdown", "--to", plant).err
    assert (load(plant).remarks, load(plant.with_stem("plant (replaced)")).remarks) == ("", "Mine")

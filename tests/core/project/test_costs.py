from dataclasses import replace

from core.project.dataset import Dataset
from core.project.file import load, save
from core.project.project import Project
from core.selection.selection import Selection
from tests.samples import fleet_of


def narrowed(project, **choice):
    return project.with_data(Dataset(replace(project.data.revision, filter=Selection(**choice))))


def test_a_cost_stays_with_what_it_was_typed_for(tmp_path):
    fleet = fleet_of({"A": ([1, 2], 5), "B": ([3], 5)}, columns={"part": ["hose", "belt", "", "hose", ""]})
    whole = Project.of(fleet).with_settings("overhaul", {"pm_cost": 9000.0, "level": 0.9})
    assert narrowed(whole, systems=("A",)).settings_of("overhaul")["pm_cost"] == 9000

    hose = narrowed(whole, parts=("hose",))
    assert hose.settings_of("overhaul") == {"pm_cost": None, "level": 0.9}
    assert hose.settings_of("summary")["pm_cost"] is None
    save(hose.with_settings("life", {"failure_cost": 80.0}), tmp_path / "plant.rocof")

    belt = narrowed(load(tmp_path / "plant.rocof"), parts=("belt",))
    assert belt.settings_of("life") == {"failure_cost": None}
    assert narrowed(belt, parts=("hose",)).settings_of("life") == {"failure_cost": 80}
    assert narrowed(belt).settings_of("overhaul") == {"pm_cost": 9000, "level": 0.9}

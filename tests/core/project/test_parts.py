from dataclasses import replace

from core.parts.rules import PartRule
from core.project.dataset import Dataset, Revision
from core.project.file import load, save
from core.project.filters import matching
from core.project.project import Project
from core.project.reloading import carry_over
from core.selection.selection import Selection
from tests.core.parts.orders import fleet_of_orders, parts_in_order
from tests.samples import fleet_of_rows

RULES = (PartRule("hooter", part="horn"),)


def test_a_part_keeps_its_own_work_and_general_services():
    events = ["failure", "failure", "failure", "failure", "pm", "pm", "pm", "end"]
    texts = ["hose", "horn", "hose", "horn", "Replace hoses", "Check horn", "500 hr service", ""]
    fleet = fleet_of_rows(
        [("A", day + 1, event) for day, event in enumerate(events)], columns={"description": texts}
    )
    chosen = Selection(parts=("hose",))
    data = Dataset(Revision(fleet, filter=chosen))
    assert data.fleet.time.tolist() == [1, 3, 5, 7, 8]
    assert data.sheet.time[matching(data.sheet, chosen)[1]].tolist() == [1, 3, 5, 7, 8]
    assert data.fleet.exposure == 8


def test_one_system_has_the_names_that_the_whole_fleet_taught():
    fleet = fleet_of_orders(["hose", "hose", "horn", "horn"], systems=("A", "B"))
    assert parts_in_order(Dataset(Revision(fleet, filter=Selection(systems=("A",)))).named()) == [
        "hose",
        "horn",
    ]


def test_rules_and_the_chosen_part_are_saved(tmp_path):
    revision = Revision(
        fleet_of_orders(["hose", "horn"] * 2), filter=Selection(parts=("hooter",)), part_rules=RULES
    )
    save(Project(Dataset(revision)), tmp_path / "parts.rocof")
    opened = load(tmp_path / "parts.rocof").data
    assert replace(opened.revision, imported=revision.imported) == revision
    assert parts_in_order(opened.fleet) == ["hooter"] * 2


def test_rules_carry_over_to_a_newer_export():
    old = Revision(fleet_of_orders(["hose", "horn"] * 2), part_rules=RULES)
    newer = carry_over(old, fleet_of_orders(["hose", "horn", "hose", "horn", "Fix the HORNS"]))
    assert parts_in_order(Dataset(newer.revision).fleet) == ["hose", "hooter", "hose", "hooter", "hooter"]

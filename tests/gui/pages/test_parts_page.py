import pytest
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QMessageBox

from core.importing.recipe import Recipe, load_recipe
from core.parts.rules import PartRule
from core.project.file import load, save
from core.project.project import Project
from gui.pages.parts.page import ByPartPage
from gui.pages.parts.rules import RuleDialog
from gui.workspace import Workspace
from tests.core.parts.orders import fleet_of_orders, planted_fleet
from tests.samples import fleet_of

ORDERS = ["oil pump", "pump", "Pump leak", "hose", "hoses", "pipe", "<b>pipe</b>"]


@pytest.fixture
def page_of(show, settle):
    def opened(fleet):
        workspace = Workspace()
        workspace.open_project(
            Project.of(fleet, Recipe().to_json()).with_settings("parts", {"forecast": False})
        )
        return settle(show(ByPartPage(workspace)))

    return opened


@pytest.fixture
def answer(monkeypatch):
    """Fill in the next dialog as the user would."""

    def give(into=None, word=""):
        def fill(dialog):
            dialog.word.setText(word)
            if into is not None:
                dialog.into.setEditText(into)
            return dialog.buttons.buttons()[0].isEnabled()

        monkeypatch.setattr(RuleDialog, "exec", fill)

    return give


def counts(page):
    return {part["name"]: part["failures"] for part in page.section.values["parts"]}


def test_a_click_narrows_the_other_pages_and_not_this_one(page_of):
    page = page_of(planted_fleet())
    section, view = page.section, page.results.charts.view
    area = view.canvas.shown
    view.pick_at(view.canvas.box.scenePos() + QPointF(20, area.y_scale * (2 - area.y[0])))
    assert (page.workspace.fleet.failure_count, page.orders.title.text()) == (170, "hose: 170 failures")
    assert (page.section, page.runner.busy, page.results.is_stale) == (section, False, False)
    # A report on the narrowed data must not take this page's section for its own.
    assert not page.workspace.is_current("parts")
    page.orders.clear_button.click()
    assert (page.orders.isVisible(), page.workspace.is_current("parts")) == (False, True)


def test_a_cell_of_the_heat_map_chooses_its_system_too(page_of, settle):
    page = page_of(planted_fleet())
    page.results.charts.picked.emit("hose", "L4")
    assert (page.workspace.fleet.names, len(page.orders.view.table.rows)) == (("L4",), 90)
    assert counts(settle(page))["gearbox"] == 12
    assert not page.results.is_stale


def test_renaming_merging_splitting_and_moving_are_undone_in_turn(page_of, settle, answer, tmp_path):
    page = page_of(fleet_of_orders(ORDERS))
    first = counts(page)
    page.rules.part.pick("pipe")
    answer("Hose")
    page.orders.rename_button.click()
    assert (counts(settle(page)), page.orders.title.text()) == ({"hose": 4, "pump": 3}, "hose: 4 failures")
    page.orders.view.selectRow(0)
    answer("(no part named)")
    page.orders.move_button.click()
    assert (counts(settle(page))[None], page.orders.title.text()) == (1, "hose: 3 failures")
    page.results.row_clicked.emit("parts", 1)
    answer(word="oil")
    page.orders.split_button.click()
    assert counts(settle(page)) == {"hose": 3, "pump": 2, "oil pump": 1, None: 1}

    page.save_recipe(tmp_path / "next.json")
    assert load_recipe(tmp_path / "next.json").part_rules == (
        PartRule("Hose", part="pipe"),
        PartRule("", description="<b>pipe</b>"),
        PartRule("oil pump", part="pump", word="oil"),
    )
    page.rules.list.setCurrentRow(0)
    page.rules.remove_button.click()
    assert counts(settle(page))["pipe"] == 1
    page.workspace.undo_stack.setIndex(0)
    assert (counts(settle(page)), page.workspace.project.recipe["part_rules"]) == (first, [])


def test_a_rule_that_moves_nothing_is_refused(page_of, answer, monkeypatch):
    page, told = page_of(fleet_of_orders(ORDERS)), []
    monkeypatch.setattr(QMessageBox, "exec", lambda box: told.append(box.informativeText()))
    page.rules.part.pick("pump")
    answer(word="water")
    page.orders.split_button.click()
    assert (told[0].startswith("No order would move"), page.rules.list.count()) == (True, 0)


def test_data_without_parts_offers_nothing_to_click(page_of):
    page = page_of(fleet_of({"A": ([1], 2)}))
    assert "Add a column" in page.section.findings[0].detail
    assert not (page.rules.isVisible() or page.orders.isVisible())


def test_one_click_makes_a_frequent_word_a_part(page_of, settle):
    page = page_of(fleet_of_orders(["hose leaking"] * 2 + ["Frobnitz jammed"] * 3))
    (offered,) = (button for button in page.rules.candidates if button.isVisible())
    assert offered.text() == "frobnitz"
    offered.click()
    assert counts(settle(page)) == {"frobnitz": 3, "hose": 2}
    assert not offered.isVisible()
    assert Recipe.from_json(page.workspace.project.recipe).part_rules == (PartRule.accepting("frobnitz"),)


def test_an_action_is_corrected_and_kept(page_of, settle, tmp_path):
    page = page_of(fleet_of_orders(["Replace pump", "Pump gone", "Pump gone", "hose"]))
    page.rules.part.pick("pump")

    def actions():
        return [row[-1] for row in page.orders.view.table.rows]

    assert actions() == ["Not told", "Not told", "Replacement"]
    page.orders.view.selectRow(0)
    page.orders.mark_button.menu().actions()[0].trigger()
    assert settle(page).section.values["parts"][0]["replacements"] == 3
    assert actions() == ["Replacement"] * 3
    assert page.rules.list.item(0).text() == "Count “Pump gone” as replacements"
    rules = (PartRule("", description="Pump gone", action="replacement"),)
    page.save_recipe(tmp_path / "next.json")
    assert load_recipe(tmp_path / "next.json").part_rules == rules
    save(page.workspace.project, tmp_path / "kept.rocof")
    assert load(tmp_path / "kept.rocof").data.revision.part_rules == rules

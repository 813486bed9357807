import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QInputDialog

from core.examples import EXAMPLES
from gui.pages.assets import AssetsPage
from gui.pages.parts import PartsPage
from gui.workspace import Workspace


@pytest.fixture(scope="module")
def quarry():
    return next(it.load() for it in EXAMPLES if it.key == "plant")


@pytest.fixture
def workspace(quarry):
    workspace = Workspace()
    workspace.open_fleet(quarry)
    return workspace


@pytest.fixture
def page(workspace, show, settle):
    return settle(show(AssetsPage(workspace)))


def column(view, title):
    place = [it.title for it in view.table.columns].index(title)
    return [view.model().index(row, place).data() for row in range(view.model().rowCount())]


def test_search_sort_and_one_assets_orders(page):
    table = page.register.view
    page.register.search.setText("crusher qry-")
    table.sortByColumn(1, Qt.SortOrder.DescendingOrder)
    assert (column(table, "Tag"), page.register.count.text()) == (
        ["CR-301", "CR-201", "CR-101"],
        "3 of 330 assets",
    )
    table.selectRow(2)
    failures = int(column(table, "Failures")[2])
    assert page.asset.title.text().startswith(f"Cone crusher 1 (CR-101): {failures} failures")
    assert column(page.asset.orders, "Work").count("Failure") == failures
    page.asset.only_button.click()
    assert page.workspace.fleet.names == ("CR-101",)


def test_places_roll_up_by_level_and_open(page, settle):
    page.register.choose("places")
    page.register.level.setValue(2)
    table = settle(page).register.view
    assert sorted(column(table, "Place")) == ["QRY-CRUSH", "QRY-LOAD", "QRY-WASH"]
    place = table.table.rows[1][0]
    table.row_activated.emit(1)
    assert [it.startswith(place) for it in column(table, "Place")] == [True] * 110
    page.register.all_button.click()
    assert len(table.table.rows) == 330


def test_kinds_are_merged_and_that_is_undone(page, settle, monkeypatch):
    monkeypatch.setattr(QInputDialog, "getItem", lambda *_: ("Pump ", True))
    page.register.choose("kinds")
    table = page.register.view
    assert not page.kind_button.isEnabled()
    table.selectRow(column(table, "Kind").index("Fan"))
    page.kind_button.click()
    sizes = dict(zip(column(settle(page).register.view, "Kind"), column(table, "Assets"), strict=True))
    assert (sizes["Pump"], "Fan" in sizes) == ("72", False)
    page.workspace.undo_stack.undo()
    assert "Fan" in column(settle(page).register.view, "Kind")


def test_a_row_of_the_pareto_narrows_the_data(workspace, show, settle):
    parts = PartsPage(workspace)
    parts.bring_forward("pareto")
    page = show(parts).by_column
    page.change(of="Crew")
    crew, failures, *_ = settle(page).section.tables[0].rows[1]
    page.results.row_activated.emit("by-column", 1)
    assert workspace.fleet.failure_count == failures
    assert [it["name"] for it in settle(page).section.values["groups"]] == [crew]

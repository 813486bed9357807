"""Expected values are read off `tests.core.project.samples.ROWS`."""

import io

import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel

import core
from core.selection.selection import Condition, Selection
from gui.pages.data import page as data_page
from gui.pages.data.table import _EventsModel
from gui.results import TableView
from gui.window import main_window
from tests.gui.window.conftest import cell, column
from tests.samples import fleet_of

AGE = "Age (days)"
AGES = ["10", "20", "30", "50", "15", "15", "40", "60"]
PLAIN = Qt.KeyboardModifier.NoModifier


def sort(table, title, order=Qt.SortOrder.AscendingOrder):
    table.sortByColumn(cell(table, 0, title).column(), order)


def test_the_table_shows_the_events_as_read(data):
    assert data.finding.text() == (
        "The analyses use 4 failures and 1 preventive job on 3 assets, watched for 145 days in all."
    )
    assert column(data.events, AGE) == AGES
    assert column(data.events, "Asset")[::7] == ["=1+1", "泵3"]
    assert column(data.events, "Date")[:2] == ["2024-01-11", "2024-01-21"]
    assert column(data.events, "Cost")[:3] == ["100", "", "250.5"]
    assert column(data.systems, "Failures") == ["2", "2", "0"]


def test_import_notes_account_for_every_row(data):
    texts = [label.text() for label in data.notes.findChildren(QLabel)]
    assert {"pumps.csv: 11 rows read, 8 used and 3 left out.", "A note from <b>import</b>."} <= set(texts)
    assert data.notes.findChild(TableView).table.rows == (("Inspection", 3, "3, 7, 9"),)


def test_sorting_puts_empty_cells_last_and_an_edit_reaches_the_row_that_is_shown(window, data, user):
    sort(data.events, "Mode")
    assert column(data.events, "Mode") == ["motor"] * 2 + ["seal"] * 2 + [""] * 4
    sort(data.events, "Cost", Qt.SortOrder.DescendingOrder)
    assert column(data.events, "Cost")[:5] == ["250.5", "100", "90", "80", ""]
    user.type_cell(data.events, 0, "Cost", "85,5")
    assert window.workspace.fleet.columns["cost"][2] == 85.5
    assert data.events.currentIndex().data() == "85.5"


def test_selecting_everything_asks_only_about_the_rows_in_sight(request, window, monkeypatch):
    asked, usual = set(), _EventsModel.flags
    monkeypatch.setattr(
        _EventsModel, "flags", lambda self, index: asked.add(index.row()) or usual(self, index)
    )
    data = request.getfixturevalue("data")  # Qt notes a model's methods when it first calls them.
    window.workspace.open_fleet(fleet_of({"A": (range(1, 5001), 5001)}))
    data.events.selectAll()
    window.grab()
    assert data.events.selected_rows().size == 5001
    assert 0 < len(asked) < 100


def test_names_sort_naturally(window, data):
    window.workspace.open_fleet(fleet_of({f"P-{number}": ([], 5) for number in (1, 2, 10)}))
    window.show_page("data")
    sort(data.systems, "Asset", Qt.SortOrder.DescendingOrder)
    assert column(data.systems, "Asset") == ["P-10", "P-2", "P-1"]


@pytest.mark.parametrize("is_large", [False, True])
def test_editing_adding_and_excluding_are_undone_and_redone(
    window, data, user, qtbot, settle, monkeypatch, is_large
):
    if is_large:
        for module in (data_page, main_window):
            monkeypatch.setattr(module, "QUICK_ROWS", 0)
    user.type_cell(data.events, 0, AGE, "25")
    settle(window)
    qtbot.keyClicks(data.entry.system, "P-2")
    qtbot.keyClicks(data.entry.age, "3")
    qtbot.keyClick(data.entry.age, Qt.Key.Key_Return)
    assert cell(settle(window).page("data").events, data.events.currentIndex().row(), AGE).data() == "3"
    data.events.setFocus()
    data.events.selectRow(0)
    user.press(window, Qt.Key.Key_Delete, PLAIN)
    settle(window)
    edited = ["20", "25", "30", "50", "3", "15", "15", "40", "60"]
    assert column(data.events, AGE) == edited
    assert column(data.events, "Your change")[:5] == ["Excluded", "Edited", "", "", "Added"]
    assert (window.workspace.fleet.failure_count, window.workspace.fleet.pm_count) == (5, 0)

    for _ in range(3):
        user.press(window, Qt.Key.Key_Z)
    assert (column(settle(data).events, AGE), window.isWindowModified()) == (AGES, False)
    for _ in range(3):
        user.press(window, Qt.Key.Key_Y)
    assert column(settle(data).events, AGE) == edited
    data.events.selectAll()
    data.include_button.click()
    assert window.workspace.fleet.pm_count == 1


def test_the_kind_of_event_is_chosen_from_a_list(window, data, qtbot):
    data.events.edit(index := cell(data.events, 0, "Event"))
    qtbot.keyClick(data.events.indexWidget(index), Qt.Key.Key_Down)
    qtbot.waitUntil(lambda: window.workspace.fleet.pm_count == 2)


@pytest.mark.parametrize(
    ("title", "text", "words"),
    [
        (AGE, "soon", "“soon” is not a number"),
        (AGE, "99", "after its end at 50"),
        ("Cost", "1,250", "Type 1250 or 1.25."),
        ("Asset", "P-9", "no asset “P-9”"),
    ],
)
def test_a_bad_entry_is_explained_and_changes_nothing(window, data, user, title, text, words):
    before = window.workspace.project
    user.type_cell(data.events, 0, title, text)
    assert words in data.notice.text()
    assert (window.workspace.project, window.workspace.undo_stack.count()) == (before, 0)


def test_systems_are_edited_in_their_own_table(window, data, user, qtbot):
    data.tabs.setCurrentIndex(1)
    user.type_cell(data.systems, 0, "End age (days)", "70")
    user.type_cell(data.systems, 0, "Entry age (days)", "2")
    for row, title in ((0, "Retired"), (1, "Use")):
        data.systems.setCurrentIndex(cell(data.systems, row, title))
        qtbot.keyClick(data.systems, Qt.Key.Key_Space)
        qtbot.wait(10)
    fleet = window.workspace.fleet
    assert (fleet.names, fleet.entry[0], fleet.end[0], fleet.retired[0]) == (("=1+1", "泵3"), 2, 70, True)


def test_the_tables_follow_the_filter(window, data):
    window.filter_bar.select(Selection(modes=("seal",), where=(Condition("site", "=", ("south",)),)))
    assert column(data.events, AGE) == ["15", "40", "60"]
    assert data.count.text() == "Showing the 3 of 8 rows that pass the filter."
    window.filter_bar.select(Selection(to_age=30, from_date="2024-01-26"))
    assert column(data.events, AGE) == ["30", "15", "15"]


def test_copied_cells_are_never_formulas(window, data, user):
    data.events.setFocus()
    data.events.selectRow(2)
    user.press(window, Qt.Key.Key_C)
    header, line = QApplication.clipboard().text().splitlines()
    cells = dict(zip(header.split("\t"), line.split("\t"), strict=True))
    assert (cells["Asset"], cells[AGE], cells["Event"]) == ("'=1+1", "30", "Failure")


def test_what_describes_an_event_comes_first_and_can_be_corrected(window, data, user, qtbot):
    text = "system,time,event,site,downtime,description\nA,5,failure,N,0.5,Leak\nA,9,end,N,,\n"
    window.workspace.open_fleet(core.read(pd.read_csv(io.StringIO(text)), unit="days"))
    qtbot.waitUntil(lambda: column(data.events, "Asset") == ["A", "A"])
    places = [cell(data.events, 0, title).column() for title in ("Description", "Downtime (hours)", "site")]
    assert places == sorted(places)
    assert column(data.events, "Downtime (hours)") == ["12", ""]
    user.type_cell(data.events, 0, "Downtime (hours)", "3")
    qtbot.waitUntil(lambda: window.workspace.fleet.columns["downtime"][0] == 0.125)

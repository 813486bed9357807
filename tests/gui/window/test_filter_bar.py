"""Expected values are counted by hand in `tests.core.selection.orders.EXPORT`."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QInputDialog, QLabel

from core.project.project import Project
from core.selection.selection import Condition, Selection
from gui.window.condition_dialog import ConditionDialog
from tests.core.selection.orders import orders
from tests.gui.window.conftest import column
from tests.samples import fleet_of


@pytest.fixture
def bar(window):
    window.workspace.opened.disconnect()
    window.workspace.open_fleet(orders())
    window.show_page("data")
    return window.filter_bar


@pytest.fixture
def add(bar, qtbot, monkeypatch):
    """Goes through the dialog, and gives its complaint."""

    def added(header, test, *values, search=""):
        said = []

        def fill(dialog):
            dialog.show()
            dialog.column.pick(header)
            dialog.test.pick(test)
            qtbot.keyClicks(dialog.picker.search, search)
            cells = dialog.picker.list
            for value in values:
                if dialog.picker.isVisible():
                    (item,) = cells.findItems(f"{value}  (", Qt.MatchFlag.MatchStartsWith)
                    centre = cells.visualItemRect(item).center()
                    qtbot.mouseClick(cells.viewport(), Qt.MouseButton.LeftButton, pos=centre)
                else:
                    qtbot.keyClicks(dialog.value, value)
            dialog.apply_button.click()
            said.append(dialog.problem.text())
            dialog.close()

        monkeypatch.setattr(ConditionDialog, "exec", fill)
        bar.add_button.click()
        return said[0]

    return added


def test_conditions_combine_reach_the_table_and_are_removed_and_undone(window, bar, add, user):
    assert (add("Crew", "=", "B"), add("Price", ">", "600"), add("Raised", "last", "6")) == ("", "", "")
    assert window.statusBar().findChild(QLabel).text() == "4 assets, 2 of 6 failures"
    assert [it for it in column(window.page("data").events, "Cost") if it] == ["700", "900"]
    assert [chip.words for chip in bar.chips] == [
        "Crew is “B”",
        "Price is over 600",
        "the last 6 months of the records",
    ]
    add("Text", "~", "BELT")
    assert window.workspace.fleet.failure_count == 1
    bar.chips[2].click()
    assert window.workspace.fleet.failure_count == 2
    bar.end_button.click()
    assert (window.workspace.fleet.failure_count, bar.chips, bar.end_button.isVisible()) == (6, [], False)
    user.press(window, Qt.Key.Key_Z)
    assert len(bar.chips) == 3


def test_ticks_amend_the_condition_that_is_there_and_a_refusal_changes_nothing(window, bar, add):
    add("Tag", "=", "P-1")
    add("Tag", "=", "P-2")
    assert bar.selection == Selection(systems=("P-1", "P-2"))
    assert "No asset is left" in add("Make", "=", "Bolt")
    assert "Did you mean “bearing”" in add("Text", "~", "baering")
    assert "is not a date" in add("Raised", ">=", "26/01/2023")
    assert window.workspace.fleet.names == ("P-1", "P-2")


def test_one_of_very_many_systems_is_found_by_typing(window, bar, add):
    window.workspace.open_fleet(fleet_of({f"S{number}": ([], 5) for number in range(900)}))
    add("system", "=", "S899", search="s899")
    assert window.workspace.fleet.names == ("S899",)
    window.workspace.open_project(Project.of(orders()), ask=False)
    assert not bar.chips


def test_a_view_is_saved_chosen_and_deleted(window, bar, add, user, monkeypatch):
    def trigger(text):
        bar.list_views()
        next(action for action in bar.views.actions() if action.text().startswith(text)).trigger()

    monkeypatch.setattr(QInputDialog, "getText", lambda *_: ("R&D", True))
    add("Make", "=", "Bolt")
    trigger("Save")
    bar.end_button.click()
    trigger("R&&D")
    assert (window.workspace.fleet.system_count, bar.views_button.text()) == (2, "View: R&&D")
    trigger("Delete")
    assert bar.views_button.text() == "Views"
    user.press(window, Qt.Key.Key_Z)
    assert (bar.views_button.text(), window.current.key) == ("View: R&&D", "data")


def test_many_long_conditions_keep_to_one_line_of_a_small_window(window, bar, qtbot):
    height = bar.sizeHint().height()
    bar.select(Selection(where=tuple(Condition("Text", "!~", (f"{n} " * 80,)) for n in range(8))))
    window.resize(1366, 700)
    qtbot.wait(10)
    assert (window.width(), bar.height()) == (1366, height)

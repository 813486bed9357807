import numpy as np
import openpyxl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QLineEdit

from core.project import file
from gui.pages.plan import PlanPage
from gui.workspace import Workspace
from tests.samples import fleet_of
from tests.worn_parts import Worn, log_of_parts

PLANNED, LEAD_TIME = 1, 4


@pytest.fixture
def page(show, settle):
    workspace = Workspace()
    parts = Worn("=bearing<b>", 3, 200.0), Worn("sensor", 1, 200.0)
    workspace.open_fleet(log_of_parts(parts, np.random.default_rng(1)))
    return settle(show(PlanPage(workspace)))


def begin_typing(qtbot, tab, row, column, text):
    tab.sheet.setCurrentIndex(tab.sheet.index_of(row, column))
    qtbot.keyClick(tab.sheet, Qt.Key.Key_Return)
    editor = tab.sheet.indexWidget(tab.sheet.currentIndex())
    qtbot.keyClicks(editor, text)
    return editor


def type_in(qtbot, *where):
    qtbot.keyClick(begin_typing(qtbot, *where), Qt.Key.Key_Return)
    qtbot.wait(1)


def test_a_typed_cost_gives_an_interval_and_can_be_taken_back(page, qtbot, settle):
    tab = page.service
    assert tab.section.values["parts"][0]["verdict"] == "cannot tell"
    type_in(qtbot, tab, "=bearing<b>", PLANNED, "100")
    assert settle(tab).section.values["parts"][0]["verdict"] == "too seldom"
    assert tab.sheet.currentIndex() == tab.sheet.index_of("=bearing<b>", PLANNED)
    tab.sheet.take_back()
    assert settle(tab).section.values["parts"][0]["interval"] is None


@pytest.mark.parametrize("text", ["-3", "soon"])
def test_a_bad_cell_is_named_and_changes_nothing(page, qtbot, settle, text):
    page.bring_forward("spares")
    type_in(qtbot, settle(page.spares), "sensor", LEAD_TIME, text)
    assert page.spares.problem.text().startswith("“Lead time” of “sensor”")
    assert page.spares.settings.edits == ()


def test_typing_survives_the_answer_to_the_edit_before(page, qtbot, settle):
    tab = page.service
    tab.change(planned_cost=100.0)
    begin_typing(qtbot, tab, "sensor", PLANNED, "4")
    editor = settle(tab).sheet.indexWidget(tab.sheet.currentIndex())
    assert isinstance(editor, QLineEdit)
    qtbot.keyClicks(editor, "2\r")
    qtbot.wait(1)
    assert tab.settings.edits == (("sensor", "planned_cost", 42),)


def test_pasted_cells_are_kept_in_the_project_and_reach_the_spares(page, settle, tmp_path):
    tab = page.service
    tab.sheet.setCurrentIndex(tab.sheet.index_of("=bearing<b>", PLANNED))
    QGuiApplication.clipboard().setText("100\t900\n5\t6\n")
    tab.sheet.paste()
    file.save(settle(tab).workspace.project, tmp_path / "plant.rocof")
    tab.workspace.open_project(file.load(tmp_path / "plant.rocof"), ask=False)
    assert [value for *_, value in tab.settings.edits] == [100, 900, 5, 6]
    page.bring_forward("spares")
    ratios = {row["part"]: row["plan_ratio"] for row in settle(page.spares).section.values["spares"]}
    assert ratios["sensor"] == 1 < ratios["=bearing<b>"]
    page.spares.change(all_replaced=True)
    assert tab.settings.all_replaced


def test_the_spreadsheet_holds_the_table_as_text(page, tmp_path):
    page.service.export(tmp_path / "plan.xlsx")
    cell = openpyxl.load_workbook(tmp_path / "plan.xlsx")["service-plan"]["A2"]
    assert (cell.value, cell.data_type) == ("=bearing<b>", "s")


def test_data_without_parts_opens_on_the_overhaul(page, qtbot):
    page.service.workspace.open_fleet(fleet_of({"a": ([2.0, 5.0, 7.0], 10)}))
    assert page.overhaul.isVisible()
    page.to_table.click()
    assert page.service.isVisible()

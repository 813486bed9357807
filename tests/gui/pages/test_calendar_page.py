import numpy as np
from PySide6.QtCore import Qt

from gui.pages.calendar import CalendarPage
from gui.workspace import Workspace
from tests.dated_fleets import Site


def test_choosing_a_period_and_marking_a_change(show, settle, qtbot):
    workspace = Workspace()
    workspace.open_fleet(Site().draw(np.random.default_rng(0))[0])
    page = settle(show(CalendarPage(workspace)))
    page.form.editors["period"].control.pick("year")
    assert settle(page).results.charts.current.title == "Failures by year"
    mark = page.form.editors["change"].control
    qtbot.keyClicks(mark, "2020-06-01")
    qtbot.keyClick(mark, Qt.Key.Key_Return)
    assert settle(page).results.charts.current.key == "change"
    assert "1 June 2020" in page.section.findings[0].headline

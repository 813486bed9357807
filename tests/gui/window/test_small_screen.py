"""On a laptop's screen, without scrolling."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu

from core.project.project import Project
from tests.core.selection.orders import orders


@pytest.fixture
def small(window, settle, qtbot):
    def visit(key):
        window.show_page(key)
        settle(window)
        qtbot.wait(20)
        return window.page(key).results

    window.showNormal()
    window.resize(1366, 768)
    window.workspace.open_fleet(orders())
    return visit


@pytest.mark.parametrize("key", ["trends", "forecast"])
def test_the_first_rows_of_the_table_are_in_sight(small, key):
    results = small(key)
    rows = results.tables.view.viewport()
    room = results.height() - rows.mapTo(results, QPoint()).y()
    assert room >= 3 * results.tables.view.rowHeight(0)
    assert results.charts.view.height() >= 230


def test_a_tab_that_does_not_fit_is_in_a_menu(small):
    charts = small("trends").charts
    assert charts.more_button.isVisible()
    last = charts.findChild(QMenu, options=Qt.FindChildOption.FindDirectChildrenOnly).actions()[-1]
    title = last.text()
    last.trigger()
    assert charts.current.title == title


def test_a_new_file_starts_at_the_top(window, small):
    bar = small("trends").scroller.verticalScrollBar()
    bar.setValue(bar.maximum())
    assert bar.value() > 0
    window.workspace.open_project(Project.of(orders()), ask=False)
    assert small("trends").scroller.verticalScrollBar().value() == 0

"""The window by keyboard alone."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QPushButton

from core.project.project import Project
from gui.pages.parts.rules import RuleDialog
from gui.wizard import ImportWizard
from tests.core.parts.orders import planted_fleet
from tests.fleets import poisson_fleet

Key, PLAIN, SHIFT = Qt.Key, Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier


@pytest.fixture
def parts(window, user, settle):
    window.resize(1366, 768)
    window.workspace.opened.disconnect()
    window.workspace.open_project(Project.of(planted_fleet()).with_settings("parts", {"forecast": False}))
    window.show_page("parts")
    user.activate(settle(window))
    window.sidebar.setFocus()
    return window.page("parts").by_part


@pytest.fixture
def press(window, user):
    def pressed(key, modifier=PLAIN):
        user.press(window, key, modifier)
        return QApplication.focusWidget()

    return pressed


def tab_to(press, wanted):
    assert any(press(Key.Key_Tab) is wanted for _ in range(40))


def test_tab_follows_the_page_and_keeps_the_focus_in_sight(window, parts, press, settle):
    parts.choose(parts=("hose",))
    settle(window)
    stops = []
    while (stop := press(Key.Key_Tab)) is not window.sidebar:
        assert not stop.visibleRegion().isEmpty()
        stops.append(stop)
    orders, results = parts.orders, parts.results
    wanted = [
        window.filter_bar.end_button,
        parts.rules.part,
        results.tables.view,
        results.charts.view,
        orders.clear_button,
        orders.rename_button,
        orders.view,
        results.methods.button,
    ]
    assert [stop for stop in stops if stop in wanted] == wanted
    assert [press(Key.Key_Tab, SHIFT) for _ in stops] == stops[::-1]


def test_tab_goes_through_the_summarys_links_in_the_order_of_the_page(window, press, settle):
    window.workspace.open_fleet(poisson_fleet(np.random.default_rng(0), [3.0] * 4, shape=2.5))
    page = settle(window).page("summary")
    links = [it for it in page.findChildren(QPushButton) if it.isVisible() and it.accessibleDescription()]
    links.sort(key=lambda link: link.mapTo(page, link.rect().center()).y())
    tab_to(press, page.pdf_button)
    stops = [press(Key.Key_Tab) for _ in range(len(links) + 4)]
    assert [stop for stop in stops if isinstance(stop, QPushButton)] == links and len(links) > 3


def test_tab_leaves_a_page_with_tabs_again(window, data, press):
    tab_to(press, data.tabs.tabBar())
    assert press(Key.Key_Tab) is data.events
    tab_to(press, window.sidebar)


def test_tab_in_the_wizard_goes_from_the_present_step_to_its_fields_and_then_the_preview(show, settle, user):
    wizard = settle(show(ImportWizard(text="Unit,Hours\nA,10\nA,25\nB,40\n")))
    wizard.go_to(wizard.columns)
    user.activate(wizard)
    wizard.import_button.setFocus()
    stops = []
    for _ in range(5):
        user.press(wizard, Key.Key_Tab, PLAIN)
        stops.append(QApplication.focusWidget().accessibleName() or QApplication.focusWidget().text())
    assert stops == ["2  Columns", "The file has", "Unit", "Hours", "Rows to show"]


def test_arrows_turn_from_chart_to_chart(parts, press):
    tab_to(press, parts.results.charts.view)
    first = press(Key.Key_Tab, SHIFT)
    second = press(Key.Key_Right)
    assert (second is first, second.isChecked()) == (False, True)
    assert parts.results.charts.current.title == second.text()


def test_a_chart_shows_that_it_has_the_focus(parts, press):
    chart = parts.results.charts.view
    before = chart.grab().toImage()
    tab_to(press, chart)
    assert chart.grab().toImage() != before


def test_a_part_is_chosen_and_renamed_and_the_filter_ended(window, parts, press, settle, qtbot, monkeypatch):
    def rename(dialog):
        qtbot.keyClicks(dialog.into, "pipe")
        return True

    monkeypatch.setattr(RuleDialog, "exec", rename)
    everything = window.workspace.fleet.failure_count
    tab_to(press, parts.rules.part)
    press(Key.Key_H)
    assert parts.orders.title.text() == "hose: 170 failures"
    tab_to(press, parts.orders.rename_button)
    press(Key.Key_Space)
    assert settle(parts).orders.title.text() == "pipe: 170 failures"
    window.show_page("calendar")
    tab_to(press, window.filter_bar.end_button)
    press(Key.Key_Space)
    assert (window.workspace.fleet.failure_count, window.filter_bar.end_button.isVisible()) == (
        everything,
        False,
    )
    press(Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert (window.workspace.fleet.failure_count, window.current.key) == (170, "trends")

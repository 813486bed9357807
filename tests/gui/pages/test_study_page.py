import pytest

import core
from gui.pages.study import StudyPage
from gui.workspace import Workspace


@pytest.fixture
def page(show, settle):
    page = show(StudyPage(Workspace()))
    assert page.blank_button.isVisible()
    page.blank_button.click()
    return settle(page)


def pick(page, name, value):
    page.form.editors[name].control.pick(value)


def test_a_study_needs_no_file(page, settle):
    assert page.workspace.fleet.provenance.name == "Simulated fleet"
    assert not page.blank_button.isVisible()
    page.change(runs=3, rivals=())
    page.run_button.click()
    assert settle(page).section.values["estimates"]["theta"]["truth"] == 0.5


def test_the_form_follows_the_source_and_the_model(page):
    pick(page, "model", "mai")
    assert (list(dict(page.settings.values)), page.settings.memory) == (
        ["shape", "scale", "frailty_variance"],
        3,
    )
    pick(page, "source", "series")
    shown = {name for name, editor in page.form.editors.items() if editor.isVisible()}
    assert {"components", "lowest_shape"} <= shown
    assert not {"model", "values", "intervals"} & shown
    page.change(length=50.0)
    pick(page, "failures", 15)
    assert (page.settings.length, page.settings.failures) == (None, 15)


def test_a_fleet_can_be_saved_and_opened(page, settle, tmp_path):
    pick(page, "systems", 8)
    page.save_fleet(tmp_path / "fleet.csv")
    settle(page).open_button.click()
    opened = settle(page).workspace.fleet
    assert opened.system_count == 8
    assert core.read(tmp_path / "fleet.csv").time == pytest.approx(opened.time)


def test_a_fleet_that_cannot_be_drawn_loses_nothing(page, settle):
    before = page.workspace.fleet
    page.change(values=(("theta", 7.0),))
    page.open_button.click()
    assert settle(page).workspace.fleet is before
    assert page.refusal.isVisible()


def test_cancelling_stops_a_long_study(page, qtbot):
    page.change(runs=100_000, intervals=(), rivals=(), tests=False)
    page.run_button.click()
    qtbot.waitUntil(lambda: page.section is not None, timeout=60_000)
    page.runner.cancel()
    assert 0 < page.section.values["runs"] < 100_000
    assert page.run_button.isEnabled()

import numpy as np

from core.estimation.maintenance.simulation import simulate
from core.examples.turbines import MECHANISMS
from gui.pages.maintenance import MaintenancePage
from gui.workspace import Workspace
from tests.samples import fleet_of, fleet_of_rows


def test_the_settings_reach_the_fit(show, settle):
    workspace = Workspace()
    workspace.open_fleet(simulate(MECHANISMS, np.full(25, 20_000), 8000))
    page = MaintenancePage(workspace)
    page.change(intervals="wald")
    editors = settle(show(page)).form.editors
    assert [row[0] for row in page.section.table("quality").rows] == list(MECHANISMS)

    editors["plotted_system"].control.pick("7")
    assert "Drawn for 7 " in settle(page).section.chart("effective-age").caption

    editors["one_mechanism"].control.click()
    editors["baseline"].control.pick("constant")
    assert list(settle(page).section.values["parameters"]) == ["scale", "q", "p", "pi"]
    assert not editors["shared_q"].isVisible()


def test_plain_thin_data_is_told_what_it_lacks(show, settle):
    workspace = Workspace()
    workspace.open_fleet(fleet_of({"a": ([300, 521], 1200)}))
    page = settle(show(MaintenancePage(workspace)))
    assert page.section.findings[0].headline == "The data cannot say how good the maintenance is."
    assert not page.form.editors["unclassified"].isVisible()


def test_unobserved_time_is_the_first_note(show, settle):
    workspace, failures = Workspace(), [("a", age, "failure") for age in (30, 52, 95, 210, 260, 275)]
    pause = [("a", 100, "pause"), ("a", 200, "resume")]
    workspace.open_fleet(fleet_of_rows([*failures, *pause, ("a", 300, "end")]))
    first, *others = settle(show(MaintenancePage(workspace))).section.notes
    assert (first.code, first.about, len(others) > 1) == ("unobserved-time", "", True)

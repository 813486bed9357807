import numpy as np

from core.estimation.maintenance.simulation import simulate
from core.examples.turbines import MECHANISMS
from gui.pages.maintenance import MaintenancePage
from gui.workspace import Workspace
from tests.samples import fleet_of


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

from core.examples.cables import simulated_cables
from gui.pages.covariates import CovariatesPage
from gui.workspace import Workspace
from tests.samples import fleet_of


def test_the_settings_reach_the_fit(show, settle):
    workspace = Workspace()
    workspace.open_fleet(simulated_cables())
    page = settle(show(CovariatesPage(workspace)))
    editors = page.form.editors
    assert page.section.findings[0].headline.startswith("Ground “Wet” raises")
    assert not editors["eliminate_above"].isVisible()

    editors["eliminate"].control.click()
    assert settle(page).section.table("elimination").rows[0][1] == "supplier"
    assert editors["eliminate_above"].isVisible()

    editors["model"].control.pick("cox-pwp-gap")
    editors["pool_from"].control.pick(3)
    baselines = settle(page).section.chart("baselines").series
    assert [series.label for series in baselines] == ["failure 1", "failure 2", "failure 3+"]

    page.change(reference=(("ground", "Wet"),))
    assert settle(page).section.findings[0].headline.startswith("Ground “Dry” lowers")


def test_data_with_no_columns_can_still_use_its_history(show, settle):
    workspace = Workspace()
    workspace.open_fleet(fleet_of({"a": ([3, 5, 9], 12), "b": ([4, 11], 14), "c": ([1], 9)}))
    page = settle(show(CovariatesPage(workspace)))
    assert page.section is None
    page.change(covariates=("failure_number",))
    assert list(settle(page).section.values["parameters"]) == ["failure_number"]

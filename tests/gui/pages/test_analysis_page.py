from dataclasses import dataclass, replace

import pytest

from core.analyses.analysis import Analysis
from core.runtime.errors import InputError
from core.runtime.progress import checkpoint
from core.sections.blocks import Finding, Section
from gui.forms import Number
from gui.pages.analysis_page import AnalysisPage
from gui.workspace import Workspace
from tests.samples import fleet_of

ENDLESS = 99


@dataclass(frozen=True)
class Settings:
    cost: float = 2.0


@pytest.fixture
def runs():
    return []


@pytest.fixture
def workspace():
    workspace = Workspace()
    workspace.open_fleet(fleet_of({"A": ([1, 2, 3], 4)}))
    return workspace


@pytest.fixture
def page_of(workspace, runs):
    def stages(investigation, settings):
        runs.append(settings.cost)
        if settings.cost < 0:
            raise InputError("A cost cannot be negative.")
        yield Section("overview", "Costs", (Finding("Counting"),))
        while settings.cost == ENDLESS:
            checkpoint()
        yield Section(
            "overview", "Costs", (Finding(f"{settings.cost * investigation.fleet.failure_count:g}"),)
        )

    analysis = Analysis("overview", "Costs", Settings, stages)
    return lambda **options: AnalysisPage(workspace, analysis, [Number("cost", "Cost")], **options)


def headline(page):
    return page.results.section.findings[0].headline


def test_a_page_runs_only_while_shown_and_out_of_date(page_of, show, settle, workspace, runs):
    page = settle(page_of())
    assert runs == []
    assert headline(settle(show(page))) == "6"
    page.hide()
    page.change(cost=3)
    page.change(cost=5)
    page.show()
    assert (headline(settle(page)), runs) == ("15", [2, 5])
    workspace.open_fleet(fleet_of({"B": ([1], 4)}))
    assert headline(settle(page)) == "2"
    assert not page.results.is_stale


def test_a_stored_result_shows_without_a_refit(page_of, show, settle, runs):
    settle(show(page_of()))
    assert (headline(settle(show(page_of()))), runs) == ("6", [2])


def test_another_releases_result_says_so_until_it_is_updated(page_of, show, settle, workspace, runs):
    first = settle(show(page_of()))
    assert not first.notice.isVisible()
    first.hide()
    stored = replace(workspace.project.results["overview"], made_by="1.0.0")
    workspace.open_project(replace(workspace.project, results={"overview": stored}))
    page = settle(show(page_of()))
    assert (page.notice.text().startswith("Rocof 1.0.0 worked out"), runs) == (True, [2])
    page.update_button.click()
    assert (settle(page).notice.isVisible(), runs) == (False, [2, 2])


def test_undo_restores_the_field_and_the_result(page_of, show, settle, workspace):
    page = settle(show(page_of()))
    field = page.form.editors["cost"].control
    field.setText("4")
    field.commit()
    assert headline(settle(page)) == "12"
    workspace.undo_stack.undo()
    assert (field.text(), headline(settle(page))) == ("2", "6")


def test_a_refusal_shows_inline_over_the_faded_result(page_of, show, settle):
    page = settle(show(page_of()))
    page.change(cost=-1)
    assert settle(page).notice.text() == "A cost cannot be negative."
    assert page.results.is_stale
    page.change(cost=1)
    assert not settle(page).notice.isVisible()


def test_a_cancelled_run_says_so_and_is_neither_stored_nor_restarted(page_of, show, qtbot, workspace, runs):
    page = page_of()
    page.change(cost=ENDLESS)
    show(page)
    qtbot.waitUntil(lambda: page.section is not None and page.progress.isVisible())
    page.progress.cancel_button.click()
    page.hide()
    page.show()
    assert "stopped" in page.notice.text()
    assert (page.runner.busy, workspace.result("overview"), runs) == (False, None, [ENDLESS])


def test_a_slow_analysis_waits_for_its_button(page_of, show, settle, runs):
    page = settle(show(page_of(run_label="Run the study")))
    assert (page.empty.isVisible(), runs) == (True, [])
    page.form.editors["cost"].control.setText("3")
    page.run_button.click()
    assert headline(settle(page)) == "9"
    page.change(cost=4)
    assert "out of date" in settle(page).notice.text()
    page.update_button.click()
    assert (headline(settle(page)), runs) == ("12", [3, 4])


def test_without_data_the_page_leads_to_the_start(page_of, show, workspace, qtbot):
    page = show(page_of())
    workspace.open_project(None)
    with qtbot.waitSignal(workspace.page_requested) as signal:
        page.start_button.click()
    assert (signal.args, page.empty.isVisible(), page.runner.busy) == (["start"], True, False)

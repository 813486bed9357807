import threading
from dataclasses import replace

import pypdf
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QFileDialog

from core.analyses import overview
from core.report.settings import ReportSettings
from core.runtime.errors import InputError
from core.runtime.progress import checkpoint
from gui.pages.report import ReportPage
from gui.workspace import Workspace
from tests.gui.gallery import SECTION
from tests.reports import pumps


class Stages:
    """Stands in for the overview, counting its runs and waiting for `go`."""

    def __init__(self):
        self.runs, self.refusal, self.go = 0, "", threading.Event()
        self.go.set()

    def __call__(self, fleet, settings):
        self.runs += 1
        while not self.go.wait(0.005):
            checkpoint()
        if self.refusal:
            raise InputError(self.refusal)
        yield replace(SECTION, charts=SECTION.charts[:1])


@pytest.fixture
def stages(monkeypatch):
    monkeypatch.setattr(overview, "ANALYSIS", replace(overview.ANALYSIS, stages=(stand_in := Stages())))
    return stand_in


@pytest.fixture
def workspace(stages):
    workspace = Workspace()
    workspace.open_project(pumps())
    workspace.set_settings("report", ReportSettings(sections=("overview",)))
    return workspace


@pytest.fixture
def choose(monkeypatch):
    def chosen(path):
        for dialog in ("getSaveFileName", "getOpenFileName"):
            monkeypatch.setattr(QFileDialog, dialog, lambda *_: (str(path), ""))
        monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(path))

    return chosen


@pytest.fixture
def ready(qtbot, settle):
    def waited(page):
        qtbot.waitUntil(lambda: page.document is not None, timeout=30_000)
        return settle(page).document

    return waited


def test_with_no_data_the_page_says_what_to_do(show):
    page = show(ReportPage(Workspace()))
    assert page.empty.title.text() == "No data yet"
    assert page.start_button.isVisible()
    assert not page.pdf_button.isVisible()


def test_the_preview_shows_the_pages_and_the_result_is_kept(show, workspace, ready):
    page = show(ReportPage(workspace))
    assert len(ready(page).pages) >= 3
    assert workspace.is_current("overview")
    image = page.preview.grab().toImage()
    inks = {image.pixelColor(x, y).name() for x in range(100, 900, 3) for y in range(60, 300, 3)}
    assert {"#ffffff", "#0b5fae"} <= inks, "the paper, and the blue of its headings"
    page.preview.go_to(2)
    assert page.preview.page == 2


def test_typing_neither_repeats_nor_interrupts_an_analysis(show, workspace, stages, ready, qtbot):
    stages.go.clear()
    page = show(ReportPage(workspace))
    qtbot.waitUntil(lambda: stages.runs == 1)
    qtbot.keyClicks(page.panel.remarks, "Seen")
    qtbot.waitUntil(lambda: not page.builder._next_step.isActive())
    stages.go.set()
    assert ready(page).report.remarks == "Seen"
    workspace.undo_stack.undo()
    assert page.panel.remarks.toPlainText() == ready(page).report.remarks != "Seen"
    assert stages.runs == 1


def test_a_result_for_earlier_settings_never_lands(show, workspace, stages, ready, qtbot):
    stages.go.clear()
    page = show(ReportPage(workspace))
    qtbot.waitUntil(lambda: stages.runs == 1)
    workspace.set_settings("overview", overview.ANALYSIS.settings(level=0.8))
    stages.go.set()
    assert ready(page).report.chapters[0].settings.level == 0.8
    assert stages.runs == 2


def test_a_save_waits_for_the_report_and_takes_the_title_being_typed(
    show, workspace, choose, tmp_path, qtbot
):
    page = show(ReportPage(workspace))
    qtbot.keyClicks(page.panel.form.editors["title"].control, "Pumps")
    choose(tmp_path / "a.pdf")
    page.save_pdf()
    qtbot.waitUntil(lambda: "Saved" in page.notice.text(), timeout=30_000)
    assert pypdf.PdfReader(tmp_path / "a.pdf").metadata.title == "Pumps"


def test_every_export_is_written_and_none_replaces_a_file_unasked(show, workspace, choose, tmp_path, ready):
    page = show(ReportPage(workspace))
    (tmp_path / "a.xlsx").write_text("mine")
    choose(tmp_path / "a")
    page.save_xlsx()
    page.save_script()
    choose(tmp_path)
    page.save_csv()
    ready(page)
    page.save_csv()
    ready(page)
    made = {"a.xlsx", "a 2.xlsx", "a.py", "a.data.rocof", "pumps tables", "pumps tables 2"}
    assert {path.name for path in tmp_path.iterdir()} == made
    assert (tmp_path / "a.xlsx").read_text() == "mine"


def test_a_failed_save_is_explained(show, workspace, choose, tmp_path, ready):
    page = show(ReportPage(workspace))
    choose(tmp_path / "gone" / "a.pdf")
    page.save_pdf()
    ready(page)
    assert "its folder does not exist" in page.notice.text()


def test_cancelling_saves_nothing_and_can_be_taken_up_again(
    show, workspace, stages, choose, tmp_path, qtbot, ready
):
    stages.go.clear()
    page = show(ReportPage(workspace))
    choose(tmp_path / "a.pdf")
    page.save_pdf()
    qtbot.waitUntil(lambda: stages.runs == 1)
    page.builder.runner.cancel()
    assert "Nothing was saved." in page.notice.text()
    stages.go.set()
    qtbot.mouseClick(page.update_button, Qt.MouseButton.LeftButton)
    ready(page)
    assert not (tmp_path / "a.pdf").exists()


def test_a_refused_section_is_pointed_out(show, workspace, stages, ready):
    stages.refusal = "Too few failures."
    page = show(ReportPage(workspace))
    ready(page)
    assert "“Overview” could not be worked out: Too few failures." in page.notice.text()
    assert workspace.result("overview") is None


def test_the_logo_is_checked_and_kept_in_the_project(show, workspace, choose, tmp_path):
    page = show(ReportPage(workspace))
    choose(logo := tmp_path / "logo.png")
    logo.write_text("words")
    page.panel.logo_button.click()
    assert "not an image" in page.notice.text()
    QImage(8, 8, QImage.Format.Format_RGB32).save(str(logo))
    page.panel.logo_button.click()
    assert workspace.project.settings["report"]["logo"].startswith("iVBOR")
    page.panel.remove_logo_button.click()
    assert workspace.project.settings["report"]["logo"] == ""

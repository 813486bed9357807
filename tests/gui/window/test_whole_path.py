"""From a file to a report, with nothing replaced but the system's file dialogs."""

import csv
import threading

import openpyxl
import pypdf
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QLabel

from core.analyses.registry import analysis, keys
from core.examples.loaders import export
from core.report.settings import ReportSettings
from core.sections.blocks import UNKNOWN
from gui.pages.registry import page_for, pages
from tests.core.project.samples import contents
from tests.samples import shared_path

NAMES = ("<b>Pump</b>", "=1+1", "一号泵")


@pytest.fixture
def click(qtbot):
    def clicked(page, text):
        (button,) = [
            it
            for it in page.findChildren(QAbstractButton)
            if it.isVisible() and it.text().replace("&", "") == text
        ]
        qtbot.mouseClick(button, Qt.MouseButton.LeftButton)

    return clicked


@pytest.fixture
def visit(qtbot):
    def visited(window, key):
        item = window.sidebar.item(pages().index(page_for(key)))
        centre = window.sidebar.visualItemRect(item).center()
        qtbot.mouseClick(window.sidebar.viewport(), Qt.MouseButton.LeftButton, pos=centre)
        assert window.page(key).isVisible()
        return window.page(key)

    return visited


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def text_of(pdf):
    return [" ".join(page.extract_text().split()) for page in pypdf.PdfReader(pdf).pages]


def test_the_trucks_go_from_the_wizard_to_a_report_and_a_project(
    new_window, user, importing, settle, click, visit, qtbot, tmp_path, monkeypatch
):
    window = new_window()
    user.files.append(shared_path("data/dump_trucks.csv"))
    click(window, "Open a file…")
    summary = settle(window).page("summary")
    assert (summary.isVisible(), window.workspace.fleet.failure_count) == (True, 129)
    click(summary, "Trends")
    overview = settle(window).page("overview")
    assert overview.isVisible()
    assert overview.results.charts.current is overview.section.charts[0]

    models = settle(visit(window, "models"))
    assert models.sliders.isVisible()

    user.files += [pdf := tmp_path / "trucks.pdf", tmp_path]
    click(visit(window, "summary"), "Save PDF…")
    user.choose(window, "Export CSV tables…")
    qtbot.waitUntil((tables := tmp_path / "dump_trucks tables").exists, timeout=120_000)
    settle(window)
    first = text_of(pdf)[0]
    assert all(it.headline in first for it in summary.section.findings if it.verdict != UNKNOWN)
    assert "Not known What breaks; what drives failures" in first
    assert all(page.section.findings[0].headline in " ".join(text_of(pdf)[1:]) for page in (overview, models))
    found = [float(row["Log-likelihood"]) for row in rows_of(tables / "models-ranking.csv")]
    # Colosimo et al. (2016): the best of their fits (ARI, memory 13), and minimal repair.
    assert all(pytest.approx(published, abs=0.001) in found for published in (-300.0904, -307.1811))

    short = visit(window, "report")
    qtbot.waitUntil(lambda: short.document is not None, timeout=120_000)
    shown = ("summary", "overview", "models", "forecast")
    assert tuple(part.key for part in short.document.report.sections) == (*shown, "overhaul")

    # The short report's evidence is always worked out afresh. Chosen sections are the stored results.
    window.workspace.set_settings("report", ReportSettings(sections=shown))
    settle(window)
    user.files.append(tmp_path / "trucks.rocof")
    user.press(window, Qt.Key.Key_S)
    assert window.close()
    for key in keys():
        monkeypatch.setitem(vars(analysis(key)), "stages", lambda *_: pytest.fail("It was refitted."))
    reopened = new_window()
    reopened.documents.open(tmp_path / "trucks.rocof")
    again = settle(visit(reopened, "models"))
    assert contents(again.section.charts) == contents(models.section.charts)
    assert again.sliders.isEnabled()
    report = visit(reopened, "report")
    qtbot.waitUntil(lambda: report.document is not None, timeout=120_000)
    assert tuple(part.key for part in report.document.report.sections) == shown
    assert not reopened.isWindowModified()


def test_closing_while_real_models_are_fitted_leaves_nothing_running(window, user, importing, visit, qtbot):
    window.documents.open(shared_path("data/dump_trucks.csv"))
    models = window.page("models")
    models.change(model="ara", memory="inf", intervals="bootstrap", replicates=99_999)
    visit(window, "models")
    qtbot.waitUntil(lambda: models.section is not None, timeout=60_000)
    assert models.runner.busy
    user.answers.append("Don’t save")
    assert window.close()
    qtbot.waitUntil(
        lambda: not any(thread.name == "rocof-job" for thread in threading.enumerate()), timeout=30_000
    )
    assert window.workspace.result("models") is None


def test_names_stay_as_they_were_typed(window, user, importing, settle, visit, qtbot, tmp_path):
    ages = (range(3, 100, 3), (40, 90), (55,))
    lines = [f"{name},{age},failure" for name, own in zip(NAMES, ages, strict=True) for age in own]
    lines += [f"{name},100,end" for name in NAMES]
    (source := tmp_path / "pumps.csv").write_text("\n".join(["system,time,event", *lines]), encoding="utf-8")
    window.documents.open(source)
    labels = [it for it in settle(window).findChildren(QLabel) if NAMES[0] in it.text()]
    assert {label.textFormat() for label in labels} == {Qt.TextFormat.PlainText}

    window.workspace.set_settings("report", ReportSettings(sections=("overview",)))
    user.files += [tmp_path / "a.pdf", tmp_path / "a.xlsx", tmp_path]
    for item in ("Export PDF report…", "Export Excel workbook…", "Export CSV tables…"):
        user.choose(window, item)
    qtbot.waitUntil((tables := tmp_path / "pumps tables").exists, timeout=120_000)
    settle(window)
    # The Chinese name is in the PDF only on a machine with a font for it.
    assert all(name in " ".join(text_of(tmp_path / "a.pdf")) for name in NAMES[:2])
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "a.xlsx") for row in sheet for cell in row]
    assert {(it.value, it.data_type) for it in cells if it.value in NAMES} == {(name, "s") for name in NAMES}
    written = {cell for path in tables.iterdir() for row in rows_of(path) for cell in row.values()}
    assert {"<b>Pump</b>", "'=1+1", "一号泵"} <= written
    assert not any(cell.startswith("=") for cell in written)


def test_a_dated_export_goes_from_the_start_page_to_five_pages(
    window, user, importing, click, qtbot, tmp_path
):
    (source := tmp_path / "loaders.csv").write_bytes(export())
    window.documents.open(source)
    user.files.append(pdf := tmp_path / "loaders.pdf")
    click(window.page("summary"), "Save PDF…")
    qtbot.waitUntil(pdf.exists, timeout=120_000)
    first, *rest = text_of(pdf)
    assert "Final drive failures are becoming more frequent." in first and len(rest) <= 4
    assert "Records per month" in " ".join(rest)

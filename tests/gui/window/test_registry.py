"""One line in the registry is all that a new analysis needs."""

import csv
import runpy
from dataclasses import dataclass, field
from pathlib import Path

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QListWidget

import core
from core.analyses import registry
from core.analyses.analysis import Analysis, always
from core.project.file import load
from core.report.settings import ReportSettings
from core.sections.blocks import Finding, Section
from tests.samples import fleet_of


@dataclass(frozen=True)
class Settings:
    price: float = field(default=2.0, metadata={"label": "Price of a failure"})
    with_tax: bool = False


def stages(investigation, settings):
    bill = settings.price * investigation.fleet.failure_count * (1.5 if settings.with_tax else 1)
    yield Section("bill", "The bill", (Finding(f"It comes to {bill:g}."),), values={"bill": bill})


ANALYSIS = Analysis("bill", "The bill", Settings, stages, suits=always)


@pytest.fixture(autouse=True)
def registered():
    registry.ENTRIES.append(registry.Entry("bill", "Bill", "What did it cost?", "cash", module=__name__))
    yield
    registry.ENTRIES.pop()


@pytest.fixture
def history(tmp_path):
    (path := tmp_path / "a.csv").write_text(
        "system,time,event\nA,1,failure\nA,2,failure\nA,5,failure\nA,6,end\n"
    )
    return path


def test_it_has_a_page_with_its_settings(window, settle):
    window.workspace.open_fleet(fleet_of({"A": ([1, 2, 5], 6)}))
    [item] = [row for row in range(window.sidebar.count()) if window.sidebar.item(row).text() == "Bill"]
    window.sidebar.setCurrentRow(item)
    page = settle(window.page("bill"))
    assert page.isVisible() and page.results.section.findings[0].headline == "It comes to 6."
    [tax] = [box for box in page.findChildren(QCheckBox) if box.accessibleName() == "With tax"]
    tax.click()
    assert settle(page).results.section.findings[0].headline == "It comes to 9."
    window.workspace.set_settings("report", ReportSettings(full=True))
    [tick] = window.page("report").panel.findChild(QListWidget).findItems("Bill", Qt.MatchFlag.MatchExactly)
    assert tick.checkState() == Qt.CheckState.Checked


def test_it_has_a_command(rocof, history):
    assert rocof("bill", history, "--price", "4", "--with-tax", "--json").json["bill"] == 18
    assert "must be a number" in rocof("bill", history, "--price", "dear").err
    assert "What did it cost?" in rocof("--help").out


def test_it_is_in_the_report_and_its_script(rocof, history, tmp_path):
    outputs = "--csv", tmp_path / "tables", "--script", tmp_path / "again.py"
    assert rocof("report", history, "--set", "bill.price=5", *outputs).code == 0
    with (tmp_path / "tables" / "findings.csv").open(encoding="utf-8-sig") as file:
        assert ["The bill", "It comes to 15.", ""] in list(csv.reader(file))
    assert runpy.run_path(str(tmp_path / "again.py"))["results"]["bill"].values == {"bill": 15}
    assert core.analyse(core.read(history), "bill", price=1).values == {"bill": 3}


def test_it_is_kept_in_a_project(rocof, history, tmp_path):
    assert rocof("save", history, "--to", tmp_path / "a.rocof", "--analyse", "bill").code == 0
    project = load(tmp_path / "a.rocof")
    assert project.is_current("bill") and project.results["bill"].section.values == {"bill": 6}


def test_every_analysis_has_the_same_shape():
    for entry in (it for it in registry.ENTRIES[:-1] if not it.joins):
        files = {path.stem for path in (Path(registry.__file__).parent / entry.key).glob("*.py")}
        assert {"__init__", "settings", "findings", "charts", "tables"} <= files, entry.key

"""What a reader in the window or of the PDF is told: controls, never options of the command line."""

import re
from datetime import date, timedelta

import pypdf
import pytest
from PySide6.QtWidgets import QLabel

import core
from core.project.file import save
from core.project.opening import open_project
from core.report.composing import compose
from core.report.settings import ReportSettings
from gui.pages.registry import pages
from gui.pdf.service import save_pdf
from gui.wizard import ImportWizard

OPTION = re.compile(r"--[a-z]")
ADVICE = ("import them from", "choose its unit")


@pytest.fixture
def log(tmp_path):
    """Its first year is nearly empty, its downtime has no unit, and its failures are of two parts."""
    days = [0, 170, *(400 + 3 * count + count * count % 3 for count in range(120))]
    rows = (
        f"P{at % 4},{date(2020, 1, 1) + timedelta(day)},{1 + at % 5},{('seal', 'bearing')[at % 3 == 0]}\n"
        for at, day in enumerate(days)
    )
    (path := tmp_path / "log.csv").write_text("Asset,Date,Downtime,Part\n" + "".join(rows))
    return path


def shown(widget):
    return " ".join(label.text() for label in widget.findChildren(QLabel))


def test_the_terminal_is_told_the_options(rocof, log):
    said = rocof("life", log).err
    assert all(words in said for words in ("(--since 2020-01-01)", "(--downtime-unit)", "(--part)", *ADVICE))


def test_the_card_names_no_option(show, settle, log):
    settle(wizard := show(ImportWizard(path=log), (1240, 690)))
    assert all(words in shown(wizard) for words in ADVICE)
    assert not OPTION.search(shown(wizard))


def test_no_page_names_an_option(window, settle, log, tmp_path):
    save(open_project(log), path := tmp_path / "log.rocof")
    window.documents.open(path)
    for row, page in enumerate(pages()):
        if page.key not in ("study", "report"):
            window.sidebar.setCurrentRow(row)
            settle(window)
    assert all(words in shown(window) for words in ADVICE)
    assert not OPTION.search(shown(window))


@pytest.mark.parametrize("full", [False, True])
def test_the_pdf_names_no_option(log, tmp_path, full):
    assert OPTION.search(" ".join(note.text for note in core.read(log).notes))
    save_pdf(compose(open_project(log), ReportSettings(full=full)), path := tmp_path / "report.pdf")
    text = " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(path).pages).split())
    assert ADVICE[0] in text
    assert not OPTION.search(text)

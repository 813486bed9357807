"""The PDF, read back with pypdf."""

import base64
from dataclasses import replace

import pypdf
import pytest
from PySide6.QtGui import QFontDatabase, QImage

from core.report.settings import read_logo
from core.runtime.errors import InputError
from core.sections.blocks import Column, Finding, Question, Section, Style, Table
from gui.pdf.document import lay_out
from gui.pdf.marks import Line
from gui.pdf.paper import TEXT_WIDTH
from gui.pdf.service import save_pdf
from gui.pdf.strips import text_width
from tests.gui.gallery import SECTION
from tests.reports import pumps, report_of


@pytest.fixture
def pdf(tmp_path):
    def written(report):
        save_pdf(report, tmp_path / "report.pdf")
        return pypdf.PdfReader(tmp_path / "report.pdf")

    return written


def texts(reader):
    return [" ".join(page.extract_text().split()) for page in reader.pages]


def lines(page):
    return [mark.text for mark in page if isinstance(mark, Line)]


def counting(rows, columns=2):
    heads = (Column("Unit", Style.TEXT), *(Column(f"Quantity{n}", Style.COUNT) for n in range(1, columns)))
    return Table("t", "Units", heads, tuple((f"unit-{n}", *range(columns - 1)) for n in range(rows)))


def test_the_parts_come_in_order_and_are_numbered(pdf):
    answered = replace(SECTION.findings[0], question=Question.TREND)
    section = replace(SECTION, findings=(answered,), references=("Somebody (1999).",))
    reader = pdf(report_of(section, title="Pumps", author="Maintenance", project=pumps(remarks="Read this.")))
    pages = texts(reader)
    for words in ("Maintenance", "The fleet is getting worse.", "should we overhaul?", "Read this."):
        assert words in pages[0]
    assert "See page 2." in pages[0]
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages, start=1))
    order = (
        *("1 Overview", "There are few failures.", "The curve is thinned.", "Figure 1. Mean cumulative"),
        *("Figure 3. Rate ratios", "One limit is infinite.", "Figure 4.", "Table 1. Systems", "2 Methods"),
        *("Somebody (1999).", "3 Data and reproduction", "ab12" * 16, "Rocof 1.", "3–5, 9", "seed = 42"),
    )
    places = [" ".join(pages[1:]).index(words) for words in order]
    assert places == sorted(places)
    assert (reader.metadata.title, reader.metadata.author) == ("Pumps", "Maintenance")
    assert "Failures per system" in pages[1], "a plot's labels are real text"
    assert not any(page.images for page in reader.pages), "plots are vectors"


def test_users_text_appears_as_typed(pdf):
    typed = "<b>Pump</b> &amp; =1+1 filter"
    table = Table("t", typed, (Column(typed, Style.TEXT),), ((typed,),))
    section = Section("overview", "Overview", (Finding(typed),), tables=(table,))
    pages = texts(pdf(report_of(section, title=typed, author=typed, project=pumps(remarks=typed))))
    assert pages[0].count(typed) == 4, "title, author, remarks and footer"
    assert pages[1].count(typed) == 5, "finding, table title, header, cell and footer"


def test_chinese_is_printed_or_else_the_author_is_warned(tmp_path):
    warning = save_pdf(report_of(title="泵站"), tmp_path / "report.pdf")
    if QFontDatabase.families(QFontDatabase.WritingSystem.SimplifiedChinese):
        assert not warning
        assert "泵站" in texts(pypdf.PdfReader(tmp_path / "report.pdf"))[0]
    else:
        assert "No font on this computer has 泵 or 站" in warning


@pytest.mark.parametrize(("paper", "points"), [("a4", (595, 842)), ("letter", (612, 792))])
def test_paper_sizes(pdf, paper, points):
    box = pdf(report_of(paper=paper)).pages[0].mediabox
    assert (box.width, box.height) == points


def test_a_logo_is_embedded_and_a_false_one_refused(pdf, tmp_path):
    image = QImage(3000, 1000, QImage.Format.Format_RGB32)
    image.fill(0x336699)
    image.save(str(tmp_path / "logo.png"))
    assert len(pdf(report_of(logo=read_logo(tmp_path / "logo.png"))).pages[0].images) == 1
    before = (tmp_path / "report.pdf").read_bytes()
    with pytest.raises(InputError, match="not an image"):
        pdf(report_of(logo=base64.b64encode(b"words").decode()))
    assert (tmp_path / "report.pdf").read_bytes() == before


def test_a_long_table_repeats_its_header_and_a_very_long_one_is_summarised():
    def pages(rows):
        report = report_of(Section("overview", "Overview", tables=(counting(rows),)))
        return [lines(page) for page in lay_out(report, {}).pages]

    whole = [page for page in pages(50) if any(line.startswith("unit-") for line in page)]
    assert len(whole) == 2
    assert whole[1][:3] == ["Table 1, continued", "Unit", "Quantity1"]
    assert [line for page in whole for line in page if line.startswith("unit-")] == [
        f"unit-{n}" for n in range(50)
    ]
    summary = pages(20_000)[1]
    assert "unit-19" in summary
    assert "unit-20" not in summary
    assert any("first 20 of 20,000 rows" in line for line in summary)


@pytest.mark.parametrize("filler", range(30, 62, 2))
def test_no_heading_is_left_at_the_foot_of_a_page(filler):
    first = Section("overview", "Overview", (Finding("Filler", "\n".join(["line"] * filler)),))
    second = Section("models", "Models", tables=(counting(12),))
    page = next(
        page for page in map(lines, lay_out(report_of(first, second), {}).pages) if "2  Models" in page
    )
    assert {"Table 1. Units", "Unit", "unit-0", "unit-2"} <= set(page)


def test_nothing_leaves_the_page_however_long_or_wide():
    word = "W" * 300
    wordy = Table("w", word, (Column(word, Style.TEXT), Column("n")), ((word * 20, 1e300), ("😀 " * 200, 2)))
    findings = tuple(
        Finding("Long " * 40, "detail " * 300, question) for question in Question for _ in range(3)
    )
    section = Section("overview", "Overview", findings, tables=(counting(3, columns=25), wordy))
    document = lay_out(report_of(section, title=word, author=word, project=pumps(remarks="x\n" * 200)), {})
    marks = [mark for page in document.pages for mark in page[:-3] if isinstance(mark, Line)]
    assert max(mark.x + text_width(mark.text, mark.face) for mark in marks) <= TEXT_WIDTH + 1
    assert min(mark.x for mark in marks) >= 0
    assert max(mark.y + mark.face.line_height for mark in marks) <= document.sheet.text_height + 1e-6
    assert {f"Quantity{n}" for n in range(1, 25)} <= {mark.text for mark in marks}
    assert "How often should we overhaul?" in lines(document.pages[0])
    begins = next(number for number, page in enumerate(document.pages, 1) if "1  Overview" in lines(page))
    assert f"See page {begins}." in lines(document.pages[0])

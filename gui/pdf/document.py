"""A report's pages, and their painting onto a screen or into a PDF."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF
from PySide6.QtGui import QFontMetricsF, QPainter, QPdfWriter

from core.report.abridging import MOST_PAGES, bodies
from core.report.composing import Report
from core.runtime import wording
from core.runtime.files import atomic_write
from core.runtime.progress import checkpoint, steps
from core.runtime.version import VERSION
from gui.pdf.body import Body
from gui.pdf.figures import Figures
from gui.pdf.front import Place, front_pages
from gui.pdf.marks import DOTS_PER_INCH, Box, Line, Mark
from gui.pdf.paper import BODY, FOOTER, TEXT_WIDTH, TOP_MARGIN, PageLayout
from gui.pdf.strips import Flow, text_width, wrapped
from gui.theme import LIGHT


@dataclass(frozen=True, eq=False)
class Document:
    report: Report
    sheet: PageLayout
    pages: Sequence[Sequence[Mark]]
    warning: str
    """What the author should know before sending it; usually empty."""

    def paint_page(self, painter: QPainter, page: int) -> None:
        """The painter's origin is the paper's top left corner."""
        hint = QPainter.RenderHint
        painter.save()
        painter.setRenderHints(hint.Antialiasing | hint.SmoothPixmapTransform | hint.LosslessImageRendering)
        painter.translate(self.sheet.left_margin, TOP_MARGIN)
        try:
            for mark in self.pages[page]:
                checkpoint()
                mark.paint(painter)
        finally:
            painter.restore()


def lay_out(report: Report, figures: Figures) -> Document:
    sheet = PageLayout(report.settings.paper)
    for sections in bodies(report):
        body = Body(sections, figures)
        rest = Flow(sheet.text_height).add(body.strips())
        if len(rest.pages) < MOST_PAGES:
            break

    def front(length: int) -> Flow:
        places = {key: Place(*part, length + rest.anchors[key] + 1) for key, part in body.contents.items()}
        return front_pages(report, figures, places, sheet.text_height)

    # The front cites page numbers, which depend on its own length.
    return finished(report, sheet, front(len(front(1).pages)).pages + rest.pages)


def finished(report: Report, sheet: PageLayout, pages: list[list[Mark]]) -> Document:
    """With a footer on each page."""
    for number, marks in enumerate(pages, start=1):
        marks += _footer(report.title, f"Page {number} of {len(pages)}", sheet.text_height + 22)
    return Document(report, sheet, pages, _missing_letters(pages))


def write_pdf(document: Document, path: Path) -> None:
    # Qt does not report a failed write, so it draws into memory and Python writes the file.
    memory = QBuffer()
    memory.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(memory)
    writer.setResolution(DOTS_PER_INCH)
    writer.setPageSize(document.sheet.size)
    writer.setPageMargins(QMarginsF())
    writer.setTitle(document.report.title)
    writer.setAuthor(document.report.settings.author)
    writer.setCreator(f"Rocof {VERSION}")
    with QPainter(writer) as painter:
        for page in steps(range(len(document.pages)), "Writing the PDF"):
            if page:
                writer.newPage()
            document.paint_page(painter, page)
    with atomic_write(path) as draft:
        draft.write_bytes(memory.data().data())


def _footer(title: str, page: str, top: float) -> list[Mark]:
    left = TEXT_WIDTH - text_width(page, FOOTER)
    return [
        Box(0, top, TEXT_WIDTH, 0.5, LIGHT.outline),
        Line(0, top + 5, wrapped(title, FOOTER, left - 40, most_lines=1)[0], FOOTER),
        Line(left, top + 5, page, FOOTER),
    ]


def _missing_letters(pages: Sequence[Sequence[Mark]]) -> str:
    metrics = QFontMetricsF(BODY.font())
    used = {letter for marks in pages for mark in marks if isinstance(mark, Line) for letter in mark.text}
    missing = sorted(letter for letter in used if letter.isalnum() and not metrics.inFontUcs4(ord(letter)))
    if not missing:
        return ""
    return (
        f"No font on this computer has {wording.listed(missing, last='or')}, so the PDF shows boxes instead. "
        "Install a font for that script, such as Noto Sans CJK, and save it again."
    )

"""The page's measures and the report's type."""

from dataclasses import dataclass

from PySide6.QtGui import QPageSize

from core.report.settings import Paper
from gui.pdf.marks import DOTS_PER_INCH, Face
from gui.theme import LIGHT

TITLE = Face(25, bold=True)
HEADING = Face(19, bold=True, colour=LIGHT.accent)
SUBHEADING = Face(14, bold=True)
HEADLINE = Face(13, bold=True)
BODY = Face(12)
LABEL = Face(12, bold=True)
SMALL = Face(11)
QUIET = Face(11, colour=LIGHT.muted)
FOOTER = Face(10, colour=LIGHT.muted)

TEXT_WIDTH = 660
"""The same on both papers, so that a change of paper need not redraw the plots."""
TOP_MARGIN = 60
BOTTOM_MARGIN = 76


@dataclass(frozen=True)
class PageLayout:
    paper: Paper

    @property
    def size(self) -> QPageSize:
        return QPageSize(QPageSize.PageSizeId.Letter if self.paper == "letter" else QPageSize.PageSizeId.A4)

    @property
    def width(self) -> int:
        return self.size.sizePixels(DOTS_PER_INCH).width()

    @property
    def height(self) -> int:
        return self.size.sizePixels(DOTS_PER_INCH).height()

    @property
    def left_margin(self) -> float:
        return (self.width - TEXT_WIDTH) / 2

    @property
    def text_height(self) -> int:
        return self.height - TOP_MARGIN - BOTTOM_MARGIN

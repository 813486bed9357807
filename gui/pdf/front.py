"""The first page: the summary, for a reader who may go no further."""

import base64
import binascii
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage

from core.report.composing import Report
from core.runtime import wording
from core.runtime.errors import InputError
from core.sections.blocks import UNKNOWN, Chart, Finding
from core.sections.digest import NOTHING_STANDS_OUT, Digest
from gui.pdf.figures import Figures
from gui.pdf.marks import Drawing, Face, Image, Line, Mark
from gui.pdf.paper import BODY, LABEL, QUIET, SMALL, SUBHEADING, TEXT_WIDTH, TITLE
from gui.pdf.strips import (
    Flow,
    Strip,
    extent,
    leading,
    merged,
    paragraph,
    rule,
    text_width,
    together,
    wrapped,
)
from gui.theme import LIGHT

_LOGO_BOX = QSize(150, 60)
_LOGO_DETAIL = 4
"""Pixels kept of a logo for each one of the page: about 400 to the inch."""
_INDENT, _TOPIC_WIDTH = 20, 84
_LEAD = Face(15, bold=True)
_TOPIC = Face(12, bold=True, colour=LIGHT.accent)
_ROOM_FOR_REMARKS = 150


@dataclass(frozen=True)
class Place:
    """Where a part of the report is."""

    number: int
    title: str
    page: int


@dataclass(frozen=True)
class _Fullness:
    """How much is given. What is left off is in the sections."""

    face: Face = BODY
    charts: bool = True
    most_lines: int | None = None


_FULLEST_FIRST = (
    _Fullness(),
    _Fullness(SMALL),
    _Fullness(SMALL, False),
    _Fullness(SMALL, False, most_lines=2),
)


def front_pages(report: Report, figures: Figures, places: Mapping[str, Place], height: float) -> Flow:
    """It is shortened until it fits on one page. Only long remarks run on to another."""
    masthead, remarks = masthead_of(report), _remarks(report.remarks)
    room = height - extent(masthead) - (extent(remarks) if extent(remarks) <= _ROOM_FOR_REMARKS else 0)
    for fullness in _FULLEST_FIRST:
        page = _FrontPage(places, fullness)
        told = list(page.summary(report.digest, figures) if report.digest else page.answers(report))
        told += _data_pointer(report, places)
        if extent(told) <= room:
            break
    flow = Flow(height).add(masthead + told + remarks)
    contents = list(_contents(places))
    return flow.add(contents) if flow.has_room(contents) and not report.settings.is_short else flow


@dataclass(frozen=True)
class _FrontPage:
    places: Mapping[str, Place]
    fullness: _Fullness

    def summary(self, digest: Digest, figures: Figures) -> Iterator[Strip]:
        yield from paragraph(digest.lead.headline, _LEAD, TEXT_WIDTH, gap=10)
        yield from paragraph(digest.lead.detail, self.fullness.face, TEXT_WIDTH, gap=2)
        yield from _titled("Look at first")
        for number, action in enumerate(digest.actions, start=1):
            yield from self._statement(f"{number}.", _INDENT, action)
        if not digest.actions:
            yield from paragraph(NOTHING_STANDS_OUT, self.fullness.face, TEXT_WIDTH, gap=4)
        if self.fullness.charts and digest.section.charts:
            yield side_by_side(digest.section.charts, figures)
        yield rule(TEXT_WIDTH, LIGHT.border, gap=8)
        for topic, answer in digest.lines:
            yield from self._statement(topic, _TOPIC_WIDTH, answer, strong=answer.verdict != UNKNOWN)
        for place, note in enumerate(digest.section.notes):
            yield from self._statement(
                "" if place else "Check",
                _TOPIC_WIDTH,
                Finding(wording.without_options(note.text)),
                strong=False,
            )

    def answers(self, report: Report) -> Iterator[Strip]:
        """Of a report without a summary: what its sections found."""
        for answer in report.answers:
            yield rule(TEXT_WIDTH, LIGHT.border, gap=10)
            yield from leading(paragraph(answer.asked, _TOPIC, TEXT_WIDTH, gap=8))
            for position, finding in enumerate(answer.findings[: 1 if self.fullness.most_lines else 4]):
                cited = (
                    replace(finding, source=answer.sources[0]) if answer.sources and not position else finding
                )
                yield from self._statement("", 0, cited, strong=bool(answer.sources))

    def _statement(self, label: str, left: float, finding: Finding, *, strong: bool = True) -> list[Strip]:
        face, most = self.fullness.face, self.fullness.most_lines
        place = self.places.get(finding.source)
        # The last resort leaves the detail out, rather than cut off the way to it.
        detail = "" if most and place else wording.without_options(finding.detail)
        detail = f"{detail} See page {place.page}." if place else detail
        headline, detail = (finding.headline, detail) if strong else (f"{finding.headline} {detail}", "")
        first, *rest = paragraph(
            headline,
            replace(face, bold=strong),
            TEXT_WIDTH,
            left=left,
            gap=6 if label or strong else 2,
            most_lines=most,
        )
        first = replace(first, marks=(Line(0, 0, label, replace(_TOPIC, size=face.size)), *first.marks))
        return together(
            [first, *rest, *paragraph(detail.strip(), face, TEXT_WIDTH, left=left, most_lines=most)]
        )


def side_by_side(charts: Sequence[Chart], figures: Figures) -> Strip:
    marks: list[Mark] = []
    for position, chart in enumerate(charts):
        left = position * (TEXT_WIDTH - figures[chart].width)
        title = wrapped(chart.title, LABEL, figures[chart].width, most_lines=1)[0]
        marks += Line(left, 0, title, LABEL), Drawing(left, LABEL.line_height + 2, figures[chart].recording)
    return Strip(LABEL.line_height + 2 + figures[charts[0]].height, tuple(marks), gap=14)


def logo_image(encoded: str) -> QImage:
    try:
        image = QImage.fromData(base64.b64decode(encoded))
    except (binascii.Error, ValueError):
        image = QImage()
    if image.isNull():
        raise InputError("The logo is not an image that Rocof can read. Use a PNG, JPEG or SVG file.")
    largest = _LOGO_BOX * _LOGO_DETAIL
    if image.width() <= largest.width() and image.height() <= largest.height():
        return image
    size = image.size().scaled(largest, Qt.AspectRatioMode.KeepAspectRatio).expandedTo(QSize(1, 1))
    return image.scaled(size, mode=Qt.TransformationMode.SmoothTransformation)


def masthead_of(report: Report) -> list[Strip]:
    logo, width = None, float(TEXT_WIDTH)
    if report.settings.logo:
        image = logo_image(report.settings.logo)
        size = image.size().toSizeF().scaled(_LOGO_BOX.toSizeF(), Qt.AspectRatioMode.KeepAspectRatio)
        logo = Image(TEXT_WIDTH - size.width(), 2, size.width(), size.height(), image)
        width = logo.x - 20
    face = TITLE if text_width(report.title, TITLE) <= width else replace(TITLE, size=20)
    day = f"{report.written.day} {report.written:%B %Y}"
    byline = "  ·  ".join(part for part in (report.settings.author.strip(), day) if part)
    top = merged(
        paragraph(report.title, face, width, most_lines=4)
        + paragraph(byline, replace(BODY, colour=LIGHT.muted), width, gap=2, most_lines=3)
    )
    if logo:
        top = Strip(max(top.height, logo.y + logo.height), (*top.marks, logo))
    return [
        top,
        rule(TEXT_WIDTH, LIGHT.accent, thickness=2, gap=10),
        *paragraph(report.scope, QUIET if report.digest else BODY, TEXT_WIDTH, gap=9),
    ]


def _data_pointer(report: Report, places: Mapping[str, Place]) -> list[Strip]:
    text = f"See page {places[report.reproduction.key].page} for how the data was read, and what was assumed."
    return paragraph(text, QUIET, TEXT_WIDTH, gap=8) if report.reproduction.notes else []


def _remarks(text: str) -> list[Strip]:
    return _titled("Remarks") + paragraph(text, BODY, TEXT_WIDTH, gap=3) if text else []


def _contents(places: Mapping[str, Place]) -> Iterator[Strip]:
    yield from _titled("Contents")
    for place in places.values():
        page = str(place.page)
        cells = (
            (2, str(place.number)),
            (_INDENT + 8, place.title),
            (TEXT_WIDTH - text_width(page, BODY), page),
        )
        yield Strip(BODY.line_height, tuple(Line(x, 0, text, BODY) for x, text in cells), gap=2)


def _titled(title: str) -> list[Strip]:
    return leading(
        [rule(TEXT_WIDTH, LIGHT.border, gap=12), *paragraph(title, SUBHEADING, TEXT_WIDTH, gap=10)]
    )

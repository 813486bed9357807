"""The first page: the five answers, for a reader who may go no further."""

import base64
import binascii
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QImage

from core.report.composing import Answer, Report
from core.runtime import wording
from core.runtime.errors import InputError
from gui.pdf.marks import Face, Image, Line
from gui.pdf.paper import BODY, HEADLINE, LABEL, QUIET, SMALL, SUBHEADING, TEXT_WIDTH, TITLE
from gui.pdf.strips import Flow, Strip, extent, leading, merged, paragraph, rule, text_width, together
from gui.theme import LIGHT

_LOGO_BOX = QSize(150, 60)
_LOGO_DETAIL = 4
"""Pixels kept of a logo for each one of the page: about 400 to the inch."""
_INDENT = 28
_NUMBER = Face(19, bold=True, colour=LIGHT.accent)
_QUESTION = Face(12, bold=True, colour=LIGHT.accent)
_ANSWER = Face(14, bold=True)
_ROOM_FOR_REMARKS = 150


@dataclass(frozen=True)
class Place:
    """Where a part of the report is."""

    number: int
    title: str
    page: int

    @property
    def cited(self) -> str:
        return f"section {self.number} (page {self.page})"


@dataclass(frozen=True)
class _Fullness:
    """How much of each answer is given. What is left off is in its section."""

    findings: int
    details: int
    answer: Face = _ANSWER
    detail: Face = BODY
    most_lines: int | None = None


_FULLEST_FIRST = (
    _Fullness(4, 4),
    _Fullness(4, 4, HEADLINE, SMALL),
    _Fullness(4, 2, HEADLINE, SMALL),
    _Fullness(4, 1, HEADLINE, SMALL),
    _Fullness(2, 1, HEADLINE, SMALL),
    _Fullness(1, 1, HEADLINE, SMALL, most_lines=2),
)


def front_pages(report: Report, places: Mapping[str, Place], height: float) -> Flow:
    """The answers are shortened until they fit on one page. Only long remarks run on to another."""
    masthead, remarks = _masthead(report) + _data_pointer(report, places), _remarks(report.remarks)
    room = height - extent(masthead) - (extent(remarks) if extent(remarks) <= _ROOM_FOR_REMARKS else 0)
    for fullness in _FULLEST_FIRST:
        answers = [
            strip
            for number, answer in enumerate(report.answers, start=1)
            for strip in _answer(number, answer, _pointer(answer, report, places), fullness)
        ]
        if extent(answers) <= room:
            break
    flow = Flow(height).add(masthead + answers + remarks)
    contents = list(_contents(places))
    return flow.add(contents) if flow.has_room(contents) else flow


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


def _masthead(report: Report) -> list[Strip]:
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
        *paragraph(report.scope, BODY, TEXT_WIDTH, gap=9),
    ]


def _data_pointer(report: Report, places: Mapping[str, Place]) -> list[Strip]:
    if not (notes := report.reproduction.notes):
        return []
    place = places[report.reproduction.key]
    text = f"See {place.cited} for {wording.counted(len(notes), 'note')} on the data."
    return paragraph(text, QUIET, TEXT_WIDTH, gap=2)


def _answer(number: int, answer: Answer, pointer: str, fullness: _Fullness) -> list[Strip]:
    def text(words: str, face: Face, gap: float) -> list[Strip]:
        return paragraph(words, face, TEXT_WIDTH, left=_INDENT, gap=gap, most_lines=fullness.most_lines)

    first, *strips = text(answer.asked, _QUESTION, 9)
    strips.insert(0, replace(first, marks=(Line(2, -3, str(number), _NUMBER), *first.marks)))
    for position, finding in enumerate(answer.findings[: fullness.findings]):
        face = LABEL if position else fullness.answer
        strips += text(finding.headline, face if answer.sources else replace(face, colour=LIGHT.muted), 4)
        if position < fullness.details or not answer.sources:
            strips += text(finding.detail, fullness.detail, 1)
    return together([rule(TEXT_WIDTH, LIGHT.border, gap=10), *strips, *text(pointer, QUIET, 3)])


def _pointer(answer: Answer, report: Report, places: Mapping[str, Place]) -> str:
    if not answer.sources:
        return ""
    where = wording.listed(places[key].cited for key in answer.sources)
    notes = {note.text for part in report.sections if part.key in answer.sources for note in part.notes}
    return f"See {where}, with {wording.counted(len(notes), 'caution')}." if notes else f"See {where}."


def _remarks(text: str) -> list[Strip]:
    return _titled("Remarks") + paragraph(text, BODY, TEXT_WIDTH, gap=3) if text else []


def _contents(places: Mapping[str, Place]) -> Iterator[Strip]:
    yield from _titled("Contents")
    for place in places.values():
        page = str(place.page)
        cells = ((2, str(place.number)), (_INDENT, place.title), (TEXT_WIDTH - text_width(page, BODY), page))
        yield Strip(BODY.line_height, tuple(Line(x, 0, text, BODY) for x, text in cells), gap=2)


def _titled(title: str) -> list[Strip]:
    return leading(
        [rule(TEXT_WIDTH, LIGHT.border, gap=12), *paragraph(title, SUBHEADING, TEXT_WIDTH, gap=10)]
    )

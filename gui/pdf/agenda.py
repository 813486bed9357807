"""A review on one page."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QSize

from core.report.composing import Report
from core.runtime import wording
from core.sections.agenda import Agenda
from core.sections.blocks import Chart
from gui.pdf.document import Document, finished
from gui.pdf.figures import Figures, record
from gui.pdf.front import masthead_of, side_by_side
from gui.pdf.marks import Face, Line
from gui.pdf.paper import BODY, QUIET, SMALL, TEXT_WIDTH, PageLayout
from gui.pdf.strips import Flow, Strip, extent, paragraph, rule, together
from gui.theme import LIGHT

_LEAD, _TOPIC = Face(15, bold=True), Face(11, bold=True, colour=LIGHT.accent)
_TOPIC_WIDTH, _REMARK_INDENT = 112, 14
_CHART_HEIGHT, _GUTTER = 200, 16
_CHARTS = ("failures", "cost", "downtime")


class _AgendaFullness(NamedTuple):
    face: Face
    lines: int
    has_charts: bool = True


_FULLEST_FIRST = (
    _AgendaFullness(BODY, 8),
    _AgendaFullness(BODY, 5),
    _AgendaFullness(SMALL, 5),
    _AgendaFullness(SMALL, 3),
    _AgendaFullness(SMALL, 2),
    _AgendaFullness(Face(10), 2),
    _AgendaFullness(Face(10), 2, has_charts=False),
    _AgendaFullness(Face(10), 1, has_charts=False),
)


def review_page(report: Report) -> Document:
    """It is shortened until it fits. Remarks are never left off, so only they can run on to another page."""
    sheet, agenda = PageLayout(report.settings.paper), Agenda(report.sections[0])
    charts = [chart for chart in agenda.section.charts if chart.key in _CHARTS][:2]
    size = QSize((TEXT_WIDTH + _GUTTER) // len(charts) - _GUTTER, _CHART_HEIGHT)
    figures, masthead = {chart: record(chart, size) for chart in charts}, masthead_of(report)
    for fullness in _FULLEST_FIRST:
        strips = [*masthead, *_strips(agenda, charts, figures, fullness)]
        if extent(strips) <= sheet.text_height:
            break
    return finished(report, sheet, Flow(sheet.text_height).add(strips).pages)


def _strips(
    agenda: Agenda, charts: list[Chart], figures: Figures, fullness: _AgendaFullness
) -> Iterator[Strip]:
    face = fullness.face
    yield from paragraph(agenda.lead.headline, _LEAD, TEXT_WIDTH, gap=10)
    yield from paragraph(agenda.lead.detail, face, TEXT_WIDTH, gap=2)
    for note in agenda.section.notes:
        yield from paragraph(wording.without_options(note.text), QUIET, TEXT_WIDTH, gap=2)
    if fullness.has_charts:
        yield side_by_side(charts, figures)
    for topic, lines, more in agenda.topics(fullness.lines):
        strips = []
        for line in lines:
            strips += paragraph(line.text, face, TEXT_WIDTH, left=_TOPIC_WIDTH, gap=3)
            remark, left = replace(face, colour=LIGHT.accent), _TOPIC_WIDTH + _REMARK_INDENT
            strips += paragraph(f"Remark: {line.remark}" * bool(line.remark), remark, TEXT_WIDTH, left=left)
        strips += paragraph(f"And {more:,} more." * bool(more), QUIET, TEXT_WIDTH, left=_TOPIC_WIDTH, gap=2)
        label = Line(0, 0, topic.value, replace(_TOPIC, size=min(face.size, _TOPIC.size)))
        first = replace(strips[0], marks=(label, *strips[0].marks), gap=5)
        yield from together([rule(TEXT_WIDTH, LIGHT.border, gap=6), first, *strips[1:]])

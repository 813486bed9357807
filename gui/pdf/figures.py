"""Plots recorded for the page. This is the one part of a report that needs the GUI thread."""

from collections.abc import Mapping
from dataclasses import dataclass

from PySide6.QtCore import QBuffer, QSize

from core.report.abridging import bodies
from core.report.composing import Report
from core.sections.blocks import Chart, Mark
from gui.pdf.paper import TEXT_WIDTH
from gui.plots import record_chart

_USUAL_HEIGHT = 252
"""Three figures, with their titles and captions, then fill a page."""
_LEAST_HEIGHT, _MOST_HEIGHT = 180, 400
_AXES_HEIGHT, _CATEGORY_HEIGHT, _SPAN_HEIGHT, _STRIP_HEIGHT = 90, 14, 6, 8
_FRONT_HEIGHT, _SHORT_REPORT_HEIGHT, _GUTTER = 215, 215, 16


@dataclass(frozen=True)
class Figure:
    recording: bytes
    width: int
    height: int


Figures = Mapping[Chart, Figure]


def sizes_of(report: Report) -> dict[Chart, QSize]:
    """The charts that the PDF may draw."""
    sections = next(bodies(report))
    most = _SHORT_REPORT_HEIGHT if report.settings.is_short else _MOST_HEIGHT
    sizes = {chart: QSize(TEXT_WIDTH, _height(chart, most)) for part in sections for chart in part.charts}
    front = report.digest.section.charts if report.digest else ()
    return sizes | {
        chart: QSize((TEXT_WIDTH + _GUTTER) // len(front) - _GUTTER, _FRONT_HEIGHT) for chart in front
    }


def record(chart: Chart, size: QSize) -> Figure:
    recording = QBuffer()
    recording.open(QBuffer.OpenModeFlag.WriteOnly)
    record_chart(chart, size).save(recording)
    return Figure(bytes(recording.data().data()), size.width(), size.height())


def _height(chart: Chart, most: int) -> int:
    """A ranking takes the room that its names need, even in a short report."""
    if not chart.y_categories:
        return min(_USUAL_HEIGHT, most)
    each = _CATEGORY_HEIGHT + _SPAN_HEIGHT * sum(series.mark is Mark.SPANS for series in chart.series)
    each += _STRIP_HEIGHT * any(series.mark is Mark.STRIPS for series in chart.series)
    is_ranking = any(series.mark is Mark.ROW_BARS for series in chart.series)
    needed = max(_AXES_HEIGHT + each * len(chart.y_categories), _LEAST_HEIGHT)
    return min(needed, _MOST_HEIGHT if is_ranking else most)

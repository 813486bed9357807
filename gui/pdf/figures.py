"""Plots recorded for the page. This is the one part of a report that needs the GUI thread."""

from collections.abc import Mapping
from dataclasses import dataclass

from PySide6.QtCore import QBuffer, QSize

from core.report.composing import Report
from core.sections.blocks import Chart, Mark
from gui.pdf.paper import TEXT_WIDTH
from gui.plots import record_chart

_USUAL_HEIGHT = 252
"""Three figures, with their titles and captions, then fill a page."""
_LEAST_HEIGHT, _MOST_HEIGHT = 180, 400
_AXES_HEIGHT, _CATEGORY_HEIGHT, _SPAN_HEIGHT, _STRIP_HEIGHT = 90, 14, 6, 8


@dataclass(frozen=True)
class Figure:
    recording: bytes
    height: int


Figures = Mapping[Chart, Figure]


def charts_of(report: Report) -> list[Chart]:
    return [chart for section in (*report.sections, report.reproduction) for chart in section.charts]


def record(chart: Chart) -> Figure:
    height = _height(chart)
    recording = QBuffer()
    recording.open(QBuffer.OpenModeFlag.WriteOnly)
    record_chart(chart, QSize(TEXT_WIDTH, height)).save(recording)
    return Figure(bytes(recording.data().data()), height)


def _height(chart: Chart) -> int:
    if not chart.y_categories:
        return _USUAL_HEIGHT
    each = _CATEGORY_HEIGHT + _SPAN_HEIGHT * sum(series.mark is Mark.SPANS for series in chart.series)
    each += _STRIP_HEIGHT * any(series.mark is Mark.STRIPS for series in chart.series)
    return min(max(_AXES_HEIGHT + each * len(chart.y_categories), _LEAST_HEIGHT), _MOST_HEIGHT)

"""The legend, which sits above the plot so that it never covers data."""

from collections.abc import Collection
from dataclasses import dataclass

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from core.sections.blocks import Chart, Mark, Series
from core.sections.geometry import BANDS
from gui.plots.marks import series_fill, series_pen
from gui.theme import Colours

_SWATCH, _GAP, _WIDEST = 22, 14, 280
_MOST_ROWS = 4


@dataclass(frozen=True)
class LegendEntry:
    label: str
    shown_as: str
    series: tuple[Series, ...]
    box: QRectF


class Legend:
    """One entry for each label, in rows that fill `width`."""

    def __init__(self, chart: Chart, font: QFont, width: float) -> None:
        by_label: dict[str, list[Series]] = {}
        for series in chart.series:
            if series.label:
                by_label.setdefault(series.label, []).append(series)
        self.font = font
        self.entries = _entries(by_label, QFontMetricsF(font), width, width)
        if not all(entry.series for entry in self.entries):
            # Names are shortened only to make room for more of them.
            self.entries = _entries(by_label, QFontMetricsF(font), width, min(_WIDEST, width))

    @property
    def height(self) -> float:
        return self.entries[-1].box.bottom() if self.entries else 0.0

    def paint(self, painter: QPainter, colours: Colours, hidden: Collection[str] = ()) -> None:
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self.font)
        for entry in self.entries:
            painter.setOpacity(0.35 if entry.label in hidden else 1.0)
            swatch = QRectF(entry.box.left(), entry.box.center().y() - 6, _SWATCH, 12)
            for series in entry.series:
                _paint_swatch(painter, series, swatch, colours)
            painter.setPen(QColor(colours.ink))
            text_box = entry.box.adjusted(_SWATCH + 6, 0, 0, 0)
            painter.drawText(text_box, Qt.AlignmentFlag.AlignVCenter, entry.shown_as)
        painter.restore()


def _entries(
    by_label: dict[str, list[Series]], metrics: QFontMetricsF, width: float, widest: float
) -> list[LegendEntry]:
    entries: list[LegendEntry] = []
    row_height, x, row = metrics.height() + 5, 0.0, 0
    for label, group in by_label.items():
        text = metrics.elidedText(
            " ".join(label.split()), Qt.TextElideMode.ElideRight, widest - _SWATCH - _GAP
        )
        entry_width = _SWATCH + 6 + metrics.horizontalAdvance(text) + _GAP
        if x and x + entry_width - _GAP > width:
            x, row = 0.0, row + 1
        if row == _MOST_ROWS:
            more = f"and {len(by_label) - len(entries):,} more"
            return [*entries, LegendEntry("", more, (), QRectF(0, row * row_height, width, row_height))]
        entries.append(
            LegendEntry(label, text, tuple(group), QRectF(x, row * row_height, entry_width, row_height))
        )
        x += entry_width
    return entries


def _paint_swatch(painter: QPainter, series: Series, box: QRectF, colours: Colours) -> None:
    middle, pen = box.center(), series_pen(series, colours)
    painter.setPen(pen)
    if series.mark in (*BANDS, Mark.BARS, Mark.ROW_BARS, Mark.CELLS, Mark.STRIPS):
        painter.fillRect(box, series_fill(series, colours))
    elif series.mark is Mark.TICKS:
        painter.drawLine(QLineF(middle.x(), box.top(), middle.x(), box.bottom()))
    elif series.mark is Mark.POINTS:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(pen.color())
        painter.drawEllipse(middle, 3.5, 3.5)
    else:
        painter.drawLine(QLineF(box.left(), middle.y(), box.right(), middle.y()))

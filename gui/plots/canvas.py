"""A chart's axes and data in a pyqtgraph view, which does the panning and zooming."""

import html
from collections.abc import Collection

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen
from PySide6.QtWidgets import QFrame, QGraphicsWidget, QStyleOptionGraphicsItem, QWidget

from core.sections import ticks
from core.sections.blocks import Chart, Mark
from core.sections.geometry import Range, Trace, Viewport, whole_view
from gui.plots.marks import paint_guides, paint_traces
from gui.theme import LIGHT, Colours

_NO_CHART = Chart("", "", "", "", ())
_DEEPEST_ZOOM = 1e-7
_FURTHEST_PAN = 3
"""In widths of the whole data."""


class _DataArea(QGraphicsWidget):
    """Covers the view box and paints in its pixels, so that symbols keep their size at any zoom."""

    def __init__(self, canvas: "Canvas") -> None:
        super().__init__(canvas.box)
        self._canvas = canvas
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        canvas, view = self._canvas, self._canvas.shown
        painter.setPen(QPen(QColor(canvas.colours.border), 1))
        if not canvas.chart.x_categories:
            for x in view.across(np.array([position for position, _ in canvas.x_ticks])).tolist():
                painter.drawLine(QLineF(x, 0, x, view.height))
        if not canvas.chart.y_categories:
            for y in view.down(np.array([position for position, _ in canvas.y_ticks])).tolist():
                painter.drawLine(QLineF(0, y, view.width, y))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(canvas.text_font)
        paint_traces(painter, canvas.visible_traces, view, canvas.colours)
        paint_guides(painter, canvas.chart, view, canvas.colours)


class Canvas(pg.GraphicsView):  # type: ignore[misc]
    def __init__(self, font: QFont) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.text_font = font
        self.chart = _NO_CHART
        self.colours = LIGHT
        self.hidden: Collection[str] = ()
        self.x_ticks: ticks.Ticks = []
        self.y_ticks: ticks.Ticks = []
        self.whole: tuple[Range, Range] = ((0, 1), (0, 1))
        self._traces: list[Trace] = []
        self._whole_x = False

        self.box = pg.ViewBox(enableMenu=False, defaultPadding=0)
        self.box.disableAutoRange()
        self._left, self._bottom = (pg.AxisItem(side, linkView=self.box) for side in ("left", "bottom"))
        for axis in (self._left, self._bottom):
            axis.enableAutoSIPrefix(False)
            axis.setStyle(tickFont=font, tickLength=0, tickTextOffset=6, hideOverlappingLabels=False)
            axis.label.setFont(font)
        self._frame = pg.GraphicsLayout()
        self._frame.setContentsMargins(6, 8, 22, 6)
        self._frame.setSpacing(0)
        self._frame.addItem(self._left, 0, 0)
        self._frame.addItem(self.box, 0, 1)
        self._frame.addItem(self._bottom, 1, 1)
        self.setCentralItem(self._frame)
        self.data_area = _DataArea(self)
        self.box.sigRangeChanged.connect(self._follow_view)
        self.box.sigResized.connect(self._follow_view)

    @property
    def shown(self) -> Viewport:
        x, y = self.box.viewRange()
        size = max(self.box.width(), 1), max(self.box.height(), 1)
        return Viewport(tuple(x), tuple(y), *size, top_down=bool(self.chart.y_categories))

    @property
    def visible_traces(self) -> list[Trace]:
        return [trace for trace in self._traces if trace.series.label not in self.hidden]

    def set_chart(self, chart: Chart, colours: Colours) -> None:
        """Follow with `look_at`, unless the chart has the same axes as the last."""
        if chart is not self.chart:
            self._traces = [Trace.of(series, chart) for series in chart.series]
            self.whole = whole_view(chart, self._traces)
            counted = [trace.x for trace in self._traces if trace.series.mark in (Mark.BARS, Mark.POINTS)]
            self._whole_x = bool(counted) and all(np.array_equal(x, np.rint(x)) for x in counted)
        self.chart, self.colours = chart, colours
        self.setBackground(colours.surface)
        self.box.invertY(bool(chart.y_categories))
        for axis, text in ((self._left, chart.y_label), (self._bottom, chart.x_label)):
            axis.setPen(colours.outline)
            axis.setTextPen(colours.muted)
            axis.setLabel(html.escape(text), color=colours.ink)
        line = QFontMetricsF(self.text_font).height()
        self._bottom.setHeight(line + 8 + (line + 4 if chart.x_label else 0))
        self._follow_view()

    def look_at(self, x: Range, y: Range) -> None:
        limits = {}
        for name, (low, high) in zip("xy", self.whole, strict=True):
            limits[f"{name}Min"] = low - _FURTHEST_PAN * (high - low)
            limits[f"{name}Max"] = high + _FURTHEST_PAN * (high - low)
            limits[f"min{name.upper()}Range"] = max(_DEEPEST_ZOOM * (high - low), 1e-13 * abs(high))
        self.box.setLimits(**limits)
        self.box.setRange(xRange=x, yRange=y, padding=0)

    def lay_out(self) -> None:
        """Settle the layout now, for a canvas that is painted without being shown."""
        self._frame.setGeometry(0, 0, self.width(), self.height())
        for _ in range(2):
            self._frame.layout.activate()
            self._follow_view()

    def _follow_view(self) -> None:
        chart, view, metrics = self.chart, self.shown, QFontMetricsF(self.text_font)
        line = metrics.height()
        if chart.y_categories:
            room = self.width() * 0.3
            self.y_ticks = [
                (row, _fitted(name, room, metrics))
                for row, name in ticks.category_ticks(view.y, view.height / (1.1 * line), chart.y_categories)
            ]
        else:
            spaced = ticks.log_ticks if chart.log_y else ticks.number_ticks
            spaced = ticks.weibull_ticks if chart.weibull_y else spaced
            self.y_ticks = spaced(view.y, view.height / (2.2 * line))
        if chart.x_categories:
            shown = ticks.category_ticks(view.x, view.width / (2 * line), chart.x_categories)
            room = view.width / max(len(shown), 1) - 4
            is_tight = any(metrics.horizontalAdvance(name) > room for _, name in shown)
            shown = ticks.without_shared_start(shown) if is_tight else shown
            self.x_ticks = [(column, _fitted(name, room, metrics)) for column, name in shown]
        elif chart.x_is_date:
            self.x_ticks = ticks.date_ticks(view.x, view.width / (6.5 * line))
        elif chart.log_x:
            self.x_ticks = ticks.log_ticks(view.x, view.width / (4.5 * line))
        else:
            self.x_ticks = ticks.number_ticks(view.x, view.width / (4.8 * line), whole=self._whole_x)
        self._left.setTicks([self.y_ticks])
        self._bottom.setTicks([self.x_ticks])
        widest = max((metrics.horizontalAdvance(text) for _, text in self.y_ticks), default=0)
        self._left.setWidth(max(widest, 2 * line) + 10 + (line + 6 if chart.y_label else 0))
        self.data_area.setGeometry(0, 0, view.width, view.height)
        self.data_area.update()


def _fitted(name: str, room: float, metrics: QFontMetricsF) -> str:
    return metrics.elidedText(" ".join(name.split()), Qt.TextElideMode.ElideMiddle, room)

"""Paint a chart's series and guides, in pixels."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPen

from core.runtime.arrays import Floats, Integers
from core.sections.blocks import NEUTRAL, Chart, Mark, Series
from core.sections.geometry import BANDS, LINES, Trace, Viewport, along_axis, y_scale
from gui.plots import lettering, thinning
from gui.theme import Colours

_MOST_SYMBOLS = 6000
"""Beyond this many in view, points and ticks merge into a shaded image."""
_MOST_BOLD_LINES = 16
_LINE_WIDTH = 2.0
_POINT_RADIUS = 3.2
_MOST_SPANS = 20_000
_LAYERS = (*BANDS, Mark.BARS, Mark.ROW_BARS, Mark.CELLS, Mark.STRIPS, Mark.SPANS)


def series_pen(series: Series, colours: Colours, width: float = _LINE_WIDTH) -> QPen:
    pen = QPen(colours.of_series(series.colour), width)
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    if series.dashed:
        pen.setDashPattern([7 / width, 5 / width])
    return pen


def series_fill(series: Series, colours: Colours) -> QColor:
    band = 0.12 if series.colour == NEUTRAL else 0.2
    # Rows of bars may lie on one another, and would mix their colours.
    solid = 1.0 if series.mark is Mark.ROW_BARS else 0.75
    return _faded(colours.of_series(series.colour), band if series.mark in BANDS else solid)


def paint_traces(painter: QPainter, traces: list[Trace], view: Viewport, colours: Colours) -> None:
    """Areas go first, so that they never hide a line or a point."""
    bars = [trace for trace in traces if trace.series.mark is Mark.BARS]
    bold = sum(trace.series.mark in LINES for trace in traces) <= _MOST_BOLD_LINES
    for trace in sorted(traces, key=lambda trace: trace.series.mark not in _LAYERS):
        match trace.series.mark:
            case Mark.LINE | Mark.STEP:
                _paint_line(painter, trace, view, colours, bold=bold or bool(trace.series.label))
            case Mark.BAND | Mark.STEP_BAND:
                for outline in thinning.band_pixels(trace, view):
                    painter.fillPath(pg.arrayToQPath(*outline), series_fill(trace.series, colours))
            case Mark.POINTS | Mark.TICKS:
                _paint_symbols(painter, trace, view, colours.of_series(trace.series.colour))
            case Mark.SPANS:
                _paint_spans(painter, trace, view, colours)
            case Mark.BARS:
                _paint_bars(painter, trace, bars, view, colours)
            case Mark.ROW_BARS:
                lettering.paint_row_bars(painter, trace, view, series_fill(trace.series, colours), colours)
            case Mark.STRIPS:
                lettering.paint_strips(painter, trace, view, series_fill(trace.series, colours))
            case Mark.CELLS:
                lettering.paint_cells(painter, trace, view, colours)
    lettering.paint_point_names(painter, traces, view, colours)


def paint_guides(painter: QPainter, chart: Chart, view: Viewport, colours: Colours) -> None:
    metrics, taken = painter.fontMetrics(), list[QRectF]()
    for guide in chart.guides:
        box = QRectF(0, 0, metrics.horizontalAdvance(guide.label) + 8, metrics.height())
        if guide.x is not None:
            x = float(view.across(along_axis(guide.x, chart.log_x)))
            line, seen = QLineF(x, 0, x, view.height), 0 <= x <= view.width
            box.moveLeft(x + 2 if x + 2 + box.width() < view.width else x - 2 - box.width())
        elif guide.y is not None:
            y = float(view.down(along_axis(guide.y, y_scale(chart))))
            line, seen = QLineF(0, y, view.width, y), 0 <= y <= view.height
            box.moveBottomRight(QPointF(view.width, y - 2 if y > box.height() + 2 else y + 2 + box.height()))
        else:
            continue
        if not seen:
            continue
        painter.setPen(QPen(QColor(colours.muted), 1, Qt.PenStyle.DashLine))
        painter.drawLine(line)
        if guide.label:
            while any(box.intersects(other) for other in taken):
                box.translate(0, box.height() + 1)
            taken.append(box)
            painter.fillRect(box, _faded(QColor(colours.surface), 0.8))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, guide.label)


def _paint_line(painter: QPainter, trace: Trace, view: Viewport, colours: Colours, *, bold: bool) -> None:
    x, y = thinning.line_pixels(trace, view)
    if x.size < 2:
        return
    # A wide pen is many times slower than a thin one, and a blot besides, where a line zigzags.
    zigzags = np.nansum(np.abs(np.diff(np.clip(y, 0, view.height)))) > 20 * view.height
    width = _LINE_WIDTH if bold and not zigzags else 1.0
    painter.strokePath(pg.arrayToQPath(x, y, connect="finite"), series_pen(trace.series, colours, width))


def _paint_symbols(painter: QPainter, trace: Trace, view: Viewport, colour: QColor) -> None:
    are_ticks = trace.series.mark is Mark.TICKS
    reach = float(np.clip(0.35 * view.y_scale, 0.5, 7)) if view.top_down else 6.0
    seen = thinning.inside(trace.x, trace.y, view)
    if np.count_nonzero(seen) > _MOST_SYMBOLS:
        spread = (int(reach), 0) if are_ticks else (1, 1)
        painter.drawImage(QPointF(0, 0), _density_image(thinning.pixel_counts(trace, view), colour, *spread))
        return
    x, y = view.across(trace.x[seen]), view.down(trace.y[seen])
    if are_ticks:
        painter.setPen(QPen(colour, 1.6 if x.size < 600 else 1.0, c=Qt.PenCapStyle.FlatCap))
        _draw_lines(painter, x, y - reach, x, y + reach)
    else:
        radius = _POINT_RADIUS + 0.6 if x.size < 40 else _POINT_RADIUS if x.size < 600 else 1.7
        _draw_points(painter, x, y, _faded(colour, 1.0 if x.size < 40 else 0.7), radius)


def _density_image(counts: Integers, colour: QColor, rows: int, columns: int) -> QImage:
    """Darker where more points fall; each reaches `rows` and `columns` pixels to either side."""
    opacity = np.linspace(0.35, 1, 256) * 255
    opacity[0] = 0
    levels = np.minimum(counts, 255).astype(np.uint8)
    spread = levels.copy()
    for shift in range(1, rows + 1):
        np.maximum(spread[shift:], levels[:-shift], out=spread[shift:])
        np.maximum(spread[:-shift], levels[shift:], out=spread[:-shift])
    for shift in range(1, columns + 1):
        levels = spread.copy()
        np.maximum(spread[:, shift:], levels[:, :-shift], out=spread[:, shift:])
        np.maximum(spread[:, :-shift], levels[:, shift:], out=spread[:, :-shift])
    height, width = spread.shape
    image = QImage(spread.data, width, height, width, QImage.Format.Format_Indexed8)
    shades = opacity[np.minimum(np.arange(256) * 255 // max(int(spread.max()), 2), 255)].astype(int)
    image.setColorTable([alpha << 24 | colour.rgb() & 0xFFFFFF for alpha in shades.tolist()])
    return image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)


def _paint_spans(painter: QPainter, trace: Trace, view: Viewport, colours: Colours) -> None:
    left, right, y = view.across(trace.lower), view.across(trace.upper), view.down(trace.y)
    shown = thinning.one_per_pixel(y, right - left, view.height)
    if y.size <= _MOST_SPANS and np.unique(y).size <= view.height:
        shown = np.arange(y.size)  # The spans of one row are its windows, and none stands for the others.
    x, y = view.across(trace.x[shown]), y[shown]
    marked = ~np.isnan(x)
    pen = series_pen(trace.series, colours, _LINE_WIDTH if marked.any() and shown.size < 200 else 1.0)
    if not marked.any():
        # Without a point, a span is a stretch of time: in ink, the backdrop of events; in colour, a bar.
        is_backdrop = trace.series.colour == NEUTRAL
        pen.setWidthF(1.0 if is_backdrop or shown.size > 200 else float(np.clip(view.y_scale / 2, 1, 9)))
        pen.setColor(
            _faded(pen.color(), (0.45 if shown.size < view.height / 3 else 0.12) if is_backdrop else 0.7)
        )
    painter.setPen(pen)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, pen.widthF() > 1)
    _draw_lines(painter, left[shown], y, right[shown], y)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for edge, inwards, beyond in ((0.0, 6, left[shown] < 0), (view.width, -6, right[shown] > view.width)):
        # An arrowhead says that an interval goes on past the edge.
        tips = y[beyond & marked]
        across = np.full(tips.size, edge)
        for side in (-4, 4):
            _draw_lines(painter, across, tips, across + inwards, tips + side)
    radius = _POINT_RADIUS + 1 if shown.size < view.height / 10 else 1.7
    _draw_points(painter, x[marked], y[marked], pen.color(), radius)


def _paint_bars(painter: QPainter, trace: Trace, bars: list[Trace], view: Viewport, colours: Colours) -> None:
    """Series that have bars at the same x stand side by side."""
    sharing = [other for other in bars if other is trace or np.isin(other.x, trace.x).any()]
    pitch = min(other.bar_pitch for other in (sharing if trace.x.size > 1 else bars))
    width = max(0.8 * pitch * view.x_scale / len(sharing), 1.0)
    x = view.across(trace.x) + (sharing.index(trace) - (len(sharing) - 1) / 2) * width
    shown = thinning.one_per_pixel(x, trace.y, view.width)
    x, top = x[shown], view.down(trace.y[shown])
    base = float(view.down(trace.zero))
    fill = series_fill(trace.series, colours)
    for middle, end in zip(x.tolist(), top.tolist(), strict=True):
        if end == end:
            painter.fillRect(QRectF(middle - width / 2, end, width, base - end).normalized(), fill)
    painter.setPen(QPen(QColor(colours.ink), 1))
    lower, upper, cap = view.down(trace.lower[shown]), view.down(trace.upper[shown]), min(width / 4, 5)
    _draw_lines(painter, x, lower, x, upper)
    for limit in (lower, upper):
        _draw_lines(painter, x - cap, limit, x + cap, limit)


def _draw_lines(painter: QPainter, *ends: Floats) -> None:
    rows = np.column_stack(ends)
    if lines := [QLineF(*row) for row in rows[~np.isnan(rows).any(axis=1)].tolist()]:
        painter.drawLines(lines)


def _draw_points(painter: QPainter, x: Floats, y: Floats, colour: QColor, radius: float) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    for across, down in zip(x.tolist(), y.tolist(), strict=True):
        painter.drawEllipse(QPointF(across, down), radius, radius)
    painter.setBrush(Qt.BrushStyle.NoBrush)


def _faded(colour: QColor, opacity: float) -> QColor:
    faded = QColor(colour)
    faded.setAlphaF(opacity)
    return faded

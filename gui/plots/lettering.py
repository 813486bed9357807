"""Paint the marks that carry text: level bars, cells and strips in named rows, and the names of points."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from core.sections.blocks import Mark
from core.sections.geometry import Trace, Viewport
from gui.theme import Colours

_PALEST, _DARKEST = 0.06, 0.7
"""Opacities, between which ink stays readable on a cell."""
_WIDEST_NAME = 160
_POINT_REACH = 5


def paint_row_bars(painter: QPainter, trace: Trace, view: Viewport, fill: QColor, colours: Colours) -> None:
    base, height = float(view.across(np.zeros(()))), max(0.72 * view.y_scale, 1.0)
    painter.setPen(QColor(colours.muted))
    for x, y, text in _places(trace, view):
        painter.fillRect(QRectF(base, y - height / 2, x - base, height).normalized(), fill)
        box = _text_box(painter, text)
        if box.height() <= 1.3 * view.y_scale:
            painter.drawText(box.translated(max(x, base) + 3, y), Qt.AlignmentFlag.AlignCenter, text)


def paint_cells(painter: QPainter, trace: Trace, view: Viewport, colours: Colours) -> None:
    fill = colours.of_series(trace.series.colour)
    painter.setPen(QColor(colours.ink))
    for (x, y, text), shade in zip(_places(trace, view), _shades(trace), strict=True):
        cell = QRectF(0, 0, max(view.x_scale - 2, 1), max(view.y_scale - 2, 1))
        cell.moveCenter(QPointF(x, y))
        fill.setAlphaF(_PALEST + (_DARKEST - _PALEST) * shade)
        painter.fillRect(cell, fill)
        box = _text_box(painter, text)
        if box.width() <= view.x_scale and box.height() <= 1.3 * view.y_scale:
            painter.drawText(box.translated(x - box.width() / 2, y), Qt.AlignmentFlag.AlignCenter, text)


def paint_strips(painter: QPainter, trace: Trace, view: Viewport, fill: QColor) -> None:
    width, room = max(0.9 * trace.bar_pitch * view.x_scale, 1.0), 0.85 * view.y_scale
    for (x, y, _), shade in zip(_places(trace, view), _shades(trace), strict=True):
        height = max(shade * room, 1.0)
        painter.fillRect(QRectF(x - width / 2, y + room / 2 - height, width, height), fill)


def paint_point_names(painter: QPainter, traces: list[Trace], view: Viewport, colours: Colours) -> None:
    """Earlier series and points have first choice. A name that fits nowhere is left to the read-out."""
    area, named = QRectF(0, 0, view.width, view.height), []
    for trace in traces:
        if trace.series.mark is Mark.POINTS and trace.series.texts:
            named += [place for place in _places(trace, view) if area.contains(place[0], place[1])]
    reach = _POINT_REACH
    taken = [QRectF(x - reach + 1, y - reach + 1, 2 * reach - 2, 2 * reach - 2) for x, y, _ in named]
    painter.setPen(QColor(colours.ink))
    for x, y, name in named:
        text = painter.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, _WIDEST_NAME)
        box = _text_box(painter, text).translated(x, y)
        width, rise = box.width(), box.height() / 2 + reach - 1
        for shift in ((reach, 0), (-reach - width, 0), (-width / 2, -rise), (-width / 2, rise)):
            place = box.translated(*shift)
            if text and area.contains(place) and not any(place.intersects(other) for other in taken):
                painter.drawText(place, Qt.AlignmentFlag.AlignCenter, text)
                taken.append(place.adjusted(0, 2, 0, -2))
                break


def _places(trace: Trace, view: Viewport) -> Iterator[tuple[float, float, str]]:
    texts = trace.series.texts or ("",) * trace.x.size
    for x, y, text in zip(view.across(trace.x).tolist(), view.down(trace.y).tolist(), texts, strict=True):
        if x == x and y == y:
            yield x, y, " ".join(text.split())


def _shades(trace: Trace) -> list[float]:
    """One for each of the `_places`."""
    shades = np.ones(trace.x.size) if trace.series.shades is None else np.nan_to_num(trace.series.shades)
    return list(np.clip(shades, 0, 1)[~(np.isnan(trace.x) | np.isnan(trace.y))].tolist())


def _text_box(painter: QPainter, text: str) -> QRectF:
    """To the right of the origin, and level with it."""
    metrics = painter.fontMetrics()
    return QRectF(0, -metrics.height() / 2, metrics.horizontalAdvance(text) + 4, metrics.height())

"""The interactive chart: legend, plot, hover read-out and the buttons to copy and save it."""

import math
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, QSize, Qt, Signal
from PySide6.QtGui import (
    QAction,
    QKeyEvent,
    QKeySequence,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import (
    QApplication,
    QFileDialog,
    QGraphicsItem,
    QHBoxLayout,
    QMessageBox,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from core.runtime.errors import InputError
from core.sections.blocks import Chart
from gui import theme
from gui.plots.canvas import Canvas
from gui.plots.legend import Legend
from gui.plots.readout import Readout, read_out
from gui.plots.recording import Snapshot

_ZOOM_STEP = 1.4
_PAN_KEYS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}
_FILE_KINDS = {"PNG image (*.png)": ".png", "SVG drawing (*.svg)": ".svg"}


class _LegendBar(QWidget):
    clicked = Signal(str)

    def __init__(self, canvas: Canvas) -> None:
        super().__init__()
        self._canvas = canvas
        self.legend = Legend(canvas.chart, canvas.text_font, 1)
        self.setToolTip("Click an entry to hide or show it.")

    def refresh(self) -> None:
        self.legend = Legend(self._canvas.chart, self._canvas.text_font, self.width())
        self.setFixedHeight(math.ceil(self.legend.height))
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.refresh()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.legend.paint(painter, self._canvas.colours, self._canvas.hidden)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for entry in self.legend.entries:
            if (
                entry.label
                and event.button() == Qt.MouseButton.LeftButton
                and entry.box.contains(event.position())
            ):
                self.clicked.emit(entry.label)


class ChartView(QWidget):
    """Drag to pan. The wheel zooms with Ctrl held or after a click; otherwise it scrolls the page."""

    picked = Signal(str, str)
    """A click on a named row or point, and on a named column. Either name may be empty."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.chart: Chart | None = None
        self.readout: Readout | None = None
        self._hidden: set[str] = set()
        self._moved = False
        self._wheel_zooms = False
        self._pressed_at: QPointF | None = None

        self.canvas = Canvas(self.font())
        self.canvas.hidden = self._hidden
        self.canvas.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.canvas.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.canvas.setMinimumSize(200, 120)
        # The read-out moves over the data at every mouse move, and must not cost a redraw.
        self.canvas.data_area.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
        self.canvas.viewport().installEventFilter(self)
        self.canvas.box.sigRangeChangedManually.connect(self._note_moved)
        self.legend_bar = _LegendBar(self.canvas)
        self.legend_bar.clicked.connect(self.toggle_series)
        self._bubble, self._ring = (
            theme.label(role="readout", wrap=False),
            theme.label(role="ring", wrap=False),
        )
        for overlay in (self._ring, self._bubble):
            overlay.setParent(self)
            overlay.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            overlay.hide()
        self._ring.setFixedSize(12, 12)

        self._top = QHBoxLayout()
        self._top.setContentsMargins(6, 0, 0, 0)
        self._top.setSpacing(0)
        self._top.addWidget(self.legend_bar, 1)
        self._add_action("Zoom in", "magnify-plus-outline", ["+", "="], lambda: self.zoom(_ZOOM_STEP))
        self._add_action("Zoom out", "magnify-minus-outline", ["-"], lambda: self.zoom(1 / _ZOOM_STEP))
        self._reset = self._add_action("Show everything", "fit-to-screen-outline", ["Home"], self.reset_view)
        self._add_action("Copy the chart", "content-copy", ["Ctrl+C"], self.copy)
        self._add_action("Save the chart as PNG or SVG…", "tray-arrow-down", [], self.ask_to_save)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(1, 1, 1, 1)  # Room for the line that shows the focus.
        layout.setSpacing(0)
        layout.addLayout(self._top)
        layout.addWidget(self.canvas, 1)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        theme.changed().connect(self._redraw)
        self._redraw()

    def sizeHint(self) -> QSize:
        return QSize(560, 340)

    def show_chart(self, chart: Chart) -> None:
        """A new version of the chart on show keeps the user's zoom, if it covers the same x."""
        if chart is self.chart:
            return
        if self.chart is None or chart.key != self.chart.key:
            self._hidden.clear()
        before, self.chart = (_axes(self.canvas.chart), self.canvas.whole[0]), chart
        self.setAccessibleName(chart.title)
        self.setAccessibleDescription(chart.caption)
        self._redraw()
        if not (self._moved and before == (_axes(chart), self.canvas.whole[0])):
            self.reset_view()

    def reset_view(self) -> None:
        self.canvas.look_at(*self.canvas.whole)
        self._moved = False
        self._reset.setEnabled(False)

    def zoom(self, factor: float) -> None:
        self.canvas.box.scaleBy((1 / factor, 1 / factor))
        self._note_moved()

    def toggle_series(self, label: str) -> None:
        self._hidden ^= {label}
        self._redraw()

    def copy(self) -> None:
        QApplication.clipboard().setImage(self._snapshot().image())

    def save(self, path: Path) -> None:
        self._snapshot().save(path)

    def ask_to_save(self) -> None:
        dialog = QFileDialog(self, "Save the chart", filter=";;".join(_FILE_KINDS))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.selectFile(self.canvas.chart.key)
        dialog.setDefaultSuffix(".png")
        dialog.filterSelected.connect(lambda kind: dialog.setDefaultSuffix(_FILE_KINDS[kind]))
        chosen = dialog.selectedFiles() if dialog.exec() else []
        dialog.deleteLater()
        try:
            for name in chosen:
                self.save(Path(name))
        except InputError as error:
            box = QMessageBox(QMessageBox.Icon.Warning, "The chart was not saved", str(error), parent=self)
            box.setTextFormat(Qt.TextFormat.PlainText)
            box.exec()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent) and event.button() == Qt.MouseButton.LeftButton:
            self._follow_click(event)
        if isinstance(event, QWheelEvent):
            if not (self._wheel_zooms or event.modifiers() & Qt.KeyboardModifier.ControlModifier):
                event.ignore()
                return True
        elif event.type() == QEvent.Type.Leave:
            self._wheel_zooms = False
            self._show_readout(None)
        elif event.type() == QEvent.Type.MouseButtonDblClick:
            self.reset_view()
        elif isinstance(event, QMouseEvent) and event.buttons():
            self._wheel_zooms = True
            self._show_readout(None)
        elif isinstance(event, QMouseEvent):
            self.point_at(event.position())
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.hasFocus():
            theme.outline_focus(self)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self._moved or event.key() not in _PAN_KEYS:
            super().keyPressEvent(event)
            return
        view, (right, up) = self.canvas.shown, _PAN_KEYS[Qt.Key(event.key())]
        up = -up if view.top_down else up
        self.canvas.box.translateBy(
            x=right * (view.x[1] - view.x[0]) / 10, y=up * (view.y[1] - view.y[0]) / 10
        )

    def point_at(self, place: QPointF) -> None:
        """Show the read-out for a place on the canvas."""
        view, within = self.canvas.shown, place - self.canvas.box.scenePos()
        over_data = 0 <= within.x() <= view.width and 0 <= within.y() <= view.height
        traces = self.canvas.visible_traces if over_data else []
        self._show_readout(read_out(self.canvas.chart, traces, view, within.x(), within.y()))

    def pick_at(self, place: QPointF) -> None:
        """A name on an axis counts as its row or column."""
        chart, view, within = self.canvas.chart, self.canvas.shown, place - self.canvas.box.scenePos()
        self.point_at(place)
        row = _category(chart.y_categories, view.y_at(within.y())) if within.y() <= view.height else ""
        column = _category(chart.x_categories, view.x_at(within.x())) if within.x() >= 0 else ""
        if (name := row or (self.readout.name if self.readout else "")) or column:
            self.picked.emit(name, column)

    def _follow_click(self, event: QMouseEvent) -> None:
        pressed_at = self._pressed_at
        self._pressed_at = event.position() if event.type() == QEvent.Type.MouseButtonPress else None
        if event.type() == QEvent.Type.MouseButtonRelease and pressed_at is not None:
            moved = (event.position() - pressed_at).manhattanLength()
            if moved < QApplication.startDragDistance():
                self.pick_at(event.position())

    def _show_readout(self, readout: Readout | None) -> None:
        self.readout = readout
        self._bubble.setVisible(readout is not None)
        self._ring.setVisible(readout is not None and 0 <= readout.y <= self.canvas.shown.height)
        if readout is None:
            return
        spot = self.canvas.pos() + (self.canvas.box.scenePos() + QPointF(readout.x, readout.y)).toPoint()
        self._ring.move(spot - QPoint(6, 6))
        self._bubble.setText(readout.text)
        self._bubble.adjustSize()
        width, height = self._bubble.width(), self._bubble.height()
        left = spot.x() + 14 if spot.x() + 14 + width < self.width() else spot.x() - 14 - width
        self._bubble.move(max(left, 0), max(min(spot.y() + 14, self.height() - height), 0))
        self._ring.raise_()
        self._bubble.raise_()

    def _add_action(self, text: str, icon: str, keys: list[str], act: Callable[[], None]) -> QAction:
        action = QAction(theme.icon(f"mdi6.{icon}"), text, self)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(act)
        self.addAction(action)
        button = QToolButton()
        button.setDefaultAction(action)
        button.setAccessibleName(text)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus if keys else Qt.FocusPolicy.TabFocus)
        self._top.addWidget(button, 0, Qt.AlignmentFlag.AlignTop)
        return action

    def _note_moved(self) -> None:
        self._moved = True
        self._reset.setEnabled(True)
        self._show_readout(None)

    def _redraw(self) -> None:
        self.canvas.set_chart(self.chart or self.canvas.chart, theme.colours())
        self.legend_bar.refresh()
        self._show_readout(None)

    def _snapshot(self) -> Snapshot:
        view = self.canvas.shown
        size = self.size().expandedTo(QSize(720, 420))
        return Snapshot(self.canvas.chart, size, ranges=(view.x, view.y), hidden=self._hidden)


def _category(names: tuple[str, ...], position: float) -> str:
    return names[round(position)] if 0 <= round(position) < len(names) else ""


def _axes(chart: Chart) -> tuple[object, ...]:
    return chart.key, chart.y_label, chart.log_x, chart.log_y, chart.y_categories, chart.x_categories

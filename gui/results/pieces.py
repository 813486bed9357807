"""Small widgets that pages and the wizard share."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Literal

from PySide6.QtCore import QItemSelectionModel, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QIcon, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QFrame,
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from core.runtime import wording
from gui import theme
from gui.jobs import JobRunner

Severity = Literal["info", "question", "warning", "error"]

_SIGNS: dict[Severity, tuple[str, theme.Tone]] = {
    "info": ("mdi6.information-outline", "accent"),
    "question": ("mdi6.help-circle-outline", "warning"),
    "warning": ("mdi6.alert-outline", "warning"),
    "error": ("mdi6.alert-circle-outline", "danger"),
}
_PATIENCE_MILLISECONDS = 250


def stacked(parent: QWidget, *widgets: QWidget, margin: int = 0, spacing: int = 8) -> QVBoxLayout:
    """Lay out `widgets` down `parent`."""
    layout = QVBoxLayout(parent)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for widget in widgets:
        layout.addWidget(widget)
    return layout


def scrolling(content: QWidget) -> QScrollArea:
    """`content` at the width of its container, scrolling up and down."""
    area = QScrollArea(widgetResizable=True)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(content)
    content.setAutoFillBackground(False)
    area.viewport().setAutoFillBackground(False)
    return area


def quieten_header(table: QTableView) -> None:
    """Keep the headings out of the selection. Else drawing one asks each row whether it is selected."""
    header = table.horizontalHeader()
    header.setHighlightSections(False)
    header.setSelectionModel(QItemSelectionModel(table.model(), header))


def refill(layout: QBoxLayout, widgets: Iterable[QWidget]) -> None:
    """Discard what `layout` holds, and put `widgets` there."""
    while item := layout.takeAt(0):
        if old := item.widget():
            old.hide()
            old.deleteLater()
    with laid_out_once(layout):
        for widget in widgets:
            layout.addWidget(widget)
            # Qt would show it a moment later, and the page would jump in between.
            widget.show()


@contextmanager
def laid_out_once(layout: QBoxLayout) -> Iterator[None]:
    """Otherwise each widget that is shown lays out the whole page again."""
    layout.setEnabled(False)
    try:
        yield
    finally:
        layout.setEnabled(True)
        layout.invalidate()
        # Left to events, each enclosing layout would follow a moment after the one inside it.
        holder = layout.parentWidget()
        while holder and holder.isVisible():
            if enclosing := holder.layout():
                enclosing.activate()
            holder = None if holder.isWindow() else holder.parentWidget()


def selectable(text: str, role: str = "") -> QWidget:
    label = theme.label(wording.without_options(text), role)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label


class Sign(QWidget):
    """An icon that is not a button."""

    def __init__(self, name: str, tone: theme.Tone, pixels: int = 18) -> None:
        super().__init__()
        self.icon: QIcon = theme.icon(name, tone)
        self.setFixedSize(QSize(pixels, pixels))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.icon.paint(painter, self.rect())


class Notice(QFrame):
    """A sentence or two on a tinted ground. It hides itself when it has nothing to say."""

    def __init__(self, text: str = "", severity: Severity = "info") -> None:
        super().__init__()
        self._sign = Sign(*_SIGNS[severity])
        self._label = theme.label()
        self._label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.body = QVBoxLayout()
        """Holds the text, and whatever should follow it."""
        self.body.addWidget(self._label)
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(10, 7, 10, 7)
        self._row.addWidget(self._sign, 0, Qt.AlignmentFlag.AlignTop)
        self._row.addLayout(self.body, 1)
        self.say(text, severity)

    def text(self) -> str:
        return self._label.text()

    def say(self, text: str, severity: Severity = "info") -> None:
        self._label.setText(wording.without_options(text))
        self._sign.icon = theme.icon(*_SIGNS[severity])
        self._sign.update()
        theme.set_role(self, severity)
        if self.parentWidget() or not text:
            self.setVisible(bool(text))

    def add_button(self, button: QWidget) -> None:
        self._row.addWidget(button)


class Fold(QWidget):
    """`content` behind a heading that opens and closes it."""

    def __init__(self, title: str, content: QWidget, *, opened: bool = False) -> None:
        super().__init__()
        self._content = content
        self.button = QPushButton(theme.caption(title), autoDefault=False)
        theme.set_role(self.button, "flat")
        self.button.clicked.connect(self._toggle)
        stacked(self, self.button, content, spacing=6).setAlignment(self.button, Qt.AlignmentFlag.AlignLeft)
        self.set_open(opened)

    @property
    def is_open(self) -> bool:
        return not self._content.isHidden()

    def set_open(self, opened: bool) -> None:
        self._content.setVisible(opened)
        self.button.setIcon(theme.icon("mdi6.chevron-down" if opened else "mdi6.chevron-right", "accent"))
        self.button.setAccessibleDescription("Open" if opened else "Closed")

    def _toggle(self) -> None:
        self.set_open(not self.is_open)


class EmptyState(QWidget):
    """What stands in for missing content: why there is none, and what to do next."""

    def __init__(self, title: str = "", detail: str = "", icon: str = "mdi6.chart-line") -> None:
        super().__init__()
        self._sign = Sign(icon, "faint", 48)
        self.title, self.detail = theme.label(title, "heading"), theme.label(detail, "muted")
        self.detail.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._column = QVBoxLayout()
        self._column.setSpacing(10)
        self._column.addStretch(2)
        self._column.addWidget(self._sign, 0, Qt.AlignmentFlag.AlignHCenter)
        for label in (self.title, self.detail):
            label.setAlignment(Qt.AlignmentFlag.AlignHCenter)
            self._column.addWidget(label)
        self._column.addStretch(3)
        row = QHBoxLayout(self)
        row.addStretch(1)
        row.addLayout(self._column, 4)
        row.addStretch(1)

    def say(self, title: str, detail: str = "") -> None:
        self.title.setText(title)
        self.detail.setText(detail)

    def add_button(self, button: QWidget) -> None:
        self._column.insertWidget(self._column.count() - 1, button, 0, Qt.AlignmentFlag.AlignHCenter)


class JobProgress(QWidget):
    """A runner's progress and a Cancel button, which appear only if the job is not over at once."""

    cancelled = Signal()

    def __init__(self, runner: JobRunner, text: str = "Working") -> None:
        super().__init__()
        self._runner, self._text = runner, text
        self._label = theme.label(role="muted", wrap=False)
        self._label.setMinimumWidth(1)
        self._bar = QProgressBar(textVisible=False)
        self._bar.setFixedWidth(160)
        self._bar.setAccessibleName("Progress")
        self.cancel_button = QPushButton("Cancel", autoDefault=False)
        theme.set_role(self.cancel_button, "flat")
        self.cancel_button.clicked.connect(self._cancel)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self._label, self._bar, self.cancel_button):
            row.addWidget(widget)
        self._patience = QTimer(self, singleShot=True, interval=_PATIENCE_MILLISECONDS)
        self._patience.timeout.connect(self.show)
        runner.progress.connect(self._advance)
        runner.busy_changed.connect(self._follow)
        self.hide()

    def _follow(self, busy: bool) -> None:
        self._label.setText(f"{self._text}…")
        self._bar.setRange(0, 0)
        if busy:
            self._patience.start()
        else:
            self._patience.stop()
            self.hide()

    def _advance(self, share: float, text: str) -> None:
        self._label.setText(f"{text or self._text}…")
        self._bar.setRange(0, 1000 if share else 0)
        self._bar.setValue(round(1000 * share))

    def _cancel(self) -> None:
        self.cancelled.emit()
        self._runner.cancel()

"""The first page: every way to get data into Rocof."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from core.examples import EXAMPLES
from core.project.file import SUFFIX
from gui import preferences, theme
from gui.results.pieces import refill
from gui.window.documents import Documents

_WIDEST = 1040
_MOST_RECENT = 6
_CENTRE = Qt.AlignmentFlag.AlignCenter


class StartPage(QScrollArea):
    help_requested = Signal(str)

    def __init__(self, documents: Documents):
        super().__init__()
        self._documents = documents
        self.setAccessibleName("Start page")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.drop_zone = DropZone(documents)
        self._recent = QVBoxLayout()
        examples = QVBoxLayout()
        for example in EXAMPLES:
            opening = partial(documents.open_example, example)
            examples.addWidget(StartButton("mdi6.lightbulb-outline", example.title, example.summary, opening))
        lists = QHBoxLayout()
        lists.setSpacing(24)
        for title, entries in (("Recent", self._recent), ("Examples", examples)):
            entries.setSpacing(0)
            column = QVBoxLayout()
            column.setSpacing(6)
            column.addWidget(theme.label(title, "heading"))
            column.addLayout(entries)
            column.addStretch()
            lists.addLayout(column, 1)

        content, page = QWidget(), QWidget()
        content.setMaximumWidth(_WIDEST)
        stack = QVBoxLayout(content)
        stack.setContentsMargins(28, 22, 28, 12)
        stack.setSpacing(18)
        stack.addLayout(self._masthead())
        stack.addWidget(self.drop_zone)
        stack.addLayout(lists, 1)
        QHBoxLayout(page).addWidget(content)
        self.setWidget(page)
        self.setWidgetResizable(True)
        documents.recent_changed.connect(self._list_recent)
        self._list_recent()

    def _masthead(self) -> QHBoxLayout:
        logo = QLabel(pixmap=QApplication.windowIcon().pixmap(QSize(52, 52), self.devicePixelRatioF()))
        words = QVBoxLayout()
        words.setSpacing(0)
        words.addWidget(theme.label("Rocof", "title"))
        words.addWidget(
            theme.label("Is the fleet wearing out, do repairs help, and what comes next?", "muted")
        )
        guide = _button("Read the guide", lambda: self.help_requested.emit("guide"), "flat")
        guide.setIcon(theme.icon("mdi6.school-outline", "accent"))
        row = QHBoxLayout()
        row.setSpacing(12)
        row.addWidget(logo)
        row.addLayout(words, 1)
        row.addWidget(guide)
        return row

    def _list_recent(self) -> None:
        entries: list[QWidget] = [
            StartButton(_icon(path), path.name, str(path.parent), partial(self._documents.open, path))
            for path in preferences.recent_files()[:_MOST_RECENT]
        ]
        hint = "Projects and files that you open will be listed here."
        refill(self._recent, entries or [theme.label(hint, "muted")])


class DropZone(QWidget):
    """The whole window takes a drop; this is the invitation."""

    def __init__(self, documents: Documents):
        super().__init__()
        self._lit = False
        buttons = QHBoxLayout()
        buttons.setSpacing(10)
        buttons.addStretch()
        buttons.addWidget(_button("&Open a file…", documents.choose_and_open, "primary"))
        buttons.addWidget(_button("&Paste from a spreadsheet", documents.paste))
        buttons.addWidget(_button("&Type in a history…", documents.type_history))
        buttons.addStretch()
        kinds = "An export from SAP, Maximo or any spreadsheet (CSV, text, Excel, ODS), or a Rocof project"
        layout = QVBoxLayout(self)
        layout.setContentsMargins(24, 28, 24, 28)
        for line in (
            theme.label("Drop your failure history or work orders here", "heading"),
            theme.label(kinds, "muted"),
        ):
            line.setAlignment(_CENTRE)
            layout.addWidget(line)
        layout.addSpacing(12)
        layout.addLayout(buttons)

    def set_lit(self, lit: bool) -> None:
        self._lit = lit
        self.update()

    def paintEvent(self, _: QPaintEvent) -> None:
        shades = theme.colours()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(
                QPen(QColor(shades.accent if self._lit else shades.faint), 1.5, Qt.PenStyle.DashLine)
            )
            painter.setBrush(QColor(shades.accent_soft if self._lit else shades.surface))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, -1), 12, 12)


class StartButton(QPushButton):
    """A button with a title, and a line of detail under it."""

    def __init__(self, icon: str, title: str, detail: str, do: Callable[[], object]):
        super().__init__()
        self._icon, self._title, self._detail = theme.icon(icon, "accent"), title, detail
        theme.set_role(self, "flat")
        self.setAccessibleName(title)
        self.setAccessibleDescription(detail)
        self.setToolTip(theme.tooltip(f"{title}\n{detail}"))
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFixedHeight(2 * self.fontMetrics().height() + 18)
        self.setAutoDefault(True)
        self.clicked.connect(lambda: do())

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        shades, metrics, middle = theme.colours(), self.fontMetrics(), self.height() // 2
        with QPainter(self) as painter:
            self._icon.paint(painter, 8, middle - 11, 22, 22)
            for text, colour, top in (
                (self._title, shades.ink, middle - metrics.height()),
                (self._detail, shades.muted, middle + 1),
            ):
                painter.setPen(QColor(colour))
                shown = metrics.elidedText(text, Qt.TextElideMode.ElideRight, self.width() - 48)
                painter.drawText(40, top + metrics.ascent(), shown)


def _icon(path: Path) -> str:
    return "mdi6.chart-box-outline" if path.suffix.lower() == SUFFIX else "mdi6.file-table-outline"


def _button(text: str, do: Callable[[], object], role: str = "") -> QPushButton:
    button = QPushButton(text, autoDefault=True)
    theme.set_role(button, role)
    button.clicked.connect(lambda: do())
    return button

"""The card with a section's equation, and the buttons that copy it."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QHBoxLayout, QPushButton, QSizePolicy, QWidget

from core.sections import equations
from gui import theme
from gui.plots.typesetting import Typeset, typeset
from gui.results.cards import Card

_LETTERS = 1.2
"""Their size, against that of the window's text."""


class _TypesetLines(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.typeset = Typeset(0, 0, 0)
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)

    def sizeHint(self) -> QSize:
        return QSize(0, self.heightForWidth(self.width()))

    def heightForWidth(self, width: int) -> int:
        return round(self._fitted(width).height) + 4

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self._fitted(self.width()).paint(painter, 4, 2, QColor(theme.colours().ink))

    def _fitted(self, width: int) -> Typeset:
        return self.typeset.sized(_LETTERS * self.fontInfo().pixelSize(), max(width - 8, 1))


class EquationCard(Card):
    def __init__(self) -> None:
        super().__init__()
        self._lines: tuple[str, ...] = ()
        self._sheet, heading = _TypesetLines(), QHBoxLayout()
        self.picture_button, self.latex_button = QPushButton("Copy as picture"), QPushButton("Copy as LaTeX")
        heading.addWidget(theme.label(equations.TITLE, "strong", wrap=False), 1)
        for button in (self.picture_button, self.latex_button):
            theme.set_role(button, "flat")
            heading.addWidget(button, alignment=Qt.AlignmentFlag.AlignRight)
        self.column.addLayout(heading)
        self.column.addWidget(self._sheet)
        self.picture_button.clicked.connect(self._copy_picture)
        self.latex_button.clicked.connect(self._copy_latex)
        self.hide()

    def show_equation(self, lines: tuple[str, ...]) -> None:
        if lines != self._lines:
            self._lines, self._sheet.typeset = lines, typeset(lines)
            self._sheet.setAccessibleName(equations.as_text(lines))
            self._sheet.updateGeometry()
            self._sheet.update()
        self.setVisible(bool(lines))

    def _copy_picture(self) -> None:
        QApplication.clipboard().setImage(self._sheet.typeset.image())

    def _copy_latex(self) -> None:
        QApplication.clipboard().setText(equations.as_latex(self._lines))

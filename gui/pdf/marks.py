"""What a page is made of. Marks are plain data, so any thread may paint them.

Lengths are pixels at 96 to the inch. Text is drawn as it is, never read as markup.
"""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFont, QImage, QPainter, QPicture

from gui.plots.typesetting import Typeset
from gui.theme import LIGHT

DOTS_PER_INCH = 96

_FAMILIES = ("Segoe UI", "Helvetica Neue", "Noto Sans", "Liberation Sans", "DejaVu Sans")


@dataclass(frozen=True)
class Face:
    size: int
    bold: bool = False
    colour: str = LIGHT.ink

    @property
    def line_height(self) -> float:
        return self.size * 1.38

    def font(self) -> QFont:
        font = QFont(_FAMILIES)
        font.setPixelSize(self.size)
        font.setBold(self.bold)
        # Unhinted text has the same width at any zoom, and without ligatures it can be searched.
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        font.setFeature(QFont.Tag("liga"), 0)
        return font


@dataclass(frozen=True)
class Line:
    """One line of text, whose box has its top left corner at (x, y)."""

    x: float
    y: float
    text: str
    face: Face

    def paint(self, painter: QPainter) -> None:
        painter.setFont(self.face.font())
        painter.setPen(QColor(self.face.colour))
        painter.drawText(QPointF(self.x, self.y + self.face.size * 1.05), self.text)


@dataclass(frozen=True)
class Box:
    x: float
    y: float
    width: float
    height: float
    colour: str

    def paint(self, painter: QPainter) -> None:
        painter.fillRect(QRectF(self.x, self.y, self.width, self.height), QColor(self.colour))


@dataclass(frozen=True)
class Drawing:
    """A recorded plot. It is kept as bytes because two threads cannot replay one `QPicture`."""

    x: float
    y: float
    recording: bytes

    def paint(self, painter: QPainter) -> None:
        picture = QPicture()
        picture.setData(self.recording)
        # Replay scales by the ratio of the device's resolution to the screen's, which is undone here.
        scale = picture.logicalDpiX() / painter.device().logicalDpiX()
        painter.save()
        painter.translate(self.x, self.y)
        painter.scale(scale, scale)
        picture.play(painter)
        painter.restore()


@dataclass(frozen=True)
class Image:
    x: float
    y: float
    width: float
    height: float
    image: QImage

    def paint(self, painter: QPainter) -> None:
        painter.drawImage(QRectF(self.x, self.y, self.width, self.height), self.image)


@dataclass(frozen=True)
class Formula:
    x: float
    y: float
    typeset: Typeset

    def paint(self, painter: QPainter) -> None:
        self.typeset.paint(painter, self.x, self.y, QColor(LIGHT.ink))


Mark = Line | Box | Drawing | Image | Formula

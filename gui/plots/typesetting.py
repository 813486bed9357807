"""Sets an equation in type. The result is plain data, so any thread may paint it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPainterPath

from core.sections.equations import Piece, Row, parse
from gui.theme import LIGHT

_FAMILIES = ("Cambria", "STIX Two Text", "Times New Roman", "Liberation Serif", "DejaVu Serif")
_EM = 100
"""Everything is set at this size in pixels, and scaled as it is painted."""
_ASCENT, _DESCENT, _AXIS, _SCRIPT = 78.0, 24.0, 28.0, 0.7
_PICTURE_SIZE, _PICTURE_MARGIN = 48, 24


@dataclass(frozen=True)
class _Stroke:
    """Text whose baseline starts at (x, y); or, with a `box`, a rule or a bracket that fills it."""

    text: str
    x: float = 0.0
    y: float = 0.0
    scale: float = 1.0
    italic: bool = False
    box: tuple[float, float] | None = None


@dataclass(frozen=True)
class Typeset:
    width: float
    ascent: float = _ASCENT
    descent: float = _DESCENT
    strokes: tuple[_Stroke, ...] = ()

    @property
    def height(self) -> float:
        return self.ascent + self.descent

    def sized(self, pixels: float, widest: float = float("inf")) -> "Typeset":
        """With letters of that size, or smaller if it would not fit."""
        return _scaled(self, min(pixels / _EM, widest / max(self.width, 1)))

    def paint(self, painter: QPainter, x: float, y: float, colour: QColor) -> None:
        """With its top left corner at (x, y)."""
        for stroke in self.strokes:
            painter.save()
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(x + stroke.x, y + self.ascent + stroke.y)
            painter.scale(stroke.scale, stroke.scale)
            if stroke.box is None:
                painter.setFont(_font(stroke.italic))
                painter.setPen(colour)
                painter.drawText(QPointF(), stroke.text)
            else:
                painter.fillPath(_outline(stroke.text, *stroke.box), colour)
            painter.restore()

    def image(self) -> QImage:
        """Black on white, whatever the theme."""
        large, margins = self.sized(_PICTURE_SIZE, 4_000), 2 * _PICTURE_MARGIN
        image = QImage(
            round(large.width + margins), round(large.height + margins), QImage.Format.Format_RGB32
        )
        image.fill(QColor("white"))
        with QPainter(image) as painter:
            large.paint(painter, _PICTURE_MARGIN, _PICTURE_MARGIN, QColor(LIGHT.ink))
        return image


def typeset(lines: Sequence[str]) -> Typeset:
    """Each under the one before."""
    placed, top = [], 0.0
    for line in (_row(parse(text)) for text in lines):
        placed.append((line, 0.0, top + line.ascent))
        top += line.height + 0.4 * _EM
    return _together(placed)


def _font(italic: bool) -> QFont:
    font = QFont(_FAMILIES)
    font.setStyleHint(QFont.StyleHint.Serif)
    font.setPixelSize(_EM)
    font.setItalic(italic)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


def _outline(text: str, width: float, height: float) -> QPainterPath:
    """A bracket is drawn, since a stretched letter would thicken."""
    path = QPainterPath()
    if not text:
        path.addRect(QRectF(0, 0, width, height))
        return path
    tip, bulge = (width, -width) if text == "(" else (0.0, 2 * width)
    path.moveTo(tip, 0)
    path.quadTo(bulge, height / 2, tip, height)
    path.quadTo(bulge + (20 if text == "(" else -20), height / 2, tip, 0)
    return path


def _text(text: str, *, italic: bool = False, room: float = 0.0) -> Typeset:
    width = QFontMetricsF(_font(italic)).horizontalAdvance(text) + 4 * italic
    return Typeset(width + 2 * room, strokes=(_Stroke(text, room, italic=italic),))


def _row(row: Row, *, tight: bool = False) -> Typeset:
    placed, x = [], 0.0
    for part in (_piece(piece, tight=tight) for piece in row):
        placed.append((part, x, 0.0))
        x += part.width
    return _together(placed)


def _piece(piece: Piece, *, tight: bool) -> Typeset:
    if piece.kind == "fraction":
        above, below = (_row(part, tight=tight) for part in piece.parts)
        width = max(above.width, below.width) + 16
        rule = Typeset(width + 20, 0, 0, (_Stroke("", 10, -_AXIS - 2.5, box=(width, 5)),))
        return _stacked(rule, (above, -_AXIS - 10 - above.descent), (below, -_AXIS + 14 + below.ascent))
    if piece.kind == "brackets":
        inner = _row(piece.parts[0], tight=tight)
        bow = 16 + inner.height / 18
        left, right = (
            Typeset(
                bow + 16,
                inner.ascent + 4,
                inner.descent + 4,
                (_Stroke(it, 8, -inner.ascent - 4, box=(bow, inner.height + 8)),),
            )
            for it in "()"
        )
        return _together([(left, 0, 0), (inner, left.width, 0), (right, left.width + inner.width, 0)])
    if piece.kind == "scripts":
        base = _row(piece.parts[0], tight=tight)
        below, above = (_scaled(_row(part, tight=True), _SCRIPT) for part in piece.parts[1:])
        if piece.parts[0][0].kind == "sum":
            return _stacked(base, (above, -base.ascent - above.descent), (below, base.descent + below.ascent))
        return _together([(base, 0, 0), (below, base.width, 22), (above, base.width, 38 - base.ascent)])
    if piece.kind == "sum":
        return _together([(_scaled(_text(piece.text, room=10), 1.4), 0, 8)])
    room = (4 if tight else 22) * (piece.kind == "operator")
    return _text(piece.text, italic=piece.kind == "variable", room=room)


def _stacked(middle: Typeset, *others: tuple[Typeset, float]) -> Typeset:
    """Centred, each with its baseline that far below the middle one's."""
    parts = [(middle, 0.0), *others]
    width = max(part.width for part, _ in parts)
    return _together((part, (width - part.width) / 2, y) for part, y in parts)


def _together(placed: Iterable[tuple[Typeset, float, float]]) -> Typeset:
    parts = [(part, x, y) for part, x, y in placed if part.width]
    return Typeset(
        max((x + part.width for part, x, _ in parts), default=0.0),
        max((part.ascent - y for part, _, y in parts), default=0.0),
        max((part.descent + y for part, _, y in parts), default=0.0),
        tuple(replace(it, x=it.x + x, y=it.y + y) for part, x, y in parts for it in part.strokes),
    )


def _scaled(part: Typeset, factor: float) -> Typeset:
    strokes = (replace(it, x=it.x * factor, y=it.y * factor, scale=it.scale * factor) for it in part.strokes)
    return Typeset(part.width * factor, part.ascent * factor, part.descent * factor, tuple(strokes))

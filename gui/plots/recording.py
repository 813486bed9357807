"""A chart away from the screen, in light colours: for the PDF, an image file or the clipboard."""

from collections.abc import Collection
from pathlib import Path

from PySide6.QtCore import QBuffer, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPicture
from PySide6.QtSvg import QSvgGenerator

from core.runtime.files import atomic_write
from core.sections.blocks import Chart
from core.sections.geometry import Range
from gui.plots.canvas import Canvas
from gui.plots.legend import Legend
from gui.theme import LIGHT

_MARGIN = 10
_IMAGE_SCALE = 2


def record_chart(chart: Chart, size: QSize) -> QPicture:
    """The legend and the plot as vectors, in pixels. Call on the GUI thread; replay on any."""
    picture = QPicture()
    with QPainter(picture) as painter:
        Snapshot(chart, size, text_pixels=11, titled=False).paint(painter)
    picture.setBoundingRect(QRect(0, 0, size.width(), size.height()))
    return picture


class Snapshot:
    """A chart as it stands: `ranges` is the part on show, and `hidden` the labels switched off."""

    def __init__(
        self,
        chart: Chart,
        size: QSize,
        *,
        ranges: tuple[Range, Range] | None = None,
        hidden: Collection[str] = (),
        text_pixels: int = 13,
        titled: bool = True,
    ) -> None:
        self._chart, self._size, self._ranges, self._hidden = chart, size, ranges, hidden
        self._titled = titled
        self._font = QFont()
        self._font.setPixelSize(text_pixels)
        # Hinted text is spaced for the screen's pixels, and looks uneven once enlarged.
        self._font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)

    def image(self) -> QImage:
        image = QImage(self._size * _IMAGE_SCALE, QImage.Format.Format_RGB32)
        with QPainter(image) as painter:
            painter.scale(_IMAGE_SCALE, _IMAGE_SCALE)
            self.paint(painter)
        return image

    def save(self, path: Path) -> None:
        """As SVG if the name ends so, and otherwise as PNG."""
        buffer = QBuffer()
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        if path.suffix.lower() == ".svg":
            generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
            generator.setOutputDevice(buffer)
            generator.setResolution(QPicture().logicalDpiX())
            generator.setSize(self._size)
            generator.setViewBox(QRect(0, 0, self._size.width(), self._size.height()))
            generator.setTitle(self._chart.title)
            generator.setDescription(self._chart.caption)
            with QPainter(generator) as painter:
                self.paint(painter)
        else:
            self.image().save(buffer, "PNG")  # type: ignore[call-overload]
        with atomic_write(path) as temporary:
            temporary.write_bytes(buffer.data().data())

    def paint(self, painter: QPainter) -> None:
        width, height = self._size.width(), self._size.height()
        painter.fillRect(0, 0, width, height, QColor(LIGHT.surface))
        top = self._paint_title(painter) if self._titled else 0
        legend = Legend(self._chart, self._font, width - 2 * _MARGIN)
        painter.save()
        painter.translate(_MARGIN, top)
        legend.paint(painter, LIGHT, self._hidden)
        painter.restore()
        top += round(legend.height)

        canvas = Canvas(self._font)
        canvas.hidden = self._hidden
        canvas.resize(width, height - top)
        canvas.set_chart(self._chart, LIGHT)
        canvas.look_at(*self._ranges or canvas.whole)
        canvas.lay_out()
        plot = QRectF(0, 0, width, height - top)
        canvas.scene().render(painter, plot.translated(0, top), plot)
        canvas.deleteLater()

    def _paint_title(self, painter: QPainter) -> int:
        font = QFont(self._font)
        font.setBold(True)
        metrics = QFontMetricsF(font)
        box = QRectF(_MARGIN, 0, self._size.width() - 2 * _MARGIN, 2 * metrics.height())
        painter.setFont(font)
        painter.setPen(QColor(LIGHT.ink))
        title = metrics.elidedText(self._chart.title, Qt.TextElideMode.ElideRight, box.width())
        painter.drawText(box, Qt.AlignmentFlag.AlignVCenter, title)
        return round(box.height())

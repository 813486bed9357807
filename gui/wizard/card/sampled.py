"""Items of two lines: a name, and samples of what stands under it in the file."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from gui import theme
from gui.wizard.preview import Index

SAMPLES = Qt.ItemDataRole.AccessibleDescriptionRole
_ACROSS, _DOWN = 8, 3


class SampledItems(QStyledItemDelegate):
    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(120, option.fontMetrics.height() * (2 if index.data(SAMPLES) else 1) + 3 * _DOWN)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        colours, metrics, samples = theme.colours(), option.fontMetrics, index.data(SAMPLES)
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, QColor(colours.accent_soft))
        box, side = option.rect.adjusted(_ACROSS, _DOWN, -_ACROSS, -_DOWN), Qt.AlignmentFlag
        for text, colour, place in (
            (index.data(), colours.ink, side.AlignTop if samples else side.AlignVCenter),
            (samples, colours.muted, side.AlignBottom),
        ):
            painter.setPen(QColor(colour))
            shown = metrics.elidedText(text or "", Qt.TextElideMode.ElideRight, box.width())
            painter.drawText(box, place | Qt.TextFlag.TextSingleLine, shown)
        painter.restore()

"""The list of pages. Those that answer a user's question show it, and the specialist ones stand apart."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyledItemDelegate, QStyleOptionViewItem

from gui import theme
from gui.pages.registry import Page, pages

_Index = QModelIndex | QPersistentModelIndex
_SPECIALIST = "For specialists"
_TEXT_LEFT, _PADDING, _HEADING_GAP = 38, 11, 10


class Sidebar(QListWidget):
    def __init__(self) -> None:
        super().__init__()
        self.pages = pages()
        theme.set_role(self, "sidebar")
        self.ensurePolished()  # Rows are measured once, so the padding must be in place first.
        self.setAccessibleName("Pages")
        self.setIconSize(QSize(20, 20))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setItemDelegate(_SidebarDelegate(self))
        for page in self.pages:
            item = QListWidgetItem(theme.icon(page.icon), page.title, self)
            item.setToolTip(page.purpose)
            item.setData(Qt.ItemDataRole.AccessibleDescriptionRole, page.purpose)
        small = QFontMetrics(_smaller(self.font()))
        widest = max(
            max(self.fontMetrics().horizontalAdvance(page.title), small.horizontalAdvance(page.question))
            for page in self.pages
        )
        self.setFixedWidth(widest + _TEXT_LEFT + 30)
        self.setCurrentRow(0)

    def point_to(self, page: Page) -> None:
        self.blockSignals(True)
        self.setCurrentRow(self.pages.index(page))
        self.blockSignals(False)


class _SidebarDelegate(QStyledItemDelegate):
    def __init__(self, sidebar: Sidebar):
        super().__init__(sidebar)
        self._pages, self._sidebar = sidebar.pages, sidebar
        self._first_specialist = next(row for row, page in enumerate(self._pages) if page.is_specialist)

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        lines = self._sidebar.fontMetrics().height() + self._small_height * bool(
            self._pages[index.row()].question
        )
        return QSize(1, max(lines, 20) + _PADDING + self._heading_height(index))

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        page, shades, row = self._pages[index.row()], theme.colours(), QStyleOptionViewItem(option)
        self.initStyleOption(row, index)
        whole = QRect(row.rect)
        row.rect = whole.adjusted(0, self._heading_height(index), 0, 0)
        row.text = ""
        self._sidebar.style().drawControl(
            self._sidebar.style().ControlElement.CE_ItemViewItem, row, painter, self._sidebar
        )
        title_height = self._sidebar.fontMetrics().height()
        text = row.rect.adjusted(_TEXT_LEFT, 0, 0, 0)
        text.setTop(text.center().y() + 1 - (title_height + self._small_height * bool(page.question)) // 2)
        painter.save()
        painter.setPen(QColor(shades.accent if self._sidebar.currentRow() == index.row() else shades.ink))
        painter.drawText(text, Qt.AlignmentFlag.AlignTop, page.title)
        painter.setPen(QColor(shades.muted))
        painter.setFont(_smaller(self._sidebar.font()))
        painter.drawText(text.adjusted(0, title_height, 0, 0), Qt.AlignmentFlag.AlignTop, page.question)
        if self._heading_height(index):
            painter.fillRect(
                whole.x() + 8, whole.y() + _HEADING_GAP // 2, whole.width() - 16, 1, QColor(shades.border)
            )
            painter.drawText(
                whole.adjusted(10, _HEADING_GAP + 1, 0, 0), Qt.AlignmentFlag.AlignTop, _SPECIALIST
            )
        painter.restore()

    @property
    def _small_height(self) -> int:
        return QFontMetrics(_smaller(self._sidebar.font())).height()

    def _heading_height(self, index: _Index) -> int:
        return (self._small_height + _HEADING_GAP + 4) * (index.row() == self._first_specialist)


def _smaller(font: QFont) -> QFont:
    small = QFont(font)
    small.setPointSizeF(font.pointSizeF() * 0.88)
    return small

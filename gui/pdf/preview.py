"""A report's pages on the screen, painted from the same marks as the PDF."""

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QImage, QKeyEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QWidget

from gui import theme
from gui.jobs import JobRunner
from gui.pdf.document import Document

_GAP = 16
_LARGEST_ZOOM = 1.1
_STALE_OPACITY = 0.45


class Preview(QAbstractScrollArea):
    """Only the pages in and near view are painted, in the background."""

    page_changed = Signal(int)

    def __init__(self, parent: QWidget | None = None):
        super().__init__(parent)
        self.document: Document | None = None
        self._stale = False
        self._images: dict[int, tuple[Document, QImage]] = {}
        self._painting: tuple[Document, int, QSize] | None = None
        self._runner = JobRunner(self)
        self._runner.finished.connect(self._keep_image)
        self.setAccessibleName("Preview of the report")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalScrollBar().setSingleStep(40)
        self.verticalScrollBar().valueChanged.connect(self._view_changed)

    @property
    def page(self) -> int:
        """The page in the middle of the view, from 0."""
        return self._page_at(self.viewport().height() // 2)

    def show_document(self, document: Document | None) -> None:
        self.document, self._stale = document, False
        if document is None:
            self._runner.cancel()
            self._images, self._painting = {}, None
        self._fit()

    def set_stale(self) -> None:
        self._stale = True
        self.viewport().update()

    def go_to(self, page: int) -> None:
        self.verticalScrollBar().setValue(page * self._pitch())

    def resizeEvent(self, event: QResizeEvent) -> None:
        bar = self.verticalScrollBar()
        position = bar.value() / max(bar.maximum() + bar.pageStep(), 1)
        self._fit()
        bar.setValue(round(position * (bar.maximum() + bar.pageStep())))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        bar = self.verticalScrollBar()
        if event.key() in (Qt.Key.Key_Home, Qt.Key.Key_End):
            bar.setValue(0 if event.key() == Qt.Key.Key_Home else bar.maximum())
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        size, colours = self._page_size(), theme.colours()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(event.rect(), QColor(colours.hover))
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            painter.setPen(QColor(colours.outline))
            for page in self._pages_in_view():
                top = _GAP + page * self._pitch() - self.verticalScrollBar().value()
                paper = QRect((self.viewport().width() - size.width()) // 2, top, size.width(), size.height())
                painter.setOpacity(1)
                painter.fillRect(paper, Qt.GlobalColor.white)
                painter.drawRect(paper.adjusted(-1, -1, 0, 0))
                if page in self._images:
                    painter.setOpacity(_STALE_OPACITY if self._stale else 1)
                    painter.drawImage(paper, self._images[page][1])
        if self.hasFocus():
            theme.outline_focus(self.viewport())

    def _page_size(self) -> QSize:
        if self.document is None:
            return QSize(1, 1)
        sheet = self.document.sheet
        zoom = min(max(self.viewport().width() - 2 * _GAP, 100) / sheet.width, _LARGEST_ZOOM)
        return QSize(sheet.width, sheet.height) * zoom

    def _pitch(self) -> int:
        return self._page_size().height() + _GAP

    def _page_count(self) -> int:
        return len(self.document.pages) if self.document else 0

    def _page_at(self, y: int) -> int:
        return min((self.verticalScrollBar().value() + y) // self._pitch(), self._page_count() - 1)

    def _pages_in_view(self) -> range:
        return range(max(self._page_at(0), 0), self._page_at(self.viewport().height()) + 1)

    def _fit(self) -> None:
        bar, height = self.verticalScrollBar(), self.viewport().height()
        bar.setRange(0, max(0, self._page_count() * self._pitch() + _GAP - height))
        bar.setPageStep(height)
        self._view_changed()

    def _view_changed(self) -> None:
        self.viewport().update()
        if self.document:
            self.page_changed.emit(self.page)
            self._paint_next(self.document)

    def _paint_next(self, document: Document) -> None:
        seen, size = self._pages_in_view(), self._page_size() * self.devicePixelRatioF()
        near = [page for page in (*seen, seen.stop, seen.start - 1) if 0 <= page < len(document.pages)]
        self._images = {page: kept for page, kept in self._images.items() if page in near}
        ready = [
            page for page, (of, image) in self._images.items() if of is document and image.size() == size
        ]
        wanted = next(((document, page, size) for page in near if page not in ready), None)
        if wanted is None:
            self._runner.cancel()
        elif wanted != self._painting:
            self._runner.start(lambda: _page_image(*wanted))
        self._painting = wanted

    def _keep_image(self, image: QImage) -> None:
        if self._painting:
            document, page, _ = self._painting
            self._images[page] = document, image
            self._view_changed()


def _page_image(document: Document, page: int, size: QSize) -> QImage:
    image = QImage(size, QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    with QPainter(image) as painter:
        zoom = size.width() / document.sheet.width
        painter.scale(zoom, zoom)
        document.paint_page(painter, page)
    return image

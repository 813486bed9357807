"""The manual, shown offline from the same Markdown files as docs/."""

import re
from itertools import product
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, QSize, Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QImage,
    QKeySequence,
    QShortcut,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextLength,
    QTextTable,
)
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QTextBrowser,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

import resources
from gui import theme

_TOPIC = Qt.ItemDataRole.UserRole
_PICTURE = "\N{OBJECT REPLACEMENT CHARACTER}"
_SIZE = QSize(1240, 680)
_BESIDE_A_PICTURE = 380
"""The width of the topics, the margins and the scroll bar."""


def manual_folder() -> Path:
    """An installed Rocof carries the manual among its resources; a checkout has it in docs/."""
    package = Path(resources.__file__).parent
    return package / "help" if (package / "help").is_dir() else package.parent / "docs"


def manual_pages() -> dict[str, Path]:
    """By topic, which is a page's file name in whichever folder, in the order of the contents."""
    found = {path.stem: path for path in sorted(manual_folder().rglob("*.md"))}
    contents = found["index"].read_text(encoding="utf-8") if "index" in found else ""
    listed = re.findall(r"([\w-]+)\.md\)", contents)
    return {topic: found[topic] for topic in ("index", *listed, *found) if topic in found}


def anchor_of(heading: str) -> str:
    """The name that GitHub gives it."""
    return re.sub(r"[^\w\- ]", "", heading.casefold()).replace(" ", "-")


class HelpWindow(QWidget):
    def __init__(self, parent: QWidget):
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("Rocof help")
        self.resize(_SIZE.boundedTo(self.screen().availableSize() - QSize(40, 70)))
        self._paths = manual_pages()
        self._texts = {topic: path.read_text(encoding="utf-8") for topic, path in self._paths.items()}

        self.browser = _Browser()
        self.search = QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True)
        self.search.setAccessibleName("Search the manual")
        self.topics = QListWidget()
        self.topics.setAccessibleName("Topics")
        self.topics.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.topics.setFixedWidth(270)
        theme.set_role(self.topics, "sidebar")
        self.topics.setStyleSheet("QListView::item { padding: 4px 6px; }")
        for topic, text in self._texts.items():
            item = QListWidgetItem(text.lstrip("# ").partition("\n")[0], self.topics)
            item.setData(_TOPIC, topic)
        back = QToolButton()
        back.setIcon(theme.icon("mdi6.arrow-left"))
        back.setToolTip("Back")
        back.setAccessibleName("Back")
        back.setShortcut(QKeySequence.StandardKey.Back)
        back.setEnabled(False)

        top, side, whole = QHBoxLayout(), QVBoxLayout(), QHBoxLayout(self)
        top.addWidget(back)
        top.addWidget(self.search)
        side.addLayout(top)
        side.addWidget(self.topics)
        whole.addLayout(side)
        whole.addWidget(self.browser, 1)

        back.clicked.connect(self.browser.backward)
        self.browser.backwardAvailable.connect(back.setEnabled)
        self.browser.sourceChanged.connect(self._follow_browser)
        self.topics.currentItemChanged.connect(self._follow_topics)
        self.search.textChanged.connect(self._narrow)
        self.search.returnPressed.connect(self._find_next)
        QShortcut(QKeySequence.StandardKey.Find, self, self.search.setFocus)
        QShortcut(QKeySequence.StandardKey.Cancel, self, self.close)

    def show_topic(self, topic: str) -> None:
        """Falls back on the first page of the manual."""
        self.search.clear()
        if self._texts:
            self._read(topic if topic in self._texts else next(iter(self._texts)))
        self.show()
        self.raise_()
        self.activateWindow()
        self.browser.setFocus()

    def _read(self, topic: str) -> None:
        self.browser.setSource(QUrl.fromLocalFile(self._paths[topic]))

    def _items(self) -> list[QListWidgetItem]:
        return [self.topics.item(row) for row in range(self.topics.count())]

    def _follow_topics(self, item: QListWidgetItem | None) -> None:
        if item and self.browser.source().fileName() != f"{item.data(_TOPIC)}.md":
            self._read(item.data(_TOPIC))
            self._find_next()

    def _follow_browser(self, source: QUrl) -> None:
        for item in self._items():
            if source.fileName() == f"{item.data(_TOPIC)}.md":
                # The browser is still on its way there, and must not be sent a second time.
                with QSignalBlocker(self.topics):
                    self.topics.setCurrentItem(item)

    def _narrow(self, words: str) -> None:
        for item in self._items():
            item.setHidden(words.casefold() not in self._texts[item.data(_TOPIC)].casefold())
        shown = [item for item in self._items() if not item.isHidden()]
        if shown and self.topics.currentItem() not in shown:
            self.topics.setCurrentItem(shown[0])
        elif words:
            self.browser.moveCursor(QTextCursor.MoveOperation.Start)
            self._find_next()

    def _find_next(self) -> None:
        if self.search.text() and not self.browser.find(self.search.text()):
            self.browser.moveCursor(QTextCursor.MoveOperation.Start)
            self.browser.find(self.search.text())


class _Browser(QTextBrowser):
    """Follows links within the manual only: Rocof never uses the network."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Help text")
        self.setOpenLinks(False)
        self.setFrameShape(QTextBrowser.Shape.NoFrame)
        self.document().setDocumentMargin(24)
        self.anchorClicked.connect(self._follow)
        self.sourceChanged.connect(self._dress)
        theme.changed().connect(self._recolour)

    def _follow(self, link: QUrl) -> None:
        target = self.source().resolved(link)
        path = Path(target.toLocalFile())
        if target.isLocalFile() and path.suffix == ".md" and path.is_file():
            self.setSource(target)

    def _recolour(self) -> None:
        self.reload()
        self._dress(self.source())

    def _dress(self, source: QUrl) -> None:
        """Qt's Markdown is cramped, has no anchors on its headings, and lets pictures overflow."""
        document, shades = self.document(), theme.colours()
        whole = QTextCursor(document)
        whole.beginEditBlock()  # One new layout, and not one for each change.
        block = document.begin()
        while block.isValid():
            cursor, style = QTextCursor(block), block.blockFormat()
            if style.headingLevel():
                style.setTopMargin(18 if block.position() else 0)
                style.setBottomMargin(8)
                _make_target(block)
            elif style.hasProperty(QTextFormat.Property.BlockCodeLanguage):
                style.setBackground(QColor(shades.hover))
                style.setNonBreakableLines(False)
            elif not cursor.currentTable() and block.text() != _PICTURE:
                style.setLineHeight(118, style.LineHeightTypes.ProportionalHeight.value)
            cursor.setBlockFormat(style)
            block = block.next()
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                _rule(frame, QColor(shades.outline))
        whole.endEditBlock()
        self.scrollToAnchor(source.fragment())

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        picture, ratio = QImage(self.source().resolved(QUrl(name)).toLocalFile()), self.devicePixelRatioF()
        widest = max(self.window().width() - _BESIDE_A_PICTURE, _BESIDE_A_PICTURE)
        if picture.width() > widest:
            picture = picture.scaledToWidth(int(widest * ratio), Qt.TransformationMode.SmoothTransformation)
            picture.setDevicePixelRatio(ratio)
        return picture


def _make_target(heading: QTextBlock) -> None:
    cursor, target = QTextCursor(heading), QTextCharFormat()
    target.setAnchor(True)
    target.setAnchorNames([anchor_of(heading.text())])
    cursor.movePosition(QTextCursor.MoveOperation.EndOfBlock, QTextCursor.MoveMode.KeepAnchor)
    cursor.mergeCharFormat(target)


def _rule(table: QTextTable, colour: QColor) -> None:
    style = table.format()
    style.setBorder(0)
    style.setBorderCollapse(True)
    style.setCellPadding(5)
    style.setTopMargin(6)
    style.setBottomMargin(10)
    style.setWidth(QTextLength(QTextLength.Type.PercentageLength, 99))
    table.setFormat(style)
    for row, column in product(range(table.rows()), range(table.columns())):
        cell = table.cellAt(row, column)
        edges = cell.format().toTableCellFormat()
        edges.setBottomBorder(1)
        edges.setBottomBorderBrush(colour)
        edges.setBottomBorderStyle(style.BorderStyle.BorderStyle_Solid)
        cell.setFormat(edges)

"""The layout that pages share: a panel of settings, and beside it a title, a notice and the content."""

from collections.abc import Sequence

from PySide6.QtWidgets import QFrame, QHBoxLayout, QVBoxLayout, QWidget

from gui import theme

_PANEL_CHARACTERS = 40


def style_as_panel(panel: QFrame) -> None:
    theme.set_role(panel, "panel")
    panel.setFixedWidth(max(270, _PANEL_CHARACTERS * panel.fontMetrics().averageCharWidth()))


def frame_page(
    page: QWidget,
    panel: QFrame,
    content: QWidget,
    *,
    heading: Sequence[QWidget],
    progress: Sequence[QWidget],
    notice: QWidget,
) -> QHBoxLayout:
    """Returns the row of the heading.

    Fill `panel` and `content` afterwards: a widget's whole tree is restyled each time it is moved.
    """
    style_as_panel(panel)
    top, above, right, row = QHBoxLayout(), QVBoxLayout(), QVBoxLayout(), QHBoxLayout(page)
    top.setSpacing(12)
    for widget in heading:
        top.addWidget(widget)
    top.addStretch(1)
    for widget in progress:
        top.addWidget(widget)
    top.addStrut(progress[0].sizeHint().height())
    above.setContentsMargins(16, 8, 14, 6)
    above.setSpacing(6)
    above.addLayout(top)
    above.addWidget(notice)
    right.addLayout(above)
    right.addWidget(content, 1)
    row.setContentsMargins(0, 0, 0, 0)
    row.setSpacing(0)
    row.addWidget(panel)
    row.addLayout(right, 1)
    return top

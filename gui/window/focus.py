"""Tab follows what is on screen. Qt's own order is that of creation, and results make widgets late."""

from collections.abc import Iterator
from functools import cmp_to_key
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollArea, QWidget


def order_as_shown(window: QWidget) -> None:
    for first, second in pairwise(_stops(window)):
        QWidget.setTabOrder(first, second)


def bring_into_sight(widget: QWidget | None) -> None:
    """A scroll area does this by itself only when the focus was inside it already."""
    holder = widget
    while widget and holder:
        if isinstance(holder := holder.parentWidget(), QScrollArea):
            holder.ensureWidgetVisible(widget)


def _stops(widget: QWidget) -> Iterator[QWidget]:
    if widget.focusPolicy() & Qt.FocusPolicy.TabFocus and widget.focusProxy() is None:
        yield widget
    children = widget.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
    # Those without a stop are left out first: an overlay is beside everything, and would spoil the order.
    stops = {it: list(_stops(it)) for it in children if it.isVisible() and not it.isWindow()}
    for child in sorted(filter(stops.get, stops), key=cmp_to_key(_in_reading_order)):
        yield from stops[child]


def _in_reading_order(first: QWidget, second: QWidget) -> int:
    one, other = first.geometry(), second.geometry()
    side_by_side = one.top() <= other.bottom() and other.top() <= one.bottom()
    return one.left() - other.left() if side_by_side else one.top() - other.top()

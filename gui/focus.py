"""Tab follows what is on screen. Qt's own order is that of creation, and results make widgets late."""

from collections.abc import Iterator
from functools import cmp_to_key

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QScrollArea, QWidget


def move(window: QWidget, forwards: bool) -> bool:
    """False if there is no focus to move."""
    stops, focused = list(_stops(window)), window.focusWidget()
    if focused is None or focused not in stops:
        return False
    stop = stops[(stops.index(focused) + (1 if forwards else -1)) % len(stops)]
    stop.setFocus(Qt.FocusReason.TabFocusReason if forwards else Qt.FocusReason.BacktabFocusReason)
    # A scroll area follows by itself only when the focus was inside it already.
    holder = stop.parentWidget()
    while holder:
        if isinstance(holder, QScrollArea):
            holder.ensureWidgetVisible(stop)
        holder = holder.parentWidget()
    return True


def _stops(widget: QWidget) -> Iterator[QWidget]:
    if ((_takes_tab(widget) and widget.isEnabled()) or widget.hasFocus()) and widget.focusProxy() is None:
        yield widget
    children = widget.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
    # Those without a stop are left out first: an overlay is beside everything, and would spoil the order.
    stops = {it: list(_stops(it)) for it in children if it.isVisible() and not it.isWindow()}
    for child in sorted(filter(stops.get, stops), key=cmp_to_key(_in_reading_order)):
        yield from stops[child]


def _takes_tab(widget: QWidget) -> bool:
    """Of a group of buttons only the chosen one does, and the arrows lead to the others."""
    if isinstance(widget, QAbstractButton) and (group := widget.group()) and group.checkedButton():
        return widget.isChecked()
    return bool(widget.focusPolicy() & Qt.FocusPolicy.TabFocus)


def _in_reading_order(first: QWidget, second: QWidget) -> int:
    one, other = first.geometry(), second.geometry()
    side_by_side = one.top() <= other.bottom() and other.top() <= one.bottom()
    return one.left() - other.left() if side_by_side else one.top() - other.top()

from PySide6.QtWidgets import QLabel, QWidget

from gui.results.pieces import refill, stacked


def test_a_refilled_list_has_its_room_at_once(show):
    page, inner = QWidget(), QWidget()
    column = stacked(inner)
    stacked(page, inner).addStretch()
    show(page)
    refill(column, labels := [QLabel(text) for text in "ABC"])
    assert all(label.height() >= label.sizeHint().height() for label in labels)
    assert inner.height() > labels[-1].y() > labels[0].y()

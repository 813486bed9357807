"""The times in which a system, or the whole fleet, ran but nothing was recorded."""

from collections.abc import Sequence
from dataclasses import asdict
from functools import partial

from PySide6.QtCore import QStringListModel, Qt, Signal
from PySide6.QtWidgets import QCompleter, QHBoxLayout, QLineEdit, QPushButton, QWidget

from core.importing.recipe import Unobserved
from gui import theme
from gui.results import stacked
from gui.results.pieces import Fold, refill

_MOST_COMPLETED = 5000
_WHY = "Age runs on, but the time does not count as free of failures."


class LostTime(QWidget):
    chose = Signal(object)

    def __init__(self, *, dated: bool) -> None:
        super().__init__()
        self._spans: Sequence[Unobserved] = ()
        self.system = _line_edit("All assets", "Asset whose records were lost")
        self.start = _line_edit("From", "Records were lost from")
        self.stop = _line_edit("To", "Records were lost until")
        self.add_button = QPushButton("Add", autoDefault=False)
        self.add_button.setAccessibleName("Add the lost time")
        self._names = QStringListModel(self)
        self.system.setCompleter(
            QCompleter(self._names, self, caseSensitivity=Qt.CaseSensitivity.CaseInsensitive)
        )
        for edit in (self.start, self.stop):
            edit.textChanged.connect(self._refresh_button)
            edit.returnPressed.connect(self.add_button.click)
        self.add_button.clicked.connect(self._add)
        self._refresh_button()

        body, listed = QWidget(), QWidget()
        self._lines = stacked(listed, spacing=0)
        how = "Give days, months or years, as 2021-03-15, 2021-03 or 2021." if dated else "Give two ages."
        entry = _across(self.system, self.start, self.stop, self.add_button)
        stacked(body, listed, entry, theme.label(f"{how} {_WHY}", "small"), spacing=4)
        self.fold = Fold("Records were lost for a time", body)
        stacked(self, self.fold)

    def show_spans(self, spans: Sequence[Unobserved], names: Sequence[str]) -> None:
        self._names.setStringList(list(names[:_MOST_COMPLETED]))
        if spans != self._spans:
            self._spans = spans
            refill(self._lines, [self._line(span) for span in spans])
            self.fold.set_open(True)

    def _line(self, span: Unobserved) -> QWidget:
        text = f"{span.system or 'All assets'}: {span.start} to {span.stop}"
        button = QPushButton("Remove", autoDefault=False)
        button.setAccessibleName(f"Remove {text}")
        theme.set_role(button, "flat")
        button.clicked.connect(partial(self._choose, [other for other in self._spans if other != span]))
        return _across(theme.label(text), button)

    def _refresh_button(self) -> None:
        self.add_button.setEnabled(bool(self.start.text().strip() and self.stop.text().strip()))

    def _add(self) -> None:
        span = Unobserved(*(edit.text().strip() for edit in (self.start, self.stop, self.system)))
        self.system.setFocus()
        self.start.clear()
        self.stop.clear()
        self._choose([*self._spans, span])

    def _choose(self, spans: Sequence[Unobserved]) -> None:
        self.chose.emit({"unobserved": [asdict(span) for span in dict.fromkeys(spans)]})


def _line_edit(placeholder: str, accessible_name: str) -> QLineEdit:
    edit = QLineEdit(placeholderText=placeholder)
    edit.setAccessibleName(accessible_name)
    return edit


def _across(*widgets: QWidget) -> QWidget:
    line = QWidget()
    row = QHBoxLayout(line)
    row.setContentsMargins(0, 0, 0, 0)
    row.setSpacing(4)
    for widget in widgets:
        row.addWidget(widget, int(not isinstance(widget, QPushButton)))
    return line

"""The line under the table in which an event is added."""

from collections.abc import Sequence

from PySide6.QtCore import QStringListModel, Qt, Signal
from PySide6.QtWidgets import QCompleter, QHBoxLayout, QLineEdit, QPushButton, QWidget

from core.history.fleet import Event
from core.project.listing import EVENT_NAMES
from gui import theme
from gui.forms import ComboBox

_MOST_COMPLETED = 5000


class EventEntry(QWidget):
    submitted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.system, self.age, self.kind = (
            QLineEdit(placeholderText="Asset"),
            QLineEdit(),
            ComboBox("Kind of event"),
        )
        self.system.setAccessibleName("Asset of the new event")
        self.age.setAccessibleName("Age at the new event")
        self.kind.offer(
            [(kind, EVENT_NAMES[kind]) for kind in (Event.FAILURE, Event.PM, Event.END)], Event.FAILURE
        )
        self._names = QStringListModel(self)
        completer = QCompleter(self._names, self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.system.setCompleter(completer)
        self.button = QPushButton("&Add")
        self.button.setAccessibleName("Add the event")
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(theme.label("New event", wrap=False))
        for field in (self.system, self.age, self.kind):
            field.setFixedWidth(self.fontMetrics().horizontalAdvance(EVENT_NAMES[Event.END]) + 44)
            row.addWidget(field)
        row.addWidget(self.button)
        row.addStretch()
        self.system.returnPressed.connect(self.age.setFocus)
        self.age.returnPressed.connect(self.submitted)
        self.button.clicked.connect(self.submitted)

    def offer(self, names: Sequence[str], age_title: str) -> None:
        self._names.setStringList(list(names[:_MOST_COMPLETED]))
        self.age.setPlaceholderText(age_title)
        if len(names) == 1 and not self.system.text():
            self.system.setText(names[0])

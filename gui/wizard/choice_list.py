"""A list of things from the file, each with a choice and the reason for what is proposed."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QPushButton, QWidget

from gui import theme
from gui.forms import ComboBox
from gui.results import stacked

_BATCH = 24
"""Rows built at a time. A wrong column can have a million codes."""


@dataclass(frozen=True)
class ChoiceEntry:
    key: str
    title: str
    value: Any
    """None while it is still to be chosen."""
    reason: str
    examples: Sequence[str] = ()


def _quoted(example: str, most: int = 55) -> str:
    text = " ".join(example.split())
    return f"“{text[:most]}…”" if len(text) > most else f"“{text}”"


class _Row(QWidget):
    picked = Signal(str, object)

    def __init__(self, usual: Sequence[tuple[Any, str]]) -> None:
        super().__init__()
        self.key = ""
        self.examples = theme.label(role="muted")
        self.shortcuts = {value: QPushButton(text, autoDefault=False) for value, text in usual}
        self._title, self.reason, self.choice = (
            theme.label(role="strong"),
            theme.label(role="small"),
            ComboBox(),
        )
        self.choice.setPlaceholderText("Other…" if usual else "Choose…")
        choices = QHBoxLayout()
        choices.setSpacing(4)
        for value, button in self.shortcuts.items():
            button.clicked.connect(partial(self._take_shortcut, value))
            choices.addWidget(button)
        choices.addWidget(self.choice, 1)
        self.choice.picked.connect(self._pick)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        grid.addWidget(self._title, 0, 0)
        grid.addLayout(choices, 0, 1)
        grid.addWidget(self.reason, 1, 0, 1, 2)
        grid.addWidget(self.examples, 2, 0, 1, 2)
        grid.setColumnStretch(0, 4 if usual else 9)
        grid.setColumnStretch(1, 11)

    def show_entry(self, entry: ChoiceEntry, options: Sequence[tuple[Any, str]]) -> None:
        self.key = entry.key
        self._title.setText(entry.title[:120])
        self._title.setToolTip(theme.tooltip(entry.title))
        self.reason.setText(entry.reason)
        self.reason.setVisible(bool(entry.reason))
        self.examples.setText("\n".join(map(_quoted, entry.examples)))
        self.examples.setVisible(bool(entry.examples))
        for button in self.shortcuts.values():
            button.setVisible(entry.value is None)
            button.setAccessibleName(f"{entry.title}: {button.text()}")
        self.choice.offer(options, entry.value)
        self.choice.setAccessibleName(entry.title)
        self.choice.setAccessibleDescription(entry.reason)
        theme.set_role(self.choice, "open" if entry.value is None else "")

    def _take_shortcut(self, value: Any) -> None:
        self.choice.setFocus()
        self._pick(value)

    def _pick(self, value: Any) -> None:
        self.picked.emit(self.key, value)


class ChoiceList(QWidget):
    """Rows are updated in place, so the one in use keeps the focus."""

    picked = Signal(str, object)

    def __init__(self, usual: Sequence[tuple[Any, str]] = ()) -> None:
        """The `usual` choices are one click away while an entry is open."""
        super().__init__()
        self._usual = usual
        self._entries: Sequence[ChoiceEntry] = ()
        self._options: Sequence[tuple[Any, str]] = ()
        self._rows: list[_Row] = []
        self._most = _BATCH
        self.more_button = QPushButton(autoDefault=False)
        theme.set_role(self.more_button, "flat")
        self.more_button.clicked.connect(self._show_more)
        self._column = stacked(self, self.more_button, spacing=9)

    def row(self, key: str) -> _Row:
        return next(row for row in self._rows if row.key == key and not row.isHidden())

    def show_entries(self, entries: Sequence[ChoiceEntry], options: Sequence[tuple[Any, str]]) -> None:
        self._entries, self._options = entries, options
        shown = entries[: self._most]
        while len(self._rows) < len(shown):
            row = _Row(self._usual)
            row.picked.connect(self.picked)
            self._column.insertWidget(len(self._rows), row)
            self._rows.append(row)
        for row, entry in zip(self._rows, shown, strict=False):
            row.show_entry(entry, options)
        for position, row in enumerate(self._rows):
            row.setVisible(position < len(shown))
        self.more_button.setText(f"Show more ({len(entries) - len(shown):,} to go)")
        self.more_button.setVisible(len(entries) > len(shown))

    def _show_more(self) -> None:
        self._most += _BATCH
        self.show_entries(self._entries, self._options)

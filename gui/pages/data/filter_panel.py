"""Choosing systems, a group, failure modes and a period, and whether the analyses follow."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import islice
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QRadioButton,
    QSizePolicy,
    QWidget,
)

from core.project.filters import Filter
from core.project.listing import Choices
from gui import theme
from gui.forms import ComboBox, NumberEdit
from gui.pages.frame import style_as_panel
from gui.results import scrolling, stacked

_MOST_LISTED, _MOST_VISIBLE = 200, 5
_LABEL = Qt.ItemDataRole.UserRole


class FilterPanel(QFrame):
    changed = Signal()
    """The user changed `filter` or `narrows`."""

    def __init__(self) -> None:
        super().__init__()
        self.filter = Filter()
        self._choices = Choices((), {}, (), False)
        self.systems, self.groups, self.modes = Picker("Systems"), Picker("Groups"), Picker("Failure modes")
        self.parts = Picker("Parts")
        self.group_column = ComboBox("Group by")
        self.from_age, self.to_age = NumberEdit(0, optional=True), NumberEdit(0, optional=True)
        self.from_date, self.to_date = QLineEdit(), QLineEdit()
        self.table_only = QRadioButton("This table only")
        self.table_only.setChecked(True)
        self.analyses_too = QRadioButton("The table and all analyses")
        self.clear_button = QPushButton("Clear")
        self._age_title, self._problem = theme.label(), theme.label(role="problem")
        self._group_box = _box(theme.label("Group"), self.group_column, self.groups)
        self._mode_box = _box(theme.label("Failure modes"), self.modes)
        self._part_box = _box(theme.label("Parts (chosen on the Parts page)"), self.parts)
        self._date_box = _box(theme.label("Dates"), _span(self.from_date, self.to_date, "date", "YYYY-MM-DD"))
        self._lay_out()

        self.systems.picked.connect(lambda names: self._change(systems=names))
        self.groups.picked.connect(lambda labels: self._change(groups=labels))
        self.modes.picked.connect(lambda modes: self._change(modes=modes))
        self.parts.picked.connect(lambda parts: self._change(parts=parts))
        self.group_column.picked.connect(lambda column: self._change(group_column=column, groups=()))
        self.from_age.entered.connect(lambda age: self._change(from_age=age))
        self.to_age.entered.connect(lambda age: self._change(to_age=age))
        for age in (self.from_age, self.to_age):
            age.problem_changed.connect(lambda: self._complain(self.from_age.problem or self.to_age.problem))
        self.from_date.editingFinished.connect(lambda: self._take_date("from_date", self.from_date))
        self.to_date.editingFinished.connect(lambda: self._take_date("to_date", self.to_date))
        self.analyses_too.toggled.connect(self.changed)
        self.clear_button.clicked.connect(lambda: self._take(Filter()))

    @property
    def narrows(self) -> bool:
        return self.analyses_too.isChecked()

    def offer(self, choices: Choices, age_title: str) -> None:
        self._choices = choices
        self._age_title.setText(age_title)
        self.show_filter(self.filter, self.narrows)

    def show_filter(self, chosen: Filter, narrows: bool) -> None:
        choices, self.filter = self._choices, chosen
        with QSignalBlocker(self.analyses_too):
            (self.analyses_too if narrows else self.table_only).setChecked(True)
        self.systems.offer(choices.systems, chosen.systems)
        self.group_column.offer(
            [("", "Any"), *((name, name) for name in choices.groups)], chosen.group_column
        )
        self.groups.offer(choices.groups.get(chosen.group_column, ()), chosen.groups)
        self.modes.offer(choices.modes, chosen.modes)
        self.parts.offer(chosen.parts, chosen.parts)
        self._part_box.setVisible(bool(chosen.parts))
        self.from_age.show_value(chosen.from_age)
        self.to_age.show_value(chosen.to_age)
        self.from_date.setText(chosen.from_date)
        self.to_date.setText(chosen.to_date)
        self._group_box.setVisible(bool(choices.groups))
        self._mode_box.setVisible(bool(choices.modes))
        self._date_box.setVisible(choices.has_dates or bool(chosen.from_date or chosen.to_date))
        self.clear_button.setEnabled(chosen.is_active)
        self._complain(self.from_age.problem or self.to_age.problem)

    def _lay_out(self) -> None:
        style_as_panel(self)
        theme.set_role(self.clear_button, "flat")
        self.clear_button.setAccessibleName("Clear the filter")
        heading, content = QWidget(), QWidget()
        row = QHBoxLayout(heading)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(theme.label("Filter", "heading"), 1)
        row.addWidget(self.clear_button)
        parts = (
            heading,
            _box(theme.label("Applies to"), self.table_only, self.analyses_too),
            _box(theme.label("Systems (none ticked means all)"), self.systems),
            self._group_box,
            self._mode_box,
            self._part_box,
            _box(self._age_title, _span(self.from_age, self.to_age, "age", "")),
            self._date_box,
            self._problem,
        )
        stacked(content, *parts, margin=14, spacing=12).addStretch()
        stacked(self, scrolling(content))

    def _take_date(self, name: str, field: QLineEdit) -> None:
        text = field.text().strip()
        try:
            self._change(**{name: text and date.fromisoformat(text).isoformat()})
        except ValueError:
            self._complain(f"“{text}” is not a date. Write it like 2024-12-31.")

    def _complain(self, problem: str) -> None:
        self._problem.setText(problem)
        self._problem.setVisible(bool(problem))

    def _change(self, **changes: Any) -> None:
        self._take(replace(self.filter, **changes))

    def _take(self, chosen: Filter) -> None:
        is_new = chosen != self.filter
        self.show_filter(chosen, self.narrows)
        if is_new:
            self.changed.emit()


class Picker(QWidget):
    """Ticks among any number of labels. A long list is searched rather than shown whole."""

    picked = Signal(object)

    def __init__(self, name: str):
        super().__init__()
        self._labels: Sequence[str] = ()
        self._ticked: tuple[str, ...] = ()
        self._listed: list[str] = []
        self.search = QLineEdit(clearButtonEnabled=True)
        self.search.setAccessibleName(f"Find {name.lower()}")
        self.list = QListWidget()
        self.list.setAccessibleName(name)
        self.list.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setMinimumWidth(1)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        stacked(self, self.search, self.list, spacing=4)
        self.search.textChanged.connect(self._fill)
        self.list.itemClicked.connect(self.toggle)
        # Qt would tick only on the box itself, so its own ticking is off and Space is wired here.
        self.list.addAction("Tick", "Space", self._toggle_current).setShortcutContext(
            Qt.ShortcutContext.WidgetShortcut
        )

    def offer(self, labels: Sequence[str], ticked: tuple[str, ...]) -> None:
        if labels != self._labels:
            with QSignalBlocker(self.search):
                self.search.clear()
        self._labels, self._ticked = labels, ticked
        self.setVisible(bool(labels))
        self.search.setVisible(len(labels) > 2 * _MOST_VISIBLE)
        self.search.setPlaceholderText(f"Find among {len(labels):,}")
        self._fill()

    def toggle(self, item: QListWidgetItem) -> None:
        label = item.data(_LABEL)
        others = tuple(other for other in self._ticked if other != label)
        self.picked.emit(others if label in self._ticked else (*others, label))

    def _toggle_current(self) -> None:
        if item := self.list.currentItem():
            self.toggle(item)

    def _fill(self) -> None:
        wanted = self.search.text().casefold()
        found = list(islice((label for label in self._labels if wanted in label.casefold()), _MOST_LISTED))
        listed = [label for label in self._ticked if label not in found] + found
        if listed != self._listed:
            self._listed = listed
            self.list.clear()
            for label in listed:
                item = QListWidgetItem(label or "(blank)", self.list)
                item.setFlags(Qt.ItemFlag.ItemIsEnabled)
                item.setData(_LABEL, label)
                item.setToolTip(theme.tooltip(label))
        for row, label in enumerate(listed):
            self.list.item(row).setCheckState(
                Qt.CheckState.Checked if label in self._ticked else Qt.CheckState.Unchecked
            )
        if listed:
            self.list.ensurePolished()
            self.list.doItemsLayout()
            self.list.setFixedHeight(self.list.sizeHintForRow(0) * min(len(self._labels), _MOST_VISIBLE) + 6)


def _box(*widgets: QWidget) -> QWidget:
    box = QWidget()
    stacked(box, *widgets, spacing=4)
    return box


def _span(first: QLineEdit, last: QLineEdit, quantity: str, hint: str) -> QWidget:
    span = QWidget()
    row = QHBoxLayout(span)
    row.setContentsMargins(0, 0, 0, 0)
    for field, word in ((first, "From"), (last, "To")):
        field.setAccessibleName(f"{word} {quantity}")
        field.setPlaceholderText(hint or word)
    row.addWidget(first)
    row.addWidget(theme.label("–", "muted", wrap=False))
    row.addWidget(last)
    return span

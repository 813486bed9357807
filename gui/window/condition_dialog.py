"""Adding a condition to the filter: a column, a test, and values."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from core.history.fleet import PART, Fleet
from core.project.dataset import Dataset
from core.project.typed import typed_number
from core.runtime.errors import InputError
from core.selection.offers import Offer, columns_on_offer, offer_for, taken_out
from core.selection.parsing import with_condition
from core.selection.selection import Condition, Selection
from gui import theme
from gui.dialogs.messages import refusals_shown
from gui.dialogs.waiting import QUICK_ROWS, wait_for
from gui.forms import ComboBox
from gui.results import stacked

_MOST_LISTED, _MOST_MONTHS = 200, 1200
_LABEL = Qt.ItemDataRole.UserRole


class ConditionDialog(QDialog):
    def __init__(self, parent: QWidget, data: Dataset, select: Callable[[Selection], None]):
        """`select` raises `InputError` if it refuses, and the dialog then stays open."""
        super().__init__(parent)
        self._data, self._select = data, select
        self._fleet, self._offer = data.whole.fleet, Offer({})
        self.setWindowTitle("Filter")
        self.resize(500, 420)
        self.column, self.test = ComboBox("Column"), ComboBox("Test")
        self.picker, self.value = Picker(), QLineEdit()
        self.value.setAccessibleName("Value")
        self.effect, self.problem = theme.label(role="small"), theme.label(role="problem")
        self._months, self._typed = theme.label("months of the records", wrap=False), QWidget()
        buttons = QDialogButtonBox()
        buttons.addButton("Cancel", QDialogButtonBox.ButtonRole.RejectRole).setAutoDefault(False)
        self.apply_button = buttons.addButton("&Apply", QDialogButtonBox.ButtonRole.AcceptRole)
        theme.set_role(self.apply_button, "primary")
        first, typed = QHBoxLayout(), QHBoxLayout(self._typed)
        first.addWidget(self.column, 3)
        first.addWidget(self.test, 2)
        typed.setContentsMargins(0, 0, 0, 0)
        typed.addWidget(self.value, 1)
        typed.addWidget(self._months)
        layout = stacked(self, theme.label("Keep only where", "heading"), self._typed, margin=16)
        layout.insertLayout(1, first)
        layout.addWidget(self.picker, 100)
        layout.addWidget(self.effect)
        layout.addStretch(1)
        layout.addWidget(self.problem)
        layout.addWidget(buttons)
        self.column.picked.connect(self._follow_column)
        self.test.picked.connect(self._follow_test)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        columns = columns_on_offer(self._fleet)
        self.column.offer([(name, name) for name in columns], columns[0])
        self._follow_column()

    def accept(self) -> None:
        try:
            self._select(self._selection())
        except InputError as error:
            self.problem.setText(str(error))
        else:
            super().accept()

    def _follow_column(self) -> None:
        work = partial(_offer, self._data, self.column.value)
        self._offer = Offer({})
        with refusals_shown(self, "That column cannot be used"):
            is_quick = self._fleet.time.size <= QUICK_ROWS
            self._fleet, self._offer = work() if is_quick else wait_for(self, "Reading the column", work)
        self.test.offer(list(self._offer.tests.items()), next(iter(self._offer.tests), None))
        self.effect.setText(self._offer.effect)
        self.apply_button.setEnabled(bool(self._offer.tests))
        self.value.clear()
        self._follow_test()

    @property
    def _is_picked(self) -> bool:
        return bool(self._offer.cells) and self.test.value in ("=", "!=")

    def _follow_test(self) -> None:
        test = self.test.value
        self.picker.setVisible(self._is_picked)
        self._typed.setVisible(not self._is_picked)
        self._months.setVisible(test == "last")
        hints = dict.fromkeys(("~", "!~"), "A word in any case, or several with commas between") | {
            "last": "12"
        }
        self.value.setPlaceholderText(hints.get(test, self._offer.example))
        self.problem.clear()
        if self._is_picked:
            self.picker.offer(self._offer.cells, self._without_this()[0])

    def _without_this(self) -> tuple[tuple[str, ...], Selection]:
        return taken_out(self._data.revision.filter, self._fleet, self.column.value, self.test.value)

    def _selection(self) -> Selection:
        test, text = self.test.value, self.value.text().strip()
        before, rest = self._without_this()
        if test == "last":
            if not (text := text or "12").isdecimal() or not 1 <= int(text) <= _MOST_MONTHS:
                raise InputError(f"Type a whole number of months, from 1 to {_MOST_MONTHS:,}.")
            return replace(rest, last_months=int(text))
        if self._is_picked:
            if not (values := self.picker.ticked):
                if before:
                    return rest
                raise InputError("Tick one or more.")
        elif "~" in test:
            values = tuple(word.strip() for word in text.split(",") if word.strip())
        else:
            values = (text if self._offer.on_dates else f"{typed_number(text):.15g}",)
        return with_condition(rest, self._fleet, Condition(self.column.value, test, values))


def _offer(data: Dataset, header: str) -> tuple[Fleet, Offer]:
    fleet = data.whole.named_fleet() if header == PART else data.whole.fleet
    return fleet, offer_for(fleet, header)


class Picker(QWidget):
    """Ticks among any number of cells. A long list is searched rather than shown whole."""

    def __init__(self) -> None:
        super().__init__()
        self.ticked: tuple[str, ...] = ()
        self._cells: Sequence[tuple[str, int]] = ()
        self.search, self.list = QLineEdit(clearButtonEnabled=True), QListWidget()
        self.search.setAccessibleName("Find a value")
        self.list.setAccessibleName("Values")
        self.list.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        stacked(self, self.search, self.list, spacing=4)
        self.search.textChanged.connect(self._fill)
        self.list.itemClicked.connect(self.toggle)
        # Qt would tick only on the box itself, so its own ticking is off and Space is wired here.
        self.list.addAction("Tick", "Space", self._toggle_current).setShortcutContext(
            Qt.ShortcutContext.WidgetShortcut
        )

    def offer(self, cells: Sequence[tuple[str, int]], ticked: tuple[str, ...]) -> None:
        """Each cell comes with the number that have it."""
        with QSignalBlocker(self.search):
            self.search.clear()
        self._cells, self.ticked = cells, ticked
        self.search.setPlaceholderText(f"Find among {len(cells):,}")
        self._fill()

    def toggle(self, item: QListWidgetItem) -> None:
        cell = item.data(_LABEL)
        others = tuple(other for other in self.ticked if other != cell)
        self.ticked = others if cell in self.ticked else (*others, cell)
        self._mark(item)

    def _toggle_current(self) -> None:
        if item := self.list.currentItem():
            self.toggle(item)

    def _mark(self, item: QListWidgetItem) -> None:
        item.setCheckState(
            Qt.CheckState.Checked if item.data(_LABEL) in self.ticked else Qt.CheckState.Unchecked
        )

    def _fill(self) -> None:
        wanted = self.search.text().casefold()
        found = dict(islice((it for it in self._cells if wanted in it[0].casefold()), _MOST_LISTED))
        self.list.clear()
        for cell in (*(it for it in self.ticked if it not in found), *found):
            count = f"  ({found[cell]:,})" if cell in found else ""
            item = QListWidgetItem(f"{' '.join(cell.split()) or '(blank)'}{count}", self.list)
            item.setFlags(Qt.ItemFlag.ItemIsEnabled)
            item.setData(_LABEL, cell)
            item.setToolTip(theme.tooltip(cell))
            self._mark(item)

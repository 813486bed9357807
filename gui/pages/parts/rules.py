"""Asking for a rule, and listing those that the project has."""

from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QSizePolicy,
    QWidget,
)

from core.analyses.parts.findings import UNNAMED
from core.project.project import Project
from gui import theme
from gui.forms import ComboBox
from gui.results import stacked

_Button = QDialogButtonBox.StandardButton
_MOST_OFFERED = 6


class RuleAnswer(NamedTuple):
    into: str
    word: str


class RuleDialog(QDialog):
    """Asks where orders go, and, if it `splits` a part, by which word."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        text: str,
        parts: Sequence[str],
        *,
        name: str = "",
        splits: str | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(420)
        self._splits, self._suggested = splits, ""
        self.word, self.into = QLineEdit(), QComboBox(editable=True)
        self.into.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.into.addItems([*filter(None, parts), UNNAMED])
        # Completing in line would turn a new name that begins like an old one into a merge.
        if completer := self.into.completer():
            completer.setCompletionMode(completer.CompletionMode.PopupCompletion)
        self.into.setEditText(name)
        if line := self.into.lineEdit():
            line.selectAll()
        self.buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
        form = QFormLayout()
        if splits is not None:
            form.addRow("&Word", self.word)
        form.addRow("&Part", self.into)
        column = stacked(self, theme.label(text), margin=16, spacing=12)
        column.addLayout(form)
        column.addWidget(self.buttons)
        self.word.textChanged.connect(self._suggest)
        self.into.editTextChanged.connect(self._check)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self._check()

    def ask(self) -> RuleAnswer | None:
        is_accepted, into = self.exec(), self.into.currentText().strip()
        self.deleteLater()
        return RuleAnswer("" if into == UNNAMED else into, self.word.text().strip()) if is_accepted else None

    def _suggest(self, word: str) -> None:
        if self.into.currentText() == self._suggested:
            self._suggested = f"{word.strip()} {self._splits}".strip() if word.strip() else ""
            self.into.setEditText(self._suggested)
        self._check()

    def _check(self) -> None:
        has_word = self._splits is None or bool(self.word.text().strip())
        self.buttons.button(_Button.Ok).setEnabled(has_word and bool(self.into.currentText().strip()))


class RulesPanel(QWidget):
    """The choice of a part without the mouse, the words that may be parts, and the rules."""

    removed = Signal(int)
    accepted = Signal(str)
    """The user says that this word is a part."""

    def __init__(self) -> None:
        super().__init__()
        self.part, self.list, self._rules = ComboBox("Part to look at"), QListWidget(), QWidget()
        self.list.setAccessibleName("Your rules")
        self.list.setWordWrap(True)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setFixedHeight(9 * self.fontMetrics().height())
        self.remove_button, self.save_button = QPushButton("Remove"), QPushButton("Save the recipe…")
        buttons = QHBoxLayout()
        buttons.addWidget(self.remove_button)
        buttons.addWidget(self.save_button)
        stacked(
            self._rules, theme.label("Your rules, in the order applied", wrap=False), self.list, spacing=4
        ).addLayout(buttons)
        hint = theme.label(
            "Or click a part or an asset in a chart, to see its orders and correct them.", "muted"
        )
        self._offer, grid = QWidget(), QGridLayout()
        self.candidates = [QPushButton() for _ in range(_MOST_OFFERED)]
        self._words: Sequence[str] = ()
        for place, button in enumerate(self.candidates):
            button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            button.clicked.connect(lambda _=False, place=place: self.accepted.emit(self._words[place]))
            grid.addWidget(button, *divmod(place, 2))
        offer = theme.label("Is one of these words a part? Click it to make it one.")
        stacked(self._offer, offer, spacing=4).addLayout(grid)
        stacked(self, theme.label("Look at a part"), self.part, hint, self._offer, self._rules, spacing=6)
        self.list.currentRowChanged.connect(lambda row: self.remove_button.setEnabled(row >= 0))
        self.remove_button.clicked.connect(lambda: self.removed.emit(self.list.currentRow()))

    def show_candidates(self, counts: Mapping[str, int]) -> None:
        """The frequent words of the failures that name no part, and how many have each."""
        self._words = list(counts)[:_MOST_OFFERED]
        for button, word in zip_longest(self.candidates, self._words):
            button.setVisible(word is not None)
            if word is not None:
                button.setText(word)
                button.setToolTip(
                    theme.tooltip(f"“{word}” is in {counts[word]:,} failures that name no part.")
                )
        self._offer.setVisible(bool(counts))

    def show_project(self, project: Project, parts: Sequence[str]) -> None:
        revision = project.data.revision
        options = [(None, "All parts"), *((part, part or UNNAMED) for part in parts)]
        self.part.offer(options, next(iter(revision.filter.parts), None))
        self.list.clear()
        for rule in revision.part_rules:
            QListWidgetItem(rule.describe(), self.list).setToolTip(theme.tooltip(rule.describe()))
        self.list.scrollToBottom()
        self.remove_button.setEnabled(False)
        self.save_button.setEnabled(project.recipe is not None)
        self._rules.setVisible(bool(revision.part_rules))
        self.setVisible(bool(parts or revision.part_rules))

"""What every step of the wizard has: a heading, the questions that it can settle, and then its fields."""

from collections.abc import Sequence
from typing import Any, ClassVar

from PySide6.QtCore import QSize, Signal
from PySide6.QtWidgets import QPushButton, QSizePolicy, QWidget

from core.importing.proposal import Proposal
from core.importing.questions import Answer, ImportQuestion
from gui import theme
from gui.forms import FieldPanel, Item
from gui.results import Notice, stacked
from gui.results.pieces import refill
from gui.wizard.draft import ImportDraft
from gui.wizard.sheets import ROWS


class WizardStep(QWidget):
    name: ClassVar[str]
    title: ClassVar[str]
    settles: ClassVar[tuple[str, ...]] = ()
    """The fields of the recipe that are chosen here."""
    sheet: ClassVar[str] = ROWS
    """What the preview shows beside this step."""
    chart: ClassVar[str] = "events"

    chose = Signal(object)
    """Changes to the recipe, by field."""

    def __init__(self) -> None:
        super().__init__()
        self.heading, self._question_box = theme.label(self.title, "heading"), QWidget()
        self._question_column = stacked(self._question_box)
        self._asked: Sequence[object] = ()
        self.answer_buttons: list[AnswerButton] = []
        self.column = stacked(self, self.heading, self._question_box, margin=16, spacing=12)
        self.column.addStretch(1)

    def applies_to(self, proposal: Proposal) -> bool:
        return True

    def show_draft(self, draft: ImportDraft, proposal: Proposal, questions: Sequence[ImportQuestion]) -> None:
        # What an answer gives arrives later, and must not take the button from under the user's hand.
        asked = [(it.text, [(answer.label, answer.changes) for answer in it.answers]) for it in questions]
        if asked != self._asked:
            self._asked, self.answer_buttons = asked, []
            refill(self._question_column, [self._card(question) for question in questions])
        answers = (answer for question in questions for answer in question.answers)
        for button, answer in zip(self.answer_buttons, answers, strict=True):
            button.show_outcome(answer.gives)
        self._question_box.setVisible(bool(questions))
        self.fill(draft, proposal)

    def fill(self, draft: ImportDraft, proposal: Proposal) -> None:
        raise NotImplementedError

    def add(self, *widgets: QWidget) -> None:
        for widget in widgets:
            self.column.insertWidget(self.column.count() - 1, widget)

    def add_fields(self, items: Sequence[Item]) -> FieldPanel:
        """Fields named as in the recipe, whose functions are given the proposal and the recipe."""
        panel = FieldPanel(items)
        panel.edited.connect(self.edit)
        self.add(panel)
        return panel

    def choose(self, **changes: Any) -> None:
        self.chose.emit(changes)

    def edit(self, name: str, value: Any) -> None:
        self.chose.emit({name: value.strip() or None if name in ("unit", "since", "until") else value})

    def _card(self, question: ImportQuestion) -> Notice:
        card = Notice(question.text, "question")
        for answer in question.answers:
            # A button cannot wrap its own text, and an answer may be a sentence.
            button = AnswerButton(answer)
            button.chose.connect(self.chose)
            card.body.addWidget(button)
            self.answer_buttons.append(button)
        return card


class AnswerButton(QPushButton):
    chose = Signal(object)

    def __init__(self, answer: Answer) -> None:
        super().__init__(autoDefault=False)
        self._changes = dict(answer.changes)
        self.clicked.connect(self._answer)
        self.setAccessibleName(answer.label)
        self.outcome = theme.label(role="small")
        self._column = stacked(self, theme.label(answer.label), self.outcome, margin=7, spacing=1)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)

    def show_outcome(self, gives: str) -> None:
        self.outcome.setText(f"Gives {gives}." if gives else "Trying it…")
        self.setAccessibleDescription(self.outcome.text())

    def sizeHint(self) -> QSize:
        return self._column.sizeHint()

    def _answer(self) -> None:
        self.chose.emit(self._changes)

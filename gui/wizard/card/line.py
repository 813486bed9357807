"""One line of the card: its slots, what they give, and its questions."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QSizePolicy,
    QStyle,
    QStyleOptionComboBox,
    QStylePainter,
    QVBoxLayout,
    QWidget,
)

from core.importing.card.choices import Option
from core.importing.card.lines import CardLine, Slot
from core.importing.questions import ImportQuestion
from core.project.typed import typed_number
from core.runtime import wording
from core.runtime.errors import InputError
from gui import theme
from gui.results import stacked
from gui.results.pieces import Sign, refill
from gui.wizard.card.sampled import SAMPLES, SampledItems
from gui.wizard.step import AnswerButton

_LIST_WIDTH, _SLOTS_PER_ROW, _ANSWERS_PER_ROW = 520, 2, 2
STRETCHES = (12, 8)
"""Of what a line is read as, and of what it gives."""


class OptionBox(QComboBox):
    """Choosing the option that is already there confirms it."""

    chose = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.options: Sequence[Option] = ()
        self._newest: Sequence[Option] = ()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.setMaxVisibleItems(10)
        self.setPlaceholderText("Choose…")
        self.activated.connect(self._activate)

    def offer(self, options: Sequence[Option]) -> None:
        self._newest = options
        if self.view().isVisible():
            return  # The list must not change under the user's hand.
        if options != self.options:
            self.options = options
            self.clear()
            self.addItems([option.label for option in options])
            for place, option in enumerate(options):
                self.setItemData(place, option.detail, SAMPLES)
        self.setCurrentIndex(next((at for at, option in enumerate(options) if option.is_chosen), -1))
        self.setToolTip(theme.tooltip(f"{self.currentText()}\n{self.currentData(SAMPLES) or ''}".strip()))

    def showPopup(self) -> None:
        self.setItemDelegate(SampledItems(self))
        longest = max(
            (self.fontMetrics().horizontalAdvance(it.detail or it.label) for it in self.options), default=0
        )
        self.view().setMinimumWidth(min(longest + 32, _LIST_WIDTH))
        super().showPopup()

    def hidePopup(self) -> None:
        super().hidePopup()
        if self._newest != self.options:
            QTimer.singleShot(0, self, lambda: self.offer(self._newest))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Each choice ranks the list anew, so arrows could not step through it while it is closed."""
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.showPopup()
        else:
            super().keyPressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Qt would cut a long header in the middle of a letter."""
        look = QStyleOptionComboBox()
        self.initStyleOption(look)
        text = self.currentText() or self.placeholderText()
        look.currentText = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, self.width() - 36)
        painter = QStylePainter(self)
        with painter:
            painter.drawComplexControl(QStyle.ComplexControl.CC_ComboBox, look)
            painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, look)

    def _activate(self, place: int) -> None:
        self.chose.emit(dict(self.options[place].changes))


class _TypedSlot(QLineEdit):
    chose = Signal(object)
    refused = Signal(str)

    def __init__(self, field: str) -> None:
        super().__init__()
        self._field, self._value = field, ""
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("8888-88-88") + 20)
        self.editingFinished.connect(self._commit)

    def show_slot(self, slot: Slot) -> None:
        self.setPlaceholderText(slot.none)
        if slot.value != self._value:
            self._value = slot.value
            self.setText(slot.value)

    def _commit(self) -> None:
        if (text := self.text().strip()) == self._value:
            return
        try:
            value = typed_number(text) if text and self._field == "end_age" else text or None
        except InputError as error:
            self.refused.emit(str(error))
        else:
            self._value = text
            self.chose.emit({self._field: value})


class LineRow(QFrame):
    """It is updated in place, so that the slot in use keeps the focus."""

    chose = Signal(object)
    refused = Signal(str)

    def __init__(self, title_width: int) -> None:
        super().__init__()
        self.controls: dict[str, OptionBox | _TypedSlot] = {}
        """By slot."""
        self.answer_buttons: list[AnswerButton] = []
        self._keys: list[str] = []
        self._asked: Sequence[object] = ()
        self._leads: dict[str, QWidget] = {}
        self._title = theme.label(role="strong")
        self._title.setFixedWidth(title_width)
        self._sign = Sign("mdi6.help-circle-outline", "warning", 16)
        self.gives, self._reason, self._fixed = theme.label(), theme.label(role="small"), theme.label()
        self.link = QPushButton(autoDefault=False)
        theme.set_role(self.link, "flat")
        self._slots, self._questions = QWidget(), QWidget()
        self._slot_rows, self._question_column = (
            stacked(self._slots, spacing=4),
            stacked(self._questions, spacing=4),
        )

        left, right = QWidget(), QWidget()
        read_as, told, outcome = QHBoxLayout(left), QHBoxLayout(), QVBoxLayout(right)
        for cell, inside in ((left, read_as), (right, outcome)):
            # So that the columns of all lines are alike, whatever they hold.
            cell.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            inside.setContentsMargins(0, 0, 0, 0)
        read_as.addWidget(self._fixed, 1)
        read_as.addWidget(self._slots, 2)
        read_as.addWidget(self.link, 0, Qt.AlignmentFlag.AlignLeft)
        told.setSpacing(5)
        told.addWidget(self._sign)
        told.addWidget(self.gives, 1)
        outcome.setSpacing(0)
        outcome.addStretch()
        outcome.addLayout(told)
        outcome.addWidget(self._reason)
        outcome.addStretch()
        grid = QGridLayout(self)
        grid.setContentsMargins(12, 5, 12, 5)
        grid.setHorizontalSpacing(14)
        grid.setVerticalSpacing(4)
        grid.addWidget(self._title, 0, 0)
        grid.addWidget(left, 0, 1)
        grid.addWidget(right, 0, 2)
        grid.addWidget(self._questions, 1, 1, 1, 2)
        for column, stretch in enumerate(STRETCHES, 1):
            grid.setColumnStretch(column, stretch)

    def show_line(self, line: CardLine, options: Sequence[Sequence[Option]], link: str) -> None:
        """`options` are those of each slot."""
        self._title.setText(line.title)
        self.gives.setText("Needs you" if line.questions else line.gives)
        theme.set_role(self.gives, "strong" if line.questions else "")
        reason = line.gives if line.questions else wording.without_options(line.reason)
        for label, text in ((self._reason, reason), (self._fixed, line.fixed), (self.link, link)):
            label.setText(text)
            label.setVisible(bool(text))
        self.gives.setVisible(bool(self.gives.text()))
        self.link.setAccessibleName(f"{line.title}: {link}")
        self._sign.setVisible(bool(line.questions))
        theme.set_role(self, "question" if line.questions else "line")
        shown = [
            (slot, its)
            for slot, its in zip(line.slots, options, strict=True)
            if slot.value or not slot.is_rare or any(option.is_likely for option in its)
        ]
        self._show_slots(line, shown)

    def show_questions(
        self, questions: Sequence[ImportQuestion], outcomes: Mapping[tuple[str, str], str]
    ) -> None:
        """`outcomes` are by the question's text and the answer's label."""
        asked = [(it.text, [(answer.label, answer.changes) for answer in it.answers]) for it in questions]
        if asked != self._asked:
            self._asked, self.answer_buttons = asked, []
            refill(self._question_column, [self._question(question) for question in questions])
        answers = ((it.text, answer.label) for it in questions for answer in it.answers)
        for button, key in zip(self.answer_buttons, answers, strict=True):
            button.show_outcome(outcomes.get(key, ""))
        self._questions.setVisible(bool(questions))

    def _show_slots(self, line: CardLine, shown: Sequence[tuple[Slot, Sequence[Option]]]) -> None:
        keys = [slot.key if slot.key != "added-cost" else f"{slot.key} {slot.value}" for slot, _ in shown]
        if keys != self._keys:
            self._rebuild(keys, [slot for slot, _ in shown])
        for key, (slot, options) in zip(keys, shown, strict=True):
            control, lead = self.controls[key], self._leads[key]
            lead.setProperty("text", slot.lead)
            lead.setVisible(bool(slot.lead))
            control.setAccessibleName(f"{line.title} {slot.lead}".strip())
            control.setAccessibleDescription(f"{self.gives.text()}. {wording.without_options(line.reason)}")
            if isinstance(control, OptionBox):
                control.offer(options)
            else:
                control.show_slot(slot)
        self._slots.setVisible(bool(shown))

    def _rebuild(self, keys: list[str], slots: Sequence[Slot]) -> None:
        focused = next((key for key, control in self.controls.items() if control.hasFocus()), "")
        self._keys, self.controls, self._leads = keys, {}, {}
        rows: list[QWidget] = []
        # The first slot is the main one. It has a row to itself if three would be too many for one.
        alone = len(slots) > _SLOTS_PER_ROW and len(slots) % _SLOTS_PER_ROW
        for place, (key, slot) in enumerate(zip(keys, slots, strict=True)):
            if not place or (place + alone) % _SLOTS_PER_ROW == 0:
                rows.append(QWidget())
                row = QHBoxLayout(rows[-1])
                row.setContentsMargins(0, 0, 0, 0)
            control = self.controls[key] = _TypedSlot(slot.key) if slot.is_typed else OptionBox()
            control.chose.connect(self.chose)
            if isinstance(control, _TypedSlot):
                control.refused.connect(self.refused)
            self._leads[key] = theme.label(role="muted", wrap=False)
            row.addWidget(self._leads[key])
            row.addWidget(control, 2 if place and not (slot.is_role and slot.value) else 3)
        refill(self._slot_rows, rows)
        if focused in self.controls:
            self.controls[focused].setFocus()

    def _question(self, question: ImportQuestion) -> QWidget:
        holder, answers = QWidget(), QGridLayout()
        stacked(holder, theme.label(question.text), spacing=5).addLayout(answers)
        for place, answer in enumerate(question.answers):
            button = AnswerButton(answer)
            button.chose.connect(self.chose)
            answers.addWidget(button, *divmod(place, _ANSWERS_PER_ROW))
            answers.setColumnStretch(place % _ANSWERS_PER_ROW, 1)
            self.answer_buttons.append(button)
        return holder
